"""A form for each download, and the Overview's offer of real data."""

from collections.abc import Iterable
from typing import Any

import streamlit as st

from matcorr_app import state
from matcorr_app.text import plain
from matcorr_app.views.data.download_run import download_button, last_attempt, show_trouble
from matcorr_app.widgets import choice, download, show_notes
from matcorr_core.errors import InputError
from matcorr_core.panel.countries import country_name
from matcorr_core.sources.downloads import choices, french, global_factors
from matcorr_core.sources.downloads.cache import start_of_month
from matcorr_core.sources.downloads.job import Service
from matcorr_core.sources.downloads.request import Request
from matcorr_core.sources.downloads.yahoo import portfolios, service

#: Four a side, the fewest for which countries can be reshuffled.
_YAHOO_COUNTRIES = ("United States", "United Kingdom", "Japan", "Germany", "Brazil", "India", "Mexico", "South Korea")


def download_forms() -> None:
    """The form of the chosen source, and the result of the last download."""
    forms = {"Global Factor Data": _global_factors_form, "Yahoo": _yahoo_form, "French's library": _french_form}
    forms[choice("Source", tuple(forms), key="source")]()
    attempt = last_attempt()
    if attempt:
        if attempt.error or attempt.failures:
            show_trouble(attempt)
        else:
            st.success(f"Loaded {state.panel().describe()}.")
        if not attempt.error:
            show_notes(state.panel().notes)


def offer_real_data() -> None:
    """While the simulated example is loaded, real data in one click; afterwards, whatever of it failed."""
    attempt = last_attempt()
    if attempt and (attempt.error or attempt.failures):
        show_trouble(attempt)
    if state.panel().simulated:
        with st.container(border=True):
            st.markdown("**Try real data:** sector returns of developed and emerging markets.")
            st.caption(plain(global_factors.SERVICE.terms))
            download_button("Download Global Factor Data", Request("global-factors"))


def _global_factors_form() -> None:
    st.markdown("Monthly excess returns of 11 sectors in developed and emerging markets, in US dollars. No login.")
    with st.container(horizontal=True):
        countries = _countries(global_factors.MARKETS, key="factor-countries", placeholder="All")
        weighting = st.selectbox(
            "Stocks are weighted",
            choices.WEIGHTINGS,
            format_func=lambda name: choices.WEIGHTINGS[name][1],
            width=230,
            key="factor-weighting",
            persist_state="session",
        )
        first_year = _first_year()
    arguments = {"countries": countries or None, "weighting": weighting, "first_year": first_year}
    _terms_and_button(global_factors.SERVICE, Request("global-factors", arguments))


def _yahoo_form() -> None:
    st.markdown(f"Industry portfolios built from single stocks. {plain(portfolios.METHOD)}")
    ways = {"Each country's largest": _largest_stocks, "My own table of tickers": _own_tickers}
    way = st.radio("Stocks", ways, horizontal=True, key="yahoo-stocks", persist_state="session")
    request = ways[way]()
    st.warning(plain(portfolios.SURVIVORSHIP))
    _terms_and_button(service.SERVICE, request)


def _largest_stocks() -> Request:
    with st.container(horizontal=True):
        countries = _countries(service.MARKETS, key="yahoo-countries", default=_YAHOO_COUNTRIES)
        per_sector = st.number_input(
            "Stocks a sector",
            1,
            choices.MOST_PER_SECTOR,
            choices.DEFAULT_PER_SECTOR,
            width=140,
            key="yahoo-per-sector",
            persist_state="session",
        )
        first_year = _first_year()
    st.caption(
        f"Up to {len(countries) * len(service.SECTORS) * per_sector:,} stocks, fetched one by one, which can take "
        "minutes. Leaving the page stops the download, and the next one resumes it."
    )
    return Request("yahoo", {"countries": countries, "per_sector": per_sector, "first_year": first_year})


def _own_tickers() -> Request | None:
    with st.container(horizontal=True):
        file = st.file_uploader("A table with ticker, country and industry, and optionally group", key="yahoo-tickers")
        first_year = _first_year()
    download("Template", lambda: choices.TICKERS_TEMPLATE, "tickers.csv", key="ticker-template", type="tertiary")
    if file is None:
        return None
    try:
        return Request("yahoo-tickers", {"stocks": choices.read_tickers(file), "first_year": first_year})
    except InputError as error:
        st.error(plain(error))
        return None


def _french_form() -> None:
    st.markdown("Monthly returns of 30 US industries since 1926, to compare two date ranges.")
    excess = st.toggle("Subtract the risk-free rate", True, key="french-excess", persist_state="session")
    _terms_and_button(french.SERVICE, Request("french", {"excess": excess}))


def _countries(codes: Iterable[str], **options: Any) -> list[str]:
    return st.multiselect("Countries", sorted(map(country_name, codes)), wrap=True, persist_state="session", **options)


def _first_year() -> int:
    years = (choices.EARLIEST_YEAR, start_of_month().year, choices.DEFAULT_FIRST_YEAR)
    return st.number_input("First year", *years, width=140, key="first-year", persist_state="session")


def _terms_and_button(source: Service, request: Request | None) -> None:
    st.caption(plain(source.terms))
    download_button("Download", request, type="primary")
