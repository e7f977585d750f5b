"""From a scenario file to a model."""
