# ---
# jupyter:
#   fiscalbook:
#     paper_sizes:
#       draws: 5000
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Your own country
#
# How large is the multiplier where you live? This page is a small term paper, from the file to a
# saved table and figure. It needs no network, and has data for six countries. Download it as a
# notebook or run it as a script, and change the country, or put in a file of your own.
# Read the {doc}`primer on VARs <methods/vars>` first.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %%
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook import data, dsge, report, responses, robustness, var
from fiscalbook.report import finding, number, say, table

page = report.Page()

# %% tags=["parameters"]
country = "united_states"  # or germany, italy, japan, mexico, spain
folder = ""  # where to save, such as "term_paper"; if empty, a temporary folder
lags = 4
draws = 1000  # behind the band
seed = 0

# %% [markdown]
# ## 1. Read
#
# The six files hold the OECD's quarterly national accounts, from the mid-1990s on. Their measure of
# spending is government consumption, which leaves out public investment.
#
# For another country, download GDP in current and in constant prices, and government and household
# consumption in current prices. Take them quarterly and seasonally adjusted, for as long as they go
# back. Leave the file as it comes, with its titles and notes, and change `file` and the names of the
# columns. If the reader is unsure, it stops and names the row and the option that settles it, such as
# `decimal=","`. In a terminal, `fiscalbook data show FILE` prints what it has read. If each series
# came in a file of its own, make `file` a list of them, and the reader joins them by date.
#
# This page counts in quarters, so it asks for them. The reader also takes annual and monthly data.
# With those, change `frequency`, and choose the lags and the horizons anew.
#
# We deflate with the GDP deflator, and take 100 times the logs.

# %%
file = report.book_file(f"downloads/oecd/{country}.csv")  # or "C:/me/accounts.xlsx"
columns = {
    "g": "Government consumption",
    "y": "GDP",
    "c": "Household consumption",
}
names = ["Real GDP", *columns.values()]
raw = data.read(file, columns=names, frequency="quarterly").dropna()
source = ", ".join(Path(each).name for each in np.atleast_1d(file))
deflator = raw["GDP"] / raw["Real GDP"]
logs = pd.DataFrame({k: 100 * np.log(raw[v] / deflator) for k, v in columns.items()})
results = Path(folder or tempfile.mkdtemp())

# %% [markdown]
# ## 2. Check
#
# Plot the data before you estimate anything. Look for breaks, for a seasonal pattern, and for quarters
# so extreme that they would decide the result alone.

# %%
growth = logs[["g", "y"]].diff().dropna()
report.series(
    growth,
    labels=columns,
    units="Real growth, percent a quarter",
    caption=f"The data in {source}, {raw.index[0]} to {raw.index[-1]}.",
    alt="The quarterly growth of government consumption and of GDP.",
)
finding(
    "GDP moved more in a quarter of 2020 than in any other.",
    holds=growth["y"].abs().idxmax().year == 2020,
)

# %% [markdown]
# So our baseline ends in 2019. Next come {doc}`unit roots <methods/time_series>`, and the number of
# lags that each information criterion prefers.

# %%
sample = logs.loc[:"2019", ["g", "y"]]
terms = ["constant", "trend"]
tests = {
    "Level, with a trend": var.unit_root_tests(sample, deterministic=terms)["adf_p"],
    "Growth rate": var.unit_root_tests(sample.diff().dropna())["adf_p"],
}
table(tests, "ADF tests: p-values for a unit root.", labels=columns)
criteria = var.lag_criteria(sample, max_lags=6, deterministic=terms)
table(criteria.idxmin().rename("Lags"), "The lag length that each criterion prefers.")

# %% [markdown]
# A VAR in levels is valid with or without a unit root, so we start there, and try growth rates in
# step 5. Four lags are the custom for quarterly data. Too few are a greater risk than too many.
#
# ## 3. Estimate
#
# Put spending first in a {doc}`VAR <methods/vars>`. That assumes that it does not react to output
# within the quarter {cite:p}`blanchard2002`. The ratio of output to spending turns percentages into
# money, which gives the book's {term}`integral multiplier`. The sample is short and the series are
# persistent, so we correct the bootstrap for bias.


# %%
def multiplier_of(model: var.VAR, rates: list[str], **options: object) -> xr.DataArray:
    """Bootstrap draws of the multiplier. `rates` names the series in growth rates."""
    levels = logs.loc[model.data.index]
    ratio = np.exp((levels["y"] - levels["g"]) / 100).mean()
    paths = model.bootstrap_responses(bias_correction=True, seed=seed, **options)
    return responses.multiplier(
        paths.sel(shock="g"), output="y", spending="g", ratio=ratio, growth_rates=rates
    )


model = var.fit(sample, lags=lags, deterministic=terms)
multiplier = multiplier_of(model, [], periods=12, draws=draws)

report.responses(
    multiplier,
    level=0.9,
    units="Output per unit of spending",
    decorate=lambda ax, _: ax.axhline(1, color="grey", linestyle=":"),
    caption=f"The integral multiplier, from {source} up to {sample.index[-1]}.",
    alt="The multiplier against the horizon, with its band and a dotted line at one.",
    top=True,
    save=results / "multiplier.pdf",
)
years = {0: "On impact", 3: "One year", 7: "Two years", 11: "Three years"}
table(
    multiplier,
    "The multiplier, with its 90% band.",
    horizons=years,
    level=0.9,
    save=results / "multiplier.tex",
)

# %% [markdown]
# The line is the median of the bootstrap. Quarter 0 is the impact, so quarter 3 ends the first
# year. A multiplier of one, the dotted line, means that the rest of the economy is unmoved. A
# `finding` is a sentence with the condition that makes it true. Ours are about the United States: for
# another country, the page will tell you if one does not hold.

# %%
finding(
    "The band for the first year is too wide to tell whether the "
    "multiplier is above or below one.",
    holds=responses.excludes_zero(multiplier.sel(horizon=3) - 1, level=0.9) == 0,
    top=True,
)

# %% [markdown]
# ## 4. Diagnose
#
# `print(model)` gives the fit at a glance, and `print(model.summary())` adds every coefficient. Three
# questions matter most. Is the VAR stable? Are its residuals really surprises? And does the past of one
# series help to forecast the other, which is called **Granger causality**?

# %%
say(f"The largest root is {number(model.largest_root, 3)}.")
finding("The VAR is stable, so shocks die out.", holds=model.largest_root < 1)

words = columns | {"all": "Both", "statistic": "Statistic", "p_value": "p-value"}
table(model.residual_tests(), "Tests of the residuals, by equation.", labels=words)
table(
    model.granger_tests(),
    "Does the first series help to forecast the second?",
    labels=words,
)

# %% [markdown]
# A p-value below 0.05 asks for a second look.
#
# | If this test rejects | It means | Try |
# |---|---|---|
# | portmanteau, autocorrelation | the residuals can be forecast | more lags, or a missing series |
# | ARCH | large residuals come in clusters, and the band may be too narrow | a calmer sample |
# | normality | there are outliers, such as 2008 | a dummy, with `exogenous=` |
#
# Granger causality is about forecasts, and not about cause and effect. No test here can check the
# assumption about timing. If spending is announced long before it happens, read the lesson on
# {doc}`news <papers/morita>`.
#
# ## 5. Try every defensible choice
#
# We chose the lags, the trend, the sample and the series. A reader will ask what the other choices
# give, so run them all. The first option of each is our baseline.


# %%
def run(lags: int, trend: str, sample: str | None, series: list[str]) -> dict:
    chosen = logs.loc[:sample, series]
    if trend == "growth rates":
        fitted, rates = var.fit(chosen.diff().dropna(), lags=lags), series
    else:
        powers = terms + ["quadratic"] * (trend == "quadratic")
        fitted, rates = var.fit(chosen, lags=lags, deterministic=powers), []
    year = multiplier_of(fitted, rates, periods=4, draws=draws // 4).sel(horizon=3)
    return {"The multiplier is positive": robustness.estimate(draws=year, above=0)}


grid = robustness.grid(
    run,
    {
        "lags": [lags, 2 if lags != 2 else 4],
        "trend": ["linear", "quadratic", "growth rates"],
        "sample": {"to 2019": "2019", "with the pandemic": None},
        "series": {"two": ["g", "y"], "with consumption": ["g", "y", "c"]},
    },
)
report.specification_curve(
    grid,
    "The multiplier is positive",
    label="Multiplier over one year",
    caption="Is the multiplier positive?",
    alt="The one-year multiplier and its band in each specification.",
    save=results / "specifications.pdf",
)
found = grid.results("The multiplier is positive")
found.to_csv(results / "specifications.csv")
finding(
    "Defensible choices move the one-year multiplier by more than half a unit.",
    holds=found["estimate"].max() - found["estimate"].min() > 0.5,
    top=True,
)
finding(
    "What matters most is whether the sample includes the pandemic.",
    holds=grid.influence("The multiplier is positive").idxmax() == "sample",
    top=True,
)

# %% [markdown]
# ## 6. Write it up
#
# Each `save=` above wrote a file into `folder`. A figure can be a PDF, PNG or SVG, and a table can be
# CSV, HTML or LaTeX, which needs the package `booktabs`. Your paper should say where the data come
# from, what you assumed and why it suits this country, what you found with its band, and which choice
# moves it most. Then compare it with {doc}`the book's other estimates <multiplier>`.
# The {doc}`brief for the term paper <term_paper>` says how such a paper is marked.
#
# To go further, shrink a larger VAR with a {doc}`Minnesota prior <methods/bayesian_vars>`, check the
# responses with {doc}`local projections <methods/local_projections>`, or add revenue and estimate a
# {doc}`tax multiplier <methods/tax_multiplier>`.
#
# ## From a Dynare file to responses
#
# This last section is for a term paper on a model. Come back to it after the
# {doc}`primer on solving a model <methods/dsge_solution>`.
#
# Here the file is the model of the chapter on {doc}`spending and jobs <papers/kato_miyamoto>`.
# Yours needs no MATLAB or Octave either.

# %%
solution = dsge.load(report.book_file("models/kato_miyamoto.mod")).solve()
irf = solution.responses(periods=13).sel(shock="eps_g", variable=["G", "Y", "C"])
percent = 100 * irf.squeeze("draw").to_pandas() / solution.steady_state[["G", "Y", "C"]]

# %%
report.responses(
    percent,
    panels={"G": "Spending", "Y": "Output", "C": "Consumption"},
    units="Percent of the steady state",
    caption="The model's responses to a spending shock.",
    alt="Spending, output and consumption by quarter.",
)

# %% [markdown]
# A model's responses are the same kind of array as a VAR's, so `responses.multiplier` and
# `report.responses` take both.

# %% tags=["remove-input"]
page.colophon(country=country, lags=lags, draws=draws, seed=seed)
