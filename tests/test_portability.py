"""The source, the tests and the benchmarks avoid what works only on Linux or macOS.

These checks read the code, so they also find mistakes on a machine where the code happens to work.
"""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FILES = sorted(path for folder in ("lo_viz", "tests", "benchmarks", "docs") for path in (ROOT / folder).rglob("*.py"))
POSIX_MODULES = {"fcntl", "grp", "pty", "pwd", "resource", "termios"}


def is_path_or_builtin_open(call):
    """Whether this is `open(…)`, or `path.open(…)` with at most a mode, unlike `Image.open(path)`."""
    if isinstance(call.func, ast.Name):
        return True
    return all(
        isinstance(argument, ast.Constant) and set(str(argument.value)) <= set("rwxabt+") for argument in call.args
    )


def uses_the_default_encoding(call):
    """Whether a call reads or writes text in the locale's encoding, which is not UTF-8 on Windows."""
    name = getattr(call.func, "attr", None) or getattr(call.func, "id", None)
    keywords = {keyword.arg: keyword.value for keyword in call.keywords}
    if "encoding" in keywords:
        return False
    if name == "read_text":
        return not call.args
    if name == "write_text":
        return len(call.args) < 2
    if name == "open" and is_path_or_builtin_open(call):
        modes = (
            [*call.args[1:2], keywords.get("mode")]
            if isinstance(call.func, ast.Name)
            else [*call.args[:1], keywords.get("mode")]
        )
        return not any(isinstance(mode, ast.Constant) and "b" in mode.value for mode in modes)
    starts_a_process = name in ("run", "Popen", "check_output")
    return starts_a_process and bool(keywords.keys() & {"text", "universal_newlines"})


def unportable_lines(source):
    """The lines that use the default encoding, or that import a POSIX module whatever the system."""
    tree = ast.parse(source)
    lines = [node.lineno for node in ast.walk(tree) if isinstance(node, ast.Call) and uses_the_default_encoding(node)]
    for statement in tree.body:
        if isinstance(statement, ast.Import) and POSIX_MODULES & {alias.name for alias in statement.names}:
            lines.append(statement.lineno)
        if isinstance(statement, ast.ImportFrom) and not statement.level and statement.module in POSIX_MODULES:
            lines.append(statement.lineno)
    return sorted(lines)


@pytest.mark.parametrize(
    ("code", "is_portable"),
    [
        ("(folder / name).read_text()", False),
        ("path.read_text(encoding='utf-8')", True),
        ("path.write_text(text)", False),
        ("open(name)", False),
        ("open(name, 'rb')", True),
        ("path.open()", False),
        ("path.open('w')", False),
        ("path.open(mode='wb')", True),
        ("Image.open(path)", True),
        ("subprocess.run(command, text=True)", False),
        ("subprocess.run(command, encoding='utf-8')", True),
        ("import resource", False),
        ("from fcntl import flock", False),
        ("if sys.platform != 'win32': import resource", True),
    ],
)
def test_the_check_tells_portable_code_from_other_code(code, is_portable):
    assert unportable_lines(code) == ([] if is_portable else [1])


def test_every_file_names_its_encodings_and_can_be_imported_on_windows():
    found = [
        f"{path.relative_to(ROOT).as_posix()}:{line}"
        for path in FILES
        for line in unportable_lines(path.read_text(encoding="utf-8"))
    ]
    assert not found
