import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matcorr_core import InputError, MatcorrWarning, Panel
from matcorr_core.portfolio.optimise.conditioning import NearSingularWarning
from matcorr_core.portfolio.optimise.weights import gmv_weights
from tests.portfolio.helpers import closed_form, covariance, returns, slsqp_weights


def labelled(matrix):
    names = ["Oil", "Coal", "Steel", "Food", "Banks"][: len(matrix)]
    return pd.DataFrame(matrix, index=names, columns=names)


def test_without_limits_the_weights_are_the_closed_form(rng):
    matrix = covariance(rng, 12)
    np.testing.assert_allclose(gmv_weights(matrix), closed_form(matrix), atol=1e-12)


def test_a_labelled_covariance_gives_labelled_weights():
    weights = gmv_weights(labelled(np.diag([1.0, 2.0, 2.0])))
    assert weights.to_dict() == pytest.approx({"Oil": 0.5, "Coal": 0.25, "Steel": 0.25})


@pytest.mark.parametrize("industries", [5, 11, 30, 50])
@pytest.mark.parametrize(("long_only", "room"), [(True, None), (True, 2.0), (True, 1.1), (False, 1.5)])
def test_limited_weights_match_an_independent_solver(rng, industries, long_only, room):
    matrix, cap = covariance(rng, industries), room and room / industries
    expected = slsqp_weights(matrix, 0 if long_only else None, cap)
    np.testing.assert_allclose(gmv_weights(matrix, long_only, cap), expected, atol=1e-6, rtol=0)


def test_a_weight_at_a_limit_is_exactly_there(rng):
    weights = gmv_weights(covariance(rng, 30), long_only=True, max_weight=0.1)
    assert {0.0, 0.1} <= set(weights)
    assert all(weight in (0.0, 0.1) or 1e-6 < weight < 0.1 - 1e-6 for weight in weights)


@pytest.mark.parametrize("industries", [1, 3, 10])
def test_caps_that_just_reach_100_percent_give_equal_weights(industries):
    weights = gmv_weights(np.diag(np.arange(1.0, industries + 1)), True, 1 / industries)
    np.testing.assert_allclose(weights, 1 / industries)


@given(st.integers(0, 999), st.integers(-12, 12), st.booleans())
def test_units_and_order_change_nothing(seed, power, long_only):
    rng = np.random.default_rng(seed)
    matrix, order = covariance(rng, 8), rng.permutation(8)
    changed = gmv_weights(matrix[np.ix_(order, order)] * 10.0**power, long_only, 0.3)
    np.testing.assert_allclose(changed, gmv_weights(matrix, long_only, 0.3)[order], atol=1e-10)


def test_excluding_is_solving_without(rng):
    frame = labelled(covariance(rng, 5))
    frame.loc["Coal"] = frame["Coal"] = np.nan
    weights = gmv_weights(frame, excluded=["Coal"])
    assert weights["Coal"] == 0
    np.testing.assert_allclose(weights.drop("Coal"), closed_form(frame.drop(index="Coal", columns="Coal")))


def test_small_positions_are_dropped_and_the_rest_solved_again(rng):
    matrix = covariance(rng, 20)
    assert (np.abs(gmv_weights(matrix)) < 0.05).any()
    weights = gmv_weights(matrix, min_weight=0.05)
    held = weights != 0
    assert np.abs(weights[held]).min() >= 0.05
    np.testing.assert_allclose(weights[held], closed_form(matrix[np.ix_(held, held)]))


def test_when_every_position_is_too_small_some_still_stay():
    weights = gmv_weights(np.diag(np.linspace(1, 1.1, 40)), min_weight=0.04)
    assert (weights > 0).sum() == 20


def test_a_small_position_that_the_cap_needs_is_raised():
    weights = gmv_weights(np.diag([1.0, 1.0, 1.0, 50.0]), True, 0.3, min_weight=0.2)
    np.testing.assert_allclose(weights, [0.8 / 3] * 3 + [0.2])


@given(st.integers(0, 999), st.booleans(), st.sampled_from([None, 0.15, 0.25, 0.4]), st.floats(0, 0.14))
def test_every_limit_holds(seed, long_only, cap, smallest):
    weights = gmv_weights(covariance(np.random.default_rng(seed), 12), long_only, cap, min_weight=smallest)
    assert weights.sum() == pytest.approx(1, abs=1e-10)
    assert weights.max() <= (cap or np.inf)
    assert weights.min() >= 0 or not long_only
    assert np.abs(weights[weights != 0]).min() >= smallest - 1e-10


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        (np.eye(11), {"max_weight": 0.05}, "11 industries capped at 5% reach only 55%. Raise the cap to 9.1%"),
        (np.eye(3), {"max_weight": 0.4, "excluded": [0]}, "2 industries capped at 40% reach only 80%"),
        (np.eye(2), {"excluded": [0, 1]}, "No industry is left"),
        (labelled(np.eye(2)), {"excluded": ["Gold"]}, "no industry called Gold"),
        (np.eye(5), {"max_weight": 0.3, "min_weight": 0.28}, "No set of positions from 28% to 30%"),
        (np.eye(2), {"max_weight": 0}, "The cap is 0"),
        (np.eye(2), {"max_weight": np.nan}, "The cap is nan"),
        (np.eye(2), {"max_weight": 20}, "The cap is 20. Give a fraction of the whole, such as 0.2 for 20%"),
        (np.eye(2), {"max_weight": 1.5, "long_only": True}, "The cap is 1.5"),
        (np.eye(2), {"max_weight": "20%"}, "The cap is 20%"),
        (np.eye(2), {"long_only": 0.25}, "long_only is 0.25.*write max_weight="),
        (np.eye(2), {"long_only": "no"}, "takes True or False"),
        (np.eye(2), {"min_weight": 1}, "smallest position is 1.*0.01 for 1%"),
        (pd.DataFrame(np.ones((60, 3))), {}, "for returns, estimate_covariance"),
        (Panel.from_array(np.zeros((1, 2, 2))), {}, "Pass estimate_covariance"),
        (np.eye(2), {"min_weight": -1}, "smallest position is -1"),
        (np.ones((2, 3)), {}, "has shape"),
        ([["a", "b"], ["c", "d"]], {}, "not a matrix of numbers"),
        (labelled(np.diag([1, np.nan])), {}, "missing or infinite entry for Coal"),
        (labelled(np.diag([1, 0])), {}, "gives Coal no positive variance"),
        (labelled(np.eye(2)).iloc[::-1], {}, "different labels"),
        ([[1, 0.5], [0.1, 1]], {}, "not symmetric"),
        ([[1, 2], [2, 1]], {"long_only": True}, "not positive semi-definite"),
        (labelled(np.ones((2, 2))), {}, "is singular: a mix of Oil and Coal"),
    ],
)
def test_bad_input_is_explained(matrix, options, message):
    with pytest.raises(InputError, match=message):
        gmv_weights(matrix, **options)


@pytest.mark.parametrize(("excluded", "expected"), [(None, [0.5, 0.5]), (1, [1, 0])])
def test_no_exclusion_or_a_single_one_needs_no_list(excluded, expected):
    np.testing.assert_allclose(gmv_weights(np.eye(2), max_weight=1.5, excluded=excluded), expected)


def test_correlations_in_place_of_a_covariance_get_a_warning(rng):
    with pytest.warns(MatcorrWarning, match="look like correlations"):
        gmv_weights(pd.DataFrame(returns(rng, 1)[0].T).corr())


def test_near_twins_are_named_in_a_warning(rng):
    series = returns(rng, 1)[0]
    series[1] = series[0] + rng.normal(size=60) * 1e-4
    with pytest.warns(NearSingularWarning, match="nearly singular: a mix of Oil and Coal.*Exclude one"):
        gmv_weights(labelled(np.cov(series)))


def test_wild_weights_warn_even_if_the_covariance_passes():
    scale = np.tile([1.0, 1.15], 4)
    with pytest.warns(NearSingularWarning, match="long and short positions of"):
        gmv_weights((0.985 + 0.015 * np.eye(8)) * np.outer(scale, scale))


def test_more_industries_than_periods_can_be_held_long_only_with_a_warning(rng):
    matrix = np.cov(returns(rng, 1, 60, 36)[0])
    with pytest.warns(NearSingularWarning, match="too few periods.*Ledoit-Wolf"):
        weights = gmv_weights(matrix, long_only=True)
    np.testing.assert_allclose(weights, slsqp_weights(matrix, 0), atol=1e-6)
