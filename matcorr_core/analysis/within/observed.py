"""The plain correlations within any one market or group, over any dates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from matcorr_core.analysis.compare.fit import as_tested, with_a_market
from matcorr_core.analysis.compare.selection import with_returns
from matcorr_core.analysis.settings import Method, Selection, Side, WithinSettings
from matcorr_core.analysis.wording import closest_pair_title
from matcorr_core.arrays import FloatArray, IntArray, observed_mean, off_diagonal
from matcorr_core.document.clustering import cluster
from matcorr_core.document.heatmap import CORRELATION_SCALE, Gradient, Heatmap
from matcorr_core.document.palette import DIVERGING
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import CORRELATION, INTEGER, Columns, Measure, Table
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated import FEWEST_PERIODS
from matcorr_core.inference.calibrated.correlations import labelled_square, own_correlations
from matcorr_core.panel import Panel
from matcorr_core.panel.limits import require_affordable
from matcorr_core.panel.suspects import doubts
from matcorr_core.text import count, listing

#: A correlation over fewer periods than this says next to nothing.
_SHORTEST_WINDOW = 6


def subjects(panel: Panel, selection: Selection) -> dict[str, Side]:
    """What can be looked into, by name: the two sides, everything, each group and each country."""
    found = {side.name: side for side in selection.sides}
    others = [Side("All countries", panel.countries)] if len(panel.countries) > 1 else []
    others += [Side(name, countries) for name, countries in panel.groups.items()]
    others += [Side(name, (name,)) for name in panel.countries]
    own = selection.sides[0].countries
    if selection.sides[0].start and own not in [side.countries for side in others]:
        others.append(Side(listing(own, 3), own))
    for side in others:
        name = side.name
        if name in found and found[name].countries != side.countries:
            name += f" ({count(len(side.countries), 'country')})"
        found.setdefault(name, Side(name, side.countries))
    return found


def chosen_subject(panel: Panel, selection: Selection, chosen: WithinSettings) -> Side:
    """The subject with its dates. A choice that the data no longer has gives way to the comparison's."""
    offered = subjects(panel, selection)
    side = offered.get(chosen.subject or "", selection.sides[0])
    labels = panel.period_labels
    start = chosen.start if chosen.start in labels else side.start or selection.start or labels[0]
    end = chosen.end if chosen.end in labels else side.end or selection.end or labels[-1]
    name = side.name
    if side.start and (start, end) != (side.start, side.end):
        # A side that is named after its dates cannot keep that name over others.
        name = next(name for name, other in offered.items() if other.countries == side.countries and not other.start)
    return Side(name, side.countries, start, end)


@dataclass(frozen=True, eq=False)
class Observed:
    """Each pair's correlation as Excel's CORREL gives it, averaged over the countries that have the pair.

    Attributes
    ----------
    side : Panel
        The returns, net of the market if the method says so.
    countries : ndarray
        How many countries stand behind each pair.
    """

    side: Panel
    correlations: FloatArray
    countries: IntArray
    market_removed: bool
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def provenance(self) -> Provenance:
        """The source and the dates."""
        return Provenance.of(self.side, self.market_removed)

    @property
    def heading(self) -> str:
        """What the numbers are called."""
        return "Correlation (net of the market)" if self.market_removed else "Correlation"

    @property
    def headline(self) -> str:
        """The level, and the range of the pairs."""
        pairs = off_diagonal(self.correlations)
        opening = f"{'Net of the market, industries' if self.market_removed else 'Industries'} in {self.side.name}"
        level = f"{opening} have a mean correlation of {np.nanmean(pairs):z.2f}"
        if np.isfinite(pairs).sum() == 2:
            return f"{level}."
        return f"{level}, and their pairs range from {np.nanmin(pairs):z.2f} to {np.nanmax(pairs):z.2f}."

    def heatmap(self) -> Heatmap:
        """The matrix, with alike industries together."""
        industries, pairs = self.side.industries, off_diagonal(self.correlations)
        details = [Measure(self.heading, self.correlations, CORRELATION)]
        subtitle = f"{self.heading} over the {self.side.frequency.period}s that both industries have"
        if len(self.side.countries) > 1:
            details.append(Measure("Countries", self.countries.astype(float), INTEGER))
            subtitle += ", averaged over the countries"
        subtitle += ". Blank pairs have too few returns." if np.isnan(self.correlations).any() else "."
        treatment = "net of the market" if self.market_removed else ""
        title = closest_pair_title(self.correlations, industries, self.side.name, treatment)
        heatmap = Heatmap(
            "correlations",
            title,
            subtitle,
            self.provenance,
            industries,
            industries,
            pairs,
            _scale(pairs),
            (*details,),
        )
        return heatmap.clustered(cluster(np.nan_to_num(self.correlations, nan=float(np.nanmean(pairs)))))

    def pairs_table(self) -> Table:
        """Every pair, the closest first."""
        rows, columns = np.triu_indices(len(self.correlations), 1)
        industries = np.array(self.side.industries, dtype=object)
        table: Columns = {
            "Industry": (industries[rows], None),
            "With": (industries[columns], None),
            self.heading: (self.correlations[rows, columns], CORRELATION),
        }
        if len(self.side.countries) > 1:
            table["Countries"] = (self.countries[rows, columns], INTEGER)
        order = np.argsort(-self.correlations[rows, columns], kind="stable")
        return Table.of("correlations", f"{self.heading} of each pair in {self.side.name}", table).in_order(order)

    def industries_table(self) -> Table:
        """Each industry's mean correlation with the rest, the highest first."""
        means = observed_mean(off_diagonal(self.correlations), axis=1).ravel()
        heading = f"Mean {self.heading.lower()}"
        table: Columns = {"Industry": (self.side.industries, None), heading: (means, CORRELATION)}
        title = f"{heading} with the other industries in {self.side.name}"
        return Table.of("mean-correlations", title, table).in_order(np.argsort(-means, kind="stable"))


def _scale(pairs: FloatArray) -> Gradient:
    """Industries nearly all move together, and on a scale from -1 their colours would be too alike to read."""
    if np.nanmin(pairs) < 0:
        return CORRELATION_SCALE
    low = min(np.floor(10 * np.nanmin(pairs)) / 10, 0.5)
    return Gradient(DIVERGING[2:], low, 1, CORRELATION, "looser", "together")


def observe(panel: Panel, subject: Side, industries: tuple[str, ...] | None, remove_market: bool) -> Observed:
    """Measure one subject."""
    cut = panel.select(
        countries=subject.countries, industries=industries, start=subject.start, end=subject.end, name=subject.name
    )
    require_affordable(*cut.shape)
    raw, notes = with_returns(cut, _SHORTEST_WINDOW)
    method = Method(remove_market=remove_market)
    (raw,), thin = with_a_market((raw,), method)
    side, period = as_tested(raw, method), raw.frequency.period
    fewest = min(FEWEST_PERIODS, len(side.dates))
    own = own_correlations(side.values, fewest)
    if np.isnan(own).all():
        raise InputError(
            f"No two industries in {side.name} share {count(fewest, period)} from {side.span}. Widen the dates."
        )
    notes += thin + side.notes[len(raw.notes) :]
    idle = np.compress(np.isnan(own).all(axis=1), side.countries)
    if len(idle):
        notes += (f"Left out, with no two industries that share {count(fewest, period)}: {listing(idle)}.",)
    warnings = doubts(raw)
    if fewest < FEWEST_PERIODS:
        warnings += (f"Over only {count(fewest, period)}, a correlation is very uncertain.",)
    labels = pd.Index(side.industries)
    correlations = labelled_square(observed_mean(own, axis=0)[0], labels, 1).to_numpy()
    countries = labelled_square(np.isfinite(own).sum(axis=0), labels, 0).to_numpy(dtype=int)
    return Observed(side, correlations, countries, remove_market, notes, warnings)
