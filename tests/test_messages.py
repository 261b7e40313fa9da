"""Whatever is refused is explained in whole, plain sentences."""

import re

import pytest

import sagmodel
from sagmodel import LimitError, ScenarioError
from sagmodel.cli import main
from sagmodel.cli.parser import build_parser
from sagmodel.geo.lattice import Lattice
from sagmodel.io.links import decode, encode, read_query
from sagmodel.io.mapfiles import read_overlay
from sagmodel.io.view import View
from sagmodel.scenario import SPACE_FIELDS, Scenario
from sagmodel.scenario._messages import field_of, in_words, title_of
from sagmodel.scenario.kinds import KIND_FIELDS
from tests.support.cases import case

FREE_TEXT = {"name", "notes", "tab", "task", "student", "plan_start", "vary", "explore", "present"}
FIELDS = [
    *Scenario.field_names(),
    *SPACE_FIELDS,
    *View.field_names(),
    *(f"extra1.{name}" for name in KIND_FIELDS),
    "preset",
]
BAD_VALUES = ["abc", "", "-1", "0", "1.5", "999", "1,2", "[[1,-1]]", "[1", "{}", "[{}]", "1e999"]
BASES = [
    encode(case(name).replace(extra_sensors=[{"name": "flare"}]), View())
    for name in ("paper-4.1-tc2", "ferry")
]
INTERNAL = re.compile(
    r"\w_\w|\w\[\d|\b(?:extra\d|space|place|pinned)\.\w|feasible|equilibri|effort"
)


def check_plain(error):
    """Check an error's words, apart from what they quote, and return them."""
    message = in_words(error)
    assert re.fullmatch(r"[A-Z“].*\.", message, re.DOTALL), message
    assert not re.match(r"\S+: ", message), message
    assert not INTERNAL.search(re.sub(r"'[^' ]*'", "", message)), message
    assert re.search(r"[.;] \w|\bmust\b|\bneeds\b", message), f"no way out: {message}"
    return message


@pytest.mark.parametrize("field", [name for name in FIELDS if name not in FREE_TEXT])
def test_every_bad_value_of_every_field_is_explained(field):
    messages = []
    for base in BASES:
        for text in BAD_VALUES:
            try:
                read_query({field: text} | ({} if field == "preset" else {"s": base}), print)
            except ScenarioError as error:
                messages.append(check_plain(error).lower())
    names = title_of(field).lower(), f"'{field}'"
    assert any(name in message for name in names for message in messages), messages


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (
            {"extra_sensors": [{"name": "a", "search_start": 0}]},
            "Search start for sensor kind 2 must be at least 1, not 0.",
        ),
        (
            {"closures": [{"cells": [2]}, {"cells": [9]}]},
            "In column 'cells' of row 2 of Closures, cell 9 is outside the cells 1 to 8. Choose a "
            "cell in that range.",
        ),
        (
            {"place": {"latitude": 0, "longitude": 0, "cell_km": 1, "step_hours": 0}},
            "Step length must be between 0.0001 and 10000 hours, not 0.",
        ),
        ({"efficiency": [[1, -1]]}, "Entry 2 in Efficiency at time 1 must be at least 0, not -1."),
        ({"durability": "a. gap: b"}, "Durability must be a number, not 'a. gap: b'."),
    ],
)
def test_a_part_of_a_field_is_named_as_on_the_page(changes, said):
    with pytest.raises(ScenarioError) as refusal:
        case("paper-4.1-tc2").replace(**changes)
    assert in_words(refusal.value) == said
    assert field_of(refusal.value).startswith(next(iter(changes)))


def test_each_of_several_faults_is_worded():
    text = "budget: must be above 0. search_start: must be at least 1, not 0"
    assert in_words(text) == "Budget must be above 0. Search start must be at least 1, not 0."


@pytest.mark.parametrize(
    ("name", "attempt"),
    [
        *(
            (name, lambda: sagmodel.solve(case("paper-4.1-tc2").replace()))
            for name in ("cells", "horizon", "cell_times", "moves", "arcs")
        ),
        ("kinds", lambda: case("ring").replace(extra_sensors=[{"name": "a"}])),
        ("footprint_pairs", lambda: sagmodel.solve(case("ring").replace(footprint=[1, 1]))),
        ("lp_entries", lambda: sagmodel.solve(case("ring"), "markov-target")),
        ("even_arcs", lambda: sagmodel.solve(case("ring"), even=True)),
        ("paths", lambda: sagmodel.solve(case("ring"), "path-target")),
        ("file_bytes", lambda: sagmodel.read_scenario(b"{  }")),
        ("table_entries", lambda: sagmodel.read_plan(b"1,2\n3,4", case("ring"))),
        ("nesting", lambda: sagmodel.read_scenario(b"[[[]]]")),
        ("link_bytes", lambda: decode(BASES[0])),
        ("sweep_games", lambda: sagmodel.sweep(case("ring"), {"energy": [1, 2]})),
    ],
)
def test_a_limit_says_what_to_reduce(monkeypatch, name, attempt):
    monkeypatch.setenv(f"SAGMODEL_MAX_{name.upper()}", "1")
    with pytest.raises(LimitError) as refusal:
        attempt()
    assert re.search(r"over the limit of 1\. (Reduce|Use|Remove|Ask)", check_plain(refusal.value))


@pytest.mark.parametrize(
    "data",
    [b"", b"x\ny", b"1\n-2", b'"a', b"\0\1", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{}", b"<a/>"],
)
def test_a_file_that_cannot_be_read_is_explained(data):
    game, lattice = case("ring"), Lattice.of(sagmodel.preset("gibraltar"))
    for read in (
        lambda: sagmodel.read_scenario(data),
        lambda: sagmodel.read_efficiency(data, game, notify=print),
        lambda: sagmodel.read_budget(data, game, notify=print),
        lambda: sagmodel.read_plan(data, game, notify=print),
        lambda: sagmodel.read_moves(data, notify=print),
        lambda: read_overlay("map file", data, lattice, "", False),
    ):
        with pytest.raises(ScenarioError) as refusal:
            read()
        check_plain(refusal.value)


def test_a_link_says_whether_it_was_cut_or_changed():
    token = BASES[0]
    for length in range(len(token)):
        with pytest.raises(ScenarioError, match=r"^link: ") as refusal:
            decode(token[:length])
        assert in_words(refusal.value) == (
            "Part of this link is missing. Ask for it again, or copy all of it."
        )
    for changed in (f"{token}).", f"{token[:20]} {token[20:]}", f"1.AA{token[4:]}"):
        with pytest.raises(ScenarioError) as refusal:
            decode(changed)
        assert check_plain(refusal.value).startswith("Part of this link was changed or lost.")


@pytest.mark.parametrize(
    ("link", "start", "end"),
    [
        ("?search_start=0", "Search start must be at least 1", "[search_start]"),
        ("?goals=8&horizon=5", "The target cannot reach goal 8", "[goals: no feasible path]"),
        ("?s=1.eJw", "Part of this link is missing.", "[link]"),
    ],
)
def test_the_command_line_ends_the_same_words_with_the_field(capsys, link, start, end):
    assert main(["solve", link, "--json"]) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert err.startswith(f"sagmodel: {start}")
    assert err.endswith(f". {end}\n")


def test_every_option_of_every_command_has_plain_help():
    (commands,) = build_parser()._subparsers._group_actions
    for command in commands.choices.values():
        for text in (command.description, *(action.help for action in command._actions)):
            assert text, command.prog
            assert not re.search(r"certif|effort|equilibri", re.sub(r"\(.*?\)", "", text)), text
