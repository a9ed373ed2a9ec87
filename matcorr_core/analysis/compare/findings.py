"""What a two-sample test says of each pair, in one shape for either test. The two never share a picture or a table."""

from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import compress

import numpy as np

from matcorr_core.analysis.wording import treatment, whitening_phrase
from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import DIFFERENCE, NUMBER, PVALUE, Measure
from matcorr_core.inference.calibrated import CalibratedResult
from matcorr_core.inference.paper.two_sample import TwoSampleResult
from matcorr_core.text import count, level_text, number_text, pvalue_clause


class Mark(IntEnum):
    """What was found for a pair, in the order of the legend."""

    FIRST_HIGHER = 0
    SECOND_HIGHER = 1
    NONE_FOUND = 2
    NOT_TESTABLE = 3


@dataclass(frozen=True, eq=False)
class Findings:
    """Square matrices over ``industries``.

    Attributes
    ----------
    prefix : str
        Starts the file names of this test's pictures and tables.
    title : str
        What was found, in words that stay true alone on a slide.
    basis : str
        A sentence on the test and its result, for a subtitle.
    treatment : str
        What sets the correlations apart from plain ones, such as "filled, whitened"; empty if nothing does.
    marks : ndarray of Mark
    legend : mapping of Mark to str
        The marks that this test can give, in words.
    strength : ndarray
        Larger for stronger evidence of a difference.
    evidence : tuple of Measure
        The numbers behind the marks, the deciding one first.
    """

    prefix: str
    title: str
    basis: str
    provenance: Provenance
    names: tuple[str, str]
    industries: tuple[str, ...]
    correlations: tuple[FloatArray, FloatArray]
    treatment: str
    marks: IntArray
    legend: dict[Mark, str]
    strength: FloatArray
    evidence: tuple[Measure, ...]

    @property
    def difference(self) -> FloatArray:
        """The first side's correlations minus the second's."""
        return self.correlations[0] - self.correlations[1]

    @property
    def support(self) -> IntArray:
        """1 where this test finds the first side higher, -1 for the second, and 0 elsewhere."""
        return (self.marks == Mark.FIRST_HIGHER).astype(int) - (self.marks == Mark.SECOND_HIGHER)

    @property
    def found(self) -> int:
        """The number of pairs in the `support`."""
        return self.count(Mark.FIRST_HIGHER, Mark.SECOND_HIGHER)

    def count(self, *marks: Mark) -> int:
        """The number of pairs that carry one of ``marks``; of all pairs, given none."""
        pairs = self.marks[np.triu_indices_from(self.marks, 1)]
        return int(np.isin(pairs, marks).sum()) if marks else len(pairs)

    def qualified(self, heading: str) -> str:
        """A heading for these correlations, which says so if they are not the plain ones."""
        return f"{heading} ({self.treatment})" if self.treatment else heading

    def where_found(self) -> "Findings":
        """Only the industries in a pair that this test finds; all of them if it finds none."""
        kept = np.abs(self.support).sum(axis=0) > 0
        if kept.all() or not kept.any():
            return self
        cells = np.ix_(kept, kept)
        return replace(
            self,
            basis=f"{self.basis} Shown are the {kept.sum()} of {len(kept)} industries in such a pair.",
            industries=tuple(compress(self.industries, kept)),
            correlations=(self.correlations[0][cells], self.correlations[1][cells]),
            marks=self.marks[cells],
            strength=self.strength[cells],
            evidence=tuple(replace(measure, values=measure.values[cells]) for measure in self.evidence),
        )

    def ranked_pairs(self) -> tuple[IntArray, IntArray]:
        """The row and column of every pair: those found first, and then by the strength of the evidence."""
        rows, columns = np.triu_indices_from(self.marks, 1)
        order = np.lexsort((-self.strength[rows, columns], self.support[rows, columns] == 0))
        return rows[order], columns[order]


def calibrated_findings(
    result: CalibratedResult, observed: tuple[FloatArray, FloatArray], provenance: Provenance
) -> Findings:
    """The confirmed pairs. One that is not testable still shows what was ``observed`` on each side."""
    pvalues, support = result.pair_pvalues.to_numpy(), result.support().to_numpy()
    marks = np.where(np.isnan(pvalues), Mark.NOT_TESTABLE, _marks(support))
    first, second = (
        np.where(np.isnan(pvalues), plain, tested.to_numpy())
        for plain, tested in zip(observed, result.correlations, strict=True)
    )
    basis = (
        f"{result.method}: {pvalue_clause(result.pvalue)}. "
        f"A pair is confirmed at a {result.adjustment} error rate of {level_text(result.alpha)}."
    )
    if not np.allclose([first, second], observed, atol=5e-4, equal_nan=True):
        basis += " Correlations are weighted as the earlier test weighs them; the stronger test shows the plain ones."
    lower, upper = result.intervals
    return Findings(
        "",
        _calibrated_title(result),
        basis,
        provenance,
        result.names,
        tuple(result.entry_statistics.index),
        (first, second),
        "net of the market" if result.market_removed else "",
        marks,
        {
            Mark.FIRST_HIGHER: f"Confirmed: higher in {result.names[0]}",
            Mark.SECOND_HIGHER: f"Confirmed: higher in {result.names[1]}",
            Mark.NONE_FOUND: "No difference found",
            Mark.NOT_TESTABLE: "Not testable",
        },
        np.abs(result.entry_statistics.to_numpy()),
        (
            Measure("Adjusted p", pvalues, PVALUE),
            Measure("Interval from", lower.to_numpy(), DIFFERENCE),
            Measure("Interval to", upper.to_numpy(), DIFFERENCE),
        ),
    )


def _calibrated_title(result: CalibratedResult) -> str:
    first, second = result.names
    net = ", net of the market" if result.market_removed else ""
    signs = np.triu(result.support().to_numpy())
    ups, downs = int((signs > 0).sum()), int((signs < 0).sum())
    if ups and downs:
        return f"{_pairs_are(ups)} more correlated in {first}, and {downs:,} in {second}{net}"
    if ups or downs:
        higher, lower = (first, second) if ups else (second, first)
        return f"{_pairs_are(ups + downs)} more correlated in {higher} than in {lower}{net}"
    if result.level_caveat:
        return f"No pair can be confirmed between {first} and {second} at the {level_text(result.alpha)} level"
    if result.reject:
        return f"{first} and {second} differ overall{net}, but no single pair is confirmed"
    return f"No pair of industries differs reliably between {first} and {second}{net}"


def _pairs_are(number: int) -> str:
    return f"{count(number, 'pair')} of industries {'is' if number == 1 else 'are'}"


def paper_findings(result: TwoSampleResult, tau: float, confirmed: Findings) -> Findings:
    """The published support. Its title says how much of it is ``confirmed``, since a picture can travel alone."""
    first, second = result.fits
    statistics, support = result.entry_statistics.to_numpy(), result.support(tau).to_numpy()
    flagged = int(np.count_nonzero(np.triu(support)))
    title = f"The published test flags {number_text(flagged)} of {count(confirmed.count(), 'pair')}"
    if flagged:
        agreed = int(np.triu((support != 0) & (support == confirmed.support)).sum())
        title += f"; the verdict confirms {number_text(agreed)} of them"
    return Findings(
        "paper-",
        title,
        f"{first.name} against {second.name}, with {whitening_phrase(result)}: {pvalue_clause(result.pvalue)}. "
        f"Pairs are flagged at τ = {tau:g}.",
        confirmed.provenance,
        (first.name, second.name),
        first.labels,
        (first.correlation, second.correlation),
        treatment(result, market_removed=bool(confirmed.treatment)),
        _marks(support),
        {
            Mark.FIRST_HIGHER: f"Flagged: higher in {first.name}",
            Mark.SECOND_HIGHER: f"Flagged: higher in {second.name}",
            Mark.NONE_FOUND: "Not flagged",
        },
        statistics,
        (Measure("Statistic", statistics, NUMBER),),
    )


def _marks(support: IntArray) -> IntArray:
    return np.select([support > 0, support < 0], [Mark.FIRST_HIGHER, Mark.SECOND_HIGHER], Mark.NONE_FOUND)
