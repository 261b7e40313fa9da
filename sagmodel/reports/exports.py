"""A solution's tables as CSV, Excel and LaTeX, and as a script that computes it again."""

import io
import pprint
import re

import pandas as pd

from sagmodel.game.certificate import detection_probability
from sagmodel.reports import latex
from sagmodel.solution import Solution
from sagmodel.solution.digits import decimals_for
from sagmodel.solution.summary import TABLE_TITLES, summary

_REMARKS = {
    "Detection probability": "guaranteed by the lower bound",
    "Value η": "the middle of the bounds",
    "G/E": "from the middle of the bounds",
}
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]")


def to_csv(table: pd.DataFrame | pd.Series) -> bytes:
    """Write a table of cells by times at full precision; `read_plan` reads it back."""
    return table.to_csv(lineterminator="\n").encode()


def to_excel(solution: Solution) -> bytes:
    """Write a workbook with a summary, and a sheet for each table."""
    scenario = solution.scenario
    facts: dict[str, str | float] = {"Name": scenario.name, "Notes": scenario.notes}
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
                front.cell(row, 3, _REMARKS.get(name))
        for name in [*TABLE_TITLES, "prices", "energy"]:
            getattr(solution, name).to_excel(writer, sheet_name=name.replace("_", " "))
    return buffer.getvalue()


def to_latex(solution: Solution) -> bytes:
    """Write the three tables as the paper lays them out. They need no package."""
    name = latex.escape(" ".join(_CONTROLS.sub(" ", solution.scenario.name).split()))
    subtitle, blocks = f": {name}" if name else "", []
    for attribute, title in TABLE_TITLES.items():
        table: pd.DataFrame = getattr(solution, attribute)
        style = decimals_for(table.to_numpy().max())
        lines = [
            " & ".join([str(cell), *(_printed(value, style) for value in values)]) + r" \\"
            for cell, values in zip(table.index, table.to_numpy(), strict=True)
        ]
        caption = f"{title} ($t_c = {solution.scenario.durability}$){subtitle}"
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
    return (
        "import sagmodel\n\n"
        f"scenario = sagmodel.Scenario.from_dict({fields})\n"
        f"solution = sagmodel.solve(scenario, {method=}, {gap=}, even={solution.even})\n"
        "print(solution.value, solution.detection_probability)\n"
        "print(solution.effort.round(3))\n"
    )
