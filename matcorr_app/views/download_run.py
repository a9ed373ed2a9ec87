"""Run a download on the page, and say afterwards how it went and what can be done about it."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd
import streamlit as st

from matcorr_app import state
from matcorr_app.text import plain
from matcorr_core.sources.downloads.job import CacheUse, Options
from matcorr_core.sources.downloads.outcome import Download, DownloadError, Failure
from matcorr_core.sources.us_industries import us_industries
from matcorr_core.text import count

#: A download with everything chosen but its ``options``.
Fetch = Callable[..., Download]


@dataclass(frozen=True)
class Attempt:
    """This session's last download. It is forgotten once the data that it left loaded is replaced."""

    fetch: Fetch
    error: str
    failures: tuple[Failure, ...]
    fingerprint: str


def run_download(fetch: Fetch, cache: CacheUse = "resume") -> None:
    """Load what arrives and start the page again. When nothing does, the data in use stays."""
    slot = st.empty()
    options = Options(cache, progress=lambda share, step: slot.progress(share, plain(step)))
    try:
        result = fetch(options=options)
    except DownloadError as error:
        message, failures = str(error), error.failures
    else:
        state.load(result.panel)
        message, failures = "", result.failures
    finally:
        slot.empty()
    st.session_state["download"] = Attempt(fetch, message, failures, state.panel().fingerprint)
    st.rerun()


def last_attempt() -> Attempt | None:
    attempt: Attempt | None = st.session_state.get("download")
    return attempt if attempt and attempt.fingerprint == state.panel().fingerprint else None


def show_trouble(attempt: Attempt) -> None:
    """What failed and why, with a button for each way on."""
    if attempt.error:
        st.error(plain(attempt.error))
    else:
        st.warning(f"What arrived is loaded, but {count(len(attempt.failures), 'part')} of the download failed.")
        reasons = pd.DataFrame([(one.item, one.reason) for one in attempt.failures], columns=["Missing", "Why"])
        st.dataframe(reasons, hide_index=True, height="content" if len(reasons) <= 6 else 250, alt="What failed")
    with st.container(horizontal=True):
        again = st.button("Try again", help="What has arrived is kept, so only the rest is fetched.")
        has_copies = any(failure.has_saved_copy for failure in attempt.failures)
        saved = has_copies and st.button("Use the saved copy", help="From an earlier download, so it may be older.")
        if attempt.error:
            st.button("Open the US example", on_click=lambda: state.load(us_industries(), unsaved=False))
    if again or saved:
        run_download(attempt.fetch, "resume" if again else "offline")
