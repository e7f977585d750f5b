"""Numbers and names, as text that is safe and easy to read."""
