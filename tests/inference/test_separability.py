import json
from pathlib import Path

import numpy as np
import pytest

from matcorr_core import InputError, separability_test

R = json.loads((Path(__file__).parent / "fixtures" / "r_values.json").read_text(encoding="utf-8"))


def by_the_book(matrices, directions):
    """T, S_L and S_R, with full decompositions and no shortcuts."""
    centred = matrices - matrices.mean(axis=0)
    factors = []
    for covariance in (np.mean([x @ x.T for x in centred], axis=0), np.mean([x.T @ x for x in centred], axis=0)):
        values, vectors = np.linalg.eigh(covariance / np.sqrt(np.trace(covariance)))
        values, vectors, total = values[::-1], vectors[:, ::-1], values.sum()
        lead = values[:directions]
        spread = np.eye(directions) * total**2 + np.sum(values**2) - np.add.outer(lead, lead) * total
        factors.append((lead, vectors[:, :directions], np.sqrt(2) * np.outer(lead, lead) * spread / total**2))
    (rows, u, left), (columns, v, right) = factors
    departures = np.mean([(u.T @ x @ v) ** 2 for x in centred], axis=0) - np.outer(rows, columns)
    return np.sqrt(len(matrices)) * departures, left, right


def size(departures, left, right):
    return np.trace(np.linalg.inv(left) @ departures @ np.linalg.inv(right) @ departures.T)


@pytest.mark.parametrize(("directions", "key"), [(1, "pvalue_1_direction"), (2, "pvalue_2_directions")])
def test_the_asymptotic_pvalue_equals_covseps(directions, key):
    """R's values are given to ten decimals."""
    result = separability_test(R["matrices"]["x"], directions=directions)
    assert result.pvalue == pytest.approx(R["separability"][key], abs=1e-10)


@pytest.mark.parametrize("shape", [(12, 4, 6), (6, 3, 40)])
def test_the_bootstrap_equals_a_plain_loop(rng, shape):
    matrices = 0.05 * rng.standard_t(5, size=shape)
    fit = by_the_book(matrices, 2)
    larger = 0
    for repeats in np.random.default_rng(3).multinomial(shape[0], [1 / shape[0]] * shape[0], 199):
        departures, *scales = by_the_book(np.repeat(matrices, repeats, axis=0), 2)
        larger += np.count_nonzero(repeats) < 3 or size(departures - fit[0], *scales) >= size(*fit)
    result = separability_test(matrices, "bootstrap", 2, resamples=199, seed=3)
    assert result.statistic == pytest.approx(size(*fit))
    assert result.pvalue == pytest.approx((1 + larger) / 200, abs=0.011)


def test_a_covariance_that_is_no_product_is_rejected(rng):
    matrices = rng.normal(size=(200, 4, 5))
    matrices[:, 0, 0] *= 4
    assert separability_test(matrices).reject
    assert separability_test(matrices, "bootstrap", resamples=99).reject


def test_a_ragged_panel_is_cut_to_a_block_without_gaps(rng):
    matrices = rng.normal(size=(12, 6, 30))
    matrices[:8, 5] = matrices[0, :, :20] = matrices[3:, :, :2] = np.nan
    result = separability_test(matrices)
    assert result.statistic == pytest.approx(separability_test(matrices[1:, :5, 2:]).statistic)
    assert result.notes[0].endswith("without gaps: 11 countries, 5 industries and 28 periods.")


def test_what_cannot_be_tested_is_refused(rng):
    matrices = rng.normal(size=(6, 4, 30))
    with pytest.raises(InputError, match="at least 5 countries, and the sample has 4"):
        separability_test(matrices[:4])
    with pytest.raises(InputError, match="cannot look along 4 directions"):
        separability_test(matrices, directions=4)
    with pytest.raises(InputError, match="asymptotic or bootstrap"):
        separability_test(matrices, "exact")
    with pytest.raises(InputError, match="too few directions"):
        separability_test(matrices[:, :1] * np.arange(1, 5)[:, None])
    matrices[:3, :2] = matrices[3:, 2:] = np.nan
    with pytest.raises(InputError, match="too many gaps"):
        separability_test(matrices)
