"""How the uploaded files were read, with a control for every guess."""

from functools import partial
from typing import Any

import streamlit as st

from matcorr_app.text import plain
from matcorr_app.views.data import upload_state
from matcorr_app.views.data.reading_questions import label_editor
from matcorr_app.views.data.reading_words import TITLES, choice_words
from matcorr_app.views.data.upload_state import Upload
from matcorr_app.widgets import control, show_notes
from matcorr_core.readers import File
from matcorr_core.readers.formats.decoding import ENCODINGS
from matcorr_core.readers.formats.delimited import SEPARATORS
from matcorr_core.readers.options import CHOICES, ReadOptions
from matcorr_core.readers.report import FileReport, Guess

_PER_ROW = 4
_USUAL_CHOICES = {**CHOICES, "separator": tuple(SEPARATORS), "encoding": ENCODINGS}
#: Stands for "no override" among a control's options, which are all texts.
_DETECTED = "\0"


def how_it_was_read(upload: Upload, report: FileReport) -> None:
    """The labels of the file in the preview. Then the notes, that file's guesses, and the choices for all files."""
    reading = upload.latest
    if reading and report.series:
        with st.expander("Label the series", icon=":material/label:"):
            label_editor(report.series, upload, report.name)
    with st.expander("How the data was read" if reading else "Say how to read it", icon=":material/rule:"):
        if reading:
            show_notes(reading.panel.notes)
        if len(upload.files) > 1 and report.name:
            st.markdown(f"**For {plain(report.name)}**")
        _file_controls(report if reading else FileReport(report.name), upload)
        st.markdown("**For all files**")
        _panel_controls(upload.options)
        _risk_free_controls(upload.options)
        if upload.options != ReadOptions():
            st.button("Undo all overrides", on_click=upload_state.clear_overrides, type="tertiary")


def _file_controls(report: FileReport, upload: Upload) -> None:
    """The guesses that this file needed. If it could not be read, all of them."""
    file = report.name if len(upload.files) > 1 else ""
    options = upload.options.for_file(file)
    keywords = [name for name in TITLES if name in report.guesses or getattr(options, name) or not report.guesses]
    for start in range(0, len(keywords), _PER_ROW):
        for column, keyword in zip(st.columns(_PER_ROW), keywords[start : start + _PER_ROW], strict=False):
            with column:
                _guess_control(keyword, report.guesses.get(keyword), getattr(options, keyword), file)


def _guess_control(keyword: str, guess: Guess | None, given: str | None, file: str) -> None:
    detected = f"{choice_words(keyword, guess.value)} (detected)" if guess and given is None else "Detect"
    choices = [*(guess.choices if guess else _USUAL_CHOICES.get(keyword, ()))]
    control(
        st.selectbox,
        TITLES[keyword],
        list(dict.fromkeys([_DETECTED, *choices, *([] if given is None else [given])])),
        # The browser keeps showing an option's old words for as long as the key stays the same.
        key=f"read-{keyword}-{file}-{detected}",
        shows=_DETECTED if given is None else given,
        then=lambda choice: upload_state.override({keyword: None if choice == _DETECTED else choice}, file),
        format_func=lambda choice: detected if choice == _DETECTED else choice_words(keyword, choice),
        accept_new_options=keyword not in CHOICES,
    )


def _panel_controls(options: ReadOptions) -> None:
    frequency, weighting, names = st.columns([1, 1, 2], vertical_alignment="bottom")
    for column, keyword, title in ((frequency, "frequency", "Frequency"), (weighting, "weighting", "Weight stocks")):
        control(
            column.selectbox,
            title,
            CHOICES[keyword],
            key=f"read-{keyword}",
            shows=getattr(options, keyword) or CHOICES[keyword][0],
            then=partial(_set, keyword),
            format_func=partial(choice_words, keyword),
        )
    control(
        names.toggle,
        "Join names that mean one sector",
        key="read-join",
        shows=not options.keep_names,
        then=lambda join: _set("keep_names", not join),
        help="Such as Telecom in one country and Telecommunications in another.",
    )


def _risk_free_controls(options: ReadOptions) -> None:
    def take_file() -> None:
        file = st.session_state["rate-file"]
        upload_state.override({"risk_free": file and File(file.name, file.getvalue()), "risk_free_unit": None})

    rate, file = st.columns([1, 3])
    control(
        rate.number_input,
        "Subtract a risk-free rate (% a year)",
        key="read-rate",
        shows=options.risk_free if isinstance(options.risk_free, float) else None,
        then=partial(_set, "risk_free"),
        value=None,
        step=0.25,
        placeholder="None",
    )
    file.file_uploader("Or a file of rates by date, in a column called RF", key="rate-file", on_change=take_file)


def _set(keyword: str, value: Any) -> None:
    upload_state.override({keyword: value})
