"""Set up sagmodel in .venv, then start the dashboard or run the tests.

python3 run.py [--port N] [--share]     start the dashboard
python3 run.py test [PYTEST ARGUMENTS]  run the tests
python3 run.py bench NAME [ARGUMENTS]   run a benchmark: see docs/speed.md
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def install(requirements: str) -> bool:
    """Install a file's pinned packages unless that is done; tell whether it ran."""
    stamp = (
        ENVIRONMENT
        / f"installed-{hashlib.sha256((ROOT / requirements).read_bytes()).hexdigest()[:16]}"
    )
    if stamp.exists() and os.path.exists(PYTHON):
        return False
    if not (os.path.exists(PYTHON) and any(ENVIRONMENT.glob("installed-*"))):
        venv.create(ENVIRONMENT, clear=True, symlinks=os.name != "nt", with_pip=True)
    print(
        f"Installing {requirements} into .venv. This happens once, and takes a few minutes.",
        flush=True,
    )
    subprocess.run([PYTHON, "-m", "pip", "install", "--quiet", "-r", requirements], check=True)
    stamp.touch()
    return True


def main(arguments: list[str]) -> int:
    """Prepare the environment, and hand over to the command."""
    if sys.version_info < (3, 11):  # noqa: UP036 - this file runs on whatever Python there is
        sys.exit("sagmodel needs Python 3.11 or newer.")
    if arguments[:1] in (["-h"], ["--help"]) or arguments == ["bench"]:
        print(__doc__)
        return 0
    os.chdir(ROOT)
    if arguments[:1] == ["test"]:
        command = ["pytest", *arguments[1:]]
    elif arguments[:1] == ["bench"]:
        command = [f"benchmarks.{arguments[1]}", *arguments[2:]]
    else:
        command = ["sagmodel", "app", *arguments]
    try:
        if install("requirements.txt"):
            print("Compiling the solver for large games.", flush=True)
            subprocess.run(
                [PYTHON, "-c", "import sagmodel; sagmodel.solvers.warm_up()"], check=True
            )
        if command[0] != "sagmodel":
            install("tests/requirements.txt")
    except subprocess.CalledProcessError:
        sys.exit("The set-up failed; the lines above say why. Run the same command to try again.")
    if os.name == "nt":
        return subprocess.call([PYTHON, "-m", *command])
    return os.execv(PYTHON, [PYTHON, "-m", *command])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
