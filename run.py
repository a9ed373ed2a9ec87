"""Start matcorr with nothing but Python.

    python run.py              the dashboard
    python run.py test         the tests (further arguments go to pytest)
    python run.py compare ...  any other matcorr command

The first run makes a virtual environment in .venv and installs the pinned requirements into it.
"""

import hashlib
import os
import re
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
#: Holds the name of the environment's Python, once the requirements have proved not to exist for it.
UNSUITABLE = ENVIRONMENT / "unsuitable"
OLDEST_PYTHON = (3, 11)
#: Every pin has a wheel for these, in the order in which they are suggested.
SUITABLE_PYTHONS = ("3.13", "3.12", "3.11", "3.14", "3.15")

NETWORK_FAULTS = r"Retrying \(|Could not fetch URL|(Connection|Proxy|SSL|Timeout|Protocol)Error|HTTP error"


def main(arguments: "list[str]") -> int:
    """Set up what is missing, then run the command."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"matcorr needs Python 3.11 or newer, and this is {sys.version.split()[0]}. {another_python()}")
    testing = arguments[:1] == ["test"]
    make_environment()
    install("requirements.txt")
    if testing:
        install("requirements-dev.txt")
        return run([str(PYTHON), "-m", "pytest", *arguments[1:]], ROOT)
    return run([str(PYTHON), "-m", "matcorr_app", *arguments], Path.cwd())


def make_environment() -> None:
    """Make the virtual environment, afresh if it is half made, or its Python is gone or has proved unsuitable."""
    stamp = ENVIRONMENT / "pyvenv.cfg"
    is_outgrown = UNSUITABLE.exists() and UNSUITABLE.read_text(encoding="utf-8") != name_of(sys.executable)
    if stamp.exists() and not is_outgrown and succeeds([str(PYTHON), "-c", "import pip"]):
        return
    say(f"Making a virtual environment in {ENVIRONMENT}")
    try:
        venv.create(ENVIRONMENT, clear=stamp.exists(), with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError, SystemExit) as error:
        sys.exit(
            f"Could not make {ENVIRONMENT} ({error}). Check that the folder is writable. "
            "On Debian or Ubuntu, install the python3-venv package first."
        )


def install(name: str) -> None:
    """Install a requirements file, unless this very version of it is installed already."""
    digest = hashlib.sha256((ROOT / name).read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"{name}.installed"
    if stamp.exists() and stamp.read_text(encoding="ascii") == digest:
        return
    say(f"Installing {name}. This happens once and takes a few minutes.")
    # Without a wheel, pip would spend minutes on a build that needs compilers, and then blame those.
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--only-binary=:all:"]
    said = []
    with subprocess.Popen(
        [*pip, "-r", str(ROOT / name)], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
    ) as process:
        for line in process.stdout or ():
            say(line.rstrip())
            said.append(line)
    if process.returncode:
        sys.exit(why_it_failed("".join(said)))
    stamp.write_text(digest, encoding="ascii")
    UNSUITABLE.unlink(missing_ok=True)


def why_it_failed(said: str) -> str:
    """The cause and the remedy, from what pip said. A Python that lacks a package is marked, to be replaced."""
    if re.search(r"No space left|not enough space", said):
        return f"The disk is full. Free about 2 GB for {ENVIRONMENT}, and run this again."
    lacking = re.search(r"No matching distribution found for (\S+)", said)
    # Only a source that answered can have listed other versions, whatever became of other requests.
    was_answered = re.search(r"from versions: \d|Ignored the following", said)
    if re.search(NETWORK_FAULTS, said) and not was_answered:
        return "pip could not reach its packages. Check the connection and any proxy, and run this again."
    if lacking is None:
        return "The installation failed, and pip's reason is above. Mend that, and run this again."
    python = name_of(str(PYTHON))
    UNSUITABLE.write_text(python, encoding="utf-8")
    return (
        f"pip found no ready-made {lacking.group(1)} for {python}. {another_python(python)} "
        f"That makes {ENVIRONMENT} afresh."
    )


def another_python(unsuitable: str = "") -> str:
    """How to start again with a Python that works: one that is installed here, if there is one."""
    if unsuitable.endswith(("win32", "win-arm64")):
        return 'Install Python 3.13 with the "Windows installer (64-bit)" from python.org, and start run.py with it.'
    others = [version for version in SUITABLE_PYTHONS if f"Python {version}." not in unsuitable]
    for version in others:
        command = ["py", f"-{version}"] if os.name == "nt" else [f"python{version}"]
        if succeeds([*command, "-c", "pass"]):
            return f"Python {version} is installed here, so run: {' '.join(command)} run.py"
    return f"Install the 64-bit Python {others[0]} from python.org, and start run.py with it."


def name_of(python: str) -> str:
    """Such as ``Python 3.13.1 on win-amd64``."""
    program = "import platform, sysconfig; print('Python', platform.python_version(), 'on', sysconfig.get_platform())"
    return subprocess.check_output([python, "-c", program], text=True).strip()


def succeeds(command: "list[str]") -> bool:
    """Whether a command exists and works. What it prints is dropped."""
    try:
        return subprocess.call(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def run(command: "list[str]", folder: Path) -> int:
    """Run ``command`` with the checkout importable."""
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    os.chdir(folder)
    if os.name != "nt":
        # Becoming the command lets Ctrl+C and `kill` reach it. On Windows, exec would detach it from the console.
        os.execv(command[0], command)
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


def say(message: str) -> None:
    """Tell the user what is taking time. Standard error leaves ``--json`` clean."""
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
