"""What every test returns."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from html import escape
from typing import Self

import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.text import level_text, pvalue_text

_HTML_ROW = '<tr><th style="text-align: left">{}</th><td style="text-align: left">{}</td></tr>'


def require_level(alpha: float) -> None:
    """Refuse a significance level that is no probability."""
    if not 0 < alpha < 1:
        raise InputError(f"The significance level is {alpha}. Choose one between 0 and 1, such as 0.05.")


class Summarised(ABC):
    """A result that shows as a small table: as text when printed, and as HTML in a notebook."""

    method: str
    notes: tuple[str, ...]

    @abstractmethod
    def _rows(self) -> Mapping[str, str]:
        """The table's labels and their text."""

    def summary(self) -> str:
        """The result as a small table of text."""
        rows = self._rows()
        width = max(map(len, rows))
        lines = [f"{label:<{width}}  {value}" for label, value in rows.items()]
        notes = [f"Note: {note}" for note in self.notes]
        return "\n".join([self.method, "-" * len(self.method), *lines, *notes])

    def _repr_html_(self) -> str:
        rows = [*self._rows().items(), *(("Note", note) for note in self.notes)]
        cells = "".join(_HTML_ROW.format(escape(label), escape(text)) for label, text in rows)
        # The classes keep a notebook from reading a label between two dollar signs as mathematics.
        return f'<table class="tex2jax_ignore mathjax_ignore"><caption>{escape(self.method)}</caption>{cells}</table>'

    def __repr__(self) -> str:
        return self.summary()


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class HypothesisResult(Summarised):
    """The outcome of a test. Printed, or last in a notebook's cell, it shows as a small table.

    Attributes
    ----------
    method, null_hypothesis : str
        The test's name, and what a small p-value speaks against.
    statistic, pvalue : float
    reject : bool
        Whether ``pvalue`` is at most ``alpha``.
    alpha : float
        The significance level behind `reject`. `at_level` changes it without refitting.
    notes : tuple of str
        Everything that was filled, left out or changed on the way to this result.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> result = mc.separability_test(np.random.default_rng(0).normal(size=(20, 4, 12)))
    >>> result.at_level(0.01).alpha
    0.01
    """

    method: str
    null_hypothesis: str
    statistic: float
    pvalue: float
    alpha: float = 0.05
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        require_level(self.alpha)

    @property
    def reject(self) -> bool:
        """Whether the null hypothesis is rejected at level `alpha`."""
        return bool(self.pvalue <= self.alpha)

    def at_level(self, alpha: float) -> Self:
        """The same result judged at another significance level."""
        return replace(self, alpha=alpha)

    def _rows(self) -> dict[str, str]:
        rows = {
            "Null hypothesis": self.null_hypothesis,
            "Statistic": f"{self.statistic:.3f}",
            "p-value": pvalue_text(self.pvalue),
            f"At the {level_text(self.alpha)} level": "rejected" if self.reject else "not rejected",
            **self._details(),
        }
        return {label: text for label, text in rows.items() if text}

    def _details(self) -> Mapping[str, str | None]:
        """Further rows of `summary`. One without text is not shown."""
        return {}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PairwiseResult(HypothesisResult):
    """The outcome of a test over pairs.

    Attributes
    ----------
    entry_statistics : DataFrame
        Each pair's statistic: square, symmetric, labelled, 0 on the diagonal, NaN where not testable.
    """

    entry_statistics: pd.DataFrame

    @abstractmethod
    def support(self) -> pd.DataFrame:
        """The pairs found, as a square table of -1, 0 and 1."""
