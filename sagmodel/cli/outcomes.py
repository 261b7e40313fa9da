"""How a command ends: its exit status, and its remarks."""

import sys

DONE, FAILED, BAD_INPUT, GAP_OPEN = range(4)


def remark(text: str) -> None:
    """Tell the user something, apart from the result."""
    print(f"sagmodel: {text}", file=sys.stderr)
