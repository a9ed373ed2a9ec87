"""What the settings are called, wherever a user chooses or reads them."""

from matcorr_core.panel.filling import COUNTRY_WEIGHTS

MODES = {"groups": "Two groups", "countries": "Two countries", "dates": "Two date ranges"}
ADJUSTMENTS = {
    "family-wise": "Guard against any false pair",
    "false-discovery": "Limit the share of false pairs",
}
WHITENINGS = {"banded": "Banded (the paper's choice)", "sample": "Sample", "none": "None (vector method)"}
FILLS = {name: f"{weight:g} country + {1 - weight:g} industry" for name, weight in COUNTRY_WEIGHTS.items()}
