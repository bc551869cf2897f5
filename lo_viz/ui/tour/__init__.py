"""The tour's page, and the panel for one of its stops."""
