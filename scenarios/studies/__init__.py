"""Studies of several models on shared draws: what-ifs, sweeps, staffing, the best design and uncertain inputs."""
