import doctest
import inspect
import json
import re
import shlex
from dataclasses import is_dataclass
from importlib import import_module

import pytest

import sagmodel
from docs._tools import diagrams, generated
from sagmodel import Scenario
from sagmodel.cli import main
from sagmodel.io.view import View
from tests.support.cases import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
RENEW = "Run: python3 run.py docs --renew"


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
                    expected.append(line.removesuffix("…"))
        printed = capsys.readouterr().out
        assert [line for line in expected if line not in printed] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(("record", "page"), [(Scenario, "scenario.md"), (View, "results.md")])
def test_every_field_is_documented(record, page):
    documented = re.findall(r"`(\w+)[`=]", (DOCS / "reference" / page).read_text("utf-8"))
    assert set(record.field_names()) - set(documented) == set()


def test_generated_pages_are_fresh():
    for name, text in generated.pages().items():
        assert (DOCS / name).read_text("utf-8") == text, RENEW


def test_the_tiny_games_pictures_show_its_numbers():
    """Only their text is compared, since the layout depends on the machine's fonts."""
    texts = re.compile(r">([^<]+)</text>").findall
    drawn = diagrams.pictures()
    for name, picture in drawn.items():
        assert texts((DOCS / name).read_text("utf-8")) == texts(picture), RENEW
    by_hand = {"even": "5/6 5/6 1/3", "plan": "2/3 2/3 2/3", "target": "1/3 1/3 1/3"}
    for name, last_time in by_hand.items():
        fractions = [text for text in texts(drawn[f"pictures/tiny-{name}.svg"]) if "/" in text]
        assert " ".join(fractions) == f"1/2 1/2 {last_time}"


def test_every_picture_is_small_and_shown_with_alt_text():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    shown = re.findall(r"!\[(.*?)\]\(\S*pictures/(\S+)\)", text)
    sizes = {path.name: path.stat().st_size for path in (DOCS / "pictures").iterdir()}
    assert {name for _, name in shown} == set(sizes) - {"labels.json"}
    assert [name for alt, name in shown if len(alt.split()) < 5] == []
    assert [
        name for name, size in sizes.items() if size > (400_000 if "gif" in name else 90_000)
    ] == []


def public_names():
    """Return what `sagmodel` exports, and what the pages' examples import from its modules."""
    found = {name: getattr(sagmodel, name) for name in sagmodel.__all__}
    text = "".join(page.read_text("utf-8") for page in PAGES)
    for module, names in re.findall(r"^from (sagmodel\S*) import (.*)$", text, re.MULTILINE):
        found |= {name: getattr(import_module(module), name) for name in names.split(", ")}
    return {name: value for name, value in found.items() if callable(value)}


def public_members(owner):
    """Return the methods and properties that a class and its bases in sagmodel define."""
    found = {}
    for base in reversed(owner.__mro__):
        for name, member in vars(base).items() if base.__module__.startswith("sagmodel") else ():
            for wrapped in ("fget", "func", "__func__"):
                member = getattr(member, wrapped, member)
            if inspect.isfunction(member) and not name.startswith(("_", "model_")):
                found[f"{owner.__name__}.{name}"] = member
    return found


NAMES = public_names()
MEMBERS = {
    name: member
    for owner, value in NAMES.items()
    if owner in sagmodel.__all__ and inspect.isclass(value)
    for name, member in public_members(value).items()
}
PUBLIC = NAMES | MEMBERS


def examples(name):
    return doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__ or "", {}, name, None, None)


@pytest.mark.parametrize("name", [name for name in PUBLIC if examples(name).examples])
def test_a_docstrings_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert not doctest.DocTestRunner().run(examples(name)).failed


def lacks_example(name):
    """A member may be shown in its own example, or in its class's."""
    owner, _, member = name.rpartition(".")
    if not owner:
        return not examples(name).examples
    code = "".join(line.source for place in (name, owner) for line in examples(place).examples)
    return not re.search(rf"\.{member}\b", code)


def undescribed(name):
    """List the arguments or fields that have no heading, and are not named in backticks either."""
    value, text = PUBLIC[name], inspect.getdoc(PUBLIC[name]) or ""
    if hasattr(value, "model_fields"):
        arguments = set(value.model_fields)
    elif inspect.isfunction(value) or is_dataclass(value) or hasattr(value, "_fields"):
        arguments = set(inspect.signature(value).parameters) - {"self", "cls"}
    else:
        return []
    headings = ", ".join(re.findall(r"^(\w+(?:, \w+)*)\n    ", text, re.MULTILINE)).split(", ")
    is_function = name in NAMES and inspect.isfunction(value)
    mentions = [] if is_function else re.findall(r"`(\w+)`", text)
    return sorted(each for each in arguments - {*headings, *mentions} if not each.startswith("_"))


def faults_in_result(name):
    """A function says what it returns. Whatever returns an array or a table gives its axes."""
    if not inspect.isfunction(value := PUBLIC[name]):
        return []
    text, returned = inspect.getdoc(value) or "", inspect.signature(value).return_annotation
    faults = [] if text else ["a docstring"]
    if name in NAMES and ("\nReturns\n" in text) == (returned in (None, "None")):
        faults.append("a section Returns, if and only if it returns something")
    is_table = re.search(r"ndarray|NDArray|Floats|Integers|Mask|DataFrame|Series", str(returned))
    axes = r"[Bb]y (time|cell|kind)|row for each|[Ss]hape|laid out like"
    return faults + (["the result's shape"] if is_table and not re.search(axes, text) else [])


def test_public_docstrings_have_arguments_shapes_and_examples():
    lacking = {
        name: undescribed(name) + faults_in_result(name) + ["an example"] * lacks_example(name)
        for name in PUBLIC
    }
    report = [f"{name} lacks: {', '.join(what)}" for name, what in lacking.items() if what]
    assert not report, "\n".join(report)
