import doctest
import inspect
import json
import re
import shlex

import pytest

import sagmodel
from sagmodel import Scenario, limits
from sagmodel.cli import main
from tests.support.cases import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    pattern = r'^```(python|console|json|csv)(?: title="(.*?)")?\n(.*?)^```'
    return re.findall(pattern, page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name
)
def test_examples_run_and_print_what_the_page_says(page, tmp_path, monkeypatch, capsys):
    """A titled block is a file. What follows a command, or a print's ``#``, must be printed."""
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, title, text in blocks(page):
        expected = []
        if title:
            (tmp_path / title).write_text(text, "utf-8")
        elif language == "json":
            Scenario.from_dict(json.loads(text))
        elif language == "python":
            exec(text, namespace)
            expected = re.findall(r"^print\(.*\)  # (.*)$", text, re.MULTILINE)
        else:
            for line in text.splitlines():
                if line.startswith("$ sagmodel "):
                    assert main(shlex.split(line)[2:]) == 0
                else:
                    expected.append(line)
        printed = capsys.readouterr().out
        assert [line for line in expected if line not in printed] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_limit_and_field_is_documented():
    hosting, reference = (
        (ROOT / "docs" / name).read_text("utf-8") for name in ("hosting.md", "reference.md")
    )
    for name, default in limits.DEFAULTS.items():
        assert f"| `{name.upper()}` | {default:,} |" in hosting
    assert all(f"`{name}`" in reference for name in Scenario.field_names())


CALLABLES = [name for name in sagmodel.__all__ if inspect.isfunction(getattr(sagmodel, name))]


@pytest.mark.parametrize("name", [*CALLABLES, "Scenario", "Solution"])
def test_a_public_docstring_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(getattr(sagmodel, name))
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted
    assert not result.failed


@pytest.mark.parametrize("name", CALLABLES)
def test_a_public_docstring_gives_each_parameter_and_the_result(name):
    function = getattr(sagmodel, name)
    text, signature = inspect.getdoc(function), inspect.signature(function)
    headings = re.findall(r"^(\w+(?:, \w+)*)\n    ", text, re.MULTILINE)
    assert set(signature.parameters) <= set(", ".join(headings).split(", "))
    assert ("\nReturns\n" in text) == (signature.return_annotation is not None)
