"""Independent parts of a model, each solved by the cheapest exact method."""
