"""A server on loopback, and a browser."""

import os
import shutil
import socket
import subprocess
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Playwright

from sagmodel.dashboard.server.launch import server_command

ONE_WORKER = {"SAGMODEL_MAX_WORKERS": "1"}
"""For a server that solves little. Each further worker would load the libraries in vain."""

_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@dataclass(frozen=True)
class Server:
    """A running dashboard."""

    url: str
    process: "subprocess.Popen[bytes]"


def free_port() -> int:
    """Find an unused port on loopback."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def serve(
    command: Sequence[str] | None = None,
    port: int | None = None,
    cwd: Path | None = None,
    **environment: str,
) -> Iterator[Server]:
    """Start the dashboard on 127.0.0.1, by `command` if given, and stop it afterwards."""
    port = port or free_port()
    settings = {
        "STREAMLIT_SERVER_PORT": str(port),
        "STREAMLIT_SERVER_ADDRESS": "127.0.0.1",
        "STREAMLIT_SERVER_HEADLESS": "true",
    }
    command = command or server_command(None, share=False)[0]
    process = subprocess.Popen(
        command, cwd=cwd, env=os.environ | settings | environment, stdout=subprocess.DEVNULL
    )
    url = f"http://127.0.0.1:{port}"
    try:
        for _ in range(2400):
            if process.poll() is not None:
                raise RuntimeError(f"the server ended with status {process.returncode}")
            try:
                _DIRECT.open(f"{url}/_stcore/health", timeout=5).close()
                break
            except OSError:
                time.sleep(0.1)
        yield Server(url, process)
    finally:
        process.terminate()
        try:
            process.wait(20)
        finally:
            process.kill()


def find_browser() -> str | None:
    """Return the path of Chromium or Chrome: SAGMODEL_BROWSER, or one in a usual place."""
    names = (
        os.environ.get("SAGMODEL_BROWSER", "chromium"),
        "chromium-browser",
        "google-chrome",
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        os.path.expandvars(r"%ProgramFiles%\Google\Chrome\Application\chrome.exe"),
    )
    return next(filter(None, map(shutil.which, names)), None)


def launch_browser(
    playwright: Playwright, program: str | None = None, more_flags: Sequence[str] = ()
) -> Browser:
    """Start a browser that can reach no host but this one."""
    flags = [
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        *more_flags,
    ]
    return playwright.chromium.launch(executable_path=program or find_browser(), args=flags)
