"""The ``deploy`` command."""

import argparse
import json
from pathlib import Path

from sagmodel.cli._cautions import warn_about_map
from sagmodel.cli.inputs import check_folder, read_game
from sagmodel.cli.outcomes import DONE, print_figures, remark
from sagmodel.deployment.model import new_seed
from sagmodel.deployment.planner import deploy
from sagmodel.io.files import write_whole
from sagmodel.reports.drops import check_ending, drops_file
from sagmodel.scenario.fields import argument, whole


def run_deploy(options: argparse.Namespace) -> int:
    """List the drops of a plan in whole sensors, and say what it guarantees."""
    scenario, out = read_game(options), None if options.out is None else Path(options.out)
    seed = new_seed() if options.seed is None else argument("seed", whole, options.seed)
    if out is not None:
        check_ending(scenario, out.suffix[1:].lower())
        check_folder(out)
    plan = deploy(scenario, options.time_limit)
    for note in plan.notes:
        remark(note)
    drops = plan.drops(seed)
    if options.json:
        print(json.dumps(plan.to_dict(seed)))
    else:
        print(*filter(None, [plan.headline(), plan._assumed()]), "", sep="\n")
        print_figures(
            plan._titled_figures()
            | ({"Seed": str(seed)} if plan.is_random or plan._has_places_by_lot else {})
        )
        print("", *plan.explanation(), sep="\n")
        if out is None and len(drops):
            print("", drops.to_string(index=False), sep="\n")
    warn_about_map(scenario)
    if out is not None:
        write_whole(out, drops_file(plan, seed, out.suffix[1:].lower()))
        remark(f"wrote {out}")
    return DONE
