"""A panel of three regions, for the tests of Markets."""

import numpy as np
import pandas as pd

from matcorr_core import Panel
from tests.panels import INDUSTRIES

REGIONS = {
    "Europe": ("France", "Spain", "Italy", "Poland", "Greece"),
    "Asia-Pacific": ("Japan", "India", "China", "Australia", "Singapore"),
    "Americas": ("Canada", "Brazil", "Chile", "Mexico", "United States"),
}


def regional_panel(*, market=0.0, tie=0.0, spread=0.0, seed=0):
    """Everything follows its market, each region's countries by 0.8 give or take ``spread``.

    In Europe alone, industries share a further ``market``, and the first two a ``tie``.
    """
    rng = np.random.default_rng(seed)
    loadings = np.tile(np.linspace(0.8 - spread, 0.8 + spread, 5), 3)[:, None, None]
    values = rng.normal(size=(15, len(INDUSTRIES), 96)) + loadings * rng.normal(size=(15, 1, 96))
    values[:5] += market * rng.normal(size=(5, 1, 96))
    values[:5, :2] += tie * rng.normal(size=(5, 1, 96))
    return Panel.from_array(
        0.03 * (values + 0.5 * rng.normal(size=96)),
        countries=[country for members in REGIONS.values() for country in members],
        industries=INDUSTRIES,
        dates=pd.date_range("2010-01-31", periods=96, freq="ME"),
        groups=REGIONS,
        source="regions.csv",
    )
