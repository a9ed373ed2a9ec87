"""Start matcorr with nothing but Python.

    python run.py              the dashboard
    python run.py test         the tests (further arguments go to pytest)
    python run.py compare ...  any other matcorr command

The first run makes a virtual environment in .venv and installs the pinned requirements into it.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def main(arguments: "list[str]") -> int:
    """Set up what is missing, then run the command."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"matcorr needs Python 3.11 or newer; this is {sys.version.split()[0]}. Get one from python.org.")
    testing = arguments[:1] == ["test"]
    make_environment()
    install("requirements.txt")
    if testing:
        install("requirements-dev.txt")
        return run([str(PYTHON), "-m", "pytest", *arguments[1:]], ROOT)
    return run([str(PYTHON), "-m", "matcorr_app", *arguments], Path.cwd())


def make_environment() -> None:
    """Make the virtual environment, afresh if it is half made or its Python has been removed."""
    stamp = ENVIRONMENT / "pyvenv.cfg"
    if stamp.exists() and PYTHON.exists() and succeeds([str(PYTHON), "-c", "import pip"]):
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
    if not succeeds([str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "-r", str(ROOT / name)], True):
        sys.exit("The installation failed; pip's message is above. Check the connection and run this again.")
    stamp.write_text(digest, encoding="ascii")


def succeeds(command: "list[str]", aloud: bool = False) -> bool:
    """Run a step of the set-up. Its output goes to standard error, which leaves ``--json`` clean."""
    output = sys.stderr if aloud else subprocess.DEVNULL
    return subprocess.call(command, stdout=output, stderr=output) == 0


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
    """Tell the user what is taking time."""
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
