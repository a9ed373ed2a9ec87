"""The screen and the files draw the same description."""

import io
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from matcorr_core.document.chart import Axis, Band, Bars, Chart, Dots, Guide, Line, Plot, Rows
from matcorr_core.document.palette import FIRST, SECOND
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import PERCENT
from matcorr_core.figures.files import picture_file, printed
from matcorr_core.figures.printed.chart import draw_chart
from matcorr_core.figures.screen.chart import chart_figure

NAMES = ("<b>Oil", "$$ER $x$", "%{x}")
DATES = pd.date_range("2020-01-31", periods=4, freq="ME")
BARS = Plot(
    [
        Bars([0.1, 0.2, 0.7], "<i>North", FIRST, ([0.0, 0.1, 0.5], [0.4, 0.25, 0.8])),
        Bars([0.5, np.nan, -0.1], "South", SECOND, numbered=True),
    ],
    Axis("Weight in <b>", PERCENT),
    Rows(NAMES, bold=NAMES[1:2]),
)
DOTS = Plot([Dots([0.3, -0.2], [0, 2], "South"), Guide(0.05, name="Chance")], y=BARS.y)
LINES = Plot(
    [
        Band(DATES, [0, 1, 1, 2], [2, 3, 3, 4]),
        Line(DATES, [1, 2, np.nan, 3], "Mean"),
        Guide(DATES[1], span=(DATES[0], DATES[2])),
    ]
)


def chart(*plots, **options):
    return Chart("chart", "The finding", "How to read it", Provenance("Source: test."), plots, **options)


def drawn(picture):
    figure = Figure()
    FigureCanvasAgg(figure)
    with matplotlib.rc_context({"text.parse_math": False}):
        draw_chart(figure, picture)
    return figure


def test_bars_and_whiskers_stand_in_the_same_places_on_screen_and_in_print():
    screen, axes = chart_figure(chart(BARS)).data[0], drawn(chart(BARS)).axes[0]
    in_print = [bar.get_extents() for bar in axes.collections[0].get_paths()]
    assert list(screen.x) == [bar.x1 for bar in in_print] == [0.1, 0.2, 0.7]
    np.testing.assert_allclose(screen.y, [bar.intervaly.mean() for bar in in_print])
    numbers = [(text.get_text(), text.get_ha()) for text in axes.texts[:3]]
    assert numbers == [("50.0%", "left"), ("", "left"), ("-10.0%", "right")]
    np.testing.assert_allclose(screen.y, [-0.19, 0.81, 1.81])
    ends = [[0.0, 0.4], [0.1, 0.25], [0.5, 0.8]]
    np.testing.assert_allclose(np.c_[screen.x - screen.error_x.arrayminus, screen.x + screen.error_x.array], ends)
    np.testing.assert_allclose([segment[:, 0] for segment in axes.collections[1].get_segments()], ends)


def test_bars_that_share_no_row_fill_their_own():
    plot = Plot([Bars([1, np.nan]), Bars([np.nan, 2])], y=Rows(["a", "b"]))
    assert [list(trace.y) for trace in chart_figure(chart(plot)).data] == [[0, 1], [0, 1]]


def test_a_name_is_in_the_legend_once_and_shared_rows_are_named_once():
    figure = chart_figure(chart(BARS, DOTS))
    assert [trace.name for trace in figure.data if trace.showlegend] == ["&lt;i&gt;North", "South"]
    assert (figure.layout.yaxis.showticklabels, figure.layout.yaxis2.showticklabels) == (True, False)
    assert [text.get_text() for text in drawn(chart(BARS, DOTS)).legends[0].texts] == ["<i>North", "South", "Chance"]


def test_labels_stay_text():
    on_screen = repr(chart_figure(chart(BARS, DOTS)).to_dict())
    assert "&lt;b&gt;Oil" in on_screen
    assert not any(raw in on_screen for raw in ("<b>Oil", "<i>", "$$", "%{x}", "in <b>"))
    root = ElementTree.fromstring(picture_file(chart(BARS, DOTS), "svg"))
    texts = {node.text for node in root.iter("{http://www.w3.org/2000/svg}text")}
    assert {*NAMES, "The finding", "How to read it", "Source: test.", "50.0%"} <= texts


@pytest.mark.parametrize("picture", [chart(BARS, DOTS), chart(LINES, LINES, stacked=True)])
def test_every_mark_reaches_every_format(picture):
    files = printed(picture, ("png", "svg", "pdf")).files
    assert Image.open(io.BytesIO(files["png"])).width > 1500
    assert files["pdf"].startswith(b"%PDF")
    assert b"<svg" in files["svg"]


def test_a_guide_marks_its_date_and_its_range():
    line, shade = chart_figure(chart(LINES)).layout.shapes
    assert (line.x0, line.x1, shade.x0, shade.x1) == (DATES[1], DATES[1], DATES[0], DATES[2])


def test_rows_along_dates_get_no_line_at_1970():
    def lines_drawn(x):
        figure = Figure()
        FigureCanvasAgg(figure)
        draw_chart(figure, Chart("c", "", "", Provenance(""), [Plot([Dots(x, [0, 1])], y=Rows(["a", "b"]))]))
        return len(figure.axes[0].lines)

    assert (lines_drawn([-1, 1]), lines_drawn(pd.to_datetime(["1950", "2000"]))) == (2, 1)
