"""Whether the paper's gap filling has made, or hidden, a difference."""

import numpy as np

from matcorr_core.analysis.checks.check import Check, Status
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.fit import Fit
from matcorr_core.document.table import DIFFERENCE, PERCENT, Columns, Table
from matcorr_core.inference.checks.effects import FillingEffect, filling_effect

TITLE = "Gap filling"
#: A move in a difference of correlations from which it would change how the heatmap is read.
_MATERIAL = 0.05
_MATERIAL_SHARE = 0.02


def measure_filling(fit: Fit) -> list[FillingEffect]:
    """One effect a side."""
    return [filling_effect(side, fit.method.fill) for side in fit.tested]


def filling_check(analysis: Analysis, effects: list[FillingEffect]) -> Check:
    """The published test is in doubt if filling moves the difference by 0.05 in one pair out of fifty."""
    if not any(effect.filled_share for effect in effects):
        return Check(TITLE, Status.PASSED, "The selected returns have no gaps, so none was filled.", "Nothing to do.")
    lifts = [float(np.nanmean(effect.moves)) for effect in effects]
    changes = [f"by {lift:+z.2f} in {name}" for name, lift in zip(analysis.names, lifts, strict=True)]
    moves = np.abs(effects[0].moves - effects[1].moves)
    material = np.count_nonzero(moves >= _MATERIAL)
    finding = (
        f"Filling moves the mean correlation {changes[0]}, and {changes[1]}. It moves the difference "
        f"between them by {_MATERIAL} or more in {material or 'none'} of the {np.isfinite(moves).sum():,} pairs."
    )
    columns: Columns = {
        "Side": (analysis.names, None),
        "Returns filled": ([effect.filled_share for effect in effects], PERCENT),
        "Mean move in a pair": (lifts, DIFFERENCE),
        "Largest move in a pair": ([e.moves[np.nanargmax(np.abs(e.moves))] for e in effects], DIFFERENCE),
    }
    table = Table.of("check-filling", TITLE, columns, "How far filling moves the correlations, pooled over countries.")
    if material < _MATERIAL_SHARE * np.isfinite(moves).sum():
        return Check(
            TITLE, Status.PASSED, finding, "Leave the gaps as they are: filling them changes little here.", table
        )
    advice = (
        "Go by the calibrated verdict, which fills nothing, or keep the well-covered countries and industries on the "
        "Data page before you quote the published test's result."
    )
    return Check(TITLE, Status.PAPER_IN_DOUBT, finding, advice, table)
