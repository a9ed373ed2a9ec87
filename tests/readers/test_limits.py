"""Past a limit the reader refuses before it spends the memory."""

import io
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from matcorr_core.errors import InputError
from matcorr_core.readers import File, limits, read_panel
from tests.readers.helpers import long_text, read_text, small_panel, text_file, zipped

CLEAN = long_text(small_panel())


def assert_refused_cheaply(source, message):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read_panel(source)
        assert tracemalloc.get_traced_memory()[1] < 20 * limits.MEGABYTE
    finally:
        tracemalloc.stop()


def test_a_large_file_is_not_read(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert_refused_cheaply(path, "limit of 200 MB a file")


def test_a_stream_is_read_only_as_far_as_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", limits.MEGABYTE)
    stream = io.BytesIO(bytes(10 * limits.MEGABYTE))
    assert_refused_cheaply(stream, "limit of 1 MB a file")
    assert stream.tell() == 2 * limits.MEGABYTE


def test_a_zip_is_not_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 25 * limits.MEGABYTE)
    assert_refused_cheaply(zipped([File("zeros.csv", bytes(30 * limits.MEGABYTE))]), "unpacks to 30 MB")


def test_a_stray_cell_far_away_does_not_make_a_huge_sheet():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "date")
        sheet.write("CV200000", 1)
    assert_refused_cheaply(File("stray.xlsx", buffer.getvalue()), "200,000 rows by 100 columns")


def test_one_endless_line_does_not_widen_all_the_others():
    assert_refused_cheaply(text_file(CLEAN * 10 + "," * 40_000), "the limit is 30,000,000 cells")


def test_a_parquet_file_is_judged_by_its_footer(monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 100)
    assert_refused_cheaply(File("data.parquet", small_panel().to_frame().to_parquet()), "156 rows by 4 columns")


def sparse(countries, industries, months):
    rows = np.arange(max(countries, industries, months))
    dates = pd.date_range("1900-01-31", periods=months, freq="ME")[rows % months]
    labels = {"country": [f"c{at}" for at in rows % countries], "industry": [f"i{at}" for at in rows % industries]}
    return pd.DataFrame({"date": dates, **labels, "return": np.sin(rows) / 20})


def test_a_sparse_file_does_not_become_a_dense_panel():
    assert_refused_cheaply(sparse(100, 500, 500), "500 returns would be spread over .* 25,000,000 cells")


@pytest.mark.parametrize(("limit", "message"), [("SERIES", "different values"), ("UNDATED_ROWS", "30 undated rows")])
def test_too_many_labels_or_remarks(monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 20)
    with pytest.raises(InputError, match=message):
        read_text(CLEAN + "A remark\n" * 29)


def test_too_many_industries():
    assert_refused_cheaply(sparse(1, 2001, 12), "2,001 industries; the limit is 2,000")


def test_too_large_a_panel(monkeypatch):
    monkeypatch.setattr("matcorr_core.panel.limits.CELLS", 100)
    with pytest.raises(InputError, match="156 cells; the limit is 100"):
        read_text(CLEAN)
