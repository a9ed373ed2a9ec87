"""Whether each side's covariance has the form that the paper's whitening relies on."""

from contextlib import suppress

from matcorr_core.analysis.checks.check import Check, Status
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.fit import Fit
from matcorr_core.document.table import NUMBER, PVALUE, Table
from matcorr_core.errors import InputError
from matcorr_core.inference.checks.separability import FEWEST_COUNTRIES, separability_test
from matcorr_core.inference.results import HypothesisResult
from matcorr_core.text import listing, pvalue_clause

TITLE = "Separability"
_ASSUMPTION = "The published test assumes that all industries share one pattern through time."
#: Each resample decomposes a matrix of periods by periods.
_RESAMPLES = 99


def measure_separability(fit: Fit) -> dict[str, HypothesisResult]:
    """The bootstrap test, for each side that has enough countries without gaps."""
    results = {}
    for side in fit.tested:
        with suppress(InputError):
            results[side.name] = separability_test(side, "bootstrap", resamples=_RESAMPLES, seed=fit.method.seed)
    return results


def separability_check(analysis: Analysis, results: dict[str, HypothesisResult]) -> Check:
    """The published test is in doubt if either side rejects."""
    untested = [name for name in analysis.names if name not in results]
    too_few = (
        f"Testing that takes {FEWEST_COUNTRIES} countries with the same industries and no gaps, which "
        f"{listing(untested)} {'does' if len(untested) == 1 else 'do'} not have."
    )
    if not results:
        advice = "Go by the calibrated verdict, which does not make this assumption."
        return Check(TITLE, Status.NOT_APPLICABLE, f"{_ASSUMPTION} {too_few}", advice)
    # A stricter level than the resamples can reach would let every sample pass.
    level = max(analysis.calibrated.alpha, 1 / (_RESAMPLES + 1))
    rejects = {name: result.pvalue <= level for name, result in results.items()}
    outcomes = listing(
        f"{'rejected' if rejects[name] else 'not rejected'} in {name} ({pvalue_clause(result.pvalue)})"
        for name, result in results.items()
    )
    finding = f"{_ASSUMPTION} That is {outcomes}." + (f" {too_few}" if untested else "")
    columns = {
        "Side": (list(results), None),
        "Statistic": ([result.statistic for result in results.values()], NUMBER),
        "p-value": ([result.pvalue for result in results.values()], PVALUE),
    }
    notes = (note for result in results.values() for note in result.notes)
    table = Table.of("check-separability", TITLE, columns, " ".join([f"{_RESAMPLES} resamples of countries.", *notes]))
    if any(rejects.values()):
        advice = "Go by the calibrated verdict, which does not make this assumption, and not by the whitened results."
        return Check(TITLE, Status.PAPER_IN_DOUBT, finding, advice, table)
    advice = "Take this as weak comfort only: with a few dozen countries or fewer, the test misses most departures."
    return Check(TITLE, Status.PASSED, finding, advice, table)
