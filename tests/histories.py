"""A small panel whose correlations change at a known date."""

import numpy as np
import pandas as pd

from matcorr_core import Panel


def changing_panel(strengths=(0.4, 1.5), at=72, periods=144, seed=0):
    """Four countries from 2010 on. Industries follow their market by one strength, and from period ``at`` another."""
    rng = np.random.default_rng(seed)
    strength = np.where(np.arange(periods) < at, *strengths)
    return Panel.from_array(
        0.03 * (rng.normal(size=(4, 4, periods)) + strength * rng.normal(size=(4, 1, periods))),
        countries=[f"Land {number}" for number in range(4)],
        industries=("Banks", "Oil", "Retail", "Steel"),
        dates=pd.date_range("2010-01-31", periods=periods, freq="ME"),
        groups=["North", "North", "South", "South"],
        source="test.csv",
    )
