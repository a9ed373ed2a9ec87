"""Each simulated figure beside the paper's, and whether chance explains the gap."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from matcorr_core.inference.paper.variants import Variant
from matcorr_core.inference.results import require_level
from matcorr_core.simulation.scenario import Experiment, measures_support
from matcorr_core.simulation.tables import published_figure
from matcorr_core.simulation.task import Figure, Outcome

PAPER_LEVEL = 0.05
#: The paper prints one decimal, so a standard error that reads 0 may be this large.
_ROUNDING = 0.05


@dataclass(frozen=True)
class Cell:
    """One variant in one experiment. ``paper`` is None where the paper prints nothing to compare with."""

    experiment: Experiment
    variant: Variant
    ours: Figure
    paper: Figure | None

    @property
    def is_apart(self) -> bool:
        """Whether the two figures differ by more than three standard errors of their difference."""
        ours, paper = self.ours, self.paper
        if paper is None:
            return False
        if measures_support(self.experiment):
            error = math.hypot(ours.standard_error, max(paper.standard_error, _ROUNDING))
        else:
            # From the pooled rate, because a run without a single rejection reports a standard error of 0.
            total = ours.replications + paper.replications
            pooled = (ours.percent * ours.replications + paper.percent * paper.replications) / total
            error = math.sqrt(pooled * (100 - pooled) * (1 / ours.replications + 1 / paper.replications))
        return abs(ours.percent - paper.percent) > 3 * error


def cells_of(outcomes: Iterable[Outcome], alpha: float = PAPER_LEVEL) -> list[Cell]:
    """Every figure at level ``alpha``. The paper's sizes and powers are at 5%, and are left out at other levels."""
    require_level(alpha)
    return [
        Cell(
            outcome.experiment,
            variant,
            outcome.figure(variant, alpha),
            published_figure(outcome.experiment, variant)
            if alpha == PAPER_LEVEL or measures_support(outcome.experiment)
            else None,
        )
        for outcome in outcomes
        for variant in outcome.values
    ]


def settings_of(experiment: Experiment) -> dict[str, object]:
    """What tells one experiment from another, for a column each. Unequal groups give the first one's size."""
    countries, industries, periods = experiment.shapes[0]
    return {
        "samples": len(experiment.shapes),
        "measure": experiment.measure,
        "countries": countries,
        "industries": industries,
        "periods": periods,
        "noise": experiment.noise,
        "model": getattr(experiment, "model", None),
    }


def cells_frame(cells: Iterable[Cell]) -> pd.DataFrame:
    """One row a cell."""
    return pd.DataFrame(
        {
            **settings_of(cell.experiment),
            "method": cell.variant.key,
            **cell.ours._asdict(),
            "paper_percent": cell.paper and cell.paper.percent,
            "paper_standard_error": cell.paper and cell.paper.standard_error,
            "apart": cell.is_apart,
        }
        for cell in cells
    )
