"""Run an experiment inside the page, with progress and a way to cancel it."""

from collections.abc import Sequence

import streamlit as st

from matcorr_core.simulation.runner import duration_text, require_runnable, run
from matcorr_core.simulation.task import Outcome, Task

#: Longer runs belong to the command line, which can resume them.
_MOST_SECONDS = 600
_MOST_KEPT = 4


def outcomes_of(tasks: Sequence[Task], seed: int) -> list[Outcome] | None:
    """The tasks' outcomes, run now unless the session still has them. None if the user cancelled this run."""
    name = repr([seed, *((task.experiment.key, task.replications) for task in tasks)])
    kept = st.session_state.setdefault("simulations", {})
    # One slot in every case, so that what follows keeps its place in the layout.
    slot = st.empty()
    if name in kept:
        return kept[name]
    if st.session_state.get("cancelled-simulation") == name:
        slot.info("The run was cancelled. To start another, open “Change the experiment” and press Run.")
        return None
    require_runnable(tasks, seed=seed, most_seconds=_MOST_SECONDS)
    text = f"Simulating, for roughly {duration_text(sum(task.seconds for task in tasks))}…"
    with slot.container(horizontal=True, vertical_alignment="bottom"):
        bar = st.progress(0.0, text)
        # A click reruns the page, and Streamlit stops this run at the bar's next update.
        st.button("Cancel", on_click=st.session_state.update, args=({"cancelled-simulation": name},))

    def advance(share: float) -> None:
        bar.progress(share, text)

    kept[name] = run(tasks, seed=seed, progress=advance)
    for oldest in list(kept)[:-_MOST_KEPT]:
        del kept[oldest]
    slot.empty()
    return kept[name]


def forget_cancellation() -> None:
    """Let a cancelled run start again."""
    st.session_state.pop("cancelled-simulation", None)
