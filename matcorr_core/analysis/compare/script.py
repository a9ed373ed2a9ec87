"""The script that reproduces a comparison."""

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.fit import calibrated_options, paper_options
from matcorr_core.document.script import Script, call


def comparison_script(analysis: Analysis) -> Script:
    """Both two-sample tests, and the pairs that each finds."""
    fit, thresholds = analysis.fit, analysis.settings.thresholds
    test = analysis.calibrated.method.lower().replace(" ", "_").replace("-", "_")
    calibrated = calibrated_options(fit.method) | {"alpha": thresholds.alpha, "adjustment": thresholds.adjustment}
    tested = "mc.remove_market(a), mc.remove_market(b)" if fit.method.remove_market else "a, b"
    return Script.of(
        fit.panel,
        {"a": fit.sides[0], "b": fit.sides[1]},
        call(f"calibrated = mc.{test}", "a, b", calibrated),
        "print(calibrated.summary())",
        "print(calibrated.support())",
        "",
        call("paper = mc.two_sample_test", tested, paper_options(fit.method) | {"alpha": thresholds.alpha}),
        "print(paper.summary())",
        f"print(paper.support(tau={thresholds.tau!r}))",
    )
