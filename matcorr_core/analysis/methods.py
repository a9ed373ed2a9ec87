"""Every method's result on the user's data, as in the paper's section 6.2."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from matcorr_core.analysis.compare.fit import Fit, paper_options
from matcorr_core.analysis.settings import Method, Thresholds
from matcorr_core.document.table import INTEGER, NUMBER, PVALUE, Table
from matcorr_core.errors import InputError
from matcorr_core.inference.paper.completion import complete
from matcorr_core.inference.paper.feasibility import too_few_series
from matcorr_core.inference.paper.max_result import MaxResult
from matcorr_core.inference.paper.one_sample import one_sample_test
from matcorr_core.inference.paper.two_sample import two_sample_test
from matcorr_core.inference.paper.variants import OFFERED_VARIANTS, Variant
from matcorr_core.inference.paper.whitening import ORDERED
from matcorr_core.panel import Panel

_CAVEATS = (
    "Every method fills the gaps and assumes independent countries, so their agreement is no proof. A partial "
    "correlation is what is left between two series after allowing for all the others; those tests fire too often "
    "under heavy tails. The paper's two oracle methods need the true covariance, which only a simulation knows."
)


class MethodResult(NamedTuple):
    """A variant's result, or None; a few words for its row; and in full why it did not run."""

    variant: Variant
    result: MaxResult | None
    note: str
    reason: str = ""


def compare_methods(fit: Fit) -> list[MethodResult]:
    """Each variant of the two-sample test on the sides of a comparison."""
    return _each_variant(partial(two_sample_test, *fit.tested), fit.tested, fit.method, "industries")


def within_methods(side: Panel, method: Method, axis: str) -> list[MethodResult]:
    """Each variant of the one-sample test on one side."""
    return _each_variant(partial(one_sample_test, side, axis), [side], method, axis)


def methods_table(results: Sequence[MethodResult], thresholds: Thresholds, *, comparing: bool = True) -> Table:
    """One row a variant, judged at the user's thresholds."""
    found, not_found = ("Differ", "No difference found") if comparing else ("Correlated", "No correlation found")
    judged = [None if row.result is None else row.result.at_level(thresholds.alpha) for row in results]
    reasons = dict.fromkeys(row.reason for row in results if row.reason)

    def column(read: Callable[[MaxResult], float]) -> list[float]:
        return [float("nan") if result is None else read(result) for result in judged]

    def finding(result: MaxResult | None) -> str:
        if result is None:
            return "Not run"
        return found if result.reject else not_found

    return Table.of(
        "methods",
        f"The published {'two' if comparing else 'one'}-sample test, by every method",
        {
            "Method": ([row.variant.label for row in results], None),
            "Tests": (["Partial correlation" if row.variant.partial else "Correlation" for row in results], None),
            "Finding": ([finding(result) for result in judged], None),
            "p-value": (column(lambda result: result.pvalue), PVALUE),
            "Statistic": (column(lambda result: result.statistic), NUMBER),
            "Pairs flagged": (column(lambda result: abs(result.support(thresholds.tau)).sum(axis=None) / 2), INTEGER),
            "Note": ([row.note for row in results], None),
        },
        " ".join([*reasons, _CAVEATS]),
    )


def _each_variant(
    test: Callable[..., MaxResult], sides: Sequence[Panel], method: Method, axis: str
) -> list[MethodResult]:
    completed = [complete(side, method.fill).panel for side in sides]

    def attempt(variant: Variant) -> MethodResult:
        if axis == "periods" and variant.whitening in ORDERED:
            return MethodResult(variant, None, "Industries have no order to band along")
        # The tests would fall back on no whitening, and the row would repeat the vector method's under another name.
        for panel in completed:
            reason = too_few_series(panel, variant.whitening, axis)
            if reason:
                return MethodResult(variant, None, "Too few series to whiten", reason)
        own = {"whitening": variant.whitening, "ranks": variant.ranks, "partial": variant.partial}
        try:
            result = test(**paper_options(method) | own)
        except InputError as error:
            return MethodResult(variant, None, "Does not work on these data", f"{variant.label}: {error}")
        widths = " and ".join(str(fit.bandwidth) for fit in result.fits if fit.bandwidth is not None)
        return MethodResult(variant, result, f"Bandwidth {widths}" if widths else "")

    return [attempt(variant) for variant in OFFERED_VARIANTS]
