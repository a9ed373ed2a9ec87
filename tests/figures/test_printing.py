import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from matcorr_core.document.heatmap import Gradient, Heatmap
from matcorr_core.document.palette import DIVERGING
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import CORRELATION
from matcorr_core.figures.files import picture_file
from matcorr_core.figures.printed.measuring import MeasuredFigure
from matcorr_core.figures.printed.png import encoded


@given(arrays(np.uint8, st.tuples(st.integers(1, 9), st.integers(1, 9), st.just(3))))
def test_pillow_reads_back_every_pixel_and_the_resolution(pixels):
    file = encoded(pixels, 180)
    Image.open(io.BytesIO(file)).verify()
    image = Image.open(io.BytesIO(file))
    np.testing.assert_array_equal(np.asarray(image), pixels)
    assert image.info["dpi"] == pytest.approx((180, 180), abs=0.05)


def test_texts_take_the_room_that_matplotlib_gives_them():
    plain = Figure(dpi=180)
    FigureCanvasAgg(plain)
    for style in ({"size": 9}, {"size": 15}, {"size": 15, "weight": "bold"}):
        ours, theirs = (
            figure.text(0, 0, "Aircraft and ships", **style).get_window_extent().size
            for figure in (MeasuredFigure(180), plain)
        )
        # Matplotlib's own canvas rounds each letter to the pixels.
        np.testing.assert_allclose(ours, theirs, rtol=0.03)


def grid(values):
    rows, columns = ([str(number) for number in range(size)] for size in values.shape)
    scale = Gradient(DIVERGING, -1, 1, CORRELATION, "low", "high")
    return Heatmap("grid", "Title", "", Provenance("Source"), rows, columns, values, scale)


def test_a_colour_bar_stays_shapes():
    assert b"<image" not in picture_file(grid(np.eye(3)), "svg")


def test_narrow_cells_show_no_white_seams_and_keep_their_colours():
    pixels = np.asarray(Image.open(io.BytesIO(picture_file(grid(np.resize([-1.0, 1.0], (3, 200))), "png"))))
    row, middle = pixels[len(pixels) * 2 // 5], pixels.shape[1] // 2
    colours, counts = np.unique(row[middle - 400 : middle + 400], axis=0, return_counts=True)
    ends = np.array([list(bytes.fromhex(colour.on_white[1:])) for colour in (DIVERGING[0], DIVERGING[-1])])
    assert sorted(colours[counts.argsort()[-2:]].tolist()) == sorted(ends.tolist())
    assert (colours <= ends.max(axis=0)).all()
