"""Read GeoJSON (RFC 7946), a sequence of it, and the older form that names its projection."""

import json
import re
from collections.abc import Iterator
from typing import Any

from sagmodel.errors import quoted
from sagmodel.io.mapfiles.contents import Drawing, MapFileError, name_among
from sagmodel.io.mapfiles.systems import _LINKED
from sagmodel.io.scenarios import parse_json

GEOMETRIES = ("Point", "LineString", "Polygon")

_OGC_SYSTEMS = {"84": "EPSG:4326", "83": "EPSG:4269", "27": "EPSG:4267"}
_NOT_SPACE = re.compile(r"[^\s\x1e]")


def read_geojson(text: str) -> Drawing:
    """Read a collection, one feature or a bare geometry, or several of these in a row."""
    features, systems = list[Any](), set[str]()
    for content in _documents(text):
        if not (isinstance(content, dict) and "type" in content):
            raise MapFileError(
                'it is JSON, but not GeoJSON, which has a "type". Export it as GeoJSON.'
            )
        is_collection = content["type"] == "FeatureCollection"
        features += _list(content.get("features"), "features") if is_collection else [content]
        systems.add(_system(content.get("crs")))
    if len(systems) > 1:
        raise MapFileError("its parts name different projections. Export them in one.")
    drawing = Drawing(systems.pop(), "it has no crs member to name one", is_in_degrees=True)
    for feature in features:
        if not isinstance(feature, dict):
            raise MapFileError(f"a feature must be an object, not {quoted(feature)}")
        is_feature = feature.get("type") == "Feature" or "geometry" in feature
        geometry = feature.get("geometry") if is_feature else feature
        properties = feature.get("properties")
        drawing.add(name_among(properties), parts_of(geometry), properties)
    return drawing


def _documents(text: str) -> list[Any]:
    decoder, documents, at = json.JSONDecoder(), list[Any](), 0
    try:
        while start := _NOT_SPACE.search(text, at):
            at = start.start()
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
    except (ValueError, RecursionError):
        if documents:
            line = text.count("\n", 0, at) + 1
            raise MapFileError(f"its text is damaged or cut off from line {line} on") from None
    return documents or [parse_json(text, "its text")]  # That names the slip.


def _system(crs: Any) -> str:
    """Return what a crs member names. It is judged later, since the user may overrule it."""
    if crs is None:
        return ""
    properties = crs.get("properties") if isinstance(crs, dict) else {"name": crs}
    if not isinstance(properties, dict):
        properties = {}
    name = str(properties.get("name", properties.get("code", properties.get("urn"))))
    if ogc := re.search(r"CRS[:/]?(84|83|27)H?$", name[:200], re.IGNORECASE):
        return _OGC_SYSTEMS[ogc[1]]
    if code := re.fullmatch(r"(?:.*EPSG.*[:/])?([0-9]{4,6})", name[:200], re.IGNORECASE):
        return f"EPSG:{code[1]}"
    return _LINKED if "href" in properties else name or "unnamed"


def _list(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise MapFileError(f"its {what} must be a list, not {quoted(value)}")
    return list(value)


def parts_of(geometry: Any) -> Iterator[tuple[str, list[Any]]]:
    """Yield a geometry's parts, as `Drawing.add` takes them."""
    waiting = [geometry]
    while waiting:
        if (geometry := waiting.pop()) is None:
            continue
        sort = geometry.get("type") if isinstance(geometry, dict) else geometry
        if not isinstance(geometry, dict) or str(sort).removeprefix("Multi") not in GEOMETRIES:
            if not (isinstance(geometry, dict) and sort == "GeometryCollection"):
                raise MapFileError(f"{quoted(sort)} is not one of GeoJSON's geometries")
            waiting += _list(geometry.get("geometries"), "geometries")
            continue
        coordinates = _list(geometry.get("coordinates"), "coordinates")
        for each in coordinates if str(sort).startswith("Multi") else [coordinates]:
            if str(sort).endswith("Point"):
                yield "point", [[each] if each else []]
            elif str(sort).endswith("LineString"):
                yield "line", [_list(each, "coordinates")]
            else:
                yield "polygon", [_list(ring, "rings") for ring in _list(each, "coordinates")]
