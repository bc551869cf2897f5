"""The frame loop, and the bridge to the browser."""
