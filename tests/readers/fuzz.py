"""Damage made-up files at random, and report every error but InputError. The test suite does not run this.

python -m tests.readers.fuzz MINUTES [FIRST_SEED]
"""

import csv
import io
import random
import sys
import time
import traceback
import warnings

import numpy as np
import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.panel.suspects import doubts
from matcorr_core.readers import File, read_panel
from matcorr_core.readers.options import CHOICES, COLUMN_KINDS, COLUMN_ROLES
from matcorr_core.readers.tables.text_tables import read_labels
from tests.readers.helpers import small_panel, wide, workbook, zipped
from tests.readers.made_up import POLISH, bars, prices
from tests.readers.test_by_numbers import SECTORS, SHAPES
from tests.readers.test_stock_files import compustat, crsp
from tests.readers.test_vendors import BLOOMBERG, BLOOMBERG_PAIRS, FACTORS, FRENCH

ODD_CELLS = [
    *("", "", "", "0", "1", "-1", "1e308", "-1e308", "1e-320", "inf", "NA", "#NAME?", "-99.99", "5%", "1,5", "²", "٣"),
    *("9" * 30, "2020", "202013", "2021-01-31", "31/01/21", "1900-01-01", "2199-12-31", "44000", "10:00", "Q1 2020"),
    *("date", "country", "industry", "ticker", "return", "price", "Close", "Name", "RF", "Total", "field", "year"),
    *("month", "iid", "DLRET", "weight", "Japan", "TR", "XLE", "SPY", "US_Banks", "A | B", "_", "(", "()", '"', "日期"),
]
FILE_NAMES = ["data", "Japan", "XLE", "2021", "a_2021", "a_2022", "US_Banks", "in", "", "_", "(1)", "x/y", "GE"]


def tables():
    """Sound files of every shape, as rows of cells."""
    frames = {name: bars(seed) for seed, name in enumerate(SECTORS)}
    daily = prices(["Banks", "Oil"], dates=pd.bdate_range("2020-01-01", periods=70, name="date"))
    sound = [next(iter(shape(frames))) for shape in SHAPES.values()]
    sound += [wide(small_panel()), wide(small_panel()).T, daily, daily[::5], daily[::10].pct_change()]
    sound += [bars().set_axis(POLISH[1:], axis=1), prices(["XLB", "XLE", "SPY", "XLK", "XLV"])]
    texts = [frame.to_csv() for frame in sound]
    texts += [frame.to_csv(index=False) for frame in (small_panel().to_frame(), compustat(), crsp().assign(DLRET=""))]
    texts += [BLOOMBERG, BLOOMBERG_PAIRS, FACTORS, FRENCH]
    return [list(csv.reader(line.strip() for line in text.splitlines())) for text in texts]


def damaged(rows, rng):
    """``rows`` after a few slips of the hand."""
    rows = [list(row) for row in rows]
    for _ in range(rng.choice([0, 1, 1, 2, 3, 6])):
        width = max(1, *map(len, rows))
        rows = [row + [""] * (width - len(row)) for row in rows]
        at, column, cell = rng.randrange(len(rows)), rng.randrange(width), rng.choice(ODD_CELLS)
        top = min(at, rng.randrange(4))
        slips = {
            "cell": [*rows[:at], [*rows[at][:column], cell, *rows[at][column + 1 :]], *rows[at + 1 :]],
            "header": [*rows[:top], [*rows[top][:column], cell, *rows[top][column + 1 :]], *rows[top + 1 :]],
            "flat column": rows[: top + 1] + [[*row[:column], cell, *row[column + 1 :]] for row in rows[top + 1 :]],
            "lost column": [row[:column] + row[column + 1 :] for row in rows],
            "copied column": [[*row, row[column]] for row in rows],
            "lost row": rows[:top] + rows[top + 1 :] or rows,
            "new row": [*rows[:top], rng.choices(ODD_CELLS, k=width), *rows[top:]],
            "cut short": rows[: rng.choice([at, top, top + 2]) + 1],
            "stacked": rows + rows[:at],
            "turned": [list(column) for column in zip(*rows, strict=True)],
        }
        rows = rng.choice(list(slips.values()))
    return rows


def as_file(rows, sound, rng):
    """Mostly text; at times a workbook or a zip, and at times with broken bytes."""
    name, form = rng.choice(FILE_NAMES), rng.random()
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",,;\t")).writerows(rows)
    file = File(f"{name}.csv", text.getvalue().encode(rng.choice(["utf-8", "utf-8", "utf-16", "gb18030"])))
    if form < 0.08:
        sheets = rng.sample(["in", "Japan", "Sheet1", "Banks", "2021"], rng.randint(1, 2))
        file = workbook(dict(zip(sheets, [rows, damaged(rng.choice(sound), rng)], strict=False)), f"{name}.xlsx")
    elif form < 0.11:
        file = zipped([file])
    elif form < 0.14:
        file = File(f"{name}.parquet", pd.DataFrame(map(dict, map(enumerate, rows))).rename(columns=str).to_parquet())
    data = bytearray(file.data)
    for _ in range(rng.randint(1, 4) if data and rng.random() < 0.15 else 0):
        data[rng.randrange(len(data))] = rng.randrange(256)
    return File(file.name, bytes(data))


def some_options(rows, rng):
    """None, or one or two that a user might try."""
    names = [*rows[0], "column B", "column C", ""]
    options = {keyword: rng.choice(choices) for keyword, choices in CHOICES.items()}
    options |= {f"{role}_column": rng.choice(names) for role in COLUMN_ROLES}
    options |= {"columns": {rng.choice(names): rng.choice(COLUMN_KINDS)}, "labels": {rng.choice(names): ("", "Oil")}}
    options |= {"country": "Peru", "industry": "Oil", "risk_free": 2, "drop_suspects": True, "well_covered": True}
    return dict(rng.sample(list(options.items()), rng.choice([0, 0, 1, 2])))


def try_one(seed, sound):
    """Whether the files that ``seed`` stands for were read."""
    rng = random.Random(seed)
    rows = rng.choice(sound)
    parts = [damaged(rows, rng) for _ in range(rng.choice([1, 1, 1, 2, 3]))]
    files = [as_file(part, sound, rng) for part in parts]
    try:
        if rng.random() < 0.03:
            read_labels(files[0])
        panel = read_panel(files, **some_options(parts[0], rng))
    except InputError:
        return False
    assert panel.observed.any()
    assert not np.isinf(panel.values).any()
    assert all([*panel.countries, *panel.industries])
    doubts(panel)
    return True


def main(minutes, seed=0):
    """Print the first seed for each place in the code that fails. Numerical warnings count as failures."""
    warnings.simplefilter("error", RuntimeWarning)
    sound, places, read, first = tables(), set(), 0, seed
    deadline = time.monotonic() + 60 * minutes
    while time.monotonic() < deadline:
        try:
            read += try_one(seed, sound)
        except (KeyboardInterrupt, SystemExit):
            raise
        # A panic in a compiled library is no Exception.
        except BaseException as error:
            frames = traceback.extract_tb(error.__traceback__)
            place = [frame for frame in frames if "site-packages" not in frame.filename][-1]
            if (place.filename, place.lineno) not in places:
                places.add((place.filename, place.lineno))
                print(f"seed {seed}: {error!r} at {place.filename}:{place.lineno}: {place.line}", flush=True)
        seed += 1
    print(f"{seed - first:,} cases in {time.process_time():.0f} s of CPU: {read:,} read, {len(places)} places failed")
    return bool(places)


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1]), *map(int, sys.argv[2:])))
