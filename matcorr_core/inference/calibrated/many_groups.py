"""Is a grouping into three or more, such as regions, any better than a random one?"""

import math
import warnings
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated.arrangements import generator, level_caveat, neutral_order
from matcorr_core.inference.calibrated.correlations import (
    FEWEST_PERIODS,
    as_squares,
    have_a_pair,
    mean_correlations,
    own_correlations,
)
from matcorr_core.inference.calibrated.country_permutation import FEWEST_COUNTRIES_A_PAIR, CountryPool
from matcorr_core.inference.calibrated.gaps import Shares, Weighted, additive_fit
from matcorr_core.inference.calibrated.preparation import CalibrationWarning, Sides, TooFewCountriesError, serial_caveat
from matcorr_core.inference.calibrated.pvalues import chunks, combined_pvalue, ratio
from matcorr_core.inference.calibrated.result import CalibratedResult
from matcorr_core.inference.calibrated.steadying import PRIOR_DEGREES, SteadyZ
from matcorr_core.inference.inputs import as_sample
from matcorr_core.inference.results import HypothesisResult
from matcorr_core.panel import Panel, PanelLike
from matcorr_core.panel.labels import GroupsLike
from matcorr_core.panel.validation import require_distinct_series, require_size
from matcorr_core.text import count, listing

#: Fewer say nothing of how much a group's countries differ among themselves.
FEWEST_COUNTRIES_A_GROUP = FEWEST_COUNTRIES_A_PAIR
#: With one group's histories 30% shorter, the level holds at 11 industries and not at 30. The warning starts earlier.
_MANY_INDUSTRIES = 20
_SHORTER_HISTORY = 0.85


@dataclass(frozen=True, eq=False)
class _Contrasts:
    """Every two groups of a panel. They cost most of the work, so it waits until they are asked for."""

    panel: Panel
    resamples: int
    seed: int

    @cached_property
    def results(self) -> dict[tuple[str, str], CalibratedResult]:
        """Without those that have too few dates or industries in common."""
        results = {}
        for first, second in combinations(map(self.panel.group, self.panel.groups), 2):
            with suppress(InputError):
                sides = Sides(first, second, given=(first, second)).on_common_dates()
                pool = CountryPool.of(sides, robust=True, fewest=FEWEST_COUNTRIES_A_GROUP)
                in_first = np.arange(pool.size) < len(first.countries)
                results[first.name, second.name] = pool.test(in_first, self.resamples, self.seed)
        return results


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ManyGroupsResult(HypothesisResult):
    """The result of `many_groups_test`.

    Attributes
    ----------
    groups : dict of str to tuple of str
        The groups that were compared, and their countries.
    contrasts : DataFrame
        A row for every two groups, ``first`` and ``second``: the mean correlation of each over the pairs of
        industries that it has (``first_correlation``, ``second_correlation``), their ``difference``, the
        ``unadjusted`` p-value, the ``pvalue`` that allows for there being many rows, and ``reject``. The p-values
        are NaN for two groups with too little in common to be compared.
    comparisons : dict of pair of str to CalibratedResult
        The whole result behind each row, with its pairs and intervals.
    arrangements, resamples : int
        How many different groupings the p-value rests on, and how many were asked for.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> returns = np.random.default_rng(0).normal(size=(12, 4, 60))
    >>> result = mc.many_groups_test(returns, resamples=199, groups=["A", "B", "C"] * 4)
    >>> result.contrasts[["first", "second", "reject"]]
      first second  reject
    0     A      B   False
    1     A      C   False
    2     B      C   False
    """

    groups: dict[str, tuple[str, ...]]
    arrangements: int
    resamples: int
    _contrasts: _Contrasts = field(repr=False)

    @property
    def comparisons(self) -> dict[tuple[str, str], CalibratedResult]:
        """The whole result of each two groups, as if no others were tested."""
        return {names: result.at_level(self.alpha) for names, result in self._contrasts.results.items()}

    @property
    def contrasts(self) -> pd.DataFrame:
        """Which two groups differ."""
        panel, results = self._contrasts.panel, self._contrasts.results
        means = {name: np.nanmean(mean_correlations(panel.group(name).values)) for name in self.groups}
        every_two = list(combinations(self.groups, 2))
        table = pd.DataFrame(every_two, columns=["first", "second"])
        table["first_correlation"], table["second_correlation"] = table["first"].map(means), table["second"].map(means)
        table["difference"] = table["first_correlation"] - table["second_correlation"]
        table["unadjusted"] = [results[two].pvalue if two in results else math.nan for two in every_two]
        table["pvalue"] = _shaffer(table["unadjusted"].dropna(), len(self.groups)).clip(lower=self.pvalue)
        table["reject"] = table["pvalue"] <= self.alpha
        return table

    @property
    def level_caveat(self) -> str | None:
        """A sentence for when no data could be rejected at level `alpha`, with its cause."""
        return level_caveat(self.arrangements, self.resamples, self.alpha)

    def _details(self) -> dict[str, str | None]:
        differing = self.contrasts.query("reject")
        return {
            "Groups": listing(f"{name} ({len(members)})" for name, members in self.groups.items()),
            "Which differ": "; ".join(differing["first"] + " and " + differing["second"]) or "none confirmed",
            "Caveat": self.level_caveat,
        }


def many_groups_test(
    panel: PanelLike, resamples: int = 9999, seed: int = 0, *, alpha: float = 0.05, groups: GroupsLike | None = None
) -> ManyGroupsResult:
    """Test whether several groups' correlations differ by more than those of random groups of the same countries.

    Each country gives its own correlations, prepared as for the robust `country_permutation_test`. A one-way F
    between the groups is taken of the countries' general levels, of each pair net of the level, and of each
    industry's mean of those. The verdict is the smallest of three p-values, for the largest normal score of each
    kind, calibrated by dealing the countries into the groups anew.

    Every two groups then get the robust `country_permutation_test`, with Shaffer's adjustment. None has a smaller
    p-value than the verdict. With two groups in all, the verdict is that test's.

    Parameters
    ----------
    panel : Panel or array shaped (countries, industries, periods)
        A group counts if 3 of its countries have two industries for 24 periods. A note names what is left out.
    resamples : int
        How many random groupings to draw.
    seed : int
        The same seed gives the same answer.
    alpha : float
        The significance level.
    groups : sequence or mapping, optional
        One group name a country, or a mapping of country to group, or of group to countries. By default the
        panel's own groups.

    Returns
    -------
    ManyGroupsResult
        With ``pvalue``, ``reject`` and the ``contrasts``.

    Raises
    ------
    InputError
        If fewer than two groups have enough countries, or a series is constant or a duplicate.

    References
    ----------
    Paulson, E. (1942). An approximate normalization of the analysis of variance distribution.
    Annals of Mathematical Statistics 13, 233-235.

    Shaffer, J. P. (1986). Modified sequentially rejective multiple test procedures.
    Journal of the American Statistical Association 81, 826-831.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> returns = rng.normal(size=(18, 5, 120))
    >>> returns[:6] += rng.normal(size=(6, 1, 120))  # only Asia's industries share a market
    >>> regions = ["Asia"] * 6 + ["Europe"] * 6 + ["Americas"] * 6
    >>> result = mc.many_groups_test(mc.Panel.from_array(returns, groups=regions), resamples=999)
    >>> result.reject
    True
    >>> result.contrasts.query("reject")[["first", "second"]].values.tolist()
    [['Asia', 'Europe'], ['Asia', 'Americas']]
    """
    sample, rng = as_sample(panel), generator(resamples, seed)
    require_size(sample, periods=FEWEST_PERIODS)
    sample, notes = large_enough_groups(sample if groups is None else sample.with_groups(groups))
    require_distinct_series(sample)
    for caveat in filter(None, [serial_caveat(sample, whitened=True), _short_histories_caveat(sample)]):
        warnings.warn(caveat, CalibrationWarning, stacklevel=2)
        notes += (caveat,)
    contrasts = _Contrasts(sample, resamples, seed)
    arrangements = min(_groupings([len(members) for members in sample.groups.values()]), resamples + 1)
    if len(sample.groups) == 2 and contrasts.results:
        (only,) = contrasts.results.values()
        statistic, pvalue, arrangements = only.statistic, only.pvalue, only.arrangements
    else:
        scores = _largest_scores(sample, rng, resamples)
        # Normal scores can be negative, and the statistics that are combined must not be.
        statistic, pvalue = float(np.max(scores, axis=0)[0]), combined_pvalue(*np.exp(scores))
    return ManyGroupsResult(
        method="Many-groups permutation test",
        null_hypothesis=(
            f"Correlations between industries differ no more between {listing(sample.groups)} than between random "
            "groups of the same countries."
        ),
        statistic=statistic,
        pvalue=pvalue,
        alpha=alpha,
        notes=notes,
        groups=dict(sample.groups),
        arrangements=arrangements,
        resamples=resamples,
        _contrasts=contrasts,
    )


def large_enough_groups(panel: Panel) -> tuple[Panel, tuple[str, ...]]:
    """The countries that can be tested, and a note on each kind of the others."""
    enough = f"{count(FEWEST_PERIODS, panel.frequency.period)} of two industries"
    has_a_pair = dict(zip(panel.countries, have_a_pair(own_correlations(panel.values)), strict=True))
    usable = {name: [country for country in members if has_a_pair[country]] for name, members in panel.groups.items()}
    kept = [name for name, members in usable.items() if len(members) >= FEWEST_COUNTRIES_A_GROUP]
    sizes = {name: f"{name} has {len(members)}" for name, members in usable.items()}
    if len(kept) < 2:
        raise TooFewCountriesError(
            f"Comparing groups needs at least 2 groups of {FEWEST_COUNTRIES_A_GROUP} countries, each with {enough}. "
            f"{listing(sizes.values()) or 'The data has no groups'}. Add countries, or group them another way."
        )
    left_out = {
        "in no group": [country for country in panel.countries if country not in panel.group_of],
        f"without {enough}": [country for country in panel.group_of if not has_a_pair[country]],
        f"as a group needs {FEWEST_COUNTRIES_A_GROUP} countries": [sizes[name] for name in usable if name not in kept],
    }
    notes = tuple(f"Left out of the test, {reason}: {listing(names)}." for reason, names in left_out.items() if names)
    return panel.select(countries=[country for name in kept for country in usable[name]]), notes


def _short_histories_caveat(panel: Panel) -> str | None:
    """A sentence for three or more groups with many industries, if one group's countries cover fewer periods."""
    industries = np.count_nonzero(panel.observed.any(axis=(0, 2)))
    if len(panel.groups) < 3 or industries < _MANY_INDUSTRIES:
        return None
    by_country = pd.Series(panel.observed.any(axis=1).sum(axis=1), index=list(panel.countries))
    lengths = by_country.groupby(dict(panel.group_of)).mean()
    if lengths.min() > _SHORTER_HISTORY * lengths.max():
        return None
    return (
        f"The countries of {lengths.idxmin()} have {count(round(lengths.min()), panel.frequency.period)} on average, "
        f"and those of {lengths.idxmax()} {round(lengths.max()):,}. With {industries} industries, the test of many "
        "groups can then raise half as many false alarms again as its level. Read a p-value just under the level as "
        "undecided, or choose dates that all groups cover."
    )


def _shaffer(pvalues: pd.Series, groups: int) -> pd.Series:
    """Holm's adjustment, but once the groups are known to differ at most (k - 1)(k - 2)/2 contrasts can be null."""
    rising = pvalues.sort_values()
    most_null = max(math.comb(groups - 1, 2), 1)
    multipliers = np.minimum(np.arange(len(rising), 0, -1), most_null)
    return (rising * multipliers).cummax().clip(upper=1)


def _groupings(sizes: list[int]) -> int:
    """The ways to deal countries into groups of these sizes. Swapping two groups of one size makes no new way."""
    swaps = [sizes.count(size) for size in set(sizes)]
    return math.factorial(sum(sizes)) // math.prod(map(math.factorial, [*sizes, *swaps]))


def _largest_scores(panel: Panel, rng: np.random.Generator, resamples: int) -> list[FloatArray]:
    """For the level, the pairs and the industries: the largest normal score in each arrangement."""
    order = neutral_order(own_correlations(panel.values))
    observed = pd.factorize(np.array([panel.group_of[country] for country in panel.countries])[order])[0]
    dealt = np.vstack([observed, rng.permuted(np.tile(observed, (resamples, 1)), axis=1)]).T
    labels = [(dealt == group).astype(float, order="C") for group in range(len(panel.groups))]
    steady = SteadyZ.of(panel.values[order])
    families = [
        (_levels(steady.whole), 0),
        (steady.net, PRIOR_DEGREES),
        (_industry_means(steady.net, len(panel.industries)), PRIOR_DEGREES),
    ]
    return [_largest_score(table, prior_degrees, labels) for table, prior_degrees in families]


def _levels(whole: Weighted) -> Weighted:
    levels, _ = additive_fit(whole.z, whole.weights)
    weights = ratio(whole.weights.sum(axis=1), np.count_nonzero(whole.weights, axis=1))
    return Weighted(levels[:, None], weights[:, None])


def _industry_means(net: Weighted, industries: int) -> Weighted:
    """Each country's mean, over an industry's pairs, of how far they lie from the other countries'."""
    residuals = net.z - ratio(np.sum(net.weights * net.z, axis=0), net.weights.sum(axis=0))
    sums = as_squares(net.weights * residuals, industries).sum(axis=2)
    weights = as_squares(net.weights, industries)
    totals = weights.sum(axis=2)
    return Weighted(ratio(sums, totals), ratio(totals, np.count_nonzero(weights, axis=2)))


def _largest_score(table: Weighted, prior_degrees: int, labels: list[FloatArray]) -> FloatArray:
    """Of the columns of ``table`` that have more countries than there are groups."""
    draws = labels[0].shape[1]
    largest = np.full(draws, -np.inf)
    testable = np.count_nonzero(table.weights, axis=0) > len(labels)
    if not testable.any():
        return largest
    shares = Shares.of(table.of_pairs(testable), prior_degrees)
    for columns in chunks(np.arange(testable.sum()), draws):
        largest = np.maximum(largest, _normal_scores(shares, columns, prior_degrees, labels).max(axis=0))
    return largest


def _normal_scores(shares: Shares, columns: IntArray, prior_degrees: int, labels: list[FloatArray]) -> FloatArray:
    """Paulson's score of the one-way F, which puts columns that different countries have on one scale."""
    between, present = np.zeros((2, len(columns), labels[0].shape[1]))
    for members in labels:
        weights = shares.weights[columns] @ members
        between += ratio((shares.terms[columns] @ members) ** 2, weights)
        present += weights > 0
    between_degrees = np.maximum(present - 1, 1)
    within_degrees = shares.countries[columns, None] - present + prior_degrees
    root = np.cbrt(between / between_degrees * within_degrees / np.maximum(1 - between, 1e-10))
    above, below = 2 / (9 * between_degrees), 2 / (9 * within_degrees)
    return ((1 - below) * root - (1 - above)) / np.sqrt(below * root**2 + above)
