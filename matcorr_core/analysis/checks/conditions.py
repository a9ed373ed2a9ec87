"""Whether the paper's theorems cover a sample like this one."""

import numpy as np

from matcorr_core.analysis.checks.check import Check, Status
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.fit import Fit
from matcorr_core.arrays import FloatArray
from matcorr_core.document.table import CORRELATION, Table
from matcorr_core.inference.checks.conditions import CONDITIONS, WHITENING_ERROR
from matcorr_core.text import listing

TITLE = "The published test's conditions"


def measure_conditions(fit: Fit) -> FloatArray:
    """Shaped (conditions, sides)."""
    return np.array([[condition.measure(side) for side in fit.tested] for condition in CONDITIONS])


def conditions_check(analysis: Analysis, measures: FloatArray) -> Check:
    """The published test is in doubt if either side misses a condition, but for the one that few samples meet."""
    limits = np.array([condition.limit for condition in CONDITIONS])
    missed, arises = (measures >= limits[:, None]).any(axis=1), ~np.isnan(measures).all(axis=1)
    columns = {
        "Condition": ([condition.name.capitalize() for condition in CONDITIONS], None),
        "Met": (np.select([missed, arises], ["No", "Yes"], ""), None),
        **{f"In {name}": (values, CORRELATION) for name, values in zip(analysis.names, measures.T, strict=True)},
        "Should be under": (limits, CORRELATION),
        "Measured as": ([condition.measured_as for condition in CONDITIONS], None),
    }
    caption = (
        "n countries, p industries and q periods. The paper states its conditions for ever larger samples, so the "
        "bars are rules of thumb; its own data misses the last."
    )
    table = Table.of("check-conditions", TITLE, columns, caption)
    unmet = [CONDITIONS[position] for position in np.flatnonzero(missed)]
    finding = (
        f"Your data meets {arises.sum() - len(unmet)} of the {arises.sum()} conditions behind the published p-value."
    )
    if unmet:
        finding += f" It lacks {listing(condition.name for condition in unmet)}."
    if set(unmet) <= {WHITENING_ERROR}:
        advice = "Read the published p-value at face value: your data fits its theory as well as its simulations do."
        return Check(TITLE, Status.PASSED, finding, advice, table)
    advice = "Treat the published p-value as a rough guide, and quote the calibrated one, which needs none of these."
    return Check(TITLE, Status.PAPER_IN_DOUBT, finding, advice, table)
