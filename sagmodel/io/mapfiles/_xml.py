"""Parse XML as map programs write it. No entity of the file's own is expanded."""

import re
from html.entities import html5
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from sagmodel.io.mapfiles.contents import MapFileError

_DEEPEST = 100

_AMPERSAND = re.compile(
    r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(?!#[0-9]+;|#x[0-9a-fA-F]+;)(\w{1,32};)?", re.DOTALL
)


def _parsed(text: str) -> Element:
    """Build the tree without namespaces, which Google Earth does not always declare."""
    builder, parser, depth = TreeBuilder(), expat.ParserCreate("utf-8"), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > _DEEPEST:
            raise MapFileError(f"its elements are nested more than {_DEEPEST} deep")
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
        parser.Parse(_AMPERSAND.sub(_escaped, text).encode(), True)
    except expat.ExpatError as error:
        raise MapFileError(f"it is damaged or cut off: {error}") from None
    return builder.close()


def _escaped(match: re.Match[str]) -> str:
    """Spell a bare ampersand, or one of HTML's entities such as &nbsp;, as XML needs it."""
    if match[0].startswith("<"):
        return match[0]
    if characters := html5.get(match[1] or ""):
        return "".join(f"&#{ord(character)};" for character in characters)
    return f"&amp;{match[1] or ''}"
