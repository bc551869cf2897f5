"""help() explains every public name: its parameters, its result, and an example that runs."""

import doctest
import inspect
import re

import pytest

import lo_viz

PUBLIC = {name: getattr(lo_viz, name) for name in lo_viz.__all__ if name != "theory"}
PUBLIC |= {f"theory.{name}": getattr(lo_viz.theory, name) for name in lo_viz.theory.__all__}
METHODS = {
    f"{name}.{method}": getattr(owner, method)
    for name, owner in PUBLIC.items()
    if inspect.isclass(owner)
    for method, member in vars(owner).items()
    if not method.startswith("_") and (inspect.isfunction(member) or isinstance(member, classmethod))
}


def explained(docstring):
    """The names that head an entry in a NumPy-style section."""
    sections = re.findall(r"^(?:Parameters|Attributes)\n-+\n(.*?)(?=^\w+\n-+$|\Z)", docstring, re.MULTILINE | re.DOTALL)
    heads = [line.partition(" :")[0] for section in sections for line in section.splitlines() if line[:1].strip()]
    return {name.strip(" *") for head in heads for name in head.split(",")}


@pytest.mark.parametrize("name", PUBLIC | METHODS)
def test_every_parameter_is_explained(name):
    member = (PUBLIC | METHODS)[name]
    parameters = {one for one in inspect.signature(member).parameters if one != "self" and not one.startswith("_")}
    assert parameters <= explained(inspect.getdoc(member) or "")


@pytest.mark.parametrize("name", PUBLIC)
def test_each_has_a_result_and_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    member = PUBLIC[name]
    if inspect.isfunction(member) and inspect.signature(member).return_annotation != "None":
        assert "Returns\n---" in inspect.getdoc(member)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    for examples in doctest.DocTestFinder().find(member, name, globs={}):
        runner.run(examples)
    assert (runner.tries > 0, runner.failures) == (True, 0)
