"""Read KML and GPX. No link is followed."""

import posixpath
from collections.abc import Collection, Iterator
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from sagmodel.errors import quoted
from sagmodel.io.mapfiles._kml_coordinates import _points_in
from sagmodel.io.mapfiles._missing_positions import _Fixes
from sagmodel.io.mapfiles._xml import _DEEPEST, _parsed
from sagmodel.io.mapfiles.contents import Drawing, MapFileError

DEEPEST = _DEEPEST
"""How deep elements may be nested."""


def read_markup(text: str, _beside: Collection[str] = ()) -> Drawing:
    """Read whichever of the two a text is.

    `_beside` has the paths, in lower case, of the files that are read with it from one archive.
    """
    root, drawing = _parsed(text), Drawing("EPSG:4326")
    if root.tag == "gpx":
        _read_gpx(root, drawing)
    elif root.tag in {"kml", "Document", "Folder", "Placemark"}:
        _read_placemarks(root, drawing)
        links = [href.text or "" for link in root.iter("NetworkLink") for href in link.iter("href")]
        paths = [unquote(link).strip().lower().replace("\\", "/") for link in links]
        if not all(posixpath.normpath(path) in _beside for path in paths):
            drawing.notes.append("Network links are not followed.")
        if [*root.iter("GroundOverlay")]:
            drawing.notes.append("Images are not read.")
    else:
        raise MapFileError(f"it is XML, but neither KML nor GPX: it begins with {quoted(root.tag)}")
    return drawing


def _read_gpx(root: Element, drawing: Drawing) -> None:
    fixes = _Fixes()

    def position(point: Element) -> list[str]:
        has_fix = point.findtext("fix", "").strip().lower() != "none" or point.tag != "trkpt"
        return [point.get("lon", ""), point.get("lat", "")] if has_fix else []

    def run(parent: Element, *tags: str) -> list[Any]:
        return [fixes.kept(position(point) for point in parent.iter() if point.tag in tags)]

    for element in root:
        name = element.findtext("name", "")
        if element.tag == "wpt":
            drawing.add(name, [("point", run(element, "wpt"))])
        elif element.tag == "rte":
            # Garmin puts the way to the next point, as rpt elements, inside each point.
            drawing.add(name, [("line", run(element, "rtept", "rpt"))])
        elif element.tag == "trk":
            segments = element.findall("trkseg") or [element]
            drawing.add(name, [("line", run(segment, "trkpt")) for segment in segments])
    fixes.drop_zeros(drawing, range(len(drawing.features)))


def _read_placemarks(root: Element, drawing: Drawing) -> None:
    fixes, tracks = _Fixes(), []
    for placemark in root.iter("Placemark"):
        index = len(drawing.features)
        data = {each.get("name"): each.findtext("value") for each in placemark.iter("Data")}
        data |= {each.get("name"): each.text for each in placemark.iter("SimpleData")}
        drawing.add(placemark.findtext("name", ""), _kml_parts(placemark, fixes), data)
        is_track = placemark.find(".//Track") is not None and placemark.find(".//Polygon") is None
        if is_track and len(drawing.features) > index:
            tracks.append(index)
    fixes.drop_zeros(drawing, tracks)


def _kml_parts(placemark: Element, fixes: _Fixes) -> Iterator[tuple[str, list[Any]]]:
    for element in placemark:
        if element.tag in {"MultiGeometry", "MultiTrack"}:
            yield from _kml_parts(element, fixes)
        elif element.tag in {"Point", "LineString", "LinearRing"}:
            for run in _runs(element):
                yield "point" if element.tag == "Point" else "line", [run]
        elif element.tag == "Track":
            texts = [point.text or "" for point in element.findall("coord")]
            yield "line", [fixes.kept(_track_point(text) for text in texts)]
        elif element.tag == "Polygon":
            # Google Earth puts several rings into one innerBoundaryIs. Others repeat the outer one.
            holes = [run for inner in element.findall("innerBoundaryIs") for run in _runs(inner)]
            shells = [run for outer in element.findall("outerBoundaryIs") for run in _runs(outer)]
            for number, shell in enumerate(filter(None, shells)):
                yield "polygon", [shell] if number else [shell, *holes]


def _track_point(text: str) -> list[str]:
    """Split at the spaces, as KML asks, or else at the commas that some programs write."""
    return text.split(",") if "," in text and ("." in text or " " not in text) else text.split()


def _runs(element: Element) -> list[Any]:
    texts = [each.text or "" for each in element.iter("coordinates")]
    return [_points_in(text, element.tag == "Point") for text in texts]
