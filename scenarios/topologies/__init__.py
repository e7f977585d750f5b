"""Networks from the files that their owners already have."""
