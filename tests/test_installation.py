"""The ways in: run.py from a checkout, and the command from a wheel."""

import os
import platform
import shutil
import subprocess
import sys
import tomllib
import zipfile

import psutil
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import matcorr_core
import run
from tests.browser.dashboard import ROOT, serve
from tests.wheels import PYTHONS, pins

RETRYING = "WARNING: Retrying (Retry(total=0)) after connection broken by 'NewConnectionError(...)': /simple/a/"


def test_the_public_interface_is_the_documented_one():
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert [name for name in matcorr_core.__all__ if f"`{name}" not in manual] == []


@pytest.mark.parametrize("python", PYTHONS)
def test_each_python_has_a_pin_for_every_declared_dependency(python):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pinned = pins("requirements.txt", python, "linux") | pins("requirements-dev.txt", python, "linux")
    for declared in map(Requirement, [*project["dependencies"], *project["optional-dependencies"]["dev"]]):
        (pin,) = pinned[canonicalize_name(declared.name)].specifier
        assert pin.version in declared.specifier


def test_run_py_suggests_the_pythons_whose_wheels_are_checked():
    assert sorted(run.SUITABLE_PYTHONS) == list(PYTHONS)


def test_run_py_installs_once_passes_the_command_on_and_names_what_is_lacking(tmp_path):
    checkout = tmp_path / "a folder"
    checkout.mkdir()
    shutil.copy(ROOT / "run.py", checkout)
    (checkout / "matcorr_app.py").write_text("import os, sys; print(os.listdir(), sys.argv[1:]); sys.exit(2)")

    def start(requirements):
        (checkout / "requirements.txt").write_text(f"--no-index\n{requirements}")
        command = [sys.executable, checkout / "run.py", "compare", "a b"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    first, second = start(""), start("")
    assert (first.returncode, first.stdout.strip()) == (2, "['a folder'] ['compare', 'a b']")
    assert ("Installing" in first.stderr, "Installing" in second.stderr) == (True, False)

    advice = start("numpy==0.0.1").stderr.splitlines()[-1]
    assert f"no ready-made numpy==0.0.1 for Python {platform.python_version()}" in advice
    assert "connection" not in advice
    assert platform.python_version() in (checkout / ".venv" / "unsuitable").read_text()


def test_run_py_makes_the_environment_afresh_when_another_python_follows_an_unsuitable_one(monkeypatch, tmp_path):
    made = []
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(run, "UNSUITABLE", tmp_path / "unsuitable")
    monkeypatch.setattr(run, "succeeds", lambda command: True)
    monkeypatch.setattr(run.venv, "create", lambda folder, clear, **options: made.append(clear))
    (tmp_path / "pyvenv.cfg").touch()
    for python, expected in ((run.name_of(sys.executable), []), ("Python 3.99.0 on win32", [True])):
        run.UNSUITABLE.write_text(python)
        run.make_environment()
        assert made == expected


@pytest.mark.parametrize(
    ("said", "advice"),
    [
        (f"{RETRYING}\nERROR: ... (from versions: none)\nERROR: No matching distribution found for a==1", "connection"),
        (f"{RETRYING}\nERROR: ... (from versions: 0.9)\nERROR: No matching distribution found for a==1", "ready-made"),
        ("ERROR: Could not install packages due to an OSError: [Errno 28] No space left on device", "disk is full"),
        ("ERROR: Could not install packages due to an OSError: [Errno 13] Permission denied", "reason is above"),
    ],
)
def test_run_py_blames_the_connection_only_when_that_failed(monkeypatch, tmp_path, said, advice):
    monkeypatch.setattr(run, "UNSUITABLE", tmp_path / "unsuitable")
    monkeypatch.setattr(run, "PYTHON", sys.executable)
    monkeypatch.setenv("PATH", "")
    assert advice in run.why_it_failed(said)


def test_run_py_names_an_installed_python_or_else_one_to_get(monkeypatch):
    monkeypatch.setattr(run, "succeeds", lambda command: "3.12" in " ".join(command))
    assert "3.12 is installed here" in run.another_python("Python 3.16.0 on linux-x86_64")
    assert "Install the 64-bit Python 3.13" in run.another_python("Python 3.12.1 on win-amd64")
    assert "Windows installer (64-bit)" in run.another_python("Python 3.13.1 on win-arm64")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The contents of a freshly built wheel, away from the checkout."""
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    zipfile.ZipFile(next(folder.glob("*.whl"))).extractall(folder / "site")
    return folder / "site"


def test_the_wheel_holds_the_pages_the_theme_the_example_and_the_report(installed, tmp_path):
    program = """
from streamlit.testing.v1 import AppTest
from matcorr_app.commands.dashboard import app_script
from matcorr_core.sources.examples import us_industries
app = AppTest.from_file(app_script(), default_timeout=120).run()
print(app_script())
print(len(app.error), len(app.exception), len(app.get("plotly_chart")), us_industries().shape[1])
"""
    environment = os.environ | {"PYTHONPATH": str(installed)}
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=environment, text=True)
    assert printed.splitlines() == [str(installed / "matcorr_app" / "site" / "app.py"), "0 0 2 12"]
    assert (installed / "matcorr_app" / "site" / ".streamlit" / "config.toml").is_file()
    assert (installed / "matcorr_core" / "export" / "templates" / "report.html").is_file()
    assert "matcorr = matcorr_app.cli:main" in next(installed.glob("*.dist-info/entry_points.txt")).read_text()


def test_the_installed_dashboard_listens_on_loopback_only(installed, tmp_path):
    with serve(folder=tmp_path, environment={"PYTHONPATH": str(installed)}) as (_, server):
        family = [psutil.Process(server.pid), *psutil.Process(server.pid).children(recursive=True)]
        sockets = [socket for process in family for socket in process.net_connections()]
        assert {socket.laddr.ip for socket in sockets if socket.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
