"""The published comparison of portfolios (the paper's section 6.3), in which only the correlations differ."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.fit import Fit, paper_options
from matcorr_core.analysis.portfolio.weights import doubted, flagged_caption, industry_columns, market_notes
from matcorr_core.arrays import FloatArray
from matcorr_core.document.table import PERCENT, Table
from matcorr_core.errors import InputError
from matcorr_core.inference.paper.two_sample import TwoSampleResult, two_sample_test
from matcorr_core.portfolio.covariance.moments import with_volatilities
from matcorr_core.portfolio.optimise.conditioning import gross_exposure
from matcorr_core.portfolio.optimise.limits import Limits
from matcorr_core.portfolio.optimise.weights import checked_weights
from matcorr_core.text import listing

_NO_REMEDIES = "Limits and Ledoit-Wolf apply to the main weights only: the published test uses neither."


@dataclass(frozen=True, eq=False)
class PaperPortfolios:
    """``weights[v, c]`` is the portfolio with side v's variances and side c's correlations.

    ``basis`` says what was done to the returns.
    """

    analysis: Analysis
    industries: tuple[str, ...]
    weights: FloatArray
    basis: str
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def headline(self) -> str:
        """The weight that the correlations alone move most, at the first side's variances."""
        (first, second), (one, other) = self.analysis.names, self.weights[0]
        top = int(np.abs(one - other).argmax())
        return (
            f"At the variances of {first}, the published test's correlations move {self.industries[top]} most: "
            f"{one[top]:z.1%} with those of {first}, and {other[top]:z.1%} with those of {second}."
        )

    @cached_property
    def table(self) -> Table:
        """The four portfolios, and their gross exposures."""
        names = self.analysis.names
        columns = industry_columns((*self.industries, "Gross exposure"), self.analysis)
        for row, column in np.ndindex(2, 2):
            weights = self.weights[row, column]
            heading = f"{names[row]}, own variances" if row == column else f"{names[column]} at {names[row]} variances"
            columns[heading] = ([*weights, gross_exposure(weights)], PERCENT)
        caption = (
            f"{self.basis} The first two portfolios share their variances, as do the last two, so each pair differs "
            f"by its correlations alone. {flagged_caption(self.industries, self.analysis)}"
        )
        title = "The published test's portfolios at equal variances"
        return Table.of("paper-weights", title, columns, doubted(caption, bool(self.warnings)))


def raw_paper_test(fit: Fit) -> TwoSampleResult:
    """The paper's estimates from the returns themselves, where the tests saw ranks or took the market out."""
    if not (fit.method.remove_market or fit.method.ranks):
        return fit.paper
    return two_sample_test(*fit.sides, **paper_options(replace(fit.method, ranks=False)))


def paper_portfolios(analysis: Analysis, estimates: TwoSampleResult) -> PaperPortfolios:
    """Unconstrained weights under Σ = D^½ R D^½, with R from either side and D from either side's A.

    ``estimates`` come from `raw_paper_test`. Whitening loses the scale of A, and the weights do not depend on it.
    """
    fits = estimates.fits
    industries = fits[0].labels
    weights, caveats = np.empty((2, 2, len(industries))), {}
    for row, column in np.ndindex(2, 2):
        covariance = with_volatilities(fits[column].correlation, np.sqrt(np.diag(fits[row].covariance)))
        try:
            weights[row, column], caveat = checked_weights(covariance, industries, Limits(), fits[column].name)
        except InputError as error:
            raise InputError(f"The published test's portfolios cannot be built here. {error} {_NO_REMEDIES}") from None
        if caveat:
            caveats[column] = f"{caveat} {_NO_REMEDIES}"
    notes = (*analysis.fit.notes, *estimates.notes, *market_notes(analysis.fit))
    return PaperPortfolios(
        analysis, industries, weights, _basis(analysis.fit, estimates), tuple(caveats.values()), notes
    )


def _basis(fit: Fit, estimates: TwoSampleResult) -> str:
    terms = []
    if not all(side.is_complete for side in fit.sides):
        terms.append("gaps filled")
    if estimates.whitening != "none":
        terms.append("periods whitened")
    terms += ["short sales allowed", "no limits"]
    return f"As published, with {listing(terms)}. The differences are not tested against noise."
