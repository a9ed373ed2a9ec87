"""A quick version of ``python -m benchmarks.calibration``, with the bounds that its few worlds allow."""

import pandas as pd
import pytest
from scipy.stats import binom

from benchmarks.calibration import false_alarms, runs
from benchmarks.calibration_cases import CASES
from benchmarks.calibration_power import pair_errors, samples_with_truth
from matcorr_core import MatcorrWarning, country_permutation_test

pytestmark = pytest.mark.filterwarnings("ignore::matcorr_core.MatcorrWarning")


def test_each_test_holds_its_level_over_the_cases():
    worlds = 25
    rates = pd.DataFrame({name: false_alarms(name, worlds) for name in list(CASES)[:10]})
    for test, by_case in rates.iterrows():
        fewest, most = binom.interval(0.995, worlds * by_case.count(), 0.05)
        assert fewest <= round(worlds * by_case.sum()) <= most, test
        assert worlds * by_case.max() <= binom.isf(1e-4, worlds, 0.05), test


def test_a_small_side_with_gaps_holds_the_level():
    """Unweighted, the permutation test fires in a quarter of these worlds."""
    assert false_alarms("5 with scattered gaps against 30", 80)["permutation"] <= 0.125


def test_pairs_and_intervals_hold_while_others_differ():
    outcomes = pd.DataFrame(
        pair_errors(country_permutation_test(a, b, 199), truth) for a, b, truth in samples_with_truth(worlds=1)
    ).mean()
    assert outcomes["difference found"] > 0.25
    assert outcomes["any false pair"] <= 0.11
    assert outcomes["all intervals hold"] >= 0.85


@pytest.mark.parametrize(
    ("name", "test"), [(name, test) for name, case in CASES.items() for test in case.excused if "GARCH" not in name]
)
def test_a_case_that_is_excused_from_the_target_does_warn(name, test, rng):
    with pytest.warns(MatcorrWarning, match="false alarms"):
        runs(CASES[name], rng)[test]()
