"""The label and the help of each of a game's numbers, wherever it has a control."""

from typing import NamedTuple

from sagmodel.scenario.kinds import split_field


class Label(NamedTuple):
    """A field's plain name, its symbol in the paper, and a line of help."""

    title: str
    symbol: str
    hint: str


LABELS = {
    "durability": Label(
        "Durability", "t_c", "For how many further steps dropped effort keeps working."
    ),
    "search_start": Label("Search start", "τ", "The first time at which effort can be dropped."),
    "budget": Label("Budget", "Φ", "The effort available at each time from τ to T."),
    "efficiency": Label("Efficiency", "α", "The exposure that a unit of effort gives in a step."),
    "total_budget": Label(
        "Total budget", "M", "A cap on all effort together, on top of each time's budget."
    ),
    "cap": Label("Cap", "u", "The most effort that may be dropped in one cell at one time."),
    "energy": Label("Energy", "e₀", "What the target can spend on moves."),
    "refuel": Label("Refuel", "e_f", "The energy that a depot gives, up to e₀ + e_f in all."),
    "reach": Label(
        "Reach, in cells",
        "",
        "The longest move in one step, which sets N(i,t). On a grid, 1.5 adds the diagonals.",
    ),
    "cost_exponent": Label(
        "Cost exponent", "", "A move costs μ = its distance to this power, rounded up."
    ),
    "cells": Label("Cells", "K", "The number of cells."),
    "rows": Label("Rows", "", "Cells are numbered row by row from the top left."),
    "columns": Label("Columns", "", "The number of cells K is rows times columns."),
    "horizon": Label("Horizon", "T", "The number of time points."),
}


def label_of(name: str) -> Label:
    """Return the label of a field, which may be that of a further kind of sensor."""
    return LABELS[split_field(name)[1]]
