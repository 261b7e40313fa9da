"""The place where a solution finds out how to draw itself in a notebook.

Drawing lies several layers above `Solution`, which must not depend on it. So the package's
``__init__``, which stands above both, says here which module does it.
"""

from typing import Any, Protocol


class Display(Protocol):
    """What draws a solution."""

    def charts(self, solution: Any) -> dict[str, Any]:
        """Return Altair charts, by name."""

    def to_html(self, solution: Any) -> str:
        """Return what a notebook shows."""


display: Display
