import re
from pathlib import Path

import numpy as np

from matcorr_core.analysis.compare.kinds import KINDS, Kind
from matcorr_core.analysis.compare.selection import default_selection, suggested_selection
from matcorr_core.analysis.compare.verdict import verdict
from matcorr_core.analysis.settings import Selection, Side
from matcorr_core.analysis.whole import whole_document
from tests.panels import blanked, quick_analysis, small_panel

ROOT = Path(__file__).parents[2]
PANEL = small_panel()


class OneAgainstTheRest(Kind):
    mode, label, chosen_by = "rest", "One against the rest", "groups"

    def suits(self, panel):
        return False

    def default(self, panel):
        return Selection(self.mode, (Side("First", panel.countries[:1]), Side("Rest", panel.countries[1:])))


def test_a_new_kind_needs_only_its_class_and_a_line(monkeypatch):
    monkeypatch.setitem(KINDS, "rest", OneAgainstTheRest())
    document = whole_document(quick_analysis(PANEL, "rest"), backtest=False)
    assert "in First than in Rest" in document.brief.title
    assert dict(document.settings.frame.to_numpy())["Compared"] == "One against the rest"


def test_nothing_branches_on_the_mode():
    sources = [path for folder in ("matcorr_core", "matcorr_app", "pages") for path in (ROOT / folder).rglob("*.py")]
    branching = re.compile(r'mode (==|!=|in|not in) \(?"(groups|countries|dates)')
    assert [path.name for path in sources if branching.search(path.read_text(encoding="utf-8"))] == []


def test_a_page_opens_on_two_well_covered_countries_and_a_program_on_the_first_two():
    panel = blanked(blanked(PANEL, np.s_[:2, 2:]), np.s_[2, :, :20])
    assert [side.name for side in suggested_selection(panel, "countries").sides] == ["Land 3", "Land 4"]
    assert [side.name for side in default_selection(panel, "countries").sides] == ["Land 0", "Land 1"]


def test_a_third_group_is_left_out_with_a_note():
    analysis = quick_analysis(PANEL.with_groups([*"AAAABBBBC", None]))
    assert analysis.notes[0] == "Left out, on neither side: C (1 country) and Land 9."


def test_a_difference_between_dates_is_not_called_lasting():
    panel = small_panel(periods=144, tie=0)
    values = panel.values.copy()
    values[..., 72:] += 0.08 * np.random.default_rng(1).normal(size=(10, 1, 72))
    words = verdict(quick_analysis(type(panel)(values, panel.countries, panel.industries, panel.dates), "dates"))
    assert words.headline == "Industries moved together more closely in 2016-01 to 2021-12 than in 2010-01 to 2015-12."
    assert "does not show that the change lasts" in words.calibrated
