"""What a two-sample test says of each pair, in one shape for either test."""

from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import compress

import numpy as np

from matcorr_core.analysis.wording import whitening_phrase
from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import DIFFERENCE, NUMBER, PVALUE, Measure
from matcorr_core.inference.calibrated import CalibratedResult
from matcorr_core.inference.paper.two_sample import TwoSampleResult
from matcorr_core.text import level_text, pvalue_clause


class Mark(IntEnum):
    """What was found for a pair, in the order of the legend."""

    FIRST_HIGHER = 0
    SECOND_HIGHER = 1
    NONE_FOUND = 2
    PAPER_FIRST_HIGHER = 3
    PAPER_SECOND_HIGHER = 4
    NOT_TESTABLE = 5


@dataclass(frozen=True, eq=False)
class Findings:
    """Square matrices over ``industries``.

    Attributes
    ----------
    prefix : str
        Starts the file names of this test's pictures and tables.
    basis : str
        A sentence on the test and its result, for a subtitle.
    marks : ndarray of Mark
    legend : mapping of Mark to str
        The marks that this test can give, in words.
    strength : ndarray
        Larger for stronger evidence of a difference.
    evidence : tuple of Measure
        The numbers behind the marks, the deciding one first.
    """

    prefix: str
    basis: str
    provenance: Provenance
    names: tuple[str, str]
    industries: tuple[str, ...]
    correlations: tuple[FloatArray, FloatArray]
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

    def count(self, *marks: Mark) -> int:
        """The number of pairs that carry one of ``marks``; of all pairs, given none."""
        pairs = self.marks[np.triu_indices_from(self.marks, 1)]
        return int(np.isin(pairs, marks).sum()) if marks else len(pairs)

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
        """The row and column of every pair, the strongest evidence first."""
        rows, columns = np.triu_indices_from(self.marks, 1)
        order = np.argsort(-self.strength[rows, columns], kind="stable")
        return rows[order], columns[order]


def paper_findings(result: TwoSampleResult, tau: float, provenance: Provenance) -> Findings:
    """The paper's support: higher on one side, on the other, or no difference found."""
    first, second = result.fits
    statistics = result.entry_statistics.to_numpy()
    return Findings(
        "paper-",
        f"The paper's test, with {whitening_phrase(result)}: {pvalue_clause(result.pvalue)}. "
        f"Pairs are flagged at τ = {tau:g}.",
        provenance,
        (first.name, second.name),
        first.labels,
        (first.correlation, second.correlation),
        _marks(result.support(tau).to_numpy(), Mark.FIRST_HIGHER, Mark.SECOND_HIGHER, Mark.NONE_FOUND),
        {
            Mark.FIRST_HIGHER: f"Higher in {first.name}",
            Mark.SECOND_HIGHER: f"Higher in {second.name}",
            Mark.NONE_FOUND: "No difference found",
        },
        statistics,
        (Measure("Statistic", statistics, NUMBER),),
    )


def calibrated_findings(result: CalibratedResult, paper: Findings) -> Findings:
    """Confirmed pairs, then those that only the paper flags. A pair without enough real data is never flagged."""
    pvalues = result.pair_pvalues.to_numpy()
    unconfirmed = _marks(paper.support, Mark.PAPER_FIRST_HIGHER, Mark.PAPER_SECOND_HIGHER, Mark.NONE_FOUND)
    marks = _marks(result.support().to_numpy(), Mark.FIRST_HIGHER, Mark.SECOND_HIGHER, unconfirmed)
    marks[np.isnan(pvalues)] = Mark.NOT_TESTABLE
    (first, second), (lower, upper) = result.names, result.intervals
    return Findings(
        "",
        f"{result.method}: {pvalue_clause(result.pvalue)}. "
        f"Pairs are confirmed at a {result.adjustment} error rate of {level_text(result.alpha)}.",
        paper.provenance,
        result.names,
        paper.industries,
        (result.correlations[0].to_numpy(), result.correlations[1].to_numpy()),
        marks,
        {
            Mark.FIRST_HIGHER: f"Confirmed: higher in {first}",
            Mark.SECOND_HIGHER: f"Confirmed: higher in {second}",
            Mark.NONE_FOUND: "No difference found",
            Mark.PAPER_FIRST_HIGHER: f"Paper only: higher in {first}",
            Mark.PAPER_SECOND_HIGHER: f"Paper only: higher in {second}",
            Mark.NOT_TESTABLE: "Not testable",
        },
        np.abs(result.entry_statistics.to_numpy()),
        (
            Measure("Adjusted p", pvalues, PVALUE),
            Measure("Interval from", lower.to_numpy(), DIFFERENCE),
            Measure("Interval to", upper.to_numpy(), DIFFERENCE),
        ),
    )


def _marks(support: IntArray, positive: Mark, negative: Mark, otherwise: Mark | IntArray) -> IntArray:
    return np.where(support > 0, positive, np.where(support < 0, negative, otherwise))
