"""Do industries move together differently in one group of markets than in another?

Start with `read_panel` and `compare`. The names in ``__all__`` are the public interface. Submodules are private and
may change.
"""

from matcorr_core.comparison import Comparison, compare
from matcorr_core.errors import InputError, MatcorrWarning
from matcorr_core.inference.calibrated import (
    CalibratedResult,
    ManyGroupsResult,
    SerialResult,
    country_permutation_test,
    date_range_test,
    many_groups_test,
    period_flip_test,
    serial_correlation_test,
)
from matcorr_core.inference.checks.separability import separability_test
from matcorr_core.inference.paper.one_sample import OneSampleResult, one_sample_test
from matcorr_core.inference.paper.two_sample import TwoSampleResult, two_sample_test
from matcorr_core.inference.ranking import rank_countries
from matcorr_core.inference.results import HypothesisResult
from matcorr_core.inference.time.breaks import BreakScan, correlation_breaks
from matcorr_core.inference.time.down_markets import DownMarketResult, down_market_test
from matcorr_core.inference.time.level import CorrelationHistory, correlation_history
from matcorr_core.panel import Panel
from matcorr_core.panel.market import remove_market
from matcorr_core.portfolio.backtest.result import BacktestResult
from matcorr_core.portfolio.backtest.run import backtest_gmv
from matcorr_core.portfolio.covariance.estimate import estimate_covariance
from matcorr_core.portfolio.optimise.weights import gmv_weights
from matcorr_core.portfolio.world.backtest import WorldBacktest, backtest_world
from matcorr_core.portfolio.world.portfolio import WorldPortfolio, world_portfolio
from matcorr_core.readers import read_panel
from matcorr_core.studies.format import read_study
from matcorr_core.version import VERSION

__version__ = VERSION
__all__ = [
    "BacktestResult",
    "BreakScan",
    "CalibratedResult",
    "Comparison",
    "CorrelationHistory",
    "DownMarketResult",
    "HypothesisResult",
    "InputError",
    "ManyGroupsResult",
    "MatcorrWarning",
    "OneSampleResult",
    "Panel",
    "SerialResult",
    "TwoSampleResult",
    "WorldBacktest",
    "WorldPortfolio",
    "backtest_gmv",
    "backtest_world",
    "compare",
    "correlation_breaks",
    "correlation_history",
    "country_permutation_test",
    "date_range_test",
    "down_market_test",
    "estimate_covariance",
    "gmv_weights",
    "many_groups_test",
    "one_sample_test",
    "period_flip_test",
    "rank_countries",
    "read_panel",
    "read_study",
    "remove_market",
    "separability_test",
    "serial_correlation_test",
    "two_sample_test",
    "world_portfolio",
]
