"""Portfolios and backtests of complete returns, computed slowly and with nothing from the library."""

import numpy as np
from scipy import stats
from sklearn.covariance import LedoitWolf

STRATEGIES = ["equal", "sample", "ledoit_wolf", "pooled", "blended"]


def correlation_of(covariance):
    scale = np.sqrt(np.diag(covariance))
    return covariance / np.outer(scale, scale)


def at_volatilities_of(source, covariance):
    """The correlations of ``covariance`` with the volatilities of ``source``."""
    scale = np.sqrt(np.diag(source))
    return correlation_of(covariance) * np.outer(scale, scale)


def sample_covariance(group, periods=slice(None)):
    """The mean of the countries' covariances over ``periods``, about the means of all periods."""
    centred = (group - group.mean(axis=2, keepdims=True))[..., periods]
    return np.mean([country @ country.T for country in centred], axis=0) / (group.shape[2] - 1)


def whitened_products(group, periods=slice(None)):
    centred = group - group.mean(axis=2, keepdims=True)
    whitened = (centred / np.sqrt((centred**2).mean(axis=(0, 1))))[..., periods]
    return sum(country @ country.T for country in whitened)


def blended_covariance(group, periods=slice(None)):
    sample = sample_covariance(group, periods)
    return (sample + at_volatilities_of(sample, whitened_products(group, periods))) / 2


def volatility(weights, covariance):
    return np.sqrt(12 * weights @ covariance @ weights)


def drawn_periods(periods, block, resamples, seed):
    """For each resample, the periods of the blocks that it drew."""
    blocks = np.arange(periods).reshape(-1, block)
    counts = np.random.default_rng(seed).multinomial(len(blocks), np.full(len(blocks), 1 / len(blocks)), resamples)
    return [np.repeat(blocks, times, axis=0).ravel() for times in counts]


def widened(standard_errors, blocks):
    return stats.t(blocks - 1).ppf(stats.norm.cdf(standard_errors)) * np.sqrt(blocks / (blocks - 1))


def interval(resampled, blocks):
    tail = stats.norm.sf(widened(stats.norm.ppf(0.975), blocks))
    return np.quantile(resampled, tail, axis=0), np.quantile(resampled, 1 - tail, axis=0)


def beyond_noise(difference, resampled, blocks):
    errors = resampled - difference
    scale = np.maximum(np.sqrt((errors**2).mean(axis=0)), np.sqrt((errors**2).mean()))
    largest = [np.abs(error / scale).max() for error in errors]
    lower, upper = interval(resampled, blocks)
    return (np.abs(difference) / scale > widened(np.quantile(largest, 0.95), blocks)) & ((lower > 0) | (upper < 0))


def targets(past, country, solve):
    """Each strategy's weights."""
    sample = np.cov(past[country])
    pooled = at_volatilities_of(sample, whitened_products(past))
    estimates = [sample, LedoitWolf().fit(past[country].T).covariance_, pooled, (sample + pooled) / 2]
    return np.array([np.full(len(sample), 1 / len(sample)), *map(solve, estimates)])


def walk(values, country, window, every, cost, solve):
    """Money in each industry, period by period. Gives each strategy's returns and measures."""
    money, wealth, traded = None, [np.ones(5)], np.zeros(5)
    for period in range(window, values.shape[2]):
        if (period - window) % every == 0:
            wanted = targets(values[..., period - window : period], country, solve)
            trades = 0 if money is None else np.abs(wanted - money / wealth[-1][:, None]).sum(axis=1)
            money, traded = wanted * (wealth[-1] * (1 - cost * trades))[:, None], traded + trades
        money = money * (1 + values[country, :, period])
        wealth.append(money.sum(axis=1))
    wealth, years = np.array(wealth), (values.shape[2] - window) / 12
    returns = wealth[1:] / wealth[:-1] - 1
    return returns, {
        "volatility": returns.std(axis=0, ddof=1) * np.sqrt(12),
        "turnover": traded / 2 / years,
        "drawdown": (1 - wealth / np.maximum.accumulate(wealth)).max(axis=0),
        "growth": wealth[-1] ** (1 / years) - 1,
    }
