"""The exception for invalid input."""


class InputError(ValueError):
    """Invalid input, with a message for the user that names the cause. Any other ValueError is a bug."""
