"""The colours of maps, in each theme. One thing has one colour everywhere.

Blue is the target and orange the sensors. The sea is a neutral grey, so that it cannot be taken
for a probability; `far` is sea that the target cannot reach.
"""

THEMES = {
    "light": {
        "sea": "#e9eaec",
        "far": "#f4f4f5",
        "land": "#c2c9a3",
        "coast": "#4f5636",
        "ink": "#1a1d24",
        "paper": "#ffffff",
        "target": "#0f5cb0",
        "sensors": "#d9640a",
        "detected": "#c8105f",
    },
    "dark": {
        "sea": "#2b2d31",
        "far": "#212224",
        "land": "#434c34",
        "coast": "#aab58c",
        "ink": "#f0f2f6",
        "paper": "#0e1117",
        "target": "#6db8ff",
        "sensors": "#ffa245",
        "detected": "#ff6fae",
    },
}

_HUES = {
    "light": {
        "target": ("#6fb0ea", "#0b4a96"),
        "sensors": ("#fca452", "#c04e00"),
        "neutral": ("#aeb3bb", "#565c66"),
        "change": ("#7632a8", "#00704f"),
    },
    "dark": {
        "target": ("#2569b8", "#93ceff"),
        "sensors": ("#b35a0e", "#ffbc66"),
        "neutral": ("#63686f", "#c3c8d0"),
        "change": ("#d7a1ff", "#4fdca8"),
    },
}

THEMED_RAMPS = {
    theme: {
        "occupancy": (sea, *hues["target"]),
        "effort": (sea, *hues["sensors"]),
        "effective_effort": (sea, *hues["sensors"]),
        "neutral": (sea, *hues["neutral"]),
        "difference": (hues["change"][0], sea, hues["change"][1]),
    }
    for theme, hues in _HUES.items()
    for sea in [THEMES[theme]["sea"]]
}
"""Three colours, evenly spaced. Each ramp leaves the sea: darker on light, and brighter on dark.

A difference has the sea in the middle, purple for less and green for more.
"""

MID_LUMINANCE = 0.179
"""Black and white text have the same contrast here, which is over 4.5."""


def colour_at(ramp: str, shade: float, theme: str) -> str:
    """Return the colour at a place from 0 to 1 on a ramp; a difference runs from -1."""
    position = shade + 1 if ramp == "difference" else 2 * max(shade, 0)
    index = min(int(position), 1)
    start, end = (bytes.fromhex(stop[1:]) for stop in THEMED_RAMPS[theme][ramp][index : index + 2])
    mixed = (round(a + (b - a) * (position - index)) for a, b in zip(start, end, strict=True))
    return f"#{bytes(mixed).hex()}"


def luminance(colour: str) -> float:
    """Return the relative luminance of ``#rrggbb``, as WCAG defines it."""
    shares = (channel / 255 for channel in bytes.fromhex(colour[1:]))
    red, green, blue = (s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)


def ink_on(colour: str) -> str:
    """Return black or white, whichever reads better on a colour."""
    return "#000000" if luminance(colour) > MID_LUMINANCE else "#ffffff"
