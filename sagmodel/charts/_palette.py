"""The colours of maps, in each theme. One thing has one colour everywhere.

Blue is the target and orange the sensors. The sea is a neutral grey, so that it cannot be taken
for a probability.
"""

THEMES = {
    "light": {
        "sea": "#eeeff1",
        "land": "#d8cfb4",
        "coast": "#6b6347",
        "ink": "#1a1d24",
        "paper": "#ffffff",
        "target": "#0f5cb0",
        "sensors": "#d9640a",
        "detected": "#c8105f",
    },
    "dark": {
        "sea": "#1d2128",
        "land": "#4b4634",
        "coast": "#b3aa8a",
        "ink": "#f0f2f6",
        "paper": "#0e1117",
        "target": "#6db8ff",
        "sensors": "#ffa245",
        "detected": "#ff6fae",
    },
}
