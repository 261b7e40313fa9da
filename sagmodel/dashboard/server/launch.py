"""Start the dashboard's server, and find the address at which others can reach it."""

import ipaddress
import os
import re
import signal
import socket
import subprocess
import sys
from pathlib import Path

import psutil

from sagmodel.errors import ScenarioError

SHARED_VARIABLE = "SAGMODEL_SHARED_HOST"
PUBLIC_VARIABLE = "SAGMODEL_PUBLIC_URL"

_VIRTUAL = re.compile(
    r"^(br-|veth|virbr|lxc|lxd|cni|u?tun|tap|wg|zt|ppp|ipsec|awdl|llw|vnic|vmenet|bridge\d)"
    r"|docker|podman|vmnet|vmware|vbox|virtual|hyper-v|wsl|vpn|tailscale|zerotier|bluetooth|\*",
    re.IGNORECASE,
)
"""Adapters of containers, virtual machines and tunnels, as Linux, macOS and Windows name them."""

_WIRELESS = re.compile(r"^(wl|en0$)|wi-?fi|wireless", re.IGNORECASE)


def site_folder() -> Path:
    """Return the folder with app.py: inside an installed package, or beside a checkout's."""
    package = Path(__file__).resolve().parents[2]
    return package / "site" if (package / "site").is_dir() else package.parent


def network_address() -> str | None:
    """Read this machine's address on the local network from its interfaces; nothing is sent."""
    states = psutil.net_if_stats()
    found = [
        (name, ipaddress.IPv4Address(entry.address))
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if entry.family == socket.AF_INET and name in states and states[name].isup
    ]
    usable = [(name, ip) for name, ip in found if not (ip.is_loopback or ip.is_link_local)]
    return str(min(usable, key=lambda pair: _drawbacks(*pair))[1]) if usable else None


def _drawbacks(adapter: str, address: ipaddress.IPv4Address) -> tuple[bool, ...]:
    """List the signs that a class cannot reach an address, the gravest first."""
    return (
        bool(_VIRTUAL.search(adapter)),
        # Windows may call VirtualBox's adapter "Ethernet 2". On such a network the machine itself
        # is the router, and so has the first address.
        address.packed[-1] == 1,
        not _WIRELESS.search(adapter),
        not address.is_private,
    )


def server_command(port: int | None, share: bool) -> tuple[list[str], dict[str, str]]:
    """Return the command that runs the server, and the environment variables that it needs."""
    if port is not None and not 0 < port < 65536:
        raise ScenarioError(f"port: must be from 1 to 65535, not {port}")
    flags = [f"--server.port={port}"] if port else []
    environment = {}
    if share:
        if not (host := os.environ.get(SHARED_VARIABLE) or network_address()):
            raise ScenarioError("share: this machine is on no network")
        environment[SHARED_VARIABLE] = host
        flags += ["--server.address=0.0.0.0", f"--browser.serverAddress={host}"]
    script = str(site_folder() / "app.py")
    return [sys.executable, "-m", "sagmodel.dashboard", "run", script, *flags], environment


def launch(port: int | None, share: bool) -> int:
    """Become the server, so that a signal to this process stops it."""
    command, environment = server_command(port, share)
    if sys.platform == "win32":
        # Windows cannot replace a process. Ctrl-C reaches both, and this one waits for the server.
        signal.signal(signal.SIGINT, lambda *_: None)
        return subprocess.call(command, env=os.environ | environment)
    return os.execve(command[0], command, os.environ | environment)
