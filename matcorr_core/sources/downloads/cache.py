"""Replies kept on disk, one plain file each, so that a download resumes where it stopped."""

import hashlib
import os
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import platformdirs

from matcorr_core.staging import write_file


@dataclass(frozen=True)
class SavedCopy:
    content: bytes
    saved: datetime

    @property
    def is_current(self) -> bool:
        """Whether it was saved this month. Every source is monthly, so no month has ended since."""
        return self.saved >= start_of_month()


def start_of_month() -> datetime:
    """Midnight on the first in UTC, by when every exchange has closed the month before."""
    return datetime.now(UTC).replace(day=1, hour=0, minute=0, second=0, microsecond=0)


def cache_folder() -> Path:
    return Path(os.environ.get("MATCORR_CACHE_DIR") or platformdirs.user_cache_dir("matcorr", appauthor=False))


def load(key: str) -> SavedCopy | None:
    path = _path(key)
    try:
        return SavedCopy(path.read_bytes(), datetime.fromtimestamp(path.stat().st_mtime, UTC))
    except OSError:
        return None


def save(key: str, content: bytes) -> None:
    path = _path(key)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_file(path, content)


def _path(key: str) -> Path:
    # Keys hold addresses and tickers, which are not all legal file names.
    return cache_folder() / "downloads" / hashlib.sha256(key.encode()).hexdigest()[:32]
