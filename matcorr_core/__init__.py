"""Tests of correlation structure for panels of countries, industries and periods.

The names in ``__all__`` are the public interface. Submodules are private and may change.
"""

from matcorr_core.errors import InputError, MatcorrWarning
from matcorr_core.inference.calibrated import (
    country_permutation_test,
    date_range_test,
    period_flip_test,
    serial_correlation_test,
)
from matcorr_core.inference.checks.separability import separability_test
from matcorr_core.inference.paper.one_sample import one_sample_test
from matcorr_core.inference.paper.two_sample import two_sample_test
from matcorr_core.panel import Panel
from matcorr_core.panel.market import remove_market
from matcorr_core.portfolio.backtest.run import backtest_gmv
from matcorr_core.portfolio.covariance.estimate import estimate_covariance
from matcorr_core.portfolio.optimise.weights import gmv_weights
from matcorr_core.readers import read_panel
from matcorr_core.studies.file import read_study

__all__ = [
    "InputError",
    "MatcorrWarning",
    "Panel",
    "backtest_gmv",
    "country_permutation_test",
    "date_range_test",
    "estimate_covariance",
    "gmv_weights",
    "one_sample_test",
    "period_flip_test",
    "read_panel",
    "read_study",
    "remove_market",
    "separability_test",
    "serial_correlation_test",
    "two_sample_test",
]
