"""The estimates of the covariance between industries, one file each.

Whatever is named in `_FILES` is on offer in `estimate_covariance`, the bootstrap, the backtest and the Portfolio page.
"""

from importlib import import_module

from matcorr_core.errors import InputError
from matcorr_core.portfolio.covariance.evidence import Estimator

_FILES = ("sample", "ledoit_wolf", "pooled", "blended")

ESTIMATORS: dict[str, Estimator] = {name: import_module(f"{__name__}.{name}").ESTIMATOR for name in _FILES}
#: What users call each of a backtest's ways to build a portfolio.
LABELS = {"equal": "Equal weights"} | {name: estimator.label for name, estimator in ESTIMATORS.items()}
STRATEGIES = tuple(LABELS)


def estimator_named(name: str) -> Estimator:
    """The estimator with this name, or with this label in any case."""
    for known, estimator in ESTIMATORS.items():
        if str(name).casefold() in (known, estimator.label.casefold()):
            return estimator
    raise InputError(f"There is no covariance called {name!r}. Choose from {', '.join(ESTIMATORS)}.")
