"""The paper's comparison of portfolios at equal variances, as a sentence and a table."""

from dataclasses import dataclass, replace

import numpy as np

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.fit import Fit, paper_options
from matcorr_core.analysis.portfolio.weights import UNRELIABLE, industry_columns, market_notes
from matcorr_core.document.table import PERCENT, Table
from matcorr_core.errors import InputError
from matcorr_core.inference.paper.two_sample import TwoSampleResult, two_sample_test
from matcorr_core.portfolio import wording
from matcorr_core.portfolio.equal_variances import NOT_FOR_THE_PAPER, EqualVariances, at_equal_variances
from matcorr_core.portfolio.optimise.risk import gross_exposure


@dataclass(frozen=True, eq=False)
class PaperPortfolios:
    """The paper's comparison. Where its covariance is singular, the sentence says so and there is nothing else."""

    sentence: str
    tables: tuple[Table, ...] = ()
    notes: tuple[str, ...] = ()
    weights: EqualVariances | None = None


def raw_paper_test(fit: Fit) -> TwoSampleResult:
    """The paper's estimates from the returns themselves, where the tests saw ranks or took the market out."""
    if not (fit.method.remove_market or fit.method.ranks):
        return fit.paper
    return two_sample_test(*fit.sides, **paper_options(replace(fit.method, ranks=False)))


def paper_portfolios(analysis: Analysis, estimates: TwoSampleResult) -> PaperPortfolios:
    """The paper's section 6.3, from `raw_paper_test`."""
    try:
        found = at_equal_variances(estimates.fits)
    except InputError as error:
        return PaperPortfolios(f"The paper's portfolios cannot be built here. {error} {NOT_FOR_THE_PAPER}")
    columns = industry_columns((*found.industries, "Gross exposure"), analysis)
    for row, column in np.ndindex(2, 2):
        weights, name = found.weights[row, column], found.names[column]
        heading = f"{name}, own variances" if row == column else f"{name} at {found.names[row]} variances"
        columns[heading] = ([*weights, gross_exposure(weights)], PERCENT)
    caption = (
        "The paper's estimates, with gaps filled and no limits. The first two portfolios share their variances, as do "
        "the last two, so each pair differs by its correlations alone."
    )
    title = "The paper's portfolios at equal variances"
    table = Table.of("paper-weights", title, columns, caption + UNRELIABLE * bool(found.warnings))
    notes = estimates.notes + market_notes(analysis.fit)
    return PaperPortfolios(wording.equal_variances_sentence(found), (table,), notes, found)
