"""What sets two groups apart: in a few words, in a sentence, and as a number that each country has."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from matcorr_core.arrays import observed_mean
from matcorr_core.document.chart import Axis
from matcorr_core.document.table import CORRELATION, DIFFERENCE
from matcorr_core.inference.calibrated import CalibratedResult, ManyGroupsResult, country_correlations
from matcorr_core.inference.calibrated.correlations import own_correlations, pair_positions
from matcorr_core.panel import Panel
from matcorr_core.text import count, listing

NONE_FOUND, NOT_TESTABLE = "No difference found", "Not testable"


@dataclass(frozen=True)
class Finding:
    """``pair`` or ``net_industry`` is what carries it, where the general level does not."""

    label: str
    sentence: str = ""
    pair: tuple[str, str] | None = None
    net_industry: str | None = None

    def by_country(self, data: Panel) -> tuple[pd.Series, Axis] | None:
        """Each country's number for what carries the finding, and the axis to draw it on."""
        if self.pair:
            return country_correlations(data, *self.pair)["correlation"], Axis(listing(self.pair))
        if not self.net_industry:
            return None
        own = own_correlations(data.values)
        rows, columns = pair_positions(len(data.industries))
        position = data.industries.index(self.net_industry)
        net = observed_mean(own[:, (rows == position) | (columns == position)], axis=1) - observed_mean(own, axis=1)
        axis = Axis(f"{self.net_industry} with the rest, net of the country's mean", DIFFERENCE)
        return pd.Series(net[:, 0], index=data.countries), axis


def ranked_contrasts(result: ManyGroupsResult, adjustment: str) -> pd.DataFrame:
    """Every two groups, the clearest difference first, with its `Finding` as ``finding``.

    ``adjustment`` is the rule that confirms pairs of industries, as on Compare.
    """
    contrasts = result.contrasts.sort_values(["pvalue", "unadjusted"], kind="stable")
    comparisons = result.comparisons
    findings = []
    for row in contrasts.to_dict("records"):
        comparison = comparisons.get((row["first"], row["second"]))
        if comparison is None:
            findings.append(Finding(NOT_TESTABLE))
        elif row["reject"]:
            findings.append(_finding(comparison.with_adjustment(adjustment), row["difference"]))
        else:
            findings.append(Finding(NONE_FOUND))
    return contrasts.assign(finding=findings)


def _finding(comparison: CalibratedResult, mean_difference: float) -> Finding:
    first, second = comparison.names
    # "Higher" must also be true of the two means that stand beside it, and of every pair that is confirmed.
    confirmed = set(np.unique(comparison.support())) - {0}
    signs = {comparison.shift_sign, np.sign(mean_difference), *confirmed}
    if comparison.pattern in ("shift", "both") and signs in ({1}, {-1}):
        higher = first if mean_difference > 0 else second
        return Finding(f"Broadly higher in {higher}", f"Correlations are broadly higher in {higher}.")
    if comparison.pairs_found:
        pair = comparison.entry_statistics.abs().stack().idxmax()
        one, other = (CORRELATION(side.loc[pair]) for side in comparison.correlations)
        pairs = f"{count(comparison.pairs_found, 'pair')} of industries"
        sentence = f"They differ in {pairs}, most clearly {listing(pair)}: {one} in {first}, against {other}."
        return Finding(f"Differ in {pairs}", sentence, pair=pair)
    if comparison.net_industries:
        industries = comparison.net_industries
        sentence = f"They differ net of each market's general level, most of all in {listing(industries)}."
        return Finding(f"Net of the level: {listing(industries, 3)}", sentence, net_industry=industries[0])
    return Finding("Differ", "No single pair of industries is confirmed.")
