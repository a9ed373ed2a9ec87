"""Bad input gets one message with the place, the value and the remedy."""

import io
import pickle

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyarrow import parquet

from matcorr_core.errors import InputError
from matcorr_core.readers import File, read_panel
from tests.readers.helpers import has_note, levels, long_text, read_text, small_panel, text_file, wide, workbook, zipped

PANEL = small_panel()
CLEAN = long_text(PANEL)
LINES = CLEAN.splitlines()


def with_line(number, line):
    return "\n".join([*LINES[: number - 1], line, *LINES[number:]])


@pytest.mark.parametrize(
    ("number", "line", "message"),
    [
        (5, "2019-04-30,Japan,Banks,abc", 'data.csv, line 5, column 4: "abc" is not a number. Correct it'),
        (5, "2019-04-30,Japan,Banks,1.2.3", 'line 5, column 4: "1.2.3" is not a number'),
        (5, "2019-04-30,Japan,Banks,1 2", 'line 5, column 4: "1 2" is not a number'),
        (5, "2019-04-30,Japan,Banks,-inf", 'line 5, column 4: "-inf" is infinite'),
        (5, "2019-04-30,Japan,Banks,1e999", '"1e999" is infinite'),
        (5, "2019-04-31,Japan,Banks,0.01", 'line 5, column 1: "2019-04-31" is not a date'),
        (2, "2019-13-31,Japan,Banks,0.01", 'line 2, column 1: "2019-13-31" is not a date'),
        (157, "2021-02-30,Brazil,Retail,0.01", 'line 157, column 1: "2021-02-30" is not a date'),
        (157, "soon,Brazil,Retail,0.01", 'line 157, column 1: "soon" is not a date'),
        (5, ",Japan,Banks,0.01", "line 5, column 1 has no date"),
        (5, "2019-04-30,,Banks,0.01", "line 5.* has no country"),
        (5, "2019-04-30,Japan,,0.01", "line 5.* has no industry"),
        (5, "2019-04-30,Japan,Banks,0,05", 'line 5, column 5: "05" lies beyond the last column'),
        (5, '2019-04-30,Japan,"Banks,0.01', "line 5.* quotation mark that is never closed"),
        (5, LINES[2], "line 5.* is a duplicate: Banks in Japan already has a value for 2019-02 .*line 3"),
    ],
)
def test_a_bad_line_is_named(number, line, message):
    with pytest.raises(InputError, match=message):
        read_text(with_line(number, line))


def test_line_numbers_count_titles_empty_lines_and_breaks_inside_cells():
    with pytest.raises(InputError, match="line 9, column 4"):
        read_text('"A title\non two lines"\n\n\n' + with_line(5, "2019-04-30,Japan,Banks,abc"))


def test_a_workbook_names_the_sheet_and_the_cell():
    frame = wide(PANEL)["Japan"].astype(object)
    frame.iloc[3, 1] = "see note"
    with pytest.raises(InputError, match='data.xlsx, sheet Japan, cell C5: "see note"'):
        read_panel(workbook({"Japan": frame}))
    with pytest.raises(InputError, match='cell E3: "see note"'):
        read_panel(workbook({"Japan": frame.T}))


def test_the_remedies_work():
    assert np.isnan(read_text(with_line(5, "2019-04-30,Japan,Banks,abc"), missing="abc").values[0, 0, 3])
    doubled = CLEAN + "2019-01-31,Japan,Banks,0.5\n"
    assert read_text(doubled, duplicates="first").values[0, 0, 0] == PANEL.values[0, 0, 0]
    assert read_text(doubled, duplicates="last").values[0, 0, 0] == 0.5
    assert has_note(read_text(doubled, duplicates="last"), "Left out 1 duplicate value")


def test_duplicates_across_files_name_both():
    with pytest.raises(InputError, match="b.csv, line 2.* is a duplicate.*a.csv, line 2"):
        read_panel([text_file(CLEAN, "a.csv"), text_file(CLEAN, "b.csv")])


def test_a_country_in_two_groups():
    text = long_text(PANEL.with_groups({"Japan": "Rich", "Brazil": "Growing"}))
    text = text.replace("2019-03-31,Rich,Japan,Banks", "2019-03-31,Growing,Japan,Banks")
    with pytest.raises(
        InputError, match=r"Japan is in both Rich \(data.csv, line 2\) and Growing \(data.csv, line 4\)"
    ):
        read_text(text)
    assert read_text(text, grouping="today").groups == {"Emerging": ("Brazil",), "Developed": ("Japan",)}


def test_a_long_file_without_its_industries():
    with pytest.raises(InputError, match="no column of industries"):
        read_panel(PANEL.to_frame().drop(columns="industry"))


def test_dates_in_both_orders():
    with pytest.raises(InputError, match='line 4, column 1: "03/31/2020" is no date in the order dmy'):
        read_text("date,Banks\n31/01/2020,0.01\n29/02/2020,-0.02\n03/31/2020,0.03\n")


def test_a_negative_level():
    with pytest.raises(InputError, match='line 3, column 2: "-5" is negative'):
        read_text("date,Banks\n2020-01-31,100\n2020-02-29,-5\n", values="levels")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"Dear all,\nplease find the data attached.\n", "no table with a column of dates"),
        (LINES[0].encode(), "no table with a column of dates"),
        (b"date,country,industry\n2020-01-31,Japan,Banks\n2020-02-29,Japan,Banks\n", "no column of returns"),
        (b"<!DOCTYPE html><html><body>Error</body></html>", "is a web page"),
        (b"%PDF-1.7 and so on", "is not a table"),
        (np.random.default_rng(0).bytes(5000), "is not a table"),
        (pickle.dumps(PANEL.to_frame()), "is not a table"),
        (zipped([text_file(CLEAN)]).data[:-40], "damaged"),
        (zipped([]).data, "holds no files"),
        (zipped([zipped([text_file(CLEAN)])]).data, "zip file inside a zip file"),
        (workbook({"Sheet1": []}).data, "is empty"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (PANEL.to_frame().to_parquet()[:-20], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_table(data, message):
    with pytest.raises(InputError, match=message):
        read_panel(File("data.csv", data))


def test_a_path_that_is_no_file(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="cannot be opened"):
            read_panel(path)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"units": "percent"}, "no reading option units"),
        ({"unit": "pct"}, "unit cannot be 'pct'"),
        ({"encoding": "klingon"}, "no encoding called klingon"),
        ({"separator": "::"}, "separator cannot be"),
        ({"value_column": "yield"}, "no column called yield"),
        ({"table": 3}, "no table 3"),
        ({"per_file": {"other.csv": {}}}, "options for other.csv"),
        ({"per_file": {"data.csv": {"labels": "labels.csv"}}}, "labels cannot be 'labels.csv' for one file"),
        ({"frequency": "daily"}, "monthly data, which cannot be made daily"),
    ],
)
def test_options_that_make_no_sense(overrides, message):
    with pytest.raises(InputError, match=message):
        read_text(CLEAN, **overrides)


CELLS = ["2020-01-31", "2020-02-29", "202003", "2020", "1/2/20", "date", "country", "industry", "ticker", "return"]
CELLS += ["price", "Japan", "Banks", "US_Oil", "RF", "0.01", "-0.02", "105", "0", "5%", "", "", "NA", '"', "Total"]


@settings(max_examples=300)
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=7), st.sampled_from(",; "))
def test_any_jumble_gives_a_panel_or_a_message(rows, separator):
    try:
        panel = read_text("\n".join(map(separator.join, rows)))
    except InputError as error:
        message = str(error)
        assert message.endswith(".")
    else:
        assert panel.observed.any()


@pytest.mark.parametrize("byte", [b"\xff", b"\x01"])
def test_a_parquet_file_with_damaged_notes_in_its_footer(byte):
    table = pa.Table.from_pandas(PANEL.to_frame())
    notes = table.schema.metadata[b"pandas"].replace(b"range", b"ran" + byte)
    buffer = io.BytesIO()
    parquet.write_table(table.replace_schema_metadata({b"pandas": notes}), buffer)
    with pytest.raises(InputError, match="damaged"):
        read_panel(File("data.parquet", buffer.getvalue()))


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_column_of_the_largest_numbers_overflows_nothing():
    frame = levels(wide(PANEL)["Japan"]).assign(Huge=-1e308)
    with pytest.raises(InputError, match="too large for a price or a return"):
        read_panel(frame)
    with pytest.raises(InputError, match="makes an infinite return"):
        read_panel(frame.drop(columns="Huge"), values="log-returns", unit="decimal")


def test_a_series_with_two_different_labels():
    text, labels = "date,AAA\n2020-01-31,0.01\n2020-02-29,-0.02\n", "ticker,country,industry\nAAA,Peru,Oil\n"
    assert read_text(text, labels=text_file(labels + "AAA,Peru,Oil\n")).industries == ("Oil",)
    with pytest.raises(InputError, match="gives AAA two different labels"):
        read_text(text, labels=text_file(labels + "AAA,Peru,Gas\n"))
