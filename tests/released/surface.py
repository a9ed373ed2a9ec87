"""Describe what a user's program can depend on. `fixtures/428259b.json` is what these functions gave at that release.

To record a new release: ``python -m tests.released.surface > tests/released/fixtures/COMMIT.json``.
"""

import argparse
import contextlib
import inspect
import io
import json
import tempfile
from pathlib import Path

import pandas as pd

import matcorr_core as mc
from matcorr_app.cli import _parser, main

FIXTURES = Path(__file__).parent / "fixtures"
STUDIES = ("format-1", "format-1-countries", "format-1-dates")
PANEL_METHODS = ("from_array", "group", "select", "with_groups", "to_frame", "describe")


def signatures():
    """Each public function's parameters in order, as name, kind and default."""
    named = {name: getattr(mc, name) for name in mc.__all__}
    named |= {f"Panel.{name}": getattr(mc.Panel, name) for name in PANEL_METHODS}
    return {
        name: [
            [parameter.name, parameter.kind.name, repr(parameter.default)]
            for parameter in inspect.signature(value).parameters.values()
        ]
        for name, value in named.items()
        if inspect.isroutine(value) or value is mc.Panel
    }


def library_results():
    """One call of every public function, with nothing but defaults."""
    panel = mc.read_study(FIXTURES / "format-1-countries.matcorr")
    north, south = panel.group("North"), panel.group("South")
    return {
        "panel": panel,
        "one_sample_test": mc.one_sample_test(north),
        "two_sample_test": mc.two_sample_test(north, south),
        "country_permutation_test": mc.country_permutation_test(north, south),
        "period_flip_test": mc.period_flip_test(north, south),
        "date_range_test": mc.date_range_test(panel.select(end="2012"), panel.select(start="2013")),
        "serial_correlation_test": mc.serial_correlation_test(north),
        "separability_test": mc.separability_test(north),
        "backtest_gmv": mc.backtest_gmv(panel),
    }


def attributes(results):
    return {name: [item for item in dir(result) if not item.startswith("_")] for name, result in results.items()}


def library_numbers(results):
    numbers = {name: [result.statistic, result.pvalue] for name, result in results.items() if name.endswith("_test")}
    covariance = mc.estimate_covariance(results["panel"].group("North"))
    numbers["gmv_weights"] = mc.gmv_weights(covariance).tolist()
    numbers["backtest_gmv"] = results["backtest_gmv"].volatility.mean().tolist()
    return numbers


def flags(parser=None, command="matcorr"):
    """For each command and flag: how many values it takes, and its choices."""
    found = {}
    for action in (parser or _parser())._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                found |= flags(inner, f"{command} {name}")
            continue
        for flag in action.option_strings or [action.dest]:
            found[f"{command} {flag}"] = [action.nargs, action.choices and list(action.choices)]
    return found


def rerun(study, folder):
    """What ``matcorr compare STUDY --json --out FOLDER`` prints and writes."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed):
        assert main(["compare", str(FIXTURES / f"{study}.matcorr"), "--json", "--out", str(folder)]) == 0
    summary = json.loads(printed.getvalue())
    tables = {path.name: pd.read_csv(path) for path in sorted(folder.glob("*.csv"))}
    return {
        "keys": key_paths(summary),
        "sides": summary["sides"],
        "settings": summary["settings"],
        "tests": {
            test: {key: summary[test][key] for key in ("method", "statistic", "pvalue", "reject", "pairs")}
            for test in ("calibrated", "paper")
        },
        "files": sorted(path.name for path in folder.iterdir()),
        "weights": tables["weights.csv"].set_index("Industry").filter(like="In ").to_dict(),
    }


def key_paths(value, path=""):
    if isinstance(value, dict):
        return sorted({found for key, item in value.items() for found in key_paths(item, f"{path}/{key}")})
    if isinstance(value, list) and value:
        return sorted({path, *key_paths(value[0], path)})
    return [path]


def record():
    results = library_results()
    with tempfile.TemporaryDirectory() as folder:
        studies = {study: rerun(study, Path(folder) / study) for study in STUDIES}
    return {
        "names": mc.__all__,
        "signatures": signatures(),
        "attributes": attributes(results),
        "numbers": library_numbers(results),
        "flags": flags(),
        "studies": studies,
    }


if __name__ == "__main__":
    print(json.dumps(record(), ensure_ascii=False))
