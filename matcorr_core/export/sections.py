"""Everything that is worth taking away from an analysis, in reading order. The report, the workbook and the
folder of files are three renderings of this one list."""

from collections.abc import Callable
from dataclasses import dataclass

from matcorr_core.analysis.checks import run_checks
from matcorr_core.analysis.checks.check import checks_headline
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.heatmaps import correlation_heatmap, difference_heatmap, sign_heatmap
from matcorr_core.analysis.compare.tables import industries_table, pairs_table, paper_industries_table
from matcorr_core.analysis.portfolio.backtest import analyse_backtest
from matcorr_core.analysis.portfolio.paper import paper_portfolios, raw_paper_test
from matcorr_core.analysis.portfolio.weights import analyse_portfolio
from matcorr_core.document.heatmap import MOST_NAMED, Heatmap
from matcorr_core.document.table import Columns, Table
from matcorr_core.errors import InputError


@dataclass(frozen=True, eq=False)
class Section:
    """A heading with its sentences, pictures and tables. ``extras`` get a sheet or a file, but no room in print."""

    title: str
    sentences: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    heatmaps: tuple[Heatmap, ...] = ()
    tables: tuple[Table, ...] = ()
    notes: tuple[str, ...] = ()
    extras: tuple[Table | Heatmap, ...] = ()

    @property
    def remarks(self) -> tuple[str, ...]:
        """Every sentence."""
        return (*self.sentences, *self.warnings, *self.notes)

    @property
    def contents(self) -> tuple[Table | Heatmap, ...]:
        """Every picture and table."""
        return (*self.heatmaps, *self.tables, *self.extras)


def gather_sections(analysis: Analysis, *, backtest: bool) -> list[Section]:
    """Compute the sections. One that these data or limits do not allow says why, and the others still stand."""
    parts: dict[str, Callable[[str, Analysis], Section]] = {
        "Where the correlations differ": _differences,
        "The paper's test alone": _paper,
        "Minimum-variance weights": _weights,
        "The paper's portfolios": _paper_weights,
        **({"Would they have worked?": _backtest} if backtest else {}),
        "How far to trust this": _checks,
    }
    sections = []
    for title, build in parts.items():
        try:
            sections.append(build(title, analysis))
        except InputError as error:
            sections.append(Section(title, warnings=(str(error),)))
    return sections


def _differences(title: str, analysis: Analysis) -> Section:
    findings = analysis.findings
    close_up = findings.where_found() if len(findings.industries) > MOST_NAMED else findings
    found = () if close_up is findings else (sign_heatmap(close_up, "heatmap-found"),)
    return Section(
        title,
        warnings=analysis.doubts,
        heatmaps=(*found, sign_heatmap(findings), difference_heatmap(findings)),
        tables=(pairs_table(findings), industries_table(analysis)),
        notes=analysis.notes,
        extras=(correlation_heatmap(findings, 0), correlation_heatmap(findings, 1)),
    )


def _paper(title: str, analysis: Analysis) -> Section:
    findings = analysis.paper_findings
    caution = (
        "This test assumes independent countries that are alike within a group, and flags too much on real markets."
    )
    extras = (pairs_table(findings), paper_industries_table(analysis))
    return Section(title, (caution,), heatmaps=(sign_heatmap(findings),), extras=extras)


def _weights(title: str, analysis: Analysis) -> Section:
    portfolio = analyse_portfolio(analysis)
    return Section(
        title,
        (portfolio.headline, portfolio.cost_sentence),
        portfolio.warnings,
        tables=(portfolio.weights_table, portfolio.summary_table, portfolio.cost_table),
        notes=portfolio.notes,
        extras=(portfolio.risk_table,),
    )


def _paper_weights(title: str, analysis: Analysis) -> Section:
    paper = paper_portfolios(analysis, raw_paper_test(analysis.fit))
    return Section(title, (paper.sentence,), paper.weights.warnings if paper.weights else (), extras=paper.tables)


def _backtest(title: str, analysis: Analysis) -> Section:
    backtest = analyse_backtest(analysis.fit, analysis.settings.portfolio)
    return Section(
        title,
        (backtest.headline,),
        backtest.result.warnings,
        tables=backtest.tables[:1],
        notes=backtest.result.notes,
        extras=backtest.tables[1:],
    )


def _checks(title: str, analysis: Analysis) -> Section:
    checks = run_checks(analysis)
    columns: Columns = {
        "Check": ([check.title for check in checks], None),
        "Outcome": ([check.status.value for check in checks], None),
        "Finding": ([check.finding for check in checks], None),
        "What to do": ([check.advice for check in checks], None),
    }
    return Section(
        title,
        (checks_headline(checks),),
        tables=(Table.of("checks", "Checks", columns),),
        extras=tuple(check.table for check in checks if check.table is not None),
    )
