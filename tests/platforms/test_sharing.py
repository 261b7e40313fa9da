import socket
from types import SimpleNamespace

import psutil
import pytest

from sagmodel.dashboard.server import launch
from sagmodel.dashboard.server.startup import reach_warning

MACHINES = {
    "Linux": {
        "lo": "127.0.0.1",
        "docker0": "172.17.0.1",
        "down": "10.0.0.2",
        "wlan0": "192.168.1.7",
    },
    "Linux by cable": {"virbr0": "192.168.0.1", "tailscale0": "100.64.0.9", "eno1": "192.168.1.7"},
    "Windows": {
        "VMware Network Adapter VMnet8": "192.168.0.2",
        "vEthernet (WSL)": "172.20.0.2",
        "Local Area Connection* 2": "192.168.0.3",
        "Wi-Fi": "192.168.1.7",
    },
    "Windows with VirtualBox": {"Ethernet 2": "192.168.0.1", "Ethernet": "192.168.1.7"},
    "Windows with a VPN": {"Ethernet 3": "10.8.0.6", "WLAN": "192.168.1.7"},
    "macOS": {
        "bridge100": "192.168.0.2",
        "utun3": "10.0.0.5",
        "en5": "169.254.1.2",
        "en0": "192.168.1.7",
    },
}


@pytest.mark.parametrize("adapters", MACHINES.values(), ids=MACHINES)
def test_sharing_reads_the_address_of_the_real_network_from_the_interfaces(monkeypatch, adapters):
    entries = {
        name: [SimpleNamespace(family=socket.AF_INET, address=a)] for name, a in adapters.items()
    }
    states = {name: SimpleNamespace(isup=name != "down") for name in adapters}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    monkeypatch.setattr(socket, "socket", None)
    command, environment = launch.server_command(9000, share=True)
    assert environment == {launch.SHARED_VARIABLE: "192.168.1.7"}
    assert {"--server.address=0.0.0.0", "--server.port=9000"} <= set(command)
    assert not any("address" in word for word in launch.server_command(None, share=False)[0][-2:])


@pytest.mark.parametrize(
    ("host", "reach"),
    [
        ("localhost:8501", "machine"),
        ("[::1]", "machine"),
        ("192.168.1.7:8501", "network"),
        ("100.64.0.9", "network"),
        ("lecterns-mac.local", "network"),
        ("lectern", "network"),
        ("sagmodel.example.org", None),
    ],
)
def test_an_address_that_others_cannot_reach_says_so(host, reach):
    assert reach_warning(f"http://{host}/") == (f"It works on this {reach} only." if reach else "")
