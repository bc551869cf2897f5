"""The web server, which serves the dashboard and the lessons with Voila."""

import sys

# jsonschema imports this module for a format that Jupyter never checks. The import would dominate the start-up time.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
