"""Text for the page: users' own words kept as text, and fields' names."""

import re

from sagmodel.scenario._labels import label_of


def plain(text: object) -> str:
    """Escape text for Markdown, so that nothing in it becomes a link, image, formula or icon."""
    # Markdown finds bare addresses even when they are escaped; an invisible joiner breaks them.
    unlinked = re.sub(
        r"(?!(?<=\d)[.:]\d)([.:@])(?=\S)", "\u2060\\1\u2060", " ".join(str(text).split())
    )
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", unlinked)


def field_title(name: str) -> str:
    """Write a field's name for a reader: ``search_start`` becomes "Search start"."""
    return name.replace("_", " ").capitalize()


def field_label(name: str) -> str:
    """Write the label of a number's control, with the paper's symbol."""
    title, symbol, _ = label_of(name)
    letter, _, index = symbol.partition("_")
    # page.css lowers the small letter. A formula would make every first visit load KaTeX.
    return f"{title} {letter}:small[{index}]" if index else f"{title} {symbol}".strip()
