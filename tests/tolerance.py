"""The tolerance for comparing a measured mean with its expected value."""

Z = 4.5  # standard errors allowed: about one false alarm in 150,000 comparisons


def assert_close(mean, expected, error, what=""):
    assert abs(mean - expected) <= Z * error, f"{what}: {mean} is not {expected} ± {Z} × {error}"
