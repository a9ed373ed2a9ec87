"""Get newer data as a study's first data was got, and call its series what the study calls them."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.panel.countries import country_code, plain_key
from matcorr_core.panel.labels import own_names
from matcorr_core.panel.relabel import rename_industries
from matcorr_core.panel.sectors import sector_of
from matcorr_core.readers.formats.files import File, Source, gather_files
from matcorr_core.readers.labels.origins import undated_stem
from matcorr_core.readers.options import CHOICES, FileOptions, ReadOptions
from matcorr_core.readers.questions import LabelQuestion, Question
from matcorr_core.readers.reading import Reading, read_files
from matcorr_core.readers.returns.stocks import BY_VALUE, EQUALLY
from matcorr_core.sources.downloads.job import Options
from matcorr_core.sources.downloads.request import Request, fetch
from matcorr_core.studies.format import MANIFEST
from matcorr_core.studies.study import Origin, Study
from matcorr_core.studies.update import GROUPING_NOTES, Update, skips_a_period
from matcorr_core.text import listing

#: Files with this many periods show by themselves what their numbers are. Shorter ones are taken for more of the same.
_ENOUGH_TO_DETECT = 12
#: A wrong unit changes the typical return 100 times, and the worst months on record about 7 times.
_LARGEST_CHANGE_OF_SCALE = 15


def update_from_files(
    study: Study, source: Source | Iterable[Source], given: ReadOptions, *, detect: bool = False
) -> Update:
    """What the files in ``source`` would do to ``study``.

    What is ``given`` goes before the study's own answers. ``detect`` sets aside those that describe a file.
    """
    files = gather_files(source)
    if any(file.packed and file.name == MANIFEST for file in files):
        raise InputError("A study cannot be added to a study. Add the files that its data came from.")
    origin = study.origin
    if origin.had_rate_file and given.risk_free is None:
        raise InputError(
            "The study holds returns in excess of a risk-free rate that came from a file. Give that file again as "
            "the risk-free rate, with the new dates in it, or give a rate of 0 if the new returns are net of it."
        )
    _refuse_new_choices(study, given)
    if detect:
        origin = Origin(replace(origin.answers, per_file={}, **vars(FileOptions())))
    options = _overlaid(_answers_for(files, origin.answers, given, study.original), given)
    reading = _read(files, options, given, origin, study.original)
    panel = _following_on(reading, study.original)
    panel = _with_stored_names(panel, study.original, options.rename, is_named=bool(given.country))
    if options.weighting == "value":
        _require_market_values(panel, study.original)
        panel = _with_known_weights(panel, study.original, are_levels=_are_levels(reading))
    labels = dict(given.labels)
    for own in given.per_file.values():
        labels |= own.get("labels", {})
    learned = ReadOptions(labels=labels, rename=given.rename, missing=given.missing, per_file=options.per_file)
    return Update(study, panel, replace(study.origin, answers=_overlaid(study.origin.answers, learned)))


def update_from_download(study: Study, request: Request, options: Options) -> Update:
    """What downloading ``request`` again would do to ``study``. What fails to arrive is named in the notes."""
    panel = fetch(request, options).panel
    return Update(study, _with_stored_names(panel, study.original, {}, is_named=True), study.origin)


def _refuse_new_choices(study: Study, given: ReadOptions) -> None:
    """Two reading options describe all of the data, so they can only repeat what the study has."""
    if given.grouping not in (None, study.origin.answers.grouping):
        raise InputError("An update keeps the study's groups. Leave the grouping out, and regroup on the Data page.")
    if given.well_covered and not study.edits.is_trimmed:
        raise InputError(
            "An update cannot begin to keep only the well-covered part. Leave that out, and choose it on the Data page."
        )


def _answers_for(files: Sequence[File], answers: ReadOptions, given: ReadOptions, stored: Panel) -> ReadOptions:
    """The study's answers. Those for "Germany 2026-06.csv" also hold for "Germany 2026-07.csv"."""
    by_stem = {plain_key(undated_stem(name)): own for name, own in answers.per_file.items()}
    # One file's answer beats an option for all files, so what is given now must take its place.
    overrides = {keyword: value for keyword, value in vars(given).items() if isinstance(value, str | int)}
    per_file = {}
    for file in files:
        own = answers.per_file.get(file.name) or by_stem.get(plain_key(undated_stem(file.name)))
        if own:
            per_file[file.name] = {keyword: overrides.get(keyword, value) for keyword, value in own.items()}
    return replace(answers, per_file=per_file, frequency=_frequency_keyword(stored))


def _frequency_keyword(panel: Panel) -> str | None:
    return {"month": "monthly", "fortnight": "weekly", "week": "weekly", "day": "daily"}.get(panel.frequency.period)


def _overlaid(answers: ReadOptions, given: ReadOptions) -> ReadOptions:
    changes: dict[str, Any] = {}
    for option in fields(ReadOptions):
        value, default = getattr(given, option.name), getattr(ReadOptions(), option.name)
        if isinstance(value, Mapping):
            changes[option.name] = {**getattr(answers, option.name), **value}
        elif isinstance(default, tuple):
            changes[option.name] = list(dict.fromkeys([*getattr(answers, option.name), *value]))
        elif value is not None and (default is None or value != default):
            changes[option.name] = value
    for name, own in changes["per_file"].items():
        earlier = answers.per_file.get(name, {})
        changes["per_file"][name] = {**earlier, **own}
        if "labels" in own:
            changes["per_file"][name]["labels"] = {**changes["labels"], **earlier.get("labels", {}), **own["labels"]}
    return replace(answers, **changes)


def _read(files: Sequence[File], options: ReadOptions, given: ReadOptions, origin: Origin, stored: Panel) -> Reading:
    # These two act on all of the data, so they wait until the new data has joined the old.
    options = replace(options, rename={}, well_covered=False)
    with suppress(InputError):
        reading = read_files(files, options)
        if len(reading.panel.dates) >= _ENOUGH_TO_DETECT and _has_like_scale(reading.panel, stored):
            return reading

    options = _overlaid(ReadOptions.of(origin.guesses), options)
    names = listing(file.name for file in files)
    try:
        reading = read_files(files, options)
    except (Question, LabelQuestion):
        raise
    except InputError as error:
        if options.values != "levels":
            raise
        # The reader's own remedy for a single row of levels, a finer frequency, is none for an update.
        cause = str(error).partition(" Load a longer history")[0]
        remedy = "If these are returns, say so with"
        raise Question(f"{cause} {_levels_advice(stored)}", "values", ["returns"], remedy) from error
    if not (given.unit or given.values or _has_like_scale(reading.panel, stored)):
        raise Question(
            f"The returns in {names} would typically be {_typical(reading.panel):.2%}, where the study's are "
            f"{_typical(stored):.2%}. Their unit may be another, or they may be index levels, which need the "
            "period before.",
            "unit",
            CHOICES["unit"],
            "Say what their unit is with",
        )
    _require_whole_period(reading, origin, stored)
    return reading


def _typical(panel: Panel) -> float:
    sizes = np.abs(panel.values[panel.observed])
    return float(np.median(sizes[sizes > 0])) if sizes.any() else 0.0


def _has_like_scale(new: Panel, stored: Panel) -> bool:
    smaller, larger = sorted([_typical(new), _typical(stored)])
    # Zeros are the same in every unit.
    return smaller == 0 or larger <= _LARGEST_CHANGE_OF_SCALE * smaller


def _require_whole_period(reading: Reading, origin: Origin, stored: Panel) -> None:
    """A single date shows no spacing, so one day's return would pass for its whole month's."""
    was_finer = origin.spacing in ("daily", "weekly") and origin.spacing != _frequency_keyword(stored)
    is_finer = any(origin.spacing in report.frequencies for report in reading.reports)
    if was_finer and not is_finer and len(reading.panel.dates) == 1:
        period = stored.frequency.period
        raise InputError(
            f"The study's {period}s were compounded from {origin.spacing} data, and {reading.panel.source} is too "
            f"short to show what it holds. Give the {origin.spacing} data of the whole {period}, or two {period}s."
        )


def _following_on(reading: Reading, stored: Panel) -> Panel:
    """The first of a file's levels gives no return, so levels that begin after the study's end leave a hole."""
    new = reading.panel
    if not _are_levels(reading) or new.dates.dtype.kind != stored.dates.dtype.kind:
        return new
    last, first = stored.dates[-1], new.dates[0]
    hole = f"The first return in {new.source} is for {new.period_labels[0]}."
    if skips_a_period(last, first, stored.frequency):
        raise InputError(f"{hole} {_levels_advice(stored)}")
    if stored.frequency.period == "day" and first > last + pd.offsets.BDay():
        note = f"{hole} Unless a holiday came before, a day is missing. {_levels_advice(stored)}"
        return replace(new, notes=(*new.notes, note))
    return new


def _require_market_values(new: Panel, stored: Panel) -> None:
    if BY_VALUE in stored.notes and EQUALLY in new.notes:
        cause = f"The study weights its stocks by market value, and {new.source} gives none."
        raise Question(cause, "weighting", ["equal"], "Add that column, or weight the new returns equally with")


def _with_known_weights(new: Panel, stored: Panel, *, are_levels: bool) -> Panel:
    """Stocks are weighted by the December before, so a file that begins later gives other returns than the whole."""
    if BY_VALUE not in new.notes or new.dates.dtype.kind != stored.dates.dtype.kind or new.dates[0] <= stored.dates[0]:
        return new
    # A new series has no earlier December in the whole data either.
    is_stored = np.outer(np.isin(new.countries, stored.countries), np.isin(new.industries, stored.industries))
    if not is_stored.any():
        return new
    # The first of a file's levels gives a market value, though no return.
    begins = new.dates[0] - pd.offsets.MonthEnd() if are_levels else new.dates[0]
    has_december = new.dates.year > begins.year
    lacking = new.dates[~has_december & (new.dates > stored.dates[-1])]
    if len(lacking) or not has_december.any():
        year = (lacking if len(lacking) else new.dates)[0].year - 1
        raise InputError(
            f"Stocks are weighted by their market value in the December before, and {new.source} begins later. "
            f"Begin it with the rows of {year}-12."
        )
    if has_december.all():
        return new
    note = (
        f"{new.source} lacks the market values of {begins.year - 1}-12, so the study's own returns for {begins.year} "
        "stay, and were not checked for revisions."
    )
    values = np.where(is_stored[..., None] & ~has_december, np.nan, new.values)
    new = replace(new, values=values, notes=(*new.notes, note))
    return new.select(periods=new.observed.any(axis=(0, 1)))


def _are_levels(reading: Reading) -> bool:
    return any("levels" in report.guesses["values"].value for report in reading.reports)


def _levels_advice(stored: Panel) -> str:
    period = stored.frequency.period
    return (
        f"Index levels need the period before, and a study keeps only returns: begin the file with the closing "
        f"levels of {stored.period_labels[-1]}, the study's last {period}, and end it with a whole {period}."
    )


def _with_stored_names(new: Panel, stored: Panel, renames: Mapping[str, str], *, is_named: bool) -> Panel:
    renames = {**_renames_in_notes(new, stored), **renames}
    new = rename_industries(new, {old: name for old, name in renames.items() if old in new.industries})
    spelled = own_names(new.industries, stored.industries)
    industries = _matched(spelled, stored.industries, lambda name: sector_of(name) or plain_key(name))
    countries = _matched(new.countries, stored.countries, lambda name: country_code(name) or plain_key(name))
    if not is_named and _continues_the_only_market(new, stored):
        countries = stored.countries

    pairs = zip((*new.countries, *new.industries), (*countries, *industries), strict=True)
    taken = [f"{theirs} for {ours}" for theirs, ours in pairs if theirs != ours]
    notes = [f"In {new.source}, matcorr took {listing(taken, 12)}."] if taken else []
    group_of = {ours: new.group_of.get(theirs) for theirs, ours in zip(new.countries, countries, strict=True)}
    # The study keeps its own groups, so what the reader says of these would be untrue.
    kept = [note for note in new.notes if not note.startswith(GROUPING_NOTES)]
    renamed = replace(new, countries=countries, industries=industries, groups={}, notes=(*kept, *notes))
    return renamed.with_groups(list(group_of.values()))


def _renames_in_notes(new: Panel, stored: Panel) -> dict[str, str]:
    """A study of format 1 tells of its renames and merges only in its notes."""
    renames = {}
    for note in stored.notes:
        told = re.match(r"(.+) (?:was renamed|were merged as) (.+?)\.(?: Where a country .*)?$", note[:1000])
        if told and told[2] in stored.industries:
            for name in set(new.industries) - set(stored.industries):
                if re.search(rf"(^|, | and ){re.escape(name)}(, | and |$)", told[1]):
                    renames[name] = told[2]
    return renames


def _matched(names: Sequence[str], stored: Sequence[str], key: Callable[[str], str]) -> tuple[str, ...]:
    """Each name as the study spells it, where just one of its other names means the same."""
    free = [name for name in stored if name not in names]
    matched = []
    for name in names:
        alike = [] if name in stored else [other for other in free if key(other) == key(name)]
        matched.append(alike[0] if len(alike) == 1 else name)
        free = [other for other in free if other != matched[-1]]
    return tuple(matched)


def _continues_the_only_market(new: Panel, stored: Panel) -> bool:
    """A file that names no country is called after its file name, and "July" is no second market."""
    if len(new.countries) > 1 or len(stored.countries) > 1 or country_code(new.countries[0]):
        return False
    both = [industry for industry in new.industries if industry in stored.industries]
    shared = new.dates.intersection(stored.dates)
    if not both or shared.empty:
        return True
    one, other = (panel.select(industries=both, periods=panel.dates.isin(shared)).values for panel in (new, stored))
    # Revised figures stay close to the first ones, and another market's do not.
    differences = np.abs(one - other)[~np.isnan(one - other)]
    return not len(differences) or bool(np.median(differences) <= _typical(stored) / 10)
