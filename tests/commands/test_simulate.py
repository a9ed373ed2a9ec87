import io

import pandas as pd
import pytest

from matcorr_app.cli import main
from matcorr_core import Panel
from matcorr_core.simulation import timing
from tests.inference.plain_loops import returns

ONE_CELL = ["--countries", "10", "--industries", "50", "--periods", "50"]


@pytest.fixture
def simulate(capsys, tmp_path):
    def run(*arguments):
        code = main(["simulate", *arguments, "--folder", str(tmp_path / "saved")])
        return code, *capsys.readouterr()

    return run


def test_part_of_a_table_stands_beside_the_papers_figures_and_is_not_run_twice(simulate):
    arguments = ["2", "12", *ONE_CELL, "--methods", "oracle", "vector", "--replications", "10"]
    code, first, progress = simulate(*arguments)
    assert code == 0
    assert "100% done" in progress
    assert "### Table 2. One sample, normal" in first
    assert "/ 35.8" in first
    assert "/ 91.0 *" in first
    _, again, progress = simulate(*arguments)
    assert again == first
    assert "% done" not in progress


def test_an_experiment_of_ones_own_as_csv(simulate):
    _, text, _ = simulate("--samples", "1", "--industries", "6", "--periods", "9", "--replications", "4", "--csv")
    frame = pd.read_csv(io.StringIO(text))
    assert frame.groupby("measure").size().to_dict() == {"power": 7, "size": 7}
    assert frame[["samples", "countries", "industries", "replications"]].drop_duplicates().values.tolist() == [
        [1, 10, 6, 4]
    ]
    assert frame["paper_percent"].isna().all()


def test_fitting_to_a_file(simulate, rng, tmp_path):
    dates = pd.date_range("2020-01-31", periods=30, freq="ME")
    panel = Panel.from_array(returns(rng, (15, 6, 30)), dates=dates, groups=["North"] * 7 + ["South"] * 8)
    panel.to_frame().to_csv(tmp_path / "returns.csv", index=False)
    code, text, _ = simulate(
        "--data", str(tmp_path / "returns.csv"), "--groups", "South", "North", "--replications", "2"
    )
    assert code == 0
    assert "fitted to South and North" in text
    assert "n=8+7 p=6 q=30 t3" in text


def test_the_timing_table(simulate, monkeypatch):
    monkeypatch.setattr(timing, "PUBLISHED", {(10, 8, 10): (0.04, 0.24)})
    assert simulate("3")[1].splitlines()[-1].replace(" ", "").endswith("|40.0ms|240.0ms|6.0|")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("99", "no table called 99. Choose from 2, 4"),
        ("3 2", "Run it alone"),
        ("2 --industries 51", "No cell of the table has --industries 51"),
        ("2 --data x.csv", "belong to the table called fitted"),
        ("--data missing.csv", "missing.csv"),
        ("--alpha 5", "between 0 and 1"),
        ("--replications 0", "2 or more replications"),
        ("--countries 1", "needs 2 or more countries"),
        ("--countries 100000000", "GB of memory"),
        ("10 --methods precision-banded", "No method is left"),
    ],
)
def test_bad_settings_get_one_message(simulate, arguments, message):
    code, text, error = simulate(*arguments.split())
    assert (code, text, error.count("\n")) == (2, "", 1)
    assert message in error


@pytest.mark.parametrize(("alpha", "is_counted"), [("0.05", True), ("0.01", False)])
def test_only_cells_that_the_paper_prints_are_counted(simulate, alpha, is_counted):
    _, printed, _ = simulate("2", "4", *ONE_CELL, "--methods", "oracle", "--replications", "5", "--alpha", alpha)
    assert (" of 2 " in printed) == is_counted
