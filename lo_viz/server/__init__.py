"""Serving the dashboard and the lessons with Voila."""

import sys

# jsonschema loads this if it can, for a format that Jupyter never checks. That would be most of the server's start.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
