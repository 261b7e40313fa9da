"""Describe what a program can rely on: names, signatures, options, variables, fields and pages.

To record a new release, run this file in a checkout of it, and keep what it prints in
``tests/data/releases``, under the release's commit.
"""

import ast
import contextlib
import inspect
import io
import json
import re
from importlib import import_module
from pathlib import Path


def parameters(function):
    """List each parameter's name, its kind, and its default if that is a plain value."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None

    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        return repr(value) if isinstance(value, int | float | str | tuple | None) else "optional"

    return [[each.name, each.kind.name, default(each.default)] for each in found]


def members(kind):
    """List what a class and its bases in sagmodel define."""
    own = [base for base in kind.__mro__ if base.__module__.startswith("sagmodel")]
    names = {name for base in own for name in [*vars(base), *inspect.get_annotations(base)]}
    return sorted(name for name in names if not name.startswith(("_", "model_")))


def describe(value):
    if not inspect.isclass(value):
        return {
            "parameters": parameters(value) if inspect.isfunction(inspect.unwrap(value)) else None
        }
    methods = {name: getattr(value, name, None) for name in members(value)}
    return {
        "parameters": parameters(value.__init__ if hasattr(value, "model_fields") else value),
        "members": {
            name: parameters(method) if inspect.isroutine(method) else None
            for name, method in methods.items()
        },
    }


def options(*command):
    """List the options in a command's help."""
    from sagmodel.cli import main

    with contextlib.redirect_stdout(text := io.StringIO()), contextlib.suppress(SystemExit):
        main([*command, "--help"])
    return text.getvalue()


def variables():
    from sagmodel.limits import DEFAULTS

    sources = "".join(path.read_text("utf-8") for path in Path("sagmodel").rglob("*.py"))
    named = re.findall(r'"(SAGMODEL_[A-Z_]+)"', sources)
    return sorted({*named, *(f"SAGMODEL_MAX_{name.upper()}" for name in DEFAULTS)})


def fronts():
    """Describe everything but the Python names."""
    from sagmodel.io.links import View
    from sagmodel.scenario import SPACE_FIELDS, Scenario

    commands = re.findall(r"^    ([a-z]+) ", options(), re.MULTILINE)
    return {
        "options": sorted(
            {
                f"{name} {flag}"
                for name in commands
                for flag in re.findall(r"--[a-z-]+", options(name))
            }
        ),
        "variables": variables(),
        "query": sorted({*Scenario.field_names(), *SPACE_FIELDS, *View.field_names()}),
        "pages": sorted(path.stem for path in Path("pages").glob("*.py")),
    }


def modules():
    """Describe the public names that each module defines, outside the parts that may change."""
    found = {}
    for path in sorted(Path("sagmodel").rglob("*.py")):
        name = ".".join(path.with_suffix("").parts).removesuffix(".__init__")
        if re.match(r"sagmodel\.(dashboard|workers|solvers\.|_)", name):
            continue
        module, body = import_module(name), ast.parse(path.read_text("utf-8")).body
        names = [node.name for node in body if hasattr(node, "name")]
        for node in body:
            if isinstance(node, ast.Assign | ast.AnnAssign):
                targets = getattr(node, "targets", None) or [node.target]
                names += [n.id for t in targets for n in ast.walk(t) if isinstance(n, ast.Name)]
        names += getattr(module, "__all__", [])
        found[name] = {n: describe(getattr(module, n)) for n in names if not n.startswith("_")}
    return found


if __name__ == "__main__":
    lines = [f"{json.dumps(k)}: {json.dumps(v)}" for k, v in (fronts() | modules()).items()]
    print("{\n" + ",\n".join(lines) + "\n}")
