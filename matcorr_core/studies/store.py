"""The studies that the dashboard keeps in the user's data folder, one ordinary study file each."""

import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import datetime
from io import BytesIO
from pathlib import Path

import platformdirs
from filelock import FileLock

from matcorr_core.errors import InputError
from matcorr_core.staging import write_file
from matcorr_core.studies.format import EXTENSION, checksums_in, manifest_in, opened, study_bytes, study_in
from matcorr_core.studies.manifest import Manifest
from matcorr_core.studies.study import Study

#: A key comes from the page's address, so it must not be able to name a file anywhere else.
_KEY = re.compile(r"\w[\w .()-]{0,150}")
_LOCK_SECONDS = 20


class ConflictError(Exception):
    """The file is no longer the version that the caller last saw."""


@dataclass(frozen=True)
class Version:
    """One study's file, with the content that it had at one time."""

    key: str
    checksums: tuple[int, ...]


@dataclass(frozen=True)
class Entry:
    """A line in the list of studies. ``problem`` says why there is no ``manifest``."""

    key: str
    used: datetime
    manifest: Manifest | None
    problem: str = ""


def data_folder() -> Path:
    """Where this user's studies are kept."""
    chosen = os.environ.get("MATCORR_DATA_DIR")
    return (Path(chosen) if chosen else platformdirs.user_data_path("matcorr", appauthor=False)) / "studies"


@dataclass(frozen=True)
class Store:
    """A folder of studies. It has no index, so that one damaged file can cost no other study."""

    folder: Path

    @property
    def is_on(self) -> bool:
        """Whether the user wants studies to be saved."""
        return not os.path.lexists(self._off_switch)

    def switch(self, on: bool) -> None:
        """Turn saving on or off, for every tab and past a restart."""
        with self._locked():
            if on:
                self._off_switch.unlink(missing_ok=True)
            else:
                self._off_switch.touch()

    def recent(self) -> dict[str, datetime]:
        """Each study's key and when it was last opened or changed, the latest first."""
        used = {}
        for path in self.folder.glob(f"*.{EXTENSION}"):
            with suppress(OSError):
                if _KEY.fullmatch(path.stem):
                    used[path.stem] = datetime.fromtimestamp(path.stat().st_mtime)
        return dict(sorted(used.items(), key=lambda item: item[1], reverse=True))

    def to_resume(self) -> str | None:
        """The key of the study that a new session opens on, unless its address names another."""
        return next(iter(self.recent()), None) if self.is_on else None

    def entry(self, key: str, used: datetime) -> Entry:
        """What a list shows of one study."""
        path = self._path(key)
        try:
            with opened(path) as file:
                return Entry(key, used, manifest_in(file, path.name))
        except InputError as error:
            return Entry(key, used, None, str(error))

    def version(self, key: str) -> Version | None:
        """The version on disk now; None if the file is gone or damaged."""
        try:
            with opened(self._path(key)) as file:
                return Version(key, checksums_in(file, key))
        except InputError:
            return None

    def open(self, key: str) -> tuple[Study, Version]:
        """A study, which becomes the most recent."""
        path = self._path(key)
        if not os.path.lexists(path):
            raise InputError("That study is no longer kept on this computer. Choose another on the Data page.")
        with opened(path) as file:
            study, checksums = study_in(file, path.name), checksums_in(file, path.name)
        self.touch(key)
        return study, Version(key, checksums)

    def touch(self, key: str) -> None:
        """Make a study the most recent."""
        with suppress(OSError):
            os.utime(self._path(key))

    def add(self, study: Study) -> Version:
        """Keep ``study`` in a new file, unless one holds exactly that already."""
        content = study_bytes(study)
        checksums = checksums_in(BytesIO(content), study.title)
        with self._locked():
            for key in self.recent():
                if self.version(key) == Version(key, checksums):
                    self.touch(key)
                    return Version(key, checksums)
            key = secrets.token_hex(6)
            write_file(self._path(key), content)
        return Version(key, checksums)

    def save(self, study: Study, over: Version) -> Version:
        """Replace the version ``over``. Raises ConflictError if anything else is in its place."""
        content = study_bytes(study)
        version = Version(over.key, checksums_in(BytesIO(content), study.title))
        with self._locked():
            # Two tabs that make the same change are in no conflict.
            if self.version(over.key) not in (over, version):
                raise ConflictError
            write_file(self._path(over.key), content)
        return version

    def rename(self, key: str, name: str) -> None:
        """Give a study another name. Its key, and so its bookmarks, stay."""
        study, version = self.open(key)
        try:
            self.save(replace(study, name=name), version)
        except ConflictError:
            raise InputError(f"{study.title} was changed in another tab just now. Rename it again.") from None

    def delete(self, key: str) -> None:
        """Remove a study for good."""
        with self._locked():
            self._path(key).unlink(missing_ok=True)

    @property
    def _off_switch(self) -> Path:
        return self.folder / "saving-is-off"

    def _path(self, key: str) -> Path:
        if not _KEY.fullmatch(key):
            raise InputError("The address names no study. Choose one on the Data page.")
        return self.folder / f"{key}.{EXTENSION}"

    @contextmanager
    def _locked(self) -> Iterator[None]:
        """One writer at a time, among tabs and among servers. The system frees the lock of a killed one."""
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with FileLock(self.folder / ".lock", timeout=_LOCK_SECONDS):
                yield
        except OSError as error:
            raise InputError(
                f"Cannot write in {self.folder}: {error.strerror or 'another matcorr is using it'}. "
                "Make room on the disk, or set MATCORR_DATA_DIR to another folder."
            ) from error
