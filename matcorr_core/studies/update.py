"""Add newer data to a study: what is new in it, what it would revise, and the study that results."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from matcorr_core.analysis.changes.changes import Changes, changes_between
from matcorr_core.analysis.compare.revision import moved_on
from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.document.table import Columns, NumberFormat, Table
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.panel.countries import GROUPINGS, default_grouping, group_countries
from matcorr_core.panel.frequency import WEEKLY, Frequency
from matcorr_core.panel.limits import require_holdable
from matcorr_core.studies.study import Edits, Origin, Study
from matcorr_core.text import count, listing

#: A spreadsheet keeps 15 digits, so a return that passed through one differs by less than this without being revised.
_ROUNDING = 1e-10
#: How the reader's notes on groups begin.
GROUPING_NOTES = ("Countries were grouped", "In no group")
_LATER_SOURCE = ", with later data from "
_FINEST_PERCENT = NumberFormat("{:z.4%}".format, "0.0000%")
#: Daily data can pause this long for holidays.
_LONGEST_HOLIDAY = 10


@dataclass(frozen=True, eq=False)
class Update:
    """Newer data beside a study, before anything is changed. The newer data uses the study's names."""

    study: Study
    newer: Panel
    origin: Origin

    def __post_init__(self) -> None:
        stored, newer = self.study.original, self.newer
        is_same_kind = newer.dates.dtype.kind == stored.dates.dtype.kind
        # One date shows no spacing, and two that span a holiday show a wrong one.
        fewest = 3 if stored.frequency.period in ("day", "week") else 2
        is_same_spacing = len(newer.dates) < fewest or newer.frequency.period == stored.frequency.period
        if not (is_same_kind and is_same_spacing and pd.Index(_period_keys(newer, stored.frequency)).is_unique):
            raise InputError(
                f"The study is {stored.frequency.name}, and the new data is {newer.frequency.name}. "
                f"Add {stored.frequency.name} data, or load the new data as a study of its own."
            )

    @property
    def countries(self) -> list[str]:
        """The new countries."""
        return _beyond(self.newer.countries, self.study.original.countries)

    @property
    def industries(self) -> list[str]:
        """The new industries."""
        return _beyond(self.newer.industries, self.study.original.industries)

    @property
    def periods(self) -> list[str]:
        """The new periods."""
        return np.compress(self._is_new_period, self._stored.period_labels).tolist()

    def has_effect(self, accept_revisions: bool) -> bool:
        """Whether any return would be added or changed."""
        return bool(self._is_added.any() or (accept_revisions and self._is_revised.any()))

    def outcome(self, accept_revisions: bool) -> str:
        """What applying the update does, in a sentence or two."""
        revised = count(int(self._is_revised.sum()), "return")
        sentences = [f"Added {self.summary}." if self._is_added.any() else "The study already had all of these dates."]
        if self._is_revised.any():
            sentences.append(f"Revised {revised}." if accept_revisions else f"Kept the stored value of {revised}.")
        return " ".join(sentences)

    @property
    def summary(self) -> str:
        """What would be added, such as ``1 month (2026-07) and 1 country (Chile)``."""
        stored = self.study.original
        periods = self.periods
        named = periods if len(periods) <= 3 else [f"{periods[0]} to {periods[-1]}"]
        parts = [f"{count(len(periods), stored.frequency.period)} ({listing(named)})"] if periods else []
        for noun, names in (("country", self.countries), ("industry", self.industries)):
            if names:
                parts.append(f"{count(len(names), noun)} ({listing(names)})")
        known = self._is_added[: len(stored.countries), : len(stored.industries), ~self._is_new_period]
        if known.any():
            parts.append(f"{count(int(known.sum()), 'return')} where there were gaps")
        return listing(parts) or "no new return"

    @cached_property
    def revisions(self) -> Table:
        """The returns that differ from those stored, the largest difference first."""
        stored, newer = self._stored.values[self._is_revised], self._newer[self._is_revised]
        order = np.argsort(-np.abs(newer - stored), kind="stable")
        country, industry, period = (positions[order] for positions in np.nonzero(self._is_revised))
        columns: Columns = {
            "Country": (np.array(self._stored.countries, object)[country], None),
            "Industry": (np.array(self._stored.industries, object)[industry], None),
            "Date": (np.array(self._stored.period_labels, object)[period], None),
            "Stored": (stored[order], _FINEST_PERCENT),
            "New": (newer[order], _FINEST_PERCENT),
            "Difference": ((newer - stored)[order], _FINEST_PERCENT),
        }
        return Table.of("revisions", "Returns that differ from those stored", columns, "The largest difference first.")

    def applied(self, *, accept_revisions: bool) -> tuple[Study, list[str]]:
        """The study with the newer data in it, and a sentence for each thing that the user would not expect."""
        study = self.study
        if not self.has_effect(accept_revisions):
            return study, []
        merged = self._merged(accept_revisions)
        edits = study.edits
        if edits.group_of is not None:
            regrouped = Edits(group_of=edits.group_of).applied_to(study.original)
            edits = replace(edits, group_of=self._group_of(regrouped))
        after, notices = study.with_data(merged, edits, carry=moved_on)
        after = replace(after, origin=self.origin, previous=replace(study, previous=None))
        return after, [*self._holes(), *self._not_refreshed(), *self._regrouped(), *notices, *self._unused(after)]

    @cached_property
    def _stored(self) -> Panel:
        """The stored returns, with empty room for everything new."""
        stored, frequency = self.study.original, self.study.original.frequency
        countries, industries = (*stored.countries, *self.countries), (*stored.industries, *self.industries)
        keys = np.concatenate([_period_keys(stored, frequency), _period_keys(self.newer, frequency)])
        dates = pd.Index(pd.Series(stored.dates.append(self.newer.dates)).groupby(keys).first().to_numpy())
        if len(np.unique(keys[: len(stored.dates)])) < len(stored.dates):
            raise InputError(f"The study has two dates in one {frequency.period}. Load all of the data afresh.")
        require_holdable(len(countries), len(industries), len(dates))
        room = replace(
            stored,
            values=np.full((len(countries), len(industries), len(dates)), np.nan),
            countries=countries,
            industries=industries,
            dates=dates,
        )
        return replace(room, values=_laid_into(stored, room))

    @cached_property
    def _newer(self) -> FloatArray:
        return _laid_into(self.newer, self._stored)

    @cached_property
    def _is_new_period(self) -> BoolArray:
        return ~self._stored.dates.isin(self.study.original.dates)

    @cached_property
    def _is_added(self) -> BoolArray:
        return ~self._stored.observed & ~np.isnan(self._newer)

    @cached_property
    def _is_revised(self) -> BoolArray:
        return np.abs(self._newer - self._stored.values) > _ROUNDING

    def _merged(self, accept_revisions: bool) -> Panel:
        stored, newer = self.study.original, self.newer
        is_taken = self._is_added | self._is_revised if accept_revisions else self._is_added
        values = np.where(is_taken, self._newer, self._stored.values)
        notes = [*stored.notes, *newer.notes]
        if np.allclose(values, self._newer, rtol=0, atol=_ROUNDING, equal_nan=True):
            # The newer data is the whole history again, so what was said of the older no longer holds.
            notes = [*newer.notes, *(note for note in stored.notes if note.startswith(GROUPING_NOTES))]
            source = newer.source
        elif newer.source == stored.source or not newer.source:
            source = stored.source
        else:
            first = stored.source.partition(_LATER_SOURCE)[0].rstrip(".") or "Own data"
            source = first + _LATER_SOURCE + newer.source
        notes.append(f"Update to {self._stored.period_labels[-1]}: {self.outcome(accept_revisions)}")
        notes += self._not_refreshed()
        merged = replace(
            self._stored,
            values=values,
            notes=tuple(dict.fromkeys(notes)),
            source=source,
            simulated=stored.simulated or newer.simulated,
        )
        return merged.with_groups(self._group_of(stored))

    def _group_of(self, grouped: Panel) -> dict[str, str]:
        """The groups of ``grouped``, with each new country where the newer data, or else the same rule, puts it."""
        rule = _grouping_of(grouped, self.origin.answers.grouping)
        if rule:
            placed = {name: group for group, names in group_countries(self.countries, rule).items() for name in names}
        else:
            placed = {name: group for name, group in self.newer.group_of.items() if group in grouped.groups}
        for name, group in self._stated_groups.items():
            if rule is None or group in grouped.groups:
                placed[name] = group
        return {**grouped.group_of, **{name: placed[name] for name in self.countries if name in placed}}

    @property
    def _stated_groups(self) -> Mapping[str, str]:
        """The groups of the newer data, unless they are only those that the reader would give any such countries."""
        newer = self.newer
        usual = group_countries(newer.countries, self.origin.answers.grouping or default_grouping(newer.countries))
        return {} if newer.groups == usual else newer.group_of

    def _holes(self) -> list[str]:
        """What the newer data leaves empty."""
        if not self._is_new_period[-1]:
            return []
        stored, period = self.study.original, self.study.original.frequency.period
        warnings = []
        last = np.flatnonzero(~self._is_new_period)[-1]
        if skips_a_period(self._stored.dates[last], self._stored.dates[last + 1], stored.frequency):
            before, after = self._stored.period_labels[last : last + 2]
            warnings.append(f"There are no returns between {before} and {after}. Add those too, if you have them.")
        stopped = np.argwhere(self._stored.observed[:, :, last] & np.isnan(self._newer[:, :, last + 1]))
        if len(stopped):
            names = listing((f"{stored.industries[row[1]]} in {stored.countries[row[0]]}" for row in stopped), 4)
            warnings.append(
                f"{count(len(stopped), 'series')} with a return for the {period} before got none for "
                f"{self._stored.period_labels[last + 1]}: {names}."
            )
        return warnings

    def _not_refreshed(self) -> list[str]:
        """Countries whose new returns are all zero, or all those of the period before, as from a stale spreadsheet."""
        stored = self._stored
        values = np.where(self._is_added, self._newer, stored.values)
        is_added, latest = self._is_added[..., 1:], values[..., 1:]
        # A single series can do either by chance.
        is_stale = (is_added.sum(axis=1) >= 2) & (
            ((np.abs(latest - values[..., :-1]) <= _ROUNDING) | ~is_added).all(axis=1)
            | ((latest == 0) | ~is_added).all(axis=1)
        )
        places = [f"{stored.countries[row]} in {stored.period_labels[step + 1]}" for row, step in np.argwhere(is_stale)]
        if not places:
            return []
        return [
            f"The new returns are all zero or the same as the {stored.frequency.period} before for {listing(places)}. "
            "If the file was not refreshed, add the right one and accept the revisions."
        ]

    def _regrouped(self) -> list[str]:
        """Countries that the newer data itself puts in another group than the older did."""
        stated, stored = self._stated_groups, self.study.original.group_of
        moved = [f"{name} in {group}" for name, group in stated.items() if stored.get(name, group) != group]
        if not moved:
            return []
        return [f"The new data puts {listing(moved)}. The study keeps its own groups."]

    def _unused(self, after: Study) -> list[str]:
        """What was added, and still is no part of the comparison."""
        selection, panel = after.settings.selection, after.panel
        compared = {country for side in selection.sides for country in side.countries}
        window = panel.select(start=selection.start, end=selection.end)
        dates = set()
        for side in selection.sides:
            dates |= set(window.select(start=side.start, end=side.end).period_labels)
        trimmed = [name for name in self.industries if after.edits.name_of(name) not in panel.industries]
        unused = [*_beyond(self.countries, compared), *trimmed, *_beyond(self.periods, dates)]
        if not unused:
            return []
        return [f"Added, but outside the sides and dates that are compared: {listing(unused)}."]


def changes_since_update(study: Study) -> Changes | None:
    """The study against its data before the last update, under today's choices, so that only the data differs."""
    if study.previous is None:
        return None
    before, _ = study.with_data(study.previous.original, study.edits, carry=moved_on)
    return changes_between(before.panel, before.settings, study.panel, study.settings)


def skips_a_period(earlier: Any, later: Any, frequency: Frequency) -> bool:
    """Whether a whole period, and more than a holiday, lies between two of a panel's dates."""
    if not isinstance(earlier, pd.Timestamp):
        return bool(later - earlier > 1)
    return bool((later - earlier).days > max(1.5 * 365 / frequency.per_year, _LONGEST_HOLIDAY))


def _period_keys(panel: Panel, frequency: Frequency) -> IntArray:
    """A number for the period that holds each date, since two files can date one month or week differently."""
    if not isinstance(panel.dates, pd.DatetimeIndex):
        return panel.dates.to_numpy()
    if 12 % frequency.per_year == 0:
        return panel.dates.to_numpy("M8[M]").astype(np.int64) // (12 // frequency.per_year)
    starts = panel.dates.to_period("W").start_time if frequency == WEEKLY else panel.dates
    return starts.to_numpy("M8[D]" if frequency.period == "day" else "M8[s]").astype(np.int64)


def _beyond(names: Sequence[str], known: Iterable[str]) -> list[str]:
    present = set(known)
    return [name for name in names if name not in present]


def _laid_into(part: Panel, whole: Panel) -> FloatArray:
    """The returns of ``part``, each in its place in an array shaped like ``whole``."""
    countries = pd.Index(whole.countries).get_indexer(part.countries)
    industries = pd.Index(whole.industries).get_indexer(part.industries)
    periods = np.searchsorted(_period_keys(whole, whole.frequency), _period_keys(part, whole.frequency))
    values = np.full(whole.shape, np.nan)
    values[np.ix_(countries, industries, periods)] = part.values
    return values


def _grouping_of(panel: Panel, preferred: str | None) -> str | None:
    """The usual grouping that gives exactly the panel's groups, if there is one."""
    rules = (preferred or default_grouping(panel.countries), *GROUPINGS)
    matches = (rule for rule in rules if group_countries(panel.countries, rule) == panel.groups)
    return next(matches, None) if panel.groups else None
