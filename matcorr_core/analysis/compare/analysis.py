"""The quick half of an analysis: fitted tests, judged at the user's thresholds."""

from dataclasses import dataclass
from functools import cached_property

from matcorr_core.analysis.compare.findings import Findings, calibrated_findings, paper_findings
from matcorr_core.analysis.compare.fit import Fit, fit_sides
from matcorr_core.analysis.settings import Settings
from matcorr_core.document.provenance import Provenance
from matcorr_core.inference.calibrated import CalibratedResult
from matcorr_core.inference.paper.two_sample import TwoSampleResult
from matcorr_core.panel import Panel
from matcorr_core.portfolio.optimise.limits import Limits, not_excluded
from matcorr_core.text import count


@dataclass(frozen=True, eq=False)
class Analysis:
    """Everything that the pages, the command line and the exports say about one comparison."""

    fit: Fit
    settings: Settings

    @property
    def names(self) -> tuple[str, str]:
        """The two sides' names."""
        return self.fit.calibrated.names

    @cached_property
    def paper(self) -> TwoSampleResult:
        """The paper's test at the chosen level."""
        return self.fit.paper.at_level(self.settings.thresholds.alpha)

    @cached_property
    def calibrated(self) -> CalibratedResult:
        """The calibrated test at the chosen level and adjustment."""
        thresholds = self.settings.thresholds
        return self.fit.calibrated.at_level(thresholds.alpha).with_adjustment(thresholds.adjustment)

    @cached_property
    def paper_findings(self) -> Findings:
        """Each pair as the paper's test alone sees it."""
        return paper_findings(self.paper, self.settings.thresholds.tau, self.findings)

    @cached_property
    def findings(self) -> Findings:
        """Each pair as the calibrated test sees it."""
        return calibrated_findings(self.calibrated, self.fit.observed, self.provenance)

    @property
    def flagged_industries(self) -> tuple[str, ...]:
        """Industries confirmed to differ from the rest as a whole, and both ends of any other confirmed pair."""
        whole = self.calibrated.industries["pvalue"] <= self.calibrated.alpha
        in_other_pairs = self.calibrated.support().loc[:, ~whole].any(axis="columns") & ~whole
        return tuple(whole.index[whole | in_other_pairs])

    @cached_property
    def provenance(self) -> Provenance:
        """The source and dates, for the foot of every export."""
        return Provenance.of(self.fit.selection.window(self.fit.panel), self.fit.method.remove_market)

    @property
    def calibrated_notes(self) -> tuple[str, ...]:
        """What was left out or changed between the loaded data and the verdict."""
        notes = (*self.fit.notes, *self.calibrated.notes, self._adjustment_caveat())
        return tuple(dict.fromkeys(filter(None, notes)))

    @property
    def paper_notes(self) -> tuple[str, ...]:
        """What the published test filled or changed."""
        return tuple(filter(None, (*self.paper.notes, self.paper.support_caveat(self.settings.thresholds.tau))))

    @property
    def notes(self) -> tuple[str, ...]:
        """The notes of both tests."""
        return tuple(dict.fromkeys((*self.calibrated_notes, *self.paper_notes)))

    @property
    def doubts(self) -> tuple[str, ...]:
        """What looks wrong in the data compared and was left in, which belongs beside the verdict."""
        return self.fit.doubts

    def _adjustment_caveat(self) -> str | None:
        stricter = self.calibrated.with_adjustment("family-wise").pairs_found
        if stricter <= self.calibrated.pairs_found:
            return None
        return (
            "Limiting the share of false pairs needs finer p-values than so few reshuffles give. The family-wise "
            f"rule is stricter, yet confirms {count(stricter, 'pair')} here: use that."
        )


def analyse(panel: Panel, settings: Settings) -> Analysis:
    """The one path from data and settings to results. A mistake in the limits is refused before the slow work."""
    portfolio = settings.portfolio
    Limits(portfolio.long_only, portfolio.max_weight, portfolio.min_weight)
    not_excluded(panel.industries, portfolio.excluded)
    analysis = Analysis(fit_sides(panel, settings.selection, settings.method), settings)
    # Judging the results refuses impossible thresholds now, and not at their first use.
    _ = analysis.paper_findings
    return analysis
