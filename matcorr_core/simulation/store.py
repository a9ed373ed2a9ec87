"""Keep finished replications on disk, so that an interrupted run goes on where it stopped."""

import io
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from matcorr_core.errors import InputError
from matcorr_core.staging import write_file

#: Raise this whenever a change to the models or the tests changes what a replication gives.
_VERSION = 1


@dataclass(frozen=True)
class Store:
    """One file for each experiment and seed, holding each variant's first so many replications."""

    folder: Path
    seed: int

    def load(self, key: str) -> dict[str, list[float]]:
        """What is saved of an experiment. A damaged file counts as none: its replications are simply run again."""
        try:
            with self._path(key).open("rb") as file, np.load(file, allow_pickle=False) as saved:
                return {name: saved[name].tolist() for name in saved.files}
        except (OSError, ValueError, EOFError, zipfile.BadZipFile):
            return {}

    def save(self, key: str, values: Mapping[str, list[float]]) -> None:
        """Replace the experiment's file in one step, so that an interruption cannot leave half of it."""
        buffer = io.BytesIO()
        np.savez(buffer, allow_pickle=False, **values)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"The replications cannot be saved in {self.folder} ({error.strerror}). Choose another folder."
            ) from error
        write_file(self._path(key), buffer.getvalue())

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}-seed{self.seed}-v{_VERSION}.npz"
