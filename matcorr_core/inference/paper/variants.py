"""The named variants of the test: the seven that the paper compares, and those that its conclusion leaves open."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Variant:
    """A whitening, and what is then tested. ``key`` is its name on the command line and in files."""

    key: str
    label: str
    whitening: str
    partial: bool = False
    ranks: bool = False


#: The paper's methods (i) to (vii), in its order.
PAPER_VARIANTS = (
    Variant("oracle", "Oracle", "known"),
    Variant("sample", "Sample", "sample"),
    Variant("banded", "Banded", "banded"),
    Variant("precision-oracle", "Precision, oracle", "known", partial=True),
    Variant("precision-sample", "Precision, sample", "sample", partial=True),
    Variant("precision-banded", "Precision, banded", "banded", partial=True),
    Variant("vector", "Vector", "none"),
)
EXTENSIONS = (
    Variant("autoregressive", "Autoregressive", "autoregressive"),
    Variant("iterated", "Iterated", "iterated"),
    Variant("ranks", "Banded, on ranks", "banded", ranks=True),
)
VARIANTS = {variant.key: variant for variant in (*PAPER_VARIANTS, *EXTENSIONS)}

#: The extensions that keep their false alarms within the level; docs/reproduction.md has the measurements.
HOLD_THEIR_SIZE = ("autoregressive", "ranks")
#: What can be run on real data, and is offered in the dashboard.
OFFERED_VARIANTS = (
    *(variant for variant in PAPER_VARIANTS if variant.whitening != "known"),
    *(VARIANTS[key] for key in HOLD_THEIR_SIZE),
)
