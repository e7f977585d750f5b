"""Where the branches of the rare-outage estimator are aimed. Every figure here is rough, and only steers effort."""
