# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Thresholds and generalised responses
#
# Spending may do more in a slump than in a boom. How do we measure that, when the slump will not last?
#
# **Simulate the future twice, with and without the spending, and let the regime change.**

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# Read the {doc}`primer on VARs <vars>` first. All the data on this page are **simulated**, so that we
# know the right answer. You will learn how to
#
# - estimate a VAR whose coefficients switch when a series crosses a threshold;
# - test whether there is a threshold at all;
# - compute responses when a shock can change the regime.

# %%
import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from fiscalbook import report, responses, var
from fiscalbook.report import COLOURS, figure, finding, number, say, table

page = report.Page()

# %% tags=["parameters"]
quarters = 1000
periods = 12  # horizons 0 to 11; horizon 0 is the impact
paths = 20000  # simulated futures for each response
draws = 500  # bootstrap samples for the test
seed = 0

# %% [markdown]
# ## An economy with two regimes
#
# Spending $g_t$ and output $y_t$ are in dollars, as gaps from their trends. The **regime** $R$ is a
# slump if last quarter's output was at or below a threshold, $y_{t-1} \le \gamma$, and normal
# otherwise:
#
# $$
# \begin{aligned}
# g_t &= 0.9\, g_{t-1} + 0.5\,\varepsilon^g_t, \\
# y_t - m_R\, g_t &= 0.5\,(y_{t-1} - m_R\, g_{t-1}) + \varepsilon^y_t .
# \end{aligned}
# $$
#
# If the regime never changed, output would be $m_R\, g_t$ plus noise, and the multiplier would be $m_R$
# at every horizon. We set it to 1.5 in a slump and 0.5 in normal times, with $\gamma = -1$.

# %%
REGIMES, m, gamma_true = ("slump", "normal"), (1.5, 0.5), -1.0
rng = np.random.default_rng(seed)


def simulate(quarters: int, rng: np.random.Generator) -> pd.DataFrame:
    g, y = np.zeros((2, quarters))
    for t, (policy, other) in enumerate(rng.standard_normal((quarters - 1, 2)), 1):
        m_R = m[0] if y[t - 1] <= gamma_true else m[1]
        g[t] = 0.9 * g[t - 1] + 0.5 * policy
        y[t] = m_R * g[t] + 0.5 * (y[t - 1] - m_R * g[t - 1]) + other
    return pd.DataFrame({"g": g, "y": y})


economy = simulate(quarters, rng)

# %% [markdown]
# With $Y_t = (g_t, y_t)'$, this is a **threshold VAR**: two ordinary VARs and a rule for choosing
# between them. Each has its own constants $D_R$, slopes $B_R$ and impact matrix $A_R$:
#
# $$
# Y_t = D_R + B_R\, Y_{t-1} + u_t, \qquad u_t = A_R\,\varepsilon_t, \qquad \Sigma_R = A_R A_R' .
# $$
#
# The rule looks at *last* quarter's output. Today's shock therefore cannot choose today's regime, which
# is why least squares still works.
#
# ## Finding the threshold
#
# If we knew $\gamma$, we would split the sample and run least squares on each part. So try every
# split, and keep the one with the smallest sum of squared residuals {cite:p}`tsay1998`. Only the
# observed values of $y_{t-1}$ need be tried. We *trim* the lowest and highest 15%, so that each
# regime has enough observations to estimate.
# The library's search is in {doc}`var.threshold </book/source/var_threshold>`.

# %%
Y = economy.to_numpy()
X = np.column_stack([np.ones(quarters - 1), Y[:-1]])
f = Y[:-1, 1]  # the threshold variable: last quarter's output


def least_squares(rows: np.ndarray) -> tuple:
    coefficients = np.linalg.lstsq(X[rows], Y[1:][rows])[0]
    return coefficients, Y[1:][rows] - X[rows] @ coefficients


def squares(gamma: float) -> float:
    return sum((least_squares(rows)[1] ** 2).sum() for rows in (f <= gamma, f > gamma))


fewest = int(np.ceil(0.15 * len(f)))
candidates = np.sort(f)[fewest - 1 : -fewest]
profile = np.array([squares(gamma) for gamma in candidates])
gamma = candidates[profile.argmin()]

model = var.fit_threshold(economy, by="y", lags=1, regimes=REGIMES)
assert model.threshold == gamma
assert np.allclose(model.profile["ssr"], profile)

# %% tags=["remove-input"]
fig, axes = report.panels(x="Candidate threshold", y="Sum of squared residuals")
ax = axes[0, 0]
ax.plot(candidates, profile, linewidth=1.2)
ax.plot(gamma, profile.min(), "o", color=COLOURS["estimate"], label="Estimate")
ax.axvline(gamma_true, color=COLOURS["published"], linestyle="--", label="Truth")
figure(
    fig,
    "The search for the threshold. The data are simulated.",
    alt="A jagged curve of the sum of squares against the threshold, with its minimum marked.",
)
say(f"""
    The search stops at {number(gamma)}, which puts {(f <= gamma).mean():.0%} of the quarters in a
    slump.
""")

# %% [markdown]
# The curve jumps each time that an observation changes sides, so an optimiser that follows slopes
# would be of no use.
#
# ## Is there a threshold at all?
#
# The search always finds one, even in data from a linear VAR. The natural test compares the fit of the
# two models by a likelihood ratio,
#
# $$
# \mathit{LR}(\gamma) = T \left( \log\det \hat\Sigma_{\text{linear}}
# - \log\det \hat\Sigma_{\gamma} \right),
# $$
#
# where each $\hat\Sigma$ is the covariance of all $T$ residuals. For a $\gamma$ fixed in advance,
# this would be about $\chi^2$, with a degree of freedom for each extra coefficient. But we take the
# *best* of hundreds of splits, and the best of many is large by luck alone.
#
# So we simulate the test's distribution {cite:p}`hansen1999`. Make artificial samples from the
# estimated *linear* VAR, repeat the whole search in each, and record the largest $\mathit{LR}$ that
# it finds.

# %%
u_linear = least_squares(np.full(len(f), True))[1]
u_split = np.vstack([least_squares(rows)[1] for rows in (f <= gamma, f > gamma)])
linear, split = (np.log(np.linalg.det(u.T @ u / len(u))) for u in (u_linear, u_split))
assert np.isclose(model.lr, len(f) * (linear - split))

test = var.linearity_test(model, draws=draws, seed=seed)
textbook = stats.chi2(df=X.shape[1] * Y.shape[1]).ppf(0.95)

# %% tags=["remove-input"]
false_alarms = (test.simulated > textbook).mean()
say(f"""
    The $\\chi^2$ table's 5% critical value is {number(textbook, 1)}. Of our {draws} samples with no
    threshold, **{false_alarms:.0%}** exceed it. The simulated critical value is
    {number(test.critical_value(0.95), 1)}, and our data give {number(test.statistic, 1)}.
""")
finding(
    "The table would find a threshold far too often. But here the simulated test rejects the "
    "linear VAR too.",
    holds=[false_alarms > 0.15, test.p_value < 0.05],
)

# %% [markdown]
# ## Responses within a regime
#
# In each regime we identify the spending shock as in the primer on VARs, with the Cholesky factor
# of $\Sigma_R$ as $A_R$. The easy next step is to treat each regime as a linear VAR, with the
# responses $B_R^h A_R$.

# %%
fits = [least_squares(rows) for rows in (f <= gamma, f > gamma)]
D = np.array([coefficients[0] for coefficients, _ in fits])
B = np.array([coefficients[1:].T for coefficients, _ in fits])
A = np.array([np.linalg.cholesky(u.T @ u / (len(u) - X.shape[1])) for _, u in fits])

frozen = np.array(
    [
        [np.linalg.matrix_power(B[R], h) @ A[R][:, 0] for h in range(periods)]
        for R in (0, 1)
    ]
)

held = var.generalised_responses(
    model, shock="g", periods=periods, paths=1, switching=False
)
assert np.allclose(held.responses.squeeze(), frozen)

# %% [markdown]
# This answers a strange question: what would spending do in a slump that *never ends*? Slumps do end,
# and ending them is the purpose of the spending.
#
# ## Generalised responses
#
# Once the regime can change, a shock's effect depends on where the economy starts, on the shock's
# size and sign, and on the shocks that come later. We cannot set later shocks to zero, as we do in
# a linear VAR, because they too move the economy across the threshold. {cite:t}`koop1996` average
# over them instead. The result is a generalised impulse response function, or GIRF. In our version,
# the **generalised response** to an extra $s$ standard deviations of the spending shock is a
# difference between two forecasts,
#
# $$
# \mathrm{E}[\,Y_{t+h} \mid Y_{t-1},\ s \text{ added to } \varepsilon^g_t\,]
# - \mathrm{E}[\,Y_{t+h} \mid Y_{t-1}\,].
# $$
#
# To compute it, pick a starting point, or *history*, from the quarters that the data place in the
# regime. Draw future shocks from the estimated ones. Run the model forward twice with those **same**
# shocks, once with the extra spending and once without. Repeat, and average the gap.

# %%
pool = np.vstack([u @ np.linalg.inv(A[R]).T for R, (_, u) in enumerate(fits)])  # shocks


def forward(now: np.ndarray, shocks: np.ndarray) -> np.ndarray:
    """Many futures at once. Each is in the regime that its own output calls for."""
    future = []
    for epsilon in shocks:
        R = (now[:, 1] > gamma).astype(int)  # 0 in a slump
        now = D[R] + np.einsum("pij,pj->pi", B[R], now)  # B_R Y, for each path p
        now += np.einsum("pij,pj->pi", A[R], epsilon)
        future.append(now)
    return np.array(future)


histories = rng.choice(Y[:-1][f <= gamma], paths)  # all in a slump
shocks = rng.choice(pool, (periods, paths))
pushed = shocks.copy()
pushed[0, :, 0] += 1
gaps = forward(histories, pushed) - forward(histories, shocks)
by_hand = gaps.mean(axis=1)

# %% [markdown]
# The library uses other random numbers, so it can agree only to within the error of simulation.
# Its code is in {doc}`var.generalised </book/source/var_generalised>`.

# %%
options = {"shock": "g", "periods": periods, "resample": "rows", "seed": seed}
free = var.generalised_responses(model, histories=paths // 20, paths=20, **options)

error = np.sqrt(2 / paths) * gaps.std(axis=1)  # of a difference between two such means
slump = free.responses.sel(regime="slump").squeeze()
assert np.allclose(slump, by_hand, atol=4 * error + 1e-9)

# %% [markdown]
# ## How it misleads: a regime is only where you start
#
# Now compare the two kinds of response, by the {term}`integral multiplier` that each gives.


# %%
def multiplier(found: var.GeneralisedResponses) -> xr.DataArray:
    dollars = responses.multiplier(found.responses, output="y", spending="g", ratio=1)
    return dollars.squeeze(drop=True)


if_held, if_free = multiplier(held), multiplier(free)

# %%
report.responses(
    {"Regime free to change": if_free, "Regime held fixed": if_held},
    across="regime",
    panels={"slump": "Starting in a slump", "normal": "Starting in normal times"},
    units="Integral multiplier",
    share_y=True,
    colours={"Regime held fixed": "alternative"},
    caption="The figure to remember. Two kinds of multiplier, on simulated data.",
    alt="Multipliers in a slump and in normal times, with the regime held and free.",
    top=True,
)

# %% tags=["remove-input"]
two_years = pd.DataFrame(
    {
        "True, regime held": m,
        "Estimated, regime held": if_held.sel(horizon=7),
        "Estimated, generalised": if_free.sel(horizon=7),
    },
    ["Starting in a slump", "Starting in normal times"],
)
table(two_years, "The multiplier over two years. The data are simulated.")
left = free.switch_probability.sel(regime="slump", horizon=4)
_, gap_held, gap_free = two_years.iloc[0] - two_years.iloc[1]
say(f"""
    A year after the shock, {left.sel(size=1).item():.0%} of the economies that began in a slump are
    out of it. Without the shock, {left.sel(size=0).item():.0%} would have been.
""")
finding(
    "In a simulated economy, spending that starts in a slump does more over two years than "
    "spending in normal times. But the gap is smaller than it would be if regimes never ended.",
    holds=0 < gap_free < gap_held,
    top=True,
)

# %% [markdown]
# Slumps end, and some economies that begin in normal times fall into one. So each generalised response
# mixes the two regimes. Nor is the mixture a simple average. A shock that tips the economy over the
# threshold changes the coefficients that act on *everything* in $Y_{t-1}$, not just on the extra
# spending. When you read of "the multiplier in recessions", find out whether the recession was allowed
# to end.
#
# These are point estimates. For bands, `var.bootstrap_generalised_responses` repeats everything on
# artificial samples, the search for the threshold included.
#
# ## Where the book uses it
#
# {doc}`Kim <../papers/kim>` asks whether American spending does more when credit is tight, with
# financial conditions as the threshold variable. {doc}`Local projections <local_projections>` also
# give responses by starting regime, and do so without a model of how regimes change.
#
# ## Exercises
#
# Put your code in the place of each `...`, and do not round your answers. In the notebook, a check
# tells you whether they are right. It uses the page's variables, so choose new names for yours.
#
# ```{exercise} Size and sign
# :label: thresholds-size
#
# In a linear VAR, every size of shock has the same multiplier. Here, start in a slump and let the
# regime change. Compare spending shocks of −4, −1, 1 and 4 standard deviations, with at least as
# many simulated futures as the page used. Which has the largest multiplier, and why?
#
# Store the four integral multipliers at horizon 7, in that order, as `by_size`.
# ```

# %% tags=["scaffold"]
sizes = [-4, -1, 1, 4]

sized = ...  # var.generalised_responses takes `sizes`; see how the page made `free`
by_size = ...  # the page's multiplier() gives an array by regime, size and horizon


# %% tags=["check"]
def simulated_by_size() -> list:
    without, found = forward(histories, shocks[:8]), []
    for size in (-4, -1, 1, 4):
        moved = shocks[:8].copy()
        moved[0, :, 0] += size
        spent, gained = (forward(histories, moved) - without).sum(axis=(0, 1))
        found.append(gained / spent)
    return found


report.check(
    "by_size",
    by_size,
    expected=simulated_by_size,
    tolerance=6 / np.sqrt(paths),  # leaves room for other random numbers
    hint='Take the regime "slump", and do not set `switching=False`: in a regime that is '
    "held fixed, size cannot matter.",
)

# %% [markdown]
# ```{solution-start} thresholds-size
# :class: dropdown
# ```

# %%
sizes = [-4, -1, 1, 4]
sized = var.generalised_responses(model, sizes=sizes, paths=paths // 500, **options)
by_size = multiplier(sized).sel(regime="slump", size=sizes, horizon=7).to_numpy()
out = sized.switch_probability.sel(regime="slump", size=sizes, horizon=4)
table(
    pd.DataFrame(
        {
            "Multiplier over two years": by_size,
            "Out of the slump after a year, %": 100 * out,
        },
        [f"{number(size, 0)} s.d." for size in sizes],
    ),
    "Shocks that start in a slump.",
    digits={"Out of the slump after a year, %": 0},
)

# %% tags=["remove-input"]
finding(
    "The largest cut has the largest multiplier, and the largest rise the smallest.",
    holds=np.diff(by_size) < 0,
)

# %% [markdown]
# A large rise ends the slump, and so spends most of its dollars where they do little. A large cut
# prolongs it, and does its harm where the multiplier is high.
#
# ```{solution-end}
# ```
#
# ```{exercise} A realistic sample
# :label: thresholds-short
#
# Real samples are nearer to 150 quarters. The code below simulates forty of that length. In each,
# estimate the threshold VAR as the page did, and test it with `var.linearity_test` and `draws=99`.
# How far does the estimated threshold stray, and how often does the test find the regimes that we
# know are there?
#
# Store the forty estimates of $\gamma$ as `short_thresholds`, and the test's forty statistics as
# `short_statistics`, in the order of the samples. You may ignore a warning that a regime is
# explosive on its own, which a few dozen observations can suggest by chance.
# ```

# %% tags=["scaffold"]
short_samples = [simulate(150, np.random.default_rng(k)) for k in range(1, 41)]

short_models = ...  # a threshold VAR for each sample
short_tests = ...  # a test of each model, which has a `statistic` and a `p_value`
short_thresholds = ...
short_statistics = ...

# %% tags=["check"]
from functools import cache


@cache
def searched(trial: int) -> tuple:
    """The threshold and the largest LR, from running sums of cross-products."""
    values = simulate(150, np.random.default_rng(trial)).to_numpy()
    rows = np.column_stack([np.ones(149), values[:-1], values[1:]])
    rows = rows[rows[:, 2].argsort()]
    sums = np.cumsum(rows[:, :, None] * rows[:, None, :], axis=0)

    def unexplained(s: np.ndarray) -> np.ndarray:
        slopes = np.linalg.solve(s[..., :3, :3], s[..., :3, 3:])
        return s[..., 3:, 3:] - s[..., 3:, :3] @ slopes

    allowed = slice(22, -23)  # 15% of 149 quarters is 23, in each regime
    both = unexplained(sums[allowed]) + unexplained(sums[-1] - sums[allowed])
    gain = np.linalg.det(unexplained(sums[-1])) / np.linalg.det(both).min()
    return rows[allowed, 2][np.linalg.trace(both).argmin()], 149 * np.log(gain)


report.check(
    "short_thresholds",
    short_thresholds,
    expected=lambda: [searched(k)[0] for k in range(1, 41)],
    tolerance=0.005,
    hint="Use one lag, last quarter's output as the threshold variable, and the page's "
    "trim of 15%. Do not give the true threshold to the search.",
)
report.check(
    "short_statistics",
    short_statistics,
    expected=lambda: [searched(k)[1] for k in range(1, 41)],
    hint="The statistic is the largest $\\mathit{LR}$ over all the splits. A model's "
    "`lr` is the one at its own threshold, which can be smaller.",
)

# %% [markdown]
# ```{solution-start} thresholds-short
# :class: dropdown
# ```

# %%
import warnings

short_thresholds, short_statistics, rejected = [], [], []
for trial in range(1, 41):
    sample = simulate(150, np.random.default_rng(trial))
    with warnings.catch_warnings(action="ignore", category=var.ExplosiveRegimeWarning):
        short = var.fit_threshold(sample, by="y", lags=1)
    tested = var.linearity_test(short, draws=99, seed=seed + trial)
    short_thresholds.append(short.threshold)
    short_statistics.append(tested.statistic)
    rejected.append(tested.p_value < 0.05)
outcomes = {
    "Threshold, 10th percentile": np.quantile(short_thresholds, 0.1),
    "Threshold, 90th percentile": np.quantile(short_thresholds, 0.9),
    "Median statistic": np.median(short_statistics),
    "Share of tests that reject the linear VAR": np.mean(rejected),
}
table(pd.Series(outcomes), "Short samples from the economy with two regimes.")

# %% tags=["remove-input"]
finding(
    "In most short samples the test misses the regimes.", holds=np.mean(rejected) < 0.5
)

# %% [markdown]
# Remember that in this economy one multiplier is three times the other. So a failure to reject is
# weak evidence that an economy is linear.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`hansen1999` surveys tests of linearity, and {cite:t}`tsay1998` extends the model to several
#   series. Chapter 18 of {cite:t}`kilian2017` covers nonlinear VARs of all kinds.
# - {cite:t}`koop1996` define generalised impulse responses.
# - {cite:t}`auerbach2012` let the regime change smoothly, and find larger multipliers in recessions.
#   {cite:t}`ramey2018` question that result.

# %% tags=["remove-input"]
page.colophon(quarters=quarters, periods=periods, paths=paths, draws=draws, seed=seed)
