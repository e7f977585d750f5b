"""Exponential phases that stand for other distributions, and failure rates that stand for ageing."""
