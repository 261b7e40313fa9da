"""Open NetCDF-4 and classic NetCDF in memory. Neither reader can open another file."""

import io
import math
import warnings
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.errors import ScenarioError, quoted
from sagmodel.geo.libraries import _pyfive
from sagmodel.io.mapfiles.contents import MapFileError
from sagmodel.limits import enforce

_HDF5, _CLASSIC, _CDF5 = b"\x89HDF\r\n\x1a\n", (b"CDF\x01", b"CDF\x02"), b"CDF\x05"
_DEFLATE, _SHUFFLE, _CHECKSUM = 1, 2, 3
_EXTERNAL_DATA, _VIRTUAL = 7, 3
"""HDF5's numbers for three filters, and for a message and a layout that name other files."""

_USUAL_FILLS = {"i2": -32_767, "u2": 65_535, "i4": -(2**31) + 1, "u4": 2**32 - 1, "i1": -127}
_HUGE = 1e36
"""NetCDF fills a variable that names no fill value with these, or with a float above this."""

_FEWER = "Run the model with fewer particles, or write fewer of its steps."


@dataclass(frozen=True)
class Variable:
    """One of a file's arrays. Its `dimensions` are empty if the file does not name them."""

    name: str
    shape: tuple[int, ...]
    dimensions: tuple[str, ...]
    attributes: Mapping[str, Any]
    load: Callable[[], Any]

    def text(self, attribute: str) -> str:
        """Return an attribute as text, which is empty if there is none."""
        parts = np.ravel(self.attributes.get(attribute, "")).tolist()
        texts = (p.decode(errors="replace") if isinstance(p, bytes) else str(p) for p in parts)
        return " ".join(texts).strip("\0 ")

    def numbers(self, attribute: str) -> list[float]:
        """Return an attribute's numbers, if it has any."""
        values = np.ravel(self.attributes.get(attribute, []))
        return list(values.astype(float).tolist()) if values.dtype.kind in "iuf" else []

    def values(self) -> Floats:
        """Return the numbers as they are meant: scaled, and with NaN where there is none."""
        _enforce_size(math.prod(self.shape))
        stored = np.ma.asarray(self.load())
        if stored.dtype.kind not in "iuf":
            raise MapFileError(
                f"its variable {quoted(self.name)} does not hold numbers. Export it as the model "
                "wrote it."
            )
        fills = self.numbers("_FillValue") or [_USUAL_FILLS.get(stored.dtype.str[1:], math.nan)]
        fills += self.numbers("missing_value")
        if stored.dtype.kind == "f":
            fills += np.array(fills).astype(stored.dtype).tolist()
        values: Floats = np.ma.filled(stored.astype(float), np.nan)
        values[np.isin(values, fills) | ~(np.abs(values) < _HUGE)] = np.nan
        if stored.dtype.str[1:] == "i8":  # Both NetCDF's fill and pandas' "not a time".
            values[values < -9.2e18] = np.nan
        values *= [*self.numbers("scale_factor"), 1.0][0]
        values += [*self.numbers("add_offset"), 0.0][0]
        if values.shape != self.shape:
            lacking = [
                (0, whole - own) for whole, own in zip(self.shape, values.shape, strict=True)
            ]
            return np.pad(values, lacking, constant_values=np.nan)
        return values


def _enforce_size(count: int) -> None:
    enforce("drift_positions", count, f"it unpacks to {count:,} positions", _FEWER)


def is_netcdf(data: bytes) -> bool:
    """Tell whether a file begins as NetCDF does."""
    return data.startswith((_HDF5, *_CLASSIC, _CDF5))


@contextmanager
def variables_in(data: bytes) -> Iterator[list[Variable]]:
    """Give the variables at a file's top level. Their values are read only on request."""
    if data.startswith(_CDF5):
        raise MapFileError(
            "it is NetCDF of the 64-bit data kind (CDF-5), which cannot be read. Convert it with "
            "`nccopy -k nc4`."
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            yield _evened(list(_modern(data))) if data.startswith(_HDF5) else list(_classic(data))
    except ScenarioError:
        raise
    except Exception:  # A damaged file can fail anywhere in either reader.
        raise MapFileError(
            "it is a damaged NetCDF file, or is cut off, or links to other files. Get a new copy, "
            "or rewrite it with `nccopy -k nc4`."
        ) from None


def _classic(data: bytes) -> Iterator[Variable]:
    from scipy.io import netcdf_file

    for name, each in netcdf_file(io.BytesIO(data), mmap=False).variables.items():
        load = partial(np.asarray, each.data)
        yield Variable(name, each.shape, each.dimensions, each._attributes, load)


def _modern(data: bytes) -> Iterator[Variable]:
    file = _pyfive.File(io.BytesIO(data))
    for name in file:
        if isinstance(dataset := file.get_lazy_view(name), _pyfive.Dataset):
            attributes = dict(dataset.attrs)
            if b"not a netCDF variable" in np.asarray(attributes.get("NAME", b"")).tobytes():
                continue  # It is only a dimension.
            scales = attributes.get("DIMENSION_LIST", ())
            dimensions = tuple(file[each[0]].name.lstrip("/") for each in scales if len(each))
            if "CLASS" in attributes and len(dataset.shape) == 1:
                dimensions = (name,)
            yield Variable(name, dataset.shape, dimensions, attributes, partial(_read, file, name))


def _evened(variables: list[Variable]) -> list[Variable]:
    """Give all the full length of their dimensions. HDF5 stores only as much as was written."""
    named = [each for each in variables if len(each.dimensions) == len(each.shape)]
    lengths: dict[str, int] = {}
    for each in named:
        for dimension, length in zip(each.dimensions, each.shape, strict=True):
            lengths[dimension] = max(length, lengths.get(dimension, 0))
    shapes = {each.name: tuple(lengths[name] for name in each.dimensions) for each in named}
    return [replace(each, shape=shapes.get(each.name, each.shape)) for each in variables]


def _read(file: Any, name: str) -> Any:
    """Read a dataset, once it is sure that no chunk unpacks to more than it should."""
    dataset = file[name]
    if dataset.dtype.kind not in "iuf":
        return ""
    header = file._get_dataobjects(file._links[name])
    if header.find_msg_type(_EXTERNAL_DATA) or dataset.id.layout_class == _VIRTUAL:
        raise MapFileError(
            f"its variable {quoted(name)} is kept in another file, and no link is followed. "
            "Export it as one file."
        )
    if dataset.chunks and math.prod(dataset.shape):
        filters = [each["filter_id"] for each in dataset.id.filter_pipeline or ()]
        if [each for each in filters if each != _CHECKSUM] not in (
            [],
            [_SHUFFLE],
            [_DEFLATE],
            [_SHUFFLE, _DEFLATE],
        ):
            raise MapFileError(
                "it is compressed in an unusual way. Rewrite it with `nccopy -F none`."
            )
        _enforce_size(math.prod(dataset.chunks))
        most = math.prod(dataset.chunks) * dataset.dtype.itemsize + 4 * len(filters)
        for start in dataset.id.index if _DEFLATE in filters else ():
            skipped, chunk = dataset.id.read_direct_chunk(start)
            is_packed = not skipped & 1 << filters.index(_DEFLATE)
            if is_packed and len(zlib.decompressobj().decompress(chunk, most + 1)) > most:
                raise ValueError("a chunk is larger than it says")
        if len(dataset.id.index) < np.ceil(np.divide(dataset.shape, dataset.chunks)).prod():
            return _written_chunks(dataset)
    return dataset[...] if math.prod(dataset.shape) else np.zeros(dataset.shape)


def _written_chunks(dataset: Any) -> Any:
    """Read a dataset of which some chunks were never written. pyfive cannot read it whole."""
    values = np.ma.masked_all(dataset.shape, dataset.dtype)
    for start in dataset.id.index:
        box = tuple(slice(at, at + size) for at, size in zip(start, dataset.chunks, strict=True))
        values[box] = dataset[box]
    return values
