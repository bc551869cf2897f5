"""Helpers for finding the widgets that are visible."""


def visible_widgets(widget):
    """The widget and its descendants, without the hidden ones."""
    if not {"lo-gone", "lo-behind"} & set(widget._dom_classes):
        yield widget
        for child in getattr(widget, "children", ()):
            yield from visible_widgets(child)


def named(page, description):
    """The first visible widget with this description."""
    return next(widget for widget in visible_widgets(page) if getattr(widget, "description", "") == description)
