# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Local projections
#
# To learn what spending does to output two years later, why not just regress the one on the other?
#
# **You can, given a shock from outside the economy.** Here that shock is news of wars.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# Such regressions are called local projections {cite:p}`jorda2005`. We use them to reproduce the
# multipliers of {cite:t}`ramey2018`. Read the {doc}`primer on VARs <vars>` first. You will learn how
# to
#
# - estimate a response with one regression for each horizon;
# - get a multiplier and its standard error in one step, with an instrument;
# - let the multiplier depend on the state of the economy;
# - notice when the instrument is too weak to trust.

# %%
import warnings

import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook import data, report, responses, var
from fiscalbook.report import COLOURS, finding, number, say, table

page = report.Page()
warnings.simplefilter("ignore", var.WeakInstrumentWarning)  # we show each F

# %% tags=["parameters"]
lags = 4
draws = 4000  # from the estimates' normal distribution, for bands
seed = 0

# %% [markdown]
# ## The data
#
# A VAR finds its shock among the residuals. Ramey and Zubairy bring theirs from outside. From the
# press of the day they record each change in the expected present value of American military
# spending. This **news** $n_t$ is driven by events abroad rather than by the business cycle, and it
# is dated when people heard it. That matters, because people act on spending that they expect,
# before any money is spent. The {doc}`primer on signs <sign_restrictions>` will show how such
# *foresight* misleads a VAR.
#
# News, spending $g_t$ and GDP $y_t$ are all in percent of trend GDP. Their responses are then in the
# same units, and a ratio of them is already in dollars for a dollar. The authors call unemployment
# high, and the economy *slack*, when the rate is 6.5% or more.

# %%
panel = data.load("ramey_zubairy")
us = panel.frame[["news", "g", "y"]]
slack = panel.frame["unemployment"] >= 6.5
periods = 20  # horizons 0 to 19; horizon 0 is the impact

# %%
page.data_box(panel)
report.series(
    us,
    labels=panel,
    units="Percent of trend GDP",
    columns=1,
    shade=slack,
    shade_label="High unemployment",
    caption="The data. The two world wars and Korea stand out.",
    alt="US military news, government spending and GDP from 1890 to 2015.",
)

# %% [markdown]
# ## One regression for each horizon
#
# A VAR forecasts one quarter ahead, and repeats that step to reach later quarters. A **local
# projection** goes straight to horizon $h$:
#
# $$
# y_{t+h} = \beta_h\, n_t + c_h' x_t + v_{t+h} .
# $$
#
# The controls $x_t$, with the coefficients $c_h$, are a constant and lags of all three series. They
# strip out whatever part of the news could have been forecast. The error $v_{t+h}$ holds every other
# shock up to $t+h$. The response at horizon $h$ is simply $\beta_h$.
# We compute it by hand, and then with the library, whose code is in {doc}`var.projections
# </book/source/var_projections>`.

# %%
Y = us.to_numpy()
T = len(Y)
X = np.hstack([np.ones((T - lags, 1))] + [Y[lags - j : -j] for j in range(1, lags + 1)])
news, g, y = Y[lags:].T


def beta(series: np.ndarray, h: int) -> float:
    regressors = np.column_stack([news, X])[: len(X) - h]
    return np.linalg.lstsq(regressors, series[h:])[0][0]


by_hand = [[beta(g, h), beta(y, h)] for h in range(periods)]

projected = var.local_projections(us, shock="news", lags=lags, periods=periods)
assert np.allclose(projected.estimate.sel(variable=["g", "y"]).squeeze(), by_hand)

# %% [markdown]
# To compare, fit a VAR with the news ordered first, and scale its shock to the same size.

# %%
iterated = var.fit(us, lags=lags).responses(periods=periods).sel(shock="news")
iterated = iterated / iterated.sel(variable="news", horizon=0).item()
assert np.allclose(iterated.sel(horizon=0), projected.estimate.sel(horizon=0).squeeze())

report.responses(
    {"Local projections": projected.estimate, "VAR, news first": iterated},
    draws={"Local projections": projected.draws(draws=draws, seed=seed)},
    level=0.9,
    panels={"g": "Government spending", "y": "GDP"},
    units="Percent of trend GDP",
    share_y=True,
    x="Quarters after the news",
    colours={"VAR, news first": "alternative"},
    caption="Responses to news worth 1% of trend GDP.",
    alt="The responses of spending and GDP, from local projections and from a VAR.",
)

# %% [markdown]
# The two methods agree exactly on impact. With enough lags and data they would agree at every horizon
# {cite:p}`plagborg2021`. In a finite sample the VAR extrapolates from the first few lags, which makes
# it smooth and precise, but biased if those lags miss something. Projections have less of that bias
# and more noise. Neither identifies anything by itself: that work is done by the news.
#
# ## The multiplier in one step
#
# We could sum the two responses and divide. But one regression gives the {term}`integral multiplier`
# directly, and a standard error with it:
#
# $$
# \sum_{h=0}^{H} y_{t+h} = M(H) \sum_{h=0}^{H} g_{t+h} + c_H' x_t + v_{t+H} .
# $$
#
# Least squares would be biased, since spending reacts to the economy over those quarters. So we use
# the news as an **instrument**: a series that moves spending, and is unrelated to the other shocks in
# $v$, past, present and future. Let a tilde mark what is left of a series after regressing it on the
# controls, and write $G_t$ and $S_t$ for the sums of spending and of output. Then
#
# $$
# \hat M(H) = \frac{\sum_t \tilde n_t\, \tilde S_t}{\sum_t \tilde n_t\, \tilde G_t} ,
# $$
#
# which is the effect of news on output over its effect on spending.

# %%
H = 7  # two years
x = X[: len(X) - H]


def tilde(series: np.ndarray) -> np.ndarray:
    return series - x @ np.linalg.lstsq(x, series)[0]


n = tilde(news[: len(x)])
# Convolving with ones sums each run of H + 1 quarters.
G, S = (tilde(np.convolve(each, np.ones(H + 1), "valid")) for each in (g, y))
M = (n @ S) / (n @ G)

# %% [markdown]
# The sums for neighbouring quarters overlap, so the errors $v$ are correlated over time, and ordinary
# standard errors do not apply. The estimate's error is a sum of terms
# $e_t = \tilde n_t v_{t+H} / \sum_s \tilde n_s \tilde G_s$. The **Newey–West** variance of such a sum
# adds their covariances up to $L$ quarters apart, with weights that fade:
#
# $$
# \sum_t e_t^2 + 2 \sum_{j=1}^{L} \left(1 - \frac{j}{L+1}\right) \sum_t e_t\, e_{t-j} .
# $$
#
# Its square root is called a **HAC** standard error, for *heteroskedasticity and autocorrelation
# consistent*: it stays valid when the errors change in size over time, and when they are
# correlated. We set $L = 20$, which covers the overlap at every horizon.
#
# We also need to know whether the instrument moves spending at all. The **first-stage $F$** is the
# squared $t$-ratio, with a Newey–West error, in the regression of $\tilde G_t$ on $\tilde n_t$. If it
# is small, the denominator of our ratio could easily have been zero, and the instrument is **weak**:
# the estimate is far from normal, and its standard error cannot be trusted. The old rule asks for $F$
# above 10. When errors are correlated over time, {cite:t}`montiel2013` ask for about 23.


# %%
def newey_west(e: np.ndarray, L: int = periods) -> float:
    fading = [(1 - j / (L + 1)) * (e[j:] @ e[:-j]) for j in range(1, L + 1)]
    return e @ e + 2 * sum(fading)


error = np.sqrt(newey_west(n * (S - M * G) / (n @ G)))
slope = (n @ G) / (n @ n)
F = slope**2 / newey_west(n * (G - slope * n) / (n @ n))

roles = {"output": "y", "spending": "g", "instrument": "news", "lags": lags}
linear = var.projected_multiplier(us, **roles, periods=periods)
assert np.isclose(linear.estimate.sel(horizon=H).item(), M)
assert np.isclose(linear.standard_error.sel(horizon=H).item(), error)
assert np.isclose(linear.first_stage_f.sel(horizon=H).item(), F)

# %% tags=["remove-input"]
say(f"""
    The two-year multiplier is {number(M)}, with a standard error of {number(error)} and a first-stage
    $F$ of {number(F, 1)}. Without the instrument, least squares gives {number(G @ S / (G @ G))}.
""")
finding(
    "Over two years, a dollar of American spending buys less than a dollar of GDP, but clearly "
    "more than nothing.",
    holds=[M - 1.645 * error > 0, M + 1.645 * error < 1],  # the ends of a 90% band
    top=True,
)

# %% [markdown]
# ## Good times and bad
#
# To let the multiplier depend on the state of the economy, run the regression separately on the
# quarters that follow high unemployment and on the rest. The state is *last* quarter's, so that the
# news cannot have caused it. Nothing holds it fixed afterwards. So the estimate is for news that
# *arrives* in that state, and includes the changes of state that usually followed.

# %%
states = var.projected_multiplier(us, **roles, periods=periods, state=slack)

state_draws = states.draws(draws=draws, seed=seed)
gap = state_draws.sel(regime="high") - state_draws.sel(regime="low")
p_values = responses.p_value(gap).squeeze()

# %%
STATES = {"high": "High unemployment", "low": "Low unemployment"}


def summary(found: var.Projections, **where: object) -> dict:
    return {
        "Multiplier": found.estimate.sel(where).item(),
        "Standard error": found.standard_error.sel(where).item(),
        "First-stage F": found.first_stage_f.sel(where).item(),
        "Quarters": found.observations.sel(where).item(),
    }


def show(rows: dict, caption: str) -> None:
    frame = pd.DataFrame(list(rows.values()), pd.Index(list(rows)))
    table(frame, caption, digits={"First-stage F": 1})


# %% tags=["remove-input"]
WHEN = {0: "On impact", 3: "One year", 7: "Two years", 15: "Four years"}
rows = {}
for h, when in WHEN.items():
    rows[when, "All quarters"] = summary(linear, horizon=h)
    for regime, label in STATES.items():
        rows[when, label] = summary(states, horizon=h, regime=regime)
show(rows, "Integral multipliers, with military news as the instrument.")
p_one, p_two, p_four = p_values.sel(horizon=[3, 7, 15])
say(f"""
    A test that the two states have the same multiplier gives $p = {number(p_one)}$ at one year,
    $p = {number(p_two)}$ at two and $p = {number(p_four)}$ at four.
""")
side = responses.excludes_zero(gap, level=0.9)
finding(
    "Over two and four years, we cannot tell the multiplier when unemployment is high from the "
    "one when it is low. Over the first year, high unemployment gives the smaller one.",
    holds=[side.sel(horizon=[7, 15]) == 0, side.sel(horizon=3) == -1],
    top=True,
)

# %% [markdown]
# Take these tests as rough wherever one of the two $F$s is small. The estimates on impact mean
# little: news has hardly moved spending yet, so they divide by almost nothing. With $F$ below
# $1.96^2$, or 3.84, the news's effect on spending is not even significant at 5%, and the data put
# no bound on the ratio. The {doc}`closing chapter <../multiplier>` leaves out any such estimate,
# and keeps the others, weak as some of them are.


# %% tags=["remove-input"]
def usable(found: var.Projections) -> xr.DataArray:
    return found.estimate.where(found.first_stage_f >= 1.96**2)


linear_draws = linear.draws(draws=draws, seed=seed)
page.multiplier(
    "Ramey-Zubairy: US, linear", estimate=usable(linear), draws=linear_draws
)
for regime, label in STATES.items():
    page.multiplier(
        f"Ramey-Zubairy: US, {label.lower()}",
        estimate=usable(states).sel(regime=regime),
        draws=state_draws.sel(regime=regime),
    )

later = {"horizon": slice(3, None)}
report.responses(
    {
        "All quarters": {"Any state": (linear.estimate.sel(later), linear_draws)},
        "By state": {
            label: (states.estimate.sel(later | {"regime": regime}), state_draws)
            for regime, label in STATES.items()
        },
    },
    across="sample",
    level=0.9,
    x="Quarters after the news",
    units="Integral multiplier",
    share_y=True,
    colours={"Any state": "alternative", STATES["low"]: "estimate"},
    decorate=lambda ax, _: ax.axhline(1, color=COLOURS["context"], lw=0.7, ls=":"),
    caption="The figure to remember. US multipliers from 1890 to 2015, from the first year on.",
    alt="Integral multipliers by horizon, for all quarters and for high and low unemployment.",
    top=True,
)

# %% [markdown]
# ## Does it replicate?
#
# We have the authors' data and follow their specification. The published values are those of their
# Table 1, which we take from other replications that quote it. We do not score the standard errors,
# because they choose $L$ from the data and we fix it.

# %% tags=["remove-input"]
card = report.Scorecard(
    "ramey_zubairy",
    published=report.book_file("published/local_projections.csv"),
    title="Ramey and Zubairy (2018)",
)
caveat = "" if lags == 4 else f"This run has {lags} lags, and the paper four."
for h in (7, 15):
    quantity = f"Multiplier over {WHEN[h].lower()}"
    value, spread = linear.estimate.sel(horizon=h).item(), linear_draws.sel(horizon=h)
    card.record("Headline", quantity, value, draws=spread.squeeze(), caveat=caveat)
    for regime, label in STATES.items():
        value = states.estimate.sel(horizon=h, regime=regime).item()
        spread = state_draws.sel(horizon=h, regime=regime).squeeze()
        name = f"{quantity}, {label.lower()}"
        card.record("Table 1", name, value, draws=spread, caveat=caveat)
card.show()

# %% [markdown]
# ## How it misleads: a long sample, but few events
#
# In most quarters there is no military news, and those quarters say little about the multiplier. See
# what happens as the wars leave the sample.

# %%
up_to_H = {"periods": H + 1, "bandwidth": periods}  # fewer horizons, and the same L
samples = {"1890": linear} | {
    start: var.projected_multiplier(us[start:], **roles, **up_to_H)
    for start in ("1947", "1955")
}

# Each quarter's share of the instrument's variance
weight = pd.Series(n**2 / (n @ n), us.index[lags : T - H])

# %% tags=["remove-input"]
titles = ["From 1890", "From 1947, after the world wars", "From 1955, after Korea"]
rows = {
    title: summary(found, horizon=H)
    for title, found in zip(titles, samples.values(), strict=True)
}
show(rows, "The multiplier over two years, in three samples.")
finding(
    "After Korea the instrument is weak, with an $F$ below 10. Even the full sample's is below 23.",
    holds=[rows[titles[-1]]["First-stage F"] < 10, F < 23],
)

# %% [markdown]
# The library warns of an $F$ below 10. Its `weak_instrument_sets` then gives confidence sets that stay
# valid, which the {doc}`primer on taxes <tax_multiplier>` explains.
#
# A large $F$ is no guarantee either, because it can come from a single event. So ask which quarters
# supply the instrument's variance.

# %% tags=["remove-input"]
in_slack = weight[slack.shift(1, fill_value=False)]
shares = {
    "All quarters: the five largest": weight.nlargest(5).sum(),
    "From 1947: the year 1950": weight["1950":"1950"].sum() / weight["1947":].sum(),
    "After high unemployment: 1939 to 1945": in_slack["1939":"1945"].sum()
    / in_slack.sum(),
}
table(
    100 * pd.Series(shares, name="Share, %"),
    "Where the instrument's variance comes from.",
    digits=0,
)
finding(
    "The evidence is that of a few great wars.",
    holds=[share > 0.5 for share in shares.values()],
    top=True,
)

# %% [markdown]
# "The multiplier in bad times" is then in effect that of one war, with its rationing and conscription.
# A Newey–West error, which counts on many independent events, cannot know that. Plot the instrument
# before you believe the band.
#
# ## Where the book uses it
#
# None of the five papers uses local projections, but much recent work does. The nearest in spirit is
# {doc}`Kim <../papers/kim>`, who asks the question about good times and bad with a threshold VAR.
#
# ## Exercises
#
# Put your code in the place of each `...`, and do not round your answers. In the notebook, a check
# tells you whether they are right. It uses the page's variables, so choose new names for yours.
#
# ```{exercise} Three steps or one
# :label: local_projections-steps
#
# Compute the two-year multiplier from the responses in `projected`: sum each over horizons 0 to 7,
# and divide. Store it as `summed_multiplier`. It is close to the one-step estimate `M`, but not
# equal. Why?
#
# Change the sixteen regressions so that the two agree exactly. Store the two sums of their
# coefficients on the news as the list `new_sums`, with spending first.
# ```

# %% tags=["scaffold"]
summed_multiplier = ...  # from projected.estimate


def new_beta(series: np.ndarray, h: int) -> float:
    # Start from the page's beta. Compare the rows that it uses with the rows of x.
    return ...


spending_betas = [new_beta(g, each) for each in range(H + 1)]
output_betas = [new_beta(y, each) for each in range(H + 1)]
new_sums = [..., ...]

# %% tags=["check"]
report.check(
    "summed_multiplier",
    summed_multiplier,
    expected=lambda: np.divide(*np.sum(by_hand[: H + 1], axis=0)[::-1]),
    tolerance=1e-5,
    hint="Sum eight horizons, from 0 to 7, and do not round. Both responses are in "
    "percent of trend GDP, so no ratio is needed.",
)
report.check(
    "new_sums",
    new_sums,
    expected=lambda: np.array([n @ G, n @ S]) / (n @ n),
    tolerance=1e-5,
    hint="Count the quarters in the page's regression at horizon 0, and in the one-step "
    "regression. Every horizon needs the same dates $t$.",
)

# %% [markdown]
# ```{solution-start} local_projections-steps
# :class: dropdown
# ```

# %%
summed = responses.multiplier(projected.estimate, output="y", spending="g", ratio=1)
summed_multiplier = summed.sel(horizon=H).item()
ways = {"Summing": summed_multiplier, "One step": M}
table(pd.Series(ways), "The multiplier over two years.", digits=5)

same = np.column_stack([news[: len(x)], x])
new_sums = [
    sum(np.linalg.lstsq(same, each[h : h + len(x)])[0][0] for h in range(H + 1))
    for each in (g, y)
]
assert np.isclose(new_sums[1] / new_sums[0], M)

# %% [markdown]
# Each projection uses all the quarters that it can, so the short horizons have a few more. On a common
# sample the two are the same estimator.
#
# ```{solution-end}
# ```
#
# ```{exercise} The VAR's shock
# :label: local_projections-recursive
#
# The primer on VARs assumed that spending cannot react within the quarter. Make that assumption
# here, by letting today's spending be its own instrument. Use the whole sample, and leave the news
# out of the controls too. What happens to the multiplier, and to $F$?
#
# Store the multiplier at horizon 7 as `recursive_multiplier`, and its first-stage $F$, with
# $L = 20$, as `recursive_f`.
# ```

# %% tags=["scaffold"]
without_news = ...  # two columns of `us`
own_instrument = ...  # var.projected_multiplier; the page's `roles` show the keywords

recursive_multiplier = ...
recursive_f = ...


# %% tags=["check"]
def recursive_by_hand() -> tuple:
    controls = np.delete(x, np.s_[1::3], axis=1)  # without the lags of the news
    sums = [np.convolve(each, np.ones(H + 1), "valid") for each in (g, y)]
    parts = np.column_stack([g[: len(x)], *sums])
    z, spent, gained = (parts - controls @ np.linalg.lstsq(controls, parts)[0]).T
    pull = (z @ spent) / (z @ z)
    variance = newey_west(z * (spent - pull * z) / (z @ z), 20)
    return (z @ gained) / (z @ spent), pull**2 / variance


report.check(
    "recursive_multiplier",
    recursive_multiplier,
    expected=lambda: recursive_by_hand()[0],
    hint="The library takes lags of every column as controls, so drop the column of news.",
)
report.check(
    "recursive_f",
    recursive_f,
    expected=lambda: recursive_by_hand()[1],
    hint="Drop the column of news, and take $F$ at horizon 7. The library's $L$ is "
    "`bandwidth`, which equals `periods` unless you set it.",
)

# %% [markdown]
# ```{solution-start} local_projections-recursive
# :class: dropdown
# ```

# %%
own = roles | {"instrument": "g"}
recursive = var.projected_multiplier(us[["g", "y"]], **own, periods=H + 1, bandwidth=20)
recursive_multiplier = recursive.estimate.sel(horizon=H).item()
recursive_f = recursive.first_stage_f.sel(horizon=H).item()
show(
    {
        "Military news": summary(linear, horizon=H),
        "Surprise in spending": summary(recursive, horizon=H),
    },
    "The multiplier over two years, with two instruments.",
)

# %% [markdown]
# Today's spending is part of the sum that it instruments, which tends to make $F$ large. But $F$
# says nothing of whether an instrument is *valid*. If wars were foreseen, this one comes too late,
# and misses the output that came before the spending.
#
# ```{solution-end}
# ```
#
# ```{exercise} Where does slack begin?
# :label: local_projections-threshold
#
# The threshold of 6.5% was chosen, not estimated. Call unemployment high when it is at or above
# 5.5%, 6.5%, 7% and 8% in turn. For each, take the multiplier at horizon 7 after high unemployment,
# less the one after low unemployment. Store the four differences as `state_gaps`.
#
# Would you report the threshold with the largest gap?
# ```


# %% tags=["scaffold"]
def gap_between_states(threshold: float) -> float:
    # Make a state like `slack`, and estimate as the page did for `states`.
    return ...  # the regime "high" less the regime "low"


state_gaps = [gap_between_states(each) for each in (5.5, 6.5, 7, 8)]


# %% tags=["check"]
def multiplier_in(quarters: np.ndarray) -> float:
    sums = [np.convolve(each, np.ones(H + 1), "valid")[quarters] for each in (g, y)]
    z = news[: len(x)][quarters]
    z = z - x[quarters] @ np.linalg.lstsq(x[quarters], z)[0]
    return (z @ sums[1]) / (z @ sums[0])


def gap_by_hand(threshold: float) -> float:
    high = panel.frame["unemployment"].to_numpy()[lags - 1 : T - H - 1] >= threshold
    return multiplier_in(high) - multiplier_in(~high)


report.check(
    "state_gaps",
    state_gaps,
    expected=lambda: [gap_by_hand(each) for each in (5.5, 6.5, 7, 8)],
    tolerance=0.005,
    hint="The library takes last quarter's state by itself, so do not lag it again. "
    "Subtract low from high.",
)

# %% [markdown]
# ```{solution-start} local_projections-threshold
# :class: dropdown
# ```

# %%
rows, state_gaps = {}, []
for level in (5.5, 6.5, 7, 8):
    state = panel.frame["unemployment"] >= level
    found = var.projected_multiplier(us, **roles, **up_to_H, state=state)
    at_H = found.estimate.sel(horizon=H)
    state_gaps.append((at_H.sel(regime="high") - at_H.sel(regime="low")).item())
    for regime, label in STATES.items():
        rows[f"{level}%", label] = summary(found, horizon=H, regime=regime)
show(rows, "The multiplier over two years, for four definitions of slack.")

# %% [markdown]
# Moving the threshold moves a few large pieces of news from one state to the other. To pick the
# best split is a search, and the usual test then finds a difference too often, as the
# {doc}`primer on thresholds <thresholds>` will show. Fix the threshold beforehand, and report the
# others as checks.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`jorda2025` survey the method. Chapter 12 of {cite:t}`kilian2017` compares it with VARs.
# - {cite:t}`plagborg2021` prove that the two estimate the same responses.
# - {cite:t}`stock2018` give the conditions that an instrument must meet, and {cite:t}`andrews2019`
#   survey what to do when it is weak.

# %% tags=["remove-input"]
page.colophon(lags=lags, draws=draws, seed=seed)
