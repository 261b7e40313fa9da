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
from email.message import Message
from itertools import islice, pairwise
from typing import NamedTuple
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
    r"""<a\s[^<>]{0,500}?href=(?:3D)?["']([^"'<>]*+)["'][^<>]{0,500}+>((?:(?!<a\s).){0,9000}?)</a>""",
    re.IGNORECASE | re.DOTALL,
)
_HEADER = re.compile(r"(?m)^(?:[\w-]++:[^\n]*+\n(?:[ \t][^\n]*+\n)*+)++")
_SHOWN_AGAIN = re.compile(r"\s*(?:<|\]\()[^<>]{0,300}")
"""What stands between a link's text and its address, where a mail or Markdown has both."""

_IN_PARTS = "Mark it in parts."


class FoundLink(NamedTuple):
    """A link's query, which is damaged if the link is, and the last few words before the link."""

    query: dict[str, str]
    words_before: str


def links_in(text: str) -> list[FoundLink]:
    """Return each link in a text, in order."""
    text = _ANCHOR.sub(lambda a: f" {a[1] if _START.search(a[1]) else a[2]} ", _decoded_mails(text))
    links: list[FoundLink] = []
    end = 0
    for start, next_start in _starts(text):
        query, length = _query(
            start, text[start.end() : min(next_start, start.end() + 4 * LONGEST)]
        )
        is_same = bool(links) and links[-1].query == query
        if not (is_same and _SHOWN_AGAIN.fullmatch(text, end, start.start())):
            before = text[max(end, start.start() - 400) : start.start()].split()[:-1]
            words = [word for word in before if len(word) < 30 and word.strip(">|")]
            links.append(FoundLink(query, " ".join(words[-8:])))
            subject = f"homework: The text has at least {len(links):,} links"
            enforce("homework_links", len(links), subject, _IN_PARTS)
        end = start.end() + length
    return links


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
    *_, last = islice(re.finditer(f"{_GAP}(?:%(?:25)?..|.)", run), len(token))
    length = last.end()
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


def _decoded_mails(text: str) -> str:
    """Put the words of each saved mail in its place. They may be in base64, or given twice."""
    starts = [
        header.start()
        for header in _HEADER.finditer(text)
        if all(re.search(f"(?im)^{name}: ", header[0]) for name in ("from", "mime-version"))
    ]
    enforce(
        "homework_links", len(starts), f"homework: The text has {len(starts):,} mails", _IN_PARTS
    )
    mails = (text[start:end] for start, end in pairwise([*starts, len(text)]))
    return "\n\n".join([text[: min(starts, default=None)], *map(_words_of, mails)])


def _words_of(saved: str) -> str:
    try:
        mail = message_from_string(saved, policy=policy.default)
        plain, html = (_text_of(mail.get_body([kind])) for kind in ("plain", "html"))
        attached = (
            part for part in mail.iter_attachments() if part.get_content_maintype() == "text"
        )
        body = plain if _START.search(plain) else html
        return "\n\n".join([body, *map(_text_of, attached), mail.epilogue or ""])
    except (ValueError, LookupError, RecursionError):
        return saved


def _text_of(part: Message | None) -> str:
    content = part.get_payload(decode=True) if part is not None else None
    return content.decode(errors="replace") if isinstance(content, bytes) else ""
