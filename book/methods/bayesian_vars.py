# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Bayesian VARs
#
# A VAR has many coefficients, and a country has few quarters. How do we keep it from fitting noise?
#
# **Tell it what is plausible before it sees the data.** Bayes' rule says how to weigh that belief
# against the evidence.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# A VAR that is estimated with Bayes' rule is a Bayesian VAR, or BVAR. Read the
# {doc}`primer on VARs <vars>` first. You need no Bayesian statistics. You will learn how to
#
# - turn a prior and a likelihood into a posterior;
# - shrink a VAR towards a random walk, with the Minnesota prior;
# - let the data choose how much to shrink;
# - draw from a posterior by Gibbs sampling;
# - notice when a narrow band is the prior's work.

# %%
import numpy as np
import pandas as pd
from scipy import stats

from fiscalbook import data, report, responses, var
from fiscalbook.report import COLOURS, finding, number, say, table

page = report.Page()

# %% tags=["parameters"]
lags = 8
window = 80  # quarters in a sample
draws = 2000  # from the posterior
seed = 0

# %% [markdown]
# ## The data
#
# We take four American series: government purchases and GDP, both relative to the trend of GDP, the
# unemployment rate, and hours worked per person. All but unemployment are 100 times a log. Many
# countries have only twenty or thirty years of quarterly accounts, so we allow ourselves twenty.

# %%
accounts, labour = data.load("ramey_zubairy"), data.load("gali")
history = (100 * np.log(accounts.frame[["g", "y"]])).assign(
    unemployment=accounts.frame["unemployment"],
    hours=labour.frame["hours"] - labour.frame["population"],
)["1955":]
us = history.tail(window)

page.data_box(accounts, labour)

# %% [markdown]
# ## Bayes' rule, for one coefficient
#
# Start with one number: the persistence $\rho$ of GDP growth $x_t$, in $x_t = \rho\,x_{t-1} + u_t$. We
# take out the mean, and pretend for now to know the variance $\sigma^2$ of $u_t$.
#
# A Bayesian describes what she does not know by a probability distribution. Before she sees the data
# it is the **prior**, $p(\rho)$. The **likelihood**, $p(x \mid \rho)$, says how probable the data are
# under each value. **Bayes' rule** gives the **posterior**, her belief afterwards:
#
# $$
# p(\rho \mid x) = \frac{p(x \mid \rho)\; p(\rho)}{p(x)} .
# $$
#
# The denominator only makes the whole integrate to one. So we can compute the posterior on a grid, by
# multiplying two curves. Let the prior be normal, with the mean $m = 0$ and the standard deviation
# $v = 0.2$. It says that growth is probably hard to forecast.

# %%
x = us["y"].diff().dropna().to_numpy()
x = x - x.mean()
before, after = x[:-1], x[1:]
least_squares = before @ after / (before @ before)
sigma = (after - least_squares * before).std()

m, v = 0.0, 0.2
rho = np.linspace(-1, 1.2, 441)
curves = pd.DataFrame(index=rho)
curves["Prior"] = stats.norm.pdf(rho, m, v)
curves["Likelihood"] = stats.norm.pdf(after, np.outer(rho, before), sigma).prod(axis=1)
curves["Posterior"] = curves["Prior"] * curves["Likelihood"]
curves /= curves.sum() * (rho[1] - rho[0])

fig, axes = report.panels(x="Persistence of growth, ρ", y="Density", height=3.2)
styles = [("context", ":"), ("alternative", "--"), ("estimate", "-")]
for name, (colour, dashes) in zip(curves, styles, strict=True):
    axes[0, 0].plot(curves[name], dashes, color=COLOURS[colour], label=name)
report.figure(
    fig,
    "Bayes' rule. Each curve is scaled to have an area of one.",
    alt="The prior, the likelihood and the posterior, which lies between them.",
)

# %% [markdown]
# Here we do not need the grid. A normal prior times a normal likelihood is normal again. Call one
# over a variance a *precision*. The posterior's precision is the sum of the prior's and the data's.
# Its mean is an average of $m$ and the least-squares estimate $\hat\rho$, whose standard error is
# $s$:
#
# $$
# \bar\rho = \frac{m / v^2 + \hat\rho / s^2}{1 / v^2 + 1 / s^2} .
# $$
#
# This pull towards the prior is **shrinkage**. It is strong when the data say little, and fades as they
# pile up. The same $\bar\rho$ comes from least squares with one invented observation added, whose
# regressor is $\sigma / v$ and whose outcome is $m\,\sigma / v$. **A prior acts like extra data.**

# %%
s = sigma / np.sqrt(before @ before)
mean = (m / v**2 + least_squares / s**2) / (1 / v**2 + 1 / s**2)
assert np.isclose(mean, np.average(rho, weights=curves["Posterior"]))

longer = np.append(before, sigma / v), np.append(after, m * sigma / v)
assert np.isclose(mean, longer[0] @ longer[1] / (longer[0] @ longer[0]))

say(
    f"Least squares gives {number(least_squares)}, and the posterior mean is {number(mean)}."
)

# %% [markdown]
# ## The Minnesota prior
#
# With four series and eight lags, each equation has 33 coefficients. Least squares will fit our few
# quarters closely, noise and all. {cite:t}`litterman1986` and his colleagues in Minnesota proposed a
# prior with three ideas:
#
# 1. Each series is probably close to a random walk. Its own first lag has a prior mean of one, and
#    every other slope has a mean of zero.
# 2. Distant lags matter less, so we are surer that they are near zero.
# 3. Units should not matter.
#
# So in equation $i$, the coefficient on lag $j$ of series $k$ gets the prior standard deviation
#
# $$
# \frac{\lambda}{j} \times \frac{\sqrt{\Sigma_{ii}}}{s_k} ,
# $$
#
# where $s_k$ is the size of a typical surprise in series $k$, from its own autoregression. One number,
# the **tightness** $\lambda$, sets the strength of the whole prior. Near zero it imposes the random
# walks, and a large value gives least squares. The constants get a flat prior, which favours no value.
#
# As above, we add one invented row for each slope. We do it by hand, and then with
# {doc}`var.minnesota </book/source/var_minnesota>`.

# %%
n = us.shape[1]


def typical_surprises(series: pd.DataFrame) -> np.ndarray:
    own = [var.fit(series[[name]], lags=lags) for name in series]
    return np.sqrt([each.covariance.iloc[0, 0] for each in own])


def all_rows(series: pd.DataFrame, scales: np.ndarray, tightness: float) -> tuple:
    """The regressors and the outcomes: the data's rows, and then the prior's."""
    Y = series.to_numpy()
    past = [Y[lags - j : -j] for j in range(1, lags + 1)]
    X = np.hstack([np.ones((len(Y) - lags, 1)), *past])

    weights = np.outer(np.arange(1, lags + 1), scales).ravel() / tightness
    prior_mean = np.eye(n * lags, n)  # one on each series' own first lag
    X_prior = np.column_stack([np.zeros(n * lags), np.diag(weights)])
    Y_prior = weights[:, None] * prior_mean
    return np.vstack([X, X_prior]), np.vstack([Y[lags:], Y_prior])


scales, tightness = typical_surprises(us), 0.2
X_all, Y_all = all_rows(us, scales, tightness)
B_bar = np.linalg.lstsq(X_all, Y_all)[0]

model = var.fit_minnesota(us, lags=lags, tightness=tightness)
assert np.allclose(model.coefficients, B_bar)

# %% [markdown]
# ## How tight?
#
# The denominator of Bayes' rule now becomes useful. It is the **marginal likelihood**: the
# probability of the data, averaged over the prior. A prior that is too tight gives the data a low
# probability, because it rules out what happened. One that is too loose does too, because it gives
# most of its weight to absurd models. For this prior there is a formula, and the library picks the
# $\lambda$ that maximises it {cite:p}`giannone2015`.
#
# Does that help? We slide our twenty years through history, and each time forecast the next four
# quarters, which the model has not seen. We divide each series' root mean squared error, at each
# horizon, by that of least squares, and take the mean of those ratios.

# %%
ends = range(window, len(history) - 4, 12)
samples = [
    (history.iloc[end - window : end], history.iloc[end : end + 4]) for end in ends
]


def error(estimates: list) -> np.ndarray:
    """From each sample's coefficients, the error for each horizon and series."""
    misses = []
    for coefficients, (past, future) in zip(estimates, samples, strict=True):
        path = past.to_numpy()
        for _ in range(4):  # each forecast becomes the first lag of the next
            path = np.vstack([path, np.append(1, path[::-1][:lags]) @ coefficients])
        misses.append(future.to_numpy() - path[-4:])
    return np.sqrt(np.mean(np.square(misses), axis=0))


pasts = [past for past, _ in samples]
benchmark = error([var.fit(past, lags=lags).coefficients.values for past in pasts])
sizes = [typical_surprises(past) for past in pasts]


def relative_error(tightness: float) -> float:
    estimates = [
        np.linalg.lstsq(*all_rows(past, size, tightness))[0]
        for past, size in zip(pasts, sizes, strict=True)
    ]
    return (error(estimates) / benchmark).mean()


errors = pd.Series({each: relative_error(each) for each in (0.01, 0.05, 0.2, 1, 5)})

# With no tightness given, the library chooses it.
tuned = [var.fit_minnesota(past, lags=lags).coefficients.values for past in pasts]
automatic = (error(tuned) / benchmark).mean()
chosen = var.fit_minnesota(us, lags=lags)

# %% tags=["remove-input"]
fig, axes = report.panels(1, 2, x="Tightness λ, from random walks to least squares")
left, right = axes[0]
left.semilogx(chosen.profile, color=COLOURS["estimate"])
left.axvline(chosen.tightness, color=COLOURS["context"], linewidth=0.7)
left.set_title("Log marginal likelihood, last sample")
right.semilogx(errors, "o-", color=COLOURS["estimate"], label="A fixed λ")
right.axhline(
    automatic, color=COLOURS["alternative"], ls="--", label="λ chosen in each sample"
)
right.axhline(1, color=COLOURS["context"], ls=":", label="Least squares")
right.set_title("Forecast error, all samples")
report.figure(
    fig,
    "The figure to remember. Choosing the tightness, and what it does for forecasts of "
    "US data.",
    alt="The marginal likelihood and the relative forecast error against the "
    "tightness.",
    top=True,
)
say(
    f"In the last sample the marginal likelihood chooses $\\lambda = {number(chosen.tightness)}$."
)
finding(
    "On twenty years of American data, the Minnesota prior cuts a VAR's forecast "
    "errors by more than a tenth. The tightness that the data choose does nearly as "
    "well as the best one in hindsight.",
    holds=[automatic < 0.9, automatic < 1.1 * errors.min()],
    top=True,
)

# %% [markdown]
# Shrinkage adds a little bias, since the series are not really random walks. It removes much more
# noise.
#
# ## Gibbs sampling
#
# We want bands for impulse responses, which are complicated functions of the coefficients $B$ and the
# covariance $\Sigma$. The Bayesian way is to draw both from their posterior many times, and compute the
# responses for each draw. The middle 90% is a **credible interval**: given the model and the prior, it
# holds the true response with a probability of 90%.
#
# Often we cannot draw everything at once, but can draw each part if we know the rest. The **Gibbs
# sampler** does that in turn, again and again:
#
# 1. Given $\Sigma$, the coefficients are normal around $\bar B$, the estimate from all the rows. Their
#    covariance is as in any regression: between equations $i$ and $k$, it is $\Sigma_{ik} (X'X)^{-1}$.
# 2. Given $B$, we know the residuals $U$. Then $\Sigma$ has an **inverse Wishart** distribution, the
#    usual one for a covariance matrix. Its scale is $U'U$ plus the prior's, which is
#    $\operatorname{diag}(s_k^2)$. Its degrees of freedom are the number of rows plus the prior's
#    $n + 2$.
#
# One pass through both steps is a *sweep*. Each draw depends only on the one before, so they form a
# *Markov chain*. After some early sweeps, called the **burn-in**, the chain has forgotten where it
# began, and its draws come from the joint posterior. To draw from a distribution with such a chain
# is called **Markov chain Monte Carlo**, or **MCMC**. We start ours from a very bad guess.

# %%
rng = np.random.default_rng(seed)
root = np.linalg.inv(np.linalg.qr(X_all).R)  # root @ root.T is the inverse of X'X
Sigma, chain = 100 * np.eye(n), []
for _ in range(draws):
    B = B_bar + root @ rng.standard_normal(B_bar.shape) @ np.linalg.cholesky(Sigma).T
    U = Y_all - X_all @ B
    scale = U.T @ U + np.diag(scales**2)
    Sigma = stats.invwishart.rvs(len(U) + n + 2, scale, random_state=rng)
    chain.append(np.sqrt(Sigma[1, 1]))

exact = model.posterior(draws=draws, seed=seed)["covariance"].sel(
    variable="y", other="y"
)
ways = {"Gibbs, after 100 sweeps": chain[100:], "Direct draws": np.sqrt(exact)}
quantiles = pd.DataFrame(
    {name: np.quantile(each, [0.05, 0.5, 0.95]) for name, each in ways.items()},
    ["5%", "Median", "95%"],
)
report.responses(
    pd.Series(chain[:60]),
    x="Sweep of the sampler",
    units="Percent",
    height=2.6,
    caption="The start of the chain, for the standard deviation of a surprise in GDP.",
    alt="The Gibbs sampler's draws fall from a bad start, and then settle.",
)
table(quantiles.T, "The posterior of that standard deviation, in percent.", digits=3)
finding(
    "The chain forgets its start, and agrees with direct draws from the posterior.",
    holds=np.isclose(quantiles.iloc[:, 0], quantiles.iloc[:, 1], rtol=0.03),
)

# %% [markdown]
# We could check the chain because this prior is **conjugate**: the posterior has the same form as the
# prior, and the library draws from it directly. Restrict the structural shocks in richer ways, or let
# the coefficients drift, and that is lost. Gibbs sampling still works.
#
# ## How it misleads: a narrow band may be the prior's
#
# A prior that is good for forecasts is not neutral about policy. In a random walk every response
# stays for ever where it was on impact. So a tight prior says that the multiplier is the same at all
# horizons, and says so with confidence. We order spending first, and look at the multiplier over five
# years.

# %%
ratio = np.exp((us["y"] - us["g"]) / 100).mean()
settings = {"Tight, λ = 0.001": 0.001, "Chosen by the data": None, "Loose, λ = 1": 1}
multipliers = {}
for name, each in settings.items():
    fitted = var.fit_minnesota(us, lags=lags, tightness=each)
    paths = fitted.posterior_responses(draws=draws, seed=seed).sel(shock="g")
    multipliers[name] = responses.multiplier(
        paths, output="y", spending="g", ratio=ratio
    )

table(
    multipliers,
    "The integral multiplier under three priors. Posterior medians and 90% credible "
    "intervals.",
    horizons={0: "On impact", 7: "Two years", 19: "Five years"},
    level=0.9,
    digits=1,
)
tight, _, loose = (responses.bands(each, level=0.9) for each in multipliers.values())
width = [
    (band.sel(band="upper") - band.sel(band="lower"))[19] for band in (tight, loose)
]
finding(
    "A tight prior also makes the five-year multiplier look more than twice as precise "
    "as a loose one does, on the very same data.",
    holds=2 * width[0] < width[1],
    top=True,
)

# %% [markdown]
# So report a result under more than one prior. And remember that shrinkage identifies nothing. The
# multiplier still rests on the order of the series.
#
# ## Where the book uses it
#
# {doc}`Afonso and Sousa <../papers/afonso_sousa>` estimate a Bayesian structural VAR, and we draw
# from its posterior by Gibbs sampling. {doc}`Sign restrictions <sign_restrictions>` start from
# posterior draws under a flat prior. The {doc}`primer on estimation <bayesian_estimation>` applies
# Bayes' rule to a model that is built from economic theory.
#
# ## Exercises
#
# Put your code in the place of each `...`, and do not round your answers. In the notebook, a check
# tells you whether they are right. It uses the page's variables, so choose new names for yours.
#
# ```{exercise} The wrong centre
# :label: bayesian_vars-centre
#
# Take the quarterly changes of `g` and `y` in `us`, and fit a VAR of these two growth rates with
# the page's `lags`. Is a random walk still a sensible prior? Compare `own_lag=1` with `own_lag=0`,
# and let the data choose the tightness of each.
#
# Store the log marginal likelihood with `own_lag=0`, less that with `own_lag=1`, as
# `log_bayes_factor`. Which prior do the data loosen?
# ```

# %% tags=["scaffold"]
rates = ...  # the first quarter has no change, so drop it

around_zero = ...  # var.fit_minnesota; it has `tightness` and `log_marginal_likelihood`
around_one = ...
log_bayes_factor = ...


# %% tags=["check"]
def best_evidence(own_lag: float) -> float:
    """The largest log marginal likelihood, but for terms that both priors share."""
    changes = us[["g", "y"]].diff().dropna()
    s2 = np.array([var.fit(changes[[k]], lags=lags).covariance[k][k] for k in changes])
    values = changes.to_numpy()
    past = np.hstack([values[lags - j : -j] for j in range(1, lags + 1)])
    past, today = (each - each.mean(axis=0) for each in (past, values[lags:]))
    miss, found = today - own_lag * past[:, :2], []
    for each in np.geomspace(0.005, 5, 200):
        precision = np.outer(np.arange(1, lags + 1) ** 2, s2).ravel() / each**2
        total, cross = past.T @ past + np.diag(precision), past.T @ miss
        left = np.diag(s2) + miss.T @ miss - cross.T @ np.linalg.solve(total, cross)
        fit = -(len(miss) + 3) / 2 * np.linalg.slogdet(left).logabsdet
        found.append(fit - np.linalg.slogdet(total / precision).logabsdet)
    return max(found)


report.check(
    "log_bayes_factor",
    log_bayes_factor,
    expected=lambda: best_evidence(0) - best_evidence(1),
    tolerance=0.02,
    hint="Leave `tightness` out, so that each prior gets its own. Use only the two "
    "growth rates, and subtract in the order asked.",
)

# %% [markdown]
# ```{solution-start} bayesian_vars-centre
# :class: dropdown
# ```

# %%
rates = us[["g", "y"]].diff().dropna()
fits = {
    f"own_lag = {k}": var.fit_minnesota(rates, lags=lags, own_lag=k) for k in (1, 0)
}
centres = pd.DataFrame(
    {name: [fit.tightness, fit.log_marginal_likelihood] for name, fit in fits.items()},
    ["Tightness", "Log marginal likelihood"],
)
log_bayes_factor = centres.iloc[1, 1] - centres.iloc[1, 0]
table(centres, "Two priors for growth rates.")
finding(
    "The data prefer the prior that is centred on zero, and they loosen the other one.",
    holds=[
        centres.iloc[1, 1] > centres.iloc[1, 0],
        centres.iloc[0, 0] > centres.iloc[0, 1],
    ],
)

# %% [markdown]
# A random walk in the level is white noise in the growth rate. The difference between two log
# marginal likelihoods is the log of the **Bayes factor**, by which the data multiply the odds between
# the models.
#
# ```{solution-end}
# ```
#
# ```{exercise} More coefficients than data
# :label: bayesian_vars-lags
#
# With 20 lags of the four series in `us`, each equation has 81 coefficients for 60 observations,
# and `var.fit` refuses. Why can `var.fit_minnesota` go on? Fit it with `tightness=0.2`. How large
# are the coefficients on the distant lags?
#
# Each lag has 16 posterior means. Take the largest in absolute value, and store the 20 results,
# from lag 1 to lag 20, as `largest_by_lag`.
# ```

# %% tags=["scaffold"]
twenty_lags = ...  # print its `coefficients`, to see how the rows are ordered
lag_blocks = ...  # the slopes alone, as an array of the shape (20, 4, 4)
largest_by_lag = ...


# %% tags=["check"]
def largest_by_hand() -> np.ndarray:
    """The posterior mean, as an average of prior and data weighted by precision."""
    s2 = [var.fit(us[[k]], lags=20).covariance[k][k] for k in us]
    precision = np.diag(np.outer(np.arange(1, 21) ** 2, s2).ravel() / 0.2**2)
    values = us.to_numpy()
    past = np.hstack([values[20 - j : -j] for j in range(1, 21)])
    past -= past.mean(axis=0)
    b = np.linalg.solve(
        past.T @ past + precision, past.T @ values[20:] + precision[:, :n]
    )
    return abs(b).reshape(20, -1).max(axis=1)


report.check(
    "largest_by_lag",
    largest_by_lag,
    expected=largest_by_hand,
    tolerance=0.001,
    hint="The first row of `coefficients` holds the constants, so leave it out. Take "
    "absolute values before the maximum, and set the tightness.",
)

# %% [markdown]
# ```{solution-start} bayesian_vars-lags
# :class: dropdown
# ```

# %%
long = var.fit_minnesota(us, lags=20, tightness=0.2)
slopes = long.coefficients.to_numpy()[1:].reshape(20, n, n)
largest_by_lag = abs(slopes).max(axis=(1, 2))

largest = pd.Series(largest_by_lag, range(1, 21), name="Largest coefficient")
table(largest[[1, 2, 4, 8, 20]].rename("Lag {}".format), "Posterior means.", digits=3)
finding(
    "Beyond two years, every coefficient is below 0.05.", holds=largest.loc[9:] < 0.05
)

# %% [markdown]
# Each slope brings its own invented row, so there are always enough rows. A lag that the data know
# nothing about stays at its prior mean. This is how {cite:t}`banbura2010` fit VARs with over a
# hundred series.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`koop2010` survey Bayesian VARs and their samplers, and chapter 5 of {cite:t}`kilian2017`
#   puts them beside the other methods.
# - {cite:t}`gelman2013` is the standard text on Bayesian statistics.
# - {cite:t}`giannone2015` give the tightness a prior of its own, and add priors on the long run.

# %% tags=["remove-input"]
page.colophon(lags=lags, window=window, draws=draws, seed=seed)
