"""The command line."""

import io
import os
import sys
from collections.abc import Sequence

from sagmodel.cli.commands import BAD_INPUT, DONE, FAILED, GAP_OPEN
from sagmodel.cli.inputs import remark
from sagmodel.cli.parser import build_parser, with_positions_attached
from sagmodel.errors import InternalError, ScenarioError
from sagmodel.io.sheets import SheetError
from sagmodel.io.tables.readings import AmbiguityError

__all__ = ["BAD_INPUT", "DONE", "FAILED", "GAP_OPEN", "main"]

_HINTS: dict[type, str] = {AmbiguityError: " (--reading N chooses.)", SheetError: " (--sheet NAME)"}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    words = with_positions_attached(sys.argv[1:] if arguments is None else arguments)
    options = build_parser().parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A Windows pipe may have no η.
    try:
        status = int(options.run(options))
        print(end="", flush=True)  # A closed pipe must show here, and pythonw has no output.
    except ScenarioError as error:
        remark(str(error) + _HINTS.get(type(error), ""))
        return BAD_INPUT
    except InternalError as error:
        remark(str(error))
        return FAILED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except (KeyboardInterrupt, MemoryError) as error:
        remark(
            "out of memory; reduce the game" if isinstance(error, MemoryError) else "interrupted"
        )
        return FAILED
    return status
