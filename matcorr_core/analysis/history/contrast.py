"""Plain correlations in two sets of periods, side by side: a year apart, around a break, or in falls and rises."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from matcorr_core.analysis.history.fit import PREFIX
from matcorr_core.arrays import FloatArray, off_diagonal
from matcorr_core.document.clustering import cluster
from matcorr_core.document.heatmap import CORRELATION_SCALE, Gradient, Heatmap, Tree
from matcorr_core.document.palette import DIVERGING
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import CORRELATION, DIFFERENCE, INTEGER, Columns, Measure, Table
from matcorr_core.inference.calibrated.correlations import pair_positions
from matcorr_core.inference.time.matched import Matched
from matcorr_core.panel import Panel
from matcorr_core.text import count


@dataclass(frozen=True, eq=False)
class Contrast:
    """``labels`` head the two sets of periods. A change is the second less the first."""

    data: Panel
    matched: Matched
    labels: tuple[str, str]

    @property
    def is_empty(self) -> bool:
        """Whether no country has any pair in both."""
        return not self.matched.counted.any()

    @cached_property
    def means(self) -> FloatArray:
        """The mean over all pairs, in each; NaN if there is none."""
        return np.full(2, np.nan) if self.is_empty else np.nanmean(self.matched.by_pair, axis=1)

    @property
    def absent(self) -> list[str]:
        """The countries that have no pair in both."""
        return np.compress(~self.matched.counted.any(axis=1), self.data.countries).tolist()

    @property
    def scope(self) -> str:
        """What must follow a mean that leaves some countries out; otherwise empty."""
        counted = len(self.data.countries) - len(self.absent)
        return f" (from the {count(counted, 'country')} that can be compared)" if self.absent else ""

    @property
    def movement(self) -> str:
        """Such as ``rose from 0.46 to 0.68``."""
        return movement(*self.means) + self.scope

    @property
    def largest_move(self) -> tuple[str, float, float]:
        """The pair that differs most, and its two correlations."""
        first, second = self.matched.by_pair
        pair = np.nanargmax(np.abs(second - first))
        one, other = (self.data.industries[positions[pair]] for positions in pair_positions(len(self.data.industries)))
        return f"{one} and {other}", first[pair], second[pair]

    def pairs_table(self, name: str, title: str, caption: str) -> Table:
        """Every pair, the largest change first."""
        industries = np.array(self.data.industries, dtype=object)
        rows, columns = pair_positions(len(industries))
        names: Columns = {"Industry": (industries[rows], None), "With": (industries[columns], None)}
        counts = self.matched.counted.sum(axis=0)
        return self._table(name, title, caption, names, self.matched.by_pair, "Countries", counts)

    def countries_table(self, name: str, title: str, caption: str) -> Table:
        """Every country's mean correlation, the largest change first."""
        names: Columns = {"Country": (self.data.countries, None)}
        counts = self.matched.counted.sum(axis=1)
        return self._table(name, title, caption, names, self.matched.by_country, "Pairs", counts)

    def heatmap(self, position: int, name: str, title: str, subtitle: str) -> Heatmap:
        """The correlations in one of the two."""
        return self._heatmap(name, title, subtitle, self._matrices[position], CORRELATION_SCALE)

    def change_heatmap(self, name: str, title: str, subtitle: str, ends: tuple[str, str]) -> Heatmap:
        """The second less the first, in the same order. ``ends`` words a negative and a positive value."""
        change = self._matrices[1] - self._matrices[0]
        reach = max(np.ceil(np.nanmax(np.abs(change)) * 20) / 20, 0.05)
        return self._heatmap(name, title, subtitle, change, Gradient(DIVERGING, -reach, reach, DIFFERENCE, *ends))

    @cached_property
    def _matrices(self) -> FloatArray:
        return np.array(self.matched.tables(self.data.industries))

    @cached_property
    def _tree(self) -> Tree:
        return cluster(np.nan_to_num(self._matrices.mean(axis=0), nan=self.means.mean()))

    def _heatmap(self, name: str, title: str, subtitle: str, values: FloatArray, scale: Gradient) -> Heatmap:
        if np.isnan(values).any():
            subtitle += " Blank pairs have too few returns."
        details = tuple(
            Measure(label, matrix, CORRELATION) for label, matrix in zip(self.labels, self._matrices, strict=True)
        )
        industries, source = self.data.industries, Provenance.of(self.data)
        heatmap = Heatmap(
            PREFIX + name, title, subtitle, source, industries, industries, off_diagonal(values), scale, details
        )
        return heatmap.clustered(self._tree)

    def _table(
        self, name: str, title: str, caption: str, names: Columns, values: FloatArray, behind: str, counts: FloatArray
    ) -> Table:
        first, second = values
        columns: Columns = {
            **names,
            self.labels[0]: (first, CORRELATION),
            self.labels[1]: (second, CORRELATION),
            "Change": (second - first, DIFFERENCE),
        }
        if len(self.data.countries) > 1:
            columns[behind] = (counts, INTEGER)
        largest_first = np.argsort(-np.abs(second - first), kind="stable")
        return Table.of(PREFIX + name, title, columns, caption).in_order(largest_first[: np.count_nonzero(counts)])


def movement(first: float, second: float) -> str:
    """How a correlation went from ``first`` to ``second``, in words that agree with the rounded numbers."""
    before, after = CORRELATION(first), CORRELATION(second)
    if before == after:
        return f"stayed at {after}"
    return f"{'rose' if second > first else 'fell'} from {before} to {after}"
