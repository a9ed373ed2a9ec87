"""Quick versions of the calibration benchmarks, with the bounds that their few worlds allow."""

from dataclasses import replace

import pandas as pd
import pytest
from scipy.stats import binom

from benchmarks.calibration import false_alarms, runs
from benchmarks.calibration_cases import AWKWARD, CASES, Case
from benchmarks.calibration_power import TESTS, detected, group_outcomes, pair_errors, pvalues, samples_with_truth
from matcorr_core import MatcorrWarning

ROBUST = {"robust permutation": TESTS["robust permutation"]}


def test_each_test_holds_its_level_over_the_cases():
    worlds = 12
    names = [*list(CASES)[:10], "GARCH in the world factor"]
    cases = {name: replace(CASES[name], model=replace(CASES[name].model, industries=5)) for name in names}
    rates = pd.DataFrame({name: false_alarms(name, case, worlds) for name, case in cases.items()})
    for test, by_case in rates.iterrows():
        fewest, most = binom.interval(0.995, worlds * by_case.count(), 0.05)
        assert fewest <= round(worlds * by_case.sum()) <= most, test


@pytest.mark.parametrize(
    ("name", "tests"),
    [
        # Unweighted, the permutation test fires in a quarter of these worlds.
        ("5 with scattered gaps against 30", ["permutation", "robust permutation"]),
        ("1 against 30", ["robust period flip"]),
        ("AR(0.8)", ["robust period flip"]),
    ],
)
def test_the_hard_cases_hold_the_level(name, tests):
    worlds = 40
    rates = false_alarms(name, CASES[name], worlds, tests)
    assert all(worlds * rates[test] <= binom.isf(0.005, worlds, 0.05) for test in tests)


@pytest.mark.parametrize(
    ("name", "target"), [("Paper's model, its difference", 0.9), ("Realistic model, 3 industries differ", 0.88)]
)
def test_the_robust_verdict_has_its_power(name, target):
    samples = 15
    assert (pvalues(name, samples, ROBUST)["robust permutation"] <= 0.05).sum() >= binom.ppf(0.005, samples, target)


def test_pairs_and_intervals_hold_while_others_differ():
    samples = samples_with_truth(1, Case(AWKWARD))
    outcomes = pd.DataFrame(pair_errors(ROBUST["robust permutation"](a, b, 199), truth) for a, b, truth in samples)
    assert outcomes["any pair confirmed"].mean() > 0.25
    assert outcomes["any false pair"].mean() <= 0.11
    assert outcomes["all intervals hold"].mean() >= 0.85


@pytest.mark.parametrize(("test", "countries"), [("robust permutation", 10), ("robust period flip", 1)])
def test_a_detectable_difference_is_found_about_four_times_in_five(test, countries):
    samples = 40
    found = detected(test, countries, samples)[["pair found", "shift found"]].sum()
    assert found.between(*binom.interval(0.999, samples, 0.8)).all()


def test_one_of_four_groups_is_found_and_few_others_are():
    outcomes = group_outcomes((0, 1, 2), 8)
    assert outcomes["verdict"] >= 7 / 8
    assert outcomes["true contrasts"] > 0.5
    assert outcomes["any false contrast"] <= 2 / 8


@pytest.mark.parametrize(
    ("name", "test"), [(name, test) for name, case in CASES.items() for test in case.excused if "GARCH" not in name]
)
def test_a_case_that_is_excused_from_the_target_does_warn(name, test, rng):
    with pytest.warns(MatcorrWarning, match="false alarms"):
        runs(CASES[name], rng)[test]()


def test_the_date_range_test_claims_no_more_than_it_shows_where_correlations_wander(rng):
    result = runs(CASES["GARCH in the world factor"], rng)["date range"]()
    assert "by no more than period-to-period noise" in result.null_hypothesis
    assert "need not last" in result.null_hypothesis
