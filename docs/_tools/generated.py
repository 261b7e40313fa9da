"""The reference pages that are written from the code: the commands, and the limits."""

import argparse

from sagmodel.cli.parser import COMMANDS, build_parser
from sagmodel.limits import _LIMITS

NOTICE = "<!-- Do not edit: `python3 run.py docs --renew` writes this page from the code. -->"


def pages() -> dict[str, str]:
    """Return each page's text, by its path in the manual."""
    return {"reference/commands.md": _commands(), "reference/limits.md": _limits()}


def _commands() -> str:
    lines = [
        "# Commands",
        NOTICE,
        "`sagmodel COMMAND --help` prints the same. [Links and results](results.md) has the exit "
        "statuses and the output.",
    ]
    choices = build_parser()._actions[-1].choices
    assert isinstance(choices, dict)
    for name, (_, job, *_) in COMMANDS.items():
        options = "\n".join(_row(action) for action in choices[name]._actions[1:])
        lines += [f"## {name}", job, f"| option | meaning |\n| --- | --- |\n{options}"]
    return "\n\n".join(lines) + "\n"


def _row(action: argparse.Action) -> str:
    value = action.metavar or "{" + ",".join(action.choices or ()) + "}"
    form = " ".join([*action.option_strings[:1], *([] if action.nargs == 0 else [str(value)])])
    required = " (required)" if action.required else ""
    meaning = (action.help or "").replace("*", r"\*")
    return f"| `{form}`{required} | {meaning} |"


def _limits() -> str:
    rows = [f"| `{name.upper()}` | {most:,} | {what} |" for name, (most, what) in _LIMITS.items()]
    lines = [
        "# Limits",
        NOTICE,
        "Change one with the environment variable `SAGMODEL_MAX_<NAME>`. Past a limit, the refusal "
        "comes before the memory is taken, and says what to reduce. "
        "[A small host](../how-to/host.md#on-a-small-host) lowers them by itself.",
        "\n".join(["| name | default | what it limits |", "| --- | --- | --- |", *rows]),
    ]
    return "\n\n".join(lines) + "\n"
