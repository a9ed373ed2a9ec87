"""In which countries do industries move together most closely?"""

import numpy as np

from matcorr_core.analysis.markets.fit import UNGROUPED, Markets, unranked_note
from matcorr_core.document.chart import Axis, Chart, Dots, Plot, Rows
from matcorr_core.document.section import Section
from matcorr_core.document.table import CORRELATION, INTEGER, Table
from matcorr_core.text import count, level_text

TITLE = "Countries ranked"
#: A smaller adjustment does not show in two decimals.
_NOTICEABLE = 0.005
#: The ring for a plain mean that is any nearer would lie under the dot.
_APART = 0.015


def ranking_headline(markets: Markets) -> str:
    """The two ends of the ranking, or that they cannot be told apart."""
    highest, lowest = markets.ranking.iloc[0], markets.ranking.iloc[-1]
    top, bottom = (f"{row.name} ({CORRELATION(row['level'])})" for row in (highest, lowest))
    if markets.ranking["lower"].max() <= markets.ranking["upper"].min():
        return f"No country stands clearly apart: like for like, mean correlation runs from {bottom} to {top}."
    return f"Like for like, industries move together most closely in {top} and least in {bottom}."


def ranking_section(markets: Markets) -> Section:
    """The ranking in words, as a chart and as a table."""
    sentences = (ranking_headline(markets), f"{_certainty(markets)} {_adjustment(markets)}")
    return Section(
        TITLE,
        sentences,
        markets.doubts,
        (_chart(markets),),
        (_table(markets),),
        (*markets.notes, *unranked_note(markets)),
    )


def _certainty(markets: Markets) -> str:
    ranking = markets.ranking
    leader = ranking.index[0]
    rivals = int((ranking["upper"].iloc[1:] >= ranking["lower"].iloc[0]).sum())
    if not rivals:
        return f"No other country's interval reaches that of {leader}."
    return f"First place is not certain: the interval of {leader} overlaps {count(rivals, 'other')}."


def _adjustment(markets: Markets) -> str:
    moves = (markets.ranking["level"] - markets.ranking["correlation"]).abs()
    if moves.max() < _NOTICEABLE:
        return "Gaps change nothing here, so these are the plain means."
    row = markets.ranking.loc[moves.idxmax()]
    return (
        f"Like for like allows for the industries and {markets.data.frequency.period}s that a country lacks. That "
        f"matters most for {row.name}, whose plain mean is {CORRELATION(row['correlation'])} and becomes "
        f"{CORRELATION(row['level'])}."
    )


def _chart(markets: Markets) -> Chart:
    ranking = markets.ranking.assign(row=range(len(markets.ranking)))
    adjusted = ranking[(ranking["level"] - ranking["correlation"]).abs() >= _APART]
    marks = []
    for group, colour in markets.colours.items():
        rows = ranking[ranking["group"] == group]
        name = group if markets.data.groups else ""
        marks.append(
            Dots(rows["level"], rows["row"], name, colour, (rows["lower"], rows["upper"]), labels=[*rows.index])
        )
    if len(adjusted):
        marks.append(
            Dots(adjusted["correlation"], adjusted["row"], "Plain mean", symbol="ring", labels=[*adjusted.index])
        )
    subtitle = f"Lines are {_confidence(markets)} intervals. Where two overlap, their order may be chance."
    if len(adjusted):
        subtitle += " A ring shows the plain mean where it lies apart."
    plot = Plot(marks, Axis("Mean correlation, like for like"), Rows(list(ranking.index)))
    return Chart("markets-ranking-chart", ranking_headline(markets), subtitle, markets.provenance, [plot])


def _table(markets: Markets) -> Table:
    ranking = markets.ranking
    groups = {"Group": (ranking["group"].replace(UNGROUPED, ""), None)} if markets.data.groups else {}
    columns = {
        "Rank": (np.arange(1, len(ranking) + 1), INTEGER),
        "Country": (ranking.index, None),
        **groups,
        "Like for like": (ranking["level"], CORRELATION),
        "Interval from": (ranking["lower"], CORRELATION),
        "Interval to": (ranking["upper"], CORRELATION),
        "Plain mean": (ranking["correlation"], CORRELATION),
        "Industries": (ranking["industries"], INTEGER),
        f"{markets.data.frequency.period.capitalize()}s": (ranking["periods"], INTEGER),
    }
    caption = (
        "Plain mean is the average correlation over the country's own pairs of industries. Like for like estimates "
        f"it for all the industries and dates, with a {_confidence(markets)} interval."
    )
    return Table.of("markets-ranking", "Mean correlation between industries, by country", columns, caption)


def _confidence(markets: Markets) -> str:
    return level_text(1 - markets.settings.thresholds.alpha)
