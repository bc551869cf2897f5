"""Finding the widgets that a viewer would see."""


def on_show(widget):
    if not {"lo-gone", "lo-behind"} & set(widget._dom_classes):
        yield widget
        for child in getattr(widget, "children", ()):
            yield from on_show(child)


def named(page, description):
    return next(widget for widget in on_show(page) if getattr(widget, "description", "") == description)
