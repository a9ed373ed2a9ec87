import json

import pytest

import matcorr_core as mc
from matcorr_app.cli import main
from matcorr_app.commands.loading import input_files
from matcorr_core.studies.format import study_bytes
from tests.panels import written
from tests.portfolio.world.plain import world

PANEL = world(periods=30)
HOLDINGS = "country,industry,weight\nJapan,Energy,50\nFrance,Utilities,40\nPeru,Energy,10\n"


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    written(PANEL, tmp_path / "returns.csv")
    (tmp_path / "held.csv").write_text(HOLDINGS)

    def command(*arguments, data="returns.csv"):
        return main(["world", data, "--window", "24", *arguments]), capsys.readouterr()

    return command


def test_json_has_the_librarys_numbers(run):
    flags = ["--holdings", "held.csv", "--max-country", "45%", "--max-turnover", "0.3", "--cap", "india | energy=0.01"]
    code, printed = run(*flags, "--json", "--backtest")
    found = json.loads(printed.out)
    limits = {"max_country": 0.45, "max_turnover": 0.3, "caps": {("India", "Energy"): 0.01}}
    held = mc.world_portfolio(PANEL, 24, "held.csv", **limits)
    assert (code, found["as_of"], found["unmatched"][0]["country"]) == (0, "2017-06", "Peru")
    assert (found["volatility"], found["turnover"]) == pytest.approx((held.volatility, 0.3))
    for row in found["trades"]:
        assert row["trade"] == pytest.approx(held.trades.loc[row["country"], row["industry"]], abs=1e-8)
    volatilities = [row["volatility"] for row in found["backtest"]["strategies"]]
    assert volatilities == pytest.approx(mc.backtest_world(PANEL, 24, 10, **limits).volatility.tolist())


def test_out_hands_on_the_backtest_and_a_study_with_holdings_and_limits(run, tmp_path, monkeypatch):
    exported = {}

    def export_without_drawing(args, build, study):
        (tmp_path / "saved.matcorr").write_bytes(study_bytes(study))
        inputs = input_files(args)
        exported.update(names={item.name for item in build(print).contents}, inputs=[path.name for path in inputs])

    monkeypatch.setattr("matcorr_app.commands.world.export", export_without_drawing)
    code, first = run("--holdings", "held.csv", "--exclude", "Brazil", "--out", "out")
    assert code == 0
    assert "Warning: Not in the data, and so left as they are: Peru | Energy" in first.out
    assert exported["names"] >= {"world-heatmap", "world-trades", "world-limits", "world-backtest"}
    assert exported["inputs"] == ["returns.csv", "held.csv"]
    assert run("--backtest", data="saved.matcorr")[1].out == first.out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--max-country", "0.2"], "Raise the cap on each country to 25%."),
        (["--max-country", "15"], "such as 0.2 for 20%."),
        (["--exclude", "Atlantis"], "Atlantis, which is no country"),
        (["--holdings", "absent.csv"], "absent.csv cannot be opened"),
        (["--holdings", "returns.csv", "--window", "99"], "A window of 99 does not fit"),
        (["--window", "30", "--backtest"], "2 must be left to test on"),
    ],
)
def test_bad_input_exits_with_one_message(run, flags, message):
    code, printed = run(*flags)
    assert (code, printed.out, printed.err.count("\n")) == (2, "", 1)
    assert message in printed.err
