from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.stats import kurtosis

from matcorr_core import country_permutation_test, date_range_test, period_flip_test, two_sample_test
from matcorr_core.inference.calibrated.arrangements import relabellings
from matcorr_core.inference.checks.conditions import CONDITIONS
from matcorr_core.inference.checks.effects import country_pulls, filling_effect
from matcorr_core.inference.checks.placebo import flip_placebo, paper_placebo, permutation_placebo
from matcorr_core.inference.paper.completion import fill_gaps
from tests.inference.calibrated.helpers import dated, upper, world


def test_a_placebo_is_the_test_on_every_other_split(rng):
    a, b = world(rng, (4, 4), industries=3, periods=30)
    a[0, 0, :4] = np.nan
    values, sides = np.concatenate([a, b]), (dated(a, "A"), dated(b, "B"))
    splits = [(values[[0, *rest]], np.delete(values, [0, *rest], axis=0)) for rest in combinations(range(1, 8), 3)][1:]
    for placebo, test in (
        (paper_placebo(sides, 40, 0, whitening="none"), lambda a, b: two_sample_test(a, b, "none")),
        (flip_placebo(sides, 40, 0, remove_market=False), period_flip_test),
        (permutation_placebo(sides, 40, 0, remove_market=False), country_permutation_test),
    ):
        np.testing.assert_allclose(sorted(placebo.pvalues), sorted(test(*split).pvalue for split in splits))


@pytest.mark.parametrize("remove_market", [False, True])
def test_splits_that_share_their_random_groupings_get_the_p_values_of_separate_tests(rng, remove_market):
    values = np.concatenate(world(rng, (6, 7), periods=40))
    values[:6, 0] = values[7, :, :10] = np.nan
    options = {"remove_market": remove_market, "robust": True}
    placebo = permutation_placebo((dated(values[:6], "A"), dated(values[6:], "B")), 19, 0, **options)
    splits = relabellings(np.arange(13) < 6, 19, 1).T[1:] > 0
    separate = [country_permutation_test(values[split], values[~split], 999, **options).pvalue for split in splits]
    assert placebo.pvalues.tolist() == separate


def test_a_split_that_lacks_an_industry_is_tested_on_the_rest(rng):
    a, b = world(rng, (3, 2))
    a[1:, 0] = b[1:, 0] = np.nan
    assert len(paper_placebo((dated(a, "A"), dated(b, "B")), 20, 0, whitening="none").pvalues) == 9


def test_the_permutation_placebo_evens_out_sides_that_are_too_small(rng):
    a, b = world(rng, (5, 3))
    assert permutation_placebo((dated(a, "A"), dated(b, "B")), 20, 0, remove_market=False).sizes == (4, 4)


def test_the_effect_of_filling_equals_pandas(rng):
    values, _ = world(rng)
    values[:3, 0] = values[1, 2, :30] = np.nan

    def pooled(values):
        return upper(pd.concat(frame - frame.mean() for frame in map(pd.DataFrame, values.mT)).corr())

    effect = filling_effect(dated(values, "A"), "regression")
    np.testing.assert_allclose(effect.moves, pooled(fill_gaps(values, "regression")) - pooled(values))
    assert effect.filled_share == pytest.approx(210 / 1200)


def test_a_pull_is_the_change_in_the_differences(rng):
    a, b = world(rng, (5, 5))
    result = country_permutation_test(a, b, alpha=0.001, robust=True)
    pulls = country_pulls((dated(a, "A"), dated(b, "B")), result)
    without = country_permutation_test(a, np.delete(b, 2, axis=0), robust=True)
    assert pulls["B2"] == pytest.approx(np.abs(upper(without.difference - result.difference)).mean())
    assert pulls.is_monotonic_decreasing


def test_the_country_that_changed_pulls_hardest_between_dates(rng):
    a, b = rng.normal(size=(2, 3, 4, 200))
    b[1] += 2 * rng.normal(size=200)
    sides = dated(a, "Early", countries="XYZ"), dated(b, "Late", "2020-01-31", "XYZ")
    assert country_pulls(sides, date_range_test(*sides, 199)).index[0] == "Y"


def test_the_only_country_with_a_confirmed_pair_takes_its_difference_along(rng):
    a, b = rng.normal(size=(2, 2, 3, 200))
    a[0, 1] += 2 * a[0, 0]
    a[1, 1] = np.nan
    sides = dated(a, "A"), dated(b[:1], "B")
    result = period_flip_test(*sides, 999)
    assert country_pulls(sides, result).to_dict() == pytest.approx({"A0": result.difference.iloc[0, 1], "A1": 0})


def test_the_conditions_are_measured_as_described(rng):
    values, _ = world(rng, (3, 1), industries=20)
    correlations = np.mean([upper(np.corrcoef(country)) for country in values], axis=0)
    expected = [
        upper(np.corrcoef(values.mean(axis=1))).mean(),
        np.median(kurtosis(values, axis=2)),
        np.mean(np.abs(correlations) >= 1 / np.log(20)),
        np.log(20) / 180**0.2,
        60 / 60,
        60 * np.log(60) ** 4 / 60,
    ]
    np.testing.assert_allclose([condition.measure(dated(values, "A")) for condition in CONDITIONS], expected)
