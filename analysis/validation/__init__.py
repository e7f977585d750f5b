"""Simulation against exact solution, and both against what an analytic model claims."""
