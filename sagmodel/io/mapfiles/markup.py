"""Read KML and GPX. No entity is expanded, and no link is followed."""

import re
from collections.abc import Iterator
from typing import Any, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from sagmodel.errors import quoted
from sagmodel.io.mapfiles.contents import Drawing, MapFileError

DEEPEST = 100


def read_markup(text: str) -> Drawing:
    """Read whichever of the two a text is."""
    root, drawing = _parsed(text), Drawing("EPSG:4326")
    if root.tag == "gpx":
        _read_gpx(root, drawing)
    elif root.tag in {"kml", "Document", "Folder", "Placemark"}:
        for placemark in root.iter("Placemark"):
            drawing.add(placemark.findtext("name", ""), _kml_parts(placemark))
        links = [href.text or "" for link in root.iter("NetworkLink") for href in link.iter("href")]
        # A KMZ links its own parts, which are all read.
        if not all(re.fullmatch(r"\w[^:]*\.kml", link) for link in links):
            drawing.notes.append("Network links are not followed.")
        if [*root.iter("GroundOverlay")]:
            drawing.notes.append("Images are not read.")
    else:
        raise MapFileError(f"it is XML, but neither KML nor GPX: it begins with {quoted(root.tag)}")
    return drawing


def _parsed(text: str) -> Element:
    """Build the tree without namespaces, which Google Earth does not always declare."""
    builder, parser, depth = TreeBuilder(), expat.ParserCreate("utf-8"), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > DEEPEST:
            raise MapFileError(f"its elements are nested more than {DEEPEST} deep")
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse(*_: object) -> NoReturn:
        raise MapFileError("it has a DOCTYPE, which could name other files. Remove that line.")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, refuse
    try:
        parser.Parse(text.encode(), True)
    except expat.ExpatError as error:
        raise MapFileError(f"it is damaged or cut off: {error}") from None
    return builder.close()


def _read_gpx(root: Element, drawing: Drawing) -> None:
    def run(points: list[Element]) -> list[Any]:
        return [[(point.get("lon", ""), point.get("lat", "")) for point in points]]

    for element in root:
        name = element.findtext("name", "")
        if element.tag == "wpt":
            drawing.add(name, [("point", run([element]))])
        elif element.tag == "rte":
            drawing.add(name, [("line", run(element.findall("rtept")))])
        elif element.tag == "trk":
            segments = element.findall("trkseg")
            drawing.add(name, [("line", run(segment.findall("trkpt"))) for segment in segments])


def _kml_parts(placemark: Element) -> Iterator[tuple[str, list[Any]]]:
    for element in placemark:
        if element.tag in {"MultiGeometry", "MultiTrack"}:
            yield from _kml_parts(element)
        elif element.tag == "Point":
            yield "point", _runs(element)
        elif element.tag in {"LineString", "LinearRing"}:
            yield "line", _runs(element)
        elif element.tag == "Track":
            yield "line", [[(point.text or "").split() for point in element.findall("coord")]]
        elif element.tag == "Polygon":
            # Google Earth puts several rings into one innerBoundaryIs.
            holes = [run for inner in element.findall("innerBoundaryIs") for run in _runs(inner)]
            for outer in element.findall("outerBoundaryIs")[:1]:
                yield "polygon", _runs(outer)[:1] + holes


def _runs(element: Element) -> list[Any]:
    texts = (" ".join((each.text or "").split()) for each in element.iter("coordinates"))
    return [[point.split(",") for point in re.sub(" ?, ?", ",", text).split()] for text in texts]
