"""Any panel, written in any supported layout, reads back equal."""

import csv
from itertools import cycle, islice

import numpy as np
import pandas as pd
import pytest

from matcorr_core.export.csv_file import csv_text
from matcorr_core.panel import Panel
from matcorr_core.readers import File, read_panel
from tests.readers.helpers import assert_same, levels, wide, workbook, zipped

COUNTRIES = ["Japan", "South Africa", "DE", "CHE", "New Zealand", "Brazil", "US"]
INDUSTRIES = ["Banks", "Oil & Gas", "Health Care", "Télécoms", "银行", "Food, Drink", "IT", "Fin", 'Big "Tech"']
ODD_LABELS = ["=1+1", "<img src=x>", "$$ER", "![a](b)", "-5", "@home", "10", "NA", "Market 01", "a;b", "Total"]


def panels(number, countries=COUNTRIES, industries=INDUSTRIES, gaps=(0.4, 0.1, 0)):
    """Panels of 2 to 4 countries and industries, which take each share of ``gaps`` in turn."""
    rng = np.random.default_rng(0)
    for share in islice(cycle(gaps), number):
        names = [rng.choice(pool, rng.integers(2, 5), replace=False).tolist() for pool in (countries, industries)]
        shape = (*map(len, names), rng.integers(14, 31))
        values = rng.normal(0.005, 0.05, shape).round(6)
        is_gap = rng.random(shape) < share
        is_gap[0, 0] = False
        values[is_gap] = np.nan
        dates = pd.date_range(f"{rng.integers(1950, 2021)}-01-31", periods=shape[2], freq="ME")
        yield Panel.from_array(values, countries=names[0], industries=names[1], dates=dates)


def every_choice(choices, seed=0):
    """As few combinations as hold each choice at least once. Another ``seed`` pairs them in another way."""
    rng, number = np.random.default_rng(seed), max(map(len, choices.values()))
    orders = {name: rng.permutation(number) % len(options) for name, options in choices.items()}
    return [{name: options[orders[name][case]] for name, options in choices.items()} for case in range(number)]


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
DIALECTS = {
    "sep": [",", ";", "\t"],
    "decimal": [".", ","],
    "date_format": DATE_FORMATS,
    "na_rep": ["", "NA", "#N/A"],
    "quoting": [csv.QUOTE_MINIMAL, csv.QUOTE_ALL],
    "lineterminator": ["\n", "\r\n"],
}
TEXTS = {
    **DIALECTS,
    "encoding": ["utf-8", "utf-8-sig", "utf-16"],
    "scale": [1, 100],
    "around": ["{}", "Sector returns\n\n{}\nSource: own work\n"],
}


@pytest.mark.parametrize("layout", TABLES)
def test_text_files(layout):
    cases = every_choice(TEXTS, seed=list(layout.encode()))
    for panel, dialect in zip(panels(len(cases)), cases, strict=True):
        encoding, scale, around = (dialect.pop(name) for name in ("encoding", "scale", "around"))
        frame, index = TABLES[layout](Panel(panel.values * scale, panel.countries, panel.industries, panel.dates))
        text = around.format(frame.to_csv(index=index, **dialect))
        assert_same(read_panel(File("data.csv", text.encode(encoding))), panel)


@pytest.mark.parametrize("layout", TABLES)
def test_workbooks_and_frames(layout):
    for panel in panels(3):
        frame, _ = TABLES[layout](panel)
        assert_same(read_panel(workbook({"Sheet1": frame})), panel)
        assert_same(read_panel(frame), panel)


@pytest.mark.parametrize("layout", ["long", "two header rows", "underscores", "industries across"])
def test_parquet(layout):
    for panel in panels(3):
        assert_same(read_panel(File("data.parquet", TABLES[layout](panel)[0].to_parquet())), panel)


def test_a_sheet_or_a_file_a_country():
    checked = list(panels(6))
    assert {country for panel in checked for country in panel.countries} == set(COUNTRIES)
    for panel in checked:
        frames = by_country(panel)
        files = [File(f"{country}.csv", frame.to_csv().encode()) for country, frame in frames.items()]
        stacked = "\n".join(f"{country}\n{frame.to_csv()}" for country, frame in frames.items())
        for source in (workbook(frames), files, zipped(files), File("data.csv", stacked.encode())):
            assert_same(read_panel(source), panel)


def test_index_levels():
    dialects = every_choice(DIALECTS)
    for panel, dialect in zip(panels(len(dialects), gaps=[0]), dialects, strict=True):
        prices = levels(wide(panel))
        assert_same(read_panel(File("data.csv", prices.to_csv(**dialect).encode())), panel)
        long = prices.stack(level=[0, 1]).rename_axis(["date", "country", "industry"]).rename("level")
        assert_same(read_panel(File("data.csv", long.to_csv(**dialect).encode())), panel)


def test_the_products_own_export_keeps_odd_labels_and_groups():
    for panel in panels(25, ODD_LABELS, ODD_LABELS):
        grouped = panel.with_groups({panel.countries[0]: "=A1", panel.countries[1]: "新兴"})
        read = read_panel(File("data.csv", csv_text(grouped.to_frame()).encode("utf-8-sig")))
        assert_same(read, grouped)
        assert read.groups == grouped.groups
