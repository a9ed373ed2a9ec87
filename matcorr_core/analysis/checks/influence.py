"""Whether the verdict rests on a single country."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from matcorr_core.analysis.checks.check import Check, Status
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.fit import Fit, fit_sides
from matcorr_core.document.table import INTEGER, PVALUE, NumberFormat, Table
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated import CalibratedResult
from matcorr_core.inference.checks.effects import country_pulls
from matcorr_core.text import count, listing, pvalue_clause

TITLE = "One country's influence"
_PULL = NumberFormat("{:.3f}".format, "0.000")
#: The reruns hold about this many returns in all: every country of a small panel, the top few of a large one.
_RETURNS_IN_ALL = 600_000
_MOST_RERUNS = 10


@dataclass(frozen=True, eq=False)
class Influence:
    """Every country's pull, largest first; and both tests without the leaders."""

    pulls: pd.Series
    calibrated: dict[str, CalibratedResult]
    paper: dict[str, float]


def measure_influence(fit: Fit) -> Influence:
    """Each rerun is exactly what the user would get by taking that country out of the selection."""
    influence = Influence(country_pulls(fit.tested, fit.calibrated), {}, {})
    reruns = int(np.clip(_RETURNS_IN_ALL // sum(side.values.size for side in fit.sides), 1, _MOST_RERUNS))
    for country in influence.pulls.index[:reruns]:
        first, second = (
            replace(side, countries=tuple(name for name in side.countries if name != country))
            for side in fit.selection.sides
        )
        # A country without which nothing can be tested is reported as such, by its missing result.
        with suppress(InputError):
            without = fit_sides(fit.panel, replace(fit.selection, sides=(first, second)), fit.method)
            influence.calibrated[country], influence.paper[country] = without.calibrated, without.paper.pvalue
    # The two countries of a side pull its average equally hard. The one that the verdict leans on goes first.
    swings = {country: abs(rerun.pvalue - fit.calibrated.pvalue) for country, rerun in influence.calibrated.items()}
    order = sorted(influence.pulls.index, key=lambda name: (-round(influence.pulls[name], 9), -swings.get(name, 0)))
    return replace(influence, pulls=influence.pulls[order])


def influence_check(analysis: Analysis, influence: Influence) -> Check:
    """The verdict is in doubt if it turns without one country."""
    if influence.pulls.empty:
        finding = "Each side is a single country, so none can be left out."
        return Check(TITLE, Status.NOT_APPLICABLE, finding, "Nothing to do.")
    result = analysis.calibrated
    reruns = {
        country: rerun.at_level(result.alpha).with_adjustment(result.adjustment)
        for country, rerun in influence.calibrated.items()
    }
    leader = influence.pulls.index[0]
    finding = (
        f"{leader} moves the differences most, by {influence.pulls.iloc[0]:.3f} on average. "
        f"Without it {_outcome(reruns.get(leader), result)}."
    )
    table = _table(influence, reruns)
    # Below four countries a side the test changes, and with it the question, so its answer says nothing of this one.
    alike = {country: rerun for country, rerun in reruns.items() if rerun.method == result.method}
    if reruns and not alike:
        finding += " That is another test, since too few countries would remain for the same one."
        return Check(
            TITLE, Status.NOT_APPLICABLE, finding, "Add countries to see whether the verdict rests on one.", table
        )
    turning = [country for country, rerun in alike.items() if rerun.reject != result.reject]
    reversing = [country for country, rerun in alike.items() if _points_the_other_way(rerun, result)]
    if leader not in reruns:
        advice = f"Report the result as one about {leader}, or add countries that have its industries."
    elif turning or reversing:
        if turning:
            finding += f" The verdict turns without {_any_of(turning)}."
        if reversing:
            finding += f" Without {_any_of(reversing)}, the pairs that are confirmed are higher on the other side."
        doubted = listing(dict.fromkeys([*turning, *reversing]))
        advice = f"Check the returns of {doubted} for errors, and report the result both ways."
    else:
        everyone = len(alike) == len(influence.pulls)
        tried = "whichever country is left out" if everyone else f"without {' or '.join(list(alike)[:3])}"
        return Check(TITLE, Status.PASSED, finding, f"Keep your selection: the verdict stands {tried}.", table)
    return Check(TITLE, Status.VERDICT_IN_DOUBT, finding, advice, table)


def _points_the_other_way(rerun: CalibratedResult, result: CalibratedResult) -> bool:
    """Whether both confirm pairs, and no side is the higher one in both."""
    now, before = (set(np.unique(test.support())) - {0} for test in (rerun, result))
    return bool(now and before and not now & before)


def _any_of(countries: list[str]) -> str:
    return f"any one of {listing(countries)}" if len(countries) > 1 else countries[0]


def _outcome(rerun: CalibratedResult | None, result: CalibratedResult) -> str:
    if rerun is None:
        return "too little is left to test"
    support = result.support()
    kept = int(((support != 0) & (support == rerun.support().reindex_like(support))).to_numpy().sum()) // 2
    shared = f" ({kept:,} of them the same)" if kept < min(rerun.pairs_found, result.pairs_found) else ""
    return (
        f"the {rerun.method.lower()} gives {pvalue_clause(rerun.pvalue)} and confirms "
        f"{count(rerun.pairs_found, 'pair')}, against {pvalue_clause(result.pvalue)} and {result.pairs_found:,} with it"
        + shared
    )


def _table(influence: Influence, reruns: dict[str, CalibratedResult]) -> Table:
    countries = influence.pulls.index
    columns = {
        "Country left out": (countries, None),
        "Moves differences by": (influence.pulls.to_numpy(), _PULL),
        "Verdict's p-value": (countries.map({name: rerun.pvalue for name, rerun in reruns.items()}), PVALUE),
        "Pairs confirmed": (countries.map({name: rerun.pairs_found for name, rerun in reruns.items()}), INTEGER),
        "Published p-value": (countries.map(influence.paper), PVALUE),
    }
    caption = (
        "The move is the mean over the confirmed pairs, or over all pairs if there are none. The tests are rerun "
        "for the countries that pull hardest."
    )
    return Table.of("check-influence", TITLE, columns, caption)
