"""The ``replan`` command."""

import argparse
from pathlib import Path

from sagmodel.analysis._replanning import replan
from sagmodel.analysis.scoring import _effort_of
from sagmodel.cli.inputs import check_folder, read_game, table_choices
from sagmodel.cli.outcomes import DONE, remark
from sagmodel.errors import counted
from sagmodel.io.scenarios import write_scenario
from sagmodel.io.tables import read_plan


def run_replan(options: argparse.Namespace) -> int:
    """Write the game that is left after some drops have found nothing."""
    scenario, out = read_game(options), Path(options.out)
    check_folder(out)
    plan = read_plan(options.effort, scenario, **table_choices(options)["effort"])
    rest = replan(scenario, options.after, plan)
    if (
        _effort_of(scenario, plan)
        .reshape(-1, scenario.horizon, scenario.cells)[:, options.after :]
        .any()
    ):
        remark(
            f"the table's drops after time {options.after} are left out, as they are still to come"
        )
    write_scenario(rest, out)
    remark(
        f"wrote {out}, with {counted(len(rest.dropped), 'earlier drop')}; solve or deploy it for "
        f"the drops from time {rest.first_search} on"
    )
    return DONE
