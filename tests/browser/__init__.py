"""A package, so that the tests of all these modules can share one browser."""
