"""The tables of a comparison."""

import numpy as np

from matcorr_core.analysis.analysis import Analysis
from matcorr_core.analysis.findings import Findings, Mark
from matcorr_core.analysis.table import CORRELATION, DIFFERENCE, INTEGER, PVALUE, Table


def pairs_table(findings: Findings) -> Table:
    """Every pair, the strongest evidence first."""
    cells = findings.ranked_pairs()
    industries, (first, second) = np.array(findings.industries, dtype=object), findings.names
    return Table.of(
        f"{findings.prefix}pairs",
        f"Correlation of each pair of industries: {first} against {second}",
        {
            "Industry": (industries[cells[0]], None),
            "With": (industries[cells[1]], None),
            "Finding": ([findings.legend[Mark(mark)] for mark in findings.marks[cells]], None),
            f"In {first}": (findings.correlations[0][cells], CORRELATION),
            f"In {second}": (findings.correlations[1][cells], CORRELATION),
            "Difference": (findings.difference[cells], DIFFERENCE),
            **{evidence.label: (evidence.values[cells], evidence.format) for evidence in findings.evidence},
        },
        findings.basis,
    )


def industries_table(analysis: Analysis) -> Table:
    """Each industry's mean correlation with the rest on observed returns, the largest difference first."""
    means = analysis.calibrated.industries.assign(pairs=abs(analysis.findings.support).sum(axis=0))
    means = means.sort_values("difference", key=abs, ascending=False)
    first, second = analysis.names
    return Table.of(
        "industries",
        f"Mean correlation with the other industries: {first} against {second}",
        {
            "Industry": (means.index, None),
            f"In {first}": (means["first"], CORRELATION),
            f"In {second}": (means["second"], CORRELATION),
            "Difference": (means["difference"], DIFFERENCE),
            "Adjusted p": (means["pvalue"], PVALUE),
            "Confirmed pairs": (means["pairs"], INTEGER),
        },
        "Each industry's mean correlation with the rest, over its testable pairs. Nothing is filled.",
    )


def paper_industries_table(analysis: Analysis) -> Table:
    """The same means from the paper's estimates, as in its section 6.2."""
    (first, second), means = analysis.names, analysis.paper.mean_correlations
    means = means.set_axis(["first", "second"], axis="columns")
    means = means.assign(difference=means["first"] - means["second"], pairs=abs(analysis.paper_findings.support).sum(0))
    means = means.sort_values("difference", key=abs, ascending=False)
    return Table.of(
        "paper-industries",
        f"Mean correlation with the other industries, by the paper's method: {first} against {second}",
        {
            "Industry": (means.index, None),
            f"In {first}": (means["first"], CORRELATION),
            f"In {second}": (means["second"], CORRELATION),
            "Difference": (means["difference"], DIFFERENCE),
            "Flagged pairs": (means["pairs"], INTEGER),
        },
        "Each industry's mean correlation with the rest, after the paper's gap filling and whitening.",
    )
