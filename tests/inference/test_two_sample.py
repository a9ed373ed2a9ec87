import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from matcorr_core import Panel, two_sample_test
from matcorr_core.errors import WhiteningWarning
from matcorr_core.inference.paper.whitening import METHODS
from tests.inference import plain_loops as plain


def two_groups(rng, gaps=False):
    return plain.returns(rng, gaps=gaps), plain.returns(rng, (11, 6, 12), serial=0.3, cross=-0.2, gaps=gaps)


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("center", [False, True])
@pytest.mark.parametrize("whitening", [*METHODS, "known"])
def test_entries_equal_a_plain_loop(rng, whitening, center, gaps):
    a, b = two_groups(rng, gaps)
    pair = (plain.ar1(14, 0.6), plain.ar1(12, 0.3)) if whitening == "known" else (whitening, whitening)
    expected = plain.two_sample_entries(
        plain.whitened_rows(a, pair[0], center), plain.whitened_rows(b, pair[1], center)
    )
    result = two_sample_test(a, b, pair if whitening == "known" else whitening, center)
    assert_allclose(result.entry_statistics, expected, rtol=0, atol=1e-8)


def test_ranks_equal_a_plain_loop(rng):
    a, b = two_groups(rng)
    expected = plain.two_sample_entries(*(plain.normal_scores(plain.whitened_rows(x, "banded")) for x in (a, b)))
    assert_allclose(two_sample_test(a, b, ranks=True).entry_statistics, expected, rtol=0, atol=1e-8)


def test_size_under_the_papers_ar_08_against_ar_09(rng):
    replications, rejections = 200, {"banded": 0, "none": 0}
    blocks = np.kron(np.eye(10), np.full((5, 5), 0.5)) + 0.5 * np.eye(50)
    serial = [np.linalg.cholesky(plain.ar1(50, coefficient)).T for coefficient in (0.8, 0.9)]
    for _ in range(replications):
        across = np.sqrt(rng.uniform(0.5, 2.5, (50, 1))) * np.linalg.cholesky(blocks)
        a, b = (across @ rng.standard_normal((10, 50, 50)) @ along for along in serial)
        for whitening in rejections:
            rejections[whitening] += two_sample_test(a, b, whitening).reject
    assert rejections["banded"] <= 0.08 * replications
    assert rejections["none"] >= 0.95 * replications


def test_support_is_signed_by_the_first_side_minus_the_second(rng):
    a, b = rng.standard_normal((2, 20, 30, 40))
    a[:, 1] += a[:, 0]
    b[:, 3] += b[:, 2]
    result = two_sample_test(a, b)
    # At the default threshold, one draw in ten holds a stray pair.
    support = result.support(tau=8).to_numpy()
    assert (support[0, 1], support[2, 3], np.count_nonzero(support)) == (1, -1, 4)
    assert_allclose(result.difference, result.effects)
    assert list(result.mean_correlations) == ["the first sample", "the second sample"]


def test_bandwidth_can_be_set_for_both_sides_or_each(rng):
    a, b = two_groups(rng)
    assert two_sample_test(a, b, bandwidth=4).bandwidth == (4, 4)
    assert two_sample_test(a, b, "autoregressive", bandwidth=(0, 7)).bandwidth == (0, 7)
    assert two_sample_test(a, b, "sample").bandwidth == (None, None)


@pytest.mark.parametrize("whitening", ["banded", (np.eye(14), "sample")])
def test_if_one_side_cannot_be_whitened_neither_is(rng, whitening):
    a, b = plain.returns(rng), plain.returns(rng, (2, 6, 14))
    with pytest.warns(WhiteningWarning, match="12 series for 14 periods in the second sample"):
        result = two_sample_test(a, b, whitening)
    assert result.statistic == two_sample_test(a, b, "none").statistic


def test_industries_are_matched_by_name(rng):
    a, b = (Panel.from_array(x, industries="ABCDEF") for x in two_groups(rng))
    shuffled = b.select(industries=list("FDBACE"))
    assert_allclose(two_sample_test(a, shuffled).entry_statistics, two_sample_test(a, b).entry_statistics)


@given(st.integers(0, 2**32), st.sampled_from(METHODS), st.booleans(), st.booleans())
def test_swapping_the_sides_only_flips_the_signs(seed, whitening, ranks, partial):
    a, b = two_groups(np.random.default_rng(seed))
    forth, back = (two_sample_test(*sides, whitening, ranks=ranks, partial=partial) for sides in ((a, b), (b, a)))
    assert forth.pvalue == pytest.approx(back.pvalue)
    assert forth.support().equals(-back.support())
