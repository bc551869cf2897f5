"""The widgets, which display what the presenters and the pictures package produce."""
