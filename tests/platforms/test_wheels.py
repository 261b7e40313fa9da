"""The pins resolve to wheels on each platform that the README names. This needs the index."""

import os
import subprocess
import sys

import pytest
from packaging.requirements import Requirement

import run
from tests.support.cases import ROOT

pytestmark = pytest.mark.skipif(not os.environ.get("CI"), reason="needs the index; set CI=true")

PYTHONS = [f"3.{minor}" for minor in range(run.OLDEST_PYTHON[1], run.NEWEST_PYTHON[1] + 1)]
PLATFORMS = {
    # uv's name, the system, the processor, and the version of macOS
    "Windows": ("x86_64-pc-windows-msvc", "Windows", "AMD64", 0),
    "Windows on ARM, with the Python for Intel": ("x86_64-pc-windows-msvc", "Windows", "ARM64", 0),
    "Linux": ("x86_64-manylinux_2_28", "Linux", "x86_64", 0),
    "Linux on ARM": ("aarch64-manylinux_2_28", "Linux", "aarch64", 0),
    **{f"macOS {v}": ("aarch64-apple-darwin", "Darwin", "arm64", v) for v in (12, 14, 15)},
    **{f"macOS {v} on Intel": ("x86_64-apple-darwin", "Darwin", "x86_64", v) for v in (12, 14, 15)},
}


def pins_for(python, system, processor, macos):
    """Return the pins that pip would take there."""
    machine = {
        "python_version": python,
        "python_full_version": f"{python}.0",
        "sys_platform": "win32" if system == "Windows" else system.lower(),
        "platform_system": system,
        "platform_machine": processor,
        "platform_version": f"Darwin Kernel Version {macos + 9}.6.0" if macos else "10.0",
    }
    files = [ROOT / "requirements.txt", ROOT / "tests" / "requirements.txt"]
    pins = [Requirement(line) for file in files for line in file.read_text().splitlines()]
    taken = [pin for pin in pins if not pin.marker or pin.marker.evaluate(machine)]
    return {f"{pin.name}{pin.specifier}" for pin in taken}


@pytest.mark.parametrize("python", PYTHONS)
@pytest.mark.parametrize("platform", PLATFORMS)
def test_every_pin_has_a_wheel_and_none_is_missing(platform, python):
    target, system, processor, macos = PLATFORMS[platform]
    pins = pins_for(python, system, processor, macos)
    command = [sys.executable, "-m", "uv", "pip", "compile", "-", "--only-binary", ":all:"]
    options = ["--python-platform", target, "--python-version", python, "--python", sys.executable]
    done = subprocess.run(
        [*command, *options, "--no-header", "--no-annotate", "--quiet"],
        input="\n".join(pins),
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": f"{macos or 15}.0"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert set(done.stdout.split()) == pins
    names = {pin.partition("==")[0] for pin in pins}
    assert ("cbcbox" in names) == (not 0 < macos < 15)
    assert ("numba" not in names) == ("on Intel" in platform and python >= "3.14")
