"""Firefox and WebKit, as a system installs them, behind a few WebDriver commands.

Playwright drives only its own builds of these two. WebKitGTK comes with a WebDriver server, and
Firefox takes the same commands on a socket, by its Marionette protocol, with no driver between.
"""

import json
import os
import shutil
import socket
import subprocess
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
import pytest

from tests.support.processes import eventually
from tests.support.server import free_port

Send = Callable[[str, dict[str, Any]], Any]
"""Takes one of `COMMANDS` and its parameters, and returns the browser's answer."""

COMMANDS = {
    # The path in WebDriver, and the name in Marionette
    "url": "WebDriver:Navigate",
    "execute/sync": "WebDriver:ExecuteScript",
    "actions": "WebDriver:PerformActions",
    "window/rect": "WebDriver:SetWindowRect",
}
PATIENCE_SECONDS = 120

QUIET_FIREFOX = {
    # It looks up no name, so it can reach no host but 127.0.0.1.
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "browser.newtabpage.enabled": False,
    "browser.region.network.url": "",
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.usage.uploadEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
}


@contextmanager
def firefox(folder: Path) -> Iterator[Send]:
    """Start Firefox with no window, and with a new profile in a folder."""
    program, port = _program("firefox-esr", "firefox-esr"), free_port()
    settings = QUIET_FIREFOX | {"marionette.port": port}
    (folder / "user.js").write_text(
        "".join(f'user_pref("{name}", {json.dumps(value)});\n' for name, value in settings.items())
    )
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", str(folder)]
    with (
        _running(command, folder, MOZ_CRASHREPORTER_DISABLE="1") as process,
        _connection(process, port) as connection,
        connection.makefile("rb") as answers,
    ):

        def receive() -> Any:
            """Read a message, which is its length, a colon and JSON."""
            length = b""
            while (digit := answers.read(1)).isdigit():
                length += digit
            return json.loads(answers.read(int(length)))

        def ask(name: str, parameters: dict[str, Any]) -> Any:
            message = json.dumps([0, 1, name, parameters]).encode()
            connection.sendall(b"%d:%s" % (len(message), message))
            _, _, error, result = receive()
            if error:
                raise RuntimeError(f"{name}: {error}")
            return result.get("value")

        receive()  # Its greeting.
        ask("WebDriver:NewSession", {})
        yield lambda path, parameters: ask(COMMANDS[path], parameters)


@contextmanager
def webkit(folder: Path) -> Iterator[Send]:
    """Start WebKitGTK's own small browser, which calls no host by itself, on a virtual screen."""
    program, port = _program("WebKitWebDriver", "webkit2gtk-driver"), free_port()
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def post(path: str, parameters: dict[str, Any]) -> Any:
        address, body = f"http://127.0.0.1:{port}/{path}", json.dumps(parameters).encode()
        try:
            with opener.open(address, body, PATIENCE_SECONDS) as answer:
                return json.load(answer)["value"]
        except urllib.error.HTTPError as error:
            raise RuntimeError(f"{path}: {error.read().decode()}") from None

    command = [program, "--host=127.0.0.1", f"--port={port}"]
    with (
        _virtual_screen(folder) as display,
        _running(command, folder, DISPLAY=display, GDK_BACKEND="x11") as process,
    ):
        _connection(process, port).close()
        wishes = {"alwaysMatch": {"proxy": {"proxyType": "direct"}}}
        session = post("session", {"capabilities": wishes})["sessionId"]
        yield lambda path, parameters: post(f"session/{session}/{path}", parameters)


def _program(name: str, package: str) -> str:
    return shutil.which(name) or pytest.skip(f"needs {name}, from Debian's package {package}")


@contextmanager
def _virtual_screen(folder: Path) -> Iterator[str]:
    """Start Xvfb on a free display, whose number it prints, and yield that display's name."""
    options = ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1400x1000x24"]
    with _running([_program("Xvfb", "xvfb"), *options], folder, subprocess.PIPE) as process:
        assert process.stdout
        yield f":{int(process.stdout.readline())}"


@contextmanager
def _running(
    command: Sequence[str], home: Path, output: int = subprocess.DEVNULL, **environment: str
) -> Iterator["subprocess.Popen[bytes]"]:
    """Run a program with a home folder of its own. Afterwards end it, and all that it started."""
    settings = os.environ | environment | {"HOME": str(home)}
    with subprocess.Popen(command, stdout=output, env=settings) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                for child in psutil.Process(process.pid).children(recursive=True):
                    with suppress(psutil.NoSuchProcess):
                        child.kill()
                process.terminate()


def _connection(process: "subprocess.Popen[bytes]", port: int) -> socket.socket:
    """Connect to a program on loopback, as soon as it listens."""

    def connect() -> socket.socket | None:
        assert process.poll() is None, f"{process.args!r} ended with status {process.returncode}"
        try:
            return socket.create_connection(("127.0.0.1", port), PATIENCE_SECONDS)
        except ConnectionRefusedError:
            return None

    connection: socket.socket = eventually(connect, PATIENCE_SECONDS)
    return connection
