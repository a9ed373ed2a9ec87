"""A comparison in sentences. "No difference found" is never worded as "equal"."""

from dataclasses import dataclass

import numpy as np

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.findings import Findings, Mark
from matcorr_core.analysis.wording import whitening_phrase
from matcorr_core.inference.calibrated import CalibratedResult
from matcorr_core.inference.calibrated.country_permutation import METHOD as PERMUTATION
from matcorr_core.text import count, level_text, listing, number_text, pvalue_clause, share_text

#: The share of filled returns from which they are named as a cause.
_MUCH_FILLED = 0.05
#: More industries than this are no longer a few that stand out.
_MOST_LEADERS = 5


@dataclass(frozen=True)
class Verdict:
    """The answer, and what stands beside it.

    Attributes
    ----------
    calibrated : str
        The evidence behind the headline.
    missed : str
        How large a difference these data would have found; empty if they could find none at this level.
    paper : str
        The published test's result, without its settings.
    disagreement : str or None
        Why the two tests disagree, where they do.
    """

    headline: str
    calibrated: str
    missed: str
    paper: str
    disagreement: str | None

    @property
    def sentences(self) -> tuple[str, ...]:
        """All that follows the headline."""
        published = f"{self.paper} {self.disagreement or ''}".strip()
        return tuple(filter(None, (self.calibrated, self.missed, published)))


def verdict(analysis: Analysis) -> Verdict:
    """Word the analysis."""
    missed = _missed(analysis.calibrated)
    return Verdict(_headline(analysis), _calibrated(analysis), missed, _paper(analysis), _disagreement(analysis))


def paper_settings_sentence(analysis: Analysis) -> str:
    """What the published test did to the returns."""
    result = analysis.paper
    whitening = whitening_phrase(result)
    if result.bandwidth[0] is not None:
        whitening += " (chosen from the data)" if analysis.settings.method.bandwidth is None else " (as set)"
    if not any(result.filled_share):
        return f"It used {whitening}."
    filled = " and ".join(share_text(share) for share in result.filled_share)
    return f"It used {whitening}, and filled {filled} of the two sides' returns."


def _headline(analysis: Analysis) -> str:
    result, (first, second) = analysis.calibrated, analysis.names
    if result.level_caveat:
        cause = (
            f"{result.resamples:,} reshuffles are too few" if result.too_few_resamples else "there is too little data"
        )
        sentence = f"{cause} to compare {first} and {second} at the {level_text(result.alpha)} level"
    elif not result.reject:
        sentence = f"no reliable difference was found between {first} and {second} in how industries move together"
    elif result.pattern == "net":
        sentence = (
            f"net of each market's general level of correlation, {first} and {second} differ in how "
            f"{listing(result.net_industries, _MOST_LEADERS)} {'moves' if len(result.net_industries) == 1 else 'move'}"
            " with the other industries"
        )
    else:
        higher = _higher_side(analysis)
        subject = "some industries" if higher and result.pattern == "pairs" else "industries"
        sentence = analysis.fit.kind.difference_clause(subject, higher, analysis.names)
    if result.market_removed:
        return f"Net of the market, {sentence}."
    return f"{sentence[0].upper()}{sentence[1:]}."


def _higher_side(analysis: Analysis) -> str | None:
    """The side that all the evidence behind a rejection points to, if it is one side."""
    result, findings = analysis.calibrated, analysis.findings
    confirmed = [findings.support, result.with_adjustment("family-wise").support()]
    signs = set(np.unique(confirmed).tolist()) - {0}
    if result.pattern != "shift":
        rows, columns = findings.ranked_pairs()
        signs.add(1 if findings.difference[rows[0], columns[0]] > 0 else -1)
    if result.pattern != "pairs":
        signs.add(result.shift_sign)
    first, second = analysis.names
    return first if signs == {1} else second if signs == {-1} else None


def _calibrated(analysis: Analysis) -> str:
    result, findings = analysis.calibrated, analysis.findings
    test = f"{result.method}, {pvalue_clause(result.pvalue)}"
    if result.level_caveat:
        return f"{test}. {result.level_caveat}"
    untestable = findings.count(Mark.NOT_TESTABLE)
    pairs = count(findings.count() - untestable, "testable pair" if untestable else "pair")
    if not result.reject:
        outcome = f"differences this large among {pairs} can arise by chance"
    elif findings.found:
        leading = _leading_industries(findings)
        outcome = f"a difference is confirmed in {findings.found:,} of {pairs}"
        outcome += f", most often with {leading}" if leading else ""
    else:
        scope = "the shift is broad" if result.pattern == "shift" else "the two differ"
        outcome = f"{scope}, but no single pair is confirmed"
    sentences = [f"{test}: {outcome}.", _size(analysis), _net_finding(result, findings)]
    if result.reject:
        sentences.append(analysis.fit.kind.limit_of_finding(result))
    return " ".join(filter(None, sentences))


def _size(analysis: Analysis) -> str:
    """Numbers that bear the headline out: the clearest pair for a finding in pairs, and otherwise the means."""
    result, findings, first = analysis.calibrated, analysis.findings, analysis.names[0]
    if result.pattern == "pairs":
        row, column = (positions[0] for positions in findings.ranked_pairs())
        one, other = (side[row, column] for side in findings.correlations)
        pair = f"{findings.industries[row]} and {findings.industries[column]}"
        return f"The clearest is {pair}: {one:z.2f} in {first}, against {other:z.2f}."
    if result.market_removed:
        return ""
    one, other = analysis.fit.mean_correlations
    if result.pattern in ("shift", "both") and result.shift_sign * (one - other) < 0:
        # The sides hold different pairs, and their own means would say the opposite of the finding.
        one, other = (side.where(result.testable).mean(axis=None) for side in result.correlations)
        return f"The pairs tested average {one:z.2f} in {first}, against {other:z.2f}."
    return f"Mean correlation is {one:z.2f} in {first}, against {other:z.2f}."


def _net_finding(result: CalibratedResult, findings: Findings) -> str:
    """Where the headline is about something else, a finding net of the level that adds an industry to it."""
    in_pairs = set(np.compress(findings.support.any(axis=0), findings.industries))
    if result.pattern == "net" or set(result.net_industries) <= in_pairs:
        return ""
    return f"Net of each market's general level, they differ in {listing(result.net_industries, _MOST_LEADERS)}."


def _missed(result: CalibratedResult) -> str:
    if result.level_caveat:
        return ""
    pair, shift = result.detectable_pair, result.detectable_shift
    opening = "Other pairs may differ too." if result.pairs_found else "A real difference could have been missed."
    if result.reject and not result.pairs_found:
        opening = "Single pairs are harder to confirm."
    if pair is None:
        sentence = f"{opening} These data could not confirm even a very large difference in a typical pair"
        return f"{sentence}." if shift is None or result.reject else f"{sentence}; all must shift by about {shift:.2f}."
    everywhere = "" if shift is None or result.reject else f", or all pairs by {shift:.2f},"
    return f"{opening} A typical pair must differ by about {pair:.2f}{everywhere} to be found four times in five."


def _paper(analysis: Analysis) -> str:
    result, findings = analysis.paper, analysis.paper_findings
    outcome = "a difference" if result.reject else f"no difference at the {level_text(result.alpha)} level"
    return (
        f"The published test finds {outcome} ({pvalue_clause(result.pvalue)}), and flags "
        f"{number_text(findings.found)} of {count(findings.count(), 'pair')}."
    )


def _disagreement(analysis: Analysis) -> str | None:
    paper, calibrated = analysis.paper, analysis.calibrated
    if paper.reject == calibrated.reject:
        return None
    if calibrated.level_caveat:
        return "It takes its p-value from theory, and so can reach any level."
    if calibrated.reject and calibrated.pattern == "shift":
        return "It looks only at the single largest pair, and here many pairs shift a little."
    if calibrated.reject:
        return "Most likely its margin of error is too wide for industries that are strongly correlated."
    if calibrated.method == PERMUTATION:
        reason = "takes the ordinary differences between countries for a difference between the groups"
    elif any(len(side.countries) > 1 for side in analysis.fit.sides):
        reason = "counts countries as independent evidence although they share the same shocks"
    else:
        reason = "counts every period as independent evidence although turbulent ones come in runs"
    filled = max(paper.filled_share)
    if filled >= _MUCH_FILLED:
        reason += f", and treats filled gaps (up to {share_text(filled)} of a side) as real returns"
    return f"Most likely it {reason}."


def _leading_industries(findings: Findings) -> str:
    """The industries in clearly more confirmed pairs than the rest: at least two, and half the leader's number."""
    pairs = dict(zip(findings.industries, abs(findings.support).sum(axis=0).tolist(), strict=True))
    bar = max(2, max(pairs.values()) / 2)
    leaders = sorted((name for name in pairs if pairs[name] >= bar), key=lambda name: -pairs[name])
    return listing(leaders) if len(leaders) <= _MOST_LEADERS else ""
