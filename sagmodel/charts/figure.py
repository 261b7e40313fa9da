"""A chart as a Vega-Lite specification and a table.

Building a chart in Altair takes longer than solving a small game. So each layout is built once,
without data, and cached; a new result only brings a new table.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, wraps
from typing import Any, ParamSpec

import altair as alt
import pandas as pd
import pyarrow as pa
from altair.utils.schemapi import debug_mode

P = ParamSpec("P")
BLUE, ORANGE, GREY = "#3585c5", "#e07b1a", "#858b96"
"""The target's colour, the searcher's, and a neutral one. All read on light and on dark."""

_BUILDING = threading.RLock()
"""Altair's mode is global to the process."""


@dataclass(frozen=True)
class Figure:
    """A chart. `spec` is shared between figures, and must not be changed.

    Browsers receive `data` as an Arrow table, so the charts of the busiest page skip pandas.
    `note` says what the chart leaves out, if anything; it goes beneath a title.
    """

    spec: dict[str, Any]
    data: pd.DataFrame | pa.Table
    note: str = ""

    def to_dict(self, title: str = "", width: int = 480) -> dict[str, Any]:
        """Return the whole specification; ``altair.Chart.from_dict`` accepts it."""
        size = {} if self.spec.keys() & {"facet", "width"} else {"width": width}
        rows = pa.table(self.data).to_pylist()
        heading = {"text": title, "subtitle": self.note} if self.note else title
        return {**self.spec, **size, "title": heading, "data": {"values": rows}}

    def to_image(self, suffix: str, title: str = "") -> bytes:
        """Draw the chart as ``"svg"`` or ``"png"``, without any network access."""
        import vl_convert

        if suffix == "svg":
            return vl_convert.vegalite_to_svg(self.to_dict(title), allowed_base_urls=[]).encode()
        return vl_convert.vegalite_to_png(self.to_dict(title), scale=2, allowed_base_urls=[])


def layout(build: Callable[P, Any]) -> Callable[P, dict[str, Any]]:
    """Make a function that builds an Altair chart give its specification, and cache that."""

    @wraps(build)
    def specification(*args: P.args, **kwargs: P.kwargs) -> dict[str, Any]:
        with _BUILDING, debug_mode(False):  # Checking each part against the schema is slow.
            chart = build(*args, **kwargs).properties(data=alt.NamedData("rows"))
        spec: dict[str, Any] = chart.to_dict(validate=False)
        return {key: value for key, value in spec.items() if key not in {"data", "config"}}

    cached: Any = lru_cache(maxsize=128)(specification)
    return cached  # type: ignore[no-any-return]
