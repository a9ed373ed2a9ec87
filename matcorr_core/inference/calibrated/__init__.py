"""Tests that take their null distribution from the data, and so keep their level on real markets."""

from matcorr_core.inference.calibrated.correlations import (
    FEWEST_PERIODS,
    country_correlations,
    group_correlations,
    rolling_correlation,
)
from matcorr_core.inference.calibrated.country_permutation import (
    FEWEST_COUNTRIES,
    calibrated_test,
    country_permutation_test,
)
from matcorr_core.inference.calibrated.date_range import date_range_test
from matcorr_core.inference.calibrated.many_groups import ManyGroupsResult, many_groups_test
from matcorr_core.inference.calibrated.period_flip import period_flip_test
from matcorr_core.inference.calibrated.result import ADJUSTMENTS, CalibratedResult
from matcorr_core.inference.calibrated.serial import SerialResult, serial_correlation_test

__all__ = [
    "ADJUSTMENTS",
    "FEWEST_COUNTRIES",
    "FEWEST_PERIODS",
    "CalibratedResult",
    "ManyGroupsResult",
    "SerialResult",
    "calibrated_test",
    "country_correlations",
    "country_permutation_test",
    "date_range_test",
    "group_correlations",
    "many_groups_test",
    "period_flip_test",
    "rolling_correlation",
    "serial_correlation_test",
]
