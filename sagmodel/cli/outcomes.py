"""How a command ends: its exit status, its figures and its remarks."""

import sys

DONE, FAILED, BAD_INPUT, GAP_OPEN = range(4)


def print_figures(figures: dict[str, str]) -> None:
    """Print a result's figures in a column, each after its name."""
    width = 2 + max(map(len, figures))
    for name, text in figures.items():
        print(f"{name:<{width}}{text}")


def remark(text: str) -> None:
    """Tell the user something, apart from the result."""
    print(f"sagmodel: {text}", file=sys.stderr)
