"""Helpers for finding the widgets that are visible."""


def on_show(widget):
    """The widget and its descendants, without the hidden ones."""
    if not {"lo-gone", "lo-behind"} & set(widget._dom_classes):
        yield widget
        for child in getattr(widget, "children", ()):
            yield from on_show(child)


def named(page, description):
    """The first visible widget with this description."""
    return next(widget for widget in on_show(page) if getattr(widget, "description", "") == description)
