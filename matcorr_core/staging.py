"""Write files so that nothing is lost: all are made under a hidden name first, and only then put in place.

A folder of exports holds a record of what each command wrote there, with a digest of every file. That is how the next
export tells its own leftovers, which it removes, from the user's files, which it never does.
"""

import hashlib
import json
import os
import shutil
import socket
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path
from uuid import uuid4

import psutil

from matcorr_core.errors import InputError
from matcorr_core.text import listing

#: The subfolder that keeps what an export replaced without knowing it for its own.
REPLACED = "replaced"
_UNFINISHED = ".matcorr-unfinished"
_THIS_COMPUTER = hashlib.sha256(socket.gethostname().encode()).hexdigest()[:8]
_SECONDS_A_DAY = 86_400

#: A file's name, in lower case because some disks ignore case, and the digest of its content.
Entry = tuple[str, str]


def write_file(path: Path, content: bytes, *, inputs: Iterable[Path] = ()) -> None:
    """Leave ``path`` as it was or whole, whatever interrupts the write. Refuses to replace one of ``inputs``."""
    with _explained(path):
        require_replaceable(path, inputs)
        with _unfinished_in(path.parent) as staged:
            _write_through(staged, content)
            _put(staged, path)


def require_replaceable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse an input, and anything but a file that may be written. A command can ask before its slow work."""
    if _is_among(path, inputs):
        raise InputError(
            f"Nothing was written, because the output would replace {path}, which this command reads. "
            "Send the output elsewhere."
        )
    if os.path.exists(path) and not (path.is_file() and os.access(path, os.W_OK)):  # noqa: PTH110 (never raises)
        raise InputError(f"Cannot write {path}: it is read-only, or is not a file. Move it, or choose another place.")


def require_writable_folder(folder: Path) -> None:
    """Refuse a folder that could not be made or written to. A command can ask before its slow work."""
    with _explained(folder):
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
            raise InputError(f"Cannot write into {nearest}: it is read-only, or is not a folder. Choose another place.")


def write_folder(
    folder: Path, files: Iterable[tuple[str, bytes]], *, command: str, inputs: Iterable[Path] = ()
) -> list[str]:
    """Put ``files`` into ``folder``, all or none, in place of what ``command`` last exported there.

    ``inputs`` are the files that the command read, which stay as they are. Returns what the user should be told.
    """
    sources = list(inputs)
    with _explained(folder), _made(folder), _unfinished_in(folder) as stage:
        export = _Export(folder, stage, command, sources)
        for name, content in files:
            export.add(name, content)
        export.commit()
    return export.notes


class _Export:
    """One command's files, on their way from ``stage`` to ``folder``."""

    def __init__(self, folder: Path, stage: Path, command: str, inputs: Sequence[Path]) -> None:
        self.folder, self.inputs = folder, inputs
        self.record = folder / f".matcorr-{command}.json"
        self.new, self.old = stage / "new", stage / "old"
        self.new.mkdir(parents=True)
        self.old.mkdir()
        self.entries: set[Entry] = set()
        self.names: list[str] = []
        self.notes: list[str] = []

    def add(self, name: str, content: bytes) -> None:
        """Stage one file."""
        entry = name.casefold(), hashlib.sha256(content).hexdigest()
        target = self.folder / name
        if _is_among(target, self.inputs):
            if _entry_of(target) == entry:
                self.entries |= {entry} & _recorded(self.record)
                self.names.append(name)
                return
            if target.suffix == ".matcorr":
                # A study that is rerun into its own folder holds the same data, so it can stay beside the new one.
                beside = f"{target.stem}-rerun{target.suffix}"
                self.notes.append(f"{name} is the study that was read, so it is unchanged. This run's is {beside}.")
                self.add(beside, content)
                self.names.append(name)
                return
        require_replaceable(target, self.inputs)
        _write_through(self.new / name, content)
        self.entries.add(entry)
        self.names.append(name)

    def commit(self) -> None:
        """Put every staged file in place. An error on the way puts everything back."""
        earlier = _recorded(self.record)
        targets = [self.folder / path.name for path in sorted(self.new.iterdir())]
        leftovers = self._leftovers(earlier)
        foreign = [path for path in targets if path.exists() and _entry_of(path) not in earlier | self.entries]
        with ExitStack() as undo:
            self._keep(foreign, undo.callback)
            # Recording both exports first lets the next run tidy up, wherever a kill stops this one.
            self._remember(self.record, undo.callback)
            _write_record(self.record, earlier | self.entries)
            for path in leftovers:
                self._remember(path, undo.callback)
                path.unlink()
            for path in targets:
                self._remember(path, undo.callback)
                with _explained(path):
                    _put(self.new / path.name, path)
            _write_record(self.record, self.entries)
            undo.pop_all()

    def _leftovers(self, earlier: set[Entry]) -> list[Path]:
        """The last export's files that this one does not write, unless they are in use or have been changed."""
        names = {name for name, _ in earlier}
        others = [record for record in self.folder.glob(".matcorr-*.json") if record != self.record]
        removable = earlier.difference(*map(_recorded, others))
        found = [path for path in self.folder.iterdir() if path.name.casefold() in names]
        stale = sorted(path for path in found if path.name not in self.names and path.is_file())
        kept = [path for path in stale if _is_among(path, self.inputs) or _entry_of(path) not in removable]
        if kept:
            left = listing(path.name for path in kept)
            self.notes.append(f"Left from an earlier export, because changed since or still in use: {left}.")
        return [path for path in stale if path not in kept]

    def _keep(self, paths: Sequence[Path], on_failure: Callable[..., object]) -> None:
        """Copy files that are about to be replaced, and that no record shows to be ours."""
        if not paths:
            return
        names = (REPLACED if number == 1 else f"{REPLACED}-{number}" for number in count(1))
        keep = next(self.folder / name for name in names if not os.path.lexists(self.folder / name))
        keep.mkdir()
        on_failure(shutil.rmtree, keep, ignore_errors=True)
        for path in paths:
            _write_through(keep / path.name, path.read_bytes())
        replaced = listing(path.name for path in paths)
        self.notes.append(f"Replaced {replaced}, which may have been your own work. What was there is now in {keep}.")

    def _remember(self, path: Path, on_failure: Callable[..., object]) -> None:
        """Arrange that a failure leaves ``path`` as it is now."""
        if not os.path.lexists(path):
            on_failure(partial(path.unlink, missing_ok=True))
            return
        copy = self.old / path.name
        try:
            os.link(path, copy, follow_symlinks=False)
        except (OSError, NotImplementedError):
            shutil.copy2(path, copy, follow_symlinks=False)
        on_failure(_put_back, copy, path)


def _recorded(record: Path) -> set[Entry]:
    """A record's entries. One that is missing or damaged proves nothing to be ours."""
    try:
        return {(str(name), str(digest)) for name, digest in json.loads(record.read_bytes())["files"]}
    except (OSError, ValueError, TypeError, KeyError, RecursionError):
        return set()


def _write_record(record: Path, entries: set[Entry]) -> None:
    write_file(record, json.dumps({"files": sorted(entries)}).encode())


def _entry_of(path: Path) -> Entry:
    with path.open("rb") as file:
        return path.name.casefold(), hashlib.file_digest(file, "sha256").hexdigest()


def _is_among(path: Path, others: Iterable[Path]) -> bool:
    """Asks the disk, which sees through links and knows whether case matters."""
    for other in others:
        with suppress(OSError):
            if path.samefile(other):
                return True
    return False


def _write_through(path: Path, content: bytes) -> None:
    """Some disks report that they are full only when a file is flushed."""
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _put(staged: Path, path: Path) -> None:
    with suppress(OSError):
        shutil.copymode(path, staged)
    staged.replace(path)


def _put_back(copy: Path, path: Path) -> None:
    # A file that is open in Excel could not be replaced in the first place.
    with suppress(OSError):
        copy.replace(path)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. Nothing was changed. "
            "Close it if it is open, make room on the disk, or choose another place."
        ) from error


@contextmanager
def _made(folder: Path) -> Iterator[None]:
    """Make a folder, and take it away again if the block fails."""
    missing = [path for path in (folder, *folder.parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    try:
        yield
    except BaseException:
        for path in missing:
            with suppress(OSError):
                path.rmdir()
        raise


@contextmanager
def _unfinished_in(folder: Path) -> Iterator[Path]:
    """A free name in ``folder`` that says which process uses it. What killed processes left there goes first."""
    for path in folder.glob(f"{_UNFINISHED}-*"):
        if _is_abandoned(path):
            _remove(path)
    path = folder / f"{_UNFINISHED}-{_THIS_COMPUTER}-{os.getpid()}-{uuid4().hex[:12]}"
    try:
        yield path
    finally:
        _remove(path)


def _is_abandoned(path: Path) -> bool:
    try:
        computer, process, _ = path.name.removeprefix(f"{_UNFINISHED}-").split("-")
        is_dead = computer == _THIS_COMPUTER and not psutil.pid_exists(int(process))
        # On a shared disk, only its age shows that another computer has given up on it.
        return is_dead or time.time() - path.lstat().st_mtime > _SECONDS_A_DAY
    except (OSError, ValueError, OverflowError):
        return False


def _remove(path: Path) -> None:
    shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):
        path.unlink()
