"""Any panel, written in any supported layout, reads back equal."""

import csv

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from matcorr_core.export.csv_file import csv_text
from matcorr_core.panel import Panel
from matcorr_core.readers import File, read_panel
from tests.readers.helpers import assert_same, levels, wide, workbook, zipped

COUNTRIES = ["Japan", "South Africa", "DE", "CHE", "New Zealand", "Brazil", "US"]
INDUSTRIES = ["Banks", "Oil & Gas", "Health Care", "Télécoms", "银行", "Food, Drink", "IT", "Fin", 'Big "Tech"']
ODD_LABELS = ["=1+1", "<img src=x>", "$$ER", "![a](b)", "-5", "@home", "10", "NA", "Market 01", "a;b", "Total"]


@st.composite
def panels(draw, countries=COUNTRIES, industries=INDUSTRIES, gaps=True):
    names = [
        draw(st.lists(st.sampled_from(pool), min_size=2, max_size=4, unique=True)) for pool in (countries, industries)
    ]
    rng = np.random.default_rng(draw(st.integers(0, 1000)))
    shape = (*map(len, names), draw(st.integers(14, 30)))
    values = rng.normal(0.005, 0.05, shape).round(6)
    if gaps:
        is_gap = rng.random(shape) < draw(st.sampled_from([0, 0.1, 0.4]))
        is_gap[0, 0] = False
        values[is_gap] = np.nan
    dates = pd.date_range(f"{draw(st.integers(1950, 2020))}-01-31", periods=shape[2], freq="ME")
    return Panel.from_array(values, countries=names[0], industries=names[1], dates=dates)


def flat(panel, pattern):
    frame = wide(panel)
    return frame.set_axis([pattern.format(*column) for column in frame], axis=1)


def by_country(panel):
    return {country: wide(panel)[country] for country in panel.countries}


def pairs(panel):
    """Each series with a date column of its own, without its gaps."""
    parts = [series.dropna().reset_index() for _, series in flat(panel, "{} | {}").items()]
    return pd.concat(parts, axis=1).set_index(pd.Index(range(max(map(len, parts)))))


#: Each gives a frame, and whether its index is written.
TABLES = {
    "long": lambda panel: (panel.to_frame(), False),
    "long with row numbers": lambda panel: (panel.to_frame(), True),
    "long, shuffled": lambda panel: (panel.to_frame().sample(frac=1, random_state=0).iloc[:, ::-1], False),
    "two header rows": lambda panel: (wide(panel), True),
    "underscores": lambda panel: (flat(panel, "{}_{}"), True),
    "bars, newest first": lambda panel: (flat(panel, "{} | {}")[::-1], True),
    "country last": lambda panel: (flat(panel, "{1} ({0})"), True),
    "industries across": lambda panel: (wide(panel).stack(level=0).rename_axis(["date", "country"]), True),
    "countries across": lambda panel: (wide(panel).stack(level=1).rename_axis(["date", "sector"]), True),
    "dates across": lambda panel: (wide(panel).T.rename_axis(["country", "industry"]).rename(columns=str), True),
    "column pairs": lambda panel: (pairs(panel), False),
}
DATE_FORMATS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%b %d, %Y", "%d-%b-%Y", "%Y%m%d", "%Y%m", "%Y-%m"]
dialects = st.fixed_dictionaries(
    {
        "sep": st.sampled_from([",", ";", "\t"]),
        "decimal": st.sampled_from(".,"),
        "date_format": st.sampled_from(DATE_FORMATS),
        "na_rep": st.sampled_from(["", "NA", "#N/A"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "lineterminator": st.sampled_from(["\n", "\r\n"]),
    }
)


@pytest.mark.parametrize("layout", TABLES)
@settings(max_examples=15)
@given(panel=panels(), dialect=dialects, encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]), data=st.data())
def test_text_files(layout, panel, dialect, encoding, data):
    scale = data.draw(st.sampled_from([1, 100]))
    frame, index = TABLES[layout](Panel(panel.values * scale, panel.countries, panel.industries, panel.dates))
    title, footer = data.draw(st.sampled_from([("", ""), ("Sector returns\n\n", "\nSource: own work\n")]))
    text = title + frame.to_csv(index=index, **dialect) + footer
    assert_same(read_panel(File("data.csv", text.encode(encoding))), panel)


@pytest.mark.parametrize("layout", TABLES)
@settings(max_examples=4)
@given(panel=panels())
def test_workbooks_and_frames(layout, panel):
    frame, _ = TABLES[layout](panel)
    assert_same(read_panel(workbook({"Sheet1": frame})), panel)
    assert_same(read_panel(frame), panel)


@pytest.mark.parametrize("layout", ["long", "two header rows", "underscores", "industries across"])
@settings(max_examples=4)
@given(panel=panels())
def test_parquet(layout, panel):
    assert_same(read_panel(File("data.parquet", TABLES[layout](panel)[0].to_parquet())), panel)


@settings(max_examples=10)
@given(panels())
def test_a_sheet_or_a_file_a_country(panel):
    frames = by_country(panel)
    files = [File(f"{country}.csv", frame.to_csv().encode()) for country, frame in frames.items()]
    stacked = "\n".join(f"{country}\n{frame.to_csv()}" for country, frame in frames.items())
    for source in (workbook(frames), files, zipped(files), File("data.csv", stacked.encode())):
        assert_same(read_panel(source), panel)


@settings(max_examples=10)
@given(panels(gaps=False), dialects)
def test_index_levels(panel, dialect):
    prices = levels(wide(panel))
    assert_same(read_panel(File("data.csv", prices.to_csv(**dialect).encode())), panel)
    long = prices.stack(level=[0, 1]).rename_axis(["date", "country", "industry"]).rename("level")
    assert_same(read_panel(File("data.csv", long.to_csv(**dialect).encode())), panel)


@given(panels(ODD_LABELS, ODD_LABELS))
def test_the_products_own_export_keeps_odd_labels_and_groups(panel):
    panel = panel.with_groups({panel.countries[0]: "=A1", panel.countries[1]: "新兴"})
    read = read_panel(File("data.csv", csv_text(panel.to_frame()).encode("utf-8-sig")))
    assert_same(read, panel)
    assert read.groups == panel.groups
