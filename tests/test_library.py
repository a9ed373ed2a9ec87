"""The library as a quant meets it: `compare`, the docstrings and the tutorial."""

import doctest
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import matcorr_core as mc
from matcorr_app.cli import main
from tests.panels import awkward_panel, small_panel, written

DOCS = Path(__file__).parents[1] / "docs"
PANEL = small_panel()


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def comparison():
    return mc.compare(PANEL, groups=("South", "North"), resamples=499)


@pytest.mark.parametrize("name", mc.__all__)
def test_a_public_name_is_documented_and_its_examples_run(name):
    value = getattr(mc, name)
    text = inspect.getdoc(value)
    headings = set(re.findall(r"^(\w+)\n-+$", text, re.M))
    if inspect.isfunction(value):
        assert {"Parameters", "Returns", "Raises", "Examples", "References"} <= headings
        named = [p.name for p in inspect.signature(value).parameters.values() if p.kind != p.VAR_KEYWORD]
        assert [word for word in named if not re.search(rf"^(\w+, )*{word}\b", text, re.M)] == []
    assert "Examples" in headings
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    for example in doctest.DocTestFinder().find(value, name, globs={}):
        runner.run(example)
    assert (runner.failures, runner.tries > 0) == (0, True)


def test_the_manual_gives_the_true_arguments():
    for name, arguments in re.findall(r"^\| `(\w+)\((.*?)\)`", (DOCS / "library.md").read_text("utf-8"), re.M):
        if name in mc.__all__:
            shown = inspect.signature(eval(f"lambda {arguments}: None")).parameters
            true = inspect.signature(getattr(mc, name)).parameters
            assert [shown[word].replace(annotation=true[word].annotation) for word in shown] == [
                true[word] for word in shown
            ], name


def test_the_tutorial_runs_and_prints_what_it_shows():
    text = (DOCS / "tutorial.md").read_text("utf-8").replace("```", "")
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    assert main(["download", "example", "--out", "us.csv"]) == 0
    failed, tried = runner.run(doctest.DocTestParser().get_doctest(text, {}, "tutorial", None, 0))
    assert (failed, tried > 10) == (0, True)


def test_compare_gives_both_tests_and_the_verdict(comparison):
    sides = PANEL.group("South"), PANEL.group("North")
    assert comparison.calibrated.pvalue == mc.country_permutation_test(*sides, 499, robust=True).pvalue
    assert comparison.paper.statistic == mc.two_sample_test(*sides).statistic
    assert "more closely in North than in South" in comparison.verdict


@pytest.mark.parametrize(
    ("sides", "names"),
    [
        ({"countries": ("Land 9", "Land 0")}, ("Land 9", "Land 0")),
        ({"split": "2014"}, ("2010-01 to 2013-12", "2014-01 to 2015-12")),
        ({"ranges": (("2010", "2011"), ("2014", "2015"))}, ("2010-01 to 2011-12", "2014-01 to 2015-12")),
    ],
)
def test_keywords_choose_the_sides(sides, names):
    assert mc.compare(PANEL, resamples=99, **sides).calibrated.names == names


def test_a_frame_of_dates_by_industries_is_one_country():
    frame = pd.DataFrame(PANEL.values[0].T, PANEL.dates, PANEL.industries)
    first, _ = mc.compare(frame, split="2013", resamples=99).calibrated.correlations
    pd.testing.assert_frame_equal(first, frame[:"2012"].corr())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": "North"}, "Give exactly two"),
        ({"groups": ("North", "South"), "split": "2013"}, "Give only one"),
        ({"ranges": ("2010", "2013")}, "Give exactly two"),
        ({"level": 0.1}, "no setting called level. Choose from .*alpha"),
        ({"alpha": 5}, "between 0 and 1"),
        ({"bandwidth": -1}, "bandwidth"),
        ({"max_weight": 20}, "0.2"),
        ({"excluded": "Gold"}, "Gold"),
    ],
)
def test_a_mistake_gets_its_message_at_once(options, message):
    with pytest.raises(mc.InputError, match=message):
        mc.compare(PANEL, resamples=99, **options)


def test_a_saved_study_gives_the_same_comparison(comparison):
    comparison.save("mine.matcorr")
    assert mc.compare("mine.matcorr").pairs.equals(comparison.pairs)
    with pytest.raises(mc.InputError, match="End the name in .matcorr"):
        comparison.save("returns.csv")


def test_the_heatmap_carries_its_finding_and_can_be_saved(comparison):
    assert "more correlated in North than in South" in comparison.heatmap("map.png").layout.title.text
    assert Path("map.png").read_bytes().startswith(b"\x89PNG")
    assert comparison.heatmap(published=True).layout.title.text.startswith("The published test")


def test_an_export_never_replaces_the_returns_that_were_read():
    before = written(PANEL, Path("industries.csv")).read_bytes()
    with pytest.raises(mc.InputError, match="Nothing was written"):
        mc.compare(mc.read_panel("industries.csv"), resamples=99).export(".")
    assert ([path.name for path in Path().iterdir()], Path("industries.csv").read_bytes()) == (
        ["industries.csv"],
        before,
    )


def test_labels_stay_text_in_a_notebook_and_the_script_prints_them_into_any_pipe():
    comparison = mc.compare(awkward_panel(), resamples=99)
    assert "&lt;img src=x&gt;" in comparison._repr_html_()
    assert "<b>" not in comparison._repr_html_()
    comparison.export("out")
    environment = os.environ | {"PYTHONIOENCODING": "cp1252", "PYTHONPATH": str(DOCS.parent)}
    printed = subprocess.check_output([sys.executable, "reproduce.py"], cwd="out", env=environment)
    assert "银行" in printed.decode()
