import json
from dataclasses import replace

import numpy as np
import pytest

from matcorr_app.cli import main
from matcorr_core import read_study
from matcorr_core.sources.downloads.request import Request, fetch
from matcorr_core.studies.format import study_bytes
from matcorr_core.studies.study import Origin, Study
from tests.panels import quick_settings, small_panel, written
from tests.sources.downloads.fixtures import server

__all__ = ["server"]

WHOLE = small_panel()
OLD = WHOLE.select(end="2015-11")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.matcorr").write_bytes(study_bytes(Study(OLD, quick_settings(OLD))))
    written(WHOLE.select(start="2015-12"), tmp_path / "december.csv")
    return tmp_path


def printed(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_an_updated_study_gives_the_numbers_of_the_whole_file(folder, capsys):
    summary = printed(capsys, "update", "old.matcorr", "december.csv", "--out", "new.matcorr")
    assert summary["added"] == {"periods": ["2015-12"], "countries": [], "industries": []}
    old, new = printed(capsys, "compare", "old.matcorr"), printed(capsys, "compare", "new.matcorr")
    whole = printed(capsys, "compare", str(written(WHOLE, folder / "whole.csv")), "--resamples", "499")
    for test in ("calibrated", "paper"):
        assert new[test]["statistic"] == pytest.approx(whole[test]["statistic"], rel=1e-10)
        assert new[test]["statistic"] != pytest.approx(old[test]["statistic"], rel=1e-6)
    comparison = summary["changes"]["comparison"]
    assert (comparison["before"]["verdict"], comparison["now"]["verdict"]) == (old["verdict"], new["verdict"])


def test_the_text_says_what_was_added_and_what_changed(capsys):
    assert main(["update", "old.matcorr", "december.csv", "--out", "new.matcorr"]) == 0
    assert capsys.readouterr().out.startswith("Added 1 month (2015-12).\n\nThe verdict stands.")


def test_a_downloaded_study_is_refreshed_with_no_file(folder, capsys, server):
    request = Request("global-factors", {"countries": ["Brazil", "Japan"]})
    old = fetch(request).panel.select(end="2010-11")
    (folder / "old.matcorr").write_bytes(study_bytes(Study(old, quick_settings(old), origin=Origin(download=request))))
    assert printed(capsys, "update", "old.matcorr", "--out", "new.matcorr")["added"]["periods"] == ["2010-12"]
    assert main(["update", "old.matcorr", "--out", "new.matcorr", "--risk-free", "2"]) == 2
    assert "--risk-free would do nothing" in capsys.readouterr().err


def test_the_table_of_labels_is_never_replaced(folder, capsys):
    (folder / "labels.matcorr").write_text("AAA,Peru,Oil\n")
    assert main(["update", "old.matcorr", "december.csv", "--labels", "labels.matcorr", "--out", "labels.matcorr"]) == 2
    assert "which this command reads" in capsys.readouterr().err


def test_revisions_need_consent(folder, capsys):
    values = WHOLE.values.copy()
    values[1, 0, 0] = 0.0125
    written(replace(WHOLE, values=values), folder / "revised.csv")
    command = ["update", "old.matcorr", "revised.csv", "--out", "new.matcorr"]
    assert main(command) == 2
    error = capsys.readouterr().err
    assert "--accept-revisions" in error
    assert error.splitlines()[-1].split()[:6] == [
        "Land",
        "1",
        "Banks",
        "2010-01",
        f"{WHOLE.values[1, 0, 0]:.4%}",
        "1.2500%",
    ]
    assert not (folder / "new.matcorr").exists()
    for flag, expected in (("--accept-revisions", values), ("--keep-stored", WHOLE.values)):
        (revision,) = printed(capsys, *command, flag)["revisions"]
        assert (revision["country"], revision["new"]) == ("Land 1", 0.0125)
        np.testing.assert_allclose(read_study("new.matcorr").values, expected, atol=1e-15)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("update old.matcorr december.csv --out old.matcorr", "which this command reads"),
        ("update old.matcorr december.csv --out december.csv", "End it in .matcorr"),
        ("update old.matcorr december.csv --out nowhere/new.matcorr", "Cannot write"),
        ("update december.csv december.csv --out new.matcorr", "is not a matcorr study"),
        ("update old.matcorr --out new.matcorr", "was not downloaded"),
        ("compare old.matcorr --unit percent", "--unit would do nothing"),
        ("compare december.csv old.matcorr", "matcorr update"),
    ],
)
def test_a_mistake_gets_one_message_and_changes_no_file(folder, capsys, arguments, message):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert main(arguments.split()) == 2
    assert message in capsys.readouterr().err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
