import io
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image

from matcorr_core.analysis.compare.heatmaps import correlation_heatmap, difference_heatmap, sign_heatmap
from matcorr_core.analysis.coverage import coverage_heatmap
from matcorr_core.document.clustering import cluster
from matcorr_core.document.palette import FIRST
from matcorr_core.figures.files import font_advice, picture_file
from matcorr_core.figures.printed.fonts import fonts_for
from matcorr_core.figures.screen.heatmap import heatmap_figure
from matcorr_core.sources.examples import simulated_world
from tests.panels import AWKWARD, awkward_panel, blanked, quick_analysis, small_panel


@pytest.fixture(scope="module")
def findings():
    return quick_analysis(small_panel()).findings


def svg_texts(heatmap):
    root = ElementTree.fromstring(picture_file(heatmap, "svg"))
    return [node.text for node in root.iter("{http://www.w3.org/2000/svg}text")]


@given(st.integers(2, 12).flatmap(lambda size: arrays(float, (size, size), elements=st.sampled_from([-1, 0, 1]))))
def test_every_leaf_of_the_dendrogram_stands_on_its_own_cell(signs):
    tree = cluster(signs)
    assert sorted(tree.order) == list(range(len(signs)))
    assert set(tree.links[:, [0, 3], 0].flat) >= set(range(len(signs)))
    assert 0 <= tree.links[..., 1].min() <= tree.links[..., 1].max() <= 1


def test_the_first_link_joins_the_two_most_alike_rows():
    tree = cluster(np.array([[0, 0], [9, 9], [0, 1], [5, 5]], dtype=float))
    assert {tree.order[int(position)] for position in tree.links[0, [0, 3], 0]} == {0, 2}


def test_clustering_keeps_each_value_with_its_labels(findings):
    heatmap = difference_heatmap(findings)
    cell = heatmap.rows.index("Banks"), heatmap.columns.index("Tech")
    assert heatmap.values[cell] == findings.difference[0, 4]
    assert heatmap.details[0].values[cell] == findings.correlations[0][0, 4]
    assert heatmap.rows == sign_heatmap(findings).rows == correlation_heatmap(findings, 1).rows


def test_the_legend_is_in_words_and_hover_gives_both_correlations(findings):
    heatmap = sign_heatmap(findings)
    figure = heatmap_figure(heatmap)
    assert "Confirmed: higher in North" in [trace.name for trace in figure.data]
    hover = figure.data[0].hovertext[heatmap.rows.index("Banks")][heatmap.rows.index("Oil")]
    for name, matrix in zip(findings.names, findings.correlations, strict=True):
        assert f"{name}: {matrix[0, 1]:.2f}" in hover


def test_untestable_pairs_are_crossed_and_explained():
    heatmap = sign_heatmap(quick_analysis(blanked(small_panel(), np.s_[:4, 0])).findings)
    assert len(heatmap.crossed_cells()) == 10
    assert "Not testable" in svg_texts(heatmap)


def test_the_files_are_what_they_claim_and_large_enough_for_a_slide(findings):
    heatmap = sign_heatmap(findings)
    picture = Image.open(io.BytesIO(picture_file(heatmap, "png"))).convert("RGB")
    assert picture.width > 1600
    assert (np.asarray(picture) == FIRST[:3]).all(axis=2).mean() > 0.005
    assert picture_file(heatmap, "pdf").startswith(b"%PDF")


def test_awkward_labels_stay_text():
    heatmap = sign_heatmap(quick_analysis(awkward_panel()).findings)
    assert set(AWKWARD) <= set(svg_texts(heatmap))
    assert "<img" not in heatmap_figure(heatmap, clickable=True).to_json().replace("\\u003c", "<")


def test_chinese_labels_find_a_font():
    families, missing = fonts_for("Énergie 银行")
    if missing:
        pytest.skip("No font with Chinese characters is installed.")
    assert len(families) == 2


def test_a_character_that_no_font_has_gets_advice():
    unassigned = small_panel(industries=["a", "b", "\U00013000\U00018b00"])
    assert "Use the SVG" in font_advice(coverage_heatmap(unassigned))


def test_simulated_data_is_labelled_in_the_picture():
    assert any(text.startswith("Simulated data") for text in svg_texts(coverage_heatmap(simulated_world())))


def test_coverage_is_the_share_of_returns_present():
    panel = blanked(small_panel(), np.s_[0, 0, :18])
    assert coverage_heatmap(panel).values[0, :2].tolist() == [0.75, 1]
    assert coverage_heatmap(panel, "dates").values[0, 17:19].tolist() == [5 / 6, 1]


def test_the_heatmap_of_differences_frames_the_confirmed_pairs():
    heatmap = difference_heatmap(quick_analysis(small_panel()).findings)
    centres = [line[:4].mean(axis=0).round().astype(int) for line in heatmap.outlines()]
    assert sorted((heatmap.columns[x], heatmap.rows[y]) for x, y in centres) == [("Banks", "Oil"), ("Oil", "Banks")]
    assert heatmap_figure(heatmap).layout.shapes[-1].path.count("M") == 2
    assert difference_heatmap(quick_analysis(small_panel(tie=0)).findings).outlines() == []
