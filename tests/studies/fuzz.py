"""Damage study files at random, and print every kind of exception but InputError that opening one raises.

python -m tests.studies.fuzz SECONDS [SEED]
"""

import json
import random
import sys
import time
import traceback
import warnings
import zipfile
from collections import Counter
from dataclasses import replace

from matcorr_core import InputError, MatcorrWarning
from matcorr_core.studies.format import study_bytes
from matcorr_core.studies.study import Study
from tests.panels import small_panel
from tests.studies.helpers import FORMAT_1, full_study, members_of, reopened, zipped

ODD_VALUES = [
    *(None, True, False, 0, 1, -1, 2**63, -(2**63), 10**400, 0.5, -0.0, 1e308, 1e-320, float("nan"), float("inf")),
    *("", " ", "\0", "\ud800", "x" * 999),
    *("NaT", "now", "0001-01-01", "9999-12-31", "2020-13", "2020-01-31T10:00+05:00"),
    *("groups", "dates", "daily", "undated", "999999999 a year", "Land 0", "Banks", "2010-01", "../x"),
    *([], [[]], [None], [1, 2], ["a", "a"], [["a", "b", 1]], {}, {"": {}}, {"a": []}, {"a": {"b": None}}),
]
ODD_CELLS = [b"", b"inf", b"nan", b"1e999", b"-1", b"1_0", b"\xff", b"\0", b"\n", b",", b"\r", b"9" * 400]


def seeds():
    panel = small_panel(size=2, periods=4, industries=("Banks", "Oil"))
    undated = replace(panel, dates=range(1, 5), frequency=None)
    studies = [full_study(panel), Study.of(panel.select(countries=["Land 0"])), Study.of(undated)]
    return [*map(study_bytes, studies), FORMAT_1.read_bytes()]


def places(value):
    """Every container in a JSON value, with each of its keys."""
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in list(keys)[: 4 if isinstance(value, list) else None]:
        yield value, key
        yield from places(value[key])


def with_odd_entries(members, rng):
    manifest = json.loads(members["study.json"])
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        found = list(places(manifest))
        owner, key = rng.choice(found)
        other, other_key = rng.choice(found)
        if rng.random() < 0.15:
            del owner[key]
        else:
            owner[key] = json.loads(json.dumps(rng.choice(ODD_VALUES) if rng.random() < 0.8 else other[other_key]))
    return members | {"study.json": json.dumps(manifest).encode()}


def with_odd_bytes(content, rng):
    damaged = bytearray(content)
    for _ in range(rng.choice([1, 1, 2, 8])):
        # A zip's directory is at its end.
        start = rng.randrange(max(len(damaged) - rng.choice([400, len(damaged)]), 0), len(damaged) + 1)
        piece = rng.choice([rng.randbytes(1), b"\xff\xff\xff\xff", rng.choice(ODD_CELLS)])
        damaged[start : start + rng.choice([len(piece), len(piece), 0, 30])] = piece
    return bytes(damaged)


def damaged(content, rng):
    members, way = members_of(content), rng.random()
    if way < 0.3:
        return with_odd_bytes(content, rng)
    if way < 0.45:
        name = rng.choice(list(members))
        return zipped(members | {name: with_odd_bytes(members[name], rng)}, zipfile.ZIP_DEFLATED)
    return zipped(with_odd_entries(members, rng))


def use(content):
    """Open a study, and do what every page does with one that opens."""
    study = reopened(content)
    study.panel.describe()
    study.settings.selection.in_use(study.panel)
    study.with_data(study.original, study.edits)
    reopened(study_bytes(study))


def main(seconds, seed=0):
    warnings.simplefilter("ignore", MatcorrWarning)
    warnings.simplefilter("error", RuntimeWarning)
    rng, contents, outcomes = random.Random(seed), seeds(), Counter()
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        content = damaged(rng.choice(contents), rng)
        try:
            use(content)
            outcomes["opened"] += 1
        except InputError:
            outcomes["refused"] += 1
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            kind = f"{type(error).__name__} at {place.filename}:{place.lineno}"
            if kind not in outcomes:
                print(f"Case {outcomes.total()} of seed {seed}:", traceback.format_exc(), sep="\n", flush=True)
            outcomes[kind] += 1
    print(dict(outcomes), f"in {time.process_time():.0f} s of CPU time")
    return int(bool(outcomes.keys() - {"opened", "refused"}))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
