"""An analysis as plain values, for JSON."""

from dataclasses import asdict
from typing import Any

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.findings import Findings
from matcorr_core.analysis.compare.verdict import verdict
from matcorr_core.inference.results import HypothesisResult


def summary(analysis: Analysis) -> dict[str, Any]:
    """Both tests with the pairs that each found, the verdict, the notes and the settings."""
    paper, words = analysis.paper, verdict(analysis)
    return {
        "verdict": words.headline,
        "disagreement": words.disagreement,
        "missed": words.missed,
        "detectable": {"pair": analysis.calibrated.detectable_pair, "shift": analysis.calibrated.detectable_shift},
        "warnings": analysis.doubts,
        "sides": analysis.names,
        "calibrated": _test(analysis.calibrated, analysis.findings),
        "paper": _test(paper, analysis.paper_findings)
        | {"whitening": paper.whitening, "bandwidth": paper.bandwidth, "filled_share": paper.filled_share},
        "source": analysis.fit.panel.source,
        "simulated": analysis.fit.panel.simulated,
        "notes": (*analysis.fit.panel.notes, *analysis.notes),
        "settings": asdict(analysis.settings),
    }


def _test(result: HypothesisResult, findings: Findings) -> dict[str, Any]:
    support, (first, second) = findings.support, findings.correlations
    return {
        "method": result.method,
        "null_hypothesis": result.null_hypothesis,
        "statistic": result.statistic,
        "pvalue": result.pvalue,
        "reject": result.reject,
        "pairs": [
            {
                "industries": [findings.industries[position] for position in cell],
                "correlations": [float(first[cell]), float(second[cell])],
                "sign": int(support[cell]),
            }
            for cell in zip(*findings.ranked_pairs(), strict=True)
            if support[cell]
        ],
    }
