"""How far a comparison can be trusted: five checks, each ending in what to do.

Every check has a slow half that needs only the Fit, and a quick one that words it at the user's level.
"""

from matcorr_core.analysis.checks.check import Check, checks_headline
from matcorr_core.analysis.checks.conditions import conditions_check, measure_conditions
from matcorr_core.analysis.checks.filling import filling_check, measure_filling
from matcorr_core.analysis.checks.influence import influence_check, measure_influence
from matcorr_core.analysis.checks.placebo import measure_placebo, placebo_check
from matcorr_core.analysis.checks.separability import measure_separability, separability_check
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.document.section import Section
from matcorr_core.document.table import Table

TITLE = "How far to trust this"


def run_checks(analysis: Analysis) -> list[Check]:
    """All five checks, in the order in which they are shown."""
    fit = analysis.fit
    return [
        placebo_check(analysis, measure_placebo(fit)),
        filling_check(analysis, measure_filling(fit)),
        influence_check(analysis, measure_influence(fit)),
        separability_check(analysis, measure_separability(fit)),
        conditions_check(analysis, measure_conditions(fit)),
    ]


def checks_section(analysis: Analysis) -> Section:
    """The checks as the exports show them."""
    checks = run_checks(analysis)
    rows = [(check.title, check.status.value, check.finding, check.advice) for check in checks]
    return Section(
        TITLE,
        (checks_headline(checks),),
        pictures=tuple(check.chart for check in checks if check.chart),
        tables=(Table.of_rows("checks", "Checks", ("Check", "Outcome", "Finding", "What to do"), rows),),
        extras=tuple(check.table for check in checks if check.table),
    )
