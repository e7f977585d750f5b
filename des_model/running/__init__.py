"""Running many replications, and what is kept of them."""
