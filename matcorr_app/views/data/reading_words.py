"""The reader's keywords and choices in an analyst's words."""

from matcorr_core.readers.options import COLUMN_ROLES

#: The keywords that can be set for one file, in the order in which they are shown.
TITLES = {
    "values": "The numbers are",
    "unit": "Unit of returns",
    "date_order": "Order of dates",
    "decimal": "Decimal mark",
    "separator": "Separator",
    "encoding": "Encoding",
    "sheet": "Sheet",
    "table": "Table",
    "layout": "Layout",
    "country": "Country",
    "industry": "Industry",
    **{f"{role}_column": f"{role.capitalize()} column" for role in COLUMN_ROLES},
}
_CHOICES = {
    "values": {
        "returns": "Returns",
        "levels": "Levels or prices",
        "log-returns": "Log returns",
        "gross-returns": "One plus the return",
    },
    "unit": {"decimal": "Decimals: 0.05 is 5%", "percent": "Percent: 5 is 5%"},
    "date_order": {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
    "decimal": {".": "Point", ",": "Comma"},
    "duplicates": {"first": "Keep the first", "last": "Keep the last"},
    "weighting": {"value": "By market value, if given", "equal": "Equally"},
    "risk_free_unit": {
        "percent-a-year": "Percent a year",
        "decimal-a-year": "Decimals a year",
        "percent": "Percent a period",
        "decimal": "Decimals a period",
    },
}


def choice_words(keyword: str, choice: str) -> str:
    """One value of a keyword. A sheet or a column keeps its own name."""
    if keyword in ("layout", "separator", "frequency"):
        return choice.capitalize()
    return _CHOICES.get(keyword, {}).get(choice, choice or "None")
