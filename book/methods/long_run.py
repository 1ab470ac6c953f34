# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Long-run restrictions
#
# When technology improves, do people work more or less?
#
# **Theory disagrees about the short run, but mostly agrees about the long run.** This page uses the
# agreement to find the shock, and then asks how much of the business cycle it explains.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# The method is that of {cite:t}`blanchard1989`, and the question is that of {cite:t}`gali1999`. Read
# the primers on {doc}`time series <time_series>` and on {doc}`VARs <vars>` first. You will learn how
# to
#
# - identify a shock by its lasting effect, with no assumption about timing;
# - split the variance of a forecast error among the shocks;
# - split history itself among them;
# - see why the long run is hard to measure.

# %%
import numpy as np
import pandas as pd

from fiscalbook import data, report, responses, var
from fiscalbook.report import finding, table

page = report.Page()

# %% tags=["parameters"]
lags = 4
periods = 21  # horizons 0 to 20; horizon 0 is the impact
draws = 1000  # bootstrap samples
seed = 0

# %% [markdown]
# ## The data
#
# We take labour productivity $z_t$, which is output per hour, and hours worked $n_t$, in American
# nonfarm business. Both are 100 times a log. Our sample ends in 1994, as Galí's does, but the series
# have been revised since. The VAR is in their growth rates, $Y_t = (\Delta z_t, \Delta n_t)'$.

# %%
panel = data.load("gali")
names = ["productivity", "hours"]
growth = panel.frame[names].diff().dropna()
us = growth[:"1994"]
model = var.fit(us, lags=lags)

page.data_box(panel)
report.series(
    us,
    labels=panel,
    units="Growth, percent a quarter",
    caption="The data.",
    alt="The growth of US labour productivity and of hours worked, 1948 to 1994.",
)

# %% [markdown]
# In a *real business cycle* model, where all prices are flexible, better technology raises the
# wage, and people choose to work more. Technology can then explain why output and hours boom
# together. In a model with *sticky prices*, which change only slowly, firms sell only what is
# demanded. If demand does not rise at once, they make the same output with fewer hours. So the sign
# of one response separates two views of the business cycle.
#
# ## A zero in the long run
#
# As in the primer on VARs, the residuals mix two shocks, $u_t = A\,\varepsilon_t$. The equation
# $\Sigma = AA'$ gives three facts for the four entries of $A$, so we need one more. No zero on
# impact is believable here. A rise in demand moves measured productivity at once, because firms
# work their staff harder. But in both models, **only technology changes productivity for ever**.
#
# The response of a *level* is the sum of the responses of its growth rate. So the lasting effects are
# $L = \Theta_0 + \Theta_1 + \dots$. Add up the recursion $\Theta_h = B_1\Theta_{h-1} + \dots +
# B_p\Theta_{h-p}$ over all horizons, and you get $L = A + (B_1 + \dots + B_p)\,L$. Hence
#
# $$
# L = C A, \qquad C = (I - B_1 - \dots - B_p)^{-1} .
# $$
#
# The assumption is that the top right entry of $L$ is zero: the second shock has no lasting effect on
# the first series. So $L$ is lower triangular. And $LL' = C\,\Sigma\,C'$, which we can estimate. Then
# $L$ is the Cholesky factor of that matrix, and $A = C^{-1} L$.
# We compute it by hand, and then with {doc}`var.long_run </book/source/var_long_run>`.

# %%
Sigma = model.covariance.to_numpy()
B = [block.T for block in np.split(model.coefficients.to_numpy()[1:], lags)]

C = np.linalg.inv(np.eye(2) - sum(B))
L = np.linalg.cholesky(C @ Sigma @ C.T)
A = np.linalg.solve(C, L)

shocks = ["technology", "other"]
identified = var.long_run_restrictions(model, shocks=shocks)
assert np.allclose(identified.impact, A)
assert np.allclose(identified.responses(periods=400).sum("horizon"), L)

# %% [markdown]
# The matrix $A$ has no zero. Both shocks move both series at once. To draw levels, we cumulate the
# responses in each bootstrap draw, and take the band afterwards.

# %%
estimate = responses.cumulated(
    identified.responses(periods=periods), growth_rates=names
)
bootstrap = identified.bootstrap_responses(periods=periods, draws=draws, seed=seed)
bootstrap = responses.cumulated(bootstrap, growth_rates=names)

labels = {"productivity": "Productivity", "hours": "Hours"}
labels |= {"technology": "Technology shock", "other": "Other shock"}
report.responses(
    estimate,
    draws=bootstrap,
    level=0.9,
    rows="shock",
    labels=labels,
    caption="The figure to remember. Levels, after shocks of one standard deviation.",
    alt="The responses of productivity and hours to a technology shock and to the "
    "other shock.",
    top=True,
)
side = responses.excludes_zero(bootstrap, level=0.9).sel(horizon=0)
finding(
    "When American technology improves, productivity rises and hours fall at first, as "
    "Galí found.",
    holds=side.sel(shock="technology") == [1, -1],
    top=True,
)
finding(
    "The other shock raises both on impact, as a rise in demand would.",
    holds=side.sel(shock="other") == 1,
)

# %% [markdown]
# The band at the bottom left closes in on zero. That is our assumption, and not a result.
#
# ## Which shock matters? The variance decomposition
#
# The error in forecasting a series $H$ quarters beyond the impact is the sum of the shocks still to
# come, each times its response. The shocks are uncorrelated, with a variance of one, so their
# contributions to the variance add up. The share of shock $j$ in series $i$ is
#
# $$
# \frac{\sum_{h=0}^{H} \Theta_{h,ij}^2}{\sum_k \sum_{h=0}^{H} \Theta_{h,ik}^2} .
# $$
#
# This is the **forecast error variance decomposition**, or **FEVD**. We put in the responses of the
# levels, so our shares are those of the errors in forecasting the levels.

# %%
squares = (estimate.to_numpy()[0] ** 2).cumsum(axis=0)
by_hand = squares / squares.sum(axis=2, keepdims=True)
assert np.allclose(responses.variance_shares(estimate), by_hand)

shares = 100 * responses.variance_shares(bootstrap).sel(shock="technology")
table(
    shares,
    "Technology's share of the forecast error variance, in percent. Medians and 90% "
    "bands.",
    horizons=[0, 4, 8, 20],
    labels=labels,
    level=0.9,
    digits=0,
)
typical = shares.median("draw")
finding(
    "Technology explains most of the variance of productivity, but little of that of "
    "hours.",
    holds=[
        typical.sel(variable="productivity") > 50,
        typical.sel(variable="hours") < 20,
    ],
    top=True,
)

# %% [markdown]
# ## What happened when? The historical decomposition
#
# A variance share is an average over all times. We can also ask about particular years. The shocks
# themselves are $\varepsilon_t = A^{-1} u_t$. Each quarter's data are the forecast made at the start of
# the sample, plus the effects of all the shocks since:
#
# $$
# Y_t = \text{forecast}_t + \sum_{h \ge 0} \Theta_h\, \varepsilon_{t-h} .
# $$
#
# Keep one shock in the sum, and you have its contribution. This is the **historical decomposition**.
# Every identified linear VAR in the library has it, from
# {doc}`var.decomposition </book/source/var_decomposition>`.

# %%
epsilon = model.residuals.to_numpy() @ np.linalg.inv(A).T
T = len(epsilon)
Theta = identified.responses(periods=T).to_numpy()[0]
from_technology = np.convolve(Theta[:, 1, 0], epsilon[:, 0])[:T]  # on hours

history = identified.history().sel(variable="hours", draw=0).to_pandas()
assert np.allclose(identified.shock_series(), epsilon)
assert np.allclose(history["technology"], from_technology)
assert np.allclose(history.sum(axis=1), us["hours"].iloc[lags:])

yearly = history[shocks].rolling(4).sum().dropna()
report.series(
    yearly,
    together=True,
    labels=labels,
    units="Percentage points",
    caption="What each shock added to the growth of hours over the last four quarters.",
    alt="The contributions of technology and of the other shock to the growth of "
    "hours.",
)
slumps = yearly.loc[yearly.sum(axis=1).nsmallest(10).index]
finding(
    "In each of the ten worst quarters for the yearly growth of hours, the other shock "
    "did more of the harm.",
    holds=slumps["other"] < slumps["technology"],
)

# %% [markdown]
# ## How it misleads: the long run is far away
#
# Fifty years hold many quarters, but few long runs. All that we know of $C$ comes from the sum of a few
# lags, and $C$ is the inverse of one minus that sum. If a series is persistent, a small error in the
# sum is a large error in $C$, and so in the impact $A$ {cite:p}`faust1997`.
#
# So it matters how each series enters. By using the growth of hours, we gave hours a unit root.
# {cite:t}`christiano2003` object that hours *per person* cannot wander off for ever, and use their
# level. We try both, on Galí's years and on a longer sample.

# %%
per_person = panel.frame["hours"] - panel.frame["population"]
versions = {
    "Hours in growth rates": growth,
    "Hours per person in levels": growth.assign(hours=per_person),
}


def hours_after_technology(series: pd.DataFrame, rates: list) -> tuple:
    """The estimate and its draws. `rates` names the series that are growth rates."""
    if series.equals(us):
        both = [estimate, bootstrap]  # we have these already
    else:
        found = var.long_run_restrictions(var.fit(series, lags=lags), shocks=shocks)
        point = found.responses(periods=periods)
        many = found.bootstrap_responses(periods=periods, draws=draws, seed=seed)
        both = [responses.cumulated(each, growth_rates=rates) for each in (point, many)]
    return tuple(each.sel(shock="technology", variable="hours") for each in both)


hours, impact = {}, {}
for end in ("1994", "2019"):
    for name, series in versions.items():
        rates = names if series is growth else []
        point, spread = hours_after_technology(series[:end], rates)
        hours.setdefault(f"1948 to {end}", {})[name] = point, spread
        impact[end, name] = point.sel(horizon=0).item()

report.responses(
    hours,
    across="sample",
    level=0.9,
    share_y=True,
    caption="The response of hours to a technology shock, under two treatments of "
    "hours.",
    alt="The response of hours, with hours in growth rates and in levels, in two "
    "samples.",
)
finding(
    "The fall in hours is fragile. With hours per person in levels and data to 2019, "
    "the estimate on impact is a rise.",
    holds=[
        impact["2019", "Hours in growth rates"] < 0,
        impact["2019", "Hours per person in levels"] > 0,
    ],
    top=True,
)

# %% [markdown]
# Neither band knows about the other specification. A unit-root test cannot settle the choice, since
# it seldom tells a series as slow as hours from a random walk. And the assumption itself may fail.
# A lasting change in the tax on capital also changes output per hour for ever, and we would call it
# technology.
#
# ## Where the book uses it
#
# None of the five papers restricts the long run, but they use both decompositions.
# {doc}`Morita <../papers/morita>` asks how much of Japan's business cycle is due to fiscal news, and
# {doc}`Afonso and Sousa <../papers/afonso_sousa>` rerun history without the fiscal shocks.
#
# ## Exercises
#
# Put your code in the place of each `...`, and do not round your answers. In the notebook, a check
# tells you whether they are right. It uses the page's variables, so choose new names for yours.
#
# ```{exercise} A zero on impact instead
# :label: long_run-cholesky
#
# In the page's first VAR, `model`, call the first Cholesky shock "technology". What does that
# assume? Store the response of hours to that shock on impact as `hours_on_impact`.
#
# Does the second Cholesky shock leave productivity unchanged in the long run? Store its lasting
# effect on the *level* of productivity as `lasting_effect`. Both answers are in percent, for shocks
# of one standard deviation.
# ```

# %% tags=["scaffold"]
cholesky_impact = ...  # from Sigma: a row for each series, a column for each shock
cholesky_long_run = ...  # the page's formula for L holds for any impact matrix

hours_on_impact = ...
lasting_effect = ...


# %% tags=["check"]
def recursive_path(variable: str, shock: str) -> np.ndarray:
    return model.responses(periods=400).sel(variable=variable, shock=shock).values[0]


report.check(
    "hours_on_impact",
    hours_on_impact,
    expected=lambda: recursive_path("hours", "productivity")[0],
    tolerance=0.005,
    hint="Use the Cholesky factor of `Sigma`, not the page's `A`. Hours are its second "
    "row, and the first shock is its first column.",
)
report.check(
    "lasting_effect",
    lasting_effect,
    expected=lambda: recursive_path("productivity", "hours").sum(),
    tolerance=0.005,
    hint="The response of the growth rate dies out. The effect on the level is its sum "
    "over all horizons.",
)

# %% [markdown]
# ```{solution-start} long_run-cholesky
# :class: dropdown
# ```

# %%
P = np.linalg.cholesky(Sigma)
hours_on_impact, lasting_effect = P[1, 0], (C @ P)[0, 1]

rows = ["Hours on impact, first shock", "Productivity for ever, second shock"]
schemes = {
    "Long run": [A[1, 0], L[0, 1]],
    "Cholesky": [hours_on_impact, lasting_effect],
}
table(pd.DataFrame(schemes, rows), "Two identifications of the same VAR, in percent.")
finding("With a zero on impact, hours rise after the first shock.", holds=P[1, 0] > 0)

# %% [markdown]
# Cholesky calls every surprise in productivity a change in technology, even the extra effort of a boom.
# Both schemes fit the data equally well.
#
# ```{solution-end}
# ```
#
# ```{exercise} Supply and demand
# :label: long_run-demand
#
# {cite:t}`blanchard1989` use the growth of output and the *level* of unemployment. Demand is the
# shock with no lasting effect on output. Estimate that VAR with eight lags, a constant and a trend,
# on the data below. The lags use up two years, so the fit is for 1950Q2 to 1987Q4. Which shock
# moves unemployment?
#
# Store demand's shares of the forecast error variance at horizon 4, in percent, as the list
# `demand_shares`: first for the *level* of output, and then for unemployment.
# ```

# %% tags=["scaffold"]
jobless = data.load("ramey_zubairy").frame["unemployment"]
pair = pd.DataFrame({"output": growth.sum(axis=1), "unemployment": jobless})
pair = pair["1948Q2":"1987"]  # output is a growth rate, and unemployment a level

supply_and_demand = ...  # var.long_run_restrictions; which shock comes first?
level_responses = ...  # responses.cumulated, for the series that need it
demand_shares = [..., ...]


# %% tags=["check"]
def demand_by_hand() -> np.ndarray:
    rate = data.load("ramey_zubairy").frame["unemployment"]
    both = pd.DataFrame({"output": growth.sum(axis=1), "rate": rate})["1948Q2":"1987"]
    fitted = var.fit(both, lags=8, deterministic=["constant", "trend"])
    theta = fitted.responses(periods=400).to_numpy()[0]
    first, second = theta[:, 0].sum(axis=0)  # what each Cholesky shock does for ever
    mix = np.array([-second, first]) / np.hypot(first, second)  # which does nothing
    theta[:, 0] = theta[:, 0].cumsum(axis=0)
    return (
        100 * ((theta[:5] @ mix) ** 2).sum(axis=0) / (theta[:5] ** 2).sum(axis=(0, 2))
    )


report.check(
    "demand_shares",
    demand_shares,
    expected=demand_by_hand,
    tolerance=0.5,
    hint="Cumulate the response of output, but not that of unemployment, before you "
    "take the shares. Demand is the second shock. Give percentages.",
)

# %% [markdown]
# ```{solution-start} long_run-demand
# :class: dropdown
# ```

# %%
jobless = data.load("ramey_zubairy").frame["unemployment"]
pair = pd.DataFrame({"output": growth.sum(axis=1), "unemployment": jobless})
reduced = var.fit(pair["1948Q2":"1987"], lags=8, deterministic=["constant", "trend"])
found = var.long_run_restrictions(reduced, shocks=["supply", "demand"])
paths = responses.cumulated(found.responses(periods=41), growth_rates=["output"])
demand = 100 * responses.variance_shares(paths).sel(shock="demand")
demand_shares = demand.sel(horizon=4, draw=0).to_numpy()
table(
    demand,
    "Demand's share of the variance, in percent.",
    horizons=[0, 4, 8, 40],
    digits=0,
)
finding(
    "Demand explains most of the variance of unemployment over the first two years.",
    holds=demand.sel(variable="unemployment", horizon=slice(0, 7)) > 50,
)

# %% [markdown]
# Our output is that of nonfarm business, since productivity times hours is output. Demand's share of
# its variance must go to zero in the end. The data say only how fast.
#
# ```{solution-end}
# ```
#
# ```{exercise} Why levels give a wide band
# :label: long_run-persistence
#
# Take the two treatments of hours in `versions`, on the data up to 1994Q4. For each, find the entry
# of $C$ that is largest in absolute value. Store the two absolute values as the list
# `largest_in_c`, with hours in growth rates first.
#
# Compare also the VAR's largest root, and the width of the band for hours on impact. What links the
# three?
# ```


# %% tags=["scaffold"]
def largest_entry(series: pd.DataFrame) -> float:
    # Fit the VAR, and build its C as the page did for `model`.
    return ...


largest_in_c = [largest_entry(each[:"1994"]) for each in versions.values()]


# %% tags=["check"]
def largest_by_library(series: pd.DataFrame) -> float:
    """L = C A, so C is L times the inverse of A."""
    solved = var.long_run_restrictions(var.fit(series[:"1994"], lags=lags))
    return abs(solved.long_run.to_numpy() @ np.linalg.inv(solved.impact)).max()


report.check(
    "largest_in_c",
    largest_in_c,
    expected=lambda: [largest_by_library(each) for each in versions.values()],
    hint="The first row of `coefficients` holds the constants, so leave it out of the "
    "sum. Invert the whole matrix, and then take absolute values.",
)

# %% [markdown]
# ```{solution-start} long_run-persistence
# :class: dropdown
# ```

# %%
rows = {}
for name, series in versions.items():
    reduced = var.fit(series[:"1994"], lags=lags)
    total = sum(np.split(reduced.coefficients.to_numpy()[1:], lags)).T
    spread = hours["1948 to 1994"][name][1].sel(horizon=0)
    lower, _, upper = responses.bands(spread, level=0.9).to_numpy()
    largest = abs(np.linalg.inv(np.eye(2) - total)).max()
    rows[name] = [reduced.largest_root, largest, upper - lower]
compared = pd.DataFrame(
    rows, ["Largest root", "Largest entry of C", "Width of the band"]
)
largest_in_c = list(compared.loc["Largest entry of C"])
table(compared, "Persistence and precision.")
finding(
    "All three are larger with hours in levels.",
    holds=compared.iloc[:, 1] > compared.iloc[:, 0],
)

# %% [markdown]
# As the root nears one, the long run says less and less about the impact. The same problem returns
# in the {doc}`primer on taxes <tax_multiplier>`, under the name of a *weak instrument*.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`kilian2017` treat both decompositions in chapter 4, and long-run restrictions in chapters
#   10 and 11.
# - {cite:t}`ramey2016` surveys the evidence on technology shocks, and the debate about hours.
# - {cite:t}`faust1997` say when a long-run restriction can be trusted.

# %% tags=["remove-input"]
page.colophon(lags=lags, periods=periods, draws=draws, seed=seed)
