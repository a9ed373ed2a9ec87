"""An analysis in sentences."""

from dataclasses import dataclass

import numpy as np

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.findings import Findings, Mark
from matcorr_core.analysis.wording import whitening_phrase
from matcorr_core.inference.calibrated.country_permutation import METHOD as PERMUTATION
from matcorr_core.text import count, level_text, listing, pvalue_clause, share_text

#: The share of filled returns from which they are named as a cause.
_MUCH_FILLED = 0.05


@dataclass(frozen=True)
class Verdict:
    """The answer, a sentence on each test, and why the two disagree where they do."""

    headline: str
    calibrated: str
    paper: str
    disagreement: str | None

    @property
    def sentences(self) -> tuple[str, ...]:
        """All that follows the headline."""
        return tuple(filter(None, (self.calibrated, f"The paper's test. {self.paper}", self.disagreement)))


def verdict(analysis: Analysis) -> Verdict:
    """Word the analysis. "No difference found" is never worded as "equal"."""
    return Verdict(_headline(analysis), _calibrated(analysis), _paper(analysis), _disagreement(analysis))


def _headline(analysis: Analysis) -> str:
    result, (first, second) = analysis.calibrated, analysis.names
    net = "Net of the market, " if result.market_removed else ""
    if result.level_caveat:
        sentence = f"there is too little data to compare {first} and {second} at the {level_text(result.alpha)} level."
    elif not result.reject:
        sentence = f"no reliable difference was found between {first} and {second} in how industries move together."
    else:
        higher = _higher_side(analysis)
        subject = "industries" if result.pattern != "pairs" or not higher else "some industries"
        sentence = f"{analysis.fit.kind.difference_clause(subject, higher, analysis.names)}."
    return net + sentence if net else sentence[0].upper() + sentence[1:]


def _higher_side(analysis: Analysis) -> str | None:
    """The side that all the evidence behind a rejection points to, if it is one side."""
    result, findings = analysis.calibrated, analysis.findings
    confirmed = [findings.support, result.with_adjustment("family-wise").support()]
    signs = set(np.unique(confirmed).tolist()) - {0}
    if result.pattern != "shift":
        rows, columns = findings.ranked_pairs()
        signs.add(1 if findings.difference[rows[0], columns[0]] > 0 else -1)
    if result.pattern != "pairs":
        signs.add(1 if result.industries["difference"].mean() > 0 else -1)
    return analysis.names[signs.pop() < 0] if len(signs) == 1 else None


def _calibrated(analysis: Analysis) -> str:
    result, findings = analysis.calibrated, analysis.findings
    untestable = findings.count(Mark.NOT_TESTABLE)
    pairs = count(findings.count() - untestable, "testable pair" if untestable else "pair")
    means = result.industries[["first", "second"]].mean()
    levels = f"Mean correlation is {means['first']:z.2f} against {means['second']:z.2f}"
    if result.level_caveat:
        return f"{result.method}, {pvalue_clause(result.pvalue)}. {result.level_caveat}"
    if not result.reject:
        outcome = f"a difference this large among {pairs} can arise by chance"
    elif found := _found(findings):
        outcome = f"a difference is confirmed in {found:,} of {pairs}"
        if leading := _leading_industries(findings):
            outcome += f", most often with {leading}"
    else:
        scope = "the shift is broad" if result.pattern == "shift" else "the two differ"
        outcome = f"{scope}, but no single pair is confirmed"
    sentence = f"{result.method}, {pvalue_clause(result.pvalue)}: {outcome}. {levels}."
    limit = analysis.fit.kind.limit_of_finding(result) if result.reject else ""
    return f"{sentence} {limit}".strip()


def _paper(analysis: Analysis) -> str:
    result, findings = analysis.paper, analysis.paper_findings
    outcome = "Different" if result.reject else f"No difference found at the {level_text(result.alpha)} level"
    whitening = whitening_phrase(result)
    if result.bandwidth[0] is not None:
        whitening += " (chosen from the data)" if analysis.settings.method.bandwidth is None else " (as set)"
    filled = " and ".join(share_text(share) for share in result.filled_share)
    return (
        f"{outcome}, {pvalue_clause(result.pvalue)}: it flags {_found(findings):,} of "
        f"{count(findings.count(), 'pair')}. It used {whitening}"
        + (f", and filled {filled} of the two sides' returns." if any(result.filled_share) else ".")
    )


def _disagreement(analysis: Analysis) -> str | None:
    paper, calibrated = analysis.paper, analysis.calibrated
    if paper.reject == calibrated.reject:
        return None
    if calibrated.level_caveat:
        return "The paper's test disagrees because it takes its p-value from theory, and so can reach any level."
    if calibrated.reject:
        reason = (
            "it looks only at the single largest pair, and here many pairs shift a little"
            if calibrated.pattern == "shift"
            else "its margin of error is too wide for industries that are strongly correlated or share their shocks"
        )
        return f"The paper's test misses this because {reason}."
    if calibrated.method == PERMUTATION:
        reason = "it takes the ordinary differences between countries for a difference between the groups"
    elif any(len(side.countries) > 1 for side in analysis.fit.sides):
        reason = "it counts countries as independent evidence although they share the same shocks"
    else:
        reason = "it counts every period as independent evidence although turbulent ones come in runs"
    if (filled := max(paper.filled_share)) >= _MUCH_FILLED:
        reason += f", and it treats filled gaps (up to {share_text(filled)} of a side) as real returns"
    return f"The paper's test disagrees, most likely because {reason}."


def _found(findings: Findings) -> int:
    return findings.count(Mark.FIRST_HIGHER, Mark.SECOND_HIGHER)


def _leading_industries(findings: Findings, most: int = 5) -> str:
    """The industries in clearly more confirmed pairs than the rest: at least two, and half the leader's number."""
    pairs = dict(zip(findings.industries, abs(findings.support).sum(axis=0).tolist(), strict=True))
    bar = max(2, max(pairs.values()) / 2)
    leaders = sorted((name for name in pairs if pairs[name] >= bar), key=lambda name: -pairs[name])
    return listing(leaders) if len(leaders) <= most else ""
