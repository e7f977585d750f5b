"""Figures with honest intervals, from simulated results."""
