"""The script that reproduces the tests within one market or group."""

from matcorr_core.analysis.compare.fit import paper_options
from matcorr_core.analysis.settings import Settings
from matcorr_core.analysis.within.analysis import Within
from matcorr_core.document.script import Script, call
from matcorr_core.panel import Panel


def within_script(within: Within, panel: Panel, settings: Settings) -> Script:
    """The one-sample test of one side."""
    method, alpha = settings.method, settings.thresholds.alpha
    options = {"axis": within.fit.axis, **paper_options(method), "alpha": alpha}
    lines = ["side = mc.remove_market(side)"] if method.remove_market else []
    lines += [call("paper = mc.one_sample_test", "side", options), "print(paper.summary())", "print(paper.correlation)"]
    if within.fit.serial:
        options = {"resamples": method.resamples, "seed": method.seed, "alpha": alpha}
        lines += ["", call("serial = mc.serial_correlation_test", "side", options), "print(serial.summary())"]
    return Script.of(panel, {"side": within.fit.side}, *lines)
