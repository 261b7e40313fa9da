"""A program written against a release keeps working."""

import json
from importlib import import_module

import pytest

from sagmodel._moved import MOVED
from tests.support import surface
from tests.support.cases import ROOT
from tests.support.processes import run_python

RELEASES = {
    path.stem: json.loads(path.read_text())
    for path in (ROOT / "tests" / "data" / "releases").glob("*.json")
}
MODULES = [
    pytest.param(module, names, id=f"{commit} {module}")
    for commit, release in RELEASES.items()
    for module, names in release.items()
    if module.startswith("sagmodel")
]


def faults_in_call(released, present):
    """List how a call that worked could fail now. Further parameters need defaults."""
    if released is None:
        return []
    if present is None:
        return ["it can no longer be called"]
    faults, by_name = [], {parameter[0]: parameter for parameter in present}
    for position, (name, kind, default) in enumerate(released):
        if name not in by_name:
            faults.append(f"{name} is gone")
        elif kind.startswith("POSITIONAL") and present[position][:2] != [name, kind]:
            faults.append(f"{name} has moved")
        elif default != "required" and by_name[name][2] != default:
            faults.append(f"{name} has another default")
    old = {name for name, _, _ in released}
    needed = [n for n, kind, default in present if default == "required" and "VAR" not in kind]
    return faults + [f"{name} is new, and required" for name in needed if name not in old]


@pytest.mark.parametrize(("module", "names"), MODULES)
def test_every_released_name_takes_its_released_calls(module, names):
    faults = []
    for name, released in names.items():
        present = surface.describe(getattr(import_module(module), name))
        calls = {name: (released["parameters"], present["parameters"])}
        for member, parameters in released.get("members", {}).items():
            assert member in present["members"], f"{name}.{member} is gone"
            calls[f"{name}.{member}"] = parameters, present["members"][member]
        faults += [f"{call}: {f}" for call, pair in calls.items() for f in faults_in_call(*pair)]
    assert faults == []


@pytest.mark.parametrize("commit", RELEASES)
def test_options_variables_query_fields_and_pages_stay(commit, monkeypatch):
    monkeypatch.chdir(ROOT)
    for kind, present in surface.fronts().items():
        assert set(RELEASES[commit][kind]) <= set(present), kind


def test_only_released_paths_are_kept():
    released = {module for release in RELEASES.values() for module in release}
    assert {f"sagmodel.{old}" for old in MOVED} <= released


@pytest.mark.parametrize(
    "script",
    [
        "import sagmodel.catalogue; print(sagmodel.catalogue.preset is sagmodel.preset)",
        "import sagmodel.io.exports as old; print('effort' in old.TITLES)",
        "from sagmodel.digits import *; print(callable(headline) and callable(at_least))",
        "import sagmodel; print(sagmodel.certificate.relative_gap(1, 2) == 0.5)",
    ],
)
def test_an_old_path_works_as_the_first_import(script):
    assert run_python(script) == "True\n"
