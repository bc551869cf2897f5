"""Each page's state, pace, words and plot data, without any widget."""
