# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # VARs and the multiplier
#
# Spending and output move together. How much of that is the work of spending?
#
# **The data cannot say without an assumption.** This page shows how to make one, and how much
# depends on it.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# A **vector autoregression**, or VAR, is the usual way to answer {cite:p}`sims1980`. Read the
# {doc}`primer on time series <time_series>` first. You also need a little matrix algebra. You will
# learn how to
#
# - split a set of series into what could be forecast and what came as a surprise;
# - turn surprises into economic shocks, which takes an assumption;
# - follow a shock through time, and sum its effects into a multiplier with a band;
# - see how much of the answer the assumption supplies.

# %%
import numpy as np
import pandas as pd

from fiscalbook import data, report, responses, var
from fiscalbook.report import COLOURS, figure, finding, number, say, table

page = report.Page()

# %% tags=["parameters"]
lags = 4
periods = 20  # horizons 0 to 19; horizon 0 is the impact
draws = 500  # bootstrap samples
seed = 0

# %% [markdown]
# ## The data
#
# We take American government purchases $g_t$ and GDP $y_t$ since 1947, from {cite:t}`ramey2018`.
# Both are real and divided by the trend of GDP. We use 100 times their logs, so that a change of one
# is a change of one percent.

# %%
panel = data.load("ramey_zubairy")
levels = panel.frame.loc["1947Q1":, ["g", "y"]]
us = 100 * np.log(levels)

# %%
page.data_box(panel)
report.series(
    levels,
    labels=panel,
    units="Percent of trend GDP",
    caption="The data. The leap in spending in the early 1950s is the Korean War.",
    alt="US government spending and GDP relative to the trend of GDP, 1947 to 2015.",
)

# %% [markdown]
# A regression of $y_t$ on $g_t$ would not give the effect of spending. Governments react to the
# economy, so cause runs both ways. And each series depends on the past of both. A VAR deals with the
# past first.
#
# ## Forecasts and surprises
#
# Stack the series in $Y_t = (g_t, y_t)'$, and regress each on a constant and $p$ lags of all. The
# constants go in $D$, and the slopes on lag $j$ in the matrix $B_j$:
#
# $$
# Y_t = D + B_1 Y_{t-1} + \dots + B_p Y_{t-p} + u_t, \qquad \operatorname{Var}(u_t) = \Sigma .
# $$
#
# This is the **reduced form**. It is only a forecasting rule, and its residuals $u_t$ are the
# quarter's surprises. Every equation has the same regressors, so one call of least squares estimates
# them all.
# The library's `var.fit` does the same, as you can read in {doc}`var.linear
# </book/source/var_linear>`.

# %%
Y = us.to_numpy()
T, n = Y.shape
X = np.hstack([np.ones((T - lags, 1))] + [Y[lags - j : -j] for j in range(1, lags + 1)])
coefficients = np.linalg.lstsq(X, Y[lags:])[0]
u = Y[lags:] - X @ coefficients
Sigma = u.T @ u / (len(u) - X.shape[1])
B = [block.T for block in np.split(coefficients[1:], lags)]  # B[0] is B_1

model = var.fit(us, lags=lags)
assert np.allclose(model.coefficients, coefficients)
assert np.allclose(model.covariance, Sigma)

# %% tags=["remove-input"]
say(f"""
    The surprises in spending have a standard deviation of {number(Sigma[0, 0] ** 0.5)}%, and those in
    GDP of {number(Sigma[1, 1] ** 0.5)}%. Their correlation is {number(np.corrcoef(u.T)[0, 1])}.
""")

# %% [markdown]
# The two `assert` lines stop the page if the library disagrees with us. Our question is now smaller,
# but it is the same question: which surprise caused which?
#
# ## From surprises to shocks
#
# Suppose that two uncorrelated forces hit the economy: a change of policy, and everything else. Call
# them the **structural shocks** $\varepsilon_t$, and scale each to a variance of one. The surprises
# mix them:
#
# $$
# u_t = A\,\varepsilon_t, \qquad\text{so that}\qquad \Sigma = AA' .
# $$
#
# Column $j$ of $A$ is the impact of shock $j$ on each series. Now count. $A$ has four unknown
# entries, but the symmetric $\Sigma$ has only three distinct ones. More data would only measure
# those three better. With $n$ series, $n(n-1)/2$ facts must come from elsewhere. This is the
# problem of **identification**. A VAR together with the assumptions that fix $A$ is a **structural
# VAR**, or **SVAR**.
#
# {cite:t}`blanchard2002` take the missing fact from the timing of decisions. A government needs
# more than a quarter to notice a slump, pass a law and spend the money. So the second shock cannot
# move spending on impact, and the top right entry of $A$ is zero. Only one lower triangular matrix
# with a positive diagonal has $PP' = \Sigma$: the **Cholesky factor** $P$. So $A = P$.

# %%
A = np.linalg.cholesky(Sigma)
epsilon = u @ np.linalg.inv(A).T  # the shocks, quarter by quarter

assert np.allclose(A @ A.T, Sigma)
assert np.isclose(np.corrcoef(epsilon.T)[0, 1], 0)

# %% [markdown]
# This is called a *recursive* identification, and the order of the series is the assumption: each
# can react within the quarter only to those before it.
#
# ## Following a shock
#
# Let one shock equal one today, and ask how the forecasts change. On impact, at horizon 0, they change
# by that shock's column of $A$. After that the VAR carries the change forward. The **impulse
# responses** $\Theta_h$, with a row for each series and a column for each shock, are
#
# $$
# \Theta_0 = A, \qquad \Theta_h = B_1 \Theta_{h-1} + \dots + B_p \Theta_{h-p},
# $$
#
# with $\Theta_h = 0$ before the impact. One entry of $\Theta_h$, followed over the horizons, is an
# **impulse response function**, or **IRF**.


# %%
def follow(impact: np.ndarray) -> np.ndarray:
    theta = [impact]
    for h in range(1, periods):
        theta.append(sum(B[j] @ theta[h - 1 - j] for j in range(min(h, lags))))
    return np.array(theta)


Theta = follow(A)

estimate = model.responses(periods=periods)
assert np.allclose(estimate.sel(draw=0), Theta)

# %% [markdown]
# The library's answer has labels: `draw`, `horizon`, `variable` and `shock`. The book's other methods
# return responses in the same form, and a point estimate is a single draw.
#
# More draws measure uncertainty. The **bootstrap** picks rows of $u$ at random, with replacement, and
# feeds them through the estimated VAR to make an artificial history. It estimates the VAR again on
# that history, and computes the responses. The middle 90% of many such draws is a band.

# %%
bootstrap = model.bootstrap_responses(periods=periods, draws=draws, seed=seed)
report.responses(
    estimate.sel(shock="g"),
    draws=bootstrap,
    level=0.9,
    labels=panel,
    caption="Responses to a spending shock of one standard deviation.",
    alt="The responses of spending and GDP by quarter, with bands.",
)

# %% tags=["remove-input"]
finding(
    "Spending goes on rising after the shock. GDP rises on impact, but by a far smaller percentage.",
    holds=[Theta[:, 0, 0].argmax() > 0, 0 < Theta[0, 1, 0] < Theta[0, 0, 0] / 3],
)

# %% [markdown]
# ## What a multiplier is
#
# The two responses are percentages of very different sums, so they are not yet a multiplier.
# A multiplier is dollars of output for each dollar of spending. A shock is not one dollar spent once,
# but a whole path of spending. So the book's {term}`integral multiplier` adds up both paths to a
# horizon $H$, which for two years is 7:
#
# $$
# M(H) = \overline{\left(\frac{\text{GDP}}{\text{spending}}\right)} \times
# \frac{\sum_{h=0}^{H} \Theta_h^{y}}{\sum_{h=0}^{H} \Theta_h^{g}} .
# $$
#
# Here $\Theta^y_h$ and $\Theta^g_h$ are the two responses to the spending shock. The first factor, a
# sample mean, turns percentages into dollars. Purchases are themselves part of GDP, so $M = 1$ means
# that the rest of the economy is unmoved, and $M < 1$ that some of it is crowded out.

# %%
ratio = (levels["y"] / levels["g"]).mean()


def integral(path: np.ndarray) -> np.ndarray:
    """From the responses of (g, y) to one shock, the multiplier at each horizon."""
    g, y = path.cumsum(axis=0).T
    return ratio * y / g


M = integral(Theta[:, :, 0])

dollars = {"output": "y", "spending": "g", "ratio": ratio}
multiplier = responses.multiplier(estimate, **dollars).sel(shock="g")
assert np.allclose(multiplier.sel(draw=0), M)

# A band for a ratio comes from the ratio in each draw, never from the ratio of two bands.
spread = responses.multiplier(bootstrap, **dollars).sel(shock="g")
band = responses.bands(spread, level=0.9).to_pandas().T

# %% tags=["remove-input"]
WHEN = {0: "On impact", 3: "One year", 7: "Two years"}
table(
    pd.DataFrame({"Multiplier": M, "Lower": band["lower"], "Upper": band["upper"]})
    .loc[list(WHEN)]
    .rename(WHEN),
    "Dollars of GDP for a dollar of spending. Lower and upper are the ends of the 90% band.",
)
finding(
    "If the government cannot react within the quarter, a dollar of American spending buys less "
    "than a dollar of GDP over two years, and perhaps nothing.",
    holds=[
        band.loc[7, "upper"] < 1,
        responses.excludes_zero(spread, level=0.9)[7] == 0,
    ],
    top=True,
)

# %% [markdown]
# ## How it misleads: the band leaves out the assumption
#
# The band asks what another sample might have shown. It takes the zero in $A$ as certain. Suppose
# instead that spending does react within the quarter, by $a$ percent for each percent of surprise in
# GDP {cite:p}`caldara2017`. The policy shock is then what is left over, in proportion to
#
# $$
# u^g_t - a\, u^y_t = w'u_t, \qquad w = (1, -a)' .
# $$
#
# Divide by its standard deviation, $\sqrt{w' \Sigma w}$, to get the shock itself. Since
# $u_t = A\,\varepsilon_t$, a shock's column of $A$ is its covariance with $u_t$, which here is
# $\Sigma w / \sqrt{w' \Sigma w}$. Cholesky is the case $a = 0$.


# %%
def impact_if(a: float) -> np.ndarray:
    w = np.array([1, -a])
    return Sigma @ w / np.sqrt(w @ Sigma @ w)


assert np.allclose(impact_if(0), A[:, 0])

elasticities = np.linspace(-0.5, 0.5, 41)
two_years = np.array([integral(follow(impact_if(a)))[7] for a in elasticities])

# %% tags=["remove-input"]
fig, axes = report.panels(
    x="Assumed reaction of spending to GDP within the quarter, a",
    y="Multiplier over two years",
    height=3.4,
)
ax = axes[0, 0]
ax.axhline(0, color=COLOURS["context"], linewidth=0.7)
ax.plot(
    elasticities, two_years, color=COLOURS["alternative"], label="Other assumptions"
)
ax.vlines(0, *band.loc[7, ["lower", "upper"]], color=COLOURS["estimate"], linewidth=2.5)
ax.plot(0, M[7], "o", color=COLOURS["estimate"], label="Cholesky, with its 90% band")
figure(
    fig,
    "The figure to remember. Every point on the line fits US data for 1947 to 2015 equally well.",
    alt="The two-year multiplier against the assumed reaction of spending to GDP.",
    top=True,
)
say(f"""
    The two-year multiplier is {number(two_years[0])} at $a = {elasticities[0]:g}$, and
    {number(two_years[-1])} at $a = {elasticities[-1]:g}$.
""")
finding(
    "With other assumptions about that reaction, the same data give multipliers on both sides of "
    "zero, and beyond both ends of the band.",
    holds=[
        two_years.min() < min(0, band.loc[7, "lower"]),
        two_years.max() > max(0, band.loc[7, "upper"]),
    ],
    top=True,
)

# %% [markdown]
# With a negative $a$, the government spends more in a slump. With a positive one it spends more in
# a boom, as when a state spends what its taxes bring in. The more of the correlation we explain by
# the government's reaction, the less is left for its effect. Every one of these models has the same
# $B$s and the same $\Sigma$, so **they fit the data equally well**.
#
# So ask of any VAR what it assumed, and why that is true of this country and this kind of spending.
#
# ## Where the book uses it
#
# {doc}`Kato and Miyamoto <../papers/kato_miyamoto>` identify a Japanese spending shock as we did,
# with more series. {doc}`Kim <../papers/kim>` does so in each of two regimes.
# {doc}`Afonso and Sousa <../papers/afonso_sousa>` take elasticities like $a$ from outside the VAR.
# The {doc}`primer on signs <sign_restrictions>` assumes only signs, that of $a$ among them.
#
# ## Exercises
#
# Put your code in the place of each `...`, and do not round your answers. In the notebook, a check
# tells you whether they are right. It uses the page's variables, so choose new names for yours.
#
# ```{exercise} The other order
# :label: vars-order
#
# Put GDP first and spending second. What does that assume, and what is the multiplier of the
# spending shock on impact? Answer before you run it.
#
# Store that shock's integral multipliers at horizons 0 and 7, in dollars for a dollar, as the list
# `gdp_first`. Which value of $a$ gives the same shock? Store it as `same_a`.
# ```

# %% tags=["scaffold"]
reordered = ...  # var.fit, with the columns of `us` in the other order
reordered_multipliers = ...  # responses.multiplier of its responses, with **dollars
gdp_first = [..., ...]  # for the shock "g", at horizons 0 and 7

same_a = ...  # Write out the second entry of Sigma @ w. What must it equal?

# %% tags=["check"]
report.check(
    "gdp_first",
    gdp_first,
    expected=lambda: integral(follow(np.array([1.0, 0.0])))[[0, 7]],
    tolerance=0.005,
    hint="The spending shock is now the second one, so pick it by its name. Multiply by "
    "`ratio`, to turn percentages into dollars.",
)
report.check(
    "same_a",
    same_a,
    expected=lambda: np.polyfit(u[:, 1], u[:, 0], 1)[0],
    tolerance=0.005,
    hint="Look for the $a$ at which `impact_if(a)` leaves GDP unmoved. A slope of GDP on "
    "spending is the wrong way round.",
)

# %% [markdown]
# ```{solution-start} vars-order
# :class: dropdown
# ```

# %%
swapped = var.fit(us[["y", "g"]], lags=lags).responses(periods=periods)
other = responses.multiplier(swapped, **dollars).sel(shock="g", draw=0).to_numpy()
gdp_first = [other[0], other[7]]

same_a = Sigma[0, 1] / Sigma[1, 1]  # the slope of u^g on u^y
assert np.allclose(integral(follow(impact_if(same_a))), other)
orders = {"Spending first": [0, M[0], M[7]], "GDP first": [same_a, *gdp_first]}
table(
    pd.DataFrame(orders, ["Reaction, a", "Multiplier on impact", "Over two years"]),
    "The two orders.",
)

# %% [markdown]
# With GDP first we assume that spending cannot move it within the quarter, so the impact multiplier is
# zero by construction. As purchases are part of GDP, each dollar must crowd out a dollar at once.
#
# ```{solution-end}
# ```
#
# ```{exercise} Another multiplier
# :label: vars-peak
#
# Many papers report the *peak* response of GDP over the *impact* response of spending. Compute it
# from the page's point estimate, with spending first. Store it as `peak_multiplier`, in dollars for
# a dollar.
#
# Store the integral multiplier at the horizon of that peak as `integral_at_peak`. Why do the two
# differ?
# ```

# %% tags=["scaffold"]
spending_path, gdp_path = Theta[:, :, 0].T  # in percent, from horizon 0

peak_horizon = ...  # where GDP's response is largest
peak_multiplier = ...
integral_at_peak = ...


# %% tags=["check"]
def to_spending(name: str) -> pd.Series:
    return estimate.sel(draw=0, shock="g", variable=name).to_series()


report.check(
    "peak_multiplier",
    peak_multiplier,
    expected=lambda: ratio * to_spending("y").max() / to_spending("g")[0],
    tolerance=0.005,
    hint="Divide by spending on impact, not by spending at the peak. Multiply by "
    "`ratio`, to turn percentages into dollars.",
)
report.check(
    "integral_at_peak",
    integral_at_peak,
    expected=lambda: multiplier.sel(horizon=to_spending("y").idxmax()),
    tolerance=0.005,
    hint="Sum both responses from horizon 0 up to the peak of GDP, and include the peak.",
)

# %% [markdown]
# ```{solution-start} vars-peak
# :class: dropdown
# ```

# %%
g, y = Theta[:, :, 0].T
peak = y.argmax()
peak_multiplier, integral_at_peak = ratio * y[peak] / g[0], M[peak]
measures = {
    "Peak multiplier": peak_multiplier,
    "Integral multiplier": integral_at_peak,
    "Spending then, over spending on impact": g[peak] / g[0],
}
table(pd.Series(measures), f"At horizon {peak}, where GDP peaks.")

# %% [markdown]
# The peak measure credits the first dollar with the work of all that follow. It is large whenever
# spending builds up slowly. Check a paper's definition before you compare its number with another's.
#
# ```{solution-end}
# ```
#
# ```{exercise} Lags and samples
# :label: vars-samples
#
# Let the Bayesian information criterion, BIC, choose the number of lags, with `var.lag_criteria`
# and `max_lags=8`. Then keep only the data from 1955Q1 on, after the Korean War, and take that
# sample's own mean of GDP over spending.
#
# Store three point estimates of the multiplier at horizon 7 as the list `three_multipliers`: the
# whole sample with BIC's lags, the later sample with the page's `lags`, and the later sample with
# the lags that BIC chooses for it. Which choice matters more, the lags or the sample? Use the
# bootstrap to see what each does to the band.
# ```


# %% tags=["scaffold"]
def best_lags(start: str) -> int:
    return ...  # var.lag_criteria has a row for each number of lags, and a column "BIC"


def two_year_multiplier(start: str, p: int) -> float:
    # Fit us[start:] with p lags. The ratio of GDP to spending is from levels[start:].
    return ...


three_multipliers = [
    two_year_multiplier("1947", best_lags("1947")),
    two_year_multiplier("1955", lags),
    two_year_multiplier("1955", best_lags("1955")),
]


# %% tags=["check"]
def multiplier_by_hand(start: str, p: int | None = None) -> float:
    if p is None:
        p = int(var.lag_criteria(us[start:], max_lags=8)["BIC"].idxmin())
    values = us[start:].to_numpy()
    past = [values[p - j : -j] for j in range(1, p + 1)]
    regressors = np.hstack([*past, np.ones((len(values) - p, 1))])
    b = np.linalg.lstsq(regressors, values[p:])[0]
    surprises = values[p:] - regressors @ b
    path = np.vstack([np.zeros((p - 1, 2)), surprises[:, 0] @ surprises])
    for _ in range(7):
        path = np.vstack([path, path[::-1][:p].ravel() @ b[:-1]])
    spent, gained = path.sum(axis=0)
    return (levels["y"] / levels["g"])[start:].mean() * gained / spent


report.check(
    "three_multipliers",
    three_multipliers,
    expected=lambda: [
        multiplier_by_hand("1947"),
        multiplier_by_hand("1955", lags),
        multiplier_by_hand("1955"),
    ],
    tolerance=0.002,
    hint="The later sample needs its own `ratio`. The best number of lags has the "
    "smallest BIC. Use the point estimate, not the median of a bootstrap.",
)

# %% [markdown]
# ```{solution-start} vars-samples
# :class: dropdown
# ```

# %%
rows = {}
for start in ("1947", "1955"):
    sample, shares = us[start:], levels[start:]
    chosen = int(var.lag_criteria(sample, max_lags=8)["BIC"].idxmin())
    units = dollars | {"ratio": (shares["y"] / shares["g"]).mean()}
    for rule, p in {"ours": lags, "BIC": chosen}.items():
        fitted = var.fit(sample, lags=p)
        many = bootstrap  # the page's own VAR has its draws already
        if (start, p) != ("1947", lags):
            many = fitted.bootstrap_responses(periods=8, draws=draws, seed=seed)
        point, many = (
            responses.multiplier(each, **units).sel(shock="g", horizon=7)
            for each in (fitted.responses(periods=8), many)
        )
        lower, _, upper = responses.bands(many, level=0.9).to_numpy()
        rows[f"From {start}, p = {p} ({rule})"] = [point.item(), lower, upper]
results = pd.DataFrame(rows, ["Multiplier", "Lower", "Upper"]).T
three_multipliers = list(results["Multiplier"].iloc[1:])
table(results, "The multiplier over two years, with the 90% band of the bootstrap.")

# %% tags=["remove-input"]
points = results["Multiplier"].to_numpy()
widths = (results["Upper"] - results["Lower"]).to_numpy()
finding(
    "The sample matters more. Dropping the war moves the estimate further than changing the lags "
    "does, and it widens the band.",
    holds=[
        abs(points[2] - points[0]) > abs(points[1] - points[0]),
        widths[2] > widths[0],
    ],
)

# %% [markdown]
# A criterion such as BIC rewards fit and charges for each coefficient. It picks a forecasting model,
# and knows nothing of multipliers. Precision comes from large movements in spending, and those come
# mostly with wars.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`stock2001` give a short and readable tour of what VARs can and cannot do.
# - {cite:t}`kilian2017` is the standard text on structural VARs, and {cite:t}`lutkepohl2005` on
#   estimating and checking the reduced form.
# - {cite:t}`ramey2016` surveys the ways to identify shocks, and {cite:t}`ramey2019` what they say about
#   multipliers.

# %% tags=["remove-input"]
page.colophon(lags=lags, periods=periods, draws=draws, seed=seed)
