"""A small file in the long layout, to fill in."""

import numpy as np
import pandas as pd

from matcorr_core.panel import Panel


def template_csv() -> bytes:
    """Made-up returns of eight markets in two groups, enough for every page to show a result."""
    rng = np.random.default_rng(0)
    shape = countries, _, months = 8, 4, 36
    returns = 0.005 + 0.04 * rng.standard_normal((countries, 1, months)) + 0.03 * rng.standard_normal(shape)
    panel = Panel.from_array(
        returns.round(4),
        countries=[f"Country {letter}" for letter in "ABCDEFGH"],
        industries=("Banks", "Energy", "Health Care", "Technology"),
        dates=pd.date_range("2021-01-31", periods=months, freq="ME"),
        groups=["First group"] * 4 + ["Second group"] * 4,
    )
    return panel.to_frame().to_csv(index=False, lineterminator="\n").encode()
