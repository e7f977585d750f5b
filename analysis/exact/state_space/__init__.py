"""The Markov chain that a model implies: its rules, its states, and bounds on the states left out."""
