"""What-if, sweep and staffing studies: several models on shared draws."""
