"""What the Simulation page says: the smallest detectable difference, and an experiment's results."""

from collections.abc import Sequence

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.document.table import CORRELATION, INTEGER, PERCENT, Table
from matcorr_core.inference.calibrated.sensitivity import Sensitivity
from matcorr_core.simulation.cells import Cell
from matcorr_core.simulation.detectable import paper_sensitivity
from matcorr_core.text import level_text, listing

#: What an analyst calls each measure.
MEASURES = {
    "size": "False alarms (size)",
    "power": "Detections (power)",
    "support": "Right pairs found (support)",
    "fixed-support": "Right pairs found (fixed signal)",
}
VERDICT, PAPER = "The verdict, on your data", "The published test, if its model held"
_NOT_REPRODUCED = (
    "Some of the paper's figures do not follow from its text; docs/reproduction.md says what is known of why."
)


def sensitivities(analysis: Analysis) -> dict[str, Sensitivity]:
    """How readily each of the two tests finds a pair, under its name."""
    return {
        VERDICT: analysis.calibrated.sensitivity,
        PAPER: paper_sensitivity(analysis.paper, analysis.settings.thresholds.tau),
    }


def detection_sentences(names: Sequence[str], by_test: dict[str, Sensitivity]) -> tuple[str, str]:
    """The answer for the calibrated test, and how the paper's model compares."""
    verdict, paper = by_test[VERDICT].smallest, by_test[PAPER].smallest
    if verdict is None:
        answer = "there is too little data to confirm even a large difference in a single pair"
    else:
        answer = f"a typical pair's correlation must differ by about {verdict:.2f} to be found four times in five"
    needed = "more than 1" if paper is None else f"{paper:.2f}"
    return f"Between {names[0]} and {names[1]}, {answer}.", (
        f"The published test would need {needed} if its model held, in which countries are independent and alike, and "
        "a filled gap counts as a return. A smaller difference can be real and go unseen, though a shift in many pairs "
        "at once is found much sooner."
    )


def detection_table(by_test: dict[str, Sensitivity]) -> Table:
    """The chance of finding a pair at a few round differences."""
    differences = [0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75]
    return Table.of(
        "detectable-differences",
        "Approximate chance of finding one pair whose correlation differs",
        {
            "Difference": (differences, CORRELATION),
            "Verdict": (by_test[VERDICT].chance(differences), PERCENT),
            "Published test": (by_test[PAPER].chance(differences), PERCENT),
        },
    )


def experiment_sentence(cells: Sequence[Cell], alpha: float) -> str:
    """Which methods raise too many false alarms, and which of the others detects most."""
    sizes = {cell.variant: cell.ours for cell in cells if cell.experiment.measure == "size"}
    powers = {cell.variant: cell.ours.percent for cell in cells if cell.experiment.measure == "power"}
    # More than three standard errors above the level is no accident of a short run.
    loud = [
        variant
        for variant, size in sizes.items()
        if size.percent / 100 > alpha + 3 * (alpha * (1 - alpha) / size.replications) ** 0.5
    ]
    if loud:
        rates = listing([f"{variant.label} ({sizes[variant].percent:.0f}%)" for variant in loud], len(loud))
        sentence = f"Too many false alarms for the {level_text(alpha)} level: {rates}."
    else:
        sentence = f"No method raises clearly more false alarms than the {level_text(alpha)} allowed."
    usable = [variant for variant in sizes if variant not in loud and variant.whitening != "known"]
    if usable:
        best = max(usable, key=powers.__getitem__)
        among = "the others" if loud else "those"
        sentence += f" Of {among} that can be used on real data, {best.label} detects most: {powers[best]:.0f}%."
    return sentence


def experiment_table(cells: Sequence[Cell], title: str) -> Table:
    """One row a measure and method, with the paper's figure where it has one."""
    published = {
        "As published": ([cell.paper.percent / 100 if cell.paper else float("nan") for cell in cells], PERCENT),
        "Against the published": ([_against_the_published(cell) for cell in cells], None),
    }
    caption = (
        "Oracle methods are told the true covariance between periods, so they are a yardstick and not a choice. "
        "Precision methods test partial correlations."
    )
    if any(cell.is_apart for cell in cells):
        caption += f" {_NOT_REPRODUCED}"
    return Table.of(
        "simulation",
        title,
        {
            "Measure": ([MEASURES[cell.experiment.measure] for cell in cells], None),
            "Method": ([cell.variant.label for cell in cells], None),
            "Result": ([cell.ours.percent / 100 for cell in cells], PERCENT),
            "Standard error": ([cell.ours.standard_error / 100 for cell in cells], PERCENT),
            "Runs": ([cell.ours.replications for cell in cells], INTEGER),
            **(published if any(cell.paper for cell in cells) else {}),
        },
        caption,
    )


def _against_the_published(cell: Cell) -> str:
    if not cell.paper:
        return ""
    return "Differs" if cell.is_apart else "Within chance"
