"""The formats that users store and share: links, saved runs, population files and Python scripts."""
