"""Read GeoJSON (RFC 7946), and the older kind that names its projection."""

import json
import re
from collections.abc import Iterator
from typing import Any

from sagmodel.errors import quoted
from sagmodel.io.mapfiles.contents import Drawing, MapFileError, name_among
from sagmodel.io.scenarios import parse_json

GEOMETRIES = ("Point", "LineString", "Polygon")


def read_geojson(text: str) -> Drawing:
    """Read a collection, one feature or a bare geometry."""
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        content = parse_json(text, "its text")  # It names the slip.
    if not (isinstance(content, dict) and "type" in content):
        raise MapFileError('it is JSON, but not GeoJSON, which has a "type"')
    drawing = Drawing(_system(content.get("crs")), "it has no crs member", is_in_degrees=True)
    is_collection = content["type"] == "FeatureCollection"
    for feature in _list(content.get("features"), "features") if is_collection else [content]:
        if not isinstance(feature, dict):
            raise MapFileError(f"a feature must be an object, not {quoted(feature)}")
        is_feature = feature.get("type") == "Feature" or "geometry" in feature
        geometry = feature.get("geometry") if is_feature else feature
        drawing.add(name_among(feature.get("properties")), parts_of(geometry))
    return drawing


def _system(crs: Any) -> str:
    if crs is None:
        return ""
    properties = crs.get("properties") if isinstance(crs, dict) else None
    name = properties.get("name", properties.get("code")) if isinstance(properties, dict) else None
    if str(name).upper().endswith("CRS84"):
        return "EPSG:4326"
    if code := re.fullmatch(r"(?:.*EPSG.*[:/])?([0-9]{4,6})", str(name)[:200], re.IGNORECASE):
        return f"EPSG:{code[1]}"
    raise MapFileError("its crs member names no EPSG code, and no link is followed")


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
