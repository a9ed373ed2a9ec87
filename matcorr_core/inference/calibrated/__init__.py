"""Tests that take their null distribution from the data, and so keep their level on real markets."""

from matcorr_core.inference.calibrated.choice import calibrated_test
from matcorr_core.inference.calibrated.correlations import country_correlations, rolling_correlation
from matcorr_core.inference.calibrated.country_permutation import FEWEST_COUNTRIES, country_permutation_test
from matcorr_core.inference.calibrated.date_range import date_range_test
from matcorr_core.inference.calibrated.period_flip import period_flip_test
from matcorr_core.inference.calibrated.preparation import FEWEST_PERIODS
from matcorr_core.inference.calibrated.result import ADJUSTMENTS, CalibratedResult
from matcorr_core.inference.calibrated.serial import serial_correlation_test

__all__ = [
    "ADJUSTMENTS",
    "FEWEST_COUNTRIES",
    "FEWEST_PERIODS",
    "CalibratedResult",
    "calibrated_test",
    "country_correlations",
    "country_permutation_test",
    "date_range_test",
    "period_flip_test",
    "rolling_correlation",
    "serial_correlation_test",
]
