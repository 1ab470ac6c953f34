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
# # My paper: the question in a few words
#
# Does output rise when the government spends more? Say here, in a plain sentence, what the paper
# finds.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# This is the template of a lesson. It runs on real data for the United States, but its "published"
# results are placeholders and come from no paper. Cite yours here, as in {cite:t}`blanchard2002`.
# Say what the reader will learn, and which primers to read first. The {doc}`report
# <../replications/my_paper_replication>` checks the paper's claims one by one.

# %%
import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook import data, report, responses, var
from fiscalbook.report import finding

page = report.Page()

# %% tags=["parameters"]
draws = 500  # a classroom size; the header of this file gives the full one
seed = 0

# %% [markdown]
# ## The data
#
# Say where the series come from, and how they are transformed. The report reuses every cell with
# the tag `specification`, so such a cell defines things and shows nothing.

# %% tags=["specification"]
raw = data.read(report.book_file("downloads/us_accounts.csv"), frequency="quarterly")
share = raw["Government purchases"] / raw["GDP"]
levels = pd.DataFrame({"g": share * raw["Real GDP"], "y": raw["Real GDP"]})
growth = 100 * np.log(levels).diff().dropna()

# Give stand_in="..." to a series that is not the paper's own.
origin = "Bureau of Economic Analysis", "2022", "real; 100 × the change in the log"
series = {"g": data.Series("Spending", *origin), "y": data.Series("GDP", *origin)}
panel = data.Panel("my_paper", "chapter", growth, series, left_out="")

# %%
page.data_box(panel)
report.series(
    growth,
    labels=panel,
    units="Growth, percent a quarter",
    caption="Figure A. The data.",
    alt="Quarterly growth of government purchases and GDP.",
)

# %% [markdown]
# ## The model
#
# Derive it in your own words, and give each equation that you cite a number. Stack the growth of
# spending and of GDP in $x_t = (g_t, y_t)'$, and regress it on $p$ of its own lags:
#
# $$
# x_t = c + A_1 x_{t-1} + \dots + A_p x_{t-p} + u_t . \tag{1}
# $$
#
# Spending comes first in (1), so we assume that it cannot react to GDP within the quarter. The
# integral multiplier is the sum of the responses of GDP over that of spending, both in dollars.


# %% tags=["specification"]
def multiplier(sample: pd.DataFrame, lags: int = 4) -> xr.DataArray:
    """Bootstrap draws of the integral multiplier, by horizon."""
    paths = var.fit(sample, lags=lags).bootstrap_responses(draws=draws, seed=seed)
    ratio = (1 / share[sample.index]).mean()
    return responses.multiplier(
        paths.sel(shock="g"),
        output="y",
        spending="g",
        ratio=ratio,
        growth_rates=["g", "y"],
    )


# %% [markdown]
# ## Results
#
# Show the main exhibits, each with its number in the paper. Say how to read them, and leave the
# numbers to the exhibits.

# %%
estimate = multiplier(growth)
report.responses(
    estimate,
    level=0.9,
    units="Dollars of GDP for a dollar",
    caption="Figure 1. The integral multiplier.",
    alt="The multiplier against the horizon, with its band.",
    top=True,
)

# %% [markdown]
# ## What holds and what does not
#
# A conclusion about this run is a finding: a fixed sentence, and the condition that makes it true.
# If a reader's edit makes it false, the page says so. With `top=True` it is repeated on the first
# screen.

# %%
finding(
    "GDP rises in the quarter in which spending does.",
    holds=responses.excludes_zero(estimate.sel(horizon=0), level=0.9) == 1,
    top=True,
)
finding(
    "We cannot tell whether the first year's multiplier is above or below one.",
    holds=responses.excludes_zero(estimate.sel(horizon=3) - 1, level=0.9) == 0,
    top=True,
)

# %% [markdown]
# ## Exercises
#
# An exercise names its answer. A cell tagged `scaffold` gives the student a start, and one tagged
# `check` says in the notebook whether the answer is right.
#
# ```{exercise} Fewer lags
# :label: my_paper-lags
#
# Does the multiplier over a year survive with one lag? Store the median of its draws as `one_lag`,
# in dollars of GDP for a dollar.
# ```

# %% tags=["scaffold"]
shorter = ...  # the draws of the multiplier, with one lag
one_lag = ...

# %% tags=["check"]
report.check(
    "one_lag",
    one_lag,
    expected=lambda: np.median(multiplier(growth, lags=1).sel(horizon=3)),
    hint="The first year ends at horizon 3.",
)

# %% [markdown]
# ```{solution-start} my_paper-lags
# :class: dropdown
# ```

# %%
shorter = multiplier(growth, lags=1)
one_lag = shorter.sel(horizon=3).median()
report.table(
    {"As above": estimate, "One lag": shorter},
    "Table A. The multiplier, with its 90% band.",
    horizons={0: "On impact", 3: "One year"},
    level=0.9,
)

# %% [markdown]
# ```{solution-end}
# ```
#
# ## Further reading
#
# Name a few works, and say what each adds.

# %% tags=["remove-input"]
page.colophon(draws=draws, seed=seed)
