"""What a network is: immutable descriptions, with every time in hours."""
