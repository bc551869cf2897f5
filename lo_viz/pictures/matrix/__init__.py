"""The bit matrix: where things go, and how they are painted."""
