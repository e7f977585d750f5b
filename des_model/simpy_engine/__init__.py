"""The model as a person reads it: a SimPy process for every unit, link and crew."""
