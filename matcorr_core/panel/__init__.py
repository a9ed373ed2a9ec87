"""The Panel of returns, and what can be said of it before any test."""

from matcorr_core.panel.panel import Panel, PanelLike, as_panel

__all__ = ["Panel", "PanelLike", "as_panel"]
