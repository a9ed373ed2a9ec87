"""The script that reproduces the tests within one market or group."""

from matcorr_core.analysis.compare.fit import paper_options
from matcorr_core.analysis.settings import Settings
from matcorr_core.analysis.within.observed import Observed
from matcorr_core.document.script import Script, call
from matcorr_core.inference.calibrated import FEWEST_PERIODS
from matcorr_core.panel import Panel


def within_script(observed: Observed, axis: str, panel: Panel, settings: Settings) -> Script:
    """The plain correlations or the serial test, and then the published one-sample test."""
    method, alpha = settings.method, settings.thresholds.alpha
    lines = ["side = mc.remove_market(side)"] if method.remove_market else []
    if axis == "periods":
        options = {"resamples": method.resamples, "seed": method.seed, "alpha": alpha}
        lines += [call("serial = mc.serial_correlation_test", "side", options), "print(serial.summary())"]
    else:
        fewest = min(FEWEST_PERIODS, len(observed.side.dates))
        lines += [
            'returns = side.to_frame().pivot(index=["country", "date"], columns="industry", values="return")',
            f'observed = returns.groupby("country").corr(min_periods={fewest}).groupby("industry").mean()',
            "print(observed)",
        ]
    published = call("paper = mc.one_sample_test", "side", {"axis": axis, **paper_options(method), "alpha": alpha})
    return Script.of(panel, {"side": observed.side}, *lines, "", published, "print(paper.summary())")
