"""The `layout` and `style` of our widgets behave as those of any other widget in a notebook."""

import ipywidgets as widgets
import pytest
from ipywidgets.widgets.widget import _instances

from lo_viz import Dashboard, Panels
from lo_viz.ui.parts.build import make


def widgets_made_by(create):
    before = set(_instances)
    page = create()
    return page, [widget for model_id, widget in _instances.items() if model_id not in before]


def test_a_layout_or_style_belongs_to_one_widget():
    (first, inside_first), (second, inside_second) = widgets_made_by(Panels), widgets_made_by(Panels)
    button, *other_buttons = (widget for widget in inside_first + inside_second if isinstance(widget, widgets.Button))
    first.layout.width = "600px"
    button.layout.height = "50px"
    button.style.button_color = "red"
    everything = [widget for widget in inside_first + inside_second if isinstance(widget, widgets.DOMWidget)]
    assert [widget for widget in everything if widget.layout.width] == [first]
    assert [widget for widget in everything if widget.layout.height] == [button]
    assert {other.style.button_color for other in other_buttons} == {None}
    first.close()
    second.close()
    assert first.layout.comm is None
    assert button.layout.comm is None
    assert button.style.comm is None


@pytest.mark.parametrize("name", ["layout", "style"])
@pytest.mark.parametrize("assign", [False, True], ids=["read", "assigned"])
def test_a_layout_or_style_reaches_the_browser_when_it_is_first_used(name, assign, monkeypatch):
    button, sent = make(widgets.Button), []
    monkeypatch.setattr(button, "_send", lambda message, buffers: sent.append(message["state"]))
    assert name not in button.get_state()
    if assign:
        setattr(button, name, {})
    reference = f"IPY_MODEL_{getattr(button, name).model_id}"
    assert sent == [{name: reference}]
    assert button.get_state()[name] == reference  # for a page that is loaded later


def test_the_number_of_layouts_does_not_grow_with_the_page():
    def count_layouts_and_styles(create):
        page, made = widgets_made_by(create)
        page.close()
        return sum(isinstance(widget, widgets.Layout | widgets.Style) for widget in made)

    assert count_layouts_and_styles(Dashboard) == count_layouts_and_styles(lambda: Panels(show="status", controls=""))


def test_new_widgets_work_after_all_widgets_were_closed(monkeypatch):
    monkeypatch.setattr("ipywidgets.widgets.widget._instances", {})  # spare the widgets of other tests
    Dashboard()
    widgets.Widget.close_all()
    assert widgets.Widget.get_manager_state()["state"] == {}
    page = Dashboard()
    states = [model["state"] for model in widgets.Widget.get_manager_state()["state"].values()]
    assert any("<style>" in str(state.get("value")) for state in states)
    assert page.notice == ""
    page.close()
