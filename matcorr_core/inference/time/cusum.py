"""Whether the means of some scores change within a stretch of periods, and when."""

from collections.abc import Iterable, Iterator
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.inference.calibrated.arrangements import sign_flips
from matcorr_core.inference.calibrated.pvalues import CHUNK, combined_pvalue, ratio
from matcorr_core.inference.calibrated.sensitivity import POWER
from matcorr_core.inference.time.preparation import SingleArray
from matcorr_core.inference.time.scores import Scores, scan_blocks

#: The 95th percentile of the highest point of 2W(s) - |s|, for a Brownian motion W that runs both ways. Its
#: distribution function is (1 - exp(-x / 2))².
_HIGHEST_CLIMB = -2 * np.log(1 - np.sqrt(0.95))


class Scan(NamedTuple):
    """A p-value that allows for the search, and the largest |t| in each arrangement, the observed one first."""

    pvalue: float
    maxima: FloatArray


def scan_for_break(scores: Iterable[Scores], periods: int, margin: int, resamples: int, seed: int) -> Scan:
    """Test every series at every split.

    A split lies between two blocks, and leaves ``margin`` periods at each end. The p-value weighs the largest Σt²
    (many series change a little) together with the largest t² (one changes much). For one series they are the same.
    """
    starts = scan_blocks(periods)
    splits = _splits(starts, periods, margin)
    signs = sign_flips(len(starts), resamples, seed).astype(np.float32)
    largest, totals = np.zeros((2, len(splits), signs.shape[1]), dtype=np.float32)
    for few in _few_series(scores, totals.size):
        terms = _contrasts(np.add.reduceat(few.present, starts, axis=1, dtype=float), splits) @ few.influence
        terms = ratio(terms, np.sqrt(np.vecdot(terms, terms))[..., None])
        for squares in np.square(_signed_sums(terms, signs)):
            np.maximum(largest, squares, out=largest)
            totals += squares
    maxima, sums = largest.max(axis=0).astype(float), totals.max(axis=0).astype(float)
    return Scan(combined_pvalue(sums, maxima), np.sqrt(maxima))


def detectable_step(scores: Scores, scan: Scan, alpha: float) -> float:
    """The step at mid-sample, in the mean of one series, that ``scan`` finds with the usual power."""
    periods = scores.values.shape[1]
    blocks = scores.influence.shape[1]
    bar = np.quantile(scan.maxima, 1 - alpha)
    if alpha * len(scan.maxima) < 1 or bar**2 >= blocks:
        return np.inf
    counts = np.add.reduceat(scores.present, scan_blocks(periods), axis=1, dtype=float)
    noise = np.linalg.norm(_contrasts(counts, np.array([blocks // 2])) @ scores.influence)
    # A step adds a quarter of its size to the sum for each period, and also widens the spread that t divides by.
    return float(4 * noise / periods * (bar / np.sqrt(1 - bar**2 / blocks) + NormalDist().inv_cdf(POWER)))


class Profile:
    """How well each date that leaves ``margin`` periods at both ends explains the scores as one step.

    A date is the first period after the step. Its height is Σt² over the series, taken period by period.
    """

    def __init__(self, scores: Iterable[Scores], periods: int, margin: int) -> None:
        self._scores, self._periods = scores, periods
        self._dates = np.arange(margin, periods - margin + 1)
        self._heights, spanning = np.zeros((2, len(self._dates)))
        for few in scores:
            squares = _squares_by_date(few, self._dates)
            self._heights += squares.sum(axis=0)
            spanning += np.count_nonzero(squares, axis=0)
        self.date = int(self._dates[self._heights.argmax()])
        # Each series that spans a date adds about 1 to its height by chance.
        self._height_by_chance = spanning[self._heights.argmax()]

    def date_range(self) -> tuple[int, int]:
        """The earliest and the latest date that fit about as well as the best; all of them if chance could explain it.

        Away from the true date, the profile falls as a random walk with a drift. How far it climbs above its height
        there depends on the noise along the step's direction, against the part of the step that is not chance.
        """
        peak = self._heights.max()
        noise, drift = self._noise_and_drift()
        real_drift = drift * (1 - self._height_by_chance / peak) if peak else 0
        tolerance = _HIGHEST_CLIMB * noise / real_drift if real_drift > 0 else np.inf
        plausible = self._dates[self._heights >= peak - tolerance]
        return int(plausible[0]), int(plausible[-1])

    def _noise_and_drift(self) -> tuple[float, float]:
        """Over all periods, the variance of the residuals along the fitted step, and the step's squared size."""
        along, drift = np.zeros(self._periods), 0.0
        is_after = np.arange(self._periods) >= self.date
        for few in self._scores:
            periods = few.present.sum(axis=1)
            unit_step = few.present * (is_after - ratio(few.present @ is_after.astype(float), periods)[:, None])
            steps = ratio(np.vecdot(few.values, unit_step), np.vecdot(unit_step, unit_step))
            direction = ratio(steps * periods, np.vecdot(few.values, few.values))
            along += direction @ (few.values - steps[:, None] * unit_step)
            drift += np.sum(direction * steps * periods)
        # Sums over blocks hold what persists from one period to the next, but are few, and can be small by chance.
        by_block = np.add.reduceat(along, scan_blocks(self._periods))
        return float(max(np.sum(along**2), np.sum(by_block**2))), drift


def _squares_by_date(scores: Scores, dates: IntArray) -> FloatArray:
    """Each series' t² for a step just before each date, with every period as a block of its own."""
    shares = ratio(scores.present.cumsum(axis=1)[:, dates - 1], scores.present.sum(axis=1, keepdims=True))
    squares = np.cumsum(scores.values**2, axis=1)
    before = squares[:, dates - 1]
    variances = (1 - shares) ** 2 * before + shares**2 * (squares[:, -1:] - before)
    return ratio(scores.values.cumsum(axis=1)[:, dates - 1] ** 2, variances)


def _splits(starts: IntArray, periods: int, margin: int) -> IntArray:
    """The blocks that a break may come before."""
    return np.flatnonzero((starts >= margin) & (starts <= periods - margin))


def _contrasts(counts: FloatArray, splits: IntArray) -> FloatArray:
    """1 for a block before the split, less the share of the series' periods there, shaped (series, splits, blocks)."""
    shares = ratio(counts.cumsum(axis=1)[:, splits - 1], counts.sum(axis=1, keepdims=True))
    is_before = np.arange(counts.shape[1]) < splits[:, None]
    return is_before - shares[..., None]


def _signed_sums(terms: FloatArray, signs: SingleArray) -> SingleArray:
    """The sums over blocks under each column of signs, as one matrix product."""
    series, splits, blocks = terms.shape
    sums = terms.reshape(-1, blocks).astype(np.float32) @ signs
    return sums.reshape(series, splits, -1)


def _few_series(scores: Iterable[Scores], numbers_each: int) -> Iterator[Scores]:
    """As many series at a time as fit the processor's cache."""
    size = max(CHUNK // numbers_each, 1)
    for chunk in scores:
        for start in range(0, len(chunk.values), size):
            few = slice(start, start + size)
            yield Scores(chunk.values[few], chunk.present[few], chunk.influence[few])
