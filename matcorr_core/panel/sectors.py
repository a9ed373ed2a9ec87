"""Industry names: the standard lists, the codes that stand for them, and the names that mean the same."""

import re
from functools import cache

from matcorr_core.panel.countries import plain_key

GICS_SECTORS = {
    10: "Energy",
    15: "Materials",
    20: "Industrials",
    25: "Consumer Discretionary",
    30: "Consumer Staples",
    35: "Health Care",
    40: "Financials",
    45: "Information Technology",
    50: "Communication Services",
    55: "Utilities",
    60: "Real Estate",
}

#: The SIC codes of Kenneth French's 30 industries, from his data library's Siccodes30. The rest are Other.
_SIC_RANGES = {
    "Food": "100-299 700-799 910-919 2000-2046 2048 2050-2068 2070-2079 2086-2087 2090-2092 2095-2099",
    "Beer": "2080 2082-2085",
    "Smoke": "2100-2199",
    "Games": "920-999 3650-3652 3732 3930-3931 3940-3949 7800-7833 7840-7841 7900 7910-7911 7920-7933 7940-7949 "
    "7980 7990-7999",
    "Books": "2700-2759 2770-2771 2780-2799 3993",
    "Hshld": "2047 2391-2392 2510-2519 2590-2599 2840-2844 3160-3161 3170-3172 3190-3199 3229-3231 3260 3262-3263 "
    "3269 3630-3639 3750-3751 3800 3860-3861 3870-3873 3910-3911 3914-3915 3960-3962 3991 3995",
    "Clths": "2300-2390 3020-3021 3100-3111 3130-3131 3140-3151 3963-3965",
    "Hlth": "2830-2831 2833-2836 3693 3840-3851 8000-8099",
    "Chems": "2800-2829 2850-2879 2890-2899",
    "Txtls": "2200-2284 2290-2295 2297-2299 2393-2395 2397-2399",
    "Cnstr": "800-899 1500-1511 1520-1549 1600-1799 2400-2439 2450-2459 2490-2499 2660-2661 2950-2952 3200 3210-3211 "
    "3240-3241 3250-3259 3261 3264 3270-3275 3280-3281 3290-3293 3295-3299 3420-3433 3440-3442 3446 3448-3452 "
    "3490-3499 3996",
    "Steel": "3300 3310-3317 3320-3325 3330-3341 3350-3357 3360-3379 3390-3399",
    "FabPr": "3400 3443-3444 3460-3479 3510-3536 3538 3540-3569 3580-3582 3585-3586 3589-3599",
    "ElcEq": "3600 3610-3613 3620-3621 3623-3629 3640-3646 3648-3649 3660 3690-3692 3699",
    "Autos": "2296 2396 3010-3011 3537 3647 3694 3700 3710-3711 3713-3716 3790-3792 3799",
    "Carry": "3720-3721 3723-3725 3728-3731 3740-3743",
    "Mines": "1000-1119 1400-1499",
    "Coal": "1200-1299",
    "Oil": "1300 1310-1339 1370-1382 1389 2900-2912 2990-2999",
    "Util": "4900 4910-4911 4920-4925 4930-4932 4939-4942",
    "Telcm": "4800 4810-4813 4820-4822 4830-4841 4880-4892 4899",
    "Servs": "7020-7021 7030-7033 7200 7210-7212 7214-7221 7230-7231 7240-7241 7250-7251 7260-7300 7310-7342 "
    "7349-7353 7359-7372 7374-7385 7389-7397 7399 7500 7510-7549 7600 7620 7622-7623 7629-7631 7640-7641 7690-7699 "
    "8100-8499 8600-8700 8710-8713 8720-8721 8730-8734 8740-8748 8800-8911 8920-8999",
    "BusEq": "3570-3579 3622 3661-3666 3669-3689 3695 3810-3812 3820-3827 3829-3839 7373",
    "Paper": "2440-2449 2520-2549 2600-2659 2670-2699 2760-2761 3220-3221 3410-3412 3950-3955",
    "Trans": "4000-4013 4040-4049 4100 4110-4121 4130-4131 4140-4142 4150-4151 4170-4173 4190-4200 4210-4231 "
    "4240-4249 4400-4700 4710-4712 4720-4749 4780 4782-4785 4789",
    "Whlsl": "5000 5010-5015 5020-5023 5030-5060 5063-5065 5070-5078 5080-5088 5090-5094 5099-5100 5110-5113 "
    "5120-5122 5130-5172 5180-5182 5190-5199",
    "Rtail": "5200 5210-5231 5250-5251 5260-5261 5270-5271 5300 5310-5311 5320 5330-5331 5334 5340-5349 5390-5400 "
    "5410-5412 5420-5469 5490-5500 5510-5579 5590-5700 5710-5722 5730-5736 5750-5799 5900 5910-5912 5920-5932 "
    "5940-5990 5992-5995 5999",
    "Meals": "5800-5829 5890-5899 7000 7010-7019 7040-7049 7213",
    "Fin": "6000 6010-6036 6040-6062 6080-6082 6090-6100 6110-6113 6120-6179 6190-6300 6310-6331 6350-6351 6360-6361 "
    "6370-6379 6390-6411 6500 6510 6512-6515 6517-6532 6540-6541 6550-6553 6590-6599 6610-6611 6700 6710-6726 "
    "6730-6733 6740-6779 6790-6795 6798-6799",
    "Other": "",
}
FRENCH_30 = tuple(_SIC_RANGES)

#: What index providers call one sector. A part of a sector, such as Banks in Financials, is not the sector.
_SYNONYMS = {
    "Energy": "oil and gas",
    "Materials": "basic materials",
    "Industrials": "industrial, industrial goods and services",
    "Consumer Discretionary": "consumer cyclical",
    "Consumer Staples": "consumer defensive, consumer non cyclical",
    "Health Care": "health, pharma and health, pharma and health care",
    "Financials": "finance, financial services",
    "Technology": "tech, information technology, info tech, it",
    "Telecommunications": "telecom, telecomm, telecom services, telecommunication services, communication services",
    "Utilities": "utility",
    "Real Estate": "property",
    "Banks": "banking",
    "Insurance": "insurers",
    "Automobiles": "auto, automobiles and parts, autos and parts, automotive",
    "Chemicals": "chems",
    "Construction": "construction and materials",
    "Food and Beverages": "food and drink",
    "Retail": "retailers, retailing",
    "Media": "",
}
_ABBREVIATIONS = {
    "inds": "industrial",
    "gds": "goods",
    "svs": "services",
    "svcs": "services",
    "fin": "financial",
    "cons": "consumer",
    "discr": "discretionary",
    "mats": "materials",
    "bev": "beverages",
}
_OTHER_INDUSTRIES = "NoDur Durbl Manuf Enrgy HiTec Shops Utils Money Gas Gold Drugs Metals Mining REITs Rail Air Water"
#: Words of industries' names that the lists above lack.
_OTHER_WORDS = "consumer capital general basic equipment products resources"

#: By GICS code, the US sector funds of SPDR, Vanguard, iShares and Fidelity, and Bloomberg's S&P 500 sector indices.
_SECTOR_FUNDS = {
    10: "XLE VDE IYE FENY S5ENRS GSPE",
    15: "XLB VAW IYM FMAT S5MATR",
    20: "XLI VIS IYJ FIDU S5INDU",
    25: "XLY VCR IYC FDIS S5COND",
    30: "XLP VDC IYK FSTA S5CONS",
    35: "XLV VHT IYH FHLC S5HLTH",
    40: "XLF VFH IYF FNCL S5FINL",
    45: "XLK VGT IYW FTEC S5INFT",
    50: "XLC VOX IYZ FCOM S5TELS",
    55: "XLU VPU IDU FUTY S5UTIL",
    60: "XLRE VNQ IYR FREL S5RLST",
}
_FUND_SECTORS = {
    ticker: GICS_SECTORS[code]
    for code, tickers in _SECTOR_FUNDS.items()
    for ticker in (*tickers.split(), f"SP500-{code}")
}
_WHOLE_MARKETS = frozenset(
    {"SPY", "IVV", "VOO", "VTI", "ITOT", "IWB", "IWV", "RSP", "DIA", "QQQ", "SPX", "SPXT", "GSPC", "SP500", "S&P 500"}
)
#: What Yahoo, Refinitiv, Bloomberg and Stooq put around a US ticker.
_AROUND_TICKER = re.compile(r"^[\^.]|( U[SNPW])? (EQUITY|INDEX)$|[ ._]US$|\.[PKO]$")


def french_industry(sic_code: int) -> str:
    """Which of French's 30 industries a four-digit SIC code belongs to."""
    return _industry_of_sic().get(sic_code, "Other")


def sector_of(name: str) -> str | None:
    """The usual name of the sector that ``name`` stands for, or None if it is not a known one."""
    return _sectors().get(_sector_key(name))


def is_known_industry(name: str) -> bool:
    """Whether ``name`` is on one of the usual lists, and so is no ticker or country code."""
    return sector_of(name) is not None or _sector_key(name) in _other_industries()


def is_industry_word(word: str) -> bool:
    """Whether a word is part of some known industry's name."""
    return _sector_key(word) in _industry_words()


def sector_of_fund(ticker: str) -> str | None:
    """The sector of a well-known US sector fund or S&P 500 sector index, such as XLE or S5ENRS Index."""
    return _FUND_SECTORS.get(_AROUND_TICKER.sub("", ticker.upper()))


def is_whole_market(ticker: str) -> bool:
    """Whether a ticker is a well-known fund or index of the whole US market, such as SPY."""
    return _AROUND_TICKER.sub("", ticker.upper()) in _WHOLE_MARKETS


def _sector_key(name: str) -> str:
    words = re.findall(r"[^\W_]+", name.casefold().replace("&", " and "))
    return plain_key("".join(_ABBREVIATIONS.get(word, word).removesuffix("s") for word in words))


@cache
def _sectors() -> dict[str, str]:
    return {
        _sector_key(name): sector for sector, names in _SYNONYMS.items() for name in (sector, *names.split(",")) if name
    }


@cache
def _other_industries() -> set[str]:
    return {_sector_key(name) for name in (*FRENCH_30, *_OTHER_INDUSTRIES.split())}


@cache
def _industry_words() -> set[str]:
    text = " ".join([*_SYNONYMS, *_SYNONYMS.values(), *FRENCH_30, _OTHER_INDUSTRIES, _OTHER_WORDS])
    return {_sector_key(word) for word in text.split()}


@cache
def _industry_of_sic() -> dict[int, str]:
    spans = ((name, span.split("-")) for name, ranges in _SIC_RANGES.items() for span in ranges.split())
    return {code: name for name, ends in spans for code in range(int(ends[0]), int(ends[-1]) + 1)}
