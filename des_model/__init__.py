"""What a network is, and how it behaves in time."""
