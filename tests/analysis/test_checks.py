from dataclasses import replace

import numpy as np
import pytest

from matcorr_core.analysis.checks import conditions, filling, influence, placebo, run_checks, separability
from matcorr_core.analysis.checks.check import Check, Status, checks_headline
from matcorr_core.analysis.compare.analysis import analyse
from matcorr_core.analysis.compare.selection import default_selection
from matcorr_core.analysis.settings import Method, Settings
from tests.inference.calibrated.helpers import dated, world

pytestmark = pytest.mark.filterwarnings("ignore::matcorr_core.MatcorrWarning")


def analysed(a, b, mode="groups"):
    panel = dated(np.concatenate([a, b]), "C").with_groups(["A"] * len(a) + ["B"] * len(b))
    return analyse(panel, Settings(default_selection(panel, mode), Method(resamples=199)))


def placebo_of(a, b):
    analysis = analysed(a, b)
    return placebo.placebo_check(analysis, placebo.measure_placebo(analysis.fit, 30))


def test_the_placebo_passes_the_papers_test_on_its_own_model_only(rng):
    assert placebo_of(*rng.normal(size=(2, 6, 4, 60))).status is Status.PASSED
    check = placebo_of(*world(rng, (6, 6), periods=200, country_spread=0.6))
    assert check.status is Status.PAPER_IN_DOUBT
    paper, calibrated = check.table.frame["Called different"]
    assert paper > 15 > 4 > calibrated
    assert f"calls {paper} of 30 splits" in check.finding
    assert check.chart.subtitle == "Chance alone gives 5%."


def test_the_placebo_warns_against_reading_a_period_flip_as_a_verdict_on_the_grouping(rng):
    check = placebo_of(*world(rng, (5, 3), periods=200, country_spread=0.8))
    assert check.status is Status.VERDICT_IN_DOUBT
    assert check.table.frame["Countries"].tolist() == ["5 against 3", "5 against 3", "4 against 4"]
    assert "yours differ however they are grouped" in check.chart.subtitle


def test_filling_is_in_doubt_once_it_moves_the_differences(rng):
    a, b = world(rng, (6, 6))
    for gaps, status in (
        (np.s_[:0], Status.PASSED),
        (np.s_[0, 0, 0], Status.PASSED),
        (np.s_[:3, :2], Status.PAPER_IN_DOUBT),
    ):
        a[gaps] = np.nan
        analysis = analysed(a, b)
        assert filling.filling_check(analysis, filling.measure_filling(analysis.fit)).status is status


def test_a_verdict_that_points_the_other_way_without_one_country_is_in_doubt(rng):
    a, b = rng.normal(size=(2, 2, 4, 400))
    # Only C1 has the last industry on its side, and ties it to the third. It also hides that B's first two are tied.
    a[0, 3] = np.nan
    a[1, 3] += 2 * a[1, 2]
    a[1, 1] += 1.5 * a[1, 0]
    b[:, 1] += 0.5 * b[:, 0]
    analysis = analysed(a, b)
    sides = [set(np.unique(each.calibrated.support())) for each in (analysis, analysed(a[:1], b))]
    assert sides == [{0, 1}, {-1, 0}]
    check = influence.influence_check(analysis, influence.measure_influence(analysis.fit))
    assert check.status is Status.VERDICT_IN_DOUBT
    assert "(0 of them the same). Without C1, the pairs that are confirmed are higher on the other" in check.finding


def test_a_verdict_that_rests_on_one_country_is_in_doubt(rng):
    a, b = rng.normal(size=(2, 2, 4, 200))
    a[1] += 2 * rng.normal(size=200)
    analysis = analysed(a, b)
    check = influence.influence_check(analysis, influence.measure_influence(analysis.fit))
    assert check.status is Status.VERDICT_IN_DOUBT
    assert check.finding.startswith("C1 moves the differences most")
    assert check.finding.endswith("The verdict turns without C1.")
    assert check.table.frame["Verdict's p-value"][0] == analysed(a[:1], b).calibrated.pvalue

    a[0] += 2 * rng.normal(size=200)
    analysis = analysed(a, b)
    assert influence.influence_check(analysis, influence.measure_influence(analysis.fit)).status is Status.PASSED


def test_separability_is_reported_for_the_side_that_can_be_tested(rng):
    a = rng.normal(size=(150, 3, 24))
    a[:, 0, 0] *= 8
    analysis = analysed(a, rng.normal(size=(4, 3, 24)))
    check = separability.separability_check(analysis, separability.measure_separability(analysis.fit))
    assert check.status is Status.PAPER_IN_DOUBT
    assert "rejected in A (p = 0.010)" in check.finding
    assert "which B does not have" in check.finding


def test_the_conditions_name_what_is_missed(rng):
    for noise, status, lacking in (
        (rng.normal(size=(2, 10, 8, 60)), Status.PASSED, "lacks enough series to whiten well."),
        (rng.standard_t(3, size=(2, 10, 8, 60)), Status.PAPER_IN_DOUBT, "lacks light tails and enough"),
    ):
        analysis = analysed(*noise)
        check = conditions.conditions_check(analysis, conditions.measure_conditions(analysis.fit))
        assert check.status is status
        assert lacking in check.finding


@pytest.mark.parametrize(("mode", "inapplicable"), [("countries", [0, 2, 3]), ("dates", [0, 3])])
def test_a_check_that_does_not_apply_says_so(rng, mode, inapplicable):
    checks = run_checks(analysed(*world(rng, (2, 2)), mode))
    assert [place for place, check in enumerate(checks) if check.status is Status.NOT_APPLICABLE] == inapplicable
    assert all(check.finding.endswith(".") and check.advice.endswith(".") for check in checks)


def test_the_headline_counts_the_doubts():
    check = Check("", Status.PASSED, "", "")
    paper, verdict = (replace(check, status=status) for status in (Status.PAPER_IN_DOUBT, Status.VERDICT_IN_DOUBT))
    assert checks_headline([check]) == "No check questions the verdict."
    assert checks_headline([verdict, paper, paper]) == (
        "Take care with the verdict: 1 check questions it, and 2 checks question the published test."
    )


def test_a_rerun_with_another_test_cannot_turn_the_verdict(rng):
    analysis = analysed(*world(rng, (4, 4), periods=200, country_spread=0.6))
    measured = influence.measure_influence(analysis.fit)
    assert any(rerun.reject != analysis.calibrated.reject for rerun in measured.calibrated.values())
    assert influence.influence_check(analysis, measured).status is Status.NOT_APPLICABLE
