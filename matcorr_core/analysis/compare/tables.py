"""The tables of a comparison."""

import numpy as np

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.findings import Findings, Mark
from matcorr_core.arrays import observed_mean, off_diagonal
from matcorr_core.document.table import CORRELATION, DIFFERENCE, INTEGER, PVALUE, Columns, Table


def pairs_table(findings: Findings) -> Table:
    """Every pair, the strongest evidence first."""
    cells = findings.ranked_pairs()
    industries, (first, second) = np.array(findings.industries, dtype=object), findings.names
    return Table.of(
        f"{findings.prefix}pairs",
        f"{findings.qualified('Correlation')} of each pair of industries: {first} against {second}",
        {
            "Industry": (industries[cells[0]], None),
            "With": (industries[cells[1]], None),
            "Finding": ([findings.legend[Mark(mark)] for mark in findings.marks[cells]], None),
            findings.qualified(f"In {first}"): (findings.correlations[0][cells], CORRELATION),
            findings.qualified(f"In {second}"): (findings.correlations[1][cells], CORRELATION),
            "Difference": (findings.difference[cells], DIFFERENCE),
            **{evidence.label: (evidence.values[cells], evidence.format) for evidence in findings.evidence},
        },
        findings.basis,
    )


def industries_table(analysis: Analysis) -> Table:
    """Each industry's mean correlation with the rest, on observed returns."""
    tested = analysis.calibrated.industries
    more: Columns = {
        "Adjusted p": (tested["pvalue"].to_numpy(), PVALUE),
        "Confirmed pairs": (abs(analysis.findings.support).sum(axis=0), INTEGER),
    }
    caption = "over the pairs that could be tested. Nothing is filled."
    if "net_pvalue" in tested:
        more["Adjusted p, net of the level"] = (tested["net_pvalue"].to_numpy(), PVALUE)
        caption += " The last column asks whether it differs once each market's general level is taken out."
    return _means_table(analysis.findings, more, caption)


def paper_industries_table(analysis: Analysis) -> Table:
    """The same means from the published estimates, as in the paper's section 6.2."""
    more: Columns = {"Flagged pairs": (abs(analysis.paper_findings.support).sum(axis=0), INTEGER)}
    return _means_table(analysis.paper_findings, more, "as the published test estimates it.")


def _means_table(findings: Findings, more: Columns, basis: str) -> Table:
    """The largest difference first."""
    first, second = findings.names
    tested = (np.where(findings.marks == Mark.NOT_TESTABLE, np.nan, side) for side in findings.correlations)
    one, other = (observed_mean(off_diagonal(side), axis=1).ravel() for side in tested)
    table = Table.of(
        f"{findings.prefix}industries",
        f"{findings.qualified('Mean correlation')} with the other industries: {first} against {second}",
        {
            "Industry": (findings.industries, None),
            findings.qualified(f"In {first}"): (one, CORRELATION),
            findings.qualified(f"In {second}"): (other, CORRELATION),
            "Difference": (one - other, DIFFERENCE),
            **more,
        },
        f"Each industry's mean correlation with the rest, {basis}",
    )
    return table.in_order(np.argsort(-np.abs(one - other), kind="stable"))
