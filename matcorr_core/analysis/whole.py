"""Everything that is worth taking away from a comparison, in reading order."""

from collections.abc import Callable
from functools import partial

from matcorr_core.analysis import checks
from matcorr_core.analysis.compare import sections as compare
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.script import comparison_script
from matcorr_core.analysis.compare.verdict import verdict
from matcorr_core.analysis.describe import comparison_settings
from matcorr_core.analysis.portfolio import sections as portfolio
from matcorr_core.document.section import Document, Picture, Section
from matcorr_core.document.table import Table

#: Told the share of the sections that is done, and the title of the next.
Progress = Callable[[float, str], object]

_SECTIONS: dict[str, Callable[[Analysis], Section]] = {
    compare.DIFFERENCES: compare.differences_section,
    compare.PUBLISHED: compare.published_section,
    portfolio.WEIGHTS: portfolio.weights_section,
    portfolio.PAPER_WEIGHTS: portfolio.paper_weights_section,
    portfolio.BACKTEST: portfolio.backtest_section,
    checks.TITLE: checks.checks_section,
}
#: The sections whose first picture stands in the brief.
_IN_BRIEF = (compare.DIFFERENCES, portfolio.WEIGHTS)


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
    sections = {}
    for title, build in _SECTIONS.items():
        if title == portfolio.BACKTEST and not backtest:
            continue
        if progress:
            progress(len(sections) / len(_SECTIONS), title)
        sections[title] = Section.attempted(title, partial(build, analysis))
        if on_pictures:
            on_pictures([item for item in sections[title].contents if not isinstance(item, Table)])
    words = verdict(analysis)
    pictures = tuple(picture for title in _IN_BRIEF for picture in sections[title].pictures[:1])
    return Document(
        "Industry correlations: {} against {}".format(*analysis.names),
        analysis.provenance,
        Section(words.headline, words.sentences, analysis.doubts, pictures),
        tuple(sections.values()),
        comparison_settings(analysis),
        comparison_script(analysis),
    )
