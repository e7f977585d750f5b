"""Numerical methods for Markov chains, whatever their states mean."""
