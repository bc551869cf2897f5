"""The state, text and plot data of the Live page."""
