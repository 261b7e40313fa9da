"""Find the dashboard's links in any text, as mail programs leave them.

A link may be broken over lines, with quotation marks at their starts. It may be quoted-printable,
in HTML or Markdown, inside a mail filter's own link, or in a saved mail or mailbox. Where a broken
link ends is known from its compressed data, which has an end mark. Nothing is fetched.
"""

import base64
import re
import zlib
from collections.abc import Iterator
from email import message_from_string, policy
from urllib.parse import parse_qsl, unquote

from sagmodel.io.links import LONGEST
from sagmodel.limits import enforce, limit

_GAP = r"(?:=\r?\n|=20|[\s>|\\\u00ad\u200b-\u200d\u2060]|&gt;|&nbsp;|<wbr ?/?>|<br ?/?>)*+"
"""What a mail program may put between any two characters of a link."""


def _broken(*forms: str) -> str:
    """Return a pattern for any of some texts, wherever it is broken."""
    return "(?:" + "|".join(_GAP.join(map(re.escape, form)) for form in forms) + ")"


_QUERY = _broken("?", "%3F", "%3f", "%253F")
_EQUALS = _broken("=3D", "=", "%3D", "%3d", "%253D")
_FIELD = f"s(?:{_GAP}{_EQUALS}|=){_GAP}"  # At a line's end, the sign itself looks like a gap.
_START = re.compile(
    "|".join(
        [
            # A homework page, even if little of its game is left.
            f"{_broken('challenge')}{_GAP}{_QUERY}{_GAP}{_FIELD}",
            # Any page with a game: a version, and the first letters of all compressed data.
            f"(?:{_QUERY}|&amp;|&){_GAP}{_FIELD}(?=(?:[0-9]{_GAP}){{1,4}}{_broken('.eJ')})",
            r"\?(?P<plain>(?:[^\s<>\"?]{0,2000}?&)?challenge=(?:target|searcher)[^\s<>\"]*)",
        ]
    )
)
_TOKEN = re.compile(rf"(?:[A-Za-z0-9_.%-]++{_GAP}){{0,{LONGEST}}}")
_ANCHOR = re.compile(
    r"<a\s[^<>]*?href=(?:3D)?[\"']([^\"'<>]*)[\"'][^<>]*>(.{0,9000}?)</a>", re.I | re.S
)
_SHOWN_AGAIN = re.compile(r"\s*(?:<|\]\()[^<>]{0,300}")
"""What stands between a link's text and its address, where a mail or Markdown has both."""


def queries_in(text: str) -> list[dict[str, str]]:
    """Return the query of each link in a text, in order. That of a damaged link is damaged too."""
    text = _ANCHOR.sub(lambda a: f" {a[1] if _START.search(a[1]) else a[2]} ", _decoded_mail(text))
    queries: list[dict[str, str]] = []
    end = 0
    for start, next_start in _starts(text):
        query, length = _query(
            start, text[start.end() : min(next_start, start.end() + 4 * LONGEST)]
        )
        if not (queries[-1:] == [query] and _SHOWN_AGAIN.fullmatch(text, end, start.start())):
            queries.append(query)
            subject = f"homework: The text has at least {len(queries):,} links"
            enforce("homework_links", len(queries), subject, "Mark it in parts.")
        end = start.end() + length
    return queries


def _starts(text: str) -> Iterator[tuple[re.Match[str], int]]:
    """Yield the start of each link, and the position that it cannot pass."""
    start = _START.search(text)
    while start:
        following = _START.search(text, start.end())
        yield start, following.start() if following else len(text)
        start = following


def _query(start: re.Match[str], rest: str) -> tuple[dict[str, str], int]:
    """Return a link's query, and how much of the text after its start belongs to it."""
    if start["plain"]:
        return _fields(start["plain"]), 0
    run = _TOKEN.match(rest)[0]  # type: ignore[index]  # It also matches nothing.
    token = _whole_token(unquote(unquote(re.sub(_GAP, "", run))))
    if token is None:  # The words that follow must not hide that it is cut off.
        return {"s": re.match(r"[A-Za-z0-9_.-]*", rest)[0].rstrip(".")}, 0  # type: ignore[index]
    letters = list(re.finditer(rf"{_GAP}(?:%(?:25)?..|.)", run, re.S))
    length = letters[min(len(token), len(letters)) - 1].end()
    more = re.match(r"&[^\s<>\"]*", rest[length:])
    return (_fields(more[0]) if more else {}) | {"s": token}, length + (more.end() if more else 0)


def _fields(query: str) -> dict[str, str]:
    return dict(parse_qsl(query.replace("&amp;", "&").rstrip(".,;)"), keep_blank_values=True))


def _whole_token(letters: str) -> str | None:
    """Return the value of ``s`` with which some letters begin, if its data comes to an end."""
    if not (parts := re.match(r"([0-9]{1,4}\.)([A-Za-z0-9_-]+)", letters)):
        return None
    data = parts[2][:LONGEST]
    packed, unpacker = base64.urlsafe_b64decode(data + "A" * (-len(data) % 4)), zlib.decompressobj()
    try:
        unpacker.decompress(packed, limit("link_bytes") + 1)
    except zlib.error:
        return None
    length = -(-4 * (len(packed) - len(unpacker.unused_data)) // 3)
    return parts[1] + data[: length + 1] if unpacker.eof else None


def _decoded_mail(text: str) -> str:
    """Return the bodies of a saved mail or mailbox, and any other text as it is."""
    header = re.split(r"\r?\n\r?\n", text, maxsplit=1)[0]
    is_mail = re.match(r"From |[\w-]+: ", text) and re.search(r"(?im)^mime-version: ", header)
    if not is_mail:
        return text
    bodies = []
    for saved in re.split(r"(?m)^(?=From .*\r?\n[\w-]+: )", text):
        try:
            mail = message_from_string(saved, policy=policy.default)
            body = mail.get_body(("plain", "html"))
            attached = [a for a in mail.iter_attachments() if a.get_content_maintype() == "text"]
            for part in ([body] if body else []) + attached:
                content = part.get_payload(decode=True)
                bodies.append(content.decode("latin-1") if isinstance(content, bytes) else "")
        except (ValueError, LookupError, RecursionError):
            bodies.append(saved)
    return "\n\n".join(bodies)
