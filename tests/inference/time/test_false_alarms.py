"""A quick version of ``python -m benchmarks.history_calibration``, with the bounds that its few worlds allow."""

from functools import partial

import pandas as pd
import pytest
from scipy.stats import binom

from benchmarks.history_calibration import BREAKS, NULL_WORLDS, alarms, asymmetry_found, dating, shuffled
from matcorr_core.sources.examples import us_industries

WORLDS = 12
NAMES = ("Clustered volatility", "30% gaps on one side, late starts", "A change in volatility alone", "60 periods")


def test_each_verdict_holds_its_level_over_the_cases():
    rates = pd.DataFrame({name: alarms(name, NULL_WORLDS[name], WORLDS) for name in NAMES})
    assert (WORLDS * rates.sum(axis=1) <= binom.isf(0.002, WORLDS * len(NAMES), 0.05)).all()


def test_the_scan_holds_its_level_on_real_months_shuffled():
    rates = alarms("US industries, months shuffled", partial(shuffled, us_industries(), 1), 20)
    assert 20 * max(rates["level"], rates["pattern"]) <= binom.isf(0.002, 20, 0.05)


@pytest.mark.parametrize("name", list(BREAKS)[:2])
def test_breaks_in_ten_countries_are_found_and_dated(name):
    outcomes = dating(name, WORLDS)
    found = outcomes["found"].sum()
    assert found >= binom.ppf(0.01, WORLDS, 0.75)
    assert outcomes["covered"].sum() >= binom.ppf(0.01, found, 0.9)


def test_a_stronger_world_shock_in_falls_is_found():
    assert asymmetry_found(10, 20) >= 0.3
