"""Every public name is documented in full, and its example runs."""

import ast
import doctest
import inspect

import pytest

import bedmodel
from scripts.make_docs import arguments_of, docstring_sections, entries, public_objects

PUBLIC = public_objects()
CANNOT_FAIL = {"Case.to_dict"}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_is_whole(name):
    item = PUBLIC[name]
    sections, arguments = docstring_sections(item), [p.name for p in arguments_of(item)]
    described = list(entries(sections.get("Parameters", "")))
    names = [part.strip(" *") for head, _, _ in described for part in head.split(",")]
    assert sorted(names) == sorted(arguments)
    assert [head for head, kind, meaning in described if not (kind and meaning)] == []
    needed = {"", "Examples"}
    if not inspect.isclass(item):
        needed.add("Returns")
    if (arguments or not inspect.isclass(item)) and name not in CANNOT_FAIL:
        needed.add("Raises")
    assert {heading for heading in needed if not sections.get(heading)} == set()


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, report = inspect.getdoc(PUBLIC[name]), []
    example = doctest.DocTestParser().get_doctest(text, {"bedmodel": bedmodel}, name, None, 0)
    assert any(step.want for step in example.examples), "an example must show what it gives"
    assert not doctest.DocTestRunner(verbose=False).run(example, out=report.append).failed, report


def test_type_checkers_see_the_names_that_load():
    imports = [n for n in ast.walk(ast.parse(inspect.getsource(bedmodel))) if hasattr(n, "module")]
    seen = {alias.asname: node.module for node in imports for alias in node.names if alias.asname}
    assert sorted(seen) == sorted(bedmodel.__all__)
    for name in set(seen) - {"__version__"}:
        assert getattr(bedmodel, name).__module__ == seen[name]
