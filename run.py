"""Set up sagmodel in .venv, then start the dashboard, run the tests or build the manual.

python3 run.py [--port N] [--share]     start the dashboard
python3 run.py solve strait             run that or any other command of sagmodel's
python3 run.py test [PYTEST ARGUMENTS]  run the tests
python3 run.py docs [--renew]           build the manual; --renew first makes its pictures again
python3 run.py bench NAME [ARGUMENTS]   run a benchmark: see docs/reference/speed.md

On Windows, write py instead of python3.
"""

# This file runs on whatever Python there is, so it keeps to what Python 3.7 understands.
from __future__ import annotations

import hashlib
import os
import platform
import re
import signal
import subprocess
import sys
import sysconfig
import time
import venv
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent
FOLDERS = (".venv", ".venv-sagmodel")
"""The second is for a checkout whose .venv is the user's own."""

MARK = "made-by-run-py"
OLDEST_PYTHON, NEWEST_PYTHON = (3, 11), (3, 15)
OLDEST_DARWIN = 21
"""The kernel of macOS 12. An old Python misreports the version of macOS itself."""
OLDEST_GLIBC = (2, 28)


class Machine(NamedTuple):
    """What decides which packages can be installed. `system` is as in ``win-amd64``."""

    python: tuple[int, ...]
    is_usual_python: bool
    is_64_bit: bool
    system: str
    release: str
    glibc: str


def this_machine() -> Machine:
    """Describe the Python that runs this file."""
    free_threaded = sysconfig.get_config_var("Py_GIL_DISABLED")
    library, version = platform.libc_ver()
    return Machine(
        python=tuple(sys.version_info[:2]),
        is_usual_python=platform.python_implementation() == "CPython" and not free_threaded,
        is_64_bit=sys.maxsize > 2**32,
        system=sysconfig.get_platform(),
        release=platform.release(),
        glibc=version if library == "glibc" else "",
    )


def _version(text: str) -> tuple[int, ...]:
    return tuple(int(part) for part in re.findall(r"\d+", text)[:2])


def what_is_needed(machine: Machine) -> str | None:
    """Say what a machine lacks, if the libraries have no ready-made packages for it."""
    get_python = "Install it from python.org, and run this command with it."
    if machine.system == "win-arm64":
        return (
            'the "Windows installer (64-bit)" of Python, not the ARM64 one, for which Streamlit '
            f"cannot be installed. Windows 11 on ARM runs both. {get_python}"
        )
    if machine.system.startswith("macosx"):
        if _version(machine.release) < (OLDEST_DARWIN,):
            return "macOS 12 or newer."
    elif machine.system in ("linux-x86_64", "linux-aarch64"):
        if _version(machine.glibc) < OLDEST_GLIBC:
            return "a Linux with glibc 2.28 or newer, such as Debian 10, Ubuntu 20.04 or RHEL 8."
    elif not machine.system.startswith("win"):
        return f"Windows, macOS or Linux on a 64-bit Intel or ARM processor, not {machine.system}."
    if not OLDEST_PYTHON <= machine.python <= NEWEST_PYTHON:
        oldest, newest, found = (
            ".".join(map(str, version))
            for version in (OLDEST_PYTHON, NEWEST_PYTHON, machine.python)
        )
        return f"Python {oldest} to {newest}, and this is {found}. {get_python}"
    if not (machine.is_usual_python and machine.is_64_bit):
        return f"the usual 64-bit Python, not a 32-bit or free-threaded one, or PyPy. {get_python}"
    return None


def python_in(folder: Path) -> Path:
    """Return the path of an environment's Python."""
    return folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def is_ours(folder: Path) -> bool:
    """Tell whether this file made a folder. Version 1.0 left only the stamps of `install`."""
    return (folder / MARK).is_file() or any(folder.glob("installed-" + "[0-9a-f]" * 16))


def choose_folder() -> Path:
    """Return a folder that this file made, or else one that does not exist yet."""
    folders = [ROOT / name for name in FOLDERS]
    usable = [folder for folder in folders if is_ours(folder)]
    usable += [folder for folder in folders if not os.path.lexists(folder)]
    if not usable:
        sys.exit(f"{' and '.join(FOLDERS)} exist, but run.py made neither. Rename one of them.")
    return usable[0]


def works(folder: Path) -> bool:
    """Tell whether an environment was completed, and the Python behind it is still there."""
    try:
        started = subprocess.call([str(python_in(folder)), "-S", "-c", ""]) == 0
    except OSError:
        return False
    return started and any(folder.glob("installed-*"))


def create(folder: Path) -> None:
    """Make an environment in a folder from `choose_folder`, unless nothing could be installed."""
    needed = what_is_needed(this_machine())
    if needed:
        sys.exit(f"sagmodel needs {needed} Nothing was downloaded.")
    if not find_spec("ensurepip"):
        sys.exit("sagmodel needs Python's venv module. On Debian or Ubuntu, install python3-venv.")
    if folder.name != FOLDERS[0]:
        print(f"Your own {FOLDERS[0]} is left as it is.", flush=True)
    wheel = _pip_wheel()
    builder = venv.EnvBuilder(symlinks=sys.platform != "win32", with_pip=not wheel)
    if is_ours(folder):
        builder.clear_directory(folder)
    folder.mkdir(exist_ok=True)
    (folder / MARK).write_text("run.py made this folder, and makes it anew if it breaks.\n")
    builder.create(folder)
    if wheel:
        _add_pip(folder, wheel)


def _pip_wheel() -> Path | None:
    """Find the copy of pip that comes with Python. Debian and Fedora keep it apart."""
    bundled = Path(sysconfig.get_path("stdlib"), "ensurepip", "_bundled")
    folders = filter(None, [sysconfig.get_config_var("WHEEL_PKG_DIR"), bundled])
    return next((wheel for at in folders for wheel in Path(at).glob("pip-*.whl")), None)


def _add_pip(folder: Path, wheel: Path) -> None:
    """Do what `ensurepip` does, but in half the time, by not compiling all of pip."""
    pip = [str(python_in(folder)), "-m", "pip", "--isolated", "--disable-pip-version-check"]
    flags = ["--quiet", "--no-index", "--no-compile", "--ignore-installed"]
    variables = {**os.environ, "PYTHONPATH": str(wheel), "PIP_CONFIG_FILE": os.devnull}
    subprocess.run([*pip, "install", *flags, str(wheel)], env=variables, check=True)


def _stamp(folder: Path, requirements: str) -> Path:
    """Return the file whose presence says that these very pins are installed."""
    digest = hashlib.sha256((ROOT / requirements).read_bytes()).hexdigest()
    return folder / f"installed-{digest[:16]}"


def _run_installer(folder: Path, argument: str) -> None:
    command = [str(python_in(folder)), "-m", "sagmodel._util.installer", argument]
    subprocess.run(command, cwd=ROOT, check=True)


def install(folder: Path, requirements: str) -> bool:
    """Install a file's pinned packages unless that is done; tell whether it ran."""
    stamp = _stamp(folder, requirements)
    if stamp.exists():
        return False
    _run_installer(folder, requirements)
    stamp.touch()
    return True


def prepare(with_tests: bool, with_docs: bool = False) -> str:
    """Set up whatever is missing, in numbered steps, and return the environment's Python."""
    folder, began = choose_folder(), time.monotonic()
    steps: dict[str, Callable[[], object]] = {}
    is_new = not works(folder)
    if is_new:
        steps[f"Making the environment {folder.name}"] = partial(create, folder)
    wanted = {
        "requirements.txt": True,
        "tests/requirements.txt": with_tests,
        "docs/requirements.txt": with_docs,
    }
    for file, is_wanted in wanted.items():
        if is_wanted and (is_new or not _stamp(folder, file).exists()):
            steps[f"Installing {file}"] = partial(install, folder, file)
    if steps and with_tests:  # The dashboard does this aside, while it serves its first pages.
        steps["Compiling the solver for large games"] = partial(_run_installer, folder, "--compile")
    for number, (title, step) in enumerate(steps.items(), 1):
        print(f"[{number}/{len(steps)}] {title}", flush=True)
        step()
    if steps:
        took = f"Set up in {time.monotonic() - began:.0f} s, which happens once."
        print(took, "Starting now; the first start is the slowest.", flush=True)
    return str(python_in(folder))


def main(arguments: list[str]) -> int:
    """Prepare the environment, and hand over to the command."""
    if arguments[:1] in (["-h"], ["--help"]) or arguments == ["bench"]:
        print(__doc__)
        return 0
    typed_in = Path.cwd()
    os.chdir(ROOT)
    with_tests, with_docs = True, arguments[:1] == ["docs"]
    if arguments[:1] == ["test"]:
        command = ["pytest", *arguments[1:]]
    elif arguments[:1] == ["bench"]:
        command = [f"benchmarks.{arguments[1]}", *arguments[2:]]
    elif with_docs:  # Taking pictures needs the tests' browser.
        command, with_tests = ["docs._tools.build", *arguments[1:]], "--renew" in arguments
    elif arguments and not arguments[0].startswith("-"):
        command, with_tests = ["sagmodel", *arguments], False
        os.chdir(typed_in)  # Its files are named from there.
        paths = [str(ROOT), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    else:
        command, with_tests = ["sagmodel", "app", *arguments], False
    try:
        python = prepare(with_tests, with_docs)
    except subprocess.CalledProcessError:
        sys.exit("The set-up failed; the lines above say why. Run the same command to try again.")
    except OSError as error:
        sys.exit(f"The set-up failed: {error}")
    except KeyboardInterrupt:
        sys.exit("The set-up was interrupted. Run the same command to go on.")
    if sys.platform == "win32":
        # Windows cannot replace a process. Ctrl-C reaches both, and this one waits for the other.
        signal.signal(signal.SIGINT, lambda *_: None)
        return subprocess.call([python, "-m", *command])
    return os.execv(python, [python, "-m", *command])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
