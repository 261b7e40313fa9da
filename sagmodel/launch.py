"""Start the dashboard's server, and find the address at which others can reach it."""

import ipaddress
import os
import socket
import subprocess
import sys
from pathlib import Path

import psutil

from sagmodel.errors import ScenarioError

SHARED_VARIABLE = "SAGMODEL_SHARED_HOST"
PUBLIC_VARIABLE = "SAGMODEL_PUBLIC_URL"


def site_folder() -> Path:
    """Return the folder with app.py: inside an installed package, or beside a checkout's."""
    package = Path(__file__).resolve().parent
    return package / "site" if (package / "site").is_dir() else package.parent


def network_address() -> str | None:
    """Read this machine's address on the local network from its interfaces; nothing is sent."""
    states, found = psutil.net_if_stats(), []
    for name, addresses in psutil.net_if_addrs().items():
        virtual = name.lower().startswith(
            ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "utun", "tun")
        )
        for entry in addresses:
            if entry.family == socket.AF_INET and name in states and states[name].isup:
                address = ipaddress.ip_address(entry.address)
                if not (address.is_loopback or address.is_link_local):
                    found.append((virtual, not address.is_private, entry.address))
    return min(found)[2] if found else None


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
    if os.name == "nt":
        return subprocess.call(command, env=os.environ | environment)
    return os.execve(command[0], command, os.environ | environment)
