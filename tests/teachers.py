"""A helper that writes a teacher's lesson notebook."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook


def write_lesson(path, prose, *code, **metadata):
    notebook = new_notebook(cells=[new_markdown_cell(prose), *map(new_code_cell, code)], metadata=metadata)
    nbformat.write(notebook, path)
    return path
