"""The charts of the Simulation page."""

from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from matcorr_core.analysis.simulation.words import MEASURES, experiment_sentence
from matcorr_core.document.chart import Axis, Bars, Chart, Dots, Guide, Line, Mark, Plot, Rows
from matcorr_core.document.palette import FIRST, GREY, SECOND, SERIES
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import NUMBER, PERCENT, WHOLE_PERCENT
from matcorr_core.inference.calibrated.sensitivity import DIFFERENCES, POWER, Sensitivity
from matcorr_core.inference.paper.max_result import critical_value, gumbel_pvalue
from matcorr_core.simulation.cells import Cell
from matcorr_core.simulation.task import Outcome
from matcorr_core.text import level_text


def detection_chart(by_test: Mapping[str, Sensitivity], title: str, provenance: Provenance) -> Chart:
    """The chance of finding a pair against the size of its difference, the verdict's curve first."""
    lines = [
        Line(DIFFERENCES, sensitivity.chance(DIFFERENCES), name, colour, width=3, dashed=colour == GREY)
        for (name, sensitivity), colour in zip(by_test.items(), (SECOND, GREY), strict=True)
    ]
    widest = min(1.6 * max(sensitivity.smallest or 1 for sensitivity in by_test.values()), 1)
    plot = Plot(
        [*lines, Guide(y=POWER)],
        Axis("True difference in one pair's correlation", range=(0, widest)),
        Axis("Chance of finding it", WHOLE_PERCENT, (0, 1.03)),
    )
    return Chart("detectable-chart", title, "", provenance, [plot])


def rates_chart(cells: Sequence[Cell], alpha: float, subtitle: str, provenance: Provenance) -> Chart:
    """A plot for each measure, with a bar for each method."""
    by_measure = groupby(cells, lambda cell: cell.experiment.measure)
    plots = [_rates_plot(measure, list(alike), alpha) for measure, alike in by_measure]
    return Chart("simulation-rates", experiment_sentence(cells, alpha), subtitle, provenance, plots)


def _rates_plot(measure: str, cells: Sequence[Cell], alpha: float) -> Plot:
    ours = np.array([cell.ours.percent for cell in cells]) / 100
    margin = 2 * np.array([cell.ours.standard_error for cell in cells]) / 100
    marks: list[Mark] = [Bars(ours, "This run", SECOND, (ours - margin, ours + margin))]
    published = {row: cell.paper.percent / 100 for row, cell in enumerate(cells) if cell.paper}
    if published:
        marks.append(Dots(list(published.values()), list(published), "As published", FIRST, symbol="diamond"))
    if measure == "size":
        marks.append(Guide(x=alpha, name=f"Allowed ({level_text(alpha)})"))
    return Plot(marks, Axis(MEASURES[measure], PERCENT, (0, 1.04)), Rows([cell.variant.label for cell in cells]))


def null_chart(outcome: Outcome, alpha: float, provenance: Provenance) -> Chart:
    """How often each method's statistic passes each value when there is nothing to find, against the Gumbel limit."""
    industries = outcome.experiment.shapes[0][1]
    low, high = max(critical_value(0.9999, industries) - 3, 0), critical_value(min(alpha, 0.01) / 5, industries) + 4
    grid = np.linspace(low, high, 200)
    limit = [gumbel_pvalue(value, industries) for value in grid]
    marks: list[Mark] = [Line(grid, limit, "Gumbel limit", GREY.faded(0.45), width=8)]
    colours = SERIES[1:]
    for position, (variant, statistics) in enumerate(outcome.values.items()):
        lap, place = divmod(position, len(colours))
        above = (statistics >= grid[:, None]).mean(axis=1)
        marks.append(Line(grid, above, variant.label, colours[place], dashed=lap > 0))
    marks.append(Guide(x=critical_value(alpha, industries), name="Alarm from here"))
    return Chart(
        "simulation-null",
        "When there is nothing to find, a sound method's statistic follows the grey band",
        "A curve to the right of the band means too many false alarms; to the left, a cautious test.",
        provenance,
        [Plot(marks, Axis("Largest statistic", NUMBER), Axis("Share of runs above it", WHOLE_PERCENT, (0, 1.03)))],
    )
