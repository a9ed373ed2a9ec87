"""All that changed, in reading order."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from matcorr_core.analysis.changes.comparison import comparison_summary, pairs_section, verdict_section
from matcorr_core.analysis.compare.analysis import Analysis, analyse
from matcorr_core.analysis.settings import Settings
from matcorr_core.document.section import Section
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel


@dataclass(frozen=True, eq=False)
class Changes:
    """The data before an update and after it, each with its settings."""

    before: Panel
    settings_before: Settings
    now: Panel
    settings: Settings

    @cached_property
    def sections(self) -> tuple[Section, ...]:
        """A section for each question. One that the data cannot answer says why."""
        try:
            compared = (verdict_section(*self._analyses), pairs_section(*self._analyses))
        except InputError as error:
            compared = (Section("The verdict", warnings=(str(error),)),)
        return compared

    def summary(self) -> dict[str, Any]:
        """The findings as plain values, for JSON. A question that the data cannot answer is None."""
        return {"comparison": comparison_summary(*self._analyses)}

    @cached_property
    def _analyses(self) -> tuple[Analysis, Analysis]:
        return analyse(self.before, self.settings_before), analyse(self.now, self.settings)
