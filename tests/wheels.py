"""Check that every pin has a wheel for each system and Python. It needs the network, so it is run by hand.

    python -m tests.wheels [SYSTEM ...]

pip judges a requirement's marker by the Python that runs it, whatever ``--platform`` says, so that is done here.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import parse_wheel_filename

ROOT = Path(__file__).resolve().parents[1]
PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")


def manylinux(machine):
    return [f"manylinux2014_{machine}", *(f"manylinux_2_{glibc}_{machine}" for glibc in range(17, 29))]


#: Each system's ``sys.platform``, and the wheel tags that it takes.
SYSTEMS = {
    "linux-x86_64": ("linux", manylinux("x86_64")),
    "linux-arm64": ("linux", manylinux("aarch64")),
    "windows-x86_64": ("win32", ["win_amd64"]),
    "windows-arm64": ("win32", ["win_arm64"]),
    "macos-arm64": ("darwin", ["macosx_14_0_arm64"]),
    "macos-x86_64": ("darwin", ["macosx_14_0_x86_64"]),
}


def pins(name, python, platform):
    """The lines of a requirements file that apply, as name -> Requirement."""
    environment = {
        "python_version": python,
        "python_full_version": f"{python}.9",
        "sys_platform": platform,
        "os_name": "nt" if platform == "win32" else "posix",
    }
    lines = (ROOT / name).read_text(encoding="utf-8").splitlines()
    listed = [Requirement(line) for line in lines if not line.startswith(("#", "-"))]
    return {pin.name: pin for pin in listed if pin.marker is None or pin.marker.evaluate(environment)}


def without_a_wheel(python, system, folder):
    """The pins that ``pip download`` cannot get. Those already in ``folder`` for every system are not asked for."""
    platform, tags = SYSTEMS[system]
    wanted = pins("requirements.txt", python, platform) | pins("requirements-dev.txt", python, platform)
    for wheel in folder.glob("*-none-any.whl"):
        wanted.pop(parse_wheel_filename(wheel.name)[0], None)
    command = [sys.executable, "-m", "pip", "download", "--only-binary=:all:", "--no-deps", "--dest", folder]
    command += ["--python-version", f"{python}.9", *(f"--platform={tag}" for tag in tags)]
    missing = []
    while True:
        asked = [f"{pin.name}{pin.specifier}" for pin in wanted.values()]
        outcome = subprocess.run([*command, *asked], capture_output=True, text=True, check=False)
        if outcome.returncode == 0:
            return missing
        refused = re.search(r"No matching distribution found for ([\w.-]+)", outcome.stderr)
        if refused is None:
            sys.exit(outcome.stderr)
        missing.append(wanted.pop(refused[1]).name)


if __name__ == "__main__":
    for python in PYTHONS:
        with tempfile.TemporaryDirectory() as folder:
            for system in sys.argv[1:] or SYSTEMS:
                missing = without_a_wheel(python, system, Path(folder))
                print(f"{python} {system}: {'no wheel for ' + ', '.join(missing) if missing else 'ok'}", flush=True)
