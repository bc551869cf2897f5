"""The tour: the whole argument in eight stops, each with something to do."""
