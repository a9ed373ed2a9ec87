"""A session's uploaded files, the overrides for them, and what came of reading them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import streamlit as st

from matcorr_app import state
from matcorr_core.errors import InputError
from matcorr_core.panel.coverage import shortfall
from matcorr_core.readers import File
from matcorr_core.readers.options import ReadOptions
from matcorr_core.readers.reading import Reading, read_files
from matcorr_core.readers.report import FileReport
from matcorr_core.studies.study import Origin


@dataclass(frozen=True)
class Upload:
    """``reading`` is the last that worked; ``problem`` is why the present options do not.

    ``reports`` tell how far the present options got with each file. ``too_little`` is a reading that worked but was
    not taken into use, because nothing can be analysed in it.
    """

    files: Sequence[File]
    options: ReadOptions = field(default_factory=ReadOptions)
    reading: Reading | None = None
    problem: InputError | None = None
    is_due: bool = True
    reports: Sequence[FileReport] = ()
    too_little: Reading | None = None

    @property
    def is_loaded(self) -> bool:
        """Whether these files are the data in use."""
        return self.reading is not None and self.reading.panel.fingerprint == state.study().original.fingerprint

    @property
    def latest(self) -> Reading | None:
        """The reading under the present options, whether or not it is in use."""
        return None if self.problem else self.too_little or self.reading

    def overridden(self, changes: Mapping[str, Any], file: str = "") -> Self:
        """These files with some options changed, for one file or for all, and due to be read again."""
        if file:
            own = {**self.options.per_file.get(file, {}), **changes}
            given = {keyword: value for keyword, value in own.items() if value is not None}
            changes = {"per_file": {**self.options.per_file, file: given}}
        return replace(self, options=replace(self.options, **changes), is_due=True)


def current() -> Upload | None:
    """The upload that is waiting, that failed, or whose data is in use."""
    upload = st.session_state.get("upload")
    if upload and upload.reading and not upload.is_loaded:
        # The user has gone on to other data, so the files need not be held any longer.
        upload = st.session_state["upload"] = None
        empty_uploader()
    return upload


def uploader_key() -> str:
    """The key of an uploader that holds no file of data that the user has left."""
    current()
    return f"upload-files-{st.session_state.get('uploaders', 0)}"


def empty_uploader() -> None:
    """Otherwise its files would be read again together with the next."""
    st.session_state["uploaders"] = st.session_state.get("uploaders", 0) + 1


def start(files: Sequence[File]) -> None:
    """Take new files. With none, give up on files that could not be read."""
    upload = current()
    if upload and upload.is_loaded:
        st.session_state["loaded-upload"] = upload
    st.session_state["upload"] = Upload(files) if files else st.session_state.pop("loaded-upload", None)


def override(changes: Mapping[str, Any], file: str = "") -> None:
    """Change some options, for one file or for all, and read again."""
    st.session_state["upload"] = st.session_state["upload"].overridden(changes, file)


def clear_overrides() -> None:
    """Go back to detection alone."""
    st.session_state["upload"] = replace(st.session_state["upload"], options=ReadOptions(), is_due=True)


def read(upload: Upload) -> None:
    """Read the files and switch to their data. On a problem, the data in use stays."""
    reports: list[FileReport] = []
    upload = replace(upload, is_due=False, problem=None, too_little=None, reports=reports)
    st.session_state["upload"] = upload
    try:
        reading = read_files(upload.files, upload.options, reports)
        if shortfall(reading.panel):
            st.session_state["upload"] = replace(upload, too_little=reading)
            return
        origin = Origin.of(reading, upload.options)
        if upload.is_loaded:
            state.edit(original=reading.panel, origin=origin)
        else:
            state.load(reading.panel, origin=origin)
    except InputError as error:
        # A traceback would keep every table of the failed reading in memory.
        error.__traceback__ = error.__cause__ = error.__context__ = None
        st.session_state["upload"] = replace(upload, problem=error)
    else:
        st.session_state.update({"upload": replace(upload, reading=reading), "loaded-upload": None})
