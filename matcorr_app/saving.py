"""Keep a session's study on disk as the user works, and bring it back in a new session.

Only the person at this computer is served so. Everybody else's data stays in their own session.
"""

import ipaddress
from dataclasses import replace
from datetime import datetime
from urllib.parse import urlsplit

import streamlit as st

import matcorr_app
from matcorr_app import state
from matcorr_app.state import Saved
from matcorr_core.errors import InputError
from matcorr_core.studies.store import ConflictError, Store, data_folder
from matcorr_core.studies.study import Study

#: The study's key in the page's address.
_PARAMETER = "study"
#: A proxy on this computer makes every visitor look local, but for these.
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-Ip", "Via")


def store() -> Store | None:
    """The user's studies; None when this server or this visitor must not have them."""
    headers = st.context.headers
    if not matcorr_app.keeps_studies or any(name in headers for name in _PROXY_HEADERS):
        return None
    addresses = [f"//{headers.get('Host', '')}"]
    if "Origin" in headers:
        addresses.append(headers["Origin"])
    return Store(data_folder()) if all(map(_is_loopback, addresses)) else None


def will_resume() -> bool:
    """Whether the user's next session will open on a study of hers, and not on the example."""
    return matcorr_app.keeps_studies and Store(data_folder()).to_resume() is not None


def synchronise() -> None:
    """Resume in a new session; otherwise save this tab's changes, or else take over another tab's."""
    studies = store()
    if studies is None:
        return
    if not state.has_begun():
        _resume(studies)
    st.session_state.pop("saving-fault", None)
    if studies.is_on:
        saved = state.saved()
        try:
            with saved.lock:
                study = state.study()
                if study == saved.study:
                    _follow(studies, saved)
                else:
                    _save(studies, study, saved)
        except InputError as error:
            st.session_state["saving-fault"] = str(error)
    _put_in_address(studies)


def address() -> dict[str, str]:
    """What a link must carry to lead to this study."""
    studies, version = store(), state.saved().version
    return {_PARAMETER: version.key} if version and studies and studies.is_on else {}


def fault() -> str:
    """Why the last change could not be saved; empty if it was."""
    return st.session_state.get("saving-fault", "")


def _is_loopback(address: str) -> bool:
    try:
        host = urlsplit(address).hostname or ""
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _resume(studies: Store) -> None:
    """Open the study that the address names, or else the latest."""
    key = st.query_params.get(_PARAMETER) or studies.to_resume()
    if not key:
        return
    try:
        study, version = studies.open(key)
    except InputError as error:
        st.session_state["refusal"] = f"{error} The simulated example is shown meanwhile."
    else:
        state.switch_to(study, version)


def _follow(studies: Store, saved: Saved) -> None:
    if saved.version is None or studies.version(saved.version.key) == saved.version:
        return
    try:
        study, version = studies.open(saved.version.key)
    except InputError:
        # It is not saved again unasked, or deleting a study would be undone by any tab that still shows it.
        saved.version = None
        state.tell(
            "This study's file was deleted or damaged. It stays in this tab, and your next change saves it anew."
        )
    else:
        state.keep(study)
        saved.study, saved.version = study, version
        state.tell("This study was changed in another tab, and this tab now shows those changes.")


def _save(studies: Store, study: Study, saved: Saved) -> None:
    try:
        saved.version = studies.save(study, saved.version) if saved.version else studies.add(study)
        saved.study = study
    except ConflictError:
        copy = replace(study, name=f"{study.title} (copy of {datetime.now():%d %b, %H:%M})")
        saved.version, saved.study = studies.add(copy), copy
        state.keep(copy)
        state.tell(
            f"“{study.title}” was changed or deleted in another tab. So that nothing is overwritten, this tab's "
            f"version is now a study of its own, “{copy.name}”. The Data page lists your studies."
        )


def _put_in_address(studies: Store) -> None:
    key = address().get(_PARAMETER)
    if key is None:
        st.query_params.pop(_PARAMETER, None)
    elif st.query_params.get(_PARAMETER) != key:
        st.query_params[_PARAMETER] = key
        studies.touch(key)
