import argparse
import io
from dataclasses import fields

import numpy as np
import pytest

from matcorr_app.cli import main
from matcorr_app.commands.reading import add_reading_arguments, reading_flags_given
from matcorr_core.readers import read_panel
from matcorr_core.readers.options import ReadOptions
from tests.readers.helpers import assert_same, levels, long_text, small_panel, wide

PANEL = small_panel(industries=["Banks", "=1+1", "银行"])


@pytest.fixture
def inspect(tmp_path, capsys, monkeypatch):
    """Write files by name, inspect them, and give the exit code, the output and the messages."""
    monkeypatch.chdir(tmp_path)

    def run(files, *flags):
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8", newline="")
        return main(["inspect", *files, *flags]), *capsys.readouterr()

    return run


def test_the_tidy_panel_reads_back_equal(inspect):
    code, output, messages = inspect({"wide.csv": (100 * wide(PANEL)).to_csv(sep=";", decimal=",")}, "--csv")
    assert code == 0
    assert output.startswith("date,group,country,industry,return\n")
    assert ",'=1+1," in output
    assert "Monthly returns in percent, wide layout" in messages
    assert_same(read_panel(io.StringIO(output)), PANEL)


def test_the_report_gives_each_guess_under_its_flag_and_the_suspects(inspect):
    _, output, _ = inspect({"long.csv": long_text(PANEL).replace(str(PANEL.values[0, 0, 3]), "-1.5")})
    for line in ("separator: comma", "unit: decimal", "value-column: return", "Emerging: Brazil", "1 suspect value"):
        assert line in output
    assert "-150.0%" in output


def test_a_question_names_the_flag_that_answers_it(inspect):
    files = {"Japan.csv": (8 * wide(PANEL)["Japan"]).to_csv()}
    code, output, messages = inspect(files)
    assert (code, output) == (2, "")
    assert messages.endswith("Say which with --unit decimal or --unit percent.\n")
    assert inspect(files, "--unit", "percent")[0] == 0

    files["Brazil.csv"] = wide(PANEL)["Brazil"].to_csv()
    assert "--for Japan.csv unit=percent" in inspect(files)[2]
    output = inspect(files, "--for", "Japan.csv", "unit=percent", "--risk-free", "2%", "--rename", "Banks", "Money")[1]
    for words in (
        "Japan.csv: Monthly returns in percent",
        "Brazil.csv: Monthly returns as decimals",
        "2% a year",
        "Money",
    ):
        assert words in output


def test_tickers_are_labelled_by_flag_or_by_a_table(inspect, tmp_path):
    rows = ["date,country,ticker,price", "2020-01-31,France,A A,10", "2020-02-28,France,A A,15", "2020-02-28,Peru,B,9"]
    files = {"prices.csv": "\n".join(rows)}
    assert "--label 'A A' France INDUSTRY" in inspect(files)[2]
    assert inspect(files, "--csv", "--label", "A A", "France", "Hotels")[1].endswith("France,Hotels,0.5\n")
    (tmp_path / "labels.txt").write_text("A A\tHotels\nB\tMines\n", encoding="utf-8")
    assert inspect(files, "--csv", "--labels", "labels.txt")[1].endswith("France,Hotels,0.5\n")


def test_a_question_about_a_column_names_flags_that_work(inspect):
    prices = levels(wide(PANEL)["Japan"])
    text = prices.assign(Obrot=np.random.default_rng(0).lognormal(9, 1, len(prices))).to_csv()
    assert "--column Obrot ignore or --column Obrot levels" in inspect({"a.csv": text})[2]
    assert "3 industries" in inspect({"a.csv": text}, "--column", "Obrot", "ignore")[1]
    files = {"a.csv": text, "b.csv": prices.to_csv()}
    assert "--for a.csv column=Obrot=ignore" in inspect(files)[2]
    assert "2 countries, 3 industries" in inspect(files, "--for", "a.csv", "column=Obrot=ignore")[1]


def test_every_keyword_has_a_flag_and_is_documented(capsys):
    with pytest.raises(SystemExit):
        main(["inspect", "--help"])
    usage = capsys.readouterr().out
    flags = {"per_file": "for", "columns": "column", "skip_sheets": "skip-sheet"}
    for option in fields(ReadOptions):
        assert f"--{flags.get(option.name, option.name.replace('_', '-'))} " in usage
        assert option.name in read_panel.__doc__


def test_the_reading_flags_that_were_given_are_told():
    parser = argparse.ArgumentParser()
    add_reading_arguments(parser)
    assert reading_flags_given(parser.parse_args(["a.csv"])) == []
    given = parser.parse_args(["a.csv", "--group-column", "", "--keep-names", "--for", "a.csv", "unit=percent"])
    assert reading_flags_given(given) == ["--group-column", "--keep-names", "--for"]
