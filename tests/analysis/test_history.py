"""The sentences, tables and pictures of History, against pandas."""

import json
import re
import runpy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from matcorr_core import InputError, Panel
from matcorr_core.analysis.history.document import HistoryReport, history_script
from matcorr_core.analysis.history.fit import fit_history
from matcorr_core.analysis.history.movers import last_year, movers_section
from matcorr_core.analysis.history.settings import HistorySettings
from matcorr_core.analysis.history.standing import standing_headline, standing_table
from matcorr_core.document.chart import Guide, Line
from matcorr_core.document.table import PVALUE
from matcorr_core.studies.format import study_bytes
from matcorr_core.studies.study import Study
from tests.histories import changing_panel
from tests.panels import awkward_panel, blanked, quick_settings, small_panel


def history_of(panel, **choices):
    return fit_history(panel, replace(quick_settings(panel), history=HistorySettings(resamples=199, **choices)))


def contents(report):
    return {item.name.removeprefix("history-"): item for item in report.document().contents}


def correlations(panel, rows, countries=None):
    """Each country's matrix from pandas, over the chosen rows of its table."""
    tables = (pd.DataFrame(values.T, panel.dates, panel.industries) for values in panel.values)
    own = {name: table.loc[rows].corr() for name, table in zip(panel.countries, tables, strict=True)}
    return {name: own[name] for name in countries or own}


def averaged(own):
    return sum(own.values()) / len(own)


def mean_of(matrix):
    return matrix.to_numpy()[np.triu_indices(len(matrix), 1)].mean()


PANEL = changing_panel()


@pytest.fixture(scope="module")
def report():
    return HistoryReport(history_of(PANEL))


def test_the_standing_table_holds_each_lines_place_in_its_own_past(report):
    table = contents(report)["standing"].frame.set_index("Market or group")
    for name, countries in {"All countries": PANEL.countries, **PANEL.groups}.items():
        part = PANEL.select(countries=countries)
        windows = [part.values[..., end - 36 : end] for end in range(36, 145)]
        line = np.array([mean_of(pd.DataFrame(np.mean([*map(np.corrcoef, w)], axis=0))) for w in windows])
        expected = [line[-1], 100 * np.mean(line[:-1] < line[-1]), line.min(), np.median(line), line.max()]
        shown = table.loc[name, ["Latest", "Percentile", "Lowest", "Median", "Highest"]]
        np.testing.assert_allclose(shown.astype(float), expected)
        assert table.loc[name, ["From", "To", "Countries now"]].tolist() == ["2012-12", "2021-12", len(countries)]
    lines = {mark.name for mark in contents(report)["level"].plots[0].marks if isinstance(mark, Line)}
    assert lines == {"All countries", "North", "South"}


@pytest.mark.parametrize(("strengths", "words"), [((0, 2), "is high: .*, higher"), ((2, 0), "is low: .* low")])
def test_the_headline_says_high_or_low(strengths, words):
    history = history_of(changing_panel(strengths, at=110))
    assert re.search(words, standing_headline(history))
    assert f"{history.level.latest:.2f} in the 36 months to 2021-12" in standing_headline(history)


def test_the_movers_are_the_latest_window_against_that_of_a_year_before(report):
    before, now = (correlations(PANEL, rows) for rows in (slice("2018", "2020"), slice("2019", "2021")))
    pairs, countries = contents(report)["moved-pairs"].frame, contents(report)["moved-countries"].frame
    assert list(pairs) == ["Industry", "With", "To 2020-12", "To 2021-12", "Change", "Countries"]
    for one, other, *numbers in pairs.itertuples(index=False):
        first, second = averaged(before).loc[one, other], averaged(now).loc[one, other]
        assert numbers == pytest.approx([first, second, second - first, 4])
    for country, *numbers in countries.itertuples(index=False):
        first, second = mean_of(before[country]), mean_of(now[country])
        assert numbers == pytest.approx([first, second, second - first, 6])
    assert pairs["Change"].abs().is_monotonic_decreasing
    assert f"{pairs['Industry'][0]} and {pairs['With'][0]}" in report.sections[1].sentences[1]


@pytest.mark.parametrize(("frequency", "periods", "a_year"), [("W-FRI", 200, 52), ("B", 700, 261), ("QE", 80, 4)])
def test_a_year_before_is_a_calendar_year(rng, frequency, periods, a_year):
    dates = pd.date_range("2001-01-01", periods=periods, freq=frequency)
    history = history_of(Panel.from_array(rng.normal(0, 0.02, (1, 3, periods)), dates=dates))
    assert last_year(history).labels[0] == f"To {history.label(dates[-1 - a_year])}"


def test_a_break_is_marked_listed_and_shown_before_and_after(report):
    items, found = contents(report), report.breaks.shown
    row = items["breaks"].frame.set_index("Break in").loc["Level"]
    scanned = report.breaks.scan.breaks.set_index("kind").loc["level"]
    assert scanned["earliest"] < scanned["date"] < scanned["latest"]
    for heading in ("Date", "Earliest", "Latest"):
        assert row[heading] == f"{scanned[heading.lower()]:%Y-%m}"
    assert row["p-value"] == report.breaks.scan.level.pvalue
    for side, rows in (("before", PANEL.dates < found.date), ("after", PANEL.dates >= found.date)):
        expected, heatmap = averaged(correlations(PANEL, rows)), items[side]
        assert row[f"Mean {side}"] == pytest.approx(mean_of(expected))
        assert heatmap.title.endswith(f"{mean_of(expected):.2f}")
        assert heatmap.values[0, 1] == pytest.approx(expected.loc[heatmap.rows[0], heatmap.rows[1]])
    np.testing.assert_allclose(items["change"].values, items["after"].values - items["before"].values)
    assert PVALUE not in items["break-pairs"].formats.values()
    for chart in (items["breaks-chart"], report.breaks.chart()):
        assert found.date in [mark.x for mark in chart.plots[0].marks if isinstance(mark, Guide)]
        assert list(chart.plots[1].marks[0].x) == [found.earliest, found.latest]
    assert report.document().brief.pictures == (items["breaks-chart"],)
    assert "may move back" in report.sections[2].sentences[1]


def test_a_country_that_enters_after_a_break_is_in_neither_heatmap_and_that_is_said():
    panel = blanked(PANEL, np.s_[0, :, :90])
    found = HistoryReport(history_of(panel)).breaks.shown
    expected = averaged(correlations(panel, panel.dates >= found.date, panel.countries[1:]))
    section = found.section()
    assert found.contrast.means[1] == pytest.approx(mean_of(expected))
    assert all("(from the 3 countries that can be compared)" in picture.title for picture in section.pictures)
    assert section.notes == (f"Left out, with too few returns on one side of {found.label}: Land 0.",)


def test_the_last_years_move_says_how_many_countries_it_covers():
    section = movers_section(history_of(blanked(PANEL, np.s_[0, :, :120])))
    assert section.sentences[0].endswith("(from the 3 countries that can be compared).")
    assert section.notes[0].endswith("one of the two windows: Land 0.")


def test_falls_and_rises_are_plain_correlations_in_each_half(report):
    scores = (PANEL.values - PANEL.values.mean(axis=2, keepdims=True)) / PANEL.values.std(axis=2, keepdims=True)
    market = scores.mean(axis=(0, 1))
    falls, rises = (
        averaged(correlations(PANEL, rows)) for rows in (market < np.median(market), market > np.median(market))
    )
    table = contents(report)["falls-industries"].frame.set_index("Industry")
    for heading, matrix in (("In falls", falls), ("In rises", rises), ("Difference", falls - rises + np.eye(4))):
        np.testing.assert_allclose(table[heading], ((matrix.sum() - 1) / 3)[table.index])
    assert table["In falls"].is_monotonic_decreasing
    assert f"{mean_of(falls):.2f} in falls and {mean_of(rises):.2f} in rises" in report.falls.headline
    one, other, in_rises, in_falls, *_ = contents(report)["falls-pairs"].frame.iloc[0]
    assert (in_rises, in_falls) == pytest.approx((rises.loc[one, other], falls.loc[one, other]))


@pytest.mark.parametrize(("sign", "word"), [(1, "more"), (-1, "less")])
def test_the_falling_verdict_has_the_direction_of_its_numbers(rng, sign, word):
    market = rng.normal(0, 0.03, 400)
    values = sign * (np.where(market < 0, 2.5 * market, market) + rng.normal(0, 0.04, (1, 4, 400)))
    falls = HistoryReport(history_of(Panel.from_array(values))).falls
    assert f"move together {word} closely when markets fall" in falls.headline
    assert sign * np.subtract(*falls.result.mean_correlations) > 0


def test_where_nothing_is_found_every_part_says_so_and_what_it_could_miss():
    report = HistoryReport(history_of(small_panel(tie=0)))
    *_, of_breaks, of_falls = report.sections
    for section in (of_breaks, of_falls):
        assert section.sentences[0].startswith("No reliable")
        assert "could easily have been missed" in section.sentences[1]
    for sentence in report.document().brief.sentences[-2:]:
        assert re.fullmatch("No reliable .* could easily have been missed.*", sentence)
    assert not of_breaks.contents
    assert report.breaks.section().pictures[0].title == of_breaks.sentences[0]
    assert of_falls.pictures[0].title == of_falls.sentences[0]
    assert "bold" not in of_falls.pictures[0].subtitle


@pytest.mark.parametrize(("periods", "needed"), [(30, ["36 months", "least 60", "least 48"]), (50, ["least 60"])])
def test_too_few_periods_say_how_many_are_needed(periods, needed):
    report = HistoryReport(history_of(small_panel(periods=periods)))
    assert len(report.warnings) == len(needed)
    assert all(number in warning for number, warning in zip(needed, report.warnings, strict=True))
    assert ("too short to say" in standing_headline(report.history)) == (periods == 30)


def test_a_subject_is_cut_to_what_it_has_and_a_lost_one_gives_way_with_a_note():
    panel = blanked(blanked(PANEL, np.s_[1, 0]), np.s_[1, :, :24])
    history = history_of(panel, country="Land 1")
    assert history.data.describe() == "1 country, 3 industries, 120 months (2012-01 to 2021-12)"
    assert history.notes == ("Left out, with no returns in Land 1: Banks.",)
    assert standing_table(history_of(panel, group="South")).frame["Market or group"].tolist() == ["South"]
    assert "no longer has Atlantis, so this is the history of the 4" in history_of(panel, country="Atlantis").notes[0]


@pytest.mark.parametrize("choices", [{"window": 23}, {"resamples": 3}, {"group": "North", "country": "Land 1"}])
def test_impossible_settings_are_refused(choices):
    with pytest.raises(InputError, match="Choose"):
        HistorySettings(**choices)


@pytest.mark.parametrize("choices", [{}, {"country": "Land 7", "window": 30}])
def test_the_script_gives_the_pages_numbers(choices, tmp_path, monkeypatch):
    values = blanked(awkward_panel(), np.s_[7, :, :5]).values.copy()
    values[7, 3] = 0.01
    history = history_of(replace(awkward_panel(), values=values), **choices)
    report, script = HistoryReport(history), history_script(history)
    monkeypatch.chdir(tmp_path)
    (tmp_path / script.study_name).write_bytes(study_bytes(Study(history.panel, history.settings)))
    (tmp_path / script.name).write_text(script.text, encoding="utf-8")
    ran = runpy.run_path(script.name)
    assert ran["history"].line.tolist() == history.level.line.tolist()
    assert ran["scan"].pattern.pvalue == report.breaks.scan.pattern.pvalue
    assert ran["falls"].pvalue == report.falls.result.pvalue


@settings(max_examples=15)
@given(seed=st.integers(0, 10**6), industries=st.integers(2, 4), periods=st.integers(24, 150))
def test_any_ragged_panel_gets_an_answer_whose_words_agree_with_its_numbers(seed, industries, periods):
    rng = np.random.default_rng(seed)
    whole = changing_panel(rng.uniform(0, 2, 2), at=periods // 2, periods=periods, seed=seed)
    first, last = np.sort(rng.uniform(-periods, 2 * periods, (2, 4, 4, 1)), axis=0)
    gaps = (np.arange(periods) < first) | (np.arange(periods) > last)
    gaps[0, :2] = False
    report = HistoryReport(history_of(blanked(whole, gaps).select(industries=whole.industries[:industries])))
    json.dumps(report.summary(), allow_nan=False)
    text = " ".join(report.document().findings.frame["Finding"])
    assert not re.search(r"\b(nan|inf)\b", text)
    for verb, before, after in re.findall(r"(rose|fell) from (-?\d\.\d\d) to (-?\d\.\d\d)", text):
        assert (float(after) > float(before)) == (verb == "rose")
    if report.breaks:
        scan = report.breaks.scan
        assert ("level of correlation moved" in report.breaks.headline) == scan.level.reject
        assert ("pattern" in report.breaks.headline) == scan.pattern.reject
