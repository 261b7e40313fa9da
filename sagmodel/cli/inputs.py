"""Read the game and the tables that a command names. Each reader loads only if it is needed."""

import argparse
import os
import re
from pathlib import Path
from typing import Any

from sagmodel.cli._cautions import with_enlarged_map
from sagmodel.cli.outcomes import remark
from sagmodel.errors import ScenarioError, quoted, unknown
from sagmodel.io.notation import read_numbers
from sagmodel.io.scenarios import read_scenario
from sagmodel.scenario import Scenario
from sagmodel.scenario.presets import PRESETS, preset


def check_folder(out: Path) -> None:
    """Refuse a file in a folder that is not there now, and not after a long solve."""
    if not out.parent.is_dir():
        raise ScenarioError(f"out: There is no folder {out.parent}. Make it, or choose another.")


def _game_in(file: str) -> Scenario:
    """Read FILE, which is a file if one has that name, and else may be a link or a preset."""
    if not os.path.exists(file):
        if re.match(r"\s*https?://", file, re.IGNORECASE) or re.search(r"\?\w+=", file):
            from sagmodel.io.links import from_link

            return from_link(file)
        if file in PRESETS:
            return preset(file)
        if re.fullmatch(r"[\w.-]+", file) and not file.lower().endswith((".json", ".txt")):
            raise ScenarioError(
                f"scenario: There is no such file, and it is an {unknown('preset', file, PRESETS)}"
            )
    return read_scenario(file, remark)


def table_choices(options: argparse.Namespace) -> dict[str, dict[str, Any]]:
    """Return the options for reading each table that the command names."""
    from sagmodel.io.tables import ROLES

    tables = [field for field in ROLES if getattr(options, field, None) is not None]
    choices: dict[str, dict[str, Any]] = {
        field: {"columns": {}, "notify": remark} for field in tables
    }
    for name in ("sheet", "reading"):
        for text in getattr(options, name):
            field, _, value = text.partition("=")
            if field not in tables:
                if len(tables) != 1:
                    raise ScenarioError(
                        f"{name}: The option --{name} needs a table. If there are several, say "
                        f"which is meant, as in --{name} budget={text}"
                    )
                field, value = tables[0], text
            choices[field][name] = read_numbers(name, value, True) if name == "reading" else value
    for text in options.column:
        role, _, column = text.partition("=")
        if not (fields := [field for field in tables if role in ROLES[field]]):
            raise ScenarioError(
                f"column: {quoted(role)} is no column of the tables given; write it as in "
                "--column efficiency=night"
            )
        for field in fields:
            choices[field]["columns"][role] = column or None
    return choices


def read_game(options: argparse.Namespace) -> Scenario:
    """Read FILE, replace the fields for which tables are given, and enlarge its map if asked."""
    scenario = _with_tables(_game_in(options.file), options)
    return with_enlarged_map(scenario) if getattr(options, "enlarge_map", False) else scenario


def _with_tables(scenario: Scenario, options: argparse.Namespace) -> Scenario:
    tables = (options.moves, options.efficiency, options.budget)
    if tables == (None,) * 3 and not (options.sheet or options.reading or options.column):
        return scenario
    from sagmodel.io.tables import read_budget, read_efficiency, read_moves

    choices = table_choices(options)
    if options.moves is not None:
        if scenario.space.kind != "graph":
            raise ScenarioError(
                f"moves: This game is a {scenario.space.kind}, and only a graph lists its moves. "
                "Leave out --moves."
            )
        scenario = scenario.replace(moves=read_moves(options.moves, **choices["moves"]))
    if options.efficiency is not None:
        efficiency = read_efficiency(options.efficiency, scenario, **choices["efficiency"])
        scenario = scenario.replace(efficiency=efficiency)
    if options.budget is not None:
        budget = read_budget(options.budget, scenario, **choices["budget"])
        scenario = scenario.replace(budget=budget)
    return scenario
