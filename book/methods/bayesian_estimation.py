# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The Kalman filter and Bayesian estimation
#
# A model's multiplier depends on its parameters. How can data choose them, when we do not even see the
# shocks?
#
# **A filter gives the likelihood, and a prior fills in what the likelihood leaves open.**

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# Read the {doc}`primer on solving a model <dsge_solution>` first. All the data on this page are
# **simulated** from that model, so that we know the right answer. You will learn how to
#
# - track a hidden variable with the Kalman filter, and get the likelihood from it;
# - combine the likelihood with a prior;
# - explore the result with a Metropolis chain, and check the chain;
# - see why that chain is slow in a large model, and what does better;
# - find out whether an estimate comes from the data or from the prior.

# %%
import math
from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import signal, special, stats

from fiscalbook import dsge, report
from fiscalbook.report import COLOURS, figure, finding, table

page = report.Page()

# %% tags=["parameters"]
quarters = 200
steps = 3000  # of the chain that we write ourselves
draws = 8000  # steps of each of the library's random walks
seed = 0

# %% [markdown]
# ## A model with something hidden
#
# Here is the linear model of the {doc}`primer on solving a model <dsge_solution>`, in percent of
# output. Two things are new. `varobs` says that we observe only output. And the `shocks` block
# gives output a *measurement error*, a noise that the model does not explain.

# %%
TEXT = """
    var y pi i g;
    varexo e;
    parameters beta s_c kappa Gamma phi rho;
    beta = 0.99; s_c = 0.8; kappa = 0.045; Gamma = 1/(1 + s_c); phi = 1.5; rho = 0.8;

    model(linear);
      y - g = y(+1) - g(+1) - s_c*(i - pi(+1));
      pi = beta*pi(+1) + kappa*(y - Gamma*g);
      i = phi*pi;
      g = rho*g(-1) + e;
    end;

    shocks; var e; stderr 1; var y; stderr 0.7; end;
    varobs y;
"""
model = dsge.parse(TEXT)
true = model.solve().parameters.to_dict()
sigma, noise = 1.0, 0.7

rng = np.random.default_rng(seed)
shocks = pd.DataFrame({"e": sigma * rng.standard_normal(quarters)})
hidden = model.solve().simulate(shocks=shocks)
observed = hidden[["y"]] + noise * rng.standard_normal((quarters, 1))

# %% [markdown]
# That primer solved the model with a pencil: output is $M g_t$, where the
# {term}`integral multiplier` $M$ depends on the bank's response $\phi$ and the persistence $\rho$.
# So the solved model has two equations, one for a hidden **state** and one for what we see of it:
#
# $$
# \begin{aligned}
# g_t &= \rho\, g_{t-1} + \sigma\, \varepsilon_t, \\
# y^{\text{obs}}_t &= M g_t + v_t, \qquad \operatorname{Var}(v_t) = r^2 .
# \end{aligned}
# $$
#
# The shock $\varepsilon_t$ and the measurement error $v_t$ are independent and normal. Spending's
# shocks have the standard deviation $\sigma$, and the errors $r$, which the code calls `noise`.
# Every solved linear model has this *state-space* form, with matrices in place of the numbers. The
# multiplier is that primer's formula:


# %%
def multiplier(phi: float, rho: float) -> float:
    omega = true["s_c"] * true["kappa"] * (phi - rho) / (1 - true["beta"] * rho)
    return (1 - rho + omega * true["Gamma"]) / (1 - rho + omega)


# %% [markdown]
# ## The Kalman filter
#
# Suppose that, before seeing this quarter's output, we believe that $g_t$ is normal with the mean $m$
# and the variance $V$. The filter takes three steps.
#
# 1. **Forecast.** We expect output to be $Mm$. The surprise is $u_t = y^{\text{obs}}_t - Mm$, and its
#    variance is $S_t = M^2 V + r^2$.
# 2. **Update.** Regress the state on the surprise. The slope, or *gain*, is their covariance over its
#    variance, $K = MV/S_t$. The mean becomes $m + K u_t$, and the variance shrinks to $(1 - KM)\,V$.
# 3. **Move on.** Next quarter's state has $\rho$ times that mean, and $\rho^2$ times that variance plus
#    $\sigma^2$.
#
# We start from what we know with no data: $m = 0$ and $V = \sigma^2/(1 - \rho^2)$.
#
# The density of the whole sample is that of the first quarter, times that of the second given the
# first, and so on. Those are the normal densities of the surprises. So the filter also gives the
# **likelihood** of the parameters $\theta$:
#
# $$
# \log L(\theta) = -\frac{1}{2} \sum_t \left( \log (2\pi S_t) + \frac{u_t^2}{S_t} \right) .
# $$


# %%
y_observed = observed["y"].tolist()  # in a loop, plain floats are faster than arrays


def kalman(rho: float, phi: float = true["phi"], sigma: float = sigma) -> tuple:
    """The log-likelihood, and each quarter's mean and variance of the state."""
    rho, M = float(rho), float(multiplier(phi, rho))
    shock_variance, r2 = float(sigma) ** 2, noise**2
    m, V = 0.0, shock_variance / (1 - rho**2)
    total, means, variances = 0.0, [], []
    for y in y_observed:
        u, S = y - M * m, M * M * V + r2  # forecast
        total += math.log(2 * math.pi * S) + u * u / S
        K = M * V / S
        m, V = m + K * u, (1 - K * M) * V  # update
        means.append(m)
        variances.append(V)
        m, V = rho * m, rho * rho * V + shock_variance  # move on
    return -total / 2, means, variances


# %% [markdown]
# Give the filter the true parameters, and let it infer spending, which it has never seen. The table
# compares it with the naive answer, output divided by $M$, which keeps all of the measurement error.

# %%
means, variances = np.array(kalman(true["rho"])[1:])
M_true = multiplier(true["phi"], true["rho"])
reach = 1.645 * np.sqrt(variances)  # of a 90% band

fig, axes = report.panels(x="Quarter", y="Spending, percent of output", height=3.2)
ax, shown = axes[0, 0], np.arange(min(60, quarters))
ax.plot(shown, means[shown], label="Filtered")
ax.fill_between(shown, (means - reach)[shown], (means + reach)[shown], alpha=0.17, lw=0)
ax.plot(
    shown, hidden["g"].iloc[shown], "o", ms=3, color=COLOURS["published"], label="Truth"
)
figure(
    fig,
    "Spending as the filter infers it from output, with a 90% band. The data are "
    "simulated.",
    alt="The filtered estimate of spending and its band follow the true values.",
)

# %%
guesses = pd.DataFrame({"Filter": means, "Output over M": observed["y"] / M_true})
misses = guesses.sub(hidden["g"], axis=0)
table(
    misses.std().rename("Standard deviation"),
    "The errors in two estimates of spending.",
)
finding(
    "The filter tracks spending better than output alone does, and its 90% band "
    "holds the truth in about nine quarters of ten.",
    holds=[
        misses["Filter"].std() < misses["Output over M"].std(),
        abs((misses["Filter"].abs() < reach).mean() - 0.9) < 0.06,
    ],
)

# %% [markdown]
# ## Prior and posterior
#
# Now pretend that we do not know $\rho$. We could maximise the likelihood. But in larger models it is
# often nearly flat, or peaks at absurd values, so most authors add what they believed beforehand
# {cite:p}`an2007`. That belief is a density, the **prior** $p(\theta)$. Bayes' rule gives the belief
# after seeing the data, the **posterior**:
#
# $$
# p(\theta \mid \text{data}) \propto L(\theta)\, p(\theta) .
# $$
#
# For $\rho$ we take a beta distribution, which lives between zero and one, with a mean of 0.5 and a
# standard deviation of 0.2. With one unknown we can compute the posterior on a grid.

# %%
beta_shape = 2.625  # both shapes are this, for that mean and deviation
prior = stats.beta(beta_shape, beta_shape)


def log_posterior(rho: float) -> float:
    if not 0 < rho < 1:
        return -np.inf
    area = special.beta(beta_shape, beta_shape)  # makes the prior integrate to one
    return kalman(rho)[0] + math.log((rho * (1 - rho)) ** (beta_shape - 1) / area)


grid = np.linspace(0.002, 0.998, 499)
logs = np.array([log_posterior(rho) for rho in grid])
density = np.exp(logs - logs.max())
density /= np.trapezoid(density, grid)
exact_mean = np.trapezoid(grid * density, grid)

belief = {"rho": dsge.Prior("beta", 0.5, 0.2)}  # the library takes those two directly
estimation = dsge.Estimation(model, observed, priors=belief)
assert np.isclose(estimation.log_likelihood({"rho": 0.6}), kalman(0.6)[0])
assert np.allclose(estimation.log_posterior(pd.DataFrame({"rho": grid})), logs)

# %% [markdown]
# The library has no pencil solution. At each point it solves the model afresh and runs the same
# three steps with matrices: $S_t = MVM' + R$ and $K = VM'S_t^{-1}$, where $R$ is the covariance of the
# measurement errors. Its code is in {doc}`dsge.kalman </book/source/dsge_kalman>`. Priors can also
# stand in the file, in an `estimated_params` block.
#
# ## The Metropolis chain
#
# A grid of 100 points for each of 20 parameters would have $10^{40}$ points. So we wander through the
# posterior instead. From the present point, propose a random step, as likely one way as the other. If
# it leads uphill, take it. If it leads downhill, take it with a probability equal to the ratio of the
# two densities, and otherwise stay and count the present point again.
#
# Suppose that each point is visited in proportion to its density. Under this rule, the chain then
# moves from one point to another as often as it moves back, so those proportions last. So in the
# long run the visits are draws from the posterior. Only ratios are needed, which is why we can
# ignore the constant in Bayes' rule. This *random-walk Metropolis* chain is the simplest kind of
# **Markov chain Monte Carlo**, or **MCMC**: a way to draw from a distribution in which each draw is
# made from the one before.


# %%
def metropolis(
    log_density: Callable, start: ArrayLike, stride: float, steps: int
) -> np.ndarray:
    chain, height = [start], log_density(start)
    moves = stride * rng.standard_normal((steps, *np.shape(start)))
    for move, chance in zip(moves, np.log(rng.random(steps)), strict=True):
        proposal = chain[-1] + move
        new = log_density(proposal)
        if chance < new - height:  # in logs, a uniform number is below the ratio
            chain.append(proposal)
            height = new
        else:
            chain.append(chain[-1])
    return np.array(chain)


chain = metropolis(log_posterior, start=0.3, stride=0.1, steps=steps)
kept = chain[steps // 10 :]  # drop the "burn-in", which remembers the start

# %%
fig, axes = report.panels(1, 2, height=3.2)
left, right = axes.flat
left.plot(chain[:300], linewidth=1)
left.set(title="The chain's first steps", xlabel="Step", ylabel="ρ")
right.hist(kept, 25, density=True, alpha=0.35, label="Our chain")
right.plot(grid, density, color=COLOURS["estimate"], label="Posterior on the grid")
right.plot(grid, prior.pdf(grid), "--", color=COLOURS["context"], label="Prior")
right.set(title="Where it spends its time", xlabel="ρ", ylabel="Density", xlim=(0.3, 1))
figure(
    fig,
    "A Metropolis chain for the persistence of spending. The data are simulated.",
    alt="The chain climbs from its start and then wanders; its histogram matches the posterior.",
)

# %% [markdown]
# Two numbers can warn of a bad chain. Neighbouring draws are alike, so they are worth fewer
# independent ones. If draws $j$ steps apart have the correlation $c_j$, then $n$ of them have the
# **effective sample size**
#
# $$
# n_{\text{eff}} = \frac{n}{1 + 2\,(c_1 + c_2 + \dots)} ,
# $$
#
# and their mean has the standard error $\text{sd} / \sqrt{n_{\text{eff}}}$. The usual rule asks
# for an effective size of at least 400. The second number, **R-hat**, compares the spread of several
# chains together with the spread within each. It should be below 1.01.
#
# The library's random walk is in {doc}`dsge.metropolis </book/source/dsge_metropolis>`. It first
# climbs to the posterior's peak, the *mode*, and shapes its steps by the curvature there. It then
# runs two chains, and drops the first half of each. Grid, chain and library must agree, to within
# the error of simulation.


# %%
def effective_size(chain: np.ndarray) -> float:
    gaps = chain - chain.mean()
    c = signal.correlate(gaps, gaps)[len(gaps) :] / (gaps @ gaps)
    return len(chain) / (1 + 2 * c[: np.argmax(c < 0)].sum())  # later ones are noise


posterior = estimation.sample(draws=draws, seed=seed)
summary = posterior.summary().loc["rho"]
assert (
    abs(summary["mean"] - exact_mean) < 4 * summary["sd"] / summary["ess_bulk"] ** 0.5
)
assert abs(kept.mean() - exact_mean) < 4 * kept.std() / effective_size(kept) ** 0.5

# %%
columns = {"mean": "Mean", "lower": "Lower", "upper": "Upper"}
columns |= {"ess_bulk": "Effective size", "r_hat": "R-hat"}
table(
    posterior.summary()[list(columns)].rename(index={"rho": "ρ"}, columns=columns),
    "The library's posterior, with the shortest interval that holds 90% of it.",
    digits={"Effective size": 0, "R-hat": 3},
)
finding(
    "With one unknown, the chains converge and the data speak: the posterior is far "
    "narrower than the prior, and close to the true persistence.",
    holds=[
        posterior.converged,
        summary["sd"] < prior.std() / 3,
        abs(summary["mean"] - true["rho"]) < 3 * summary["sd"],
    ],
)

# %% [markdown]
# ## Why the random walk is slow
#
# With many parameters, almost every direction leads downhill. To be accepted, a step must be short:
# with $k$ parameters, the best stride is about $2.4/\sqrt{k}$ standard deviations in each. And a
# random walk keeps turning back, so that $n$ steps take it only $\sqrt{n}$ strides away. Crossing the
# posterior once therefore takes a number of steps in proportion to $k$.
#
# We can see this on the easiest posterior of all, in which the parameters are independent and
# standard normal. What counts is the number of evaluations of the posterior for each effective draw,
# because each one means solving the model and running the filter.


# %%
def cost(k: int) -> float:
    walk = metropolis(
        lambda x: -(x @ x) / 2, rng.standard_normal(k), 2.4 / k**0.5, 10 * steps
    )
    return len(walk) / np.mean([effective_size(each) for each in walk.T])


costs = pd.Series({k: cost(k) for k in (1, 5, 10, 20, 40)}, name="Evaluations")
table(
    costs.rename(lambda k: f"k = {k}"),
    "What one effective draw costs a random walk, by the number of parameters.",
    digits=0,
)
finding(
    "Even on a normal posterior, the cost grows in step with the number of "
    "parameters. With forty, as in a central bank's model, one effective draw takes "
    "about a hundred evaluations or more.",
    holds=[costs.is_monotonic_increasing, costs.loc[40] > 90],
)

# %% [markdown]
# ## What does better: learn the posterior's shape
#
# The walk is slow because it knows nothing of the posterior $f$ beyond the point where it stands.
# Suppose that we had a density $q$ that is close to $f$ and easy to draw from. Then we could propose
# a fresh draw from $q$, anywhere in the posterior. To correct for the difference between the two, give
# each point the *weight* $w = f/q$, and move from $\theta$ to $\theta'$ with the probability
#
# $$
# \min\left(1, \; \frac{w(\theta')}{w(\theta)}\right) .
# $$
#
# This is the *independence sampler*. If $q$ were exactly $f$, every proposal would be accepted, and
# the draws would be independent, however many parameters there were. Our first chain has shown us the
# posterior's mean and spread, so take for $q$ a Student $t$ distribution with those.

# %%
q = stats.t(5, kept.mean(), kept.std())
proposals = q.rvs(len(kept), random_state=rng)
log_w = [log_posterior(x) for x in proposals] - q.logpdf(proposals)

visits = [0]
for new in range(1, len(proposals)):
    accept = np.log(rng.random()) < log_w[new] - log_w[visits[-1]]
    visits.append(new if accept else visits[-1])
jumps = proposals[visits]
assert abs(jumps.mean() - exact_mean) < 4 * jumps.std() / effective_size(jumps) ** 0.5

# %% [markdown]
# Notice that we evaluated all the proposals before the chain began. That work can be shared among
# any number of processors, which the steps of a random walk cannot. The danger is a $q$ whose tails
# are too thin: a point out there has a huge weight, and the chain sticks to it.
#
# The library's {doc}`adaptive sampler </book/source/dsge_adaptive>` builds on this idea. It looks
# for the posterior's peaks, fits a mixture of skewed $t$ distributions to them over a few rounds, and
# takes short local steps wherever the weight is high. It stops by itself when every parameter has the
# effective size that you ask for. Let us try both of the library's samplers on three unknowns, by
# adding the bank's response $\phi$ and the size of the shocks $\sigma$.

# %%
belief |= {"stderr e": dsge.Prior("gamma", 1, 0.5)}
mild = dsge.Prior("gamma", 1.5, 0.2)
larger = dsge.Estimation(model, observed, priors=belief | {"phi": mild})
walked = larger.sample(draws=2 * draws, burn_in=0.2, seed=seed)
adapted = larger.sample_adaptive(effective=2000, seed=seed)


def library_cost(run: dsge.Posterior) -> float:
    return run.evaluations / run.summary()["ess_bulk"].min()


# %%
by_hand = [len(each) / effective_size(each) for each in (kept, jumps)]
race = pd.DataFrame(
    {
        "One unknown, by hand": by_hand,
        "Three unknowns, by the library": [library_cost(walked), library_cost(adapted)],
    },
    ["Random walk", "Learning the shape"],
)
table(
    race,
    "Evaluations for one effective draw. The library's figures are for the worst "
    "parameter, and include its tuning.",
    digits=1,
)
finding(
    "A sampler that learns the posterior's shape needs under half of the evaluations "
    "that a random walk needs, for the same precision.",
    holds=race.loc["Learning the shape"] < race.loc["Random walk"] / 2,
)

# %% [markdown]
# No sampler can draw from a peak that it has never seen, and R-hat cannot warn of one. A posterior with
# several peaks is best approached from two sides. The second is *tempering*, or sequential Monte
# Carlo, in {doc}`dsge.tempering </book/source/dsge_tempering>`. It starts with a thousand draws from
# the prior, and carries them through the densities $L(\theta)^b\, p(\theta)$ as $b$ rises from 0 to 1.
# The last exercise tries it.

# %% [markdown]
# ## How it misleads: a posterior always appears
#
# We came for the multiplier. Two economists estimate the three unknowns from the same data. One
# believes that the bank answers inflation mildly, and the other that it answers fiercely. Each
# turns every draw of the parameters into a multiplier, which gives the multiplier's own posterior.

# %%
banks = {"Mild bank": mild, "Fierce bank": dsge.Prior("gamma", 4, 0.5)}


def estimate(model: dsge.Model, observed: pd.DataFrame, bank: str) -> dsge.Posterior:
    problem = dsge.Estimation(model, observed, priors=belief | {"phi": banks[bank]})
    return problem.sample_adaptive(effective=1000, seed=seed)


def multipliers(posterior: dsge.Posterior) -> pd.Series:
    return multiplier(posterior.draws["phi"], posterior.draws["rho"])


rivals = {
    "Mild bank": adapted,  # the section above used this prior
    "Fierce bank": estimate(model, observed, "Fierce bank"),
}


# %%
def compare(found: dict, caption: str) -> pd.DataFrame:
    rows = {
        name: {
            "Prior φ": banks[name].mean,
            "φ": each.mean["phi"],
            "σ": each.mean["stderr e"],
            "Multiplier": multipliers(each).mean(),
            "Lower": multipliers(each).quantile(0.05),
            "Upper": multipliers(each).quantile(0.95),
            "R-hat": each.summary()["r_hat"].max(),
        }
        for name, each in found.items()
    }
    frame = pd.DataFrame(rows).T
    table(frame, caption, digits={"R-hat": 3})
    return frame


disputed = compare(
    rivals,
    "Two priors and one sample. Posterior means, the multiplier's 90% interval, and "
    "the worst R-hat.",
)

# %%
fig, axes = report.panels(1, 2, y="Density", height=3.4)
left, right = axes.flat
span = np.linspace(1, 6, 200)
for (name, each), colour in zip(
    rivals.items(), ["estimate", "alternative"], strict=True
):
    style = {"color": COLOURS[colour], "density": True, "alpha": 0.45}
    left.hist(each.draws["phi"], 30, label=name, **style)
    left.plot(span, banks[name].density(span), "--", color=COLOURS[colour])
    right.hist(multipliers(each), 30, **style)
left.plot([], [], "--", color=COLOURS["context"], label="Prior")
left.set_xlabel("The bank's response, φ")
right.set_xlabel("Multiplier")
right.axvline(
    M_true, color=COLOURS["published"], linestyle=":", label="True multiplier"
)
figure(
    fig,
    "Two posteriors from one simulated sample. Each economist gets back the belief "
    "about the central bank that she put in, and with it her own multiplier.",
    alt="Two posteriors lie on their priors, and give two different multipliers.",
    top=True,
)
finding(
    "The method answers even when the data cannot. Two economists estimate a model "
    "from one simulated sample, with different priors. Their computations pass every "
    "check, yet each one's multiplier lies outside the other's 90% interval.",
    holds=[
        all(each.converged for each in rivals.values()),
        disputed.loc["Mild bank", "Multiplier"] > disputed.loc["Fierce bank", "Upper"],
        disputed.loc["Fierce bank", "Multiplier"] < disputed.loc["Mild bank", "Lower"],
    ],
    top=True,
)

# %% [markdown]
# Neither R-hat nor the intervals warn of trouble. Yet output depends on $M$ and $\sigma$ only
# through their product: a small multiplier with large shocks looks exactly like the reverse. So
# $\phi$ is **not identified**. We can move it as far as we like, and keep the likelihood the same by
# moving $\sigma$.

# %%
for phi in (1.1, 4, 50):
    offset = multiplier(1.5, 0.8) / multiplier(phi, 0.8)
    assert np.isclose(kalman(0.8, phi, offset * sigma)[0], kalman(0.8, 1.5, sigma)[0])

# %% [markdown]
# More quarters would not help, and nor would longer chains. In a large model such flat directions
# of the likelihood are hard to see by algebra, so do what we did: draw each posterior over its
# prior, and estimate again with another prior. Do it for the multiplier too, since the priors on
# the parameters imply one for it.
#
# ## Where the book uses it
#
# {doc}`Yoshida <../papers/yoshida>` estimates a New Keynesian model of Japan in this way, with nine
# observed series, in two periods that have different priors. The VARs of
# {doc}`Morita <../papers/morita>` and of {doc}`Afonso and Sousa <../papers/afonso_sousa>` are
# Bayesian too, but need no filter, since all their variables are observed.
#
# ## Exercises
#
# Put your code in the place of each `...`, and do not round your answers. In the notebook, a check
# tells you whether they are right. It uses the page's variables, so choose new names for yours.
#
# ```{exercise} Better data
# :label: bayesian_estimation-observe
#
# Suppose that the two economists also observe spending, with no measurement error. Why should that
# identify the multiplier? Add `g` to `varobs`, and estimate again with each one's priors. Does it
# settle their dispute?
#
# Store the two posterior means of the multiplier as the list `new_multipliers`, with the mild bank
# first.
# ```

# %% tags=["scaffold"]
richer_text = ...  # TEXT, with one line changed
richer_data = ...  # `observed`, with a column of the true spending from `hidden`


def mean_multiplier(bank: str) -> float:
    return ...  # the page's estimate() and multipliers() do the work


new_multipliers = [mean_multiplier("Mild bank"), mean_multiplier("Fierce bank")]


# %% tags=["check"]
def means_on_a_grid() -> list:
    """With spending observed there is nothing to filter, and a grid is enough."""
    g, y = hidden["g"].to_numpy(), observed["y"].to_numpy()
    rhos, sigmas = np.linspace(0.005, 0.995, 199), np.linspace(0.3, 3, 136)[:, None]
    phis = np.linspace(1.005, 7.995, 700)[:, None]  # below one there is no solution
    squares = (1 - rhos**2) * g[0] ** 2 + ((g[1:] - np.outer(rhos, g[:-1])) ** 2).sum(1)
    of_g = np.log(1 - rhos**2) / 2 - len(g) * np.log(sigmas) - squares / sigmas**2 / 2
    of_rho = (np.exp(of_g - of_g.max()) * belief["stderr e"].density(sigmas)).sum(0)
    M = multiplier(phis, rhos)
    of_y = (M * (g @ y) - M**2 * (g @ g) / 2) / noise**2
    weights = np.exp(of_y - of_y.max()) * of_rho * prior.pdf(rhos)
    return [
        np.average(M, weights=weights * each.density(phis)) for each in banks.values()
    ]


report.check(
    "new_multipliers",
    new_multipliers,
    expected=means_on_a_grid,
    tolerance=0.005,  # leaves room for other random numbers
    hint="Both `varobs` and the data need `g`. Turn each draw into a multiplier, and "
    "then take the mean.",
)

# %% [markdown]
# ```{solution-start} bayesian_estimation-observe
# :class: dropdown
# ```

# %%
richer = dsge.parse(TEXT.replace("varobs y;", "varobs y g;"))
both = observed.assign(g=hidden["g"])
closer = compare(
    {bank: estimate(richer, both, bank) for bank in banks},
    "The same two priors, when spending is observed too.",
)
new_multipliers = list(closer["Multiplier"])
before, after = (np.ptp(each["Multiplier"]) for each in (disputed, closer))
finding(
    "The two multipliers come closer, but a gap remains.", holds=0.01 < after < before
)

# %% [markdown]
# Spending reveals $\sigma$, and output's slope on it reveals $M$. Now $\phi$ is identified, so enough
# data would bring the two together. But it is identified *weakly*: a large change in $\phi$ moves $M$
# only a little, and in a sample of this length the prior still counts. The interest rate with
# inflation would reveal $\phi$ directly.
#
# ```{solution-end}
# ```
#
# ```{exercise} The length of a stride
# :label: bayesian_estimation-stride
#
# Run our chain for $\rho$ with strides of 0.002, 0.1 and 3. Start each at the posterior mean,
# `exact_mean`, and take at least 750 steps. Store the three shares of proposals that are accepted,
# each between 0 and 1, as `accepted`.
#
# Is a high rate of acceptance a good sign? Look at how alike the draws of each chain are.
# ```


# %% tags=["scaffold"]
def share_accepted(stride: float) -> float:
    # metropolis() returns the chain. What does a refused proposal leave in it?
    return ...


accepted = [share_accepted(each) for each in (0.002, 0.1, 3)]


# %% tags=["check"]
def rate_on_the_grid(stride: float) -> float:
    """The chance of a move, summed over all starting points and all proposals."""
    proposed = np.exp(-((np.subtract.outer(grid, grid) / stride) ** 2) / 2)
    flow = np.minimum.outer(density, density) * proposed / (stride * np.sqrt(2 * np.pi))
    return flow.sum() * (grid[1] - grid[0]) ** 2


report.check(
    "accepted",
    accepted,
    expected=lambda: [rate_on_the_grid(each) for each in (0.002, 0.1, 3)],
    tolerance=0.07,  # leaves room for other random numbers
    hint="A refused proposal repeats the last value, so count the steps at which the "
    "chain changes. Give shares, not percentages.",
)

# %% [markdown]
# ```{solution-start} bayesian_estimation-stride
# :class: dropdown
# ```

# %%
rows = {}
for stride in (0.002, 0.1, 3):
    trial = pd.Series(metropolis(log_posterior, exact_mean, stride, 750))
    rows[f"Stride {stride}"] = {
        "Share accepted": (np.diff(trial) != 0).mean(),
        "Correlation ten steps apart": trial.autocorr(10),
    }
accepted = [row["Share accepted"] for row in rows.values()]
table(pd.DataFrame(rows).T, "Three chains, each started at the posterior mean.")

# %% [markdown]
# No. Tiny steps are nearly all accepted and go nowhere. Huge ones are nearly all refused. Either way
# the draws are alike, and the effective sample size is small. The best rate is about 0.44 with one
# parameter, and about a quarter with many.
#
# ```{solution-end}
# ```
#
# ```{exercise} Hindsight
# :label: bayesian_estimation-smooth
#
# The filter uses output up to each quarter. The *smoother*, `estimation.smooth`, uses the whole
# sample. Run it at the true parameters. Which tracks spending better, and in which quarter must
# they agree?
#
# The smoother's error is true spending less its estimate. Store the standard deviation of that
# error, in percent of output, as `smoother_error`.
# ```

# %% tags=["scaffold"]
smoothed = ...  # smooth takes a dict of values; its result has a table, `variables`
smoother_error = ...  # the truth is hidden["g"]


# %% tags=["check"]
def error_by_regression() -> float:
    """The smoother is the regression of each quarter's spending on all of output."""
    apart = abs(np.subtract.outer(range(quarters), range(quarters)))
    of_g = sigma**2 / (1 - true["rho"] ** 2) * true["rho"] ** apart
    of_y = M_true**2 * of_g + noise**2 * np.eye(quarters)
    return (hidden["g"] - M_true * of_g @ np.linalg.solve(of_y, y_observed)).std()


report.check(
    "smoother_error",
    smoother_error,
    expected=error_by_regression,
    tolerance=0.005,
    hint="Give `smooth` the true $\\rho$. Without it, it takes the prior's mean.",
)

# %% [markdown]
# ```{solution-start} bayesian_estimation-smooth
# :class: dropdown
# ```

# %%
filtered = kalman(true["rho"])[1]
smoothed = estimation.smooth({"rho": true["rho"]}).variables["g"]
assert np.isclose(smoothed.iloc[-1], filtered[-1])
errors = {"Filter": hidden["g"] - filtered, "Smoother": hidden["g"] - smoothed}
spread = pd.DataFrame(errors).std().rename("Standard deviation")
smoother_error = spread["Smoother"]
table(spread, "The errors in spending, without hindsight and with it.")
finding("The smoother does better.", holds=spread["Smoother"] < spread["Filter"])

# %% [markdown]
# Spending persists, so tomorrow's output is evidence about today's spending. In the last quarter
# there is no tomorrow. Papers use the smoother when they say which shocks caused a recession.
#
# ```{solution-end}
# ```
#
# ```{exercise} Two peaks
# :label: bayesian_estimation-peaks
#
# Write spending's shock as `s*e`, and give `s` a normal prior with a mean of 0.5 and a standard
# deviation of one. Observe only output, and keep all other parameters at their true values. The
# data cannot tell `s` from `-s`. What is the posterior probability that `s` is positive?
#
# Compare a random walk from one start with `sample_tempered`. Store the probability that you
# believe, between 0 and 1, as `chance_positive`.
# ```

# %% tags=["scaffold"]
signed_text = TEXT.replace("phi rho;", "phi rho s; s = 1;").replace("+ e;", "+ s*e;")

signed = ...  # a dsge.Estimation, with a prior for "s" alone
one_start = ...  # its sample(), with mode=signed.find_mode(starts=1)
tempered = ...  # its sample_tempered(); both results have a table, `draws`
chance_positive = ...


# %% tags=["check"]
def chance_on_a_grid() -> float:
    sizes = np.linspace(0.02, 4, 200)
    heights = np.array([kalman(true["rho"], sigma=each)[0] for each in sizes])
    likelihood = np.exp(heights - heights.max())
    above, below = stats.norm.pdf([sizes, -sizes], 0.5, 1) @ likelihood
    return above / (above + below)


report.check(
    "chance_positive",
    chance_positive,
    expected=chance_on_a_grid,
    tolerance=0.07,  # leaves room for other random numbers
    hint="A random walk stays on the peak where it began. The two peaks have the same "
    "likelihood, but not the same prior density.",
)

# %% [markdown]
# ```{solution-start} bayesian_estimation-peaks
# :class: dropdown
# ```

# %%
text = TEXT.replace("phi rho;", "phi rho s; s = 1;").replace("+ e;", "+ s*e;")
signed = dsge.Estimation(
    dsge.parse(text), observed, priors={"s": dsge.Prior("normal", 0.5, 1)}
)
runs = {
    "Random walk": signed.sample(
        draws=draws, mode=signed.find_mode(starts=1), seed=seed
    ),
    "Tempering": signed.sample_tempered(effective=2000, seed=seed),
}
size = runs["Tempering"].draws["s"].abs().mean()
chance = {name: (run.draws["s"] > 0).mean() for name, run in runs.items()}
chance_positive = chance["Tempering"]
chance["By the formula"] = 1 / (1 + np.exp(-size))
table(
    pd.Series(chance, name="Probability"),
    "The posterior probability that s is positive.",
)
finding(
    "The random walk passes every check of convergence, and never sees the second "
    "peak. Tempering gives each peak its weight.",
    holds=[
        runs["Random walk"].converged,
        chance["Random walk"] == 1,
        abs(chance["Tempering"] - chance["By the formula"]) < 0.04,
    ],
)

# %% [markdown]
# The likelihood is the same at both peaks, so their odds are those of the prior. At $s$ and $-s$ these
# are $e^{-(s - 0.5)^2/2} / e^{-(s + 0.5)^2/2} = e^{s}$, which gives the formula in the code.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`herbst2016` is the standard text, and {cite:t}`an2007` a shorter survey.
# - {cite:t}`smets2007` estimate the model from which most others descend.
# - Chapter 13 of {cite:t}`hamilton1994` derives the Kalman filter, and {cite:t}`gelman2013` explain
#   how to check a sampler.

# %% tags=["remove-input"]
page.colophon(quarters=quarters, steps=steps, draws=draws, seed=seed)
