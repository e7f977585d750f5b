"""What several runs on shared draws say together: comparisons, sweeps, sensitivities and staffing."""
