"""The label and the help of each of a game's numbers, wherever it has a control."""

from typing import NamedTuple

from sagmodel.scenario.kinds import split_field


class Label(NamedTuple):
    """A field's plain name, its symbol in the paper, and a line of help."""

    title: str
    symbol: str
    hint: str


LABELS = {
    "durability": Label("Durability", "t_c", "Steps that a sensor keeps working after its drop."),
    "search_start": Label("Search start", "τ", "The time when the first sensors are dropped."),
    "budget": Label(
        "Budget",
        "Φ",
        "Sensors that the searcher can drop at each time. The game may split one between cells.",
    ),
    "efficiency": Label(
        "Efficiency",
        "α",
        "How good a sensor is. At 1, one sensor detects a target in its cell 63% of the time in "
        "one step; at 0.5 that takes two sensors.",
    ),
    "total_budget": Label(
        "Total budget",
        "M",
        "The most sensors in the whole search. The budget at each time holds too.",
    ),
    "cap": Label("Cap", "u", "The most sensors that may be dropped in one cell at one time."),
    "energy": Label("Energy", "e₀", "Fuel that the target can spend on moving."),
    "refuel": Label(
        "Refuel",
        "e_f",
        "Energy that the target gains at each time in a depot. It can hold its starting energy "
        "and one refill.",
    ),
    "reach": Label(
        "Reach, in cells",
        "",
        "The farthest that the target can move in one step (the paper's N). On a grid, 1.5 "
        "allows diagonal moves.",
    ),
    "cost_exponent": Label(
        "Cost exponent",
        "",
        "How much more energy a long move takes. At 2, a move of 3 cells costs 3² = 9. Costs are "
        "rounded up (the paper's μ).",
    ),
    "cells": Label("Cells", "K", "The number of places where the target can be."),
    "rows": Label("Rows", "", "The map's height. Cells are numbered row by row from the top left."),
    "columns": Label("Columns", "", "The map's width. It has rows times columns cells (K)."),
    "evades": Label(
        "Chance that it evades", "", "From 0 to 1. The rest of the time, the target drifts."
    ),
    "prior": Label(
        "Probability map",
        "",
        "A weight for each cell, on any scale: a cell with 2 is twice as likely a start as one "
        "with 1 (the prior).",
    ),
    "drift.stay": Label(
        "Chance that it stays put",
        "",
        "From 0 to 1, in each step. Otherwise it takes any open move, each as likely.",
    ),
    "drift.east": Label(
        "Current to the east, in cells a step",
        "",
        "Below 0 it flows west. On a line or a ring, east is towards the higher cells.",
    ),
    "drift.north": Label("Current to the north, in cells a step", "", "Below 0 it flows south."),
    "drift.spread": Label(
        "Spread, in cells a step",
        "",
        "How far a step strays from the current, along each axis (the standard deviation).",
    ),
    "horizon": Label("Horizon", "T", "The time when the search ends."),
}


def label_of(name: str) -> Label:
    """Return the label of a field, which may be that of a further kind of sensor."""
    return LABELS[split_field(name)[1]]
