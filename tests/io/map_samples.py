"""A small map, and ways to build map files for it and read them."""

import io
import json
import zipfile

from sagmodel.io.mapfiles import read_overlay
from tests.support.places import degrees, lattice_at

MAP = lattice_at(40.5, -30.2)
"""Nine by nine cells, with cell 41 in the middle."""


def box(lattice, west, south, east, north):
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return [degrees(lattice, *corner) for corner in corners]


def read(content, lattice=MAP, **options):
    if not isinstance(content, bytes):
        content = (content if isinstance(content, str) else json.dumps(content)).encode()
    return read_overlay("layer", content, lattice, **options)


def marks(*arguments, **options):
    return {name: mark.cells for name, mark in read(*arguments, **options).marks.items()}


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()
