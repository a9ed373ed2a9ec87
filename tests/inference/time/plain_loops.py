"""Slow, obvious versions of what the statistics of time compute."""

from itertools import combinations

import numpy as np
import pandas as pd

from matcorr_core.sources.world import WorldModel


def ragged_world(rng, periods=80):
    """Three countries and four industries: one starts late, one lacks an industry, and a few returns are missing."""
    values = WorldModel((3, 0), 4, periods).draw(rng)
    values[1, :, : periods // 4] = np.nan
    values[2, 3] = np.nan
    values[0, 0, [5, 40, 41]] = np.nan
    return values


def pairs_of(values):
    return list(combinations(range(values.shape[1]), 2))


def own_correlations(values, fewest=24):
    """(countries, pairs), from pandas."""
    upper = np.triu_indices(values.shape[1], 1)
    return np.array([pd.DataFrame(country.T).corr(min_periods=fewest).to_numpy()[upper] for country in values])


def mean_of_pairs(correlations):
    return pd.DataFrame(correlations).mean().mean()


def without_volatility(series):
    deviations = series - pd.Series(series).median()
    scaled = np.full(len(series), np.nan)
    for period in np.flatnonzero(~np.isnan(series)):
        others = [other for other in np.flatnonzero(~np.isnan(series)) if other != period]
        weights = [0.5 ** (abs(other - period) / 12) for other in others]
        scaled[period] = deviations[period] / np.average(np.abs(deviations[others]), weights=weights)
    return scaled


def residuals(scaled, kind):
    """(countries, pairs, periods), NaN where a country lacks a pair."""
    result = np.full((len(scaled), len(pairs_of(scaled)), scaled.shape[2]), np.nan)
    for country, series in enumerate(scaled):
        for pair, (i, j) in enumerate(pairs_of(scaled)):
            xy, q = series[i] * series[j], (series[i] ** 2 + series[j] ** 2) / 2
            q[q == 0] = np.nan
            if np.isnan(q).all():
                continue
            if kind == "level":
                result[country, pair] = xy / q - np.nanmean(xy / q)
            else:
                r = np.nansum(xy / (1 + q)) / np.nansum(q / (1 + q))
                result[country, pair] = (xy - r * q) / (1 + q)
    return result


def period_means(parts):
    """The mean over all axes but the last, of what is present."""
    return pd.DataFrame(parts.reshape(-1, parts.shape[-1])).mean().to_numpy()


def recentred(parts):
    """Each country's pair less its own mean, as a new sample would be."""
    flat = pd.DataFrame(parts.reshape(-1, parts.shape[-1]))
    return flat.sub(flat.mean(axis=1), axis=0).to_numpy().reshape(parts.shape)


def net_of_level(parts):
    """(pairs, periods): each pair's mean over countries, less its regression on the mean of everything."""
    level = period_means(parts)
    series = [period_means(parts[:, pair]) for pair in range(parts.shape[1])]
    fits = [np.polyfit(level[~np.isnan(own)], own[~np.isnan(own)], 1) for own in series]
    return np.array([own - np.polyval(fit, level) for own, fit in zip(series, fits, strict=True)])


def scan_squares(series, blocks, signs, margin):
    """t² for complete ``series``, shaped (arrangements, splits, series)."""
    periods = series.shape[1]
    sums = np.array([series[:, block].sum(axis=1) for block in blocks])
    squares = []
    for sign in signs.T:
        by_split = []
        for split, block in enumerate(blocks):
            if margin <= block[0] <= periods - margin:
                terms = np.array([((b < split) - block[0] / periods) * sums[b] for b in range(len(blocks))])
                by_split.append((sign @ terms) ** 2 / (terms**2).sum(axis=0))
        squares.append(by_split)
    return np.array(squares)


def z_differences(values, signs, counted):
    """For each pair, Fisher's z in falling periods less that in rising ones, after turning some periods over."""
    scores = np.array([[(s - s.mean()) / s.std(ddof=0) for s in map(pd.Series, country)] for country in values])
    scores = scores * signs
    market = np.nanmean(scores, axis=(0, 1))
    damped = scores / np.sqrt(1 + np.nanmean(scores**2, axis=(0, 1)))
    falling = market < np.median(market)
    differences = []
    for pair, (i, j) in enumerate(pairs_of(values)):
        z = []
        for state in (falling, ~falling):
            x, y = (damped[counted[:, pair], k][:, state].ravel() for k in (i, j))
            both = ~np.isnan(x + y)
            z.append(np.arctanh(np.corrcoef(x[both], y[both])[0, 1]))
        differences.append(z[0] - z[1])
    return differences
