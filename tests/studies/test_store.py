import errno
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from matcorr_core import InputError
from matcorr_core.studies.store import ConflictError, Store, data_folder
from matcorr_core.studies.study import Study
from tests.panels import small_panel

STUDY = Study.of(small_panel(size=2, periods=24))


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "studies")


def titles(store):
    entries = [store.entry(key, used) for key, used in store.recent().items()]
    return [entry.manifest.title if entry.manifest else None for entry in entries]


def test_the_folder_follows_its_variable(monkeypatch, tmp_path):
    monkeypatch.setenv("MATCORR_DATA_DIR", str(tmp_path))
    assert data_folder() == tmp_path / "studies"


def test_studies_are_listed_by_last_use_renamed_and_deleted(store):
    first, second = store.add(STUDY), store.add(replace(STUDY, name="Second"))
    for age, version in enumerate([first, second]):
        os.utime(store.folder / f"{version.key}.matcorr", (age, age))
    assert titles(store) == ["Second", "test.csv"]
    study, version = store.open(first.key)
    assert (study.panel.fingerprint, version) == (STUDY.panel.fingerprint, first)
    assert titles(store) == ["test.csv", "Second"]
    store.rename(first.key, "../First")
    store.delete(second.key)
    assert titles(store) == ["../First"]
    with pytest.raises(InputError, match="no longer kept"):
        store.open(second.key)


def test_the_same_study_is_kept_once(store):
    assert store.add(STUDY) == store.add(replace(STUDY))


def test_of_many_writers_who_saw_one_version_only_one_succeeds(store):
    version = store.add(STUDY)

    def attempt(name):
        try:
            store.save(replace(STUDY, name=name), version)
        except ConflictError:
            return None
        return name

    with ThreadPoolExecutor(4) as pool:
        winners = list(filter(None, pool.map(attempt, "abcd")))
    assert titles(store) == winners


def test_a_damaged_file_costs_no_other_and_is_not_overwritten(store):
    sound, damaged = store.add(STUDY), store.add(replace(STUDY, name="Other"))
    (store.folder / f"{damaged.key}.matcorr").write_bytes(b"PK")
    assert set(titles(store)) == {"test.csv", None}
    with pytest.raises(ConflictError):
        store.save(STUDY, damaged)
    assert store.open(sound.key)[1] == sound


def test_a_full_disk_leaves_every_study_as_it_was(store, monkeypatch):
    version = store.add(STUDY)

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        store.save(replace(STUDY, name="Changed"), version)
    with pytest.raises(InputError, match="No space left"):
        store.add(replace(STUDY, name="New"))
    assert [path.stem for path in store.folder.iterdir() if path.name != ".lock"] == [version.key]
    assert store.open(version.key)[1] == version


@pytest.mark.parametrize("key", ["../outside", "..\\outside", "C:outside", "", "a\0"])
def test_a_key_names_nothing_outside_the_folder(store, key):
    with pytest.raises(InputError, match="names no study"):
        store.open(key)


def test_the_switch_is_remembered(store):
    assert store.is_on
    store.switch(False)
    assert not Store(store.folder).is_on
    store.switch(True)
    assert store.is_on
