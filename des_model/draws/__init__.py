"""Random streams, and how each law turns them into times. Both engines share this code."""
