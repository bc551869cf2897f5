"""The tour's page, and the panel that shows one stop."""
