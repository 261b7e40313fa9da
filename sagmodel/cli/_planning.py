"""The ``plan`` command."""

import argparse
import shlex
from pathlib import Path

from sagmodel._search.advice import buoys_needed, changes, gain_of
from sagmodel._search.patterns import usual_patterns
from sagmodel._search.planning import planned
from sagmodel.cli.inputs import check_folder
from sagmodel.cli.outcomes import DONE, print_figures, remark
from sagmodel.errors import ScenarioError
from sagmodel.io._search_form import FIELDS, read_search
from sagmodel.io.scenarios import write_scenario
from sagmodel.scenario.fields import argument, finite


def run_plan(options: argparse.Namespace) -> int:
    """Write the game for a real search, and say what it guarantees."""
    texts = {name: getattr(options, name) or "" for name in FIELDS}
    if texts["current_knots"] and not texts["evades"]:
        texts["evades"] = "0"
    search, out = read_search(texts), Path(options.out)
    if options.wanted is not None and not 0 < argument("wanted", finite, options.wanted) < 100:
        raise ScenarioError(f"wanted: must be above 0 and below 100%, not {options.wanted:g}")
    check_folder(out)
    scenario, plan = planned(search)
    write_scenario(scenario, out)
    print(plan.headline(), plan._assumed(), scenario.notes, sep="\n")
    if options.advice:
        print("\nWhat would help")
        print_figures(
            {name: gain_of(other, plan.exposure) for name, other in changes(search).items()}
        )
        print("\nThe usual patterns, if the target knows the places; and if those are drawn by lot")
        print_figures({row.name: "; ".join(row.texts()) for row in usual_patterns(scenario)})
    if options.wanted is not None:
        print(f"\n{buoys_needed(search, options.wanted / 100).sentence}")
    remark(
        f"wrote {out}; for the list, run: sagmodel deploy {shlex.quote(str(out))} --out brief.html"
    )
    return DONE
