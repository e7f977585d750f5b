"""Doubt in the inputs, carried through to the answers. It is kept apart from the noise of a simulation."""
