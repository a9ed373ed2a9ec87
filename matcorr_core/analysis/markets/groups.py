"""Do the groups differ, all taken at once, and which two?"""

from collections.abc import Callable
from typing import Any

import pandas as pd

from matcorr_core.analysis.markets.contrasts import ranked_contrasts
from matcorr_core.analysis.markets.fit import Markets
from matcorr_core.analysis.markets.group_pictures import contrasts_heatmap, countries_chart
from matcorr_core.analysis.settings import Settings
from matcorr_core.document.section import Section
from matcorr_core.document.table import CORRELATION, DIFFERENCE, PVALUE, Table
from matcorr_core.inference.calibrated import ManyGroupsResult, many_groups_test
from matcorr_core.text import count, level_text, listing, pvalue_clause

TITLE = "All groups at once"


def group_options(settings: Settings) -> dict[str, Any]:
    """The keywords of `many_groups_test` that make it refit."""
    return {"resamples": settings.method.resamples, "seed": settings.method.seed}


def groups_verdict(markets: Markets, test: Callable[..., ManyGroupsResult] = many_groups_test) -> ManyGroupsResult:
    """The test of the groups at the chosen level. ``test`` may be a version that remembers its results."""
    return test(markets.data, **group_options(markets.settings)).at_level(markets.settings.thresholds.alpha)


def groups_headline(result: ManyGroupsResult, contrasts: pd.DataFrame) -> str:
    """The verdict, with the groups that its `ranked_contrasts` put behind it."""
    everyone = listing(result.groups, 5)
    if result.level_caveat:
        return f"{everyone} cannot be compared at the {level_text(result.alpha)} level."
    if not result.reject:
        return f"No reliable difference was found between {everyone} in how industries move together."
    differing = contrasts.query("reject")
    if differing.empty:
        return f"{everyone} are not all alike in how industries move together, but no two are confirmed to differ."
    only_net = all(finding.net_industry for finding in differing["finding"])
    subject = "Net of each market's general level, industries" if only_net else "Industries"
    named = [set(two) for two in differing[["first", "second"]].to_numpy()]
    in_all = [name for name in result.groups if all(name in two for two in named)]
    if not in_all:
        return f"{subject} move together differently in {len(named)} of the {len(contrasts)} pairs of groups."
    others = [name for name in result.groups if {name, in_all[0]} in named]
    return f"{subject} move together differently in {in_all[0]} than in {listing(others)}."


def groups_section(markets: Markets, result: ManyGroupsResult) -> Section:
    """The verdict, which two groups differ, and where each group's countries lie."""
    adjustment = markets.settings.thresholds.adjustment
    contrasts = ranked_contrasts(result, adjustment)
    headline = groups_headline(result, contrasts)
    chart = countries_chart(markets, result, headline, contrasts["finding"].iloc[0])
    pictures = (contrasts_heatmap(markets, result, headline), chart) if len(result.groups) > 2 else (chart,)
    notes = [*markets.notes, *result.notes]
    if adjustment == "false-discovery":
        notes.append("Pairs of industries are confirmed as set on Compare: by limiting the share of false pairs.")
    if not markets.settings.method.robust:
        notes.append("This page uses the stronger test. Compare is set to the earlier one, so its p-values differ.")
    return Section(
        TITLE, (headline, _evidence(result, contrasts)), markets.doubts, pictures, (_table(contrasts),), tuple(notes)
    )


def _evidence(result: ManyGroupsResult, contrasts: pd.DataFrame) -> str:
    countries = count(sum(map(len, result.groups.values())), "country")
    opening = f"Permutation test of {countries} in {len(result.groups)} groups, {pvalue_clause(result.pvalue)}"
    if result.level_caveat:
        return f"{opening}. {result.level_caveat}"
    if not result.reject:
        return f"{opening}: random groups of the same countries can differ as much. {_could_be_missed(result)}"
    sentences = [f"{opening}: random groups of the same countries seldom differ as much."]
    clearest = contrasts.iloc[0]
    if clearest["reject"] and len(contrasts) > 1:
        sentences.append(f"The clearest difference is between {clearest['first']} and {clearest['second']}.")
    if clearest["reject"]:
        sentences.append(clearest["finding"].sentence)
    return " ".join(sentences)


def _could_be_missed(result: ManyGroupsResult) -> str:
    measured = [comparison for comparison in result.comparisons.values() if comparison.detectable_shift]
    if not measured:
        return "With so few countries, even a large difference could have been missed."
    best = min(measured, key=lambda comparison: comparison.detectable_shift or 1)
    who = "They" if len(result.groups) == 2 else "Even tested alone, {} and {}".format(*best.names)
    size = f"{CORRELATION(best.detectable_shift or 1)} in every pair of industries"
    if best.detectable_pair:
        size += f", or by {CORRELATION(best.detectable_pair)} in one,"
    return (
        f"A real difference could have been missed. {who} must differ by about {size} to be found four times in five."
    )


def _table(contrasts: pd.DataFrame) -> Table:
    columns = {
        "Group": (contrasts["first"], None),
        "Other group": (contrasts["second"], None),
        "Finding": ([finding.label for finding in contrasts["finding"]], None),
        "p-value": (contrasts["pvalue"], PVALUE),
        "In the group": (contrasts["first_correlation"], CORRELATION),
        "In the other": (contrasts["second_correlation"], CORRELATION),
        "Difference": (contrasts["difference"], DIFFERENCE),
    }
    caption = "A group's mean correlation is over all the pairs of industries that it has, and is not like for like."
    if len(contrasts) > 1:
        caption += " The p-values allow for there being many rows, so they can be larger than on Compare."
    return Table.of("markets-groups", "Mean correlation, two groups at a time", columns, caption)
