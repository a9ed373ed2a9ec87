import json

import pytest

import matcorr_core as mc
from matcorr_app.cli import main
from tests.histories import changing_panel
from tests.panels import small_panel, written


@pytest.fixture
def data(tmp_path):
    return str(written(changing_panel(), tmp_path / "returns.csv"))


@pytest.fixture
def history(capsys):
    def run(*arguments):
        assert main(["history", *arguments, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_json_carries_the_librarys_numbers(data, history):
    flags = "--of South --window 48 --start 2011 --alpha 0.1 --seed 4 --resamples 299 --scan-resamples 99"
    printed, south = history(data, *flags.split()), mc.read_panel(data).group("South").select(start="2011")
    level, scan = mc.correlation_history(south, 48), mc.correlation_breaks(south, 99, 4, alpha=0.1)
    falls = mc.down_market_test(south, 299, 4)
    assert (printed["level"]["latest"], printed["level"]["percentile"]) == (level.latest, level.percentile)
    assert list(printed["level"]["line"].values()) == level.line.tolist()
    assert [printed["scan"][kind]["pvalue"] for kind in ("level", "pattern")] == [
        scan.level.pvalue,
        scan.pattern.pvalue,
    ]
    assert printed["scan"]["breaks"]
    for column in ("date", "earliest", "latest"):
        assert [row[column] for row in printed["scan"]["breaks"]] == scan.breaks[column].dt.strftime("%Y-%m").tolist()
    shown = [printed["falling_markets"][key] for key in ("pvalue", "falling", "rising")]
    assert shown == [falls.pvalue, *falls.mean_correlations]


def test_out_writes_a_study_that_gives_the_same_answer(data, history, tmp_path):
    flags = ("--of", "Land 2", "--end", "2014", "--resamples", "99", "--scan-resamples", "99")
    printed = history(data, *flags, "--out", str(tmp_path / "out"))
    written_files = {path.name for path in (tmp_path / "out").iterdir()}
    for name in ("report.html", "workbook.xlsx", "slides.pptx", "level.png", "line.csv", "falls.svg", "reproduce.py"):
        assert f"history-{name}" in written_files
    study = str(tmp_path / "out" / "history-study.matcorr")
    assert history(study) == printed
    assert len(history(study, "--all")["countries"]) == 4


def test_the_text_says_when_it_cuts_a_table(tmp_path, capsys):
    assert main(["history", str(written(small_panel(), tmp_path / "six.csv")), "--resamples", "99"]) == 0
    assert "(The first 10 of " in capsys.readouterr().out


def test_the_text_gives_all_three_answers(data, capsys):
    assert main(["history", data, "--resamples", "99"]) == 0
    text = " ".join(capsys.readouterr().out.split())
    for answer in ("Mean industry correlation in the 4 countries", "level of correlation moved", "in falls and"):
        assert answer in text
    assert "(The first" not in text


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--of Mars", "no country or group called Mars. Choose from North, South, Land 0"),
        ("--window 500", "from 24 to 144"),
        ("--window -1", "24 or more"),
        ("--start 2021", "12, where at least 24"),
        ("--break level 1999-01 --resamples 19", "no break called level 1999-01. Choose from level 201"),
    ],
)
def test_bad_input_exits_with_one_message(data, capsys, flags, message):
    assert main(["history", data, *flags.split()]) == 2
    assert message in capsys.readouterr().err
