"""Do returns depend on their own past?"""

from statistics import NormalDist

from matcorr_core.analysis.within.observed import Observed
from matcorr_core.document.chart import Axis, Bars, Chart, Plot, Rows
from matcorr_core.document.palette import FIRST, GREY
from matcorr_core.document.section import Section
from matcorr_core.document.table import INTEGER, PVALUE, Columns, NumberFormat, Table
from matcorr_core.inference.calibrated.sensitivity import POWER
from matcorr_core.inference.calibrated.serial import SerialResult
from matcorr_core.text import count, listing, pvalue_clause

_FINE = NumberFormat("{:z.3f}".format, "0.000")


def serial_section(observed: Observed, result: SerialResult) -> Section:
    """The calibrated test of serial correlation, at its own level."""
    name, period, lags = observed.side.name, observed.side.frequency.period, result.lags
    is_confirmed = lags["pvalue"] <= result.alpha
    confirmed, clause = lags.index[is_confirmed], pvalue_clause(result.pvalue)
    if confirmed.empty:
        headline = f"No reliable link was found between returns in {name} and their own past ({clause})."
    else:
        delay = count(confirmed[0], period) if len(confirmed) == 1 else f"{listing(confirmed)} {period}s"
        headline = f"Returns in {name} are correlated with those {delay} earlier ({clause})."

    values = lags["autocorrelation"]
    bars = [Bars(values.where(~is_confirmed), "May be chance", GREY.faded(0.5))]
    if len(confirmed):
        bars.append(Bars(values.where(is_confirmed), "Confirmed", FIRST))
    reach = max(0.3, 1.1 * values.abs().max())
    rows = Rows([f"{count(lag, period)} earlier" for lag in lags.index])
    plot = Plot(bars, Axis(f"{observed.heading} with the same series' past", _FINE, (-reach, reach)), rows)
    columns: Columns = {
        "Lag": (lags.index, INTEGER),
        observed.heading: (values, _FINE),
        "Adjusted p": (lags["pvalue"], PVALUE),
    }
    return Section(
        "Returns and their own past",
        (headline,) if len(confirmed) else (headline, _missed(result)),
        observed.warnings,
        (Chart("lags-chart", headline, "", observed.provenance, [plot]),),
        (Table.of("lags", f"Correlation of returns with their own past in {name}", columns),),
        (*observed.notes, *result.notes),
    )


def detectable_link(result: SerialResult) -> float:
    """About how strong a correlation at one lag is found four times in five, by Bonferroni's bound over the lags."""
    lags, quantile = result.lags, NormalDist().inv_cdf
    # A lag's statistic is its correlation over the standard error.
    error = (lags["autocorrelation"] / lags["statistic"]).median()
    return float(error * (quantile(1 - result.alpha / (2 * len(lags))) + quantile(POWER)))


def _missed(result: SerialResult) -> str:
    return (
        "A weak link could have been missed. The correlation at one lag must be about "
        f"{detectable_link(result):.2f} to be found four times in five."
    )


def why_periods_are_flagged(period: str) -> str:
    """For when the published test on periods rejects, and the calibrated one does not."""
    return (
        f"The published test gives the same answer for any order of the {period}s: it fires on shocks that markets "
        "share, whether or not the past predicts anything."
    )
