"""Translate the user's settings between pip and uv, since neither reads the other's.

Settings travel as environment variables, so that no password stands in a command line. Like
`installer`, this module runs before any library is installed.
"""

import ast
import math
import os
import re
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

_PIP_ALIASES = {"default-timeout": "timeout", "pypi-url": "index-url"}

_CARRIED_OVER = {
    *("index-url", "extra-index-url", "find-links", "no-index", "constraint", "trusted-host"),
    *("cert", "client-cert", "proxy", "timeout", "retries", "cache-dir", "no-cache-dir"),
}
_WITHOUT_EFFECT = {
    *("quiet", "verbose", "no-color", "progress-bar", "no-input", "root-user-action"),
    *("disable-pip-version-check", "no-python-version-warning", "no-warn-script-location"),
    *("require-virtualenv", "break-system-packages", "prefer-binary", "only-binary", "config-file"),
}
"""These do not change which pinned wheels go into an environment, or where they come from."""


class OnlyPipError(Exception):
    """uv could not be made to do what pip's settings ask for. The message holds no value."""


@dataclass
class UvIndexes:
    """Where the user's own settings for uv tell it to look for packages."""

    default: str = ""
    extra: list[str] = field(default_factory=list)
    find_links: list[str] = field(default_factory=list)
    no_index: bool = False
    strategy: str = ""


def _is_on(value: object) -> bool:
    return str(value).lower() in ("1", "true", "t", "yes", "y", "on")


def read_pip_settings() -> dict[str, str] | None:
    """Return the settings that ``pip install`` would use here, or None if pip does not tell."""
    # A quiet pip lists nothing. That this variable is listed shows that the list is real.
    listing = subprocess.run(
        [sys.executable, "-m", "pip", "config", "list"],
        env=os.environ | {"PIP_QUIET": "0", "PYTHONIOENCODING": "utf-8"},
        capture_output=True,
        encoding="utf-8",
    ).stdout
    found = re.findall(r"""^(\S+?)\.([\w-]+)=(['"].*['"])$""", listing, re.MULTILINE)
    if (":env:", "quiet", "'0'") not in found:
        return None
    return {
        _PIP_ALIASES.get(name, name): value
        for wanted in ("global", "install", ":env:")  # A later one wins.
        for section, name, literal in found
        if section == wanted and (value := ast.literal_eval(literal).strip())
    }


def _uv_files() -> Iterator[Path]:
    """Yield the files that may hold uv's settings. An earlier one wins."""
    if named := os.environ.get("UV_CONFIG_FILE"):
        yield Path(named)
    elif not _is_on(os.environ.get("UV_NO_CONFIG")):
        for folder in (Path.cwd(), *Path.cwd().parents):
            files = (folder / "uv.toml", folder / "pyproject.toml")
            if nearest := next(filter(_uv_table, files), None):
                yield nearest
                break
        if sys.platform == "win32":
            folders = [os.path.expandvars(name) for name in ("%APPDATA%", "%PROGRAMDATA%")]
        else:
            user = os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config")
            folders = [user, *(os.environ.get("XDG_CONFIG_DIRS") or "/etc/xdg").split(":"), "/etc"]
        yield from (Path(folder, "uv", "uv.toml") for folder in folders)


def _uv_table(file: Path) -> dict[str, Any]:
    try:
        table = tomllib.loads(file.read_text("utf-8-sig"))
    except OSError:
        return {}
    except ValueError:
        sys.exit(f"{file} is not valid TOML, so the package index that it may name is unknown.")
    if file.name == "pyproject.toml":
        table = table.get("tool", {}).get("uv", {})
    return {**table, **table.get("pip", {})}


def read_uv_indexes() -> UvIndexes:
    """Read the indexes from uv's environment variables and files."""

    def words(variable: str) -> list[str]:
        """Split a variable into addresses, each without the name that uv allows before it."""
        return [re.sub(r"^[\w.-]+=", "", word) for word in os.environ.get(variable, "").split()]

    def located(file: Path, addresses: list[str]) -> list[str]:
        return [at if "://" in at else (file.parent / at).resolve().as_uri() for at in addresses]

    defaults = words("UV_DEFAULT_INDEX") + words("UV_INDEX_URL")
    found = UvIndexes(
        extra=words("UV_INDEX") + words("UV_EXTRA_INDEX_URL"),
        find_links=list(filter(None, os.environ.get("UV_FIND_LINKS", "").split(","))),
        no_index=_is_on(os.environ.get("UV_OFFLINE")),
        strategy=os.environ.get("UV_INDEX_STRATEGY", ""),
    )
    for file in _uv_files():
        table = _uv_table(file)
        for index in table.get("index", []):
            if index.get("default"):
                defaults += located(file, [index["url"]])
            elif not index.get("explicit"):
                found.extra += located(file, [index["url"]])
        defaults += located(file, [table["index-url"]] if "index-url" in table else [])
        found.extra += located(file, table.get("extra-index-url", []))
        found.find_links += located(file, table.get("find-links", []))
        found.no_index |= bool(table.get("no-index") or table.get("offline"))
        found.strategy = found.strategy or table.get("index-strategy", "")
    found.default = defaults[0] if defaults else ""
    return found


def variables_for_pip(pip: dict[str, str] | None, uv: UvIndexes) -> dict[str, str]:
    """Give pip the indexes that were set for uv, unless pip has a replacement for PyPI itself."""
    pip = pip or {}
    if "index-url" in pip or _is_on(pip.get("no-index")):
        return {}
    variables = {"PIP_INDEX_URL": uv.default, "PIP_NO_INDEX": "1" if uv.no_index else ""}
    for name, more in {"extra-index-url": uv.extra, "find-links": uv.find_links}.items():
        if more:
            variable = "PIP_" + name.upper().replace("-", "_")
            variables[variable] = " ".join([*pip.get(name, "").split(), *more])
    return {name: value for name, value in variables.items() if value}


def settings_for_uv(pip: dict[str, str] | None, uv: UvIndexes) -> tuple[list[str], dict[str, str]]:
    """Return the flags and variables that make uv follow pip's settings where it has none.

    Raises `OnlyPipError` if one of pip's settings has no counterpart here.
    """
    if pip is None:
        raise OnlyPipError("pip's settings could not be read")
    unknown = sorted(pip.keys() - _CARRIED_OVER - _WITHOUT_EFFECT)
    unknown += ["find-links"] if "," in pip.get("find-links", "") else []
    if unknown:
        raise OnlyPipError(f"uv cannot be given pip's setting of {', '.join(unknown)}")
    variables = _index_variables(pip, uv) | _connection_variables(pip)
    if "no-cache-dir" in pip:
        variables["UV_NO_CACHE"] = "1"
    elif "cache-dir" in pip and "UV_CACHE_DIR" not in os.environ:
        variables["UV_CACHE_DIR"] = os.path.expanduser(os.path.join(pip["cache-dir"], "uv"))
    return ["--no-index"] if _is_on(pip.get("no-index")) else [], variables


def _index_variables(pip: dict[str, str], uv: UvIndexes) -> dict[str, str]:
    variables = {}
    if "index-url" in pip and not uv.default:
        variables["UV_DEFAULT_INDEX"] = pip["index-url"]
    # pip looks in all indexes, and uv in the first that knows a name. Whoever gave uv indexes of
    # its own may rely on that.
    if "extra-index-url" in pip and not (uv.strategy or uv.extra):
        variables["UV_INDEX_STRATEGY"] = "unsafe-best-match"
    for name, variable, separator in (
        ("extra-index-url", "UV_EXTRA_INDEX_URL", " "),
        ("find-links", "UV_FIND_LINKS", ","),
        ("constraint", "UV_CONSTRAINT", " "),
        ("trusted-host", "UV_INSECURE_HOST", " "),
    ):
        if name in pip:
            entries = [os.environ.get(variable), *map(os.path.expanduser, pip[name].split())]
            variables[variable] = separator.join(filter(None, entries))
    return variables


def _connection_variables(pip: dict[str, str]) -> dict[str, str]:
    variables = {}
    bundle = os.environ.get("REQUESTS_CA_BUNDLE") or os.environ.get("CURL_CA_BUNDLE")
    if authorities := pip.get("cert") or bundle:
        path = os.path.expanduser(authorities)
        variables["SSL_CERT_DIR" if os.path.isdir(path) else "SSL_CERT_FILE"] = path
    if "client-cert" in pip:
        variables["SSL_CLIENT_CERT"] = os.path.expanduser(pip["client-cert"])
    if "proxy" in pip:
        for name, value in {"HTTP": pip["proxy"], "HTTPS": pip["proxy"], "NO": ""}.items():
            variables[f"{name}_PROXY"] = variables[f"{name.lower()}_proxy"] = value
    for name, variable in {"timeout": "UV_HTTP_TIMEOUT", "retries": "UV_HTTP_RETRIES"}.items():
        if name in pip and variable not in os.environ:
            variables[variable] = str(math.ceil(float(pip[name])))
    return variables
