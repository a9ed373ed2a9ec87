"""Slow, obvious versions of the world portfolio's arithmetic, on full matrices."""

import clarabel
import numpy as np
import pandas as pd
from scipy import sparse

import matcorr_core as mc

COUNTRIES = ("Japan", "France", "Brazil", "India", "Canada", "Chile", "Spain", "Peru")
INDUSTRIES = ("Energy", "Financials", "Utilities", "Materials", "Industrials", "Health Care")


def world(countries=4, industries=3, periods=60, seed=0):
    """A world shock, country shocks and noise, at volatilities that differ."""
    rng = np.random.default_rng(seed)
    shocks = rng.normal(size=(countries, industries, periods)) + rng.normal(size=(countries, 1, periods))
    shocks += rng.uniform(0.5, 1.5, (countries, industries, 1)) * rng.normal(size=periods)
    return mc.Panel.from_array(
        0.005 + 0.03 * rng.uniform(0.6, 1.6, (countries, industries, 1)) * shocks,
        countries=COUNTRIES[:countries],
        industries=INDUSTRIES[:industries],
        dates=pd.date_range("2015-01-31", periods=periods, freq="ME"),
        groups=["North" if number % 2 else "South" for number in range(countries)],
    )


def rows_of(panel):
    return panel.values.reshape(-1, len(panel.dates))


def grid_of(panel, weights):
    return pd.DataFrame(np.reshape(weights, panel.shape[:2]), panel.countries, panel.industries)


def plain_covariance(returns):
    """The estimator as docs/world.md states it."""
    scores = ((returns.T - returns.mean(axis=1)) / returns.std(axis=1)).copy()
    for period in scores:
        period /= np.mean(period**2) ** 0.25
    scores /= np.sqrt((scores**2).mean(axis=0))
    mean = scores.mean(axis=1)
    betas = 0.5 + 0.5 * scores.T @ mean / (mean @ mean)
    residuals = scores - np.outer(mean, betas)
    kept = np.where(np.eye(len(returns)), 1, 0.25)
    matrix = (mean @ mean) * np.outer(betas, betas) + kept * (residuals.T @ residuals)
    scale = returns.std(axis=1) / np.sqrt(np.diag(matrix))
    return matrix * np.outer(scale, scale)


def plain_weights(covariance, panel, held=None, *, long_only=True, caps=(), floors=(), excluded=(), **general):
    """Clarabel on the full matrix, with a row for every limit. None if they cannot hold."""
    size = len(covariance)
    cells = [(country, industry) for country in panel.countries for industry in panel.industries]

    def members(name):
        return np.array([name in (cell, *cell, panel.group_of.get(cell[0])) for cell in cells], dtype=float)

    banned = sum((members(name) for name in excluded), np.zeros(size)) > 0
    rows = [(row, 0.0) for one in np.eye(size)[banned] for row in (one, -one)]
    rows += [(-row, 0.0) for row in np.eye(size) if long_only]
    sorts = {"holding": cells, "country": panel.countries, "industry": panel.industries, "group": list(panel.groups)}
    for sort, names in sorts.items():
        for name in names:
            cap = dict(caps).get(name, general.get(f"max_{sort}".replace("holding", "weight")))
            floor = dict(floors).get(name, general.get(f"min_{sort}") if members(name)[~banned].any() else None)
            rows += [] if cap is None else [(members(name), cap)]
            rows += [] if floor is None else [(-members(name), -floor)]

    # After the weights come the sizes of the trades.
    rows = [(np.r_[row, np.zeros(size)], bound) for row, bound in rows]
    today = np.zeros(size) if held is None else held
    rows += [(np.r_[s * one, -one], s * one @ today) for one in np.eye(size) for s in (1, -1)]
    turnover = general.get("max_turnover")
    rows.append((np.r_[np.zeros(size), np.ones(size)], 100.0 if turnover is None else 2 * turnover))
    options = clarabel.DefaultSettings()
    options.verbose = False
    options.tol_gap_abs = options.tol_gap_rel = 1e-14
    options.tol_feas = 1e-12
    answer = clarabel.DefaultSolver(
        sparse.csc_matrix(np.triu(np.pad(covariance / np.diag(covariance).mean(), (0, size)))),
        np.zeros(2 * size),
        sparse.csc_matrix([np.r_[np.ones(size), np.zeros(size)], *(row for row, _ in rows)]),
        np.array([1.0, *(bound for _, bound in rows)]),
        [clarabel.ZeroConeT(1), clarabel.NonnegativeConeT(len(rows))],
        options,
    ).solve()
    return None if "Infeasible" in str(answer.status) else np.array(answer.x[:size])


def random_limits(rng, panel):
    """Each kind of limit about a third of the time, tight enough to bind and at times to clash."""
    countries, industries, _ = panel.shape
    sizes = {"weight": countries * industries, "country": countries, "industry": industries, "group": len(panel.groups)}
    names = [*panel.countries, *panel.industries, *panel.groups, (panel.countries[0], panel.industries[0])]

    def some_name():
        return names[rng.integers(len(names))]

    drawn = {"long_only": False, "max_turnover": rng.uniform(0.02, 0.6), "excluded": [some_name()]}
    drawn |= {"caps": {some_name(): rng.uniform(0, 0.5)}, "floors": {some_name(): rng.uniform(0, 0.4)}}
    for sort, size in sizes.items():
        drawn[f"max_{sort}"] = min(rng.uniform(0.95, 2.5) / size, 1.0)
        drawn[f"min_{sort}".replace("weight", "holding")] = rng.uniform(0, 0.8) / size
    return {name: value for name, value in drawn.items() if rng.random() < (0.6 if name == "max_turnover" else 0.33)}
