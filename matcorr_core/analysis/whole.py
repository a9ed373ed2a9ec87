"""Everything that is worth taking away from a study's comparison, in reading order."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from matcorr_core.analysis import checks
from matcorr_core.analysis.compare import sections as compare
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.script import comparison_script
from matcorr_core.analysis.compare.verdict import verdict
from matcorr_core.analysis.describe import comparison_settings
from matcorr_core.analysis.history import standing
from matcorr_core.analysis.history.fit import fit_history
from matcorr_core.analysis.portfolio import sections as portfolio
from matcorr_core.analysis.world import sections as world
from matcorr_core.analysis.world.analysis import analyse_world
from matcorr_core.document.chart import Chart
from matcorr_core.document.section import Document, Picture, Section
from matcorr_core.document.table import Table

#: Told the share of the sections that is done, and the title of the next.
Progress = Callable[[float, str], object]


def _standing_section(analysis: Analysis) -> Section:
    history = fit_history(analysis.fit.panel, analysis.settings)
    return _borrowed(standing.standing_section(history))


def _world_section(analysis: Analysis) -> Section:
    """The weights that can be held, and the trades if the study has holdings."""
    held = analyse_world(analysis.fit.panel, analysis.settings)
    weights = world.weights_section(held)
    if not held.portfolio.has_holdings:
        return _borrowed(weights)
    trades = world.trades_section(held)
    sentences, tables = weights.sentences + trades.sentences, weights.tables + trades.tables
    return _borrowed(replace(weights, sentences=sentences, pictures=weights.pictures + trades.pictures, tables=tables))


def _borrowed(section: Section) -> Section:
    """Another question's section, under file names that do not clash with its own command's in one folder."""
    return replace(
        section,
        pictures=tuple(replace(picture, name=f"brief-{picture.name}") for picture in section.pictures),
        tables=tuple(replace(table, name=f"brief-{table.name}") for table in section.tables),
        extras=(),
    )


def _for_the_brief(picture: Picture) -> Picture:
    """The heatmap takes the width of the page, and the two charts share it."""
    return replace(picture, name=f"{picture.name}-narrow", narrow=True) if isinstance(picture, Chart) else picture


_SECTIONS: dict[str, Callable[[Analysis], Section]] = {
    compare.DIFFERENCES: compare.differences_section,
    compare.PUBLISHED: compare.published_section,
    standing.TITLE: _standing_section,
    portfolio.WEIGHTS: portfolio.weights_section,
    portfolio.PAPER_WEIGHTS: portfolio.paper_weights_section,
    portfolio.BACKTEST: portfolio.backtest_section,
    world.WEIGHTS: _world_section,
    checks.TITLE: checks.checks_section,
}
#: The sections whose first picture stands in the brief.
_IN_BRIEF = (compare.DIFFERENCES, standing.TITLE, portfolio.WEIGHTS)


def whole_document(
    analysis: Analysis,
    *,
    backtest: bool = True,
    progress: Progress | None = None,
    on_pictures: Callable[[list[Picture]], object] | None = None,
) -> Document:
    """Compute every section. One that these data or limits do not allow says why, and the others still stand.

    ``on_pictures`` gets each section's pictures as soon as they are known.
    """
    sections: dict[str, Section] = {}
    in_brief: list[Picture] = []
    for title, build in _SECTIONS.items():
        if title == portfolio.BACKTEST and not backtest:
            continue
        if progress:
            progress(len(sections) / len(_SECTIONS), title)
        sections[title] = Section.attempted(title, partial(build, analysis))
        if title in _IN_BRIEF:
            in_brief += map(_for_the_brief, sections[title].pictures[:1])
        if on_pictures:
            on_pictures([item for item in (*sections[title].contents, *in_brief) if not isinstance(item, Table)])
    words = verdict(analysis)
    sentences = (*words.sentences, *sections[checks.TITLE].sentences)
    # The weights are never shown without the reasons to doubt them.
    warnings = (*analysis.doubts, *sections[portfolio.WEIGHTS].warnings)
    return Document(
        "Industry correlations: {} against {}".format(*analysis.names),
        analysis.provenance,
        Section(words.headline, sentences, tuple(dict.fromkeys(warnings)), tuple(in_brief)),
        tuple(sections.values()),
        comparison_settings(analysis),
        comparison_script(analysis),
    )
