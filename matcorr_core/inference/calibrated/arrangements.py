"""The rearrangements of the data that a null distribution is drawn from.

Each is a matrix with a row for every unit (a country, or a block of periods) and a column for every
arrangement. The first column is the data as observed. When there are few arrangements, all are listed.
"""

import math
from itertools import combinations
from numbers import Integral

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.text import count, level_text, pvalue_text

#: Fewer cannot give a p-value of 0.05; more only costs memory.
_RESAMPLES = range(19, 1_000_001)


def generator(resamples: int, seed: int) -> np.random.Generator:
    """The source of a test's randomness, once its two settings are known to make sense."""
    if not isinstance(resamples, Integral) or int(resamples) not in _RESAMPLES:
        raise InputError(
            f"The number of resamples is {resamples}. Choose a whole number from {_RESAMPLES[0]} to "
            f"{_RESAMPLES[-1]:,}, such as 9999."
        )
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed is {seed}. Choose a whole number, 0 or more.")
    return np.random.default_rng(seed)


def level_caveat(arrangements: int, resamples: int, alpha: float) -> str | None:
    """A sentence for when so few arrangements could reject no data at level ``alpha``; None if they could."""
    if arrangements * alpha >= 1:
        return None
    outcome = (
        f"the p-value cannot fall below {pvalue_text(1 / arrangements)}, so nothing can be found at the "
        f"{level_text(alpha)} level"
    )
    if arrangements > resamples:
        return f"With {count(resamples, 'resample')} {outcome}. Choose {math.ceil(1 / alpha) - 1:,} or more resamples."
    return (
        f"With {count(arrangements, 'arrangement')} of the data {outcome}. Choose a higher level, or bring more data."
    )


def neutral_order(units: FloatArray) -> IntArray:
    """An order of the rows that comes from their data alone.

    Units that take their random draws in this order give the same answer whichever side is named first, and
    however the countries are listed.
    """
    return np.argsort(np.nansum(units, axis=1), kind="stable")


def relabellings(in_first: BoolArray, resamples: int, seed: int) -> FloatArray:
    """Splits of the units into two sides of the observed sizes, with 1 marking the smaller side."""
    rng, units = generator(resamples, seed), len(in_first)
    even = 2 * int(in_first.sum()) == units
    first_is_marked = in_first[0] if even else 2 * in_first.sum() < units
    observed = in_first if first_is_marked else ~in_first
    size = int(observed.sum())
    # With sides of one size, a split and its mirror image are the same split.
    splits = math.comb(units, size) // 2 if even else math.comb(units, size)
    if splits <= resamples + 1:
        chosen = np.array([split for split in combinations(range(units), size) if not even or split[0] == 0])
        others = np.zeros((len(chosen), units), dtype=bool)
        np.put_along_axis(others, chosen, True, axis=1)
        others = others[(others != observed).any(axis=1)]
    else:
        others = rng.permuted(np.tile(np.arange(units) < size, (resamples, 1)), axis=1)
    return np.vstack([observed, others]).T.astype(float, order="C")


def sign_flips(blocks: int, resamples: int, seed: int) -> FloatArray:
    """A sign for each block. Flipping all of them changes nothing, so the full list keeps the last at +1."""
    rng = generator(resamples, seed)
    if 2 ** (blocks - 1) <= resamples + 1:
        flipped = np.arange(2 ** (blocks - 1)) // 2 ** np.arange(blocks)[:, None] % 2
    else:
        flipped = rng.integers(2, size=(blocks, resamples + 1))
        flipped[:, 0] = 0
    return np.where(flipped, -1.0, 1.0)
