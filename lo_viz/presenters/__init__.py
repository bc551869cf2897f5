"""The presenters: each page's state, timing, text and plot data, independent of any widget library."""
