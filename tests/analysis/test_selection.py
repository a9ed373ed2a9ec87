from dataclasses import replace

import numpy as np
import pytest

from matcorr_core import InputError
from matcorr_core.analysis.compare import selection as selections
from matcorr_core.analysis.compare.kinds import kind_of
from matcorr_core.analysis.settings import Selection, Side
from tests.panels import blanked, small_panel

PANEL = small_panel()


def names(selection):
    return selection.mode, *(side.name for side in selection.sides)


def groups(first, second, **window):
    return Selection("groups", (Side(*first), Side(*second)), **window)


@pytest.mark.parametrize(
    ("countries", "expected"),
    [
        (None, ("groups", "North", "South")),
        (["Land 0", "Land 9"], ("countries", "Land 0", "Land 9")),
        (["Land 0"], ("dates", "2010-01 to 2012-12", "2013-01 to 2015-12")),
    ],
)
def test_the_default_comparison_fits_the_data(countries, expected):
    assert names(selections.default_selection(PANEL.select(countries=countries))) == expected


def test_a_split_starts_the_second_range():
    assert names(selections.split_at(PANEL, "2014")) == ("dates", "2010-01 to 2013-12", "2014-01 to 2015-12")


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ("2011-01", ("2011-01 to 2012-12", "2013-01 to 2015-12")),
        ("2012-01", ("2012-01 to 2013-12", "2014-01 to 2015-12")),
    ],
)
def test_date_ranges_follow_the_window(start, expected):
    narrowed = replace(selections.default_selection(PANEL, "dates"), start=start)
    assert names(kind_of(narrowed).within_window(narrowed, PANEL))[1:] == expected


def test_an_industry_that_one_side_lacks_is_left_out_with_a_note():
    sides, notes = selections.cut_sides(blanked(PANEL, np.s_[5:, 1]), selections.default_selection(PANEL))
    assert all("Oil" not in side.industries for side in sides)
    assert notes == ("Left out, with no returns in South: Oil.",)


@pytest.mark.parametrize(
    ("selection", "message"),
    [
        (groups(("A", ()), ("B", ("Land 1",))), "A has no countries"),
        (groups(("A", ("Land 0", "Land 1")), ("B", ("Land 1",))), "Land 1 is in both A and B"),
        (groups(("A", ("Land 0",)), ("A", ("Land 1",))), "Both groups are called A"),
        (groups(("A", ("Land 0",)), ("B", ("Land 1",)), start="2015-01"), "A: 12, where at least 24"),
        (groups(("A", ("Land 0",)), ("B", ("Land 1",)), industries=("Oil",)), "only 1 industry"),
        (selections.between_countries("Land 0", "Land 0"), "Land 0 is on both sides"),
        (selections.between_dates(["Land 0"], ("2010-01", "2013-03"), ("2013-01", "2015-12")), "share 3 months"),
    ],
)
def test_a_selection_that_cannot_be_compared_says_why(selection, message):
    with pytest.raises(InputError, match=message):
        selections.cut_sides(PANEL, selection)
