"""Within one side: which industries, or which periods, are correlated?"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from matcorr_core.analysis.compare.fit import as_tested, paper_options, with_a_market
from matcorr_core.analysis.compare.selection import cut_side
from matcorr_core.analysis.settings import Method, Selection, Thresholds
from matcorr_core.analysis.wording import whitening_phrase
from matcorr_core.arrays import IntArray, observed_mean
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import CORRELATION, INTEGER, NUMBER, PVALUE, Columns, NumberFormat, Table
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated.correlations import own_correlations
from matcorr_core.inference.calibrated.serial import SerialResult, serial_correlation_test
from matcorr_core.inference.paper.one_sample import OneSampleResult, one_sample_test
from matcorr_core.panel import Panel
from matcorr_core.text import count, listing, pvalue_clause

SIGNS = {1: "Positively correlated", -1: "Negatively correlated", 0: "No correlation found"}
#: The test on periods has q(q - 1)/2 pairs, and a picture of more is a blur.
MOST_PERIODS = 1000


@dataclass(frozen=True, eq=False)
class WithinFit:
    """The paper's one-sample test on one side, and on periods the calibrated test too."""

    side: Panel
    axis: str
    paper: OneSampleResult
    serial: SerialResult | None
    provenance: Provenance
    notes: tuple[str, ...]

    @cached_property
    def observed_correlation(self) -> float:
        """The mean of every country's own correlations between industries, with nothing filled or whitened."""
        return observed_mean(own_correlations(self.side.values), axis=(0, 1)).item()


def fit_within(panel: Panel, selection: Selection, method: Method, position: int, axis: str) -> WithinFit:
    """Test the industries or the periods of the side at ``position``."""
    raw, notes = cut_side(panel, selection, position)
    (raw,), thin = with_a_market((raw,), method)
    side, notes = as_tested(raw, method), notes + thin
    if axis == "periods" and len(side.dates) > MOST_PERIODS:
        raise InputError(
            f"{side.name} has {count(len(side.dates), side.frequency.period)}, too many to show pair by pair. "
            f"Shorten the date window to {MOST_PERIODS:,} or fewer, or read the data as weeks or months."
        )
    paper = one_sample_test(side, axis, **paper_options(method))
    serial = serial_correlation_test(side, method.resamples, method.seed) if axis == "periods" else None
    notes += side.notes[len(raw.notes) :] + paper.notes + (serial.notes if serial else ())
    return WithinFit(side, axis, paper, serial, Provenance.of(side, method.remove_market), notes)


@dataclass(frozen=True, eq=False)
class Within:
    """A `WithinFit`, judged at the user's thresholds."""

    fit: WithinFit
    thresholds: Thresholds

    @property
    def paper(self) -> OneSampleResult:
        """The paper's test at the chosen level."""
        return self.fit.paper.at_level(self.thresholds.alpha)

    @property
    def support(self) -> IntArray:
        """The sign of each pair that the paper's rule flags."""
        return self.paper.support(self.thresholds.tau).to_numpy()

    @property
    def variable(self) -> str:
        """What is tested, in the singular."""
        return "industry" if self.fit.axis == "industries" else self.fit.side.frequency.period

    @property
    def headline(self) -> str:
        """The answer. On periods it comes from the calibrated test."""
        name, serial = self.fit.side.name, self.fit.serial
        if serial is not None:
            lags = serial.lags.index[serial.lags["pvalue"] <= self.thresholds.alpha]
            clause = pvalue_clause(serial.pvalue)
            if lags.empty:
                return f"No reliable link was found between returns in {name} and their own past ({clause})."
            delay = count(lags[0], self.variable) if len(lags) == 1 else f"{listing(lags)} {self.variable}s"
            return f"Returns in {name} are correlated with those {delay} earlier ({clause})."
        positive, negative, pairs = self._counts()
        if not self.paper.reject:
            return f"No reliable correlation was found between the industries of {name}."
        if not positive + negative:
            return f"Some industries in {name} are correlated, though no single pair passes the threshold."
        manner = "all positively" if not negative else "all negatively" if not positive else f"{positive:,} positively"
        found = f"{positive + negative:,} of {count(pairs, 'pair')} of industries"
        return f"In {name}, {found} {'is' if positive + negative == 1 else 'are'} correlated, {manner}."

    @property
    def basis(self) -> str:
        """The paper's result in a sentence."""
        positive, negative, pairs = self._counts()
        result = self.paper
        test = f"The paper's test, with {whitening_phrase(result)}: {pvalue_clause(result.pvalue)}."
        if self.fit.axis == "periods":
            return f"{test} It flags {positive + negative:,} of {count(pairs, 'pair')} of {self.variable}s."
        shown, observed = CORRELATION(result.mean_correlations.mean()), CORRELATION(self.fit.observed_correlation)
        steps = listing(["gap filling"] * (result.filled_share > 0) + ["whitening"] * (result.whitening != "none"))
        contrast = f" after its {steps}, and {observed} as observed" if steps and observed not in ("", shown) else ""
        return f"{test} The mean correlation is {shown}{contrast}."

    @property
    def notes(self) -> tuple[str, ...]:
        """What was filled or left out, and why two results disagree."""
        serial, notes = self.fit.serial, [self.paper.support_caveat(self.thresholds.tau), *self.fit.notes]
        if serial is not None and self.paper.reject and not serial.at_level(self.thresholds.alpha).reject:
            notes.insert(
                0,
                f"The paper's test disagrees because it gives the same answer for any order of the {self.variable}s: "
                "it fires on shocks that markets share, whether or not the past predicts anything.",
            )
        return tuple(filter(None, notes))

    def pairs_table(self) -> Table:
        """Every pair, the strongest first."""
        statistics = self.paper.entry_statistics
        rows, columns = np.triu_indices(len(statistics), 1)
        order = np.argsort(-statistics.to_numpy()[rows, columns], kind="stable")
        cells = rows[order], columns[order]
        return Table.of(
            "correlated-pairs",
            f"Correlation of each pair in {self.fit.side.name}",
            {
                self.variable.capitalize(): (statistics.index[cells[0]], None),
                "With": (statistics.index[cells[1]], None),
                "Finding": ([SIGNS[sign] for sign in self.support[cells].tolist()], None),
                "Correlation": (self.paper.correlation.to_numpy()[cells], CORRELATION),
                "Statistic": (statistics.to_numpy()[cells], NUMBER),
            },
            f"A pair is flagged from a statistic of {self.paper.threshold(self.thresholds.tau):.1f}.",
        )

    def summary_table(self) -> Table:
        """Each industry's mean correlation with the rest; or, on periods, each lag's autocorrelation."""
        name, serial = self.fit.side.name, self.fit.serial
        if serial is not None:
            columns: Columns = {
                "Lag": (serial.lags.index, INTEGER),
                "Correlation": (serial.lags["autocorrelation"], NumberFormat("{:z.3f}".format, "0.000")),
                "Adjusted p": (serial.lags["pvalue"], PVALUE),
            }
            return Table.of("lags", f"Correlation of returns with their own past in {name}", columns)
        means = self.paper.mean_correlations.sort_values(ascending=False)
        return Table.of(
            "mean-correlations",
            f"Mean correlation with the other industries in {name}",
            {"Industry": (means.index, None), "Mean correlation": (means, CORRELATION)},
        )

    def _counts(self) -> tuple[int, int, int]:
        signs = self.support[np.triu_indices_from(self.support, 1)]
        return int((signs > 0).sum()), int((signs < 0).sum()), len(signs)
