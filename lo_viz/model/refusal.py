"""The error for bad input."""


class Refusal(ValueError):
    """The input cannot be used, and the message says why. Any other ValueError is a fault of the program."""
