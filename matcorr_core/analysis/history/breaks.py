"""When did correlations change? The scan's verdicts, and its breaks on the chart and in a table."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from matcorr_core.analysis.history.around import FoundBreak, found_breaks
from matcorr_core.analysis.history.fit import PREFIX, History
from matcorr_core.analysis.history.standing import CHART_PIXELS, level_plot, level_subtitle, standing_headline
from matcorr_core.document.chart import Chart, Guide, Line, Mark, Plot, Rows
from matcorr_core.document.palette import SERIES
from matcorr_core.document.section import Section
from matcorr_core.document.table import CORRELATION, PVALUE, Columns, Table
from matcorr_core.inference.time.breaks import BreakScan, correlation_breaks
from matcorr_core.text import count, level_text, listing, pvalue_clause

TITLE = "Breaks"
_COLOURS = {"level": SERIES[3], "pattern": SERIES[4]}
#: A headline names the dates of this many breaks of a kind, and counts more.
_MOST_NAMED = 3
_STRIP_PIXELS = 80
_ALL_ALIKE = (
    "The scan weighs calm and wild periods alike. A few wild ones can lift the line for a whole window and be no break."
)


@dataclass(frozen=True, eq=False)
class Breaks:
    """A scan of the subject of ``history``, judged at the user's level."""

    history: History
    scan: BreakScan

    @cached_property
    def found(self) -> list[FoundBreak]:
        """Oldest first."""
        return found_breaks(self.history, self.scan)

    @property
    def shown(self) -> FoundBreak | None:
        """The break that the settings choose; else the first that the search found, a level before a pattern."""
        chosen = self.history.settings.history.shown_break
        return min(self.found, key=lambda each: (each.key != chosen, each.step, each.kind), default=None)

    @property
    def headline(self) -> str:
        """Both verdicts in one sentence."""
        name, span = self.history.data.name, self.history.data.span
        level, pattern = self._when("level"), self._when("pattern")
        if level and pattern:
            return f"In {name}, the level of correlation moved {level}, and its pattern changed {pattern}."
        if level:
            return f"In {name}, the level of correlation moved {level}."
        if pattern:
            return f"In {name}, the pattern of correlations changed {pattern}; no break was found in their level."
        return f"No reliable break was found in the correlations of {name} from {span}."

    @property
    def missed(self) -> str:
        """How large a step in the level could have gone unseen; empty if one was found."""
        if self.scan.level.reject:
            return ""
        if self.scan.detectable > 1:
            return "With these data and settings, even a large step in the level would have been missed."
        return (
            f"A step in the level of less than about {CORRELATION(self.scan.detectable)} could easily have been "
            "missed, and so could a larger one that soon reversed."
        )

    def chart(self, *, about_breaks: bool = False) -> Chart:
        """The line with the breaks marked. The title is where correlation stands, unless it is ``about_breaks``."""
        history = self.history
        name = f"{PREFIX}breaks-chart" if about_breaks else f"{PREFIX}level"
        title = self.headline if about_breaks else standing_headline(history)
        plots, subtitle = [level_plot(history, self._guides(about_breaks))], level_subtitle(history)
        if self.found:
            plots.append(self._ranges_plot(plots[0]))
            subtitle += " Below, a tick is a break, and its bar spans the likely dates. The line follows with a lag."
        else:
            subtitle += " No reliable break was found."
        if about_breaks and self.shown:
            subtitle += f" Shaded: the break of {self.shown.label}."
        height = CHART_PIXELS + _STRIP_PIXELS if self.found else CHART_PIXELS
        return Chart(name, title, subtitle, history.provenance, plots, stacked=True, height=height)

    def section(self) -> Section:
        """The verdicts, the chart and the table."""
        tables = (self._table(),) if self.found else ()
        sentences = (self.headline, self._level_sentence(), *self._pattern_sentences())
        return Section(TITLE, sentences, (), (self.chart(about_breaks=True),), tables, (*self.scan.notes, _ALL_ALIKE))

    def _when(self, kind: str) -> str:
        labels = [each.label for each in self.found if each.kind == kind]
        if len(labels) > _MOST_NAMED:
            return f"{len(labels)} times, last around {labels[-1]}"
        return f"around {listing(labels)}" if labels else ""

    def _level_sentence(self) -> str:
        verdict = self.scan.level
        opening = "The level is the mean correlation."
        if verdict.reject:
            return f"{opening} It moved by more than chance ({pvalue_clause(verdict.pvalue)}), and may move back."
        return f"{opening} No break was found in it ({pvalue_clause(verdict.pvalue)}). {self.missed}"

    def _pattern_sentences(self) -> tuple[str, ...]:
        verdict = self.scan.pattern
        if np.isnan(verdict.pvalue):
            return ()
        opening = "The pattern is which pairs lie above or below that mean."
        if verdict.reject:
            return (f"{opening} It changed by more than chance ({pvalue_clause(verdict.pvalue)}), and may again.",)
        return (
            f"{opening} No break was found in it ({pvalue_clause(verdict.pvalue)}), though some pairs may have moved.",
        )

    def _guides(self, mark_shown: bool) -> list[Mark]:
        """A line at each break in the level, and a shaded range for the break that is shown."""
        shaded = self.shown if mark_shown else None
        guides: list[Mark] = []
        for each in self.found:
            if each is shaded:
                guides.append(Guide(each.date, colour=_COLOURS[each.kind], span=(each.earliest, each.latest)))
            elif each.kind == "level":
                guides.append(Guide(each.date, colour=_COLOURS[each.kind]))
        return guides

    def _ranges_plot(self, above: Plot) -> Plot:
        kinds = [kind for kind in _COLOURS if self._when(kind)]
        marks: list[Mark] = []
        for row, kind in enumerate(kinds):
            of_kind = [each for each in self.found if each.kind == kind]
            for position, each in enumerate(of_kind):
                # The ranges of neighbours can overlap, so they take turns at two heights.
                height = row + 0.16 * (-1) ** position if len(of_kind) > 1 else row
                marks.append(
                    Line([each.earliest, each.latest], [height, height], colour=_COLOURS[kind].faded(0.45), width=5)
                )
                marks.append(Line([each.date, each.date], [height - 0.2, height + 0.2], colour=_COLOURS[kind], width=3))
        return Plot(marks, above.x, Rows([f"{kind.capitalize()} breaks" for kind in kinds]), share=0.6 * len(kinds))

    def _table(self) -> Table:
        label, contrasts = self.history.label, [each.contrast for each in self.found]
        columns: Columns = {
            "Break in": ([each.kind.capitalize() for each in self.found], None),
            "Date": ([each.label for each in self.found], None),
            "Earliest": ([label(each.earliest) for each in self.found], None),
            "Latest": ([label(each.latest) for each in self.found], None),
            "p-value": ([each.pvalue for each in self.found], PVALUE),
            "Mean before": ([contrast.means[0] for contrast in contrasts], CORRELATION),
            "Mean after": ([contrast.means[1] for contrast in contrasts], CORRELATION),
            "Pair that moved most": (["" if each.is_empty else each.largest_move[0] for each in contrasts], None),
        }
        caption = (
            f"The date is the first {self.history.data.frequency.period} after the break. Its p-value allows for the "
            "search over dates. Before and after reach to the next break of the same kind."
        )
        title = f"{count(len(self.found), 'break')} at the {level_text(self.scan.alpha)} level"
        return Table.of(f"{PREFIX}breaks", title, columns, caption)


def scan_options(history: History) -> dict[str, int]:
    """The arguments of the scan, but for the significance level."""
    return {"resamples": history.settings.history.resamples, "seed": history.settings.method.seed}


def find_breaks(history: History) -> Breaks:
    """Run the scan."""
    alpha = history.settings.thresholds.alpha
    return Breaks(history, correlation_breaks(history.data, **scan_options(history), alpha=alpha))
