"""Small panels for the tests of everything above the statistics."""

from dataclasses import replace

import numpy as np
import pandas as pd

from matcorr_core import Panel
from matcorr_core.analysis.compare.analysis import analyse
from matcorr_core.analysis.compare.selection import default_selection
from matcorr_core.analysis.settings import Method, Settings
from matcorr_core.portfolio.settings import PortfolioSettings

INDUSTRIES = ("Banks", "Oil", "Retail", "Steel", "Tech", "Water")
#: Labels that a spreadsheet, a browser, Markdown, Plotly or Matplotlib would like to interpret.
AWKWARD = ("=1+1", "<img src=x>", "$$ER $x$", "![a](b)", "Énergie 银行", "10")
AWKWARD_GROUPS = ("@SUM(A1) <b>x</b>", "**B** :red[x] '\"")


def small_panel(*, tie=1.5, industries=INDUSTRIES, groups=("North", "South"), size=5, periods=72, seed=0):
    """Two groups in which everything follows its market. In the first, the first two industries share ``tie`` too."""
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(2 * size, len(industries), periods)) + 0.8 * rng.normal(size=(2 * size, 1, periods))
    values[:size, :2] += tie * rng.normal(size=(size, 1, periods))
    return Panel.from_array(
        0.03 * values,
        countries=[f"Land {number}" for number in range(2 * size)],
        industries=industries,
        dates=pd.date_range("2010-01-31", periods=periods, freq="ME"),
        groups=[groups[0]] * size + [groups[1]] * size,
        source="test.csv",
    )


def awkward_panel():
    return replace(small_panel(industries=AWKWARD, groups=AWKWARD_GROUPS), source="<i>=source</i>.csv")


def blanked(panel, cells):
    values = panel.values.copy()
    values[cells] = np.nan
    return replace(panel, values=values)


def quick_settings(panel, mode=None, **method):
    return Settings(
        default_selection(panel, mode), Method(resamples=499, **method), portfolio=PortfolioSettings(resamples=100)
    )


def quick_analysis(panel, mode=None, **method):
    return analyse(panel, quick_settings(panel, mode, **method))


def written(panel, path):
    panel.to_frame().to_csv(path, index=False, encoding="utf-8")
    return path


def excel_correlations(panel):
    """Each country's CORREL over the periods that both series have, averaged over the countries."""
    own = [pd.DataFrame(values.T, columns=panel.industries).corr(min_periods=24) for values in panel.values]
    return pd.concat(own).groupby(level=0, sort=False).mean()
