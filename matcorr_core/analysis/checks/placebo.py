"""The placebo: how often each test finds a difference between random groups of the user's countries."""

import numpy as np

from matcorr_core.analysis.checks.check import Check, Status
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.fit import Fit, paper_options
from matcorr_core.document.chart import Axis, Bars, Chart, Guide, Plot, Rows
from matcorr_core.document.palette import SERIES
from matcorr_core.document.table import INTEGER, PERCENT, WHOLE_PERCENT, Table
from matcorr_core.inference.calibrated import FEWEST_COUNTRIES
from matcorr_core.inference.calibrated.country_permutation import METHOD as PERMUTATION
from matcorr_core.inference.checks.placebo import (
    FEWEST_COUNTRIES_IN_ALL,
    Placebo,
    flip_placebo,
    paper_placebo,
    permutation_placebo,
)
from matcorr_core.text import level_text, share_text

TITLE = "Placebo: random groups"
PAPER = "The published test"
FEWEST_SPLITS, MOST_SPLITS = 20, 200
#: By default the splits hold about this many returns in all, which takes about a second.
_RETURNS_IN_ALL = 5_000_000
_UNLIKE = "The period flip test fires whenever the markets differ, and yours differ however they are grouped."


def measure_placebo(fit: Fit, splits: int | None = None) -> dict[str, Placebo]:
    """The published test and the calibrated one, by name; and the permutation test wherever it can be added."""
    countries = sum(len(side.countries) for side in fit.sides)
    if not fit.kind.is_grouping or countries < FEWEST_COUNTRIES_IN_ALL:
        return {}
    splits = splits or default_splits(fit)
    seed, options = fit.method.seed, {"remove_market": fit.method.remove_market, "robust": fit.method.robust}
    placebos = {PAPER: paper_placebo(fit.tested, splits, seed, **paper_options(fit.method))}
    if fit.calibrated.method != PERMUTATION:
        placebos[fit.calibrated.method] = flip_placebo(fit.sides, splits, seed, **options)
    if countries >= 2 * FEWEST_COUNTRIES:
        placebos[PERMUTATION] = permutation_placebo(fit.sides, splits, seed, **options)
    return {name: placebo for name, placebo in placebos.items() if len(placebo.pvalues)}


def bears_on_verdict(fit: Fit) -> bool:
    """Whether the placebo can question the verdict. The permutation test is its own placebo."""
    return fit.calibrated.method != PERMUTATION


def default_splits(fit: Fit) -> int:
    """Fewer splits for more data. It depends on the size alone, so the result is the same on any machine."""
    return int(
        np.clip(round(_RETURNS_IN_ALL / sum(side.values.size for side in fit.sides), -1), FEWEST_SPLITS, MOST_SPLITS)
    )


def placebo_check(analysis: Analysis, placebos: dict[str, Placebo]) -> Check:
    """A test is in doubt if it fires on more splits than chance explains."""
    result, alpha = analysis.calibrated, analysis.calibrated.alpha
    if PAPER not in placebos or result.method not in placebos:
        return _not_applicable(analysis.fit)
    paper, calibrated = placebos[PAPER], placebos[result.method]
    finding = (
        f"With your countries dealt into groups at random, the published test calls {_rate(paper, alpha)} different, "
        f"and the {result.method.lower()} {_rate(calibrated, alpha)}. Chance alone gives {level_text(alpha)}."
    )
    unlike = bears_on_verdict(analysis.fit) and _too_often(calibrated, alpha)
    if unlike:
        finding += f" {_UNLIKE}"
    if unlike and result.reject:
        status = Status.VERDICT_IN_DOUBT
        advice = (
            "Say that these markets differ, but not that your grouping is the reason; to test the grouping "
            f"itself, bring {FEWEST_COUNTRIES} or more well-covered countries a side."
        )
    elif _too_often(paper, alpha):
        status = Status.PAPER_IN_DOUBT
        advice = "Act on the calibrated verdict, and not on pairs that only the published test flags."
    else:
        status = Status.PASSED
        advice = "Quote the published test beside the verdict if you wish; it fires no more than chance explains."
    return Check(TITLE, status, finding, advice, _table(placebos, alpha), _chart(analysis, placebos, unlike))


def _not_applicable(fit: Fit) -> Check:
    if fit.kind.shares_countries:
        finding = "Both sides hold the same countries, so there is no grouping to deal again."
    else:
        finding = f"Random groups take {FEWEST_COUNTRIES_IN_ALL} or more selected countries that share industries."
    return Check(TITLE, Status.NOT_APPLICABLE, finding, fit.kind.further_step())


def _too_often(placebo: Placebo, alpha: float) -> bool:
    """By more than two binomial standard deviations, and one split."""
    expected = alpha * len(placebo.pvalues)
    return placebo.alarms(alpha) > expected + max(2 * (expected * (1 - alpha)) ** 0.5, 1)


def _rate(placebo: Placebo, alpha: float) -> str:
    alarms, splits = placebo.alarms(alpha), len(placebo.pvalues)
    return f"{alarms} of {splits} splits ({share_text(alarms / splits)})"


def _table(placebos: dict[str, Placebo], alpha: float) -> Table:
    splits = np.array([len(placebo.pvalues) for placebo in placebos.values()])
    alarms = np.array([placebo.alarms(alpha) for placebo in placebos.values()])
    columns = {
        "Test": (list(placebos), None),
        "Countries": (["{} against {}".format(*placebo.sizes) for placebo in placebos.values()], None),
        "Random splits": (splits, INTEGER),
        "Called different": (alarms, INTEGER),
        "Share": (alarms / splits, PERCENT),
    }
    return Table.of("check-placebo", TITLE, columns, "A split that leaves a test too little data is not counted.")


def _chart(analysis: Analysis, placebos: dict[str, Placebo], unlike: bool) -> Chart:
    alpha = analysis.calibrated.alpha
    shares = {name: placebo.alarms(alpha) / len(placebo.pvalues) for name, placebo in placebos.items()}
    names = ["{}, {} v {}".format(name, *placebo.sizes) for name, placebo in placebos.items()]
    plot = Plot(
        [Bars(list(shares.values()), colour=SERIES[1], numbered=True), Guide(alpha, name="Chance alone")],
        Axis("Random splits called different", WHOLE_PERCENT, (0, 1.08)),
        Rows(names),
    )
    title = (
        f"Between random groups, the published test finds a difference {share_text(shares[PAPER])} of the time, "
        f"and the verdict's test {share_text(shares[analysis.calibrated.method])}"
    )
    subtitle = f"Chance alone gives {level_text(alpha)}."
    if unlike:
        subtitle += f" {_UNLIKE}"
    return Chart("check-placebo-chart", title, subtitle, analysis.provenance, [plot])
