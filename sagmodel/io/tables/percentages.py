"""Efficiencies that are written as percentages, by a sign on each or by their header."""

from sagmodel.errors import listed
from sagmodel.io.sheets import Row, from_percent
from sagmodel.io.tables.layout import Layout
from sagmodel.io.tables.names import (
    PERCENT,
    is_known,
)
from sagmodel.io.tables.readings import Reading


def refuse_percentages(layout: Layout, entries: list[tuple[Row, int]]) -> None:
    """Refuse percentages where an amount is needed."""
    for row, column in entries:
        if row.at(column).endswith("%") or PERCENT.search(layout.name(column)):
            raise layout.sheet.fail(
                row, f"{layout.title(column)} holds a percentage, where an amount is needed"
            )


def with_percentages(
    layout: Layout, description: str, entries: list[tuple[Row, int]], notes: tuple[str, ...]
) -> list[Reading[list[float]]]:
    """Read entries as they stand, or as percentages, or both ways if the table leaves that open."""

    def reading(manner: str, values: list[float], *more: str) -> Reading[list[float]]:
        sample = listed(f"{value:g}" for value in values[:4]) + (", …" if len(values) > 4 else "")
        return Reading(f"{description}{manner}, which gives {sample}", values, notes + more)

    values = [layout.sheet.number(row, column) for row, column in entries]
    if layout.sheet.field != "efficiency":
        refuse_percentages(layout, entries)
        return [reading("", values)]
    has_sign = [row.at(column).endswith("%") for row, column in entries]
    unsigned = [value for value, signed in zip(values, has_sign, strict=True) if not signed]
    scaled = [v if signed else from_percent(v) for v, signed in zip(values, has_sign, strict=True)]
    as_percent = reading(", in percent", scaled, "The numbers were taken as percentages.")

    titles = [" ".join(row.entries) for row in layout.asides if row.line < layout.body[0].line]
    headings = [layout.name(column) for column in {column for _, column in entries}]
    headings += [text for text in [*titles, layout.name(0)] if is_known(text)]
    is_declared = any(map(PERCENT.search, headings))
    is_hinted = any(has_sign) or any(map(PERCENT.search, [*titles, layout.name(0)]))
    look_like_percentages = max(unsigned, default=0) > 1
    if is_declared and look_like_percentages:
        return [as_percent]
    if is_declared or (is_hinted and look_like_percentages):
        return [reading("", values), as_percent]
    return [reading("", values)]
