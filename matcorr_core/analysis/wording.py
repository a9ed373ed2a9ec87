"""What the settings are called, wherever a user chooses or reads them."""

from matcorr_core.analysis.compare.kinds import KINDS
from matcorr_core.inference.paper.completion import COUNTRY_WEIGHTS
from matcorr_core.inference.paper.max_result import MaxResult
from matcorr_core.text import listing

MODES = {mode: kind.label for mode, kind in KINDS.items()}
ADJUSTMENTS = {
    "family-wise": "Guard against any false pair",
    "false-discovery": "Limit the share of false pairs",
}
WHITENINGS = {
    "banded": "Banded (the paper's choice)",
    "sample": "Sample",
    "autoregressive": "Autoregressive",
    "iterated": "Iterated",
    "none": "None (vector method)",
}
FILLS = {name: f"{weight:g} country + {1 - weight:g} industry" for name, weight in COUNTRY_WEIGHTS.items()}

#: Each setting's name in a report, and what it means when it is not set.
SETTINGS = {
    "method.remove_market": ("Market return removed", ""),
    "method.resamples": ("Random reshuffles", ""),
    "method.seed": ("Seed", ""),
    "method.robust": ("Stronger test", ""),
    "method.whitening": ("Paper's test: whitening", ""),
    "method.bandwidth": ("Paper's test: bandwidth", "chosen from the data"),
    "method.center": ("Paper's test: means subtracted", ""),
    "method.fill": ("Paper's test: gap filling", ""),
    "method.ranks": ("Paper's test: on ranks", ""),
    "thresholds.alpha": ("Significance level", ""),
    "thresholds.adjustment": ("Error rate for pairs", ""),
    "thresholds.tau": ("Paper's threshold for a pair (τ)", ""),
    "portfolio.country": ("Portfolio for", "each side"),
    "portfolio.estimator": ("Portfolio: covariance", ""),
    "portfolio.pooled_share": ("Portfolio: pooled share of the blend", ""),
    "portfolio.long_only": ("Portfolio: long only", ""),
    "portfolio.max_weight": ("Portfolio: cap per industry", "none"),
    "portfolio.min_weight": ("Portfolio: smallest weight", ""),
    "portfolio.excluded": ("Portfolio: excluded", "none"),
    "portfolio.resamples": ("Portfolio: bootstrap resamples", ""),
    "portfolio.confidence": ("Portfolio: confidence of intervals", ""),
    "portfolio.seed": ("Portfolio: seed", ""),
    "portfolio.window": ("Backtest: window in periods", ""),
    "portfolio.rebalance_every": ("Backtest: periods between trades", ""),
    "portfolio.cost_bps": ("Backtest: trading cost in basis points", ""),
    "portfolio.learn_blend": ("Backtest: blend chosen from past data", ""),
    "portfolio.backtest_country": ("Backtest shown for", "the average country"),
}


def whitening_phrase(result: MaxResult) -> str:
    """Such as ``banded whitening, bandwidth 3 and 5``."""
    widths = listing(dict.fromkeys(fit.bandwidth for fit in result.fits if fit.bandwidth is not None))
    phrase = "no whitening" if result.whitening == "none" else f"{result.whitening} whitening"
    return ("ranks and " if result.fits[0].ranks else "") + phrase + (f", bandwidth {widths}" if widths else "")
