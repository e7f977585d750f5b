"""From solved parts to the figures of a service or a crew."""
