import io
import json
import zipfile

from matcorr_core.studies.format import study_in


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
