"""The scripts and style sheets that ship inside the package."""

from functools import cache
from importlib.resources import files


@cache
def assets(part: str, *names: str) -> str:
    """Return some files from the ``assets`` folder of one part of sagmodel, joined in order."""
    folder = files(f"sagmodel.{part}") / "assets"
    return "".join((folder / name).read_text(encoding="utf-8") for name in names)
