"""Rendering of the bit matrix, charts and exports, independent of the page and of any widget library."""
