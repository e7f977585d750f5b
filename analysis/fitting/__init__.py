"""Distributions fitted to what was seen in the field."""
