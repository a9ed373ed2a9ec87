"""The reader's keywords and choices in an analyst's words."""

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
    "value_column": "Field to read",
    "country": "Country",
    "industry": "Industry",
}
#: What a column can be said to be: one of `COLUMN_ROLES`, or one of `COLUMN_KINDS`.
ROLES = {
    "date": "Date",
    "levels": "Levels or prices",
    "percent": "Returns in percent",
    "decimal": "Returns as decimals",
    "value": "The values to read",
    "country": "Country",
    "industry": "Industry",
    "group": "Group",
    "ticker": "Ticker",
    "weight": "Market value",
    "ignore": "Not used",
}
_CHOICES = {
    "columns": ROLES | {"ignore": "Leave out"},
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
    if keyword == "missing":
        return "Read it as a gap"
    if keyword == "skip_sheets":
        return f"Leave out sheet {choice}"
    if keyword in ("layout", "separator", "frequency"):
        return choice.capitalize()
    return _CHOICES.get(keyword, {}).get(choice, choice or "None")
