"""The ways in: run.py from a checkout, and the command from a wheel."""

import os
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
from tests.browser.dashboard import ROOT, serve


def test_the_public_interface_is_the_documented_one():
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert [name for name in matcorr_core.__all__ if f"`{name}" not in manual] == []


def test_the_pins_satisfy_the_declared_dependencies():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    pins = dict(line.split(" ;")[0].split("==") for line in lines if not line.startswith("#"))
    for declared in map(Requirement, project["dependencies"]):
        assert pins[canonicalize_name(declared.name)] in declared.specifier


def test_run_py_installs_once_and_passes_the_command_on(tmp_path):
    checkout = tmp_path / "a folder"
    checkout.mkdir()
    shutil.copy(ROOT / "run.py", checkout)
    (checkout / "requirements.txt").write_text("--no-index\n")
    (checkout / "matcorr_app.py").write_text("import os, sys; print(os.listdir(), sys.argv[1:]); sys.exit(2)")

    def run():
        command = [sys.executable, checkout / "run.py", "compare", "a b"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    first, second = run(), run()
    assert (first.returncode, first.stdout.strip()) == (2, "['a folder'] ['compare', 'a b']")
    assert ("Installing" in first.stderr, "Installing" in second.stderr) == (True, False)
    (checkout / "requirements.txt").write_text("--no-index\n# changed\n")
    assert "Installing" in run().stderr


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
