"""The widgets. They draw what the presenters and the painters make."""
