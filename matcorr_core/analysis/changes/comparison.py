"""The same comparison before and after an update: its verdict, and the pairs that came or went."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.findings import Mark
from matcorr_core.analysis.compare.verdict import verdict
from matcorr_core.document.chart import Axis, Chart, Dots, Guide, Plot, Rows
from matcorr_core.document.palette import GREY, SERIES
from matcorr_core.document.section import Section
from matcorr_core.document.table import DIFFERENCE, PVALUE, Columns, Table
from matcorr_core.errors import InputError
from matcorr_core.text import count, level_text, listing, pvalue_clause

VERDICT, PAIRS = "The verdict", "The pairs"
NEWLY, NO_LONGER, REVERSED = "Newly confirmed", "No longer confirmed", "Confirmed the other way"
_PAIRS_DRAWN = 12


@dataclass(frozen=True)
class PairState:
    """What one analysis says of a pair. The numbers are NaN where it does not hold the pair."""

    sign: int = 0
    difference: float = np.nan
    pvalue: float = np.nan


@dataclass(frozen=True)
class PairChange:
    """A pair whose standing is not what it was."""

    industries: tuple[str, str]
    before: PairState
    now: PairState

    @property
    def kind(self) -> str:
        if self.before.sign and self.now.sign:
            return REVERSED
        return NEWLY if self.now.sign else NO_LONGER

    @property
    def name(self) -> str:
        return " and ".join(self.industries)


def changed_pairs(before: Analysis, now: Analysis) -> list[PairChange]:
    """Those that are confirmed now first, each kind with its strongest evidence first."""
    confirmed = {frozenset(pair): pair for analysis in (before, now) for pair in _confirmed(analysis)}
    pairs = [PairChange(pair, _state(before, pair), _state(now, pair)) for pair in confirmed.values()]
    changes = [pair for pair in pairs if pair.before.sign != pair.now.sign]
    return sorted(changes, key=lambda pair: (not pair.now.sign, np.nan_to_num(pair.now.pvalue, nan=2), pair.name))


def verdict_section(before: Analysis, now: Analysis) -> Section:
    """Whether the answer is still the same."""
    then, answer = verdict(before).headline, verdict(now).headline
    evidence = (
        f"{now.calibrated.method}: {pvalue_clause(now.calibrated.pvalue)} now, against "
        f"{pvalue_clause(before.calibrated.pvalue)} before."
    )
    if now.calibrated.method != before.calibrated.method:
        evidence += f" That was from another test, the {before.calibrated.method.lower()}."
    if _has_same_verdict(before, now):
        return Section(VERDICT, (f"The verdict stands. {answer}", evidence), warnings=now.doubts)
    still_differ = before.calibrated.reject and now.calibrated.reject
    opening = "The two still differ, but the finding has shifted." if still_differ else "The verdict has changed."
    sentences = [f"{opening} {answer}", f"Before: {then}", evidence]
    if before.calibrated.reject != now.calibrated.reject:
        sentences.append(
            f"The p-value crossed {level_text(now.calibrated.alpha)}. That alone does not show that the markets "
            "have changed: a p-value near the level crosses it easily as data is added."
        )
    return Section(VERDICT, tuple(sentences), warnings=now.doubts)


def _has_same_verdict(before: Analysis, now: Analysis) -> bool:
    """Whether the headlines agree, but for sides that are named after their dates."""
    if before.fit.kind is not now.fit.kind or (before.names != now.names and not now.fit.kind.shares_countries):
        raise InputError("Before the update, the data did not hold both {} and {}.".format(*now.names))
    then = verdict(before).headline
    for old, new in zip(before.names, now.names, strict=True):
        then = then.replace(old, new)
    return then == verdict(now).headline


def pairs_section(before: Analysis, now: Analysis) -> Section:
    """The pairs that are newly confirmed, or no longer."""
    changes = changed_pairs(before, now)
    confirmed = len(_confirmed(now))
    if not changes:
        same = f"The confirmed pairs are the same as before: {count(confirmed, 'pair')}."
        return Section(PAIRS, (same if confirmed else "No pair is confirmed, as before.",))
    counts = {kind: [pair.name for pair in changes if pair.kind == kind] for kind in (NEWLY, NO_LONGER, REVERSED)}
    parts = [f"{count(len(names), 'pair')} {kind.lower()}" for kind, names in counts.items() if names]
    finding = f"The update leaves {listing(parts)}. That makes {confirmed:,} confirmed in all."
    caution = "A pair near the level comes and goes by chance."
    if counts[NO_LONGER]:
        caution += " No longer confirmed does not mean equal."
    return Section(
        PAIRS,
        (finding, caution),
        pictures=(_pairs_chart(changes, finding, now),),
        tables=(_pairs_table(changes, now),),
    )


def comparison_summary(before: Analysis, now: Analysis) -> dict[str, Any]:
    """The same findings as plain values, for JSON."""
    tests = {
        when: {"verdict": verdict(one).headline, "pvalue": one.calibrated.pvalue, "reject": one.calibrated.reject}
        for when, one in (("before", before), ("now", now))
    }
    pairs = [
        {"industries": pair.industries, "change": pair.kind, "sign_before": pair.before.sign, "sign": pair.now.sign}
        for pair in changed_pairs(before, now)
    ]
    return {"verdict_changed": not _has_same_verdict(before, now), **tests, "pairs": pairs}


def _confirmed(analysis: Analysis) -> list[tuple[str, str]]:
    names = analysis.findings.industries
    return [(names[row], names[column]) for row, column in np.argwhere(np.triu(analysis.findings.support, 1))]


def _state(analysis: Analysis, pair: tuple[str, str]) -> PairState:
    findings = analysis.findings
    if not set(pair) <= set(findings.industries):
        return PairState()
    cell = findings.industries.index(pair[0]), findings.industries.index(pair[1])
    first, second = (float(side[cell]) for side in findings.correlations)
    sign = {Mark.FIRST_HIGHER: 1, Mark.SECOND_HIGHER: -1}.get(findings.marks[cell], 0)
    return PairState(sign, first - second, float(analysis.calibrated.pair_pvalues.loc[pair]))


def _pairs_table(changes: list[PairChange], now: Analysis) -> Table:
    columns: Columns = {
        "Pair": ([pair.name for pair in changes], None),
        "Change": ([pair.kind for pair in changes], None),
        "Difference before": ([pair.before.difference for pair in changes], DIFFERENCE),
        "Difference now": ([pair.now.difference for pair in changes], DIFFERENCE),
        "Adjusted p before": ([pair.before.pvalue for pair in changes], PVALUE),
        "Adjusted p now": ([pair.now.pvalue for pair in changes], PVALUE),
    }
    caption = "A difference is the correlation in {} minus that in {}.".format(*now.names)
    return Table.of("changed-pairs", "Pairs whose standing has changed", columns, caption)


def _pairs_chart(changes: list[PairChange], finding: str, now: Analysis) -> Chart:
    drawn, alpha = changes[:_PAIRS_DRAWN], now.calibrated.alpha
    rows = np.arange(len(drawn))
    level = Guide(x=alpha, name=f"The {level_text(alpha)} level")
    then = Dots([pair.before.pvalue for pair in drawn], rows, "Before", GREY, symbol="ring")
    current = Dots([pair.now.pvalue for pair in drawn], rows, "Now", SERIES[3])
    names = Rows([pair.name for pair in drawn], bold=[pair.name for pair in drawn if pair.now.sign])
    subtitle = (
        "Each pair's adjusted p-value. A pair left of the line is confirmed, and those confirmed now are in bold."
    )
    if len(drawn) < len(changes):
        subtitle += f" Shown are {len(drawn)} of {len(changes):,}."
    plot = Plot((level, then, current), Axis("Adjusted p-value", PVALUE), names)
    return Chart("changed-pairs-chart", finding, subtitle, now.provenance, [plot])
