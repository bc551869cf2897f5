"""Browser tests. They form a package so that all modules can share one browser."""
