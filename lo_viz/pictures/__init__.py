"""Painters that need no page and no widget library."""
