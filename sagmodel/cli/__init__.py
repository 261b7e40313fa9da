"""The command line."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence

from sagmodel.cli.outcomes import BAD_INPUT, DONE, FAILED, GAP_OPEN, remark
from sagmodel.cli.parser import build_parser, with_positions_attached
from sagmodel.errors import InfeasibleError, InternalError, ScenarioError

__all__ = ["BAD_INPUT", "DONE", "FAILED", "GAP_OPEN", "main"]

_HINTS = {
    "AmbiguityError": "Add --reading N to choose.",
    "SheetError": "Add --sheet NAME to choose.",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    options = _own_options() if arguments is None else _options(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A Windows pipe may have no η.
    try:
        status = int(options.run(options))
        print(end="", flush=True)  # A closed pipe must show here, and pythonw has no output.
    except ScenarioError as error:
        remark(_complaint(error))
        return BAD_INPUT
    except InternalError as error:
        remark(str(error))
        return FAILED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except MemoryError:
        remark("This machine ran out of memory. Reduce the cells, horizon, energy or reach.")
        return FAILED
    except KeyboardInterrupt:
        remark("interrupted")
        return FAILED
    return status


def _complaint(error: ScenarioError) -> str:
    """Word an error as the page does, and end with the field or option as a file spells it."""
    from sagmodel.scenario._messages import field_of, in_words  # --version does without these.

    field = field_of(error)
    if isinstance(error, InfeasibleError):
        field += ": no feasible path"
    parts = in_words(error), _HINTS.get(type(error).__name__), field and f"[{field}]"
    return " ".join(filter(None, parts))


def _options(arguments: Sequence[str]) -> argparse.Namespace:
    words = with_positions_attached(arguments)
    return build_parser(words[0] if words else "").parse_args(words)


def _own_options() -> argparse.Namespace:
    """Read this process's own arguments, and load their command as quickly as can be."""
    gc.disable()  # The libraries' objects live on, so collecting among them only takes time.
    try:
        if sys.argv[1:2] == ["solve"]:
            from sagmodel.workers.helpers import start_helper

            start_helper("sagmodel.engines.cbc")
        return _options(sys.argv[1:])
    finally:
        gc.freeze()
        gc.enable()
