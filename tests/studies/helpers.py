import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

from matcorr_core.analysis.history.settings import HistorySettings
from matcorr_core.analysis.markets.settings import MarketsSettings
from matcorr_core.analysis.world.settings import WorldSettings
from matcorr_core.portfolio.world.limits import WorldLimits
from matcorr_core.readers.holdings import Holdings
from matcorr_core.readers.options import ReadOptions
from matcorr_core.sources.downloads.request import Request
from matcorr_core.studies.format import study_in
from matcorr_core.studies.study import Edits, Origin, Study
from tests.panels import quick_settings

FORMAT_1 = Path(__file__).parents[1] / "released" / "fixtures" / "format-1.matcorr"


def full_study(panel):
    """A study that uses every part of the format."""
    answers = ReadOptions(missing=["k.A."], risk_free=2.5, per_file={"a.csv": {"labels": {"X": ["Chile", "Oil"]}}})
    origin = Origin(answers, {"unit": "percent"}, "daily", download=Request("french", {"excess": False}))
    first = panel.industries[0]
    world = WorldSettings(
        WorldLimits(max_country=0.4, caps=((first, 0.3),)),
        Holdings((("Land 0", first, 600.0), ("Land 1", first, 400.0)), in_money=True),
    )
    settings = replace(
        quick_settings(panel),
        world=world,
        history=HistorySettings(group="One"),
        markets=MarketsSettings(industry=first),
    )
    edits = Edits({panel.industries[-1]: "Last"}, {"Land 0": "One", "Land 1": "One", "Land 2": "Two", "Land 3": "Two"})
    study, _ = Study(panel, settings, "Mine", origin=origin).with_data(panel, edits)
    previous, _ = study.with_data(panel.select(end=panel.period_labels[-2]), edits)
    return replace(study, previous=previous)


def reopened(content, name="This file"):
    return study_in(io.BytesIO(content), name)


def members_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(members, method=zipfile.ZIP_STORED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def with_entry(content, path, value):
    """A study file with one entry of its manifest, named like ``data.source``, replaced; or removed, given ``...``."""
    members = members_of(content)
    owner = manifest = json.loads(members["study.json"])
    *parents, key = path.split(".")
    for parent in parents:
        owner = owner[parent]
    if value is ...:
        del owner[key]
    else:
        owner[key] = value
    return zipped(members | {"study.json": json.dumps(manifest)})
