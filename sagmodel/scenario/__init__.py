"""Validated input: the scenario, its fields and spaces, the presets, and edits."""

from sagmodel.scenario.model import CELL_LISTS, FORMAT, SPACE_FIELDS, Closure, Scenario

__all__ = ["CELL_LISTS", "FORMAT", "SPACE_FIELDS", "Closure", "Scenario"]
