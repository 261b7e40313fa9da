"""Any text as LaTeX that compiles with no package, and runs no command of its own."""

import re
import unicodedata

_GREEK = {
    letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
}
_SPELLINGS = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "≠": r"$\neq$",
    "∞": r"$\infty$",
    "−": "$-$",
    **{
        letter: f"$\\{name.title() if letter.isupper() else name}$"
        for letter, name in _GREEK.items()
    },
}
_LATIN = {*map(chr, range(0x180)), *"–—‘’“”…€→"} - {*"«»ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ"}
"""What pdfLaTeX can set in its default fonts."""

_BEYOND = re.compile(f"[^{re.escape(''.join(_LATIN))}]+")


def escape(text: str) -> str:
    """Write text. Other scripts appear under XeLaTeX and LuaLaTeX, and as ? under pdfLaTeX."""
    spelt = "".join(_SPELLINGS.get(each, each) for each in unicodedata.normalize("NFC", text))
    return _BEYOND.sub(r"\\ifdefined\\Umathchar \g<0>\\else ?\\fi{}", spelt)
