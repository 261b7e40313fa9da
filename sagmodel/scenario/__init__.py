"""Validated input: the scenario, its fields and spaces, the presets, and edits."""

from sagmodel.scenario.model import CELL_LISTS, CELL_SETS, FORMAT, SPACE_FIELDS, Closure, Scenario

__all__ = ["CELL_LISTS", "CELL_SETS", "FORMAT", "SPACE_FIELDS", "Closure", "Scenario"]
