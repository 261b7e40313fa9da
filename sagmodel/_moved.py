"""Released import paths whose names now live elsewhere. They go on working through this table."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "analysis.typeset": ["reports.typeset"],
    "arrays": ["_util.arrays"],
    "catalogue": ["scenario.presets"],
    "certificate": ["game.certificate", "solution.progress"],
    "charts.report": ["reports.html"],
    "deployment.swapping": ["deployment._local_search"],
    "digits": ["solution.digits", "solution.summary"],
    "editing": ["scenario.edits.draft", "scenario.edits.painting", "scenario.edits.fitting"],
    "explorer.plan": ["explorer._definition"],
    "fields": ["scenario.fields"],
    "game.ways": ["game._reachability"],
    "io.exports": ["reports.exports"],
    "io.latex": ["reports.latex"],
    "io.programs": ["reports.programs"],
    "launch": ["dashboard.server.launch"],
    "machine": ["_util.machine"],
    "motion": ["game.motion"],
    "paths": ["solution.paths", "game.routes"],
    "scenario.labelled": ["scenario._from_pandas"],
    "scenario.meanings": ["scenario._labels"],
    "scenario.positions": ["scenario._cell_layout"],
    "spaces": ["scenario.spaces"],
    "states": ["game.states"],
    "strategy": ["solution.tables"],
    "sweeps.plan": ["sweeps._definition"],
}
"""For each old module, the modules that hold its names. All are inside `sagmodel`."""

RENAMED = {
    "deployment.swapping": {"swaps": "local_search"},
    "explorer.plan": {"Plan": "Explorer"},
    "game.ways": {"has_way": "can_reach_goal"},
    "io.exports": {"TITLES": "TABLE_TITLES"},
    "scenario.meanings": {"Meaning": "Label", "MEANINGS": "LABELS", "meaning": "label_of"},
}
"""For an old module, the names that have changed as well."""


class _OldPaths:
    """Python's import system asks this for a module after it has found no file of that name."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, inside = name.partition(".")
        is_moved = package == "sagmodel" and inside in MOVED
        return ModuleSpec(name, self) if is_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Ask for an ordinary, empty module."""

    def exec_module(self, module: ModuleType) -> None:
        """Fill it with the very objects of the new modules."""
        old, names = module.__name__.removeprefix("sagmodel."), vars(module)
        for new in reversed(MOVED[old]):
            found = vars(import_module(f"sagmodel.{new}"))
            names |= {name: value for name, value in found.items() if not name.startswith("_")}
        names |= {before: names[now] for before, now in RENAMED.get(old, {}).items()}


def keep_old_paths() -> None:
    """Let the old modules be imported."""
    sys.meta_path.append(_OldPaths())
