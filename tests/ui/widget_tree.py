"""Helpers for finding the widgets that are visible, and for acting as the browser."""


def visible_widgets(widget):
    """The widget and its descendants, without the hidden ones."""
    if not {"lo-gone", "lo-behind"} & set(widget._dom_classes):
        yield widget
        for child in getattr(widget, "children", ()):
            yield from visible_widgets(child)


def named(page, description):
    """The first visible widget with this description."""
    return next(widget for widget in visible_widgets(page) if getattr(widget, "description", "") == description)


def tick(page):
    page.bridge._handle_custom_msg({"type": "tick", "number": page.bridge.frame["tick"] + 1}, [])


def settle(page):
    """Finish any seek or search, and redraw."""
    page.session.finish()
    page.refresh()


def matrix(page, run=0):
    """The picture of a run on the Live page."""
    return page.page._runs[run].matrix.picture


def click_cell(page, row, column, run=0):
    layout = matrix(page, run).layout
    x = (layout.x(column) + layout.cell_width / 2) / layout.width
    y = (layout.top + (layout.places[row] + 0.5) * layout.rows_height / len(layout.order)) / layout.height
    page.bridge._handle_custom_msg({"type": f"click {'rival' if run else 'matrix'}", "x": x, "y": y}, [])
