"""What vendors put above and beside their data, and workbooks with one sheet at fault."""

import numpy as np
import pytest

from matcorr_core.errors import InputError
from matcorr_core.readers import read_panel
from matcorr_core.readers.questions import Question
from tests.readers.helpers import has_note, workbook
from tests.readers.made_up import csv_file, prices, returns_of, rows_of

FRAME = prices("abc")
ROWS = rows_of(FRAME)
START, END = ROWS[0][0], ROWS[-1][0]
TICKERS = ["AAAA US Equity", "BBBB US Equity", "CCCC US Equity"]


@pytest.mark.parametrize(
    ("stamp", "caption", "field"), [("Updated at", "Timestamp", "TRDPRC_1"), ("Stan z", "Czas", "QX_1")]
)
def test_refinitiv(stamp, caption, field):
    codes = (".SECT01", ".SECT02", ".SECT03")
    stamps = [f"{stamp} 10:00:01", "", f"{stamp} 10:00:03", f"{stamp} 10:00:04"]
    panel = read_panel(workbook({"Sheet1": [["", *codes], stamps, [caption, *[field] * 3], *ROWS]}))
    assert (len(panel.countries), panel.industries) == (1, codes)
    np.testing.assert_allclose(panel.values[0], returns_of(FRAME))


@pytest.mark.parametrize("captions", [("Name", "Code", "CURRENCY"), ("Nazwa", "Kod", "Waluta")])
def test_a_second_datastream_request_beside_the_data(captions):
    settings = [[*pair, "", "", *pair] for pair in (("Start", START), ("End", END), ("Frequency", "M"))]
    names = [f"{name} - TOT RETURN IND" for name in ("JAPAN-DS Banks", "JAPAN-DS Energy", "BRAZIL-DS Banks")]
    header = zip(captions, (names, ["BANKSJP(RI)", "ENEGYJP(RI)", "BANKSBR(RI)"], ["E"] * 3), strict=True)
    panel = read_panel(workbook({"Sheet1": [*settings, *([caption, *row] for caption, row in header), *ROWS]}))
    assert (panel.countries, panel.industries) == (("Japan", "Brazil"), ("Banks", "Energy"))
    np.testing.assert_allclose(panel.values.reshape(4, -1)[:3], returns_of(FRAME))


@pytest.mark.parametrize("blank", ["", "#NAME?"])
def test_bloombergs_blank_first_date(blank):
    header = [["Start Date", START], ["End Date"], [], ["", *TICKERS], [], ["Dates", *["PX_LAST"] * 3]]
    panel = read_panel(workbook({"Sheet1": [*header, [blank, *ROWS[0][1:]], *ROWS[1:]]}))
    np.testing.assert_allclose(panel.values[0], returns_of(FRAME)[:, 1:])
    assert has_note(panel, "has no date (sheet Sheet1, cell A7)")


def test_a_blank_first_date_in_one_pair_of_columns():
    rows = [[day, first, day, second] for day, first, second, _ in ROWS]
    rows[0][2] = ""
    panel = read_panel(workbook({"Sheet1": [[TICKERS[0], "", TICKERS[1]], ["Date", "PX_LAST"] * 2, *rows]}))
    assert np.argwhere(~panel.observed).tolist() == [[0, 1, 0]]


@pytest.mark.parametrize("upper", [TICKERS, ["US0001", "US0002", "US0003"]])
def test_a_second_row_of_tickers_holds_no_countries(upper):
    header = [["", *upper], ["", *["Last Price"] * 3], ["Dates", *TICKERS]]
    panel = read_panel(workbook({"Sheet1": [*header, *ROWS]}))
    assert (panel.countries, list(panel.industries)) == (("United States",), TICKERS)
    np.testing.assert_allclose(panel.values[0], returns_of(FRAME))


@pytest.mark.parametrize(("column", "text"), [(0, "soon"), (2, "see note")])
def test_a_sheet_at_fault_is_named_and_the_others_are_offered(column, text):
    good = [["Date", "Banks", "Energy", "Retail"], *ROWS]
    bad = [list(row) for row in good]
    bad[5][column] = text
    file = workbook({"Japan": good, "Peru": bad, "Chile": good})
    with pytest.raises(Question, match="sheet Peru, cell .6.*read Japan and Chile, with skip_sheets='Peru'"):
        read_panel(file)
    assert read_panel(file, skip_sheets="Peru").countries == ("Japan", "Chile")


def test_keeping_the_first_is_not_advised_when_it_would_lose_most_series():
    with pytest.raises(InputError, match="different series under one name") as refused:
        read_panel(csv_file(FRAME, header=["Date", "Banks", "Banks", "Banks"]))
    assert "duplicates=" not in str(refused.value)
