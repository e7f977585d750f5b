"""The search for the best design: which option to take for each of several choices."""
