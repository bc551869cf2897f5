"""What the Live page shows and does, without any widget."""
