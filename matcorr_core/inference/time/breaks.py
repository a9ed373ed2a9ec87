"""When did correlations change?"""

from dataclasses import dataclass, field
from operator import attrgetter

import numpy as np
import pandas as pd

from matcorr_core.inference.calibrated.arrangements import generator
from matcorr_core.inference.results import HypothesisResult, Summarised
from matcorr_core.inference.time.preparation import narrow_caveat, prepared
from matcorr_core.inference.time.search import SHORTEST_SCAN, Search
from matcorr_core.panel import PanelLike
from matcorr_core.text import level_text, pvalue_clause

LEVEL_MAY_RETURN = (
    "A break in the level says that mean correlation moved, not that it will stay there: it also rises and falls "
    "with the volatility of the market as a whole."
)

_NULL_HYPOTHESES = {
    "level": "The mean correlation between industries in {name} did not change from {span}.",
    "pattern": "Net of that mean, no correlation between industries in {name} changed from {span}.",
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BreakScan(Summarised):
    """The result of `correlation_breaks`.

    Attributes
    ----------
    level, pattern : HypothesisResult
        Whether the mean correlation changed at some date, and whether any pair did net of that mean. Each has a
        ``pvalue`` that allows for the search over dates, and ``reject``.
    breaks : DataFrame
        One row a break, oldest first: its ``kind`` ("level" or "pattern"); the ``date`` of the first period after it;
        the ``earliest`` and ``latest`` such date that fit the data; and its ``pvalue``.
    steps : Series
        For each row of ``breaks``, the step of the search that found it. Step 1 searches the whole history, step 2
        each side of that break, and so on. No p-value is smaller than those of the steps that led to it.
    alpha : float
        The significance level. `at_level` changes it.
    notes : tuple of str
        What was left out, and how to read what was found.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> returns = np.random.default_rng(0).normal(0, 0.05, (2, 4, 120))
    >>> scan = mc.correlation_breaks(returns)
    >>> scan.level.reject, scan.pattern.reject, len(scan.breaks)
    (False, False, 0)
    """

    method: str
    level: HypothesisResult
    pattern: HypothesisResult
    breaks: pd.DataFrame
    steps: pd.Series
    alpha: float
    notes: tuple[str, ...]
    _search: Search = field(repr=False)

    @property
    def detectable(self) -> float:
        """About how large a change in mean correlation at mid-sample the scan would find four times in five.

        A change near either end, or where countries enter and leave, must be larger.
        """
        return self._search.detectable_change(self.alpha)

    def at_level(self, alpha: float) -> "BreakScan":
        """The same scan judged at another significance level. Only stretches not yet searched take any time."""
        return _judged(self._search, alpha)

    def _rows(self) -> dict[str, str]:
        rows = {"Significance level": level_text(self.alpha)}
        for label, verdict in (("Level", self.level), ("Pattern", self.pattern)):
            finding = "changed" if verdict.reject else "no break found"
            rows[label] = "not testable" if np.isnan(verdict.pvalue) else f"{finding} ({pvalue_clause(verdict.pvalue)})"
        panel = self._search.panel
        label_of = dict(zip(panel.dates, panel.period_labels, strict=True))
        for number, (kind, date, earliest, latest, pvalue) in enumerate(self.breaks.itertuples(index=False), 1):
            when = f"{label_of[date]}, between {label_of[earliest]} and {label_of[latest]}"
            rows[f"Break {number}"] = f"{kind} in {when} ({pvalue_clause(pvalue)})"
        return rows


def correlation_breaks(panel: PanelLike, resamples: int = 999, seed: int = 0, *, alpha: float = 0.05) -> BreakScan:
    """Find the dates at which the level or the pattern of correlations between industries changed.

    The *level* is the mean correlation, and the *pattern* is what the pairs do net of it. Returns are divided by
    their volatility at the time, so a change in volatility alone is no break. Each country is measured against its
    own mean, so neither is one that enters or leaves.

    Each period gets a score, and the scores are summed over blocks. For a split, with f the share of periods
    before it, a block's sum s gives a = (1 - f) s before and a = -f s after, and t = Σa / √Σa². The largest t over all
    splits is referred to random signs on whole blocks. Both sides of a break are then searched in the same way.
    Last, each break is dated between its neighbours.

    Parameters
    ----------
    panel : Panel or array shaped (countries, industries, periods)
        At least 60 periods. A country's pair counts if it has 24.
    resamples : int
        How many sets of random signs to draw.
    seed : int
        The same seed gives the same answer.
    alpha : float
        The significance level, for the level and for the pattern separately.

    Returns
    -------
    BreakScan

    Raises
    ------
    InputError
        If there are too few periods or industries, or a constant or a duplicated series.

    Examples
    --------
    A market shock reaches all five industries from period 101 on.

    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> returns = rng.normal(0, 0.05, (3, 5, 200))
    >>> returns[..., 100:] += rng.normal(0, 0.08, (3, 1, 100))
    >>> scan = mc.correlation_breaks(returns)
    >>> scan.level.reject
    True
    >>> scan.breaks.query("kind == 'level'")["date"].tolist()
    [101]

    References
    ----------
    The method, with its measured false alarms and power, is in docs/history.md.
    """
    generator(resamples, seed)
    return _judged(Search(prepared(panel, SHORTEST_SCAN), resamples, seed), alpha)


def _judged(search: Search, alpha: float) -> BreakScan:
    level, pattern = _verdict(search, "level", alpha), _verdict(search, "pattern", alpha)
    found = [each for kind in search.kinds for each in search.breaks(kind, alpha)]
    found.sort(key=attrgetter("date"))
    dates = search.panel.dates
    columns = {
        "kind": pd.array([each.kind for each in found], dtype="str"),
        "date": dates[[each.date for each in found]],
        "earliest": dates[[each.earliest for each in found]],
        "latest": dates[[each.latest for each in found]],
        "pvalue": np.array([each.pvalue for each in found]),
    }
    notes = list(search.panel.notes)
    if "pattern" not in search.kinds:
        notes.append("Two industries make one pair, which has a level and no pattern. A pattern needs three.")
    if level.reject:
        notes.append(LEVEL_MAY_RETURN)
    narrow = narrow_caveat("the scan of the pattern", [each.pvalue for each in found if each.kind == "pattern"], alpha)
    if narrow:
        notes.append(narrow)
    return BreakScan(
        method=f"Scan for breaks in {search.panel.name}, {search.panel.span}",
        level=level,
        pattern=pattern,
        breaks=pd.DataFrame(columns),
        steps=pd.Series([each.step for each in found], dtype=int, name="step"),
        alpha=alpha,
        notes=tuple(notes),
        _search=search,
    )


def _verdict(search: Search, kind: str, alpha: float) -> HypothesisResult:
    scan = search.test(kind) if kind in search.kinds else None
    return HypothesisResult(
        method=f"Scan for a break in the {kind}",
        null_hypothesis=_NULL_HYPOTHESES[kind].format(name=search.panel.name, span=search.panel.span),
        statistic=float(scan.maxima[0]) if scan else np.nan,
        pvalue=scan.pvalue if scan else np.nan,
        alpha=alpha,
    )
