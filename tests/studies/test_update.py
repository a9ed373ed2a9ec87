"""Adding data gives what the whole file would have given, or says why not."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matcorr_core import InputError, Panel
from matcorr_core.analysis.compare.kinds.dates import split_at
from matcorr_core.analysis.settings import Settings
from matcorr_core.readers import File
from matcorr_core.readers.options import ReadOptions
from matcorr_core.readers.questions import Question
from matcorr_core.studies.format import study_bytes
from matcorr_core.studies.newer_data import update_from_files
from matcorr_core.studies.study import Edits, Origin, Study
from matcorr_core.studies.update import Update
from tests.readers.helpers import assert_same, levels, small_panel, wide
from tests.studies.helpers import reopened

WHOLE = small_panel(["Japan", "Brazil", "France", "India"], ["Banks", "Energy", "Retail", "Shops"], months=31)
OLD, NEW = WHOLE.select(end="2021-06"), WHOLE.select(start="2021-07")
JAPAN = wide(WHOLE)["Japan"]


def csv(table, name="data.csv", **options):
    text = table.to_frame().to_csv(index=False) if isinstance(table, Panel) else table.to_csv(**options)
    return File(name, text.encode())


def study_of(*files, **answers):
    """As a command makes it, and as it is after being saved."""
    return reopened(study_bytes(Study.read(files, ReadOptions(**answers))))


def added(study, *files, accept=False, detect=False, **given):
    update = update_from_files(study, files, ReadOptions(**given), detect=detect)
    after, notices = update.applied(accept_revisions=accept)
    return reopened(study_bytes(after)), " ".join(notices)


def assert_as_whole(study, whole):
    assert (study.panel.countries, study.panel.industries) == (whole.panel.countries, whole.panel.industries)
    assert (study.panel.groups, study.panel.frequency) == (whole.panel.groups, whole.panel.frequency)
    assert_same(study.panel, whole.panel)
    assert study.settings == whole.settings


@pytest.mark.parametrize("stale", [OLD.values[0, :, -1], np.zeros(4)], ids=["repeated", "zero"])
def test_a_month_from_a_file_that_was_not_refreshed_is_added_with_a_lasting_warning(stale):
    values = NEW.values.copy()
    values[0, :, 0] = stale
    study, notices = added(study_of(csv(OLD)), csv(replace(NEW, values=values)))
    assert "the same as the month before for Japan in 2021-07. If" in notices
    assert notices in study.panel.notes
    assert added(study_of(csv(OLD)), csv(NEW))[1] == ""


@pytest.mark.parametrize(
    ("old", "new", "summary"),
    [
        (OLD, NEW, "1 month (2021-07)"),
        (OLD, WHOLE, "1 month (2021-07)"),
        (WHOLE.select(start="2019-06"), WHOLE.select(end="2019-05"), "5 months (2019-01 to 2019-05)"),
        (WHOLE.select(countries=WHOLE.countries[:3]), WHOLE.select(countries=["India"]), "1 country (India)"),
        (WHOLE.select(industries=WHOLE.industries[:3]), WHOLE.select(industries=["Shops"]), "1 industry (Shops)"),
    ],
)
def test_new_periods_countries_and_industries_give_the_whole_file(old, new, summary):
    study = study_of(csv(old))
    assert update_from_files(study, csv(new), ReadOptions()).summary == summary
    after, notices = added(study, csv(new, "more.csv"))
    assert_as_whole(after, study_of(csv(WHOLE)))
    assert (after.previous.panel.fingerprint, notices) == (study.panel.fingerprint, "")


@given(st.integers(1, 30), st.integers(0, 5), st.integers(0, 2**32 - 1))
def test_any_cut_of_a_ragged_panel_joins_up_again(cut, overlap, seed):
    values = np.where(np.random.default_rng(seed).random(WHOLE.shape) < 0.3, np.nan, WHOLE.values)
    whole, periods = replace(WHOLE, values=values), np.arange(31)
    old, new = whole.select(periods=periods < cut), whole.select(periods=periods >= cut - overlap)
    update = Update(Study.of(old), new.select(countries=new.countries[::-1]), Origin())
    assert update.revisions.frame.empty
    np.testing.assert_array_equal(update.applied(accept_revisions=False)[0].panel.values, values)


def test_revisions_are_listed_and_taken_only_with_consent():
    values = WHOLE.values.copy()
    values[1, 2, 3] += 0.001
    values[0, 0, 0] -= 0.02
    values[2, 2, 2] = np.nan
    study, revised = study_of(csv(OLD)), csv(replace(WHOLE, values=values))
    table = update_from_files(study, revised, ReadOptions()).revisions.frame
    assert table.iloc[:, :3].to_numpy().tolist() == [["Japan", "Banks", "2019-01"], ["Brazil", "Retail", "2019-04"]]
    assert table["Stored"].tolist() == [WHOLE.values[0, 0, 0], WHOLE.values[1, 2, 3]]
    assert table["New"].tolist() == pytest.approx([values[0, 0, 0], values[1, 2, 3]])
    assert table["Difference"].tolist() == pytest.approx([-0.02, 0.001])
    assert_same(added(study, revised)[0].panel, WHOLE)
    # A gap in the new file takes nothing away.
    values[2, 2, 2] = WHOLE.values[2, 2, 2]
    assert_same(added(study, revised, accept=True)[0].panel, replace(WHOLE, values=values))


def test_adding_the_same_month_twice_changes_nothing():
    once, _ = added(study_of(csv(OLD)), csv(NEW))
    assert study_bytes(added(once, csv(NEW))[0]) == study_bytes(once)


def test_groups_renames_and_limits_are_kept():
    edits = Edits({"Retail": "Stores", "Shops": "Stores"}, {"Japan": "A", "India": "A", "Brazil": "B", "France": "B"})

    def edited(panel):
        study = study_of(csv(panel))
        study, _ = study.with_data(study.original, edits)
        limits = replace(study.settings.portfolio, max_weight=0.6, excluded=("Stores",))
        return replace(study, settings=replace(study.settings, portfolio=limits), name="Mine")

    after, _ = added(edited(OLD), csv(NEW))
    assert_as_whole(after, edited(WHOLE))
    assert (after.name, after.edits, after.original.industries) == ("Mine", edits, WHOLE.industries)


@pytest.mark.parametrize("has_answers", [True, False], ids=["format 2", "format 1"])
def test_renames_that_were_made_in_reading_are_made_again(has_answers):
    rename = {"Retail": "Stores", "Shops": "Stores", "Banks": "Lenders"}
    study = study_of(csv(OLD), rename=rename)
    after, _ = added(study if has_answers else replace(study, origin=Origin()), csv(NEW))
    assert_as_whole(after, study_of(csv(WHOLE), rename=rename))


def test_one_row_is_read_with_the_unit_the_date_order_and_the_market_of_the_first_file():
    quiet = 100 * JAPAN
    quiet.iloc[-1] = [0.45, -0.4, 0.42, 0.3]
    firsts = quiet.set_axis(quiet.index.strftime("01/%m/%Y"))
    answers = {"date_order": "dmy"}
    after, _ = added(study_of(csv(firsts[:-1], "funds.csv"), **answers), csv(firsts[-1:], "latest.csv"))
    assert_as_whole(after, study_of(csv(firsts, "funds.csv"), **answers))


def test_answers_for_a_file_hold_for_its_next_issue():
    first = [csv(JAPAN[:-1], "a 2021-06.csv"), csv(wide(OLD)["India"], "b 2021-06.csv")]
    study = study_of(*first, per_file={"a 2021-06.csv": {"country": "Japan"}, "b 2021-06.csv": {"country": "India"}})
    after, _ = added(study, csv(wide(NEW)["India"], "b 2021-07.csv"), csv(JAPAN[-1:], "a 2021-07.csv"))
    assert_same(after.panel, WHOLE.select(countries=["Japan", "India"]))


def test_the_label_of_a_new_ticker_joins_the_earlier_labels_and_is_remembered():
    tickers = JAPAN.set_axis(["A1", "B2", "C3", "D4"], axis="columns")
    *known, new = zip(tickers, (("Japan", industry) for industry in WHOLE.industries), strict=True)
    study = study_of(csv(tickers.iloc[:-2, :3]), labels=dict(known))
    study, _ = added(study, csv(tickers[:-1], "june.csv"), per_file={"june.csv": {"labels": dict([new])}})
    study, _ = added(study, csv(tickers[-1:], "july.csv"))
    assert_same(study.panel, WHOLE.select(countries=["Japan"]))


def test_other_spellings_are_the_same_series():
    respelled = replace(NEW, countries=("JPN", "BRAZIL", "FR", "India"), industries=("BANKS", *NEW.industries[1:]))
    after, _ = added(study_of(csv(OLD)), csv(respelled))
    assert_same(after.panel, WHOLE)
    assert any("JPN for Japan" in note for note in after.panel.notes)


def test_groups_that_a_file_stated_stay_and_a_new_country_joins_its_own():
    stated = {"Japan": "Core", "Brazil": "Core", "France": "Satellite", "India": "Satellite"}
    study = study_of(csv(OLD.with_groups(stated).select(countries=WHOLE.countries[:3])))
    after, notices = added(study, csv(WHOLE.with_groups(stated | {"Japan": "Satellite"})))
    assert after.panel.group_of == stated
    assert notices == "The new data puts Japan in Satellite. The study keeps its own groups."
    after, notices = added(study, csv(NEW))
    assert "India" not in after.panel.group_of
    assert notices == "Added, but outside the sides and dates that are compared: India."
    assert not any("grouped" in note for note in after.panel.notes)


def test_a_second_unnamed_market_is_not_taken_for_the_first():
    after, _ = added(study_of(csv(JAPAN, "fund a.csv")), csv(wide(WHOLE)["India"], "fund b.csv"))
    assert len(after.panel.countries) == 2


def test_a_month_in_another_unit_is_asked_about():
    study, percent = study_of(csv(JAPAN[:-1], "Japan.csv")), csv(100 * JAPAN[-1:], "Japan.csv")
    with pytest.raises(Question) as asked:
        added(study, percent)
    assert asked.value.keyword in ("unit", "values")
    assert_same(added(study, percent, unit="percent")[0].panel, WHOLE.select(countries=["Japan"]))


def test_a_long_file_of_another_kind_is_read_for_what_it_is():
    after, _ = added(study_of(csv(100 * JAPAN, "Japan.csv")), csv(levels(wide(WHOLE)["India"]), "India.csv"))
    assert_same(after.panel, WHOLE.select(countries=["Japan", "India"]))


def test_detect_sets_the_answers_aside():
    study = study_of(csv(JAPAN, "a.csv"), country="Japan")
    after, _ = added(study, csv(wide(WHOLE)["India"], "India.csv"), detect=True)
    assert after.panel.countries == ("Japan", "India")


@pytest.mark.parametrize("scale", [1, 0.004], ids=["index points", "prices that look like percent"])
def test_levels_need_the_period_before(scale):
    closes = scale * levels(JAPAN)
    study = study_of(csv(closes[:-2], "Japan.csv"), values="levels")
    for rows in (closes[-2:-1], closes[-2:]):
        with pytest.raises(InputError, match="Index levels need the period before.*levels of 2021-05"):
            added(study, csv(rows, "Japan.csv"))
    assert_as_whole(added(study, csv(closes[-3:], "Japan.csv"))[0], study_of(csv(JAPAN, "Japan.csv")))


def test_a_skipped_month_and_a_series_that_stops_are_named():
    _, notices = added(study_of(csv(WHOLE.select(end="2021-05"))), csv(NEW.select(countries=WHOLE.countries[:3])))
    assert "no returns between 2021-05 and 2021-07" in notices
    assert "4 series" in notices
    assert "Banks in India" in notices


def test_a_chosen_split_stays_and_the_later_range_grows():
    study = study_of(csv(JAPAN[:-1], "Japan.csv"))
    study = replace(study, settings=Settings(split_at(study.panel, "2020-01")))
    after, _ = added(study, csv(JAPAN[-1:], "Japan.csv"))
    assert [side.name for side in after.settings.selection.sides] == ["2019-01 to 2019-12", "2020-01 to 2021-07"]


def test_what_lies_outside_the_comparison_is_named():
    study = study_of(csv(OLD))
    study = replace(study, settings=Settings(replace(study.settings.selection, end="2020-12")))
    after, notices = added(study, csv(NEW))
    assert after.settings.selection.end == "2020-12"
    assert "outside the sides and dates that are compared: 2021-07" in notices


def test_a_risk_free_rate_is_subtracted_again_or_asked_for():
    assert_as_whole(added(study_of(csv(OLD), risk_free=3), csv(NEW))[0], study_of(csv(WHOLE), risk_free=3))
    rate = pd.Series(0.001, WHOLE.dates)
    study = study_of(csv(OLD), risk_free=rate)
    with pytest.raises(InputError, match="Give that file again"):
        added(study, csv(NEW))
    assert_as_whole(added(study, csv(NEW), risk_free=rate)[0], study_of(csv(WHOLE), risk_free=rate))


def spaced(step, periods):
    dates = pd.date_range("2019-01-01", periods=periods, freq=step, name="date")
    return pd.DataFrame(np.random.default_rng(0).normal(0, 0.02, (periods, 4)), dates, WHOLE.industries)


@pytest.mark.parametrize(("step", "frequency"), [("B", "daily"), ("W-FRI", "weekly"), ("QE", None), ("YE", None)])
def test_other_frequencies(step, frequency):
    table = spaced(step, 60)
    study = study_of(csv(table[:-1], "Japan.csv"), frequency=frequency)
    after, notices = added(study, csv(table[-1:], "Japan.csv"))
    assert_as_whole(after, study_of(csv(table, "Japan.csv"), frequency=frequency))
    assert not notices


def test_daily_levels_that_may_skip_a_day_say_so():
    closes = 100 * (1 + spaced("B", 60)).cumprod()
    study = study_of(csv(closes[:-3], "Japan.csv"), frequency="daily")
    for rows, is_told in ((3, True), (4, False)):
        after, _ = added(study, csv(closes[-rows:], "Japan.csv"))
        assert any("a day is missing" in note for note in after.panel.notes) == is_told


def test_a_month_of_days_is_compounded_and_one_day_is_not_taken_for_a_month():
    days = spaced("B", 700)[:"2021-07"]
    study = study_of(csv(days[:"2021-06"], "Japan.csv"))
    assert_as_whole(added(study, csv(days["2021-07":], "Japan.csv"))[0], study_of(csv(days, "Japan.csv")))
    with pytest.raises(InputError, match="daily data of the whole month"):
        added(study, csv(days[-1:], "Japan.csv"))


def test_data_of_another_frequency_and_a_study_are_refused():
    study = study_of(csv(spaced("QE", 30), "Japan.csv"))
    with pytest.raises(InputError, match="The study is quarterly, and the new data is monthly"):
        added(study, csv(JAPAN, "Japan.csv"))
    with pytest.raises(InputError, match="A study cannot be added"):
        added(study, File("other.matcorr", study_bytes(study)))


def valued_stocks():
    stocks = WHOLE.to_frame().rename(columns={"industry": "ticker"})
    stocks["industry"] = np.where(stocks["ticker"].isin(["Banks", "Energy"]), "Mining", "Food")
    stocks["market cap"] = np.random.default_rng(0).uniform(100, 900, len(stocks))
    return stocks.set_index("date").sort_index(kind="stable")


def test_stocks_that_are_weighted_by_value_need_their_december():
    stocks = valued_stocks()
    study = study_of(csv(stocks[:"2021-06"]))
    with pytest.raises(InputError, match="rows of 2020-12"):
        added(study, csv(stocks["2021-07":]))
    assert_as_whole(added(study, csv(stocks["2020-12":]))[0], study_of(csv(stocks)))


def test_stocks_without_market_values_are_asked_about():
    stocks = valued_stocks()
    study, july = study_of(csv(stocks[:"2021-06"])), csv(stocks["2021-07":].drop(columns="market cap"))
    with pytest.raises(Question, match="gives none"):
        added(study, july)
    after, _ = added(study, july, weighting="equal")
    assert after.panel.values[0, 0, -1] == pytest.approx(WHOLE.values[0, :2, -1].mean())


@pytest.mark.parametrize("is_alone", [True, False])
def test_a_new_country_of_stocks_keeps_its_first_year(is_alone):
    stocks = valued_stocks().query("country != 'India' or date > '2020-03-01'")
    is_india = stocks["country"] == "India"
    after, _ = added(study_of(csv(stocks[~is_india])), csv(stocks[is_india] if is_alone else stocks["2020-03":]))
    assert_as_whole(after, study_of(csv(stocks)))


def test_the_well_covered_part_is_that_of_the_whole_file():
    values = WHOLE.values.copy()
    values[3, :, :8] = np.nan
    whole = replace(WHOLE, values=values).with_groups({"Japan": "A", "Brazil": "A", "France": "B", "India": "B"})
    study = study_of(csv(whole.select(end="2020-06")), well_covered=True)
    assert "India" not in study.panel.countries
    rest = csv(whole.select(start="2020-07"))
    assert update_from_files(study, rest, ReadOptions()).countries == []
    after, _ = added(study, rest, well_covered=True)
    assert_same(after.panel, study_of(csv(whole), well_covered=True).panel)
    assert_same(after.original, whole)


@pytest.mark.parametrize("given", [{"grouping": "euro"}, {"well_covered": True}])
def test_an_option_that_an_update_cannot_follow_is_refused(given):
    with pytest.raises(InputError, match="on the Data page"):
        added(study_of(csv(OLD)), csv(NEW), **given)


def test_numbered_files_keep_their_own_answers():
    first = [csv(JAPAN[:-1], "fund1 2021-06.csv"), csv(wide(OLD)["India"], "fund2 2021-06.csv")]
    answers = {file.name: {"country": country} for file, country in zip(first, ["Japan", "India"], strict=True)}
    after, _ = added(study_of(*first, per_file=answers), csv(JAPAN[-1:], "fund1 2021-07.csv"))
    assert_same(after.panel.select(countries="Japan"), WHOLE.select(countries="Japan"))


def test_a_given_option_beats_the_earlier_answer_for_a_file():
    study = study_of(csv(100 * JAPAN[:-1], "Japan.csv"), per_file={"Japan.csv": {"unit": "percent"}})
    assert_same(added(study, csv(JAPAN[-1:], "Japan.csv"), unit="decimal")[0].panel, WHOLE.select(countries="Japan"))


def test_part_of_a_month_does_not_pass_for_the_whole_in_silence():
    to_date = {JAPAN.index[-1]: pd.Timestamp("2021-07-22")}
    closes = levels(JAPAN).rename(to_date)
    with pytest.raises(InputError, match="no return for a whole month"):
        added(study_of(csv(closes[:-1], "Japan.csv")), csv(closes[-2:], "Japan.csv"))
    after, _ = added(study_of(csv(JAPAN[:-1], "Japan.csv")), csv(JAPAN.rename(to_date)[-1:], "Japan.csv"))
    assert any("2021-07-22, is no month's end" in note for note in after.panel.notes)


@pytest.mark.parametrize("frequency", ["weekly", "monthly"])
def test_days_that_stop_one_short_of_their_period_say_so(frequency):
    days = spaced("B", 700)
    for end, is_told in (("2021-07-28", False), ("2021-07-29", True), ("2021-07-30", False)):
        notes = study_of(csv(days[:end], "Japan.csv"), frequency=frequency).panel.notes
        assert any("Unless 2021-07-30 was a holiday" in note for note in notes) == is_told


def test_a_table_that_was_chosen_by_a_flag_is_saved_and_read_again():
    def stacked(table):
        return File("Japan.csv", f"Equal weights\n{(-table).to_csv()}\nValue weights\n{table.to_csv()}".encode())

    after, _ = added(study_of(stacked(JAPAN[:-1]), table="2"), stacked(JAPAN))
    assert_same(after.panel, WHOLE.select(countries="Japan"))


def test_a_month_without_a_move_needs_no_unit():
    after, _ = added(study_of(csv(JAPAN[:-1], "Japan.csv")), csv(JAPAN[-1:].abs() * 0, "Japan.csv"))
    assert after.panel.values[0, :, -1].tolist() == [0, 0, 0, 0]
