"""Is the covariance a Kronecker product, as the paper assumes? The test of Aston, Pigoli and Tavakoli (2017)."""

import math
from dataclasses import dataclass

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated.arrangements import generator
from matcorr_core.inference.results import HypothesisResult
from matcorr_core.panel import Panel, PanelLike, as_panel
from matcorr_core.panel.validation import require_distinct_series
from matcorr_core.text import count

#: Countries are this test's observations, and it has nothing to go on with fewer.
FEWEST_COUNTRIES = 5
METHODS = ("asymptotic", "bootstrap")


def separability_test(
    data: PanelLike,
    method: str = "asymptotic",
    directions: int = 1,
    *,
    resamples: int = 999,
    seed: int = 0,
    alpha: float = 0.05,
) -> HypothesisResult:
    """Test whether the covariance is one between industries times one between periods.

    Let (λ, u) and (γ, v) be the leading eigenpairs of the two marginal covariances of the centred matrices.
    Then T_rs = √n (mean (u_r' X v_s)² - λ_r γ_s), and the statistic is G = tr(S_L⁻¹ T S_R⁻¹ T'), where
    S_R ⊗ S_L is the covariance of T for normal data.

    Parameters
    ----------
    data : Panel or array shaped (countries, industries, periods)
        Filled gaps are not separable, so a ragged panel is cut down to a block without any, and a note says so.
    method : {"asymptotic", "bootstrap"}
        "asymptotic" refers G to χ² on ``directions``² degrees of freedom, which needs normal returns, many
        countries and well-separated eigenvalues, and rejects far too often without them. "bootstrap" resamples
        whole countries, and is the one to use on real returns.
    directions : int
        How many eigenvectors of each marginal covariance to look along.
    resamples, seed : int
        For the bootstrap.
    alpha : float
        The significance level.

    Returns
    -------
    HypothesisResult
        With G as its ``statistic``, ``pvalue`` and ``reject``.

    Raises
    ------
    InputError
        If fewer than 5 countries have a block without gaps, or there are too many ``directions``.

    References
    ----------
    Aston, J. A. D., Pigoli, D. and Tavakoli, S. (2017). Tests for separability in nonparametric covariance operators
    of random surfaces. Annals of Statistics 45, 1431-1461.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> returns = np.random.default_rng(0).normal(size=(20, 4, 12))
    >>> mc.separability_test(returns, "bootstrap", resamples=39).reject
    False
    """
    if method not in METHODS:
        raise InputError(f"There is no separability test called {method!r}. Choose {' or '.join(METHODS)}.")
    panel = as_panel(data)
    require_distinct_series(panel)
    matrices, notes = _without_gaps(panel)
    if directions not in range(1, min(matrices.shape[1:])):
        raise InputError(
            f"The separability test cannot look along {directions} directions with "
            f"{count(matrices.shape[1], 'industry')} and {count(matrices.shape[2], panel.frequency.period)}. "
            "It needs at least 1 direction, and more industries and periods than directions."
        )
    try:
        fit = _fit(matrices, np.ones(len(matrices)), directions)
        statistic = fit.size_of(fit.departures)
    except np.linalg.LinAlgError as error:
        raise InputError(
            f"The countries of {panel.name} differ from one another along too few directions for the separability "
            "test. Choose fewer directions, or add industries."
        ) from error
    if method == "bootstrap":
        pvalue = _bootstrap_pvalue(matrices, fit, generator(resamples, seed), resamples)
    else:
        from scipy.special import chdtrc

        pvalue = float(chdtrc(directions**2, statistic))
        notes += ("This p-value is far too small unless countries are many and returns normal. Use the bootstrap.",)
    return HypothesisResult(
        method=f"Separability test of Aston et al. ({method})",
        null_hypothesis=(
            f"The covariance in {panel.name} is one between industries times one between {panel.frequency.period}s."
        ),
        statistic=statistic,
        pvalue=pvalue,
        alpha=alpha,
        notes=notes,
    )


@dataclass(frozen=True, eq=False)
class _Fit:
    """T, S_L and S_R."""

    departures: FloatArray
    left: FloatArray
    right: FloatArray

    def size_of(self, departures: FloatArray) -> float:
        return float(np.trace(np.linalg.solve(self.left, departures) @ np.linalg.solve(self.right, departures.T)))


def _fit(matrices: FloatArray, repeats: FloatArray, directions: int) -> _Fit:
    """The fit to a sample that holds each matrix ``repeats`` times."""
    shares = repeats / repeats.sum()
    weighted = matrices - np.tensordot(shares, matrices, 1)
    weighted *= np.sqrt(shares)[:, None, None]
    # At a total variance of 1, both sets of eigenvalues sum to 1; G does not depend on the scale.
    weighted /= np.linalg.norm(weighted) or 1
    row_values, row_vectors, left = _marginal(np.concatenate(weighted, axis=1).T, directions)
    column_values, column_vectors, right = _marginal(weighted.reshape(-1, weighted.shape[2]), directions)
    variances = np.sum((row_vectors.T @ weighted @ column_vectors) ** 2, axis=0)
    return _Fit(math.sqrt(repeats.sum()) * (variances - np.outer(row_values, column_values)), left, right)


def _marginal(rows: FloatArray, directions: int) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The leading eigenvalues and eigenvectors of rows'rows, and its factor of the covariance of T."""
    from scipy.linalg import eigh

    wide = rows.shape[1] > len(rows)
    gram = rows @ rows.T if wide else rows.T @ rows
    values, vectors = eigh(gram, subset_by_index=(len(gram) - directions, len(gram) - 1), check_finite=False)
    if values[0] < 1e-12 or values.sum() > 1 - 1e-12:
        raise np.linalg.LinAlgError("no variance beyond the leading directions")
    spread = np.eye(directions) + np.vdot(gram, gram) - np.add.outer(values, values)
    vectors = rows.T @ vectors / np.sqrt(values) if wide else vectors
    return values, vectors, math.sqrt(2) * np.outer(values, values) * spread


def _bootstrap_pvalue(matrices: FloatArray, fit: _Fit, rng: np.random.Generator, resamples: int) -> float:
    """How often T* - T, scaled by the resample's own S_L and S_R, is as large as T."""
    from threadpoolctl import threadpool_limits

    countries, statistic = len(matrices), fit.size_of(fit.departures)

    def as_large(repeats: FloatArray) -> bool:
        try:
            again = _fit(matrices[repeats > 0], repeats[repeats > 0], len(fit.departures))
            return again.size_of(again.departures - fit.departures) >= statistic
        except np.linalg.LinAlgError:
            # A resample of a single country has no variance, and so an infinite statistic.
            return True

    draws = rng.multinomial(countries, np.full(countries, 1 / countries), resamples).astype(float)
    # NumPy and SciPy each bring threads of their own, which fight over the cores when the two take turns.
    with threadpool_limits(1, "blas"):
        return (1 + sum(map(as_large, draws))) / (1 + resamples)


def _without_gaps(panel: Panel) -> tuple[FloatArray, tuple[str, ...]]:
    if len(panel.countries) < FEWEST_COUNTRIES:
        raise InputError(
            f"The separability test needs at least {FEWEST_COUNTRIES} countries, and {panel.name} has "
            f"{len(panel.countries)}. The calibrated tests do not assume separability."
        )
    if panel.is_complete:
        return panel.values, ()
    block = panel.values[np.ix_(*_complete_block(~panel.observed))]
    if min(block.shape[1:]) < 3:
        raise InputError(
            f"The separability test needs {FEWEST_COUNTRIES} countries with the same 3 industries and no gaps, and "
            f"{panel.name} has too many gaps for that. Add countries; the calibrated tests do not assume separability."
        )
    countries, industries, periods = block.shape
    note = (
        f"Separability was tested on a block of {panel.name} without gaps: {count(countries, 'country')}, "
        f"{count(industries, 'industry')} and {count(periods, panel.frequency.period)}."
    )
    return block, (note,)


def _complete_block(missing: BoolArray) -> list[BoolArray]:
    """Drop the country, industry or period with the largest share missing, until nothing is.

    Only where the gaps are decides, never the returns, so the test keeps its level.
    """
    missing, kept = missing.copy(), [np.ones(size, dtype=bool) for size in missing.shape]
    others = ((1, 2), (0, 2), (0, 1))
    gaps = [missing.sum(axis=axes) for axes in others]
    while gaps[0].any():
        # The share of a slice that is missing is its gaps times the number of such slices, over the block's size.
        worst = [counts.max() * mask.sum() for counts, mask in zip(gaps, kept, strict=True)]
        if kept[0].sum() <= FEWEST_COUNTRIES:
            worst[0] = 0
        axis = int(np.argmax(worst))
        position = int(gaps[axis].argmax())
        dropped = np.moveaxis(missing, axis, 0)[position]
        gaps[others[axis][0]] -= dropped.sum(axis=1)
        gaps[others[axis][1]] -= dropped.sum(axis=0)
        dropped[:] = kept[axis][position] = False
        gaps[axis][position] = 0
    return kept
