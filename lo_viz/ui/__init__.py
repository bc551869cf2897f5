"""The widgets. They draw what `lo_viz.live` and `lo_viz.experiments` compute."""
