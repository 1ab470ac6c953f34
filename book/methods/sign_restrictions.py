# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Signs, zeros and foresight
#
# Theory seldom says that an effect is zero, but it often says which way it goes. Is that enough to
# measure a multiplier?
#
# **Signs give a range, not a number.** Where the draws fall within that range is decided by the
# algorithm, not by the data.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# Read the {doc}`primer on VARs <vars>` first. All the data on this page are **simulated**, so that we
# know the right answer. You will learn how to
#
# - list all the models that fit a VAR, by rotating its shocks;
# - keep those whose responses have the signs that you believe in;
# - tell what the data say from what the random rotations say;
# - use zeros to find a shock that is announced before it is spent.

# %%
import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook import FiscalbookError, report, responses, var
from fiscalbook.report import COLOURS, figure, finding, number, say, table

page = report.Page()

# %% tags=["parameters"]
quarters = 200  # a realistic sample
plenty = 20000  # a sample so long that sampling error hardly matters
draws = 4000  # accepted draws
seed = 0

# %% [markdown]
# ## An economy whose multiplier we know
#
# Spending $g_t$ and output $y_t$ are both in dollars, as gaps from their trends. With
# $Y_t = (g_t, y_t)'$,
#
# $$
# Y_t = 0.7\, Y_{t-1} + u_t, \qquad u_t = A\,\varepsilon_t, \qquad
# A = \begin{pmatrix} 1 & -0.1 \\ 0.8 & 1 \end{pmatrix}.
# $$
#
# The first column of $A$ is the spending shock, with a multiplier of 0.8 on impact. Both series fade
# alike, so that is its {term}`integral multiplier` at every horizon. The second column is the business
# cycle, which raises output and makes the government spend a little less. That reaction breaks the
# Cholesky assumption.

# %%
rng = np.random.default_rng(seed)


def simulate(B: np.ndarray, A: np.ndarray, names: list) -> tuple:
    """A long sample from a VAR(1), and the shocks that made it."""
    epsilon = rng.standard_normal((plenty, len(A)))
    Y = epsilon @ A.T
    for t in range(1, plenty):
        Y[t] += B @ Y[t - 1]
    return pd.DataFrame(Y, columns=names), epsilon


A_true = np.array([[1, -0.1], [0.8, 1]])
truth = A_true[1, 0] / A_true[0, 0]
economy, _ = simulate(0.7 * np.eye(2), A_true, ["g", "y"])

model = var.fit(economy, lags=1)
Sigma = model.covariance.to_numpy()

# %% [markdown]
# ## All the models that fit
#
# The data reveal $\Sigma = AA'$, and no more about $A$. The Cholesky factor $P$ is one solution. So
# is $PQ$ for any matrix with $QQ' = I$, since $PQQ'P' = \Sigma$, and there are no others. With two
# series such a $Q$ is a **rotation** by an angle $\theta$, apart from the sign of a column:
#
# $$
# A = PQ, \qquad
# Q = \begin{pmatrix} \cos\theta & -\sin\theta \\ \sin\theta & \cos\theta \end{pmatrix}.
# $$
#
# To identify the VAR is to choose $\theta$, and Cholesky chooses zero. **Sign restrictions** only rule
# angles out {cite:p}`uhlig2005`. Let us assume two things, both true of this economy:
#
# - a spending shock raises spending and output;
# - a business-cycle shock raises output and lowers spending.
#
# We go once round the circle, and keep the angles at which all four signs hold.

# %%
P = np.linalg.cholesky(Sigma)
theta = np.linspace(-np.pi, np.pi, 20000)
cos, sin = np.cos(theta), np.sin(theta)
Q = np.array([[cos, -sin], [sin, cos]]).transpose(2, 0, 1)  # a matrix for each angle
A = P @ Q
assert np.allclose(A @ A.mT, Sigma)  # they all fit; mT transposes each matrix

keep = (np.sign(A) == [[1, -1], [1, 1]]).all(axis=(1, 2))
by_hand = A[keep, 1, 0] / A[keep, 0, 0]  # the multipliers on impact

# %% tags=["remove-input"]
fig, axes = report.panels(
    1, 2, x="Angle θ, degrees", y="Dollars on impact", share_y=True
)
degrees = np.degrees(theta)
for j, ax in enumerate(axes.flat):
    ax.axhline(0, color=COLOURS["context"], linewidth=0.7)
    ax.plot(
        degrees[::50],
        A[::50, 0, j],
        color=COLOURS["alternative"],
        ls="--",
        label="Spending",
    )
    ax.plot(degrees[::50], A[::50, 1, j], label="Output")
    ax.axvspan(
        *degrees[keep][[0, -1]],
        color=COLOURS["context"],
        alpha=0.25,
        lw=0,
        label="All signs hold",
    )
    ax.set(
        title=["Spending shock", "Business-cycle shock"][j], xticks=range(-180, 181, 90)
    )
figure(
    fig,
    "The four entries of A at each angle. The data are simulated.",
    alt="Four waves against the angle of rotation, and the range in which their signs are right.",
)
say(f"""
    The angles from {degrees[keep][0]:.0f}° to {degrees[keep][-1]:.0f}° survive. Their multipliers run
    from {number(by_hand.min())} to {number(by_hand.max())}, and the true one is {number(truth)}.
""")
finding(
    "In a simulated economy, correct signs and a very long sample give a wide range of multipliers. "
    "It holds the truth, and values on both sides of one.",
    holds=[by_hand.min() < value < by_hand.max() for value in (truth, 1)],
    top=True,
)

# %% [markdown]
# That range is the **identified set**: all that the signs and endless data can tell us. Here the
# ends of the set are given by two simple regressions. One is the slope of a regression of $u^y$ on
# $u^g$. The other is one over the slope of $u^g$ on $u^y$. At one end the business cycle leaves
# spending alone, and at the other it leaves output alone.

# %%
ends = Sigma[0, 1] / Sigma[0, 0], Sigma[1, 1] / Sigma[0, 1]
assert np.allclose([by_hand.min(), by_hand.max()], ends, atol=0.005)

# %% [markdown]
# ## Drawing instead of listing
#
# With six series $Q$ has fifteen angles, too many for a grid. And in a real sample the lag
# coefficients $B$ and the covariance $\Sigma$ are uncertain too. So the usual algorithm draws at
# random:
#
# 1. Draw $B$ and $\Sigma$ from their *posterior*, a distribution around the least-squares estimates
#    that reflects their sampling error. The {doc}`primer on Bayesian VARs <bayesian_vars>` derives it.
# 2. Draw $Q$ uniformly: take columns of normal random numbers, and make them orthogonal and of length
#    one. With two series, that makes every angle equally likely.
# 3. Compute the responses from $A = PQ$, and keep the draw if every sign holds.
#
# The library takes the signs as a table, with a row for each shock: `"> 0 at 0"` means positive at
# horizon 0. On our long sample, step 1 adds almost nothing, so the library's multipliers must be
# spread like ours.
# Its code is in {doc}`var.signs </book/source/var_signs>`.

# %%
signs = {
    "spending": {"g": "> 0 at 0", "y": "> 0 at 0"},
    "cycle": {"g": "< 0 at 0", "y": "> 0 at 0"},
}


def impact_multipliers(sample: pd.DataFrame, signs: dict) -> xr.DataArray:
    found = var.sign_restrictions(
        var.fit(sample, lags=1), signs, draws=draws, seed=seed
    )
    paths = found.responses(periods=1).sel(shock="spending")
    return responses.multiplier(paths, output="y", spending="g", ratio=1).sel(horizon=0)


long = impact_multipliers(economy, signs)

shares = np.array([0.16, 0.5, 0.84])
below = [(long < value).mean() for value in np.quantile(by_hand, shares)]
assert np.allclose(below, shares, atol=2 / np.sqrt(draws))  # four standard errors

# %% [markdown]
# ## How it misleads: the band is not the set
#
# Papers usually report the median of the draws, and a band that holds 68% of them. It looks like an
# estimate with its sampling error. If it were, a hundred times more data would make it ten times
# narrower.

# %%
short = impact_multipliers(economy[:quarters], signs)
samples = {f"{quarters:,} quarters": short, f"{plenty:,} quarters": long}
bands = pd.DataFrame(
    {name: responses.bands(each, level=0.68) for name, each in samples.items()},
    ["Lower", "Median", "Upper"],
).T

# %% tags=["remove-input"]
table(bands, "The multiplier on impact, with its 68% band. The data are simulated.")
lower, median, upper = bands.iloc[1]
widths = bands["Upper"] - bands["Lower"]
finding(
    "The longer sample does not even halve the width of the band.",
    holds=widths.iloc[1] > widths.iloc[0] / 2,
)
fig, axes = report.panels(
    x="Multiplier on impact", y="Density of the draws", height=3.4
)
ax, bins = axes[0, 0], np.linspace(0.4, 2.8, 49)
ax.axvspan(lower, upper, color=COLOURS["estimate"], alpha=0.17, lw=0, label="68% band")
ax.hist(long, bins, density=True, histtype="step", lw=1.8, label="Accepted draws")
ax.axvline(truth, color=COLOURS["published"], linestyle="--", label="Truth")
figure(
    fig,
    f"The figure to remember. Multipliers that pass the signs, on {plenty:,} simulated quarters.",
    alt="A histogram of the multipliers, with their band and the true value.",
    top=True,
)
finding(
    "The usual summary, a median with a 68% band, misleads: the median is above one, the truth is "
    "below one, and the band misses it.",
    holds=[truth < 1 < median, truth < lower],
    top=True,
)

# %% [markdown]
# The data give the ends of the set, and are silent inside it. Where the draws pile up is a fact about
# drawing angles uniformly, a prior belief that nobody chose on economic grounds.
# This is the warning of {cite:t}`baumeister2015`. Trust what holds over the whole set, and be wary of
# the median.
#
# ## Fiscal foresight
#
# So far, what surprised the VAR also surprised the people in the economy. But budgets are debated and
# announced. Take a second economy, in which news $n_t$ of spending comes a quarter early, and firms
# start work as soon as they hear it:
#
# $$
# \begin{aligned}
# g_t &= 0.5\, g_{t-1} + n_{t-1} + 0.3\,\varepsilon^g_t, \\
# n_t &= \varepsilon^n_t, \\
# y_t &= 0.5\, g_t + 0.8\, n_t + 1.5\,\varepsilon^y_t .
# \end{aligned}
# $$
#
# The shocks are a true surprise in spending $\varepsilon^g_t$, the news $\varepsilon^n_t$ and the
# business cycle $\varepsilon^y_t$. An economist who does not see $n_t$ fits a VAR to spending and
# output, with spending first.

# %%
# The three equations as a VAR in (g, n, y). The shocks: surprise, news and cycle.
B_news = np.array([[0.5, 1, 0], [0, 0, 0], [0.25, 0.5, 0]])
A_news = np.array([[0.3, 0, 0], [0, 1, 0], [0.15, 0.8, 1.5]])
foreseen, epsilon = simulate(B_news, A_news, ["g", "n", "y"])

blind = var.fit(foreseen[["g", "y"]], lags=4)
news = pd.Series(epsilon[:, 1])
today, before = (blind.residuals["g"].corr(news.shift(lag)) for lag in (0, 1))

# %% tags=["remove-input"]
say(f"""
    Her spending shock has a correlation of {number(today)} with today's news, and of {number(before)}
    with *last quarter's*.
""")
finding("What she calls a surprise is largely old news.", holds=before**2 > 0.5)

# %% [markdown]
# She dates the shock too late, after output has begun to respond {cite:p}`ramey2011`. No rotation
# can help: her residuals are no longer mixtures of today's shocks alone, so there is no $A$ to find
# {cite:p}`leeper2013`.
#
# ## Zeros
#
# The cure has two parts. Add a series that moves with the news, such as a forecast or a share price.
# Then say what news is: a shock that leaves spending **unchanged** today, and raises it later.
#
# We cannot wait for a random $Q$ to give an exact zero, so we build it in. If $q$ is the shock's column
# of $Q$, its impact on spending is $f'q$, where $f'$ is the first row of $P$. Draw a normal vector,
# take away its part along $f$, and scale it to length one. Then $f'q = 0$, and the signs are checked as
# before.

# %%
informed = var.fit(foreseen, lags=1)
P_news = np.linalg.cholesky(informed.covariance)
B = informed.coefficients.to_numpy()[1:].T

f, q = P_news[0], rng.standard_normal((2 * draws, 3))
q -= np.outer(q @ f, f) / (f @ f)
q /= np.linalg.norm(q, axis=1, keepdims=True)
impact = q @ P_news.T
impact = impact[impact @ B[0] > 0]  # spending rises at horizon 1

one_zero = {"news": {"g": "= 0 at 0, > 0 at 1"}}
loose = var.sign_restrictions(informed, one_zero, draws=draws, seed=seed)
output = loose.responses(periods=1).sel(shock="news", variable="y")

below = [(output < value).mean() for value in np.quantile(impact[:, 2], shares)]
assert np.allclose(impact[:, 0], 0)
assert np.allclose(below, shares, atol=3 / np.sqrt(draws))  # both sides are random now

# %% [markdown]
# One zero leaves a set, because the business cycle does not move spending on impact either, and any
# blend of it with news passes. So describe that shock too: it moves neither spending nor the news.
# With three series $Q$ has three angles. Two zeros on one shock and one on another fix them all.

# %%
three_zeros = one_zero | {"cycle": {"g": "= 0 at 0", "n": "= 0 at 0", "y": "> 0 at 0"}}
tight = var.sign_restrictions(informed, three_zeros, draws=draws, seed=seed)

true_path = np.array([np.linalg.matrix_power(B_news, h) @ A_news for h in range(8)])
found = tight.responses(periods=8).sel(shock="news")
assert np.allclose(found.median("draw"), true_path[:, :, 1], atol=8 / np.sqrt(plenty))

# %% tags=["remove-input"]
late = blind.responses(periods=8).sel(shock="g")
fig, axes = report.panels(
    1, 3, x="Quarters after the shock", y="Output, dollars", share_y=True
)
report.plot_response(axes[0, 0], late.sel(variable="y"), label="Estimate")
for ax, each in zip(axes[0, 1:], (loose, tight), strict=True):
    paths = each.responses(periods=8).sel(shock="news", variable="y")
    report.plot_response(ax, paths.median("draw"), draws=paths, level=0.68)
for ax, title in zip(
    axes.flat, ["Without the news", "One zero", "Three zeros"], strict=True
):
    ax.plot(
        true_path[:, 2, 1],
        "o",
        ms=4,
        color=COLOURS["published"],
        label="True response to news",
    )
    ax.set_title(title)
figure(
    fig,
    "Output after a spending shock, in three VARs. The bands are 68%, and the data are simulated.",
    alt="The VAR without news misses the first response, one zero gives a wide band, and three "
    "zeros recover the truth.",
)
blind_m, tight_m = (
    responses.multiplier(each, output="y", spending="g", ratio=1)
    .sel(horizon=7)
    .median()
    for each in (late, found)
)
true_g, _, true_y = true_path[:, :, 1].sum(axis=0)
true_m = true_y / true_g
say(f"""
    The true two-year multiplier of news is {number(true_m)}. The VAR without the news finds
    {number(blind_m)}, and the one with the news and three zeros {number(tight_m)}.
""")
finding(
    "The VAR without the news understates the multiplier. With the news and three zeros we come "
    "within a tenth of the truth.",
    holds=[blind_m < true_m - 0.1, abs(tight_m - true_m) < 0.1],
)

# %% [markdown]
# A VAR without the news never counts the output that came before the spending. The extra series makes
# the answer possible, and the extra assumptions make it sharp.
#
# ## Where the book uses it
#
# {doc}`Morita <../papers/morita>` takes his signs from a model, uses builders' share prices as
# $n_t$, and defines news by two quarters of zeros. Our report on that paper also reweights the
# draws, as {cite:t}`arias2018` advise when there are zeros. {doc}`Kim <../papers/kim>` meets
# foresight in another way, by adding professional forecasts of spending to the VAR, and our report
# on it does the same.
#
# ## Exercises
#
# Put your code in the place of each `...`, and do not round your answers. In the notebook, a check
# tells you whether they are right. It uses the page's variables, so choose new names for yours.
#
# ```{exercise} Assume less
# :label: sign_restrictions-fewer
#
# In the first economy, drop the row for the business cycle, and assume only that a spending shock
# raises spending and output. We do not care about the other shock, so does it matter?
#
# Find the smallest and the largest angle $\theta$ that now survive, in degrees, as in the page's
# first figure. Store them as the list `angle_range`. What is the identified set for the multiplier?
# Compare your answer with the library's draws.
# ```

# %% tags=["scaffold"]
spending_column = A[:, :, 0]  # a row for each angle in `theta`: the impact on g and y

survives = ...  # True or False, for each angle
angle_range = [..., ...]  # np.degrees turns radians into degrees


# %% tags=["check"]
def ends_by_algebra() -> np.ndarray:
    """Output's impact is zero at one end, and spending's at the other."""
    correlation = Sigma[0, 1] / np.sqrt(Sigma[0, 0] * Sigma[1, 1])
    return np.degrees([-np.arcsin(correlation), np.arccos(0)])


report.check(
    "angle_range",
    angle_range,
    expected=ends_by_algebra,
    tolerance=1,
    hint="Ask only that both entries of the first column be positive. Negative angles "
    "count too, and `theta` is in radians.",
)

# %% [markdown]
# ```{solution-start} sign_restrictions-fewer
# :class: dropdown
# ```

# %%
survives = (A[:, :, 0] > 0).all(axis=1)
angle_range = np.degrees(theta[survives][[0, -1]])
say(f"The angles from {number(angle_range[0], 0)}° to {angle_range[1]:.0f}° survive.")

fewer = impact_multipliers(economy, {"spending": signs["spending"]})
extremes = {"Smallest": fewer.min().item(), "Largest": fewer.max().item()}
table(pd.Series(extremes), "Multipliers among the accepted draws.")

# %% [markdown]
# The set is now every positive number: at one end output's response goes to zero, and at the other
# spending's. We get back what we assumed, and nothing else. Shocks are uncorrelated, so what we say of
# the others restricts the one that we care about.
#
# ```{solution-end}
# ```
#
# ```{exercise} A wrong sign
# :label: sign_restrictions-wrong
#
# In the first economy, assume that a spending shock raises spending and *lowers* output on impact,
# and that the business cycle raises both. Two of these signs are false. Do the data object? Store
# the median of the multiplier on impact, on the long sample `economy`, as `wrong_median`.
#
# Then find four signs that the data do reject. Store them as the list `impossible_signs`, with 1
# for a rise and −1 for a fall, in this order: $g$ and $y$ after the spending shock, then $g$ and
# $y$ after the business cycle.
# ```

# %% tags=["scaffold"]
false_signs = {
    "spending": {"g": ..., "y": ...},  # texts like those in the page's `signs`
    "cycle": {"g": ..., "y": ...},
}
wrong_median = ...  # impact_multipliers gives the draws

# Write Sigma[0, 1] in terms of the entries of A. Which signs cannot give it?
impossible_signs = [..., ..., ..., ...]


# %% tags=["check"]
def median_on_the_grid() -> float:
    passing = A[(np.sign(A) == [[1, 1], [-1, 1]]).all(axis=(1, 2))]
    return np.median(passing[:, 1, 0] / passing[:, 0, 0])


def no_angle_gives(answer: list) -> bool:
    """A column's sign is free, so only the product of its two signs counts."""
    given = np.reshape(answer, (2, 2))
    passing = (np.sign(A.prod(axis=1)) == given.prod(axis=1)).all(axis=1)
    return (abs(given) == 1).all() and not passing.any()


report.check(
    "wrong_median",
    wrong_median,
    expected=median_on_the_grid,
    tolerance=min(9 / np.sqrt(draws), 0.28),  # leaves room for other random numbers
    hint="Restrict both shocks, use the long sample, and take the median, not the mean.",
)
report.check(
    "impossible_signs",
    impossible_signs,
    holds=no_angle_gives,
    hint="Give four values, each 1 or −1. False signs are not enough: no angle may "
    "pass. Are the two residuals correlated positively or negatively?",
)

# %% [markdown]
# ```{solution-start} sign_restrictions-wrong
# :class: dropdown
# ```

# %%
wrong = {
    "spending": {"g": "> 0 at 0", "y": "< 0 at 0"},
    "cycle": {"g": "> 0 at 0", "y": "> 0 at 0"},
}
band = responses.bands(impact_multipliers(economy, wrong), level=0.68)
wrong_median = band.sel(band="median").item()
table(band, "The multiplier's median and 68% band.")

impossible_signs = [1, -1, -1, 1]  # the false spending shock, and the true cycle
try:
    impact_multipliers(economy, wrong | {"cycle": signs["cycle"]})
except FiscalbookError as error:
    say(f"*{str(error).splitlines()[0]}*")

# %% [markdown]
# The data do not object to the first pair of rows, although every multiplier is then negative. They
# reject the second pair, in which both shocks move the series in opposite directions.
# The residuals are positively correlated, so at least one shock must move them together. That is all
# that the data insist on. Finding draws that pass is no evidence that the signs are right.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`fry2011` review the method and its traps. Chapter 13 of {cite:t}`kilian2017` is the
#   textbook account.
# - {cite:t}`baumeister2015` show what the random rotations assume, and {cite:t}`arias2018` how to
#   combine signs with zeros.
# - {cite:t}`mountford2009` apply signs to fiscal policy, and {cite:t}`leeper2013` analyse foresight.

# %% tags=["remove-input"]
page.colophon(quarters=quarters, plenty=plenty, draws=draws, seed=seed)
