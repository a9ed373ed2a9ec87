"""Score both tests against what was planted in the simulated example."""

import numpy as np

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.findings import Findings
from matcorr_core.panel.labels import own_names
from matcorr_core.sources.examples import PLANTED, simulated_world
from matcorr_core.text import count


def has_known_truth(analysis: Analysis) -> bool:
    """Whether this is the simulated example under its own names, a group a side, with the market left in."""
    fit = analysis.fit
    if not fit.panel.simulated or fit.method.remove_market:
        return False
    world = simulated_world()
    industries = own_names(fit.panel.industries, world.industries)
    if fit.panel.source != world.source or not set(industries) <= set(world.industries):
        return False
    first, second = ({world.group_of.get(country) for country in side.countries} for side in fit.sides)
    return len(first) == len(second) == 1 and first != second


def found_against_truth(analysis: Analysis) -> str:
    """How many of each test's pairs are real."""
    return (
        f"The calibrated test confirms {_score(analysis.findings)}. "
        f"The published test flags {_score(analysis.paper_findings)}."
    )


def _score(findings: Findings) -> str:
    planted = np.isin(findings.industries, own_names(PLANTED, findings.industries))
    found = np.triu(findings.support != 0)
    real = int((found & (planted | planted[:, None])).sum())
    return f"{count(real, 'planted pair')}, with {count(int(found.sum()) - real, 'false alarm')}"
