"""What KML and GPX files share. All text goes through `text`, and so stays text."""

import html
import re
from collections.abc import Mapping
from datetime import UTC
from xml.sax.saxutils import escape, quoteattr

from sagmodel.scenario import Scenario

HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n'
CAUTION = "Made by sagmodel. Not for navigation."

_FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
"""XML has no way to write these."""


def element(tag: str, *children: str, **attributes: object) -> str:
    """Write an element around others."""
    named = "".join(f" {name}={quoteattr(str(value))}" for name, value in attributes.items())
    end = "\n" if tag in {"Placemark", "Folder", "Style", "wpt"} else ""
    return f"<{tag}{named}>{''.join(children)}</{tag}>{end}"


def text(tag: str, value: object) -> str:
    """Write an element that holds text."""
    return element(tag, escape(_FORBIDDEN.sub(" ", str(value))))


def data_fields(values: Mapping[str, object]) -> str:
    """Write a KML placemark's numbers and times. A viewer shows them as HTML, so no user's text."""
    fields = [element("Data", text("value", value), name=name) for name, value in values.items()]
    return element("ExtendedData", *fields)


def times_of(scenario: Scenario, time: int) -> dict[str, str]:
    """Return the ``start`` and ``end`` of a time in UTC, if the game has a clock."""
    place = scenario.place
    moments = {"start": place.moment(time), "end": place.moment(time + 1)} if place else {}
    return {
        name: moment.astimezone(UTC).isoformat().replace("+00:00", "Z")
        for name, moment in moments.items()
        if moment
    }


def time_span(scenario: Scenario, time: int, last: int | None = None) -> str:
    """Write a time, or all from it to `last`, for KML's time slider, if the game has a clock."""
    start, end = times_of(scenario, time).get("start"), times_of(scenario, last or time).get("end")
    return element("TimeSpan", text("begin", start), text("end", end)) if start else ""


def kml_file(scenario: Scenario, summary: str, *contents: str) -> bytes:
    """Write a KML document. Viewers show a description as HTML, so that is escaped twice."""
    description = html.escape(" ".join(filter(None, [summary, scenario.notes, CAUTION])))
    heading = text("name", scenario.name or "A search"), text("description", description)
    document = element("Document", *heading, *contents)
    return (HEAD + element("kml", document, xmlns="http://www.opengis.net/kml/2.2") + "\n").encode()
