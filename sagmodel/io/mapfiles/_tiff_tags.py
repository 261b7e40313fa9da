"""Find the text in which a TIFF describes its projection, before any library acts on it."""

import struct

_GEO_TEXT_TAG = 34737
_BYTE_TYPES = {1, 2, 6, 7}


def _projection_text(data: bytes) -> slice:
    """Return where the first image has that text. Damage raises `ValueError` or `struct.error`."""
    order = "<" if data.startswith(b"II") else ">"
    is_big = b"+" in data[2:4]
    counter, pointer = ("Q", "Q") if is_big else ("H", "I")
    (directory,) = struct.unpack_from(order + pointer, data, 8 if is_big else 4)
    (count,) = struct.unpack_from(order + counter, data, directory)
    entry, room = struct.Struct(f"{order}HH{pointer}{pointer}"), struct.calcsize(order + pointer)
    first, spans = directory + struct.calcsize(order + counter), list[slice]()
    for at in range(first, first + count * entry.size, entry.size):
        tag, sort, length, start = entry.unpack_from(data, at)
        if tag == _GEO_TEXT_TAG:
            if sort not in _BYTE_TYPES or spans:
                raise ValueError("the projection's text is malformed")
            start = start if length > room else at + entry.size - room  # A short one is in place.
            spans.append(slice(start, start + length))
    return spans[0] if spans else slice(0, 0)
