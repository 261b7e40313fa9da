"""Bring a typed position into one spelling, and cut it into its two angles."""

import re
import unicodedata
from typing import NamedTuple

_NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"

_MARKS = str.maketrans(
    dict.fromkeys("º˚*", "°")
    | dict.fromkeys("’‘´`′ʹ", "'")
    | dict.fromkeys("”“″ʺ", '"')
    | dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("()[]{}", " ")
    | {"·": "."}
)

_LABEL = re.compile(
    r"""(?:["'](?=\w+["']))?(LAT(?:ITUDE)?|LON(?:G(?:ITUDE)?)?|LNG)["'.]?\s*[:=]?"""
)

_SPELLINGS = {
    r"(?<![A-Z])(N)ORTH|(?<![A-Z])(S)OUTH|(?<![A-Z])(E)AST|(?<![A-Z])(W)EST": r"\1\2\3\4",
    r"DEG(REES?)?|(?<=[0-9]) ?D(?!EG)|(?<=[0-9])O(?= ?[0-9.,]+')": "°",
    r"MIN(UTES?)?|(?<=[0-9]) ?M(?!IN)": "'",
    r"SEC(ONDS?)?|''": '"',
    # A satellite receiver's 3557.0,N,00536.0,W, and the same with the letters first.
    r"^([^,]*[0-9'\"°]) ?, ?([NSEW]) ?,([^,]+), ?([NSEW])$": r"\1\2;\3\4",
    r"^([NSEW]) ?,([^,]+), ?([NSEW]) ?,([^,]+)$": r"\1\2;\3\4",
    # A dash between two angles that have their letters is no minus sign.
    r"(?<=[0-9'\"° ][NSEW])(?:-| - )(?=.*[0-9].*[NSEW]$)| ?- ?(?=[NSEW] ?[0-9])": ";",
    # 35.57.00N
    r"(?<![0-9.])([0-9]{1,3})\.([0-9]{2})\.(?=[0-9]{2}(?:\.[0-9]+)? ?(?:[NSEW,;/]|$))": r"\1:\2:",
    # A chart's 35°57'.5
    r"(?<=[0-9])(['°\"])\.([0-9]+)": r".\2\1",
}
"""Other ways to write a unit, a hemisphere or the gap between the angles."""

_ISO_6709 = re.compile(
    rf"([-+][0-9]{{2,6}}(?:[.,][0-9]+)?)([-+](?:[0-9]{{3,7}}(?:[.,][0-9]+)?|[0-9]+\.[0-9]+))"
    rf"(?:[-+]{_NUMBER})?/?"
)
_GEO_LINK = re.compile(rf"GEO:(-?{_NUMBER}), ?(-?{_NUMBER})(?:,-?{_NUMBER})?(?:;.*|\?Z=[0-9]+)?")
_SECONDS_LETTER = re.compile(r"([0-9] ?(m|M) ?[0-9][0-9.,]* ?)(s|S)(?![a-z]{2}|[A-Z]{2})")


class _Halves(NamedTuple):
    """The texts of a position's angles, of which there are two if it is one.

    Attributes
    ----------
    are_labelled
        Whether words say which is the latitude. It is then the first.
    """

    texts: list[str]
    are_labelled: bool = False


def _split_position(text: str) -> _Halves:
    """Cut a position in any usual notation into angles that are written with °, ' and "."""
    text = " ".join(unicodedata.normalize("NFKC", text.translate(_MARKS)).split())
    text = _with_seconds_marked(text).upper()
    text = re.sub(r"[ ,]*(?:CRS)?WGS[-_ ]?84 ?/?$", "", text)
    if match := _ISO_6709.fullmatch(text) or _GEO_LINK.fullmatch(text):
        return _Halves([half.replace(",", ".") for half in match.groups()])
    text = re.sub(rf"(?<=[EW]) [-+]?{_NUMBER} ?M$", "", text)  # ISO 6709 may add a height.
    latitudes = [label.startswith("LAT") for label in _LABEL.findall(text)]
    if latitudes and sorted(latitudes) != [False, True] and not re.match("LAT[^L]*$", text):
        return _Halves([])
    text = _LABEL.sub(";", text).replace("&", ";").removeprefix("GEO:").strip(" ,;/")
    for pattern, plain in _SPELLINGS.items():
        text = re.sub(pattern, plain, text)
    is_exponent = re.search(r"[0-9.]E[-+]?[0-9]", text) and not re.search("[NS]", text)
    texts = [] if is_exponent else _cut(_with_decimal_points(text))
    texts = [re.sub(r"(?<=[0-9])[-:](?=[0-9])", " ", half).strip() for half in texts]
    return _Halves(texts[::-1] if latitudes == [False, True] else texts, len(latitudes) == 2)


def _with_seconds_marked(text: str) -> str:
    """Turn the s of 35d57m30s into a mark, unless it is the latitude's only letter and so south."""
    found = list(_SECONDS_LETTER.finditer(text))
    letters = re.findall(
        r"(?<![A-CE-LN-Z])([NSEW])(?:ORTH|OUTH|AST|EST)?(?![A-Z])",
        _SECONDS_LETTER.sub(r'\1"', text).upper(),
    )
    if len(found) == 1 and letters in (["E"], ["W"]):
        return text
    return _SECONDS_LETTER.sub(r'\1"', text)


def _with_decimal_points(text: str) -> str:
    """Take a comma between digits as a decimal one, unless only it could part the two angles."""
    if "." in text:
        return text
    pointed = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text)
    is_parted = re.search(r"[NSEW;/]|,\s", text) or pointed.count(".") == 2
    # Either way, 35,5 6 is two numbers. Taken at the comma, it would be 35° and 5°6′.
    is_two_numbers = len(text.split()) == 2 and re.fullmatch(r"[-+]?[0-9.]+ [-+]?[0-9.]+", pointed)
    has_units = re.search(r"\.[0-9]+['\"]", pointed)
    return pointed if is_parted or is_two_numbers or has_units else text


def _cut(text: str) -> list[str]:
    """Cut at the separator, or else at the letters, the degree signs or the middle."""
    if len(halves := re.split(r"\s*[,;/][\s,;/]*", text)) > 1:
        return halves
    if re.fullmatch(r"[^NSEW]+ [EW][^NSEW]+", text):  # The letter could belong to either angle.
        return []
    if re.search("[NSEW]", text):
        pattern = "[NSEW][^NSEW]*" if text[0] in "NSEW" else "[^NSEW]*[NSEW]|[^NSEW]+$"
        return re.findall(pattern, text)
    if text.count("°") == 2:
        return re.split(rf"(?:\s+|(?<=['\"]))(?=[-+]?{_NUMBER}\s*°)", text)
    words = text.split()
    middle = len(words) // 2
    return [] if len(words) % 2 else [" ".join(words[:middle]), " ".join(words[middle:])]
