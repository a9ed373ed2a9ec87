"""What a backtest says about itself: its terms, the reasons to doubt it, and what it left out or changed."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from matcorr_core.arrays import BoolArray
from matcorr_core.panel import Panel
from matcorr_core.portfolio.backtest.ledger import Ledger
from matcorr_core.portfolio.backtest.walk import Decision, Rules
from matcorr_core.portfolio.covariance.estimators import LABELS
from matcorr_core.portfolio.optimise.conditioning import WILD_EXPOSURE
from matcorr_core.text import count, listing

HINDSIGHT = "The universe was chosen with hindsight"
#: Words in a panel's notes that show a choice made with the whole history in view, and what that choice did.
_CHOSEN_LATER = {
    "Kept the well-covered part": "keeping the well-covered part drops series because they later stopped or had gaps",
    "Survivorship bias": "the stocks are those that are still listed today",
    "Suspect values were left out": "the suspect values that were left out may include real collapses",
}


def description(panel: Panel, rules: Rules) -> str:
    """The dates, the schedule, the cost and the limits."""
    period, labels = panel.frequency.period, panel.period_labels
    interval = period if rules.rebalance_every == 1 else count(rules.rebalance_every, period)
    return (
        f"Held from {labels[rules.window]} to {labels[-1]}, rebuilt every {interval} from the previous "
        f"{count(rules.window, period)}, at {1e4 * rules.cost:g} basis points a trade; {rules.limits.describe()}."
    )


def requirement(panel: Panel, rules: Rules) -> str:
    """What a country needs before it is invested in."""
    return (
        f"{count(rules.fewest_industries, 'industry')} with returns in {rules.fewest_returns} of the previous "
        f"{count(rules.window, panel.frequency.period)}"
    )


def hindsight(panel: Panel, allowed: BoolArray) -> Iterator[str]:
    """A warning if what may be held was chosen with knowledge that nobody had at the time."""
    causes = [cause for words, cause in _CHOSEN_LATER.items() if any(words in note for note in panel.notes)]
    # A series has stopped if its country goes on for a quarter of a year without it; less is late reporting.
    last = np.where(panel.observed, np.arange(len(panel.dates)), -1).max(axis=2)
    stopped = (last >= 0) & (last.max(axis=1, keepdims=True) - last >= panel.frequency.per_year / 4)
    spared = listing(compress(panel.industries, stopped.any(axis=0) & ~allowed))
    if spared:
        causes.append(f"it leaves out {spared}, whose returns later stopped in some country")
    if causes:
        yield (
            f"{HINDSIGHT}: {'; '.join(causes)}. An investor at the time would have held "
            "what later failed, so the risk may be understated. For a fair test, use data that keeps every series."
        )


def near_singular(panel: Panel, rules: Rules, decisions: list[Decision]) -> Iterator[str]:
    """Warnings about weights that rest on noise."""
    most = max(int(decision.candidates.max()) for decision in decisions)
    if most >= rules.window:
        yield (
            f"With {count(most, 'industry')} and a window of {count(rules.window, panel.frequency.period)}, the "
            "sample covariance is singular, and its weights fit noise. Lengthen the window or rely on Ledoit-Wolf."
        )
    gross = np.max([np.abs(decision.targets).sum(axis=2).max(axis=0) for decision in decisions], axis=0)
    wild = listing(compress(LABELS.values(), gross > WILD_EXPOSURE))
    if wild:
        yield (
            f"Long and short positions reached {gross.max():.0%} of the capital ({wild}): the covariance was "
            "nearly singular. Hold long only, lengthen the window or rely on another estimate."
        )


def changes(panel: Panel, rules: Rules, ledger: Ledger, decisions: list[Decision]) -> Iterator[str]:
    """Notes on what was left out or changed, each ending with the countries that it concerns."""
    period, needed = panel.frequency.period, requirement(panel, rules)
    judged = ~np.isnan(ledger.returns[:, 0, rules.window :])
    stand_ins = count(int(ledger.stand_ins.sum()), "return")
    mended = np.any([decision.mended for decision in decisions], axis=0)
    repaired = np.any([decision.repaired for decision in decisions], axis=0)
    ruined = (ledger.returns <= -1).any(axis=(1, 2))
    notes = (
        (~judged.any(axis=1), f"Not tested, for lack of {needed}"),
        (
            judged.any(axis=1) & ~judged.all(axis=1),
            f"Tested on fewer dates, as their returns start late, end early or break off (a portfolio needs {needed})",
        ),
        (
            ledger.stand_ins > 0,
            f"{stand_ins} went missing or stale while the industry could be held, so the mean of the country's other "
            f"industries that {period} was booked instead",
        ),
        (
            mended,
            "At times an industry lacked part of the window, so its risk was judged against the others over the "
            f"{period}s that they share",
        ),
        (
            repaired,
            "At times, gaps left a country's or its group's correlations at odds with one another, so they were moved "
            "toward their mean",
        ),
        (ruined, "A portfolio lost all its capital, which ends its growth but not its volatility"),
    )
    for countries, note in notes:
        names = listing(panel.countries[position] for position in np.flatnonzero(countries))
        if names:
            yield f"{note}: {names}."
