"""The frame loop, and the bridge between the kernel and the browser."""
