"""Short Python scripts that reproduce what is on screen with the public library alone.

A user's text enters a script only through ``repr``, so it can never be anything but a string.
"""

from typing import Any

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.fit import paper_options
from matcorr_core.analysis.portfolio.backtest import backtest_options, backtest_panel
from matcorr_core.analysis.portfolio.weights import PortfolioAnalysis, weight_options
from matcorr_core.analysis.settings import Settings
from matcorr_core.analysis.within.analysis import Within
from matcorr_core.document.provenance import SIMULATED
from matcorr_core.panel import Panel
from matcorr_core.studies.file import study_name

SCRIPT_NAME = "reproduce.py"


def comparison_script(analysis: Analysis) -> str:
    """Both two-sample tests, and the pairs that each finds."""
    fit, thresholds = analysis.fit, analysis.settings.thresholds
    test = analysis.calibrated.method.lower().replace(" ", "_").replace("-", "_")
    calibrated = {name: getattr(fit.method, name) for name in ("resamples", "seed", "remove_market")}
    calibrated |= {"alpha": thresholds.alpha, "adjustment": thresholds.adjustment}
    tested = "mc.remove_market(a), mc.remove_market(b)" if fit.method.remove_market else "a, b"
    return _script(
        fit.panel,
        {"a": fit.sides[0], "b": fit.sides[1]},
        _call(f"calibrated = mc.{test}", "a, b", calibrated),
        "print(calibrated.summary())",
        "print(calibrated.support())",
        "",
        _call("paper = mc.two_sample_test", tested, paper_options(fit.method) | {"alpha": thresholds.alpha}),
        "print(paper.summary())",
        f"print(paper.support(tau={thresholds.tau!r}))",
    )


def within_script(within: Within, panel: Panel, settings: Settings) -> str:
    """The one-sample test of one side."""
    method, alpha = settings.method, settings.thresholds.alpha
    options = {"axis": within.fit.axis, **paper_options(method), "alpha": alpha}
    lines = ["side = mc.remove_market(side)"] if method.remove_market else []
    lines += [
        _call("paper = mc.one_sample_test", "side", options),
        "print(paper.summary())",
        "print(paper.correlation)",
    ]
    if within.fit.serial:
        options = {"resamples": method.resamples, "seed": method.seed, "alpha": alpha}
        lines += ["", _call("serial = mc.serial_correlation_test", "side", options), "print(serial.summary())"]
    return _script(panel, {"side": within.fit.side}, *lines)


def weights_script(portfolio: PortfolioAnalysis) -> str:
    """Both portfolios' weights."""
    fit, limits = portfolio.analysis.fit, weight_options(portfolio.analysis.settings.portfolio)
    lines = []
    for name, (side, options) in zip(("first", "second"), portfolio.covariance_options, strict=True):
        everything = list(fit.sides[side].industries)
        needed = {keyword: value for keyword, value in options.items() if value not in (None, everything)}
        lines += [
            _call("covariance = mc.estimate_covariance", "ab"[side], needed),
            _call(f"{name} = mc.gmv_weights", "covariance", limits),
        ]
    return _script(fit.panel, {"a": fit.sides[0], "b": fit.sides[1]}, *lines, "print(first, second, sep='\\n')")


def backtest_script(analysis: Analysis) -> str:
    """The walk forward through every country."""
    fit = analysis.fit
    panel = backtest_panel(fit)
    lines = [] if panel.groups == fit.panel.groups else [f"markets = markets.with_groups({dict(panel.groups)!r})"]
    lines += [_call("backtest = mc.backtest_gmv", "markets", backtest_options(fit, analysis.settings.portfolio))]
    return _script(fit.panel, {"markets": panel}, *lines, "print(backtest.volatility)")


def _script(panel: Panel, parts: dict[str, Panel], *body: str) -> str:
    opening = [
        f'"""Reproduces a matcorr result. Run it beside {study_name(panel)}.{f" {SIMULATED}." * panel.simulated}"""',
        "",
        "import matcorr_core as mc",
        "",
        f"panel = mc.read_study({study_name(panel)!r})",
        *(_selection(variable, part, panel) for variable, part in parts.items()),
    ]
    return "\n".join([*opening, "", *body, ""])


def _selection(variable: str, part: Panel, panel: Panel) -> str:
    """The shortest call that cuts ``part`` out of ``panel``."""
    options: dict[str, Any] = {}
    if panel.groups.get(part.name) == part.countries:
        start = f"panel.group({part.name!r})"
    else:
        start, options = "panel", {"name": part.name} if part.name else {}
        if part.countries != panel.countries:
            options["countries"] = list(part.countries)
    if part.industries != panel.industries:
        options["industries"] = list(part.industries)
    if len(part.dates) != len(panel.dates):
        options |= {"start": part.period_labels[0], "end": part.period_labels[-1]}
    return _call(f"{variable} = {start}.select", "", options) if options else f"{variable} = {start}"


def _call(function: str, arguments: str, options: dict[str, Any]) -> str:
    items = [*filter(None, [arguments]), *(f"{name}={value!r}" for name, value in options.items())]
    if len(line := f"{function}({', '.join(items)})") <= 100:
        return line
    if len(line := f"    {', '.join(items)}") <= 110:
        return f"{function}(\n{line}\n)"
    return "".join([f"{function}(\n", *(f"    {item},\n" for item in items), ")"])
