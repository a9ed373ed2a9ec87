"""What every check comes to."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from matcorr_core.document.chart import Chart
from matcorr_core.document.table import Table


class Status(Enum):
    """A check's outcome in a few words. Most checks bear on the published test alone, and not on the verdict."""

    PASSED = "No concern"
    PAPER_IN_DOUBT = "Doubt the published test"
    VERDICT_IN_DOUBT = "Take care with the verdict"
    NOT_APPLICABLE = "Does not apply"


@dataclass(frozen=True, eq=False)
class Check:
    """What was found, a sentence on what to do, and the numbers behind them if there are any."""

    title: str
    status: Status
    finding: str
    advice: str
    table: Table | None = None
    chart: Chart | None = None


def checks_headline(checks: Sequence[Check]) -> str:
    """All the checks in one sentence."""
    statuses = [check.status for check in checks]
    against_verdict, against_paper = statuses.count(Status.VERDICT_IN_DOUBT), statuses.count(Status.PAPER_IN_DOUBT)
    if against_verdict:
        verdict = f"Take care with the verdict: {_question(against_verdict)} it"
    else:
        verdict = "No check questions the verdict"
    return f"{verdict}, and {_question(against_paper)} the published test." if against_paper else f"{verdict}."


def _question(number: int) -> str:
    return "1 check questions" if number == 1 else f"{number} checks question"
