"""From a fresh clone to its first solved page in Chromium, beside another commit in one run.

Each side runs its own `run.py` with empty package caches, and without uv on the PATH, so it
downloads everything. This side is the last commit: uncommitted changes do not count.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from shutil import which
from typing import NamedTuple

import psutil
from playwright.sync_api import Page, sync_playwright

from benchmarks.verdicts import verdict, verdicts_header
from tests.support.cases import ROOT
from tests.support.server import free_port, launch_browser

BEFORE_UV = "dcc1b7c"
PATIENCE_MS = 600_000
HEATMAP, MAP = "[data-testid=stVegaLiteChart] svg", "canvas:visible"


class Timing(NamedTuple):
    """Seconds. The first three count from the start of `run.py`."""

    server_answers: float
    first_page: float
    cpu_until_first_page: float
    longest_silence: float
    large_game_next: float


def _variables(folder: Path, port: int) -> dict[str, str]:
    path = [at for at in os.get_exec_path() if not which("uv", path=at)]
    return os.environ | {
        "PATH": os.pathsep.join(path),
        "PIP_CACHE_DIR": str(folder / "pip-cache"),
        "UV_CACHE_DIR": str(folder / "uv-cache"),
        "NUMBA_CACHE_DIR": str(folder / "numba-cache"),
        "STREAMLIT_SERVER_PORT": str(port),
        "STREAMLIT_SERVER_ADDRESS": "127.0.0.1",
        "STREAMLIT_SERVER_HEADLESS": "true",
    }


def _cpu_seconds(pid: int) -> float:
    """Add up a process and its descendants. Only Linux tells of those that have ended."""
    seconds = 0.0
    for process in [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]:
        with suppress(psutil.Error):
            seconds += sum(process.cpu_times()[:4])
    return seconds


def _wait_for_server(url: str, process: "subprocess.Popen[bytes]") -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    while process.poll() is None:
        with suppress(OSError), direct.open(f"{url}/_stcore/health", timeout=5):
            return
        time.sleep(0.1)
    raise RuntimeError(f"run.py ended with status {process.returncode}")


def _open_solved(page: Page, url: str, picture: str) -> None:
    page.goto(url, timeout=PATIENCE_MS)
    page.get_by_text("Solved by").wait_for(timeout=PATIENCE_MS)
    page.locator(picture).first.wait_for(timeout=PATIENCE_MS)


def time_setup(commit: str, folder: Path, page: Page) -> Timing:
    """Clone a commit into an empty folder, and time its `run.py`."""
    clone, port = folder / "clone", free_port()
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, clone], check=True)
    subprocess.run(["git", "switch", "--quiet", "--detach", commit], cwd=clone, check=True)
    url, began = f"http://127.0.0.1:{port}", time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "run.py"],
        cwd=clone,
        env=_variables(folder, port),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    lines: list[tuple[float, bytes]] = []

    def listen() -> None:
        for line in process.stdout or ():
            lines.append((time.perf_counter() - began, line))

    threading.Thread(target=listen, daemon=True).start()
    try:
        _wait_for_server(url, process)
        answers = time.perf_counter() - began
        _open_solved(page, url, HEATMAP)
        first_page, cpu = time.perf_counter() - began, _cpu_seconds(process.pid)
        _open_solved(page, f"{url}/?preset=submarine", MAP)
        large_game = time.perf_counter() - began - first_page
    except Exception:
        sys.stderr.buffer.writelines(line for _, line in lines)
        raise
    finally:
        process.terminate()
        process.wait()
    moments = [0.0, *(moment for moment, _ in lines if moment < answers), answers]
    silence = max(later - earlier for earlier, later in pairwise(moments))
    return Timing(answers, first_page, cpu, silence, large_game)


def main() -> None:
    """Print both sides' times, and their ratio beside its target."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default=BEFORE_UV)
    other, timings = parser.parse_args().commit, []
    with sync_playwright() as playwright:
        # This side goes first, so that a cache on the way to the index can only help the other.
        for commit in ("HEAD", other):
            with (
                tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
                launch_browser(playwright) as browser,
            ):
                timings.append(time_setup(commit, Path(folder), browser.new_page()))
    print(f"| seconds | this | {other} | ratio |\n" + "| --- " * 4 + "|")
    for name, ours, theirs in zip(Timing._fields, *timings, strict=True):
        print(f"| {name.replace('_', ' ')} | {ours:.1f} | {theirs:.1f} | {ours / theirs:.2f} |")
    if os.environ.get("PYTHONDONTWRITEBYTECODE"):
        print("\nPYTHONDONTWRITEBYTECODE is set, so this side too compiled the libraries ahead.")
    ratio = timings[0].first_page / timings[1].first_page
    verdicts_header()
    verdict("a fresh clone to its first solved page", f"{ratio:.2f}", "0.50", ratio <= 0.5)


if __name__ == "__main__":
    main()
