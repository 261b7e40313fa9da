"""Another commit of the project, to measure beside this checkout."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tests.support.cases import ROOT

RELEASE = "6816a9b"


@contextmanager
def checkout(commit: str) -> Iterator[Path]:
    """Give a folder with a commit's files. Its solvers, and this checkout's, are compiled."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        for place in (ROOT, folder):
            script = "import sagmodel.solvers as s; s.warm_up(); s.warm_up_small()"
            subprocess.run([sys.executable, "-c", script], cwd=place, check=True)
        yield Path(folder)
