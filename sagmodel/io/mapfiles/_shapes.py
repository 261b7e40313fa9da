"""Read the geometries in a shapefile's .shp, in the order that its index gives."""

import io
import struct
from collections.abc import Iterator
from typing import Any

from sagmodel.geo.libraries import shapefile, shapely
from sagmodel.limits import enforce

_HEADER_BYTES = 100
_NULL_RECORD = struct.pack(">ii", 0, 2) + bytes(4)

_MULTIPATCH = 31
_STRIP, _FAN, _OUTER_RING, _INNER_RING, _FIRST_RING, _RING = range(6)
"""The sorts of a multipatch's parts."""


def _geometries(shapes: bytes, index: bytes) -> Iterator[Any]:
    """Yield each record as a GeoJSON geometry, or None if it has none."""
    for shape in shapefile.Reader(shp=io.BytesIO(_repacked(shapes, index))).iterShapes():
        if not shape.points:
            yield None
        elif shape.shapeType == _MULTIPATCH:
            yield _footprint(shape)
        else:
            yield shape.__geo_interface__


def _repacked(shapes: bytes, index: bytes) -> bytes:
    """Keep only the records that the index names. An editor leaves old versions among them.

    An index that does not fit the shapes is ignored.
    """
    entries, records, size = index[_HEADER_BYTES:], [], _HEADER_BYTES
    if not entries or len(entries) % 8:
        return shapes
    for offset, length in struct.iter_unpack(">II", entries):  # Both count pairs of bytes.
        if not (offset and length):
            records.append(_NULL_RECORD)
            continue
        record = shapes[2 * offset : 2 * (offset + length) + 8]
        if len(record) < 2 * length + 8 and 2 * int.from_bytes(shapes[24:28]) > len(shapes):
            raise ValueError("the shapes are cut off")
        size += len(record)
        if record[4:8] != struct.pack(">I", length) or size > len(shapes):
            return shapes
        records.append(record)
    body = b"".join(records)
    length = (_HEADER_BYTES + len(body)) // 2
    return shapes[:24] + struct.pack(">I", length) + shapes[28:_HEADER_BYTES] + body


def _footprint(patch: Any) -> Any:
    """Return what a multipatch, which is a surface in three dimensions, covers from above."""
    count = len(patch.points)
    enforce("map_points", count, f"it has at least {count:,} points", "Simplify its shapes.")
    faces: list[Any] = []
    takes_holes = False
    ends = [*patch.parts[1:], count]
    for sort, start, end in zip(patch.partTypes, patch.parts, ends, strict=True):
        points = [point[:2] for point in patch.points[start:end]]
        if sort in {_STRIP, _FAN}:
            faces += [
                _face([points[0 if sort == _FAN else last - 2], *points[last - 1 : last + 1]])
                for last in range(2, len(points))
            ]
        elif takes_holes and sort in {_INNER_RING, _RING}:
            faces[-1] = faces[-1].symmetric_difference(_face(points))
            continue
        else:
            faces.append(_face(points))
        takes_holes = sort in {_OUTER_RING, _FIRST_RING}
    return shapely.union_all(faces).__geo_interface__


def _face(points: list[Any]) -> Any:
    """Return a face as seen from above, where an upright one is a line."""
    return shapely.make_valid(shapely.Polygon(points), method="structure")
