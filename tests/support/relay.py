"""A relay on loopback between a browser and a server, whose connections a test stalls or cuts."""

import select
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from urllib.parse import urlsplit

HOST = "127.0.0.1"
LOOK_SECONDS = 0.02


@dataclass(eq=False)
class _Line:
    """One connection. It is `cut` at both ends, or `stranded`: ended for the server alone."""

    browser: socket.socket
    is_cut: bool = False
    is_stranded: bool = False


class Relay:
    """Passes everything on until it is told otherwise. `restore` ends any outage."""

    def __init__(self, server_url: str) -> None:
        self._server_port = urlsplit(server_url).port
        self._listener = socket.create_server((HOST, 0))
        self._lines: list[_Line] = []
        self._is_refusing = self._holds_requests = self._holds_replies = False
        self.url = f"http://{HOST}:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def stall(self) -> None:
        """Hold all bytes back, and tell neither end."""
        self._holds_requests = self._holds_replies = True

    def stall_replies(self) -> None:
        """Let the server hear the browser, and hold its replies back."""
        self._holds_replies = True

    def cut(self) -> None:
        """Close all connections, with the loss of what was held back, and refuse new ones."""
        self._is_refusing = True
        for line in self._lines:
            line.is_cut = True

    def strand(self) -> None:
        """End the websockets without telling the browser, as a change of network does.

        Other connections are cut, since a browser gives those up by itself.
        """
        for line in self._lines:
            line.is_stranded = True

    def restore(self) -> None:
        """Pass bytes on again, and accept connections."""
        self._is_refusing = self._holds_requests = self._holds_replies = False

    def close(self) -> None:
        """Stop for good."""
        self.cut()
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                line = _Line(self._listener.accept()[0])
                self._lines.append(line)
                line.is_cut |= self._is_refusing
                threading.Thread(target=self._carry, args=[line], daemon=True).start()

    def _carry(self, line: _Line) -> None:
        with line.browser, suppress(OSError):
            with socket.create_connection((HOST, self._server_port)) as server:
                is_websocket = self._pass_on(line, server)
            while is_websocket and line.is_stranded and not line.is_cut:
                threading.Event().wait(LOOK_SECONDS)

    def _pass_on(self, line: _Line, server: socket.socket) -> bool:
        """Carry bytes until the line ends, and tell whether it was a websocket."""
        is_websocket = False
        for end in (line.browser, server):
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while not (line.is_cut or line.is_stranded):
            for source in select.select([line.browser, server], [], [], LOOK_SECONDS)[0]:
                is_held = self._holds_replies if source is server else self._holds_requests
                if is_held or line.is_cut or line.is_stranded:
                    threading.Event().wait(LOOK_SECONDS)
                elif data := source.recv(1 << 16):
                    is_websocket |= data.startswith(b"HTTP/1.1 101")
                    (line.browser if source is server else server).sendall(data)
                else:
                    return is_websocket
        return is_websocket


@contextmanager
def relay_to(server_url: str) -> Iterator[Relay]:
    """Relay to a server on loopback."""
    relay = Relay(server_url)
    try:
        yield relay
    finally:
        relay.close()
