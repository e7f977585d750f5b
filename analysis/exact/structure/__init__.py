"""What a service depends on, and its logic as a decision diagram."""
