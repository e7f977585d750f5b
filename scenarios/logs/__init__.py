"""Outage logs and failure counts, from the file to the fitted distributions."""
