"""A solution's tables as CSV, Excel and LaTeX, and as a script that computes it again."""

import io
import pprint
import re

import pandas as pd

from sagmodel.charts.layers import kind_titles
from sagmodel.deployment.planner import _with_whole_sensors
from sagmodel.game.certificate import detection_probability
from sagmodel.geo._cautions import map_cautions
from sagmodel.reports import latex
from sagmodel.solution import Solution, cell_by_time
from sagmodel.solution._proof import assumption
from sagmodel.solution.digits import decimals_for
from sagmodel.solution.summary import _WHOLE, TABLE_TITLES, headline, shown_tables, summary

_REMARKS = {
    "Detection probability": "guaranteed by the lower bound",
    "Value η": "the middle of the bounds",
    "G/E": "from the middle of the bounds",
}
_OVER_TIME = ("detected_by_time", "not_found")
"""A workbook has these tables only for a game with chance or earlier drops."""

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]")


def to_csv(table: pd.DataFrame | pd.Series) -> bytes:
    """Write a table of cells by times at full precision; `read_plan` reads it back."""
    return table.to_csv(lineterminator="\n").encode()


def drops_csv(drops: pd.DataFrame) -> bytes:
    """Write a list of whole sensors; `read_plan` reads it back. Excel needs the mark for UTF-8."""
    return drops.to_csv(index=False, lineterminator="\n").encode("utf-8-sig")


def saved_tables(solution: Solution) -> dict[str, pd.DataFrame | pd.Series]:
    """Return every table that can be saved, by name. Kinds of sensor stand below each other."""
    by_kind, labels = solution.prices_by_sensor, solution.scenario.kind_labels
    prices = pd.concat(by_kind, keys=labels, names=["sensor"]) if by_kind[1:] else by_kind[0]
    tables = {**shown_tables(solution), "prices": prices, "energy": solution.energy}
    not_found = cell_by_time(solution.not_found)
    found = pd.Series(solution.detected_by_time, not_found.columns, name="probability")
    return tables | {"detected_by_time": found, "not_found": not_found}


def to_excel(solution: Solution) -> bytes:
    """Write a workbook with a summary, and a sheet for each table."""
    scenario, solution = solution.scenario, _with_whole_sensors(solution)
    facts: dict[str, str | float] = {"Name": scenario.name, "Notes": scenario.notes}
    remarks = _REMARKS
    if solution._whole:
        facts[_WHOLE] = solution._whole.guarantee
        remarks = remarks | {"Detection probability": "a ceiling, for sensors that can be split"}
    facts |= summary(solution)
    facts |= {
        "Detection probability": detection_probability(solution.lower_bound),
        "Value η": solution.value,
        "Certified gap": solution.gap,
        "Lower bound": solution.lower_bound,
        "Upper bound": solution.upper_bound,
        "Cumulative effort E": solution.cumulative_effort,
        "G/E": solution.value_per_effort,
    }
    is_plain = not (scenario._has_chance or scenario.dropped)
    if solution._whole or not is_plain:
        facts["What it means"] = f"{headline(solution)} {assumption(solution)}"
    if cautions := map_cautions(scenario):
        facts["Caution"] = " ".join(cautions)
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="openpyxl") as writer:
        front = writer.book.create_sheet("summary")
        front.column_dimensions["A"].width = front.column_dimensions["B"].width = 24
        for row, (name, fact) in enumerate(facts.items(), 1):
            front.cell(row, 1, name)
            if isinstance(fact, str):
                entry = front.cell(row, 2, _CONTROLS.sub(" ", fact))
                entry.data_type, entry.quotePrefix = "s", True  # Never a formula, even if edited.
            else:
                front.cell(row, 2, fact)
                front.cell(row, 3, remarks.get(name))
        for name, table in saved_tables(solution).items():
            if is_plain and name in _OVER_TIME:
                continue
            table.to_excel(writer, sheet_name=name.replace("_", " "), merge_cells=False)
    return buffer.getvalue()


def to_latex(solution: Solution) -> bytes:
    """Write the three tables as the paper lays them out. They need no package."""
    name = latex.escape(" ".join(_CONTROLS.sub(" ", solution.scenario.name).split()))
    subtitle, blocks = f": {name}" if name else "", []
    scenario, (occupancy, effort, effective) = solution.scenario, TABLE_TITLES.values()
    tables = {
        occupancy: solution.occupancy,
        **dict(zip(kind_titles(scenario, effort), solution.effort_by_sensor, strict=True)),
        effective: solution.effective_effort,
    }
    for title, table in tables.items():
        style = decimals_for(table.to_numpy().max())
        lines = [
            " & ".join([str(cell), *(_printed(value, style) for value in values)]) + r" \\"
            for cell, values in zip(table.index, table.to_numpy(), strict=True)
        ]
        lives = ", ".join(str(kind.durability) for kind in scenario.kinds)
        caption = f"{latex.escape(title)} ($t_c = {lives}$){subtitle}"
        blocks += [
            r"\begin{table}[htbp]",
            r"\centering",
            rf"\caption{{{caption}}}",
            rf"\begin{{tabular}}{{c|{'c' * table.shape[1]}}}",
            r"\hline",
            " & ".join([r"Cell $\backslash$ $t =$", *map(str, table.columns)]) + r" \\ \hline",
            *lines,
            r"\hline",
            r"\end{tabular}",
            "\\end{table}\n",
        ]
    return "\n".join(blocks).encode()


def _printed(value: float, style: str) -> str:
    text = format(value, style)
    return text if float(text) else "0"


def to_python(solution: Solution, method: str, gap: float) -> str:
    """Write a script that solves the same game with the same settings."""
    fields = pprint.pformat(solution.scenario.to_dict(), sort_dicts=False, compact=True, width=84)
    printing = "print(solution.effort.round(3))"
    if solution.scenario.extra_sensors:
        printing = "for effort in solution.effort_by_sensor:\n    print(effort.round(3))"
    return (
        "import sagmodel\n\n"
        f"scenario = sagmodel.Scenario.from_dict({fields})\n"
        f"solution = sagmodel.solve(scenario, {method=}, {gap=}, even={solution.even})\n"
        "print(solution.value, solution.detection_probability)\n"
        f"{printing}\n"
    )
