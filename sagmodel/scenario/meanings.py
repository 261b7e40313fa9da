"""What a reader is told about each of a game's numbers, wherever it has a control."""

from typing import NamedTuple

from sagmodel.scenario.kinds import split_field


class Meaning(NamedTuple):
    """A field's plain name, its symbol in the paper, and a line of help."""

    title: str
    symbol: str
    hint: str


MEANINGS = {
    "durability": Meaning(
        "Durability", "t_c", "For how many further steps dropped effort keeps working."
    ),
    "search_start": Meaning("Search start", "τ", "The first time at which effort can be dropped."),
    "budget": Meaning("Budget", "Φ", "The effort available at each time from τ to T."),
    "efficiency": Meaning("Efficiency", "α", "The exposure that a unit of effort gives in a step."),
    "total_budget": Meaning(
        "Total budget", "M", "A cap on all effort together, on top of each time's budget."
    ),
    "cap": Meaning("Cap", "u", "The most effort that may be dropped in one cell at one time."),
    "energy": Meaning("Energy", "e₀", "What the target can spend on moves."),
    "refuel": Meaning("Refuel", "e_f", "The energy that a depot gives, up to e₀ + e_f in all."),
    "reach": Meaning(
        "Reach, in cells",
        "",
        "The longest move in one step, which sets N(i,t). On a grid, 1.5 adds the diagonals.",
    ),
    "cost_exponent": Meaning(
        "Cost exponent", "", "A move costs μ = its distance to this power, rounded up."
    ),
    "cells": Meaning("Cells", "K", "The number of cells."),
    "rows": Meaning("Rows", "", "Cells are numbered row by row from the top left."),
    "columns": Meaning("Columns", "", "The number of cells K is rows times columns."),
    "horizon": Meaning("Horizon", "T", "The number of time points."),
}


def meaning(name: str) -> Meaning:
    """Return the meaning of a field, which may be that of a further kind of sensor."""
    return MEANINGS[split_field(name)[1]]
