"""The Lessons tab, and the base class of the widgets that store answers."""
