"""The lessons' catalogue and their questions. The prose is in notebooks/."""
