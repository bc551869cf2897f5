"""Widgets and styles that several pages share."""
