"""Pick the calibrated test that fits two sets of countries."""

from dataclasses import replace
from typing import Any

from matcorr_core.inference.calibrated.country_permutation import FEWEST_COUNTRIES, country_permutation_test
from matcorr_core.inference.calibrated.period_flip import period_flip_test
from matcorr_core.inference.calibrated.preparation import TooFewCountriesError
from matcorr_core.inference.calibrated.result import CalibratedResult
from matcorr_core.panel import Panel


def calibrated_test(a: Panel, b: Panel, **settings: Any) -> CalibratedResult:
    """The permutation test with 4 or more countries a side; below that, or if gaps leave too few, the period flip."""
    if min(len(a.countries), len(b.countries)) < FEWEST_COUNTRIES:
        return period_flip_test(a, b, **settings)
    try:
        return country_permutation_test(a, b, **settings)
    except TooFewCountriesError:
        result = period_flip_test(a, b, **settings)
        note = "The gaps leave too few countries for the permutation test, so the period flip test was used."
        return replace(result, notes=(note, *result.notes))
