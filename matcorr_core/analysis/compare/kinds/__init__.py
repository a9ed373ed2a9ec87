"""The kinds of comparison. Everything that depends on the kind is asked of its `Kind`."""

from matcorr_core.analysis.compare.kinds.countries import Countries
from matcorr_core.analysis.compare.kinds.dates import DateRanges
from matcorr_core.analysis.compare.kinds.groups import Groups
from matcorr_core.analysis.compare.kinds.kind import Kind
from matcorr_core.analysis.settings import Selection

__all__ = ["KINDS", "Kind", "kind_of"]

#: New data opens on the first kind that suits it.
KINDS: dict[str, Kind] = {kind.mode: kind for kind in (Groups(), Countries(), DateRanges())}


def kind_of(selection: Selection) -> Kind:
    """The kind of comparison that ``selection`` asks for."""
    return KINDS[selection.mode]
