"""Other spellings of dates, numbers, labels and text give the same panel, or a question."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from matcorr_core.errors import InputError
from matcorr_core.readers import File, read_panel, read_text_table, template_csv
from matcorr_core.readers.questions import Question
from tests.readers.helpers import (
    assert_same,
    has_note,
    levels,
    long_text,
    read_text,
    small_panel,
    text_file,
    wide,
    workbook,
    zipped,
)

PANEL = small_panel()
CLEAN = long_text(PANEL)
LINES = CLEAN.splitlines()
GERMAN_MONTHS = ("Jan", "Feb", "Mär", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez")


def with_dates(spell, separator=";"):
    return PANEL.to_frame().assign(date=lambda frame: frame["date"].map(spell)).to_csv(index=False, sep=separator)


def test_a_clean_file_needs_one_note_and_keeps_its_order(tmp_path):
    grouped = PANEL.with_groups({"Japan": "Rich", "Brazil": "Growing"})
    path = tmp_path / "returns.csv"
    path.write_text(long_text(grouped), encoding="utf-8")
    panel = read_panel(path)
    np.testing.assert_array_equal(panel.values, PANEL.values)
    assert (panel.countries, panel.industries) == (PANEL.countries, PANEL.industries)
    assert list(panel.groups.items()) == [("Rich", ("Japan",)), ("Growing", ("Brazil",))]
    assert (panel.source, panel.notes) == ("returns.csv", ("returns.csv: Monthly returns as decimals, long layout.",))
    for source in (str(path), [path], io.StringIO(CLEAN), io.BytesIO(CLEAN.encode())):
        assert_same(read_panel(source), PANEL)


def test_the_template_reads_without_a_question():
    panel = read_panel(File("template.csv", template_csv()))
    assert panel.is_complete
    assert [len(members) for members in panel.groups.values()] == [4, 4]


@pytest.mark.parametrize(
    "pattern",
    [
        *("%d/%m/%y", "%m/%d/%y", "%y-%m-%d", "%Y/%m/%d", "%d%b%Y", "%d %B %Y", "%b-%y", "%B %Y", "%m/%Y", "%YM%m"),
        *("%A, %B %d, %Y", "%Y-%m-%dT00:00:00Z", "%Y-%m-%d 16:00:00+09:00", "%m/%d/%Y 4:00 PM", "%Y年%m月%d日"),
        *("%Y-%m-01", "01.%m.%Y", "%Y%m%d.0"),
    ],
)
def test_date_spellings(pattern):
    assert_same(read_text(with_dates(lambda day: day.strftime(pattern))), PANEL)


@pytest.mark.parametrize(
    "spell",
    [
        lambda day: (day - pd.Timestamp("1899-12-30")).days,
        lambda day: int(day.timestamp() * 1000),
        lambda day: f"{day.day}. {GERMAN_MONTHS[day.month - 1]} {day.year}",
    ],
)
def test_serial_numbers_and_foreign_months(spell):
    assert_same(read_text(with_dates(spell)), PANEL)


def test_year_and_month_in_two_columns():
    frame = PANEL.to_frame().assign(year=lambda f: f["date"].dt.year, month=lambda f: f["date"].dt.month)
    assert_same(read_text(frame.drop(columns="date").to_csv(index=False)), PANEL)


def test_numbered_periods_stay_numbers():
    panel = read_text(with_dates(lambda day: PANEL.dates.get_loc(day) + 1))
    assert list(panel.dates) == list(range(1, 27))
    np.testing.assert_array_equal(panel.values, PANEL.values)


def test_day_or_month_first_is_asked():
    text = with_dates(lambda day: day.strftime("01/%m/%Y"))
    with pytest.raises(Question, match='line 3, column 1: "01/02/2019" may have the day or the month first') as asked:
        read_text(text)
    assert (asked.value.keyword, asked.value.choices) == ("date_order", ("dmy", "mdy"))
    assert_same(read_text(text, date_order="dmy"), PANEL)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *[("−0.05", -0.05), ("(0.05)", -0.05), ("0.05-", -0.05), ("+.05", 0.05), ("5E-2", 0.05), ("5 %", 0.05)],
        *[("０.０５", 0.05), ("0,05", 0.05), ("n/a", np.nan), ("#DIV/0!", np.nan), ("-", np.nan), ("-999", np.nan)],
    ],
)
def test_number_spellings(cell, value):
    text = CLEAN.replace(",", ";").replace(str(PANEL.values[0, 0, 3]), cell)
    np.testing.assert_allclose(read_text(text).values[0, 0, 3], value)


@pytest.mark.parametrize(
    "cells", [("1,000.0", "1,250.5"), ("1.000", "1.250,5"), ("1 000", "1\u00a0250,5"), ("1'000", "$1'250.50")]
)
def test_thousands_marks(cells):
    panel = read_text("date;Banks\n2020-01-31;{}\n2020-02-29;{}".format(*cells))
    assert panel.values.item() == pytest.approx(0.2505)


def test_a_mark_that_reads_both_ways_is_asked():
    text = "date;Banks\n2020-01-31;800\n2020-02-29;1.200\n"
    with pytest.raises(Question, match='"1.200" may have a decimal mark or a thousands mark'):
        read_text(text)
    assert read_text(text, decimal=",").values.item() == pytest.approx(0.5)


def test_a_workbooks_true_numbers_are_not_read_by_its_texts_decimal_mark():
    rows = [
        ["date", "Banks"],
        ["2020-01-31", "2,5"],
        ["2020-02-29", 1.125],
        ["2020-03-31", "2,25"],
        ["2020-04-30", "4,5"],
    ]
    np.testing.assert_allclose(read_panel(workbook({"Japan": rows})).values.ravel(), [-0.55, 1, 1])


@pytest.mark.parametrize(("scale", "header"), [(8, "return"), (1, "return (%)")])
def test_percent_or_decimal_is_asked_when_the_size_does_not_tell(scale, header):
    text = PANEL.to_frame().assign(**{"return": lambda f: f["return"] * scale}).to_csv(index=False)
    text = text.replace("return", header)
    with pytest.raises(Question, match="may be decimals or percent"):
        read_text(text)
    np.testing.assert_allclose(read_text(text, unit="percent").values, PANEL.values * scale / 100)


def test_percent_signs_are_not_divided_twice():
    text = wide(PANEL).map("{:.4%}".format).to_csv()
    assert_same(read_text(text), PANEL)
    assert_same(read_text(text, unit="percent"), PANEL)


def test_gross_returns_are_not_taken_for_levels_nor_levels_near_one_for_them():
    text = (1 + wide(PANEL)).to_csv()
    with pytest.raises(Question, match="hover around 1"):
        read_text(text)
    assert_same(read_text(text, values="gross-returns"), PANEL)
    assert_same(read_text((levels(wide(PANEL)) / 1000).to_csv()), PANEL)


def test_log_returns_are_converted_when_the_header_says_so():
    frame = PANEL.to_frame().assign(log_return=lambda f: np.log1p(f["return"])).drop(columns="return")
    assert_same(read_text(frame.to_csv(index=False)), PANEL)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ("Télécoms", "Société", "Énergie")),
        ("gb18030", ("银行业", "能源行业", "零售贸易")),
        ("cp1251", ("Банки", "Энергетика", "Торговля")),
        ("cp932", ("銀行", "エネルギー", "小売業")),
        ("utf-16-le", ("Télécoms", "Banks", "Oil")),
    ],
)
def test_encodings_without_a_mark(encoding, names):
    panel = small_panel(industries=names)
    assert_same(read_panel(text_file(long_text(panel), encoding=encoding)), panel)


def test_a_guessed_code_page_is_noted_and_can_be_overridden():
    panel = small_panel(industries=("Przemysł", "Banks"))
    file = text_file(long_text(panel), encoding="cp1250")
    assert has_note(read_panel(file), 'read as cp1252. If "Przemys³" looks wrong')
    assert_same(read_panel(file, encoding="cp1250"), panel)


@pytest.mark.parametrize(
    "lines",
    [
        pytest.param(["Returns, by sector", "2024-05-01", "", *LINES], id="titles"),
        pytest.param(["sep=,", LINES[0].upper(), *LINES[:0:-1]], id="capitals, newest first"),
        pytest.param([*LINES[:9], "", ",,,", "  ", *LINES[9:]], id="empty rows"),
        pytest.param([*LINES[:9], LINES[0], *LINES[9:]], id="header again"),
        pytest.param([*LINES, "Total,,,1.5", "", '"Notes: first,\nsecond"'], id="footers"),
        pytest.param(["# a, b", *LINES, "# end, 2020, 3.5", "156"], id="comments"),
        pytest.param([LINES[0], ",,,decimal", *LINES[1:]], id="units"),
        pytest.param([line.replace(",", " , ") + "," for line in LINES], id="spaces and a last comma"),
        pytest.param([line.replace(",", "  ") for line in LINES], id="spaces"),
        pytest.param([line.replace(",", "|") for line in LINES], id="bars"),
        pytest.param(["Month End,Market,GICS Sector,Total Return (USD)", *LINES[1:]], id="other names"),
        pytest.param(["when,where,what,how much", *LINES[1:]], id="unknown names"),
        pytest.param(LINES[1:], id="no header"),
    ],
)
def test_untidy_tables(lines):
    assert_same(read_text("\n".join(lines)), PANEL)


def test_a_short_line_is_noted():
    assert has_note(read_text(CLEAN[:-18]), "1 line had fewer cells than the others, first at line 157")


def test_the_end_of_a_period_dates_it():
    frame = PANEL.to_frame().rename(columns={"date": "end"})
    frame.insert(0, "start", frame["end"] - pd.offsets.MonthEnd())
    panel = read_text(frame.to_csv(index=False))
    assert_same(panel, PANEL)
    assert has_note(panel, "Columns not used: start")


def test_row_numbers_called_index_are_no_index_levels():
    frame = wide(PANEL).stack(level=0).rename_axis(["date", "country"]).reset_index().reset_index()
    assert_same(read_text(frame.to_csv(index=False)), PANEL)


def test_an_old_excel_file():
    panel = read_panel(Path(__file__).parent / "fixtures" / "levels.xls")
    assert (panel.countries, panel.span) == (("Japan",), "2020-02 to 2020-03")
    np.testing.assert_allclose(panel.values[0], [[0.1, -0.1], [-0.2, 0.25]])


def test_spellings_of_one_label_are_joined_and_noted():
    panel = read_text(CLEAN.replace("Japan,Banks", "JP,BANKS ", 3))
    assert_same(panel, PANEL)
    assert has_note(panel, "Japan and JP were joined as Japan")
    assert has_note(panel, "Banks and BANKS were joined as Banks")


def test_names_that_stand_side_by_side_are_not_joined():
    panel = small_panel(industries=("Tech", "Technology", "A+", "A-"))
    assert_same(read_text(long_text(panel)), panel)


@pytest.mark.parametrize("names", [("Ind 1", "Ind 2"), ("IT Services", "IT Hardware"), ("Fin", "Oil"), ("OIL", "FOOD")])
def test_industries_that_look_like_codes_are_no_countries_or_tickers(names):
    panel = small_panel(["Japan"], names)
    assert_same(read_text(wide(panel)["Japan"].to_csv(), "returns_in_japan.csv"), panel)


@pytest.mark.parametrize(
    ("name", "country"),
    [("us_sectors", "United States"), ("data JP", "Japan"), ("south-africa 2", "South Africa"), ("my_data", "my_data")],
)
def test_the_country_in_a_files_name(name, country):
    assert read_text(wide(PANEL)["Japan"].to_csv(), f"{name}.csv").countries == (country,)


def test_markets_of_any_name_in_wide_layouts():
    panel = small_panel(["Market 01", "Market 02"])
    frame = wide(panel)
    assert_same(read_text(frame.to_csv()), panel)
    assert_same(read_text(frame.set_axis(map("_".join, frame), axis=1).to_csv()), panel)
    assert_same(read_panel(workbook({country: frame[country] for country in panel.countries})), panel)


def test_a_sheet_an_industry_and_a_sheet_a_group():
    frame = wide(PANEL).swaplevel(axis=1)
    assert_same(read_panel(workbook({industry: frame[industry] for industry in PANEL.industries})), PANEL)
    sheets = {f"Part {at}": PANEL.select(countries=name).to_frame() for at, name in enumerate(PANEL.countries)}
    assert_same(read_panel(workbook({"Notes": [["Made by me"]], **sheets})), PANEL)


def test_a_second_view_of_the_same_series_is_left_out_and_noted():
    panel = read_panel(workbook({"USD": wide(PANEL), "Local": wide(PANEL) + 0.01}))
    assert_same(panel, PANEL)
    assert has_note(panel, "sheet Local")


def test_a_zip_may_hold_other_files():
    panel = read_panel(zipped([text_file(CLEAN), text_file("Read me.", "notes.txt"), File("__MACOSX/._data", b"\0")]))
    assert_same(panel, PANEL)
    assert has_note(panel, "notes.txt")


def test_options_for_one_file():
    frame = wide(PANEL)
    files = [text_file(frame["Japan"].to_csv(), "a.csv"), text_file((frame["Brazil"] * 8).to_csv(), "b.csv")]
    with pytest.raises(Question, match=r"per_file=\{'b.csv': \{'unit': 'decimal'\}\}"):
        read_panel(files)
    panel = read_panel(files, per_file={"a.csv": {"country": "Japan"}, "b.csv": {"unit": "percent"}})
    assert panel.countries == ("Japan", "b")
    np.testing.assert_allclose(panel.values, PANEL.values * np.array([1, 0.08])[:, None, None])


def test_a_list_without_dates():
    table = read_text_table(text_file("My stocks\n\nSymbol;Sector;Country\nNA;Banks;Canada\n\n7203.T;Autos;Japan\n"))
    assert table.to_dict("index") == {
        4: {"ticker": "NA", "country": "Canada", "industry": "Banks"},
        6: {"ticker": "7203.T", "country": "Japan", "industry": "Autos"},
    }
    with pytest.raises(InputError, match="no header row with ticker, country and industry"):
        read_text_table(text_file("ticker,country\nA,Japan\n"))


def test_a_series_or_a_dictionary_of_frames_is_read():
    long = PANEL.to_frame().set_index(["date", "country", "industry"])["return"]
    for source in (long, long.rename(None), {country: wide(PANEL)[country] for country in PANEL.countries}):
        assert_same(read_panel(source), PANEL)
    banks = wide(PANEL)["Japan"]["Banks"]
    assert_same(read_panel(banks, country="Japan"), PANEL.select(countries="Japan", industries="Banks"))
    with pytest.raises(InputError, match="Series has no dates"):
        read_panel(banks.reset_index(drop=True))
    with pytest.raises(InputError, match="Panel.from_array"):
        read_panel(PANEL.values)
