"""The published one-sample test within one market or group: its sentence, pictures and table."""

from dataclasses import dataclass

import numpy as np

from matcorr_core.analysis.compare.fit import paper_options
from matcorr_core.analysis.settings import Method, Thresholds
from matcorr_core.analysis.within.observed import Observed
from matcorr_core.analysis.wording import treatment, whitening_phrase
from matcorr_core.arrays import FloatArray, IntArray, off_diagonal
from matcorr_core.document.clustering import cluster, cluster_signs
from matcorr_core.document.heatmap import CORRELATION_SCALE, Category, Gradient, Heatmap
from matcorr_core.document.palette import FIRST, NEUTRAL, SECOND
from matcorr_core.document.table import CORRELATION, NUMBER, Measure, Table
from matcorr_core.errors import InputError
from matcorr_core.inference.paper.one_sample import OneSampleResult, one_sample_test
from matcorr_core.panel import Panel
from matcorr_core.text import count, number_text, pvalue_clause

_SIGNS = {1: "Flagged: positive", -1: "Flagged: negative", 0: "Not flagged"}
_SIGN_SCALE = tuple(Category(_SIGNS[sign], colour, sign) for sign, colour in ((1, FIRST), (-1, SECOND), (0, NEUTRAL)))
#: The test on periods has q(q - 1)/2 pairs, and a picture of more is a blur.
MOST_PERIODS = 1000


def fit_one_sample(side: Panel, method: Method, axis: str) -> OneSampleResult:
    """Test the industries or the periods of ``side``."""
    if axis == "periods" and len(side.dates) > MOST_PERIODS:
        raise InputError(
            f"{side.name} has {count(len(side.dates), side.frequency.period)}, too many to show pair by pair. "
            f"Shorten the dates to {MOST_PERIODS:,} or fewer, or read the data as weeks or months."
        )
    return one_sample_test(side, axis, **paper_options(method))


@dataclass(frozen=True, eq=False)
class Published:
    """A one-sample test of ``observed``'s returns along ``axis``, judged at the user's thresholds."""

    observed: Observed
    axis: str
    fitted: OneSampleResult
    thresholds: Thresholds

    @property
    def result(self) -> OneSampleResult:
        """The test at the chosen level."""
        return self.fitted.at_level(self.thresholds.alpha)

    @property
    def support(self) -> IntArray:
        """The sign of each pair that the published rule flags."""
        return self.result.support(self.thresholds.tau).to_numpy()

    @property
    def variable(self) -> str:
        """What is tested, in the singular."""
        return "industry" if self.axis == "industries" else self.observed.side.frequency.period

    @property
    def heading(self) -> str:
        """What this test's correlations are called. They are pooled over countries, and often filled or whitened."""
        return f"Correlation ({treatment(self.result, market_removed=self.observed.market_removed)})"

    @property
    def title(self) -> str:
        """What it flags."""
        signs = self.support[np.triu_indices_from(self.support, 1)]
        plural = count(2, self.variable).removeprefix("2 ")
        flagged = f"{number_text(int(np.abs(signs).sum()))} of {count(len(signs), 'pair')} of {plural}"
        if not self.result.reject:
            return f"The published test finds no reliable correlation in {self.observed.side.name}; it flags {flagged}"
        return f"In {self.observed.side.name}, the published test flags {flagged} as correlated"

    @property
    def basis(self) -> str:
        """The test and its result."""
        return f"With {whitening_phrase(self.result)}: {pvalue_clause(self.result.pvalue)}."

    @property
    def notes(self) -> tuple[str, ...]:
        """What it filled or left out."""
        return tuple(filter(None, (self.result.support_caveat(self.thresholds.tau), *self.result.notes)))

    def sign_heatmap(self, name: str = "signs") -> Heatmap:
        """The pairs that the published rule flags. Periods stay in their order in time."""
        support = self.support
        heatmap = self._heatmap(name, self.basis, np.select([support > 0, support < 0], [0, 1], 2), _SIGN_SCALE)
        if self.axis == "periods":
            return heatmap
        return heatmap.clustered(cluster_signs(support + np.eye(len(support)), self.result.correlation.to_numpy()))

    def correlation_heatmap(self) -> Heatmap:
        """The correlations that it tests."""
        correlation = self.result.correlation.to_numpy()
        heatmap = self._heatmap("correlations", f"{self.heading}. {self.basis}", correlation, CORRELATION_SCALE)
        return heatmap if self.axis == "periods" else heatmap.clustered(cluster(correlation))

    def pairs_table(self) -> Table:
        """Every pair, the strongest first."""
        statistics = self.result.entry_statistics
        rows, columns = np.triu_indices(len(statistics), 1)
        order = np.argsort(-statistics.to_numpy()[rows, columns], kind="stable")
        cells = rows[order], columns[order]
        return Table.of(
            "correlated-pairs",
            f"The published test of each pair in {self.observed.side.name}",
            {
                self.variable.capitalize(): (statistics.index[cells[0]], None),
                "With": (statistics.index[cells[1]], None),
                "Finding": ([_SIGNS[sign] for sign in self.support[cells].tolist()], None),
                self.heading: (self.result.correlation.to_numpy()[cells], CORRELATION),
                "Statistic": (statistics.to_numpy()[cells], NUMBER),
            },
            f"A pair is flagged from a statistic of {self.result.threshold(self.thresholds.tau):.1f}.",
        )

    def _heatmap(self, name: str, subtitle: str, values: FloatArray, scale: tuple[Category, ...] | Gradient) -> Heatmap:
        labels, provenance = tuple(self.result.correlation.index), self.observed.provenance
        details = (
            Measure(self.heading, self.result.correlation.to_numpy(), CORRELATION),
            Measure("Statistic", self.result.entry_statistics.to_numpy(), NUMBER),
        )
        return Heatmap(
            f"{self.axis}-{name}",
            self.title,
            subtitle,
            provenance,
            labels,
            labels,
            off_diagonal(values),
            scale,
            details,
        )
