"""An input that is too large, for each limit."""

import base64
import io
import json
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any

import sagmodel


def _solve(method: str = "auto", /, **changes: Any) -> Callable[[], object]:
    return lambda: sagmodel.solve(sagmodel.preset("submarine").replace(**changes), method)


def _file(space: object, **fields: object) -> bytes:
    content = {"space": space, "horizon": 5, "start_cells": [1], **fields}
    return json.dumps(content, separators=(",", ":")).encode()


def _link_of_blanks(megabytes: int) -> str:
    packer, blanks = zlib.compressobj(1), b" " * 1_000_000
    data = b"".join(packer.compress(blanks) for _ in range(megabytes)) + packer.flush()
    return f"?s=1.{base64.urlsafe_b64encode(data).decode().rstrip('=')}z"


def _workbook_of_blanks(megabytes: int) -> bytes:
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as sheet,
    ):
        for _ in range(megabytes):
            sheet.write(b" " * 1_000_000)
    return buffer.getvalue()


def attempts() -> dict[str, Callable[[], object]]:
    """Return calls that pass a limit, each by words that its refusal uses."""
    game, large = sagmodel.preset("submarine"), {"rows": 100, "columns": 100, "horizon": 50}
    everywhere = {"reach": 5, "energy": 900, "start_cells": range(1, 10_001)}
    line = {"kind": "line", "cells": 3_000_000}
    graph = {"kind": "graph", "cells": 10_000, "moves": [{"from": 1, "to": 2, "cost": 1}] * 200_000}
    return {
        "cells": _solve(rows=10**6, columns=10**6),
        "horizon": _solve(horizon=10**9),
        "cells × horizon": _solve(**large | {"horizon": 500}),
        "moves": _solve(**large, reach=200),
        "pairs of cells": _solve(**large, footprint=[1] * 200),
        "arcs by time": _solve(**large | everywhere),
        "arcs": _solve(**large | {"reach": 3, "energy": 400}),
        "3,000,000 cells": partial(sagmodel.read_scenario, _file(line, efficiency=[1] * 3_000_000)),
        "is 5,000,000": partial(sagmodel.read_scenario, _file(graph, horizon=500)),
        "paths": _solve("path-target", horizon=30, energy=30),
        "coefficients": _solve("markov-target", horizon=400, energy=None, durability=400),
        "file has": partial(sagmodel.read_scenario, b" " * 20_000_000),
        "nested": partial(sagmodel.read_scenario, b"[" * 7_000_000),
        "table has": partial(sagmodel.read_efficiency, b"1," * 3_500_000, game),
        "departures": partial(sagmodel.read_moves, b"1,2,1,1-499\n" * 140_000),
        "workbook unpacks": partial(sagmodel.read_efficiency, _workbook_of_blanks(500), game),
        "it unpacks": partial(sagmodel.from_link, _link_of_blanks(500)),
        "at least 100,001 games": partial(sagmodel.sweep, game, {"energy": range(10**9)}),
        "sweep has": partial(
            sagmodel.sweep, game, dict.fromkeys(["energy", "durability", "refuel"], range(10_000))
        ),
    }
