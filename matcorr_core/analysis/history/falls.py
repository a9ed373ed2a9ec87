"""Do correlations rise when markets fall? The verdict, and the industries that diversify least in a fall."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from matcorr_core.analysis.history.contrast import Contrast
from matcorr_core.analysis.history.fit import PREFIX, History
from matcorr_core.document.chart import Axis, Chart, Dots, Line, Mark, Plot, Rows
from matcorr_core.document.heatmap import Heatmap
from matcorr_core.document.palette import GREY, SIDES
from matcorr_core.document.section import Section
from matcorr_core.document.table import CORRELATION, DIFFERENCE, PVALUE, Columns, Table
from matcorr_core.inference.time.down_markets import DownMarketResult, down_market_test
from matcorr_core.inference.time.matched import Matched
from matcorr_core.text import listing, pvalue_clause

TITLE = "Falling against rising markets"
_MOST_ROWS = 30
_NAMED = 3


@dataclass(frozen=True, eq=False)
class Falls:
    """The falling-market test of the subject of ``history``, judged at the user's level."""

    history: History
    result: DownMarketResult

    @property
    def headline(self) -> str:
        """The verdict, with both correlations."""
        result, name = self.result, self.history.data.name
        falling, rising = (CORRELATION(mean) for mean in result.mean_correlations)
        clause = pvalue_clause(result.pvalue)
        both = f"mean correlation is {falling} in falls and {rising} in rises ({clause})"
        if not result.reject:
            return f"No reliable difference was found between falling and rising markets in {name}: {both}."
        if not self._is_broad:
            return f"Some correlations in {name} differ between falls and rises, with no clear shift in all: {both}."
        closely = "more" if result.shift > 0 else "less"
        return f"Industries in {name} move together {closely} closely when markets fall: {both}."

    @property
    def missed(self) -> str:
        """How large a difference could have gone unseen; empty if one was found."""
        if self.result.reject:
            return ""
        return f"A difference of less than about {CORRELATION(self.result.detectable)} could easily have been missed."

    def section(self) -> Section:
        """The verdict, the chart, the tables, and both heatmaps as extras."""
        result, history = self.result, self.history
        periods = f"{history.data.frequency.period}s"
        definition = (
            f"Falls are the {self._half('worse')}. Splitting on the "
            f"market's move takes part of it out, so both figures tend to lie under the correlation over all {periods}."
        )
        return Section(
            TITLE,
            tuple(filter(None, (self.headline, self.missed, self._industries_sentence()))),
            warnings=(result.level_caveat,) if result.level_caveat else (),
            pictures=(self._chart(),),
            tables=(self._industries_table(),),
            notes=(definition, *result.notes),
            extras=self.by_pair,
        )

    @property
    def _is_broad(self) -> bool:
        """Whether all pairs shift, and the plain means, as they are shown, lie the same way round."""
        falling, rising = (round(mean, 2) for mean in self.result.mean_correlations)
        return self.result.shift_pvalue <= self.result.alpha and (falling - rising) * self.result.shift > 0

    def _half(self, which: str) -> str:
        return f"{which} half of the {self.history.data.frequency.period}s, by the average of all series"

    def _industries_sentence(self) -> str:
        falling = self.result.industries["falling"]
        if len(falling) < 3:
            return "Two industries make one pair, so neither diversifies less than the other."
        names = [f"{name} ({CORRELATION(value)})" for name, value in falling.items()]
        least = listing(names[: min(_NAMED, len(names) // 2)])
        return f"In falls, {least} moved most closely with the rest. {names[-1]} did so least, and diversified best."

    def _chart(self) -> Chart:
        every = self.result.industries
        table = every.head(_MOST_ROWS)
        rows = np.arange(len(table))
        confirmed = table.index[table["pvalue"] <= self.result.alpha]
        marks: list[Mark] = [
            Line(pair, [row, row], colour=GREY.faded(0.4))
            for row, pair in enumerate(table[["rising", "falling"]].to_numpy())
        ]
        in_falls, in_rises = SIDES if self.result.reject else (GREY, GREY)
        marks.append(Dots(table["falling"].to_numpy(), rows, "In falls", in_falls))
        marks.append(Dots(table["rising"].to_numpy(), rows, "In rises", in_rises, symbol="ring"))
        subtitle = f"Falls are the {self._half('worse')}. The industries that diversify least in them come first."
        if not self.result.reject:
            subtitle += " No gap is confirmed: industries share their market, so chance moves them all one way."
            subtitle += f" {self.missed}"
        elif len(confirmed):
            subtitle += " For names in bold, the difference is confirmed."
        elif len(every) == len(table):
            subtitle += " No single industry's difference is confirmed."
        if len(every) > len(table):
            subtitle += f" These are the first {len(table)} of {len(every)}."
        plot = Plot(marks, Axis("Mean correlation with the other industries"), Rows(list(table.index), list(confirmed)))
        return Chart(f"{PREFIX}falls", self.headline, subtitle, self.history.provenance, [plot])

    def _industries_table(self) -> Table:
        table = self.result.industries
        columns: Columns = {
            "Industry": (table.index, None),
            "In falls": (table["falling"].to_numpy(), CORRELATION),
            "In rises": (table["rising"].to_numpy(), CORRELATION),
            "Difference": (table["difference"].to_numpy(), DIFFERENCE),
            "Adjusted p": (table["pvalue"].to_numpy(), PVALUE),
        }
        caption = "Each industry's mean correlation with the others. The p-values allow for the number of industries."
        return Table.of(f"{PREFIX}falls-industries", "The industries that diversify least in a fall", columns, caption)

    @cached_property
    def by_pair(self) -> tuple[Heatmap, Heatmap, Table]:
        """The heatmaps in falls and in rises, and the table of every pair."""
        data, falling = self.history.data, self.result.falling
        rises, falls = (data.values[..., data.dates.isin(falling.index[chosen])] for chosen in (~falling, falling))
        contrast = Contrast(data, Matched.of(rises, falls), ("In rises", "In falls"))
        heatmaps = []
        for position, verb, state, half in ((1, "fall", "falling", "worse"), (0, "rise", "rising", "better")):
            title = f"When markets {verb}, mean correlation in {data.name} is {CORRELATION(contrast.means[position])}"
            heatmaps.append(contrast.heatmap(position, state, title, f"In the {self._half(half)}."))
        caption = "The change is from rises to falls. Single pairs are described here, and not tested."
        return heatmaps[0], heatmaps[1], contrast.pairs_table("falls-pairs", "Each pair in rises and in falls", caption)


def falls_options(history: History) -> dict[str, int]:
    """The arguments of the test, but for the significance level."""
    return {"resamples": history.settings.method.resamples, "seed": history.settings.method.seed}


def compare_falls(history: History) -> Falls:
    """Run the test."""
    alpha = history.settings.thresholds.alpha
    return Falls(history, down_market_test(history.data, **falls_options(history), alpha=alpha))
