"""Carry settings over to a regrouped, relabelled, trimmed or longer version of the same data."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace

from matcorr_core.analysis.compare.kinds import kind_of
from matcorr_core.analysis.compare.kinds.dates import between_dates
from matcorr_core.analysis.compare.selection import default_selection, suggested_selection
from matcorr_core.analysis.settings import Selection, Settings
from matcorr_core.analysis.world.settings import WorldSettings
from matcorr_core.panel import Panel
from matcorr_core.panel.labels import own_names
from matcorr_core.portfolio.world.limits import JOIN
from matcorr_core.text import listing


def carried_over(
    settings: Settings, before: Panel, after: Panel, renames: Iterable[tuple[str, str]] = ()
) -> tuple[Settings, list[str]]:
    """``settings`` with every choice that still applies, and a sentence for each that had to go.

    ``renames`` pairs an industry of ``before`` with each industry of ``after`` that holds its returns.
    """
    links = {*renames} or {*zip(before.industries, own_names(before.industries, after.industries), strict=True)}
    revision = _Revision(before, after, {(old, new) for old, new in links if new in after.industries})
    excluded = revision.left_out(own_names(settings.portfolio.excluded, before.industries))
    carried = replace(
        settings,
        selection=revision.selection(settings.selection),
        portfolio=replace(settings.portfolio, excluded=excluded),
        markets=replace(settings.markets, industry=revision.successor(settings.markets.industry)),
        world=revision.world(settings.world),
    )
    return carried, list(dict.fromkeys(revision.notices))


def moved_on(
    settings: Settings, before: Panel, after: Panel, renames: Iterable[tuple[str, str]] = ()
) -> tuple[Settings, list[str]]:
    """`carried_over` for data that ends on another date. What ran to the end of the data goes on doing so."""
    last = before.period_labels[-1]
    chosen, within = settings.selection, settings.within
    open_ended = replace(
        settings,
        selection=replace(chosen, end=None) if chosen.end == last else chosen,
        within=replace(within, end=after.period_labels[-1]) if within.end == last else within,
    )
    carried, notices = carried_over(open_ended, before, after, renames)
    selection = carried.selection
    if selection.mode != chosen.mode or kind_of(chosen).chosen_by != "ranges":
        return carried, notices
    if chosen.sides == default_selection(before, chosen.mode).sides:
        sides = default_selection(after, chosen.mode)
    else:
        first, second = (
            after.select(start=now.start, end=None if then.end == last else now.end).period_labels
            for then, now in zip(chosen.sides, selection.sides, strict=True)
        )
        sides = between_dates(selection.sides[0].countries, first, second)
    return replace(carried, selection=selection.with_sides(sides)), notices


@dataclass(frozen=True)
class _Revision:
    """Two versions of the data, which industry became which, and what the user must be told so far."""

    before: Panel
    after: Panel
    links: Collection[tuple[str, str]]
    notices: list[str] = field(default_factory=list)

    def selection(self, chosen: Selection) -> Selection:
        after = self.after
        start, end = (date if date in after.period_labels else None for date in (chosen.start, chosen.end))
        window = after.select(start=start, end=end)
        if (start, end) != (chosen.start, chosen.end):
            self.notices.append(f"The date window is now {window.span}.")

        used = self.before.industries if chosen.industries is None else chosen.industries
        left_out = self.left_out([name for name in self.before.industries if name not in used])
        industries = tuple(name for name in after.industries if name not in left_out) if left_out else None

        sides = kind_of(chosen).carried_over(chosen, self.before, after)
        if sides is None:
            sides = suggested_selection(window)
            self.notices.append("The comparison is now {} against {}.".format(*(side.name for side in sides.sides)))
        return replace(chosen, start=start, end=end, industries=industries).with_sides(sides)

    def left_out(self, names: Sequence[str]) -> tuple[str, ...]:
        """The industries that are made of ``names`` alone."""
        wanted = {new for old, new in self.links if old not in names}
        successors = {name: sorted(new for old, new in self.links if old == name) for name in names}
        has_new_names = not set(self.after.industries) <= set(self.before.industries)
        lost = [name for name, news in successors.items() if wanted & {*news} or (not news and has_new_names)]
        if lost:
            self.notices.append(
                f"You had left out {listing(lost)}. Leave out the new names again if you still want to."
            )
        return tuple(dict.fromkeys(new for news in successors.values() for new in news if new not in wanted))

    def world(self, chosen: WorldSettings) -> WorldSettings:
        """Holdings and limits under the new names. The World page itself names those that match nothing."""
        limits = chosen.limits
        limits = replace(
            limits,
            caps=tuple((self._place(name), value) for name, value in limits.caps),
            floors=tuple((self._place(name), value) for name, value in limits.floors),
            excluded=tuple(self._place(name) for name in limits.excluded),
        )
        holdings = chosen.holdings
        if holdings:
            rows = [(country, self.successor(name) or name, amount) for country, name, amount in holdings.positions]
            holdings = replace(holdings, positions=tuple(rows))
        return replace(chosen, limits=limits, holdings=holdings)

    def _place(self, name: str) -> str:
        """An industry or a single holding under its new name. A limit on part of a merged industry has no place."""
        country, join, industry = name.rpartition(JOIN)
        successor = self.successor(industry)
        is_merged = sum(new == successor for _, new in self.links) > 1
        return name if successor is None or is_merged else f"{country}{join}{successor}"

    def successor(self, name: str | None) -> str | None:
        """The one industry that holds all of an industry's returns now, if there is one."""
        found = [new for old, new in self.links if old == name]
        return found[0] if len(found) == 1 else None
