"""The two sections of the Simulation page."""

import streamlit as st

from matcorr_app import state
from matcorr_app.cached import current_analysis
from matcorr_app.text import plain
from matcorr_app.views.simulation.run import outcomes_of
from matcorr_app.views.simulation.setup import choose_experiment
from matcorr_app.widgets import choice, headline, show_notes, show_picture, show_table
from matcorr_core.analysis.simulation import words
from matcorr_core.analysis.simulation.charts import detection_chart, null_chart, rates_chart
from matcorr_core.document.provenance import SIMULATED, Provenance
from matcorr_core.simulation.cells import cells_of


def show_detectable() -> None:
    """The smallest difference that the current comparison would detect."""
    analysis = current_analysis()
    by_test = words.sensitivities(analysis)
    answer, caveat = words.detection_sentences(analysis.names, by_test)
    headline(answer)
    st.markdown(plain(caveat))
    left, right = st.columns([13, 7], gap="medium")
    with left:
        show_picture(detection_chart(by_test, answer, analysis.provenance), titled=False)
    with right:
        show_table(words.detection_table(by_test), analysis.provenance)


def show_experiment() -> None:
    """The chosen experiment: its settings, its run and its results."""
    fitted = choice("Experiment", ("The paper's model", "Fitted to my data"), key="experiment") != "The paper's model"
    plan, replications, seed = choose_experiment(fitted)
    outcomes = outcomes_of(plan.tasks(replications), seed)
    if outcomes is None:
        return
    alpha = state.settings().thresholds.alpha
    cells = cells_of(outcomes, alpha)
    provenance = Provenance(f"{SIMULATED}. Seed {seed}.", simulated=True)
    subtitle = f"{plan.title}. {replications:,} simulated runs each; the whiskers reach two standard errors."
    show_picture(rates_chart(cells, alpha, subtitle, provenance))
    show_notes(plan.notes)
    show_picture(null_chart(outcomes[0], alpha, provenance))
    show_table(words.experiment_table(cells, plan.title), provenance)
