import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from matcorr_core import InputError, Panel, country_permutation_test
from matcorr_core.inference.calibrated import many_groups_test
from matcorr_core.inference.calibrated.gaps import Shares, Weighted
from matcorr_core.inference.calibrated.many_groups import _normal_scores, _shaffer
from tests.inference.calibrated.helpers import own_z, steady_z


def regions(rng, sizes=(6, 5, 5, 4), market=0.0, tie=0.0):
    """Groups A, B, ... In A alone, industries share a further ``market``, and the first two a ``tie``."""
    values = rng.normal(size=(sum(sizes), 5, 120)) + 0.5 * rng.normal(size=(sum(sizes), 1, 120))
    values[: sizes[0]] += market * rng.normal(size=(sizes[0], 1, 120))
    values[: sizes[0], :2] += tie * rng.normal(size=(sizes[0], 1, 120))
    return Panel.from_array(values, groups=np.repeat(list("ABCDE")[: len(sizes)], sizes).tolist())


def test_a_score_is_that_of_scipys_one_way_f_on_the_countries_that_have_the_pair(rng):
    groups = np.repeat(range(4), 5)
    z, weights = rng.normal(size=(20, 3)) + 0.3 * groups[:, None], np.ones((20, 3))
    weights[:2, 1] = weights[:5, 2] = 0
    labels = [(groups == group).astype(float)[:, None] for group in range(4)]
    scores = _normal_scores(Shares.of(Weighted(z * weights, weights)), np.arange(3), 0, labels)[:, 0]
    for column, score in enumerate(scores):
        samples = [z[(groups == group) & (weights[:, column] > 0), column] for group in range(4)]
        expected = stats.norm.isf(stats.f_oneway(*filter(len, samples)).pvalue)
        # Paulson's approximation is this good at a dozen degrees of freedom.
        assert score == pytest.approx(expected, abs=0.03)


def test_a_difference_in_level_has_the_score_of_the_countries_mean_z(rng):
    panel = regions(rng, market=0.4)
    levels = pd.Series(steady_z(panel.values).mean(axis=1), index=panel.countries)
    expected = stats.f_oneway(*(levels[list(members)] for members in panel.groups.values())).pvalue
    assert many_groups_test(panel, 99).statistic == pytest.approx(stats.norm.isf(expected), rel=0.03)


@pytest.mark.parametrize("difference", [{"market": 1.0}, {"tie": 1.0}])
def test_the_group_that_differs_is_named_and_no_other(rng, difference):
    panel = regions(rng, (8, 6, 6, 6), **difference)
    result = many_groups_test(panel, 999)
    assert result.reject
    assert result.contrasts.query("reject")[["first", "second"]].sum(axis=1).tolist() == ["AB", "AC", "AD"]
    assert "A and B; A and C; A and D" in result.summary()

    row = result.contrasts.iloc[0]
    a, b = panel.group("A"), panel.group("B")
    assert row["unadjusted"] == country_permutation_test(a, b, 999, robust=True).pvalue
    assert row["first_correlation"] == pytest.approx(np.tanh(own_z(a.values)).mean())
    assert row["second_correlation"] == pytest.approx(np.tanh(own_z(b.values)).mean())


def test_contrasts_are_adjusted_by_shaffers_rule():
    adjusted = _shaffer(pd.Series([0.5, 0.01, 0.02, 0.03, 0.04, 0.3]), groups=4).sort_index()
    assert adjusted.tolist() == pytest.approx([0.6, 0.03, 0.06, 0.09, 0.12, 0.6])
    assert _shaffer(pd.Series([0.01, 0.04, 0.5]), groups=3).tolist() == [0.01, 0.04, 0.5]


@settings(max_examples=6)
@given(seed=st.integers(0, 10**6))
def test_no_contrast_is_found_without_the_verdict_whatever_the_order_of_countries(seed):
    rng = np.random.default_rng(seed)
    panel = regions(rng, (5, 4, 4), market=rng.uniform(0, 0.5))
    result = many_groups_test(panel, 199)
    assert (result.contrasts["pvalue"] >= result.pvalue).all()
    assert many_groups_test(panel.select(countries=panel.countries[::-1]), 199).pvalue == result.pvalue


def test_two_groups_get_the_verdict_of_the_two_sample_test(rng):
    panel = regions(rng, (6, 5), market=0.3)
    expected = country_permutation_test(panel.group("A"), panel.group("B"), robust=True)
    assert many_groups_test(panel).pvalue == expected.pvalue


def test_what_is_left_out_is_named(rng):
    panel = regions(rng, (4, 4, 4, 2))
    values = panel.values.copy()
    values[0, :, 20:] = np.nan
    groups = {country: group for country, group in panel.group_of.items() if country != "Country 5"}
    result = many_groups_test(values, 99, groups=groups)
    assert list(map(len, result.groups.values())) == [3, 3, 4]
    assert result.notes == (
        "Left out of the test, in no group: Country 5.",
        "Left out of the test, without 24 periods of two industries: Country 1.",
        "Left out of the test, as a group needs 3 countries: D has 2.",
    )


def test_groups_with_no_dates_in_common_have_no_contrast(rng):
    panel = regions(rng, (4, 4, 4))
    values = panel.values.copy()
    values[:4, :, :60] = values[4:8, :, 60:] = np.nan
    contrasts = many_groups_test(values, 99, groups=panel.group_of).contrasts
    assert contrasts["pvalue"].isna().tolist() == [True, False, False]
    assert not contrasts["reject"][0]


def test_too_little_says_how_much_is_needed(rng):
    with pytest.raises(InputError, match="at least 2 groups of 3 countries.* A has 5 and B has 2"):
        many_groups_test(regions(rng, (5, 2)))
    with pytest.raises(InputError, match="The data has no groups"):
        many_groups_test(regions(rng).values)
    with pytest.raises(InputError, match="at least 24 are needed"):
        many_groups_test(regions(rng).select(end=20))
    assert "With 10 arrangements of the data" in many_groups_test(regions(rng, (3, 3))).level_caveat
    assert "With 19 resamples" in many_groups_test(regions(rng), 19, alpha=0.01).level_caveat


@pytest.mark.parametrize(
    ("industries", "groups", "start", "warned"),
    [(20, "ABC", 15, True), (19, "ABC", 15, False), (20, "ABC", 5, False), (20, "ABB", 15, False)],
)
def test_a_group_that_starts_late_is_named_if_industries_are_many(rng, industries, groups, start, warned):
    values = rng.normal(size=(9, industries, 60))
    values[:3, :, :start] = np.nan
    result = many_groups_test(values, 19, groups=np.repeat(list(groups), 3).tolist())
    opening = "The countries of A have 45 periods on average, and those of B 60. With 20 industries"
    assert [note.startswith(opening) for note in result.notes] == [True] * warned
