"""The SimPy engine's rules over flat arrays, compiled by Numba. Files of one name hold the same rules."""
