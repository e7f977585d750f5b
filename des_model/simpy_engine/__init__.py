"""The model as a person reads it: a SimPy process for every unit, span and crew."""
