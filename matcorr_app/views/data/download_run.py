"""Run a download on the page, and say afterwards how it went and what can be done about it."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from matcorr_app import state
from matcorr_app.text import plain
from matcorr_core.errors import InputError
from matcorr_core.sources.downloads.job import CacheUse, Options
from matcorr_core.sources.downloads.outcome import DownloadError, Failure
from matcorr_core.sources.downloads.request import Request, fetch
from matcorr_core.sources.examples import us_industries
from matcorr_core.studies.study import Origin
from matcorr_core.text import listing


@dataclass(frozen=True)
class Attempt:
    """This session's last download. It is forgotten once the data that it left loaded is replaced."""

    request: Request
    error: str
    failures: tuple[Failure, ...]
    fingerprint: str


def download_button(label: str, request: Request | None, **options: Any) -> None:
    """A button that turns into the progress bar, which below it could be out of sight. Disabled without a request."""
    slot = st.empty()
    if slot.button(label, key="download-data", disabled=not request, **options) and request:
        _run(request, "resume", slot)


def last_attempt() -> Attempt | None:
    attempt: Attempt | None = st.session_state.get("download")
    return attempt if attempt and attempt.fingerprint == state.panel().fingerprint else None


def show_trouble(attempt: Attempt) -> None:
    """What failed and why, with a button for each way on."""
    if attempt.error:
        st.error(plain(attempt.error))
    else:
        missing = listing((failure.item for failure in attempt.failures), 3)
        st.warning(plain(f"What arrived is loaded. Still missing: {missing}."))
        reasons = pd.DataFrame([(one.item, one.reason) for one in attempt.failures], columns=["Missing", "Why"])
        st.dataframe(reasons, hide_index=True, height="content" if len(reasons) <= 6 else 250, alt="What failed")
    slot = st.empty()
    with slot.container(horizontal=True):
        again = st.button("Try again", help="What has arrived is kept, so only the rest is fetched.")
        has_copies = any(failure.has_saved_copy for failure in attempt.failures)
        saved = has_copies and st.button("Use the saved copy", help="From an earlier download, so it may be older.")
        if attempt.error and attempt.failures:
            st.button("Open the US example", on_click=lambda: state.load(us_industries(), unsaved=False))
    if again or saved:
        _run(attempt.request, "resume" if again else "offline", slot)


def _run(request: Request, cache: CacheUse, slot: DeltaGenerator) -> None:
    """Load what arrives and start the page again. When nothing does, the data in use stays."""
    options = Options(cache, progress=lambda share, step: slot.progress(share, plain(step)))
    try:
        result = fetch(request, options)
    except InputError as error:
        message = str(error)
        failures = error.failures if isinstance(error, DownloadError) else ()
    else:
        state.load(result.panel, origin=Origin(download=request))
        message, failures = "", result.failures
    st.session_state["download"] = Attempt(request, message, failures, state.panel().fingerprint)
    st.rerun()
