"""Ask what the reader could not tell."""

from collections.abc import Mapping
from functools import partial

import pandas as pd
import streamlit as st

from matcorr_app.text import plain
from matcorr_app.views.data import upload_state
from matcorr_app.views.data.reading_words import choice_words
from matcorr_app.views.data.upload_state import Upload
from matcorr_core.errors import InputError
from matcorr_core.readers.questions import LabelQuestion, Question

#: These are faults in the file, with a way round them, where the other questions are mere doubts.
_FAULTS = {
    "missing": "Correct the file and upload it again, or read that text as a gap.",
    "duplicates": "Delete one of the two and upload the file again, or choose which to keep.",
}
_MOST_BUTTONS = 12


def ask(problem: InputError, upload: Upload) -> None:
    """A button for each answer, a table for missing labels, or else the plain error."""
    if isinstance(problem, Question):
        _ask_choice(problem, upload)
    elif isinstance(problem, LabelQuestion):
        st.warning(plain(f"{problem.cause} Give the series that you want a country and an industry."))
        label_editor({name: (country, "") for name, country in problem.series.items()}, upload, problem.file)
    else:
        st.error(plain(problem))


def label_editor(series: Mapping[str, tuple[str, str]], upload: Upload, file: str) -> None:
    """A table in which to type or paste each series' country and industry."""
    given = upload.options.for_file(file).labels
    rows = [(name, *given.get(name, label)) for name, label in series.items()]
    with st.form(f"labels-{file}", border=False):
        edited = st.data_editor(
            pd.DataFrame(rows, columns=["Series", "Country", "Industry"]),
            hide_index=True,
            disabled=["Series"],
            height="content" if len(rows) <= 8 else 320,
            alt="The country and industry of each series",
        )
        st.caption("Type or paste. Series with the same labels are averaged; one without an industry is left out.")
        if st.form_submit_button("Use these labels"):
            typed = edited.fillna("").itertuples(index=False, name=None)
            changed = {new[0]: new[1:] for new, old in zip(typed, rows, strict=True) if new != old}
            upload_state.override({"labels": {**given, **changed}}, file)
            st.rerun()


def _ask_choice(question: Question, upload: Upload) -> None:
    keyword = question.keyword
    if keyword in _FAULTS:
        st.error(plain(f"{question.cause} {_FAULTS[keyword]}"))
    else:
        st.warning(plain(f"{question.cause} Which is it?"))

    def answer(choice: str) -> None:
        file = "" if st.session_state.get("answer-all") else question.file
        value = [*upload.options.for_file(file).missing, choice] if keyword == "missing" else choice
        upload_state.override({keyword: value}, file)

    with st.container(horizontal=True, vertical_alignment="center"):
        for position, choice in enumerate(question.choices[:_MOST_BUTTONS]):
            words = "Read it as a gap" if keyword == "missing" else choice_words(keyword, choice)
            st.button(plain(words), on_click=partial(answer, choice), key=f"answer-{position}")
        if question.file:
            st.checkbox("The same in every file", key="answer-all")
