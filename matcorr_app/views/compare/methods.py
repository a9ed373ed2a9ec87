"""The table of every method's result, on the Compare and Correlations pages."""

from matcorr_app import state
from matcorr_app.cached import remembered
from matcorr_app.widgets import show_table
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.methods import compare_methods, methods_table, within_methods
from matcorr_core.analysis.within.analysis import Within

_compared = remembered(compare_methods, "Running every method…", most=1)
_within = remembered(within_methods, "Running every method…", most=2)


def show_comparison_methods(analysis: Analysis) -> None:
    """Every variant of the two-sample test on the comparison."""
    show_table(methods_table(_compared(analysis.fit), analysis.settings.thresholds), analysis.provenance)


def show_within_methods(within: Within) -> None:
    """Every variant of the one-sample test on the side and axis of ``within``."""
    results = _within(within.fit.side, state.settings().method, within.fit.axis)
    show_table(methods_table(results, within.thresholds, comparing=False), within.fit.provenance)
