"""Kim (2017): US spending, net taxes, output and financial conditions, 1980Q1-2016Q3.

Series are transformed first and cut to the sample last, so that no quarter is lost.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from fiscalbook import FiscalbookError
from fiscalbook._base.words import listed
from fiscalbook.data.panels import Recipe, Series
from fiscalbook.data.recipes import _readers as read
from fiscalbook.data.recipes._transforms import growth, log_percent, month_of_quarter

SAMPLE = pd.period_range("1980Q1", "2016Q3", freq="Q")
INDICATORS = ("mix", "baa", "nfci_adjusted", "nfci", "anfci")
FEWEST = 64  # quarters, so that 15% of them can estimate a regime

NIPA = "us/bea_nipa_quarterly_2017-01.rda"
GDP_2026 = "us/bea_table_1.1.5_2026-05.csv"
PRICES_2026 = "us/bea_table_1.1.9_2026-05.csv"
CONDITIONS = "us/chicagofed_nfci_2026-02.csv"
YIELDS = "us/fred_md_2026-01.csv"
RECESSIONS = "us/fred_USREC.csv"
SURVEY = "us/spf_mean_level.xlsx"
GREENBOOKS = "us/greenbook_row_format.xlsx"
CORPORATE = "us/z1_l103_2016-12.csv"
NONCORPORATE = "us/z1_l104_2016-12.csv"

# The months of the NBER's business-cycle peaks and troughs within the sample.
PEAKS_AND_TROUGHS = (
    ("1980-01", "1980-07"),
    ("1981-07", "1982-11"),
    ("1990-07", "1991-03"),
    ("2001-03", "2001-11"),
    ("2007-12", "2009-06"),
)


def _accounts(
    spending: pd.Series, net_taxes: pd.Series, gdp: pd.Series, prices: pd.Series
) -> dict[str, pd.Series]:
    return {
        "g": growth(spending / prices),
        "tau": growth(net_taxes / prices),
        "y": growth(gdp / prices),
        "g_share": spending / gdp,
        "inflation": growth(prices),
    }


def _panel(columns: Mapping[str, pd.Series]) -> pd.DataFrame:
    """The sample, with the part of the NFCI that growth and inflation do not explain."""
    frame = pd.DataFrame(columns).reindex(SAMPLE).astype({"nber": int})
    economy = frame[["y", "inflation"]].assign(constant=1.0).to_numpy()
    rest = frame["nfci"] - economy @ np.linalg.lstsq(economy, frame["nfci"].to_numpy())[0]
    return frame.assign(nfci_adjusted=rest / rest.std())


def _announced_recessions() -> pd.Series:
    in_recession = [
        any(peak < month <= trough for peak, trough in PEAKS_AND_TROUGHS)
        for month in SAMPLE.asfreq("M", "START").astype(str)
    ]
    return pd.Series(in_recession, SAMPLE)


def _greenbook(path: Path, sheet: str) -> pd.Series:
    """Next quarter's growth in percent, from the Greenbook nearest the middle of each quarter."""
    table = pd.read_excel(path, sheet_name=sheet, engine="calamine")
    dates = pd.to_datetime(table["GBdate"].astype(str), format="%Y%m%d")
    quarters = dates.dt.to_period("Q")
    from_middle = ((dates - quarters.dt.start_time).dt.days - 45).abs()
    nearest = from_middle.groupby(quarters).idxmin()
    annual = table[f"{sheet}F1"][nearest.to_numpy()].set_axis(nearest.index)
    return log_percent(1 + annual / 100) / 4


def _from_sources(files: Mapping[str, Path]) -> pd.DataFrame:
    nipa = read.nipa_archive(files[NIPA])
    receipts = nipa["3.1 line 2"] + nipa["3.1 line 7"]
    columns = _accounts(
        spending=nipa["1.1.5 line 22"],
        net_taxes=receipts - nipa["3.1 line 24"] - nipa["3.1 line 27"],
        gdp=nipa["1.1.5 line 1"],
        prices=nipa["1.1.9 line 1"],
    )

    conditions = read.dated(files[CONDITIONS], "%m/%d/%Y")
    columns["anfci"] = month_of_quarter(conditions["ANFCI"], 3)
    columns["nfci"] = month_of_quarter(conditions["NFCI"], 3)

    # Yields have two decimals, so the spread has exact ties. Rounding keeps floating-point
    # noise from putting a threshold between two of them.
    yields = read.dated(files[YIELDS], "%m/%d/%Y", skip=(1,))
    columns["baa_level"] = month_of_quarter(yields["BAA"] - yields["GS10"], 3)
    columns["baa"] = columns["baa_level"].diff().rolling(2).mean().round(6)

    # In billions to one decimal. At full precision two quarters next to the threshold change
    # order, and the tight regime gets one quarter more than the paper's.
    corporate, noncorporate = (
        (read.financial_accounts(files[name]) / 1000).round(1) for name in (CORPORATE, NONCORPORATE)
    )
    loans = corporate["FL103168005.Q"] + noncorporate["FL113168005.Q"]
    columns["mix_level"] = loans / (loans + corporate["FL103169100.Q"])
    columns["mix"] = columns["mix_level"].diff().rolling(5).mean()

    if SURVEY in files:
        # Both levels come from one survey, so a change of base year never enters the growth rate.
        federal, local = (read.forecaster_survey(files[SURVEY], s) for s in ("RFEDGOV", "RSLGOV"))
        forecasts = federal + local
        columns["g_forecast"] = log_percent(forecasts["3"] / forecasts["2"]).shift(1)
        columns["g_news"] = columns["g"] - columns["g_forecast"]

    if SURVEY in files and GREENBOOKS in files:
        share = nipa["1.1.5 line 23"] / nipa["1.1.5 line 22"]  # the federal part of spending
        staff = share * _greenbook(files[GREENBOOKS], "gRGOVF")
        staff += (1 - share) * _greenbook(files[GREENBOOKS], "gRGOVSL")
        columns["g_forecast_spliced"] = columns["g_forecast"].combine_first(staff.shift(1))

    if RECESSIONS in files:
        columns["nber"] = month_of_quarter(read.dated(files[RECESSIONS], "%Y-%m-%d")["USREC"], 1)
    else:  # the same quarters
        columns["nber"] = _announced_recessions()

    if GDP_2026 in files and PRICES_2026 in files:
        revised, prices = read.nipa_table(files[GDP_2026]), read.nipa_table(files[PRICES_2026])[1]
        columns |= {"g_2026": growth(revised[22] / prices), "y_2026": growth(revised[1] / prices)}
    return _panel(columns)


def _from_bundled(_: Mapping[str, Path]) -> pd.DataFrame:
    us = read.bundled("us_national_accounts.csv")
    consumption = us["gce"] - us["dgi"] - us["ndgi"] - us["slinv"]
    columns = _accounts(us["gce"], us["tgdef"] + consumption, us["gdp"], us["gdp"] / us["gdpc1"])
    columns["nfci"] = read.bundled("us_financial_conditions.csv")["nfci"]
    columns["nber"] = _announced_recessions()
    return _panel(columns)


def _check(frame: pd.DataFrame) -> None:
    complete = frame.dropna(axis="columns")
    if lacking := [name for name in ("g", "tau", "y", "g_share", "nber") if name not in complete]:
        raise FiscalbookError(f"This panel needs a value of {listed(lacking)} in every quarter.")
    if not any(name in complete for name in INDICATORS):
        raise FiscalbookError(
            "This panel needs a financial indicator with a value in every quarter: "
            f"at least one of {listed(INDICATORS)}."
        )
    if len(frame) < FEWEST:
        raise FiscalbookError(f"This panel needs at least {FEWEST} quarters, not {len(frame)}.")
    if not frame["nber"].isin([0, 1]).all():
        raise FiscalbookError("nber must be 1 in a recession, and else 0.")
    if not frame["g_share"].between(0, 1, inclusive="neither").all():
        raise FiscalbookError("g_share must be a fraction of GDP, such as 0.2.")


BEA = "US Bureau of Economic Analysis"
CHICAGO = "Federal Reserve Bank of Chicago"
BOARD = "Federal Reserve Board"
MOODYS = "Moody's and the Federal Reserve Board, through FRED-MD"
PHILADELPHIA = "Federal Reserve Bank of Philadelphia"
REAL_GROWTH = "over the GDP deflator; 100 × log difference"
LAST_MONTH = "mean of the weeks in the quarter's last month"
GREENBOOK = "a series that the paper extends to 1980 with Greenbook forecasts"

SOURCES = {
    "g": Series(
        "Government spending growth",
        BEA,
        "January 2017",
        f"government consumption and gross investment (table 1.1.5, line 22) {REAL_GROWTH}",
    ),
    "tau": Series(
        "Net tax growth",
        BEA,
        "January 2017",
        "taxes and social contributions less benefits to persons and interest "
        f"(table 3.1, lines 2 + 7 − 24 − 27) {REAL_GROWTH}",
    ),
    "y": Series("GDP growth", BEA, "January 2017", f"GDP (table 1.1.5, line 1) {REAL_GROWTH}"),
    "anfci": Series(
        "Adjusted National Financial Conditions Index",
        CHICAGO,
        "February 2026",
        LAST_MONTH,
        stand_in="the paper's ANFCI, which has since been redefined",
    ),
    "nfci": Series(
        "National Financial Conditions Index",
        CHICAGO,
        "February 2026",
        LAST_MONTH,
    ),
    "baa_level": Series(
        "BAA spread",
        MOODYS,
        "January 2026 (unrevised since 2017)",
        "BAA corporate yield less the 10-year Treasury yield, in the quarter's last month",
    ),
    "baa": Series(
        "Change in the BAA spread",
        MOODYS,
        "January 2026 (unrevised since 2017)",
        "mean of the last two quarterly changes in baa_level",
    ),
    "mix_level": Series(
        "MIX ratio",
        BOARD,
        "December 2016",
        "bank loans to nonfinancial firms, over those loans plus commercial paper "
        "(Z.1 tables L.103 and L.104, each series rounded to $0.1 billion)",
    ),
    "mix": Series(
        "Change in the MIX ratio",
        BOARD,
        "December 2016",
        "mean of the last five quarterly changes in mix_level",
    ),
    "g_forecast": Series(
        "Forecast of spending growth",
        PHILADELPHIA,
        "as surveyed",
        "growth of real federal, state and local spending expected in the previous quarter's "
        "Survey of Professional Forecasters (mean); from 1981Q4",
        stand_in=GREENBOOK,
    ),
    "g_news": Series(
        "Spending forecast error",
        f"{BEA} and {PHILADELPHIA}",
        "January 2017",
        "g less g_forecast; from 1981Q4",
        stand_in=GREENBOOK,
    ),
    "g_share": Series("Spending's share of GDP", BEA, "January 2017", "ratio of nominal values"),
    "nber": Series(
        "Recession",
        "National Bureau of Economic Research",
        "January 2026",
        "1 if the quarter's first month falls after a peak and no later than the next trough",
    ),
    "g_2026": Series("Government spending growth, revised", BEA, "May 2026", "as g"),
    "y_2026": Series("GDP growth, revised", BEA, "May 2026", "as y"),
    "inflation": Series("Inflation", BEA, "January 2017", "GDP deflator; 100 × log difference"),
    "nfci_adjusted": Series(
        "National Financial Conditions Index, net of the business cycle",
        f"{CHICAGO} and {BEA}",
        "as nfci, y and inflation",
        "residual of nfci on a constant, y and inflation, over its standard deviation",
        stand_in="the paper's ANFCI, which has since been redefined",
    ),
    "g_forecast_spliced": Series(
        "Forecast of spending growth, from 1980",
        f"{BOARD} and {PHILADELPHIA}",
        "as forecast",
        "g_forecast; before 1981Q4, the Greenbook nearest the middle of the previous quarter, "
        "with federal and with state and local growth weighted by that quarter's nominal shares",
        stand_in="the paper's spliced forecasts, whose weights it does not give",
    ),
}

BUNDLED = {
    name: replace(SOURCES[name], vintage="autumn 2022", stand_in="the January 2017 vintage")
    for name in ("g", "tau", "y", "g_share", "inflation")
} | {
    "tau": Series(
        SOURCES["tau"].label,
        BEA,
        "autumn 2022",
        f"net government saving plus government consumption, {REAL_GROWTH}",
        stand_in="the paper's net taxes, which leave out minor receipts and transfers",
    ),
    "nfci": replace(
        SOURCES["nfci"],
        vintage="July 2026",
        stand_in="the paper's ANFCI, which is adjusted for the business cycle",
    ),
    "nber": replace(SOURCES["nber"], vintage="dates as announced"),
    "nfci_adjusted": SOURCES["nfci_adjusted"],
}

PANELS = {
    "kim": {
        "sources": Recipe(
            _from_sources,
            SOURCES,
            files=(NIPA, CONDITIONS, YIELDS, CORPORATE, NONCORPORATE),
            optional=(SURVEY, GREENBOOKS, RECESSIONS, GDP_2026, PRICES_2026),
            check=_check,
        ),
        "bundled": Recipe(
            _from_bundled,
            BUNDLED,
            left_out="the paper's three threshold variables (ANFCI, BAA spread and MIX ratio), "
            "the forecasts of spending, and the 2017 and 2026 national accounts",
        ),
    }
}
