"""Small worlds, and slow, obvious versions of what the calibrated tests compute."""

from itertools import combinations

import numpy as np
import pandas as pd

from matcorr_core import Panel
from matcorr_core.sources.world import WorldModel


def world(rng, countries=(5, 4), industries=4, periods=60, **model):
    return np.split(WorldModel(countries, industries, periods, **model).draw(rng), countries[:1])


def dated(values, name, start="2001-01-31", countries=None):
    countries = countries or [f"{name}{number}" for number in range(len(values))]
    dates = pd.date_range(start, periods=values.shape[2], freq="ME")
    return Panel.from_array(values, countries=countries, dates=dates).select(name=name)


def upper(frame):
    return np.asarray(frame)[np.triu_indices(len(frame), 1)]


def pairs_of(values):
    return list(combinations(range(values.shape[1]), 2))


def own_z(values):
    """(countries, pairs), from pandas."""
    return np.arctanh([upper(pd.DataFrame(country.T).corr(min_periods=24)) for country in values])


def standardise(values):
    return np.array([[(s - s.mean()) / s.std(ddof=0) for s in map(pd.Series, country)] for country in values])


def period_terms(scores, i, j, period, terms=lambda xy, q: (xy, q)):
    """The means of xy and q = (x² + y²) / 2, or of other terms in them, over the countries with both; None if none."""
    both = [(x, y) for x, y in scores[:, [i, j], period] if not np.isnan(x + y)]
    return np.mean([terms(x * y, (x * x + y * y) / 2) for x, y in both], axis=0) if both else None


def whiten(values):
    result = standardise(values)
    for country in result:
        frame = pd.DataFrame(country.T.copy())
        phi = np.nanmean(frame * frame.shift())
        country[:] = (frame - phi * frame.shift()).fillna(frame * np.sqrt(1 - phi**2)).T
    return result


def steady_z(values):
    scores = standardise(whiten(values))
    return own_z(scores / np.maximum(np.sqrt(np.nanmean(scores**2, axis=(0, 1))), 0.25))


def smallest_pvalue_bounds(*statistics):
    """The p-value of the smallest p-value, with its ties broken either way."""
    smallest = np.min([[tail_share(values, value) for value in values] for values in statistics], axis=0)
    return np.mean(smallest < smallest[0]), np.mean(smallest <= smallest[0])


def tail_share(values, observed):
    return np.mean(np.asarray(values) >= observed - 1e-9)


def step_down(observed, null):
    """Westfall and Young by the book; ``null`` has one row an arrangement."""
    observed, null = np.abs(observed), np.abs(null)
    raw = [tail_share(null[:, observed <= size].max(axis=1), size) for size in observed]
    return np.array([max(p for p, other in zip(raw, observed, strict=True) if other >= size) for size in observed])
