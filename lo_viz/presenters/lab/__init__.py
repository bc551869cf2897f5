"""The Lab's state, and the figures and sentences of its views."""
