"""Each fault gets one InputError that names the place and the remedy."""

import numpy as np
import pandas as pd
import pytest

from matcorr_core import InputError, Panel, one_sample_test, two_sample_test
from tests.inference.plain_loops import returns

INDUSTRIES = ["Oil", "Coal", "Steel", "Banks", "Food", "Autos"]
COUNTRIES = ["Chile", "Peru", "India", "China", "Egypt", "Japan", "Italy", "Spain", "Kenya"]


def labelled(x):
    dates = pd.date_range("2020-01-31", periods=x.shape[2], freq="ME")
    return Panel.from_array(x, countries=COUNTRIES, industries=INDUSTRIES[: x.shape[1]], dates=dates)


@pytest.fixture(params=["one sample", "first of two", "second of two"])
def run_test(request, rng):
    """Put the faulty returns through either test, beside sound ones of the same shape."""

    def run(x, **settings):
        if request.param == "one sample":
            return one_sample_test(labelled(x), **settings)
        sides = [labelled(x), labelled(returns(rng, x.shape))]
        return two_sample_test(*(sides if request.param == "first of two" else sides[::-1]), **settings)

    return run


@pytest.mark.parametrize(
    ("where", "value", "message"),
    [
        (np.s_[1, 2], 0.01, "Steel in Peru has the same return in every month.* Remove that series"),
        (np.s_[1, 2], 0.0, "Steel in Peru has the same return"),
        (np.s_[1, 2], [np.nan] * 4 + [0.3] * 10, "Steel in Peru has the same return"),
        (np.s_[1, 2:4], np.linspace(-1, 1, 14) ** 3, "Banks in Peru is a duplicate of Steel in Peru.* Remove one"),
        (np.s_[:2, 0], [np.nan, *range(13)], "Oil in Peru is a duplicate of Oil in Chile"),
        (np.s_[:, 3], np.nan, "no returns for Banks in the .*sample.* widen the date window"),
        (np.s_[:, :, 4:], np.nan, "too few months in the .*sample: 4, where at least 5 .* Widen"),
        (np.s_[2, 0, 1], np.inf, "Oil in India for 2020-02 is infinite. Correct it"),
        (np.s_[:], np.nan, "no returns for Oil, Coal"),
    ],
)
def test_faulty_returns(run_test, rng, where, value, message):
    x = returns(rng)
    x[where] = value
    with pytest.raises(InputError, match=message):
        run_test(x)


@pytest.mark.parametrize(
    ("shape", "message"), [((9, 1, 14), "only 1 industry.* Choose more"), ((9, 6, 4), "too few months.* Widen")]
)
def test_too_small_a_panel(run_test, rng, shape, message):
    with pytest.raises(InputError, match=message):
        run_test(returns(rng, shape))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"whitening": "bandit"}, "no whitening called 'bandit'. Choose from banded, sample, autoregressive"),
        ({"whitening": None}, "Pass a symmetric, finite 14 by 14 matrix, or the name"),
        ({"whitening": np.eye(6)}, r"shape \(6, 6\). Pass a symmetric, finite 14 by 14"),
        ({"whitening": [["a"] * 14] * 14}, "not a matrix of numbers"),
        ({"whitening": np.tri(14)}, "not symmetric and finite"),
        ({"whitening": np.full((14, 14), np.nan)}, "not symmetric and finite"),
        ({"whitening": np.ones((14, 14))}, "singular or indefinite. Pass a positive definite"),
        ({"whitening": np.zeros((14, 14))}, "singular or indefinite"),
        ({"whitening": -np.eye(14)}, "singular or indefinite"),
        ({"bandwidth": 13}, "bandwidth of 13 does not fit 54 series of 14 periods. Choose a whole number from 0 to 12"),
        ({"bandwidth": -1}, "bandwidth is -1, but it counts earlier periods"),
        ({"bandwidth": -1, "whitening": "none"}, "bandwidth is -1"),
        ({"bandwidth": 1.5, "whitening": "autoregressive"}, "bandwidth is 1.5"),
        ({"bandwidth": (1, 2, 3)}, "Choose a whole number"),
        ({"alpha": 5}, "level is 5. Choose one between 0 and 1"),
        ({"alpha": np.nan}, "level is nan"),
        ({"fill": "zero"}, "no gap filling called 'zero'. Choose from equal"),
    ],
)
def test_faulty_settings(run_test, rng, settings, message):
    with pytest.raises(InputError, match=message):
        run_test(returns(rng), **settings)


@pytest.mark.parametrize("whitening", ["banded", "sample", "autoregressive", "iterated"])
def test_a_month_of_zeros_is_named(run_test, rng, whitening):
    x = returns(rng)
    x[:, :, 6] = 0
    with pytest.raises(InputError, match="between months .* is singular, most of all in 2020-07:.* Change the date"):
        run_test(x, whitening=whitening, center=False)


def test_an_industry_that_is_a_sum_of_others_is_named(rng):
    x = returns(rng)
    x[:, 2] = x[:, 0] + x[:, 1]
    with pytest.raises(InputError, match="singular: one of Oil, Coal and Steel is a combination.* Leave one"):
        one_sample_test(labelled(x), "periods")
    with pytest.raises(InputError, match="Iterated whitening does not settle on the sample.* another whitening"):
        one_sample_test(labelled(x), whitening="iterated")


def test_a_month_that_does_not_vary_cannot_be_tested(rng):
    x = returns(rng)
    x[:, :, 6] = 0
    with pytest.raises(InputError, match="2020-07 in the sample do not vary. Choose a date window"):
        one_sample_test(labelled(x), "periods", center=False)


def test_a_product_that_never_varies_cannot_be_tested(rng):
    x = returns(rng)
    x[:, 0] = rng.choice([-0.1, 0.1], (9, 14))
    x[:, 1] = -3 * x[:, 0]
    with pytest.raises(InputError, match="returns of Oil and Coal never varies.* Leave one"):
        one_sample_test(labelled(x), whitening="none", center=False)


def test_faults_between_the_two_sides(rng):
    panel = labelled(returns(rng))
    a, b = panel.select(countries=COUNTRIES[:5], name="North"), panel.select(countries=COUNTRIES[4:], name="South")
    with pytest.raises(InputError, match="Egypt is in both North and South. Keep it on one side"):
        two_sample_test(a, b)
    with pytest.raises(InputError, match="only one of them has Autos. Select the same industries"):
        two_sample_test(a, b.select(industries=INDUSTRIES[:5]))


def test_a_huge_series_is_blamed_and_the_sound_ones_are_not(rng):
    x = rng.normal(size=(1, 4, 60)) * np.array([0.05, 0.05, 0.05, 1e12])[:, None]
    with pytest.raises(InputError, match="values of Industry 4 in the sample are so much larger"):
        one_sample_test(x)


def test_faulty_arrays_axes_and_thresholds(rng):
    x = returns(rng)
    with pytest.raises(InputError, match=r"shape \(6, 14\).* which axis is time"):
        one_sample_test(x[0])
    with pytest.raises(InputError, match=r"shape \(0, 6, 14\)"):
        two_sample_test(x, x[:0])
    with pytest.raises(InputError, match="no axis called 'months'"):
        one_sample_test(x, "months")
    with pytest.raises(InputError, match="threshold constant is 0. Choose a positive number"):
        one_sample_test(x).support(0)


@pytest.mark.parametrize(
    ("periods", "settings", "message"),
    [
        (4001, {"axis": "periods"}, "4,001 days in the sample, and the test takes at most 4,000. Use weeks"),
        (501, {"axis": "periods", "partial": True}, "partial correlation takes at most 500. Use weeks"),
        (501, {"whitening": "iterated"}, "iterated whitening takes at most 500. Use weeks"),
    ],
)
def test_too_many_days_are_refused_with_the_advice_to_use_weeks(rng, periods, settings, message):
    daily = Panel.from_array(rng.normal(size=(60, 10, periods)), dates=pd.bdate_range("2000-01-03", periods=periods))
    with pytest.raises(InputError, match=message):
        one_sample_test(daily, **settings)


def test_too_many_industries_are_refused(rng):
    with pytest.raises(InputError, match="4,001 industries in the sample.* Choose fewer"):
        one_sample_test(rng.normal(size=(1, 4001, 20)))
