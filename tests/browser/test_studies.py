"""The monthly routine, on a server that keeps studies."""

import sys

import pytest
from playwright.sync_api import expect

from matcorr_core import read_panel, read_study
from tests.browser.dashboard import PATIENCE, Tab, free_port, serve
from tests.panels import small_panel, written

pytestmark = pytest.mark.browser

#: The dashboard, but with half of a study written it stalls for good, from the moment that the file "stall" exists.
STALLING = """
import os, sys, time
from pathlib import Path
from matcorr_app.cli import main

def fsync(descriptor, real=os.fsync):
    if Path(os.environ["MATCORR_DATA_DIR"], "stall").exists():
        os.ftruncate(descriptor, os.fstat(descriptor).st_size // 2)
        time.sleep(600)
    real(descriptor)

os.fsync = fsync
main(sys.argv[1:])
"""


def test_a_study_outlives_a_reload_and_a_kill_and_takes_one_more_month(profile, tmp_path):
    whole = written(small_panel(size=4, periods=40), tmp_path / "whole.csv")
    old = written(read_panel(whole).select(end="2013-03"), tmp_path / "old.csv")
    april = written(read_panel(whole).select(start="2013-04"), tmp_path / "april.csv")
    studies = tmp_path / "studies"
    options = {"environment": {"MATCORR_DATA_DIR": str(tmp_path)}, "flags": (), "port": free_port()}

    with serve((sys.executable, "-c", STALLING), **options) as (url, _):
        tab = Tab(None, url, context=profile).open("data").upload(old).click("Two countries")
        tab.page.reload()
        expect(tab.sidebar).to_contain_text("Land 1")
        address = tab.settle().page.url
        assert "/data?study=" in address
        (tmp_path / "stall").touch()
        tab.main.get_by_role("radio", name="Two date ranges").click()
        for _ in range(PATIENCE // 50):
            if list(studies.glob(".matcorr-unfinished-*")):
                break
            tab.page.wait_for_timeout(50)

    assert list(studies.glob(".matcorr-unfinished-*"))
    with serve(**options):
        tab.page.goto(address)
        expect(tab.main.locator("h1")).to_have_text("Data")
        expect(tab.sidebar).to_contain_text("old.csv")
        expect(tab.sidebar).to_contain_text("Land 1")
        tab.settle().click("Add data").upload(april)
        expect(tab.main).to_contain_text("Added 1 month (2013-04).")
        expect(tab.main).to_contain_text("The verdict")
        assert tab.errors() == []
        tab.page.close()

    (kept,) = (path for path in studies.iterdir() if path.name != ".lock")
    assert read_study(kept).values == pytest.approx(read_panel(whole).values, abs=1e-15)
