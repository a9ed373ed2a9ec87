"""Do correlations differ between falling and rising markets?"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from statistics import NormalDist

import numpy as np
import pandas as pd

from matcorr_core.arrays import BoolArray, FloatArray, IntArray, observed_mean, off_diagonal
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated.arrangements import generator
from matcorr_core.inference.calibrated.correlations import FEWEST_PERIODS, pair_positions, standardised
from matcorr_core.inference.calibrated.pvalues import CHUNK, combined_pvalue, ratio, step_down_rows, tail_shares
from matcorr_core.inference.calibrated.sensitivity import POWER
from matcorr_core.inference.results import HypothesisResult
from matcorr_core.inference.time.matched import Matched
from matcorr_core.inference.time.preparation import SingleArray, narrow_caveat, prepared
from matcorr_core.panel import PanelLike
from matcorr_core.text import count, pvalue_clause

#: Half of the periods fall and half rise, and a correlation needs its fewest in each.
SHORTEST_TEST = 2 * FEWEST_PERIODS
#: A group of pairs holds about this many numbers for its periods and its resamples.
_HELD = 2**24
_STRONGEST = 1 - 1e-6
#: Enough for a standard deviation within a tenth.
_NOISE_DRAWS = 99


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DownMarketResult(HypothesisResult):
    """The result of `down_market_test`.

    Attributes
    ----------
    pvalue, reject
        The verdict. It weighs the largest |t| of any pair, which is the ``statistic``, together with |mean t|.
    correlations : pair of DataFrame
        The plain correlations in falling periods, then in rising ones: the mean of the countries' own, over the
        countries that have the pair for 24 periods of each kind. NaN where none has.
    falling : Series
        For each date, whether it counts as falling.
    shift : float
        The mean t over all pairs, positive where correlations are higher in falling periods.
    shift_pvalue, pairs_pvalue : float
        The p-values of |mean t| alone and of the largest |t| alone.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> result = mc.down_market_test(np.random.default_rng(0).normal(0, 0.05, (2, 4, 120)), resamples=999)
    >>> result.reject, int(result.falling.sum())
    (False, 60)
    >>> list(result.industries.columns)
    ['falling', 'rising', 'difference', 'pvalue']
    """

    correlations: tuple[pd.DataFrame, pd.DataFrame]
    falling: pd.Series
    shift: float
    shift_pvalue: float
    pairs_pvalue: float
    _industry_pvalues: FloatArray = field(repr=False)
    _shift_noise: float = field(repr=False)

    @property
    def detectable(self) -> float:
        """A rough guide: a difference in all pairs alike that is smaller than this could easily be missed."""
        # The level is shared by two statistics, each with two tails.
        errors = NormalDist().inv_cdf(1 - self.alpha / 4) + NormalDist().inv_cdf(POWER)
        return float(errors * self._shift_noise * (1 - np.mean(self.mean_correlations) ** 2))

    @property
    def level_caveat(self) -> str | None:
        """A sentence for a rejection that is too narrow to trust where the market's volatility comes in spells."""
        return narrow_caveat("the falling-market test", [self.pvalue], self.alpha)

    @property
    def mean_correlations(self) -> tuple[float, float]:
        """The mean over all pairs in falling periods, then in rising ones."""
        falling, rising = (np.nanmean(off_diagonal(table.to_numpy())) for table in self.correlations)
        return float(falling), float(rising)

    @property
    def industries(self) -> pd.DataFrame:
        """Each industry's mean correlation with the rest, those that diversify least in a fall first.

        The columns are ``falling``, ``rising``, their ``difference``, and a ``pvalue`` for it that allows for the
        number of industries and is never smaller than the verdict's.
        """
        falling, rising = (observed_mean(off_diagonal(table.to_numpy()), axis=1)[:, 0] for table in self.correlations)
        columns = {
            "falling": falling,
            "rising": rising,
            "difference": falling - rising,
            "pvalue": np.maximum(self._industry_pvalues, self.pvalue),
        }
        table = pd.DataFrame(columns, index=self.correlations[0].index).dropna(subset="falling")
        return table.sort_values("falling", ascending=False, kind="stable")

    def _details(self) -> dict[str, str | None]:
        falling, rising = self.mean_correlations
        return {
            "Mean correlation": f"{falling:.2f} falling, {rising:.2f} rising",
            "Largest difference": pvalue_clause(self.pairs_pvalue),
            "Broad shift": pvalue_clause(self.shift_pvalue),
            "Caveat": self.level_caveat,
        }


def down_market_test(
    panel: PanelLike, resamples: int = 9999, seed: int = 0, *, alpha: float = 0.05
) -> DownMarketResult:
    """Test whether industries have the same correlations when markets fall as when they rise.

    A period is *falling* if the mean of all standardised series lies under its median, so half of them are.
    Splitting on the market's own move changes correlations even in a world without any asymmetry. The null
    distribution therefore gives random signs to whole periods, and finds the falling ones anew each time.

    Each period is first divided by √(1 + its mean square), so that no single crash decides. A pair's t is Fisher's z
    in falling periods less that in rising ones, pooled over countries, over its root mean square across resamples.

    Parameters
    ----------
    panel : Panel or array shaped (countries, industries, periods)
        A country's pair counts if it has 24 falling and 24 rising periods.
    resamples : int
        How many sets of random signs to draw.
    seed : int
        The same seed gives the same answer.
    alpha : float
        The significance level.

    Returns
    -------
    DownMarketResult

    Raises
    ------
    InputError
        If there are too few periods or industries, or a constant or a duplicated series.

    Examples
    --------
    Five industries follow their market twice as strongly when it falls.

    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> market = rng.normal(0, 0.04, 400)
    >>> returns = np.where(market < 0, 2 * market, market) + rng.normal(0, 0.04, (1, 5, 400))
    >>> result = mc.down_market_test(returns, resamples=999)
    >>> falling, rising = result.mean_correlations
    >>> result.reject, falling > rising
    (True, True)

    References
    ----------
    Ang and Chen (2002), "Asymmetric correlations of equity portfolios", Journal of Financial Economics 63.
    """
    generator(resamples, seed)
    checked = prepared(panel, SHORTEST_TEST)
    scores = standardised(checked.values)
    market = observed_mean(scores, axis=(0, 1)).ravel()
    falling = market < np.median(market)
    matched = Matched.of(checked.values[..., falling], checked.values[..., ~falling])
    if not matched.counted.any():
        raise InputError(
            f"No two industries of one country in {checked.name} have {FEWEST_PERIODS} falling and {FEWEST_PERIODS} "
            f"rising {checked.frequency.period}s in common. Widen the date window or load a longer history."
        )
    damped = scores / np.sqrt(1 + observed_mean(scores**2, axis=(0, 1)))
    maxima, by_industry = _resample(damped, market, matched.counted, resamples, seed)
    testable = matched.counted.sum(axis=0) > 0
    shifts = by_industry.sum(axis=0) / (2 * testable.sum())
    return DownMarketResult(
        method="Falling-market test",
        null_hypothesis=f"Industries in {checked.name} have the same correlations in falling as in rising markets.",
        statistic=float(maxima[0]),
        pvalue=combined_pvalue(maxima, np.abs(shifts)),
        alpha=alpha,
        notes=checked.notes + _untestable_notes(testable, checked.frequency.period),
        correlations=matched.tables(checked.industries),
        falling=pd.Series(falling, index=checked.dates, name="falling"),
        shift=float(shifts[0]),
        shift_pvalue=float(tail_shares(np.abs(shifts))[0]),
        pairs_pvalue=float(tail_shares(maxima)[0]),
        _industry_pvalues=_industry_pvalues(by_industry),
        _shift_noise=_shift_noise(scores, market, matched.counted, seed),
    )


def _resample(
    damped: FloatArray, market: FloatArray, counted: BoolArray, resamples: int, seed: int
) -> tuple[FloatArray, FloatArray]:
    """For each arrangement, the largest |t| of any pair, and each industry's sum of t over its pairs."""
    maxima = np.zeros(resamples + 1)
    by_industry = np.zeros((damped.shape[1], resamples + 1))
    for first, second, differences in _pair_differences(damped, market, counted, resamples, seed):
        statistics = ratio(differences.astype(float), np.sqrt(np.mean(differences**2)))
        np.maximum(maxima, np.abs(statistics), out=maxima)
        by_industry[first] += statistics
        by_industry[second] += statistics
    return maxima, by_industry


def _shift_noise(scores: FloatArray, market: FloatArray, counted: BoolArray, seed: int) -> float:
    """How far chance moves the mean difference in z, for returns that are not damped, as the plain ones are not."""
    pairs = _pair_differences(scores, market, counted, _NOISE_DRAWS, seed)
    means = sum(differences[1:] for _, _, differences in pairs) / counted.any(axis=0).sum()
    return float(np.sqrt(np.mean(means**2)))


def _pair_differences(
    returns: FloatArray, market: FloatArray, counted: BoolArray, resamples: int, seed: int
) -> Iterator[tuple[int, int, SingleArray]]:
    """Each testable pair's two industries, and its z in falling less rising periods under every arrangement."""
    _, industries, periods = returns.shape
    rows, columns = pair_positions(industries)
    testable = np.flatnonzero(counted.any(axis=0))
    size = max(_HELD // (6 * periods + resamples), 1)
    for start in range(0, len(testable), size):
        pairs = testable[start : start + size]
        moments = _PooledMoments(returns, rows[pairs], columns[pairs], counted[:, pairs])
        batches = _arrangements(market, resamples, seed, max(CHUNK // (2 * len(pairs)), 128))
        differences = np.hstack([moments.differences(signs, falling) for signs, falling in batches])
        yield from zip(rows[pairs], columns[pairs], differences, strict=True)


def _arrangements(
    market: FloatArray, resamples: int, seed: int, size: int
) -> Iterator[tuple[SingleArray, SingleArray]]:
    """Each period's sign, and 1 where it is then falling, shaped (periods, ``size``). The first is as observed."""
    rng = generator(resamples, seed)
    # Ranks order the periods as the market does under any signs, and lose nothing to single precision.
    signed_ranks = (np.sign(market) * (1 + np.abs(market).argsort().argsort())).astype(np.float32)
    half = len(market) // 2
    for start in range(0, resamples + 1, size):
        draws = rng.random((min(size, resamples + 1 - start), len(market)), dtype=np.float32)
        signs = np.copysign(1, draws - 0.5)
        if start == 0:
            signs[0] = 1
        flipped = signs * signed_ranks
        falling = flipped < np.partition(flipped, half, axis=1)[:, [half]]
        yield signs.T, falling.T.astype(np.float32)


class _Sums:
    """Rows to be summed over chosen periods. Equal rows, the rule where there are no gaps, are summed once."""

    def __init__(self, rows: SingleArray) -> None:
        flat = rows.reshape(-1, rows.shape[-1])
        codes, _ = pd.factorize(np.array([row.tobytes() for row in flat], dtype=object))
        self._codes = codes.reshape(rows.shape[:-1])
        self._distinct = flat[np.unique(codes, return_index=True)[1]]

    def over(self, weights: SingleArray) -> SingleArray:
        """Each row's sum under each column of ``weights``."""
        return (self._distinct @ weights)[self._codes]


class _PooledMoments:
    """For some pairs, each period's sums over the countries that have both industries."""

    def __init__(self, returns: FloatArray, rows: IntArray, columns: IntArray, counted: BoolArray) -> None:
        sums = np.zeros((6, len(rows), returns.shape[2]), dtype=np.float32)
        for series, counts in zip(returns.astype(np.float32), counted, strict=True):
            first, second = series[rows], series[columns]
            both = ~np.isnan(first + second) & counts[:, None]
            first, second = np.where(both, first, 0), np.where(both, second, 0)
            for total, term in zip(sums, (both, first**2, second**2, first * second, first, second), strict=True):
                total += term
        self._even, self._odd = _Sums(sums[:4]), _Sums(sums[4:])
        self._even_totals = sums[:4].sum(axis=2, keepdims=True)

    def differences(self, signs: SingleArray, falling: SingleArray) -> SingleArray:
        """Fisher's z in falling periods less that in rising ones, shaped (pairs, arrangements)."""
        even = self._even.over(falling)
        in_falls = _fisher_z(even, self._odd.over(signs * falling))
        in_rises = _fisher_z(self._even_totals - even, self._odd.over(signs * (1 - falling)))
        return in_falls - in_rises


def _fisher_z(even: SingleArray, odd: SingleArray) -> SingleArray:
    """From the sums that a period's sign leaves alone (of 1, x², y² and xy) and those that it turns (of x and y)."""
    number, first_squares, second_squares, products = even
    first, second = odd
    variances = (number * first_squares - first**2) * (number * second_squares - second**2)
    correlations = (number * products - first * second) / np.sqrt(np.maximum(variances, 1e-10))
    correlations = correlations.clip(-_STRONGEST, _STRONGEST)
    # NumPy's arctanh takes ten times as long.
    return np.log((1 + correlations) / (1 - correlations)) / 2


def _industry_pvalues(sums: FloatArray) -> FloatArray:
    scaled = ratio(sums, np.sqrt(np.mean(sums**2, axis=1, keepdims=True)))
    family, _ = step_down_rows(scaled)
    return family.family_wise


def _untestable_notes(testable: BoolArray, period: str) -> tuple[str, ...]:
    if testable.all():
        return ()
    pairs = count(int(np.count_nonzero(~testable)), "pair")
    return (f"Not testable, without {FEWEST_PERIODS} falling and {FEWEST_PERIODS} rising {period}s: {pairs}.",)
