"""The two sections of the Simulation page."""

from collections.abc import Sequence
from itertools import groupby

import streamlit as st

from matcorr_app import state
from matcorr_app.cached import current_analysis
from matcorr_app.text import plain
from matcorr_app.views.simulation.run import outcomes_of
from matcorr_app.views.simulation.setup import choose_experiment
from matcorr_app.widgets import choice, headline, show_chart, show_notes, show_table
from matcorr_core.analysis import simulation
from matcorr_core.document.provenance import SIMULATED, Provenance
from matcorr_core.figures.simulation import detection_figure, null_figure, rates_figure
from matcorr_core.simulation.cells import Cell, cells_of


def show_detectable() -> None:
    """The smallest difference that the current comparison would detect."""
    analysis = current_analysis()
    by_test = simulation.sensitivities(analysis)
    answer, caveat = simulation.detection_sentences(analysis.names, by_test)
    headline(answer)
    st.markdown(plain(caveat))
    left, right = st.columns([13, 7], gap="medium")
    with left:
        show_chart(detection_figure(by_test), "The chance of finding a pair, by the size of its difference")
    with right:
        show_table(simulation.detection_table(by_test), analysis.provenance)


def show_experiment() -> None:
    """The chosen experiment: its settings, its run and its results."""
    fitted = choice("Experiment", ("The paper's model", "Fitted to my data"), key="experiment") != "The paper's model"
    plan, replications, seed = choose_experiment(fitted)
    outcomes = outcomes_of(plan.tasks(replications), seed)
    if outcomes is None:
        return
    alpha = state.settings().thresholds.alpha
    cells = cells_of(outcomes, alpha)
    st.markdown(f"**{plain(simulation.experiment_sentence(cells, alpha))}**")
    st.caption(plain(f"{plan.title}. {replications:,} simulated runs each; the whiskers reach two standard errors."))
    _show_rates(cells, alpha)
    show_notes(plan.notes)
    st.markdown("**When there is nothing to find, does the statistic follow the paper's limit?**")
    st.caption("A curve to the right of the grey band means too many false alarms; to the left, a cautious test.")
    show_chart(null_figure(outcomes[0], alpha), "Each method's statistic under the null, against the Gumbel limit")
    provenance = Provenance(f"{SIMULATED}. Seed {seed}.", simulated=True)
    show_table(simulation.experiment_table(cells, plan.title), provenance)


def _show_rates(cells: Sequence[Cell], alpha: float) -> None:
    by_measure = {measure: list(alike) for measure, alike in groupby(cells, lambda cell: cell.experiment.measure)}
    for column, (measure, alike) in zip(st.columns(len(by_measure), gap="medium"), by_measure.items(), strict=True):
        with column:
            st.markdown(simulation.MEASURES[measure])
            figure = rates_figure(alike, alpha if measure == "size" else None)
            show_chart(figure, f"{simulation.MEASURES[measure]} by method", key=f"rates-{measure}")
