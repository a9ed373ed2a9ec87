"""Are correlations high now? The sentences, the chart through time, and each line's place in its own past."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from matcorr_core.analysis.history.fit import PREFIX, History
from matcorr_core.document.chart import Axis, Chart, Dots, Guide, Line, Mark, Plot
from matcorr_core.document.palette import GREY, GROUPS, SECOND, Colour
from matcorr_core.document.section import Section
from matcorr_core.document.table import CORRELATION, INTEGER, Columns, Table
from matcorr_core.inference.time.level import FEWEST_PAST, CorrelationHistory
from matcorr_core.text import count, listing

TITLE = "Where correlation stands"
CHART_PIXELS = 360
#: "High" and "low" are the top and the bottom fifth of a line's own past.
_HIGH, _LOW = 80, 20
#: A smaller gap between the linked line and the plain mean does not show in two decimals.
_VISIBLE = 0.005


def standing_headline(history: History) -> str:
    """Whether the latest mean correlation is high, against its own past."""
    level = history.level
    subject = f"Mean industry correlation in {history.data.name}"
    value = f"{CORRELATION(level.latest)} in the {history.periods(level.window)} to {_last(history, level)}"
    counted = int(level.countries.iloc[-1])
    if counted < len(history.data.countries):
        value += f" (from the {count(counted, 'country')} with recent returns)"
    if np.isnan(level.percentile):
        return f"{subject} is {value}. The history is too short to say whether that is high."
    return f"{subject} is {standing_word(level)}: {value}, {_against_the_past(history, level)}."


def standing_word(level: CorrelationHistory) -> str:
    """High, low or neither; empty where the past is too short."""
    if np.isnan(level.percentile):
        return ""
    if round(level.percentile) >= _HIGH:
        return "high"
    return "low" if round(level.percentile) <= _LOW else "in its usual range"


def standing_values(history: History, level: CorrelationHistory) -> dict[str, Any]:
    """A line's last point and its place in its own past, as plain values for JSON."""
    return {
        "date": _last(history, level),
        "latest": level.latest,
        "percentile": None if np.isnan(level.percentile) else float(level.percentile),
        "stands": standing_word(level) or None,
    }


def level_chart(history: History) -> Chart:
    """The line of the subject and of each group, with the latest values marked."""
    title, plots = standing_headline(history), [level_plot(history)]
    return Chart(f"{PREFIX}level", title, level_subtitle(history), history.provenance, plots, height=CHART_PIXELS)


def level_plot(history: History, behind: Sequence[Mark] = ()) -> Plot:
    """The lines, over any marks ``behind`` them."""
    level = history.level
    marks: list[Mark] = [*behind, Guide(y=float(level.line.median()), name="Median")]
    colours = _group_colours(history)
    for name, colour in colours.items():
        marks += _line_marks(history.groups[name], name, colour, 1.5)
    marks += _line_marks(level, _line_name(history), GREY if colours else SECOND, 3 if colours else 2)
    dated = isinstance(level.line.index, pd.DatetimeIndex)
    measure = Axis("Mean correlation, chain-linked" if _is_linked(history) else "Mean correlation")
    return Plot(marks, Axis() if dated else Axis("Period", INTEGER), measure, share=5)


def level_subtitle(history: History) -> str:
    """How to read the lines."""
    text = f"Each point covers the {history.periods(history.level.window)} up to it."
    if _is_linked(history):
        text += " Points are chain-linked, so a market that enters or leaves moves no line."
        if history.groups:
            text += " Compare a line only with its own past."
    if len(history.groups) > len(GROUPS):
        text += f" The first {len(GROUPS)} of {len(history.groups)} groups are drawn; the table has all."
    return text


def standing_section(history: History) -> Section:
    """The answer, with its `level_chart`."""
    sentences = tuple(filter(None, (standing_headline(history), _groups_sentence(history))))
    notes = (*history.notes, *_short_past_notes(history))
    standing, line = standing_table(history), line_table(history)
    # A table of one row would only repeat the sentence on a slide of its own.
    tables, extras = ((standing,), (line,)) if history.groups else ((), (standing, line))
    return Section(TITLE, sentences, history.doubts, (level_chart(history),), tables, notes, extras)


def standing_table(history: History) -> Table:
    """A row a line."""
    lines = _named_lines(history)
    levels = [level for _, level in lines]
    columns: Columns = {
        "Market or group": ([name for name, _ in lines], None),
        "Stands": ([standing_word(level).capitalize() for level in levels], None),
        "Latest": ([level.latest for level in levels], CORRELATION),
        "Percentile": ([level.percentile for level in levels], INTEGER),
        "Lowest": ([level.line.min() for level in levels], CORRELATION),
        "Median": ([level.line.median() for level in levels], CORRELATION),
        "Highest": ([level.line.max() for level in levels], CORRELATION),
        "From": ([history.label(level.line.index[0]) for level in levels], None),
        "To": ([_last(history, level) for level in levels], None),
        "Countries now": ([level.countries.iloc[-1] for level in levels], INTEGER),
    }
    caption = "The percentile is the share of earlier points under the latest. High is the top fifth, low the bottom."
    return Table.of(f"{PREFIX}standing", "Mean correlation against its own past", columns, caption)


def line_table(history: History) -> Table:
    """Every point of every line, beside the plain mean that it was linked from."""
    parts = []
    for name, level in _named_lines(history):
        part = {
            "Market or group": name,
            "Window to": [history.label(date) for date in level.line.index],
            "Linked mean": level.line,
            "Plain mean": level.unlinked,
            "Countries": level.countries,
        }
        parts.append(pd.DataFrame(part))
    formats = {"Linked mean": CORRELATION, "Plain mean": CORRELATION, "Countries": INTEGER}
    caption = "The chart shows the linked mean. The plain mean also moves when a market or industry enters or leaves."
    return Table(f"{PREFIX}line", "Mean correlation by date", pd.concat(parts, ignore_index=True), formats, caption)


def _is_linked(history: History) -> bool:
    """Whether some line visibly departs from its plain means."""
    return any((level.line - level.unlinked).abs().max() >= _VISIBLE for _, level in _named_lines(history))


def _against_the_past(history: History, level: CorrelationHistory) -> str:
    since = f"since {history.label(level.line.index[0])}"
    if level.percentile in (0, 100):
        return f"{'higher' if level.percentile else 'lower'} than all its other values {since}"
    above = min(max(round(level.percentile), 1), 99)
    rank = f"lower than {100 - above}%" if standing_word(level) == "low" else f"higher than {above}%"
    return f"{rank} of its values {since}"


def _groups_sentence(history: History) -> str:
    clauses = []
    for name, level in history.groups.items():
        word = standing_word(level)
        place = f"{word}, percentile {INTEGER(level.percentile)}" if word else "too short a past to rank"
        ending = "" if level.line.index[-1] == history.level.line.index[-1] else f" in {_last(history, level)}"
        clauses.append(f"{CORRELATION(level.latest)} in {name}{ending} ({place})")
    return f"It is {listing(clauses)}." if clauses else ""


def _short_past_notes(history: History) -> tuple[str, ...]:
    level = history.level
    if np.isnan(level.percentile):
        needed = history.periods(level.window + FEWEST_PAST)
        return (f"A percentile needs {needed} with this window. Load a longer history, or shorten the window.",)
    if len(level.line) < 2 * level.window:
        return ("The history is under three windows long, so its points overlap and the percentile is a rough one.",)
    return ()


def _named_lines(history: History) -> list[tuple[str, CorrelationHistory]]:
    return [(_line_name(history), history.level), *history.groups.items()]


def _line_name(history: History) -> str:
    is_everything = history.data.name == f"the {len(history.data.countries)} countries"
    return "All countries" if is_everything else history.data.name


def _line_marks(level: CorrelationHistory, name: str, colour: Colour, width: float) -> list[Mark]:
    dates, values = level.line.index, level.line.to_numpy()
    return [Line(dates, values, name, colour, width), Dots(dates[-1:], values[-1:], colour=colour)]


def _group_colours(history: History) -> dict[str, Colour]:
    sides = [side.name for side in history.settings.selection.sides if side.name in history.groups]
    return dict(zip(dict.fromkeys([*sides, *history.groups]), GROUPS, strict=False))


def _last(history: History, level: CorrelationHistory) -> str:
    return history.label(level.line.index[-1])
