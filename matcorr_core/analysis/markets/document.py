"""All that is worth taking away from the Markets page: as a document, a script, plain values and one sentence."""

from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, Self

from matcorr_core.analysis.describe import all_notes, all_warnings, records, settings_table
from matcorr_core.analysis.markets import groups
from matcorr_core.analysis.markets.across import across_section, across_title, between_countries, chosen_industry
from matcorr_core.analysis.markets.contrasts import ranked_contrasts
from matcorr_core.analysis.markets.fit import GROUPING_LABELS, Markets, fit_markets
from matcorr_core.analysis.markets.ranking import ranking_headline, ranking_section
from matcorr_core.analysis.settings import Settings
from matcorr_core.document.script import Script, call
from matcorr_core.document.section import Document, Section
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated import FEWEST_PERIODS, ManyGroupsResult
from matcorr_core.inference.calibrated.many_groups import large_enough_groups
from matcorr_core.inference.calibrated.preparation import TooFewCountriesError
from matcorr_core.panel import Panel
from matcorr_core.text import level_text

PREFIX = "markets-"


def markets_sentence(panel: Panel, settings: Settings) -> str | None:
    """The ranking in one sentence, without any resampling; None if there are too few countries."""
    try:
        return ranking_headline(fit_markets(panel, settings))
    except InputError:
        return None


@dataclass(frozen=True, eq=False)
class MarketsReport:
    """Every section, the ranking first and the groups last. ``verdict`` is None if they cannot be tested."""

    markets: Markets
    sections: tuple[Section, ...]
    verdict: ManyGroupsResult | None

    @classmethod
    def of(cls, markets: Markets) -> Self:
        """A section that these data do not allow says why, and the others still stand."""
        try:
            verdict = groups.groups_verdict(markets)
            of_groups = groups.groups_section(markets, verdict)
        except InputError as error:
            verdict, of_groups = None, Section(groups.TITLE, warnings=(str(error),))
        across = [
            Section.attempted(across_title(industry), partial(across_section, markets, industry))
            for industry in _subjects(markets)
        ]
        return cls(markets, (ranking_section(markets), *across, of_groups), verdict)

    def document(self) -> Document:
        """For the report, the workbook, the slides and the folder."""
        markets, (ranking, whole, *_, of_groups) = self.markets, self.sections
        sentences = (*ranking.sentences[1:], *whole.sentences[:1], *of_groups.sentences)
        brief = Section(ranking.sentences[0], sentences, markets.doubts, ranking.pictures)
        settings = settings_table(markets.panel, _choices(markets), PREFIX)
        title = "How the markets stand against each other"
        return Document(title, markets.provenance, brief, self.sections, settings, markets_script(markets))

    def summary(self) -> dict[str, Any]:
        """For JSON. ``groups`` is None where they cannot be tested, and ``warnings`` then says why."""
        markets, industry = self.markets, chosen_industry(self.markets)
        return {
            "verdict": ranking_headline(markets),
            "ranking": records(markets.ranking.reset_index()),
            "markets": _between(markets, None),
            "industry": {"name": industry, **_between(markets, industry)} if industry else None,
            "groups": _verdict_values(markets, self.verdict) if self.verdict else None,
            "source": markets.panel.source,
            "simulated": markets.panel.simulated,
            "warnings": self.warnings,
            "notes": self.notes,
            "settings": asdict(markets.settings),
        }

    @property
    def warnings(self) -> list[str]:
        """Each section's, once."""
        return all_warnings(self.sections)

    @property
    def notes(self) -> list[str]:
        """The data's and each section's, once."""
        return all_notes(self.markets.panel, self.sections)


def markets_script(markets: Markets) -> Script:
    """The ranking, the correlations between countries and, if they can be tested, the verdict on the groups."""
    data, settings = markets.data, markets.settings
    lines = []
    if markets.grouping:
        members = [f"    {group!r}: {list(countries)!r}," for group, countries in data.groups.items()]
        lines += ["members = {", *members, "}", "data = data.with_groups(members)"]
    lines += [f"print(mc.rank_countries(data, confidence={1 - settings.thresholds.alpha:g}))", ""]
    lines.append("returns = data.to_frame()")
    for industry in _subjects(markets):
        rows = f"returns[returns['industry'] == {industry!r}]" if industry else "returns"
        lines.append(f"by_country = {rows}.pivot_table('return', 'date', 'country')")
        lines.append(f"print(by_country.corr(min_periods={FEWEST_PERIODS}))")
    if _has_testable_groups(data):
        options = groups.group_options(settings) | {"alpha": settings.thresholds.alpha}
        lines += ["", call("groups = mc.many_groups_test", "data", options), "print(groups)", "print(groups.contrasts)"]
    return Script.of(markets.panel, {"data": replace(data, name="")}, *lines, prefix=PREFIX)


def _subjects(markets: Markets) -> list[str | None]:
    """The whole markets, and the chosen industry if there is one."""
    industry = chosen_industry(markets)
    return [None, industry] if industry else [None]


def _has_testable_groups(data: Panel) -> bool:
    try:
        large_enough_groups(data)
    except TooFewCountriesError:
        return False
    return True


def _choices(markets: Markets) -> list[tuple[str, str]]:
    data, settings = markets.data, markets.settings
    return [
        ("Industries", ", ".join(data.industries)),
        ("Date window", data.span),
        ("Grouped by", GROUPING_LABELS[markets.grouping]),
        *((group, ", ".join(countries)) for group, countries in data.groups.items()),
        ("Industry across countries", chosen_industry(markets) or "none"),
        ("Significance level", level_text(settings.thresholds.alpha)),
        ("Error rate for pairs", settings.thresholds.adjustment),
        ("Random reshuffles", str(settings.method.resamples)),
        ("Seed", str(settings.method.seed)),
    ]


def _verdict_values(markets: Markets, result: ManyGroupsResult) -> dict[str, Any]:
    values = {name: getattr(result, name) for name in ("method", "null_hypothesis", "statistic", "pvalue", "reject")}
    table = ranked_contrasts(result, markets.settings.thresholds.adjustment)
    verdict = groups.groups_headline(result, table)
    contrasts = records(table.assign(finding=[finding.label for finding in table["finding"]]))
    return {"verdict": verdict, **values, "members": result.groups, "contrasts": contrasts}


def _between(markets: Markets, industry: str | None) -> dict[str, Any]:
    table = between_countries(markets.data, industry)
    with_diagonal = table.mask(table.index.to_numpy()[:, None] == table.columns.to_numpy(), 1.0)
    return {"countries": list(table.index), "correlations": [list(row.values()) for row in records(with_diagonal)]}
