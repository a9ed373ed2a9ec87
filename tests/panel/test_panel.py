import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from matcorr_core import InputError, Panel
from matcorr_core.panel.labels import own_names
from matcorr_core.panel.validation import aligned_industries, require_distinct_series, without_constant_series
from tests.panels import blanked, small_panel

CUBES = arrays(float, array_shapes(min_dims=3, max_dims=3), elements=st.floats(-1, 1) | st.just(np.nan))


@given(CUBES)
def test_the_long_layout_has_one_row_for_each_return(values):
    frame = Panel.from_array(values).to_frame()
    assert len(frame) == np.count_nonzero(~np.isnan(values))
    for date, country, industry, value in frame.itertuples(index=False):
        assert values[int(country.split()[1]) - 1, int(industry.split()[1]) - 1, date - 1] == value


@pytest.mark.parametrize("groups", [["A", "B", "A"], {"x": "A", "y": "B", "z": "A"}, {"A": ["z", "x"], "B": ["y"]}])
def test_groups_can_be_given_three_ways(groups):
    panel = Panel.from_array(np.zeros((3, 2, 2)), countries="xyz", groups=groups)
    assert panel.groups == {"A": ("x", "z"), "B": ("y",)}


def test_a_group_keeps_its_gaps_and_takes_its_name():
    panel = blanked(small_panel(), np.s_[6, 1, :10])
    south = panel.group("South")
    assert south.name == "South"
    np.testing.assert_array_equal(south.values, panel.values[5:])


def test_a_window_takes_in_both_ends_and_whole_years():
    part = small_panel().select(start="2011-03", end="2012", industries=["Oil", "Banks"])
    assert (part.span, part.industries) == ("2011-03 to 2012-12", ("Oil", "Banks"))
    np.testing.assert_array_equal(part.values, small_panel().values[:, [1, 0], 14:36])


def test_undated_periods_are_selected_by_their_labels():
    panel = Panel.from_array(np.arange(12.0).reshape(1, 1, 12))
    assert panel.select(start="2", end=panel.period_labels[9]).values.ravel().tolist() == list(range(1, 10))


@given(*(st.lists(st.integers(0, 2), min_size=1, unique=True) for _ in range(2)), st.integers(0, 1))
def test_a_selection_has_the_chosen_returns_and_copies_them_only_if_it_must(rows, columns, skipped):
    panel = Panel.from_array(np.arange(36).reshape(3, 3, 4) / 100)
    countries, industries = [panel.countries[row] for row in rows], [panel.industries[column] for column in columns]
    part = panel.select(countries=countries, industries=industries, periods=np.arange(4) >= skipped)
    np.testing.assert_array_equal(part.values, panel.values[rows][:, columns][:, :, skipped:])
    is_a_run = rows == list(range(rows[0], rows[-1] + 1)) and columns == [0, 1, 2] and not skipped
    assert np.shares_memory(part.values, panel.values) == is_a_run
    assert not part.values.flags.writeable


def test_french_s_abbreviations_and_their_words_select_each_other():
    words = Panel.from_array(np.zeros((1, 3, 2)), industries=["Retail", "Finance", "Oil"])
    short = Panel.from_array(np.zeros((1, 3, 2)), industries=["Oil", "Rtail", "Fin"])
    assert words.select(industries=["Fin", "Rtail", "Retail"]).industries == ("Finance", "Retail")
    assert short.select(industries=["Retail"]).industries == ("Rtail",)
    assert aligned_industries(words, short).industries == words.industries


def test_an_exact_label_wins_and_an_unknown_one_is_handed_back():
    assert own_names(["Rtail", "Retail", "Coal", 1], ["Retail", "Rtail", 1]) == ("Rtail", "Retail", "Coal", 1)


def test_constant_series_become_gaps_and_are_named(rng):
    values = rng.normal(0, 0.05, (2, 3, 30))
    values[0, 1], values[1, 2, 10:], values[1, 2, :10] = 0.01, 0, np.nan
    panel = Panel.from_array(values, countries=["Chile", "Peru"], industries=["Oil", "Banks", "Food"])
    kept, (note,) = without_constant_series(panel)
    assert note.endswith("Banks in Chile and Food in Peru.")
    values[0, 1] = values[1, 2] = np.nan
    np.testing.assert_array_equal(kept.values, values)
    require_distinct_series(kept)
    assert without_constant_series(kept) == (kept, ())


def test_a_notebook_shows_the_groups_gaps_and_notes_as_text():
    values = np.array([[[0.1, np.nan]], [[0.1, 0.2]]])
    panel = Panel.from_array(values, countries=["<b>x", "y"], groups=["<i>G", None], notes=["a < b"], simulated=True)
    shown = panel._repr_html_()
    for text in (panel.describe(), "&lt;b&gt;x", "&lt;i&gt;G", "In no group", "25% of", "a &lt; b", "made up"):
        assert text in shown


def test_the_fingerprint_follows_values_and_labels():
    panel = small_panel()
    others = [blanked(panel, (0, 0, 0)), panel.with_groups(["X"] * 10), small_panel(industries="abcdef")]
    assert panel.fingerprint == small_panel().fingerprint
    assert len({one.fingerprint for one in (panel, *others)}) == 4


@pytest.mark.parametrize(
    ("values", "labels", "message"),
    [
        (np.zeros((2, 3)), {}, r"shape \(2, 3\)"),
        ([[["a"]]], {}, "not all numbers"),
        ([[[0, np.inf]]], {"countries": ["Chile"], "industries": ["Oil"]}, "Oil in Chile for 2 is infinite"),
        (np.zeros((2, 1, 1)), {"countries": ["a", "a"]}, "name a is used more than once"),
        (np.zeros((2, 1, 1)), {"countries": ["a"]}, "1 country names for 2"),
        (np.zeros((1, 1, 2)), {"dates": ["2020-02-01", "2020-01-01"]}, "out of order"),
        (np.zeros((1, 1, 1)), {"dates": ["soon"]}, "cannot be read"),
        (np.zeros((1, 1, 1)), {"countries": ["a"], "groups": {"X": ["a"], "Y": ["a"]}}, "a is in both X and Y"),
    ],
)
def test_bad_arrays_and_labels_are_refused(values, labels, message):
    with pytest.raises(InputError, match=message):
        Panel.from_array(values, **labels)


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"countries": ["Atlantis"]}, "no country called Atlantis"),
        ({"industries": []}, "No industry is chosen"),
        ({"start": "2030"}, "Choose a window within 2010-01 to 2015-12"),
        ({"start": "whenever"}, "cannot be read"),
    ],
)
def test_bad_selections_are_refused(choice, message):
    with pytest.raises(InputError, match=message):
        small_panel().select(**choice)
