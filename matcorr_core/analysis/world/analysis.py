"""From a panel and the settings to the world portfolio, and to its walk forward."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from matcorr_core.analysis.settings import Selection, Settings
from matcorr_core.analysis.world.settings import WorldSettings
from matcorr_core.document.provenance import Provenance
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.panel.suspects import SUSPECTS_KEPT, doubts
from matcorr_core.portfolio.world.backtest import Progress, WorldBacktest, backtest_world
from matcorr_core.portfolio.world.limits import Places, WorldLimits
from matcorr_core.portfolio.world.portfolio import build_portfolio
from matcorr_core.portfolio.world.result import WorldPortfolio
from matcorr_core.portfolio.world.universe import last_broad_period
from matcorr_core.text import count, listing


@dataclass(frozen=True, eq=False)
class WorldAnalysis:
    """The world portfolio of a study. Nothing is computed until it is asked for.

    Attributes
    ----------
    loaded : Panel
        All of the study's data.
    selection : Selection
        Its industries and dates count here, but not its two sides.
    """

    loaded: Panel
    selection: Selection
    chosen: WorldSettings

    @cached_property
    def panel(self) -> Panel:
        """The data that the portfolio is built from."""
        selected = self._selected
        if not self.chosen.skip_thin_end:
            return selected
        last = last_broad_period(selected, self.chosen.window_for(selected))
        return selected if last == len(selected.dates) - 1 else selected.select(end=selected.period_labels[last])

    @property
    def window(self) -> int:
        """How many periods the estimate rests on."""
        return self.chosen.window_for(self.panel)

    @cached_property
    def limits(self) -> WorldLimits:
        """The chosen limits, without those on names or groups that are not in the data in use."""
        limits, lost = self.chosen.limits, self._lost_names
        if not self.panel.groups:
            limits = replace(limits, max_group=None, min_group=None)
        return replace(
            limits,
            caps=tuple(pair for pair in limits.caps if pair[0] not in lost),
            floors=tuple(pair for pair in limits.floors if pair[0] not in lost),
            excluded=tuple(name for name in limits.excluded if name not in lost),
        )

    @property
    def limit_options(self) -> dict[str, Any]:
        """The limits as keywords of `world_portfolio`, without those that are at their default."""
        values = {field.name: getattr(self.limits, field.name) for field in fields(WorldLimits)}
        given = {name: value for name, value in values.items() if value != getattr(WorldLimits, name)}
        return given | {name: dict(given[name]) for name in ("caps", "floors") if name in given}

    @property
    def backtest_options(self) -> dict[str, Any]:
        """The keywords of `backtest_world`."""
        schedule = {"cost_bps": self.chosen.cost_bps, "rebalance_every": self.chosen.interval_for(self.panel)}
        return {"window": self.window, **schedule, **self.limit_options}

    @cached_property
    def portfolio(self) -> WorldPortfolio:
        """Today's weights and trades. Raises InputError if the limits clash."""
        try:
            return build_portfolio(self.panel, self.window, self.chosen.holdings, self.limits)
        except InputError as error:
            # The date or the limits in force may be the cause, and nothing else is shown.
            raise InputError(" ".join([str(error), *self.setting_warnings])) from error

    def backtest(self, progress: Progress | None = None) -> WorldBacktest:
        """The walk forward, which is slow and is not kept."""
        return backtest_world(self.panel, progress=progress, **self.backtest_options)

    @property
    def provenance(self) -> Provenance:
        """For the foot of every picture and sheet."""
        return Provenance.of(self.panel)

    @property
    def setting_warnings(self) -> tuple[str, ...]:
        """Where the dates or the limits in force are not the ones that were chosen."""
        warnings = []
        selected = self._selected
        if len(self.panel.dates) < len(selected.dates):
            then, now = selected.observed[:, :, [len(self.panel.dates) - 1, -1]].sum(axis=(0, 1))
            warnings.append(
                f"The portfolio is as of {self.panel.period_labels[-1]}, when {count(int(then), 'series')} had "
                f"returns. The data runs on to {selected.period_labels[-1]}, but with only "
                f"{count(int(now), 'series')}."
            )
        lost, chosen = list(self._lost_names), self.chosen.limits
        limits_groups = chosen.max_group is not None or chosen.min_group is not None
        if limits_groups and not self.panel.groups:
            lost.append("each group")
        if lost:
            warnings.append(f"The limits on {listing(lost)} are not applied: the data in use has nothing of that name.")
        return tuple(warnings)

    @cached_property
    def suspects(self) -> tuple[str, ...]:
        """The warning on suspect values among the series and dates in use, if they have any."""
        return tuple(doubt for doubt in doubts(self.panel) if doubt.startswith(SUSPECTS_KEPT))

    @property
    def warnings(self) -> tuple[str, ...]:
        """Every reason to doubt the weights."""
        return (*self.setting_warnings, *self.portfolio.warnings)

    @cached_property
    def _selected(self) -> Panel:
        return self.selection.in_use(self.loaded)

    @cached_property
    def _lost_names(self) -> tuple[str, ...]:
        places = Places(self.panel)
        return tuple(name for name in self.chosen.limits.names if not places.candidates(name))


def analyse_world(panel: Panel, settings: Settings) -> WorldAnalysis:
    """The world portfolio of ``panel`` under ``settings``."""
    return WorldAnalysis(panel, settings.selection, settings.world)
