"""Each break that a scan found, with the plain correlations before and after it."""

from dataclasses import dataclass
from typing import Any

from matcorr_core.analysis.history.contrast import Contrast, movement
from matcorr_core.analysis.history.fit import History
from matcorr_core.document.section import Section
from matcorr_core.document.table import CORRELATION
from matcorr_core.inference.time.breaks import BreakScan
from matcorr_core.inference.time.matched import Matched
from matcorr_core.panel import Panel
from matcorr_core.text import listing

TITLE = "Before and after a break"
_CHOSEN_BY_SEARCH = "The date was chosen to make the two sides differ, so the changes lean large, and have no p-values."


@dataclass(frozen=True, eq=False)
class FoundBreak:
    """A row of the scan's table. ``contrast`` reaches from the break of its kind before to the one after."""

    kind: str
    date: Any
    earliest: Any
    latest: Any
    pvalue: float
    step: int
    label: str
    contrast: Contrast

    @property
    def key(self) -> str:
        """What the settings call it."""
        return f"{self.kind} {self.label}"

    def section(self) -> Section:
        """The heatmaps before and after, the change between them, and every pair."""
        contrast, name = self.contrast, self.contrast.data.name
        if contrast.is_empty:
            warning = f"No country has a pair of industries for long enough on both sides of {self.label} to show them."
            return Section(TITLE, warnings=(warning,))
        pair, before, after = contrast.largest_move
        of_the_mean = f"mean correlation {contrast.movement}"
        of_the_pair = f"the pair that moved most, {pair}, {movement(before, after)}"
        leading, following = (of_the_mean, of_the_pair) if self.kind == "level" else (of_the_pair, of_the_mean)
        finding = f"In {name} around {self.label}, {leading}."
        pictures = []
        for position, side in enumerate(("before", "after")):
            mean = CORRELATION(contrast.means[position]) + contrast.scope
            title = f"{side.capitalize()} the break of {self.label}, mean correlation in {name} was {mean}"
            pictures.append(contrast.heatmap(position, side, title, f"{contrast.labels[position]}."))
        subtitle = f"After ({contrast.labels[1]}) minus before ({contrast.labels[0]}). {_CHOSEN_BY_SEARCH}"
        pictures.append(contrast.change_heatmap("change", finding, subtitle, ("fell", "rose")))
        table = contrast.pairs_table("break-pairs", f"Each pair before and after {self.label}", _CHOSEN_BY_SEARCH)
        left_out = f"Left out, with too few returns on one side of {self.label}: {listing(contrast.absent, 12)}."
        return Section(
            TITLE,
            (finding, f"Meanwhile {following}."),
            pictures=tuple(pictures),
            tables=(table,),
            notes=(left_out,) if contrast.absent else (),
        )


def found_breaks(history: History, scan: BreakScan) -> list[FoundBreak]:
    """Oldest first."""
    data, found = history.data, []
    for row in scan.breaks.assign(step=scan.steps).to_dict("records"):
        of_its_kind = scan.breaks.loc[scan.breaks["kind"] == row["kind"], "date"]
        edges = [0, *data.dates.get_indexer(of_its_kind), len(data.dates)]
        place = edges.index(data.dates.get_loc(row["date"]))
        contrast = _either_side(data, *edges[place - 1 : place + 2])
        found.append(FoundBreak(**row, label=history.label(row["date"]), contrast=contrast))
    return found


def _either_side(data: Panel, start: int, split: int, stop: int) -> Contrast:
    labels = data.period_labels
    spans = (f"{labels[start]} to {labels[split - 1]}", f"{labels[split]} to {labels[stop - 1]}")
    return Contrast(data, Matched.of(data.values[..., start:split], data.values[..., split:stop]), spans)
