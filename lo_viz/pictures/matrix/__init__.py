"""The bit matrix: its layout, rendering and animation."""
