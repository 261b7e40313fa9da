"""A sweep's CSV file, which grows a whole row at a time and lets the sweep resume."""

import csv
import errno
import io
import math
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from sagmodel.errors import ScenarioError
from sagmodel.io.files import decode, write_whole
from sagmodel.sweeps._definition import COLUMNS, NUMBERS, Point, Row, Sweep


class Journal:
    """The rows of one sweep on disk. Each carries the sweep's fingerprint in its last column."""

    def __init__(self, path: str | os.PathLike[str], sweep: Sweep) -> None:
        self._path, self._sweep, self._fingerprint = Path(path), sweep, sweep.fingerprint()
        self._header = [*sweep.axes, *COLUMNS, "sweep"]

    def resume(self) -> dict[Point, Row]:
        """Return the rows already there, less those that failed, are cut off or were emptied."""
        rows = self._read() if self._path.is_file() else {}
        self.rewrite(rows)
        return rows

    def append(self, point: Point, row: Row) -> None:
        """Add a row in one write, or none of it if the disk is full."""
        line = _lines([self._record(point, row)])
        try:
            with self._path.open("ab", buffering=0) as file:
                end = file.tell()
                if file.write(line) < len(line):
                    file.truncate(end)
                    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        except OSError as error:
            raise ScenarioError(
                f"out: cannot write {self._path}: {error.strerror}. The rows so far are kept, and "
                "the same sweep resumes from them."
            ) from None

    def rewrite(self, rows: Mapping[Point, Row]) -> None:
        """Replace the file by one with these rows, in the sweep's order."""
        records = [
            self._record(point, rows[point]) for point in self._sweep.points if point in rows
        ]
        write_whole(self._path, _lines([self._header, *records]))

    def _record(self, point: Point, row: Row) -> list[object]:
        values = ["null" if value is None else value for value in point]
        return [*values, *(row[name] for name in COLUMNS), self._fingerprint]

    def _read(self) -> dict[Point, Row]:
        foreign = ScenarioError(
            f"out: {self._path} does not come from this sweep, and was left as it is. Use the same "
            "scenario, values and options to resume it, or choose another file."
        )
        try:
            text = decode(self._path.read_bytes(), "out")[0]
            lines = list(csv.reader(io.StringIO(text, newline="")))
        except (OSError, csv.Error):
            raise foreign from None
        if len(lines) > 1 and not text.endswith(("\n", "\r", self._fingerprint)):
            lines.pop()
        if lines and lines[0] != self._header:
            raise foreign
        rows, points, count = {}, set(self._sweep.points), len(self._sweep.axes)
        for line in filter(None, lines[1:]):
            try:
                point = tuple(None if value == "null" else float(value) for value in line[:count])
                row: Row = dict(zip(COLUMNS, line[count:-1], strict=True))
                row |= {
                    name: float(row[name]) if row[name] else None
                    for name in (*NUMBERS, "value_per_effort")
                }
            except ValueError:
                raise foreign from None
            if line[-1] != self._fingerprint or point not in points:
                raise foreign
            has_gaps = any(row[name] is None or math.isnan(row[name]) for name in NUMBERS)
            was_emptied = has_gaps and row["status"] == "optimal"
            if row["status"] not in {"failed", "interrupted"} and not was_emptied:
                rows[point] = row
        return rows


def _lines(records: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(records)
    return text.getvalue().encode()
