import json
import socket
from dataclasses import replace

import numpy as np
import pytest

import matcorr_core as mc
from matcorr_app.cli import main
from matcorr_core.analysis.compare.selection import between_dates
from matcorr_core.studies.format import study_bytes
from matcorr_core.studies.study import Study
from tests.panels import blanked, quick_settings, small_panel, written

PANEL = small_panel()


@pytest.fixture
def data(tmp_path):
    return str(written(PANEL, tmp_path / "returns.csv"))


@pytest.fixture
def compare(capsys):
    def run(*arguments):
        assert main(["compare", *arguments, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_json_carries_the_librarys_numbers_for_both_tests(data, compare):
    printed, panel = compare(data, "--groups", "South", "North"), mc.read_panel(data)
    sides = panel.group("South"), panel.group("North")
    results = {"paper": mc.two_sample_test(*sides), "calibrated": mc.country_permutation_test(*sides, robust=True)}
    for name, result in results.items():
        assert [printed[name][key] for key in ("statistic", "pvalue", "reject")] == [
            result.statistic,
            result.pvalue,
            True,
        ]
    assert (printed["calibrated"]["pairs"][0]["industries"], printed["calibrated"]["pairs"][0]["sign"]) == (
        ["Banks", "Oil"],
        -1,
    )


@pytest.mark.parametrize(
    ("flags", "sides"),
    [
        (["--countries", "Land 9", "Land 0"], ["Land 9", "Land 0"]),
        (["--split", "2014", "--start", "2011"], ["2011-01 to 2013-12", "2014-01 to 2015-12"]),
        (["--ranges", "2010", "2011", "2014", "2015"], ["2010-01 to 2011-12", "2014-01 to 2015-12"]),
    ],
)
def test_flags_choose_the_sides(data, compare, flags, sides):
    assert compare(data, *flags, "--resamples", "199")["sides"] == sides


def test_text_leads_with_the_verdict(data, capsys):
    assert main(["compare", data]) == 0
    assert "in North than in South" in capsys.readouterr().out.splitlines()[0]


def test_out_writes_a_study_that_gives_the_same_answer_and_a_second_export_replaces_the_first(data, compare, tmp_path):
    folder = tmp_path / "a" / "b"
    first = compare(data, "--alpha", "0.1", "--no-center", "--max-weight", "0.3", "--out", str(folder))
    assert (first["settings"]["thresholds"]["alpha"], first["settings"]["method"]["center"]) == (0.1, False)
    assert (folder / "weights.csv").is_file()
    assert compare(str(folder / "study.matcorr")) == first

    (folder / "mine.txt").write_text("Notes")
    compare(str(folder / "study.matcorr"), "--max-weight", "0.05", "--out", str(folder))
    assert [(folder / name).exists() for name in ("weights.csv", "report.html", "mine.txt")] == [False, True, True]


def refusal(capsys, *arguments):
    assert main(arguments) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert printed.err.count("\n") == 1
    return printed.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--groups", "North", "West"], "no group called West. Choose from North and South"),
        (["--groups", "North", "North"], "on both sides"),
        (["--countries", "Land 0", "Atlantis"], "no country called Atlantis"),
        (["--start", "2015"], "at least 24"),
        (["--split", "1990"], "No month lies before 1990"),
        (["--alpha", "5"], "between 0 and 1"),
        (["--bandwidth", "-1"], "bandwidth"),
        (["--tau", "-1"], "positive"),
    ],
)
def test_a_bad_flag_exits_with_one_message(data, capsys, flags, message):
    assert message in refusal(capsys, "compare", data, *flags)


def test_bad_data_exits_with_one_message_that_names_the_place(tmp_path, capsys):
    values = PANEL.values.copy()
    values[3, 1] = values[3, 0]
    twice = written(mc.Panel(values, PANEL.countries, PANEL.industries, PANEL.dates, PANEL.groups), tmp_path / "a.csv")
    assert "Oil in Land 3 is a duplicate of Banks in Land 3" in refusal(capsys, "compare", str(twice))
    apart = written(blanked(blanked(PANEL, np.s_[0, :, 36:]), np.s_[9, :, :36]), tmp_path / "b.csv")
    assert "at least 24" in refusal(capsys, "compare", str(apart), "--countries", "Land 0", "Land 9")
    assert "missing.csv" in refusal(capsys, "compare", str(tmp_path / "missing.csv"))


@pytest.mark.parametrize("arguments", [["--prot", "8000"], ["--no-browser", "--prot", "8000"]])
def test_a_mistyped_flag_is_named_and_its_value_is_not_taken_for_a_command(capsys, arguments):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)
    assert "unrecognized arguments: --prot" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["compare", "markets", "history", "world"])
def test_a_folder_that_cannot_be_made_is_refused_before_any_file_is_read(data, capsys, command):
    assert f"Cannot write into {data}" in refusal(capsys, command, "missing.csv", f"--out={data}/results")


def test_a_port_in_use_is_refused(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another --port" in refusal(capsys, "--port", str(taken.getsockname()[1]))


def test_a_flag_changes_only_its_own_part_of_a_study(compare, tmp_path):
    selection = replace(between_dates(["Land 2"], ("2010-01", "2012-12"), ("2013-01", "2015-06")), end="2015-06")
    study = tmp_path / "one.matcorr"
    study.write_bytes(study_bytes(Study(PANEL, replace(quick_settings(PANEL), selection=selection))))
    first, second = compare(str(study), "--start", "2010-07", "--split", "2012-07")["settings"]["selection"]["sides"]
    assert (first["name"], second["name"], first["countries"]) == (
        "2010-07 to 2012-06",
        "2012-07 to 2015-06",
        ["Land 2"],
    )


def test_a_flag_gives_the_earlier_test(data, compare):
    earlier = mc.country_permutation_test(PANEL.group("North"), PANEL.group("South"))
    printed = compare(data, "--no-robust")["calibrated"]
    assert (printed["statistic"], printed["pvalue"]) == pytest.approx((earlier.statistic, earlier.pvalue))


def test_an_export_never_replaces_its_input(tmp_path, capsys):
    returns = written(PANEL, tmp_path / "industries.csv")
    before = returns.read_bytes()
    assert "Nothing was written" in refusal(capsys, "compare", str(returns), "--out", str(tmp_path))
    assert (list(tmp_path.iterdir()), returns.read_bytes()) == ([returns], before)
