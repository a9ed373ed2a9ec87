"""Panels, and the files that people would write them as."""

import io
import zipfile
from textwrap import dedent

import numpy as np
import pandas as pd

from matcorr_core.panel import Panel
from matcorr_core.readers import File, read_panel


def small_panel(countries=("Japan", "Brazil"), industries=("Banks", "Energy", "Retail"), months=26, seed=0):
    values = np.random.default_rng(seed).normal(0.005, 0.05, (len(countries), len(industries), months)).round(6)
    dates = pd.date_range("2019-01-31", periods=months, freq="ME")
    return Panel.from_array(values, countries=countries, industries=industries, dates=dates)


def wide(panel):
    """Dates down, and (country, industry) across."""
    columns = pd.MultiIndex.from_product([panel.countries, panel.industries])
    return pd.DataFrame(panel.values.reshape(len(columns), -1).T, panel.dates.rename("date"), columns)


def levels(returns):
    """Index levels from 1,000, a month before the first return."""
    base = pd.DataFrame(0.0, [returns.index[0] - pd.offsets.MonthEnd()], returns.columns)
    return 1000 * (1 + pd.concat([base, returns])).cumprod().rename_axis("date")


def long_text(panel, **options):
    return panel.to_frame().to_csv(index=False, lineterminator="\n", **options)


def text_file(text, name="data.csv", encoding="utf-8"):
    return File(name, dedent(text).lstrip("\n").encode(encoding))


def read_text(text, name="data.csv", **overrides):
    return read_panel(text_file(text, name), **overrides)


def workbook(sheets, name="data.xlsx"):
    """A sheet for each frame, or for each list of rows."""
    buffer = io.BytesIO()
    options = {"options": {"strings_to_formulas": False, "in_memory": True}}
    with pd.ExcelWriter(buffer, engine="xlsxwriter", engine_kwargs=options) as writer:
        for sheet, content in sheets.items():
            if isinstance(content, list):
                pd.DataFrame([dict(enumerate(row)) for row in content]).to_excel(
                    writer, sheet_name=sheet, header=False, index=False
                )
            else:
                content.to_excel(writer, sheet_name=sheet)
    return File(name, buffer.getvalue())


def index_workbook(country, names, seed):
    """Levels at three frequencies, with the country only in the file's name."""
    rng = np.random.default_rng(seed)
    spans = {"Weekly": ("W-WED", 20), "Monthly": ("ME", 61), "Yearly": ("YE", 5)}
    sheets = {
        sheet: pd.DataFrame(
            500 * np.exp(rng.normal(0, 0.05, (periods, len(names))).cumsum(axis=0)),
            pd.date_range("2016-01-01", periods=periods, freq=step),
            [f"{name} - PRICE INDEX" for name in names],
        )
        for sheet, (step, periods) in spans.items()
    }
    return workbook(sheets, f"{country}.xlsx"), sheets


def zipped(files, name="data.zip"):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.writestr(file.name, file.data)
    return File(name, buffer.getvalue())


def assert_same(read, expected):
    """The same returns under the same labels, in any order. Levels and percent cost a few last digits."""
    assert set(read.countries) == set(expected.countries)
    assert set(read.industries) == set(expected.industries)
    assert list(read.dates) == list(expected.dates)
    ordered = read.select(countries=expected.countries, industries=expected.industries)
    np.testing.assert_allclose(ordered.values, expected.values, rtol=0, atol=1e-12)


def has_note(panel, words):
    return any(words in note for note in panel.notes)
