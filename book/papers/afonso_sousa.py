# ---
# jupyter:
#   fiscalbook:
#     paper_sizes:
#       draws: 50000
#       keep: 4000
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Afonso and Sousa: budgets and asset prices
#
# Does a surprise in the government's budget move the prices of shares and houses? Afonso and Sousa
# find that higher spending in the US raises GDP and house prices for years, and lowers share prices a
# little.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# This lesson follows {cite:t}`afonso2011`, *What Are the Effects of Fiscal Policy on Asset Markets?*,
# an article in the journal *Economic Modelling*. It is worth a week because it joins several standard
# tools in one model, and because a few assumptions decide much of the answer. You will learn how to
#
# - identify fiscal shocks with outside estimates of how the budget reacts to the economy;
# - make a VAR respect the government's budget constraint;
# - read impulse responses, variance decompositions and counterfactual histories;
# - find out which assumption a result rests on.
#
# Read the primers {doc}`VARs and the multiplier <../methods/vars>`,
# {doc}`The tax multiplier <../methods/tax_multiplier>` and
# {doc}`Bayesian VARs <../methods/bayesian_vars>` first. The paper studies the US, the UK, Germany and
# Italy. We work through the US, and the
# {doc}`replication report <../replications/afonso_sousa_replication>` does the rest. Numbered figures
# and tables carry their numbers in the paper, and our own carry letters.

# %%
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
import xarray as xr
from scipy.stats import chi2

from fiscalbook import FiscalbookError, data, report, responses, var
from fiscalbook.report import finding, number, say

page = report.Page()

# %% tags=["parameters"]
lags = 2  # the paper does not say how many it uses
periods = 21  # the impact, and five years after it
keep = 2000  # posterior draws behind each band
draws = 10000  # of the importance sampler, in an exercise
seed = 0
data_file = ""  # your own data, in place of the US

# %% [markdown]
# ## Why a budget might move asset prices
#
# A share is a claim to future dividends, and a house is a claim to future rents. Write $D_t$ for
# either payment and $r$ for the real return that investors require. The asset's price $Q_t$ is the
# present value of the payments that they expect, where $\mathrm{E}_t$ is their expectation today:
#
# $$
# Q_t = \mathrm{E}_t \sum_{j=1}^{\infty} \frac{D_{t+j}}{(1 + r)^j} . \tag{1}
# $$
#
# Higher government spending can work on both parts of this fraction. If it raises incomes, then
# dividends and rents rise, and so does the price. If the government's borrowing raises interest
# rates, or if people expect higher taxes, then the price falls. Theory does not say which force wins,
# so the paper asks the data. It does expect a difference in timing. Shares trade every second, and
# should react at once. Houses take months to sell, and should react slowly.
#
# ## The data
#
# The sample runs from 1970Q3 to 2007Q4, and the government is the federal government.
#
# | Symbol | Variable | Unit |
# |---|---|---|
# | $sp$, $hp$ | real prices of shares and of houses | 100 × log |
# | $g$ | real primary spending: purchases and transfers, but not interest | 100 × log |
# | $t$ | real revenue | 100 × log |
# | $y$, $p$ | real GDP, and the price level (the GDP deflator) | 100 × log |
# | $i$ | the average cost of debt: interest paid, over debt | percent a year |
# | $u$ | the unemployment rate | percent |
# | $d$ | government debt | ratio to a year's GDP |
#
# To study another country, set `data_file` to a table with these columns. It can do without `hp`. The
# command `fiscalbook data export afonso_sousa_us` writes an example.

# %% tags=["specification"]
panel = data.load("afonso_sousa_us", file=data_file)
frame = panel.frame.dropna(axis="columns")  # a VAR needs complete series
labels = {name: series.label for name, series in panel.series.items()}

X = ["sp", "g", "t", "y", "p", "i", "u", "hp"]  # the VAR's variables, in order
units = {"i": "Points", "u": "Points", "d": "Ratio to GDP"}  # the rest: percent

# %%
page.data_box(panel)
assets = [name for name in ("sp", "hp") if name in X and name in frame]

budget = 100 * np.exp(frame[["g", "t"]].sub(frame["y"], axis=0) / 100)
prices = 100 * np.exp((frame[assets] - frame[assets].iloc[0]) / 100)
report.series(
    budget.assign(d=100 * frame["d"]).join(prices),
    labels=labels,
    units=dict.fromkeys("gtd", "% of GDP") | dict.fromkeys(assets, "Start = 100"),
    columns=len(assets) + 1,
    caption="Figure A. The budget, debt and real asset prices.",
    alt="Spending, revenue and debt relative to GDP, and real asset prices, over time.",
)

# %%
swing = frame.diff().std()
say(f"""
    The standard deviation of a quarter's change is {number(swing["g"], 1)}% for
    spending, and {number(swing["sp"], 1)}% for share prices.
""")

# %% [markdown]
# Any effect of the budget on share prices has to be found in that noise. There is a second
# difficulty. Revenue and share prices both rose in the late 1990s, and both fell after 2000. Nobody
# thinks that high taxes caused the boom. It is more likely that the boom caused the revenue. We need a
# model to separate policy from the budget's reaction to the economy.
#
# ## The model
#
# ### A structural VAR
#
# Stack the variables in the vector $X_t = (sp, g, t, y, p, i, u, hp)'$. (As a subscript, $t$ is the
# quarter.) A **structural VAR**, or SVAR, has one equation for each variable. With two lags it is
#
# $$
# \Gamma_0 X_t + \Gamma_1 X_{t-1} + \Gamma_2 X_{t-2} + \delta\, d_{t-1} = c + \varepsilon_t . \tag{2}
# $$
#
# The matrix $\Gamma_0$ says how the variables react to each other within the quarter. $\Gamma_1$,
# $\Gamma_2$ and $\delta$ say how they react to the past, including last quarter's debt, and $c$ holds
# constants. The **structural shocks** $\varepsilon_t$ are independent, and each has a variance of one.
# Two of them are fiscal policy: the spending shock $\varepsilon^g$ and the revenue shock
# $\varepsilon^t$.
#
# Multiply (2) by $\Gamma_0^{-1}$, and you have an ordinary VAR with debt as one more regressor. This
# **reduced form** can be estimated by least squares. Its residuals $v_t$, which the primers call
# $u_t$, are the quarter's surprises. They are mixtures of the shocks:
#
# $$
# \Gamma_0 v_t = \varepsilon_t, \qquad
# \operatorname{Var}(v_t) = (\Gamma_0' \Gamma_0)^{-1} . \tag{3}
# $$
#
# So $\Gamma_0^{-1}$ is the impact matrix that the primer on VARs calls $A$. The function below fits
# the reduced form. Its loop over outliers is for other samples, and does nothing on ours.


# %% tags=["specification"]
def reduced_form(
    frame: pd.DataFrame, lags: int = lags, feedback: bool = True, trend: bool = False
) -> var.VAR:
    extra = {"d_lag": frame["d"].shift()} if feedback else {}
    # A column `dummy` can mark outliers. We take out each row that holds one.
    for lag in range(lags + 1) if "dummy" in frame else []:
        outlier = frame["dummy"].shift(lag, fill_value=0)
        if outlier.iloc[lags:].any():
            extra[f"outlier {lag}"] = outlier
    return var.fit(
        frame.filter(X),
        lags=lags,
        deterministic=["constant", "trend"] if trend else ["constant"],
        exogenous=pd.DataFrame(extra) if extra else None,
    )


# %% [markdown]
# ### Identification by elasticities
#
# With $n$ variables, $\Gamma_0$ has $n^2$ entries, but the covariance matrix in (3) has only
# $n(n+1)/2$ distinct ones. For eight variables that is 64 against 36. So at least 28 facts must come
# from outside the data. (We count eight throughout. Data without house prices have seven.)
#
# {cite:t}`blanchard2002` found some of them in the way that budgets are made. A government needs more
# than a quarter to notice a slump and pass a law. Any reaction *within* the quarter is therefore
# automatic, and can be worked out from the rules for taxes and benefits. Call $\xi_{ty}$ the
# **elasticity** of revenue to GDP: the percent by which revenue rises automatically when GDP rises by
# one percent. Define the other elasticities in the same way. Then take the automatic part out of each
# surprise:
#
# $$
# \tilde v^x = v^x - \xi_{xy}\, v^y - \xi_{xp}\, v^p - \xi_{xi}\, v^i,
# \qquad \text{for } x = g \text{ and } x = t . \tag{4}
# $$
#
# The paper takes the elasticities from earlier studies. Your own data get those of the US, unless you
# change that row.

# %% tags=["specification"]
xi = pd.DataFrame(
    [
        [0, -0.5, 0, 1.85, 1.25, 0],  # US
        [0, -0.5, 0, 1.85, 1.25, 0],  # UK, borrowed from the US
        [0, -1.0, 0, 0.95, -0.05, 0],  # Germany
        [0, -0.9, 0, 0.30, -0.40, 0],  # Italy
    ],
    index=["US", "UK", "Germany", "Italy"],
    columns=pd.MultiIndex.from_product([["g", "t"], ["y", "p", "i"]]),
    dtype=float,
)

# %%
report.table(
    xi.rename(columns=labels),
    "Table 1. The elasticities of real spending and real revenue.",
)

# %% [markdown]
# US revenue rises faster than GDP, because income tax is progressive and profits swing widely. Real
# spending falls when prices rise, because much of it is fixed in dollars.
#
# What is left in (4) is the government's own choice. The paper lets each side of the budget also react
# to the other side. With $\gamma_{23}$ for row 2 and column 3 of $\Gamma_0$, and so on, the two
# fiscal equations are
#
# $$
# \gamma_{22}\, \tilde v^g + \gamma_{23}\, v^t = \varepsilon^g, \qquad
# \gamma_{32}\, v^g + \gamma_{33}\, \tilde v^t = \varepsilon^t . \tag{5}
# $$
#
# These are the second and third rows of $\Gamma_0$. The first row lets share prices react to
# everything at once. The paper calls the remaining variables, $(y, p, i, u, hp)$, the *production
# sector*. They are recursive: each reacts only to those before it in that list. The first two of
# their rows are
#
# $$
# \gamma_{44}\, v^y = \varepsilon^y, \qquad
# \gamma_{54}\, v^y + \gamma_{55}\, v^p = \varepsilon^p . \tag{6}
# $$
#
# In the code, an equation is a list of terms, and each term gets one free coefficient. A term is a
# variable, or a fixed combination of variables such as $\tilde v^t$. We call this set of equations
# **the printed matrix**, because it is the one that the paper prints.


# %% tags=["specification"]
def printed(names: list[str], xi: pd.Series) -> dict[str, list]:
    g_adjusted = {"g": 1, "y": -xi["g", "y"], "p": -xi["g", "p"], "i": -xi["g", "i"]}
    t_adjusted = {"t": 1, "y": -xi["t", "y"], "p": -xi["t", "p"], "i": -xi["t", "i"]}
    production = [name for name in names if name not in ("sp", "g", "t")]
    return {
        "sp": names,
        "g": [g_adjusted, "t"],  # equation (5)
        "t": ["g", t_adjusted],
        **{name: production[: k + 1] for k, name in enumerate(production)},  # (6)
    }


def identify(reduced: var.VAR, scheme: Callable, xi: pd.Series) -> var.StructuralVAR:
    return var.fit_structural(reduced, scheme(list(reduced.data), xi))


# %%
reduced = reduced_form(frame)
model = identify(reduced, printed, xi.loc["US"])

Gamma0 = model.contemporaneous
report.table(
    Gamma0.where(Gamma0 != 0).rename(labels),
    "Table A. The estimate of Γ₀. A row is an equation. A dash is an imposed zero.",
)

# %% [markdown]
# To read a row, divide it by the entry of its own variable, and reverse the other signs. In the row
# for revenue, this gives back the elasticities of Table 1 under `y` and `p`.
#
# Now look at the dashes under `g` and `t` in the lower rows. They say that no fiscal shock moves GDP
# within the quarter, although government purchases are part of GDP. We will come back to those zeros.
#
# ### Debt feeds back
#
# A VAR without debt can predict deficits for ever, with no reaction from taxes or interest rates.
# {cite:t}`favero2007` add the government's **budget constraint** to prevent this. Let $B_t$ be debt at
# the end of the quarter, and let $G_t$ and $T_t$ be primary spending and revenue, all in dollars. The
# flows and the interest rate $i_t$ are at annual rates, so a quarter has a fourth of each. As $i_t$ is
# in percent,
#
# $$
# B_t = \Bigl(1 + \frac{i_t}{400}\Bigr) B_{t-1} + \frac{G_t - T_t}{4} . \tag{7}
# $$
#
# Divide by nominal GDP, $P_t Y_t$. It grows in a quarter by the factor $(1+\pi_t)(1+\mu_t)$, where
# $\pi_t$ is inflation and $\mu_t$ is real growth. The debt ratio $d_t = B_t / (P_t Y_t)$ then follows
#
# $$
# d_t = \frac{1 + i_t/400}{(1+\pi_t)(1+\mu_t)}\, d_{t-1} + \frac{G_t - T_t}{4\, P_t Y_t} . \tag{8}
# $$
#
# Interest raises the ratio, growth and inflation lower it, and the primary deficit $G_t - T_t$ adds
# to it. Everything on the right is in the VAR, so (8) has nothing to estimate. Let us check it on
# the data.

# %%
growth = np.exp((frame["y"] + frame["p"]).diff() / 100)  # (1 + π)(1 + μ)
deficit = (budget["g"] - budget["t"]) / 100  # (G − T) / PY
implied = (1 + frame["i"] / 400) / growth * frame["d"].shift() + deficit / 4

missed = 400 * (frame["d"] - implied).mean()
say(f"On average, the error of (8) is {number(missed, 1)}% of GDP a year.")

# %% [markdown]
# The fit is not exact, because governments also borrow to make loans and to hold cash. A steady error
# does little harm here, since we will look at the difference between two paths.
#
# Debt moves the variables through (2), and the variables move debt through (8). This loop is the
# **debt feedback**. It makes the model nonlinear. An impulse response is then the gap between two
# simulated paths, one with the shock and one without it. The paper does not say where they start. We
# start both at the end of the sample.


# %% tags=["specification"]
def debt(frame: pd.DataFrame, feedback: bool = True) -> var.DebtIdentity:
    """Equation (8). Without feedback, debt is followed but moves nothing."""
    return var.DebtIdentity(
        frame["d"],
        regressor="d_lag" if feedback else None,
        spending="g",
        revenue="t",
        output="y",
        prices="p",
        interest="i",
    )


# %% [markdown]
# ### The posterior
#
# The paper's inference is Bayesian. Its formulas imply a *flat* prior, which favours no value over
# another, so the posterior has the shape of the likelihood. Let $N$ be the number of quarters, and $k$
# the number of regressors in each equation. The shocks are standard normal, and by (3) they equal
# $\Gamma_0 v_t$. So each quarter adds
# $\log \lvert \det \Gamma_0 \rvert - \tfrac12 \varepsilon_t' \varepsilon_t$ to the log likelihood.
# Sum over the quarters, and integrate out the lag coefficients, which turns $N$ into $N - k$. The
# posterior density $f$ of $\Gamma_0$ is then given by
#
# $$
# \log f(\Gamma_0) = (N-k) \log \lvert \det \Gamma_0 \rvert
# - \tfrac12 \sum_t (\Gamma_0 v_t)' (\Gamma_0 v_t) + \text{constant} , \tag{9}
# $$
#
# where $v_t$ are the least-squares residuals. The second term is the sum of the squared shocks, so it
# rewards a good fit. The first stops $\Gamma_0$ from shrinking to zero. Table A is the *mode*, the
# matrix at which (9) is highest.
#
# This density is not a standard one, so it must be simulated. The paper uses
# {term}`importance sampling`, which an exercise explores. We use the **Gibbs sampler** of
# {cite:t}`waggoner2003`, which draws from the same posterior more reliably. It draws one row of
# $\Gamma_0$ at a time, given the other rows. For each $\Gamma_0$, the lag coefficients are then drawn
# from a normal distribution, and the responses are simulated.


# %%
def simulate(
    model: var.StructuralVAR,
    frame: pd.DataFrame,
    feedback: bool = True,
    periods: int = periods,
) -> xr.DataArray:
    sample = model.gibbs_sample(draws=keep, seed=seed)
    return sample.responses(periods=periods, debt=debt(frame, feedback))


paths = simulate(model, frame)

no_debt = identify(reduced_form(frame, feedback=False), printed, xi.loc["US"])
paths_no_debt = simulate(no_debt, frame, feedback=False)

# %% [markdown]
# ## What a spending shock does
#
# Each line below is the median of the draws. Each band is a 68% **credible interval**: it holds 68% of
# the posterior, which is about one standard deviation on each side. This is the paper's choice, and it
# is a low bar. A 90% band is about two thirds wider.
#
# The paper finds that a spending shock raises GDP and house prices, and lowers the price level and
# unemployment. With debt feedback, it finds a smaller gain in GDP, and a small but persistent fall in
# share prices, which is statistically significant for only a few quarters.

# %%
both = {"With debt feedback": paths, "Without": paths_no_debt}
report.responses(
    {name: each.sel(shock="g") for name, each in both.items()},
    labels=labels,
    units=units,
    level=0.68,
    caption="Figure 1a. Responses to a spending shock of one standard deviation.",
    alt="The response of each variable to spending, with and without debt feedback.",
)


# %% [markdown]
# We sum up a response by its average over some quarters. The result is one number for each draw, so
# it has a median and a band of its own.


# %% tags=["specification"]
def average(
    paths: xr.DataArray, shock: str, name: str, first: int = 0, last: int = 20
) -> xr.DataArray:
    """The mean response of a variable from one horizon to another, draw by draw."""
    window = paths.sel(shock=shock, variable=name, horizon=slice(first, last))
    return window.mean("horizon")


# %%
gain = average(paths, "g", "y", 4, 11).median()
finding(
    "The median response of GDP is positive in years two and three, as in the paper.",
    holds=gain > 0,
    edition="sources",
)
finding(
    "The median response of GDP is negative in years two and three, unlike the paper's.",
    holds=gain < 0,
    edition="bundled",
)
finding(
    "The price level falls, as in the paper, although more demand should raise it.",
    holds=responses.excludes_zero(average(paths, "g", "p"), level=0.68) == -1,
)

# %%
shares = paths.sel(shock="g", variable="sp").median("draw")
shares_no_debt = paths_no_debt.sel(shock="g", variable="sp").median("draw")
finding(
    "Share prices fall on impact, but five years later they are above their old path. "
    "Without debt feedback, that late rise is much smaller.",
    holds=lambda: [
        shares.sel(horizon=0) < 0 < shares.sel(horizon=20),
        shares_no_debt.sel(horizon=20) < 0.75 * shares.sel(horizon=20),
    ],
)

# %% tags=["needs-hp"]
if page.has("hp", part="the response of house prices"):
    finding(
        "House prices rise slowly, as in the paper, and peak after the first year.",
        holds=lambda: [
            average(paths, "g", "hp").median() > 0,
            paths.sel(shock="g", variable="hp").median("draw").idxmax() > 4,
        ],
    )

# %% [markdown]
# Now read the panel for revenue. By (5), a spending shock may move revenue in the same quarter. Where
# it does, the figure shows the effects of a package of spending and taxes, not of spending alone.
#
# ## What a revenue shock does
#
# Higher taxes should cool the economy. The paper finds that GDP falls at first. With debt feedback it
# recovers after six quarters, as debt and its cost come down. Share prices rise, which the authors
# read as the market's welcome for a sounder budget.

# %%
report.responses(
    {name: each.sel(shock="t") for name, each in both.items()},
    labels=labels,
    units=units,
    level=0.68,
    caption="Figure 1b. Responses to a revenue shock of one standard deviation.",
    alt="The response of each variable to revenue, with and without debt feedback.",
)

# %%
finding(
    "Share prices rise in the year after a revenue shock, as in the paper.",
    holds=responses.excludes_zero(average(paths, "t", "sp", 1, 4), level=0.68) == 1,
)
finding(
    "We do not find the paper's early fall in GDP. Our median rises in that year.",
    holds=average(paths, "t", "y", 1, 4).median() > 0,
)

# %% [markdown]
# When taxes, share prices and GDP rise together, suspect the shock. Tax on capital gains and on profits
# rises in a stock market boom, and (4) has no elasticity to share prices. So a part of the "revenue
# shock" may be the boom itself.
#
# ## How much do fiscal shocks explain?
#
# A response says what one shock does. It does not say whether such shocks matter much beside all the
# others. The **forecast error variance decomposition** (FEVD) answers that. Let $\Theta_h^{xj}$ be the
# response of the variable $x$ to the shock $j$ at the horizon $h$. The share of shock $j$ in the
# variance of the errors in forecasts of $x$, up to the horizon $H$, is
#
# $$
# \frac{\sum_{h=0}^{H} (\Theta_h^{xj})^2}{\sum_{m} \sum_{h=0}^{H} (\Theta_h^{xm})^2} , \tag{10}
# $$
#
# where $m$ runs over all the shocks. With debt feedback this is an approximation, because the effects
# of shocks do not add up exactly. At five years, the paper's spending shock explains 2% of the
# variance of share prices and 5% of that of house prices, and its revenue shock is similar.

# %%
fevd = 100 * responses.variance_shares(paths).sel(shock=["g", "t"])
report.responses(
    {f"{labels[shock]} shock": fevd.sel(shock=shock) for shock in ("g", "t")},
    panels=["g", "t", *assets],
    labels=labels,
    units="% of variance",
    level=0.68,
    caption="Figure 2. The share of each fiscal shock in the forecast error variance.",
    alt="Variance shares of the two fiscal shocks in the budget and in asset prices.",
)

# %%
together = fevd.sel(variable="sp").isel(horizon=-1).sum("shock")
low, middle, high = responses.bands(together, level=0.68).values
say(f"""
    At the last horizon the two shocks together explain {middle:.0f}% of the variance of
    share prices, with a 68% band from {low:.0f}% to {high:.0f}%.
""")
finding(
    "Other shocks explain most of the variance of share prices. But the data do not "
    "show that the fiscal share is as small as in the paper: its band reaches above 20%.",
    holds=[high < 50, high > 20],
)

# %% [markdown]
# ## History without fiscal shocks
#
# By (3), the estimates give us the shocks of every quarter. Set one of them to zero throughout, keep
# the others, and run (2) and (8) again from the first quarters. The result is a **counterfactual**:
# what the model says would have happened without that kind of surprise. The government still follows
# its usual rules. Debt keeps the errors that (8) makes in each quarter, so that with no shock removed
# we would get the data back.
#
# The paper draws these paths, and judges the gaps in the US to be negligible.

# %%
actual = frame[assets]
histories = {
    f"No {labels[shock].lower()} shocks": model.counterfactual(
        without=[shock], debt=debt(frame)
    )[assets]
    for shock in ("g", "t")
}
report.series(
    {name: x - actual.iloc[0] for name, x in ({"Actual": actual} | histories).items()},
    labels=labels,
    units="100 × log, start = 0",
    caption="Figure 9. Real asset prices, and their paths without each fiscal shock.",
    alt="Actual asset prices and two counterfactual paths, at the posterior mode.",
)

# %%
others = pd.DataFrame({name: x["sp"] for name, x in histories.items()})
gap = others.sub(actual["sp"], axis=0)
volatility = others.diff().std() / actual["sp"].diff().std()
say(f"The widest gap in share prices is about {number(gap.abs().max(axis=None), 0)}%.")
finding(
    "Whichever shock we remove, share prices are about as volatile as before: the "
    "standard deviation of their quarterly growth changes by less than a tenth.",
    holds=abs(volatility - 1) < 0.1,
)

# %% [markdown]
# Compare the widest gap with your impression of the figure. On an axis that must hold decades of
# growth, a gap that would matter to any investor can look small.
#
# ## Which assumption decides?
#
# Return to the zeros in (6). The paper's text says that fiscal shocks can move the production sector
# within the quarter. Its printed matrix says that they cannot. To follow the text, add spending and
# revenue to each of those rows. The row for GDP becomes
#
# $$
# \gamma_{42}\, v^g + \gamma_{43}\, v^t + \gamma_{44}\, v^y = \varepsilon^y . \tag{11}
# $$
#
# The printed matrix has 27 free coefficients, and this adds ten. That is one too many for 36 variances
# and covariances. Blanchard and Perotti's remedy is to assume that spending is decided first, so that
# $\gamma_{23} = 0$ in (5). The model is then *exactly identified*: it has as many coefficients as the
# data can determine. We call it **our variant**. It is our reading of the text, not the paper's.


# %% tags=["specification"]
def as_in_the_text(names: list[str], xi: pd.Series) -> dict[str, list]:
    equations = printed(names, xi)
    for name in names:
        if name not in ("sp", "g", "t"):
            equations[name] = ["g", "t", *equations[name]]  # equation (11)
    return equations


def exact(names: list[str], xi: pd.Series) -> dict[str, list]:
    equations = as_in_the_text(names, xi)
    equations["g"].remove("t")  # spending is decided first
    return equations


# %%
variant = identify(reduced, exact, xi.loc["US"])
variant_paths = simulate(variant, frame)

schemes = {"As printed in the paper": paths, "Our variant": variant_paths}
report.responses(
    {name: each.sel(shock="g") for name, each in schemes.items()},
    panels=["y", *assets],
    labels=labels,
    level=0.68,
    caption="Figure B. Our estimates of what follows a surprise rise in spending. The "
    "equations printed in the paper do not let the budget move GDP at once. Our "
    "variant does.",
    alt="GDP and asset prices after a spending shock, under two sets of assumptions.",
    top=True,
)

# %% [markdown]
# Both lines come from the same data and the same reduced form. Why do they differ? A shock is called
# "spending" only because of its row in $\Gamma_0$, so always check that it deserves the name. By (6),
# both fiscal shocks must be uncorrelated with the surprises in GDP and prices. If the elasticities do
# not achieve this alone, the estimate can come closer by mixing spending and revenue in (5).


# %%
def tax_cut(paths: xr.DataArray) -> float:
    """The percent by which revenue falls at once, for each percent of spending."""
    first = paths.sel(shock="g", horizon=0).median("draw").to_series()
    return -first["t"] / first["g"]


finding(
    "Under the printed matrix, the spending shock is also a tax cut: revenue falls at "
    "once, by over a third as much as spending rises. In our variant it does not.",
    holds=[tax_cut(paths) > 1 / 3, tax_cut(variant_paths) < 1 / 3],
)

# %% [markdown]
# The printed matrix has fewer free coefficients than there are variances and covariances. It is
# **overidentified**, so the data can contradict it. A likelihood-ratio test asks whether it fits worse
# than the variant by more than chance would explain. It tests as many restrictions as the variant has
# extra coefficients. A small p-value is evidence against them.

# %%
test = model.overidentification_test(small_sample=True)
say(f"The test has {test.degrees_of_freedom} restrictions, and p = {test.p_value:.3f}.")
finding(
    "The data reject the printed matrix at the 5% level.",
    holds=test.p_value < 0.05,
    edition="sources",
)
finding(
    "The bundled data do not reject the printed matrix at the 5% level.",
    holds=test.p_value > 0.05,
    edition="bundled",
)

# %% [markdown]
# ### The elasticity of revenue
#
# The elasticity $\xi_{ty}$ is much disputed. The higher it is, the more of a boom's revenue counts as
# automatic. A revenue shock then means high revenue *despite* weak GDP, and taxes look more harmful.
# Move the slider, and watch where each line for GDP starts.


# %%
def after_revenue(scheme: Callable, elasticity: float) -> xr.DataArray:
    changed = xi.loc["US"].copy()
    changed["t", "y"] = elasticity
    at_mode = identify(reduced, scheme, changed)
    return at_mode.responses(periods=periods, debt=debt(frame)).sel(shock="t", draw=0)


assumed = xi.loc["US", ("t", "y")]
matrices = {"As printed": printed, "Our variant": exact}
dial = {
    e: {name: after_revenue(scheme, e) for name, scheme in matrices.items()}
    for e in sorted({0, 1, assumed, 3, 4})
}

# %%
report.responses(
    dial,
    dial="Elasticity of revenue to GDP",
    start=assumed,
    panels=["y", "sp"],
    labels=labels,
    caption="Figure C. Responses to a revenue shock, at the posterior mode.",
    alt="GDP and share prices after a revenue shock, for several elasticities.",
)

# %%
impact = [each["Our variant"].sel(variable="y", horizon=0) for each in dial.values()]
finding(
    "In our variant, the elasticity decides the sign. At its lowest value a rise in "
    "taxes raises GDP on impact, and at its highest value it lowers GDP.",
    holds=[impact[0] > 0, impact[-1] < 0],
)
at_once = average(variant_paths, "t", "y", 0, 0)
finding(
    "With the elasticity of Table 1, our variant's revenue shock lowers GDP on impact.",
    holds=responses.excludes_zero(at_once, level=0.68) == -1,
)

# %% [markdown]
# Every setting of the variant fits the data equally well, so the data cannot choose among them. Under
# the printed matrix, GDP starts at zero whatever the elasticity. That is no sign of robustness. By (6),
# this matrix reads all the comovement of revenue and GDP within the quarter as the effect of GDP on
# revenue.
#
# ### The multiplier
#
# The book's {term}`integral multiplier` divides the extra GDP by the extra spending, each summed over
# the quarters since the shock, and each in dollars. Here spending includes transfers, such as pensions,
# which are not part of GDP. So these multipliers are not comparable with those for purchases in the
# other lessons. The code also hands them to the book's
# {doc}`closing chapter <../multiplier>`.


# %% tags=["specification"]
def multiplier(paths: xr.DataArray, frame: pd.DataFrame) -> xr.DataArray:
    ratio = np.exp((frame["y"] - frame["g"]) / 100).mean()  # GDP over spending
    shock = paths.sel(shock="g", drop=True)
    return responses.multiplier(shock, output="y", spending="g", ratio=ratio)


note = (
    "Afonso and Sousa's spending includes transfers, which are no part of GDP. Their "
    "printed matrix also forces the impact to zero, which our variant does not."
)

# %%
home = "Your data" if data_file else "US"
multipliers = {
    "as printed": multiplier(paths, frame),
    "our variant": multiplier(variant_paths, frame),
}
for name, values in multipliers.items():
    page.multiplier(f"Afonso-Sousa: {home}, {name}", draws=values, note=note)

report.table(
    multipliers,
    "Table B. Dollars of GDP for a dollar of spending. Medians and 68% bands.",
    horizons={0: "On impact", 3: "One year", 7: "Two years"},
    level=0.68,
)

# %%
one_year = [each.sel(horizon=3).median() for each in multipliers.values()]
finding(
    "The median multiplier over one year is higher in our variant, but still below one.",
    holds=one_year[0] < one_year[1] < 1,
)

# %% [markdown]
# ## What holds and what does not
#
# We call an effect clear if the 90% band of its average over five years excludes zero. The book grades
# every paper with 90% bands. Statements about the shape of a response are about its median.


# %%
def sign(paths: xr.DataArray, name: str) -> xr.DataArray:
    """1 or −1 if the 90% band of the average response to spending excludes zero."""
    return responses.excludes_zero(average(paths, "g", name), level=0.9)


finding(
    "With the paper's assumptions, US spending raises GDP and house prices in our "
    "estimate too. But the rise is too uncertain to rule out no effect at all.",
    holds=lambda: [
        average(paths, "g", name).median() > 0 and sign(paths, name) == 0
        for name in ("y", "hp")
    ],
    edition="sources",
    top=True,
)
finding(
    "On the US data that come with this book, which lack house prices, we find no "
    "clear effect of spending on GDP.",
    holds=sign(paths, "y") == 0,
    edition="bundled",
    top=True,
)

# %%
dip = average(paths, "g", "sp", 0, 3).median()
finding(
    "Share prices dip at first, as in the paper, but then they rise. Over five years "
    "the effect on them is not clear.",
    holds=[
        dip < 0,
        average(paths, "g", "sp", 8, 20).median() > 0,
        sign(paths, "sp") == 0,
    ],
    top=True,
)
finding(
    "One assumption matters a lot. If we let the budget move the economy at once, most "
    "of that dip vanishes, and GDP does better.",
    holds=[
        dip < 0,
        average(variant_paths, "g", "sp", 0, 3).median() > dip / 2,
        average(variant_paths, "g", "y").median() > average(paths, "g", "y").median(),
    ],
    top=True,
)

# %% [markdown]
# A wide band does not show that the paper is wrong. It shows that 150 quarters say little about effects
# of this size. Some of our series also differ from the paper's, and we had to guess its number of
# lags. Other choices can change even the signs. The {doc}`replication report
# <../replications/afonso_sousa_replication>` grades each of the paper's claims, and repeats the main
# estimates under many other choices. It also asks whether the other countries' shocks deserve their
# names.
#
# ## Exercises
#
# ```{exercise} How many lags?
# :label: afonso-lags
#
# Two lags were our guess. Estimate the printed matrix with three, and keep the debt feedback. At the
# posterior mode, what is the average response of share prices to a spending shock over the first
# year, horizons 0 to 3? Store it as `first_year`, in percent. Then compare the bands for one to four
# lags. Would you report the sign as a result?
# ```

# %% tags=["scaffold"]
refitted = ...  # use `reduced_form` and `identify`, as for Table A
at_mode = ...  # refitted.responses gives the mode's, where `simulate` gives draws
first_year = ...


# %% tags=["check"]
def _first_year() -> float:
    three = identify(reduced_form(frame, lags=3), printed, xi.loc["US"])
    return three.responses(periods=4, debt=debt(frame)).loc[0, :, "sp", "g"].mean()


report.check(
    "first_year",
    first_year,
    expected=_first_year,
    tolerance=0.006,
    hint="Take the mode's responses, not the median of draws, and pass "
    "`debt=debt(frame)`. By default, `average` covers five years.",
)

# %% [markdown]
# ```{solution-start} afonso-lags
# :class: dropdown
# ```

# %%
rows = {}
for count in (1, 2, 3, 4):
    refitted = identify(reduced_form(frame, lags=count), printed, xi.loc["US"])
    at_mode = refitted.responses(periods=4, debt=debt(frame))
    drawn = paths if count == lags else simulate(refitted, frame, periods=4)
    band = responses.bands(average(drawn, "g", "sp", 0, 3), level=0.9)
    rows[f"Lags: {count}"] = {
        "At the mode": average(at_mode, "g", "sp", 0, 3).item(),
        "Median and 90% band": report.interval(band),
    }

first_year = rows["Lags: 3"]["At the mode"]
report.table(pd.DataFrame(rows).T, "Share prices in the first year, in percent.")

# %% [markdown]
# Report a sign only if the band excludes zero for each choice that you could have defended. To pick
# the lag length after seeing this table would make any band meaningless.
#
# ```{solution-end}
# ```
#
# ```{exercise} Counting is not enough
# :label: afonso-rank
#
# Set every elasticity to zero in the printed matrix. The number of free coefficients stays the same.
# Is the model still identified? Store as `lacking` the number of further restrictions that it needs,
# which is 0 if it is identified. Work it out from (5) before you ask `identify`.
# ```

# %% tags=["scaffold"]
free = ...  # coefficients in the two equations (5)
known = ...  # variances and covariances of the surprises that are left in them
lacking = ...


# %% tags=["check"]
def _lacking() -> int:
    """The directions in which the coefficients can move, and leave Γ₀′Γ₀ as it is."""
    names, directions = list(Gamma0), []
    for row, terms in printed(names, 0 * xi.loc["US"]).items():
        for term in terms:
            weights = {term: 1} if isinstance(term, str) else term
            entries = [weights.get(name, 0) for name in names]
            directions.append(np.outer(Gamma0.index == row, entries))
    anywhere = sum(np.cos(k**2) * each for k, each in enumerate(directions))
    moves = [(anywhere.T @ each + each.T @ anywhere).ravel() for each in directions]
    return len(moves) - np.linalg.matrix_rank(moves)


report.check(
    "lacking",
    lacking,
    expected=_lacking,
    hint="Do not count over the whole matrix. With no elasticities, which surprises "
    "are left in (5), and how many distinct variances and covariances do they have?",
)

# %% [markdown]
# ```{solution-start} afonso-rank
# :class: dropdown
# ```

# %%
lacking = 4 - 3  # four coefficients, against two variances and one covariance
try:
    identify(reduced, printed, 0 * xi.loc["US"])
except FiscalbookError as error:
    say(f"The library refuses: *{error}*")

# %% [markdown]
# Both fiscal equations now hold just $v^g$ and $v^t$. They are like supply and demand with nothing to
# shift either curve, and any rotation of the two shocks fits equally well. Counting coefficients is the
# *order condition*. The *rank condition* also requires that no mixture of the equations obeys the same
# restrictions {cite:p}`rubio2010`.
#
# ```{solution-end}
# ```
#
# ```{exercise} Who moves first?
# :label: afonso-order
#
# Our variant lets spending be decided first. Let revenue go first instead, with $\gamma_{32} = 0$ and
# $\gamma_{23}$ free. How much do the fiscal shocks change? Store as `alike` the correlation between
# the new revenue shock and that of `variant`, to four decimals.
# ```


# %% tags=["scaffold"]
def reordered(names: list[str], xi: pd.Series) -> dict[str, list]:
    equations = as_in_the_text(names, xi)
    # Take one term out of one equation, as `exact` does.
    return equations


alike = ...  # a model's `shocks` are a table, with a column for each shock


# %% tags=["check"]
def _alike() -> float:
    """When revenue goes first, its shock is its adjusted surprise, equation (4)."""
    v, automatic = reduced.residuals, xi.loc["US"]["t"]
    return (v["t"] - v[automatic.index] @ automatic).corr(variant.shocks["t"])


report.check(
    "alike",
    alike,
    expected=_alike,
    tolerance=0.0001,
    hint="γ₃₂ is the coefficient of spending in the equation for revenue. Compare the "
    'shocks "t" of your model and of `variant`, not of `model`.',
)

# %% [markdown]
# ```{solution-start} afonso-order
# :class: dropdown
# ```


# %%
def revenue_first(names: list[str], xi: pd.Series) -> dict[str, list]:
    equations = as_in_the_text(names, xi)
    equations["t"].remove("g")
    return equations


twins = identify(reduced, revenue_first, xi.loc["US"]).shocks.corrwith(variant.shocks)
alike = twins["t"]
say(f"The two revenue shocks have a correlation of {number(alike, 4)}.")
finding(
    "The order hardly matters: each shock has a correlation above 0.95 with its twin.",
    holds=twins[["g", "t"]] > 0.95,
)

# %% [markdown]
# The order only decides which shock gets the part that $\tilde v^g$ and $\tilde v^t$ have in common.
# The less they are correlated, the less it matters.
#
# ```{solution-end}
# ```
#
# ```{exercise} Importance sampling
# :label: afonso-importance
#
# The paper draws $\Gamma_0$ from the normal density $q$ that fits (9) at its mode {cite:p}`sims1999`.
# It gives each draw a weight $w$ in proportion to $f/q$, with $\sum w = 1$. Unequal weights waste
# draws, and the {term}`effective sample size`, $1 / \sum w^2$, says how many are left. Suppose that
# one of 10,000 draws has 500 times the weight of each of the others. Store the effective size as
# `worth`. Then run `model.importance_sample` with several seeds. Why does its `effective_size` vary?
# ```

# %% tags=["scaffold"]
weights = np.ones(10_000)  # so far they are all equal, and do not sum to one
worth = ...

# %% tags=["check"]
report.check(
    "worth",
    worth,
    expected=lambda: (9999 + 500) ** 2 / (9999 + 500**2),
    hint="Divide the weights by their sum after you have changed one of them, and "
    "before you square them.",
)

# %% [markdown]
# ```{solution-start} afonso-importance
# :class: dropdown
# ```

# %%
weights = np.append(np.ones(9999), 500)
worth = 1 / ((weights / weights.sum()) ** 2).sum()
say(f"With that one heavy draw, the 10,000 are worth {worth:.0f}.")

runs = {}
for k in range(seed, seed + 6):
    with warnings.catch_warnings(action="ignore", category=var.SamplingWarning):
        sample = model.importance_sample(draws=draws, keep=100, seed=k)
    runs[f"Seed {k}"] = {
        "Effective size": sample.effective_size,
        "Largest weight, in average weights": draws * sample.weights.max(),
    }
report.table(pd.DataFrame(runs).T, f"Six runs of {draws:,} draws.", digits=0)

# %% [markdown]
# The posterior has mass in places that the normal density rarely visits. A draw that lands there gets a
# huge weight, and the effective size collapses. Until one does, all looks well. So a good effective
# size in one run does not prove that the sampler has seen the tails.
#
# ```{solution-end}
# ```
#
# ```{exercise} Can the test be trusted?
# :label: afonso-size
#
# This is a small research task. The usual statistic of the overidentification test grows in
# proportion to $N$. Ours, with `small_sample=True`, has $N - k$ in its place. Suppose that the
# restrictions are true, and that ours has exactly its $\chi^2$ distribution. Take 75 quarters of this
# page's variables, and a VAR with two lags and a constant but no debt. How often does the usual test
# reject at the 5% level? Store that as `predicted`, in percent.
#
# The rest is open. Simulate such samples of surprises from the matrix of Table A, and see how often
# each test rejects.
# ```

# %% tags=["scaffold"]
N = ...  # the quarters that are left for the regressions
k = ...  # the regressors in each equation
critical = chi2.isf(0.05, test.degrees_of_freedom)  # chi2.sf goes the other way
predicted = ...


# %% tags=["check"]
def _predicted() -> float:
    shrunk = chi2(test.degrees_of_freedom).ppf(0.95) * (72 - 2 * len(Gamma0)) / 73
    return 100 - 100 * chi2(test.degrees_of_freedom).cdf(shrunk)


report.check(
    "predicted",
    predicted,
    expected=_predicted,
    tolerance=0.06,
    hint="The lags use up the first quarters, and the constant is a regressor too. "
    "The usual statistic is ours times N / (N − k). Answer in percent.",
)

# %% [markdown]
# ```{solution-start} afonso-size
# :class: dropdown
# ```

# %%
N, k, restrictions = 75 - 2, 2 * len(Gamma0) + 1, test.degrees_of_freedom
predicted = 100 * chi2.sf(chi2.isf(0.05, restrictions) * (N - k) / N, restrictions)
say(f"The usual test should reject in {number(predicted, 1)}% of the samples.")

rng, rejections = np.random.default_rng(seed), []
for _ in range(100):
    v = np.linalg.solve(Gamma0, rng.standard_normal((len(Gamma0), 75)))
    artificial = var.fit(pd.DataFrame(v.T, columns=Gamma0.columns), lags=2)
    check = identify(artificial, printed, xi.loc["US"]).overidentification_test
    rejections.append([check(small_sample=s).p_value < 0.05 for s in (False, True)])

rates = pd.Series(100 * np.mean(rejections, axis=0), ["With N", "With N − k"])
report.table(rates.to_frame("Rejections, %"), "Tests on simulated data.", digits=0)

# %% [markdown]
# A sound test rejects in 5% of the samples, give or take four points of simulation error. The residuals
# of a regression with $k$ regressors hold only $N - k$ observations' worth of information, and the
# usual statistic ignores that. To go further, simulate the lags too, with the persistence of the data.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`blanchard2002` introduce identification by elasticities.
# - {cite:t}`caldara2017` show how far the estimated multipliers depend on those elasticities.
# - {cite:t}`favero2007` explain why a fiscal VAR should include debt.
# - {cite:t}`sims1999` and {cite:t}`waggoner2003` give the two samplers.
# - {cite:t}`leeper2013` show what goes wrong when people foresee a change in policy. Share prices look
#   ahead, so this matters here. {doc}`Morita <morita>` uses them to find such news.

# %% tags=["remove-input"]
page.colophon(lags=lags, periods=periods, keep=keep, draws=draws, seed=seed)
