"""What the Lab runs and says."""
