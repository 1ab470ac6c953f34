# ---
# jupyter:
#   fiscalbook:
#     start_early: true
#     paper_sizes:
#       effective: 5100
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Yoshida: living hand to mouth
#
# Since Japan's interest rate reached zero in 1999, do more of its households spend all that they
# earn? The paper estimates one model of the economy twice, before and after that date. It finds that
# the share of such households rose from 4.7% to 16.5%. But the beliefs that it starts from, its
# *priors*, are not the same in the two periods. We repeat the estimation on public data, and add a
# *ceiling* on the share that the paper does not have. Above it, the model works in reverse: a higher
# interest rate raises demand.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# This lesson follows {cite:t}`yoshida2026`, a discussion paper from Osaka Metropolitan University. It
# is worth a week because it takes every step of modern work with a {term}`DSGE model`, on a model that
# is small enough to derive in an evening. You will learn how to
#
# - derive a New Keynesian model in which some households do not save;
# - estimate it by Bayesian methods, and check that the sampler has converged;
# - tell what the data say from what the priors say;
# - solve the model when the policy rule switches, as it does at the zero lower bound.
#
# Read the primers on {doc}`solving a DSGE model <../methods/dsge_solution>`,
# {doc}`Bayesian estimation <../methods/bayesian_estimation>` and
# {doc}`occasionally binding constraints <../methods/occbin>` first. The
# {doc}`replication report <../replications/yoshida_replication>` checks the rest of the paper.
# Equations, tables and figures with a number have that number in the paper. Those with a letter are
# ours.

# %%
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook import data, dsge, report, responses
from fiscalbook.report import finding, number, say

page = report.Page()

# %% tags=["parameters"]
effective = 400  # the sampler stops when its draws are worth so many independent ones
draws = 0  # or so many random-walk steps in each of two chains; the paper takes 500000
starts = 12  # of each search for the posterior's peaks, or modes
seed = 0
data_file = ""  # your own data, laid out like `fiscalbook data export yoshida`

# %% [markdown]
# ## The data
#
# The paper calls its two periods *terms*. The first runs from 1972 to early 1999. The second starts
# when the Bank of Japan cut its overnight interest rate, the *call rate*, to zero, and it ends in 2023.
# Growth slowed between the terms, and incomes became less equal. That is why the author expects more
# households to live hand to mouth in the second.

# %% tags=["specification"]
panel = data.load("yoshida" if data_file else "yoshida_extended", file=data_file)
observed = panel.frame.filter(like="_obs")
split = pd.Period("1999Q2")  # the first quarter of the second term

known = observed["gr_y_obs"].dropna().index
if data_file and not known[39] < split <= known[-40]:
    split = known[len(known) // 2]  # each term needs 40 quarters of your data
terms = {1: slice(None, split - 1), 2: slice(split, None)}

# %%
page.data_box(panel)
report.series(
    100 * observed,
    labels=panel,
    shade=observed.index.to_series() >= split,
    shade_label=f"Second term, from {split}",
    columns=3,
    caption="""Figure A. The observed series. Growth and inflation are per quarter. The
        others are deviations from a Hodrick-Prescott trend.""",
    alt="The observed series, one to a panel, with the second term shaded.",
)

# %% [markdown]
# The paper uses nine series: the growth of output, consumption, investment and the real wage, and then
# employment, government spending, debt, inflation and the call rate. Notice that none of them is about
# single households. The share that does not save must be inferred from how total consumption moves
# with income.
#
# We do not have the author's data, so ours are {term}`stand-ins <stand-in>` from public sources. The
# box at the top of the page says which series this run has. In the sources edition, the national
# accounts before 1980 come from the OECD. The bundled edition starts in 1980, and has no wages and no
# call rate.
#
# ## The model
#
# The model is a smaller relative of {cite:t}`smets2007`, with the two kinds of household of
# {cite:t}`gali2007`. We derive each condition, and then take its linear approximation. The equations
# keep the paper's numbers, so they are not in order.
#
# ### Growth, and how to remove it
#
# Technology $Z_t$ grows by the factor $z\, e^{z^z_t}$ each quarter. Here $z$ is the trend, and $z^z_t$
# is a shock to growth with the persistence $\rho_z$:
#
# $$ z^z_t = \rho_z\, z^z_{t-1} + \varepsilon_{z,t} . \tag{57} $$
#
# Output, consumption, investment, capital and the wage all inherit this growth, so we divide them by
# $Z_t$. A hat marks the log deviation of such a ratio from its {term}`steady state`. Last quarter's
# capital was divided by $Z_{t-1}$, so in today's units it is $\hat k_{t-1} - z^z_t$.
#
# ### Households that save
#
# A share $1 - \omega$ of households is *Ricardian*, marked $rc$. They choose consumption $c^{rc}_t$,
# real money $m_t$ and hours $l_t$ to maximise
#
# $$
# \mathrm{E}_0 \sum_{t=0}^\infty \beta^t \left[ \frac{(c^{rc}_t)^{1-\theta}}{1-\theta}
# + Z_t^{-\theta} \frac{m_t^{1-\zeta}}{1-\zeta}
# - Z_t^{1-\theta} \frac{l_t^{1+\varphi}}{1+\varphi} \right] . \tag{1}
# $$
#
# Here $\beta$ is the discount factor and $\theta$ is risk aversion. The parameters $\zeta$ and
# $\varphi$ are the inverse elasticities of money demand and labour supply. The powers of $Z_t$ keep
# money and hours from trending. The budget constraint is
#
# $$
# c^{rc}_t + i_t + m_t + b_t = w_t l_t + r^k_t k_{t-1}
# + \frac{R_{t-1} b_{t-1} + m_{t-1}}{\Pi_t} + d_t - \tau_t . \tag{3}
# $$
#
# The household buys goods, invests $i_t$, and holds money and bonds $b_t$. It earns the wage $w_t$,
# the rent $r^k_t$ on its capital $k_{t-1}$, and firms' profits $d_t$. It pays a lump-sum tax $\tau_t$.
# Bonds pay the gross interest rate $R_t$, and prices rise by the factor $\Pi_t$. The first-order
# conditions for bonds, hours and money are
#
# $$
# (c^{rc}_t)^{-\theta} = \beta\, \mathrm{E}_t \left[ \frac{R_t}{\Pi_{t+1}} (c^{rc}_{t+1})^{-\theta}
# \right], \tag{11}
# $$
#
# $$ w_t / Z_t = l_t^\varphi\, (c^{rc}_t / Z_t)^\theta , \tag{12} $$
#
# $$ m_t^{-\zeta}\, (c^{rc}_t / Z_t)^\theta = 1 - 1/R_t . \tag{13} $$
#
# The first is the Euler equation: a yen saved must be worth as much as a yen spent. The second says
# that the wage just makes up for the effort. The third says that the convenience of money just makes
# up for the lost interest. With stable prices, (11) gives the steady state $R = z^\theta / \beta$. Now
# take logs, and write $\hat r_t$ for the deviation of the interest rate and $\pi_t$ for inflation:
#
# $$
# \hat c^{rc}_t = \mathrm{E}_t \left[ \hat c^{rc}_{t+1} + z^z_{t+1}
# - (\hat r_t - \pi_{t+1}) / \theta \right], \tag{42}
# $$
#
# $$ \hat w_t = \varphi\, \hat l_t + \theta\, \hat c^{rc}_t , \tag{45} $$
#
# $$ \zeta\, \hat m_t = \theta\, \hat c^{rc}_t - \hat r_t / (R - 1) . \tag{46} $$
#
# ### Investment
#
# Capital depreciates at the rate $\delta$. Changing the pace of investment wastes a share $S$ of it:
#
# $$ k_t = (1-\delta)\, k_{t-1} + \left[ 1 - S(i_t / i_{t-1}) \right] i_t . \tag{4} $$
#
# On the trend there is no waste, so $S(z) = S'(z) = 0$. The curvature is $S''(z) = 1/\kappa$, so a
# large $\kappa$ makes investment easy to change. Let $q_t$ be the value of a unit of installed capital,
# *Tobin's q*. The first-order conditions for investment and capital are
#
# $$
# 1 = q_t \left[ 1 - S_t - S'_t \frac{i_t}{i_{t-1}} \right] + \mathrm{E}_t \left[
# \frac{\Pi_{t+1}}{R_t} q_{t+1} S'_{t+1} \frac{i_{t+1}^2}{i_t^2} \right], \tag{14}
# $$
#
# $$
# q_t = \mathrm{E}_t \left[ \frac{\Pi_{t+1}}{R_t} \left( r^k_{t+1} + (1-\delta)\, q_{t+1} \right)
# \right] . \tag{15}
# $$
#
# A unit of investment costs one. It adds to capital today, and it lowers the cost of investing more
# tomorrow. Capital is worth the present value of its rents. Write
# $x_t = \hat\imath_t - \hat\imath_{t-1} + z^z_t$ for the growth of investment above its trend. Then
# (14), (15) and (4) become
#
# $$ x_t = \frac{z}{R}\, \mathrm{E}_t x_{t+1} + \frac{\kappa}{z^2}\, \hat q_t , \tag{47} $$
#
# $$
# \hat q_t = \mathrm{E}_t \left[ \frac{r^k}{R}\, \hat r^k_{t+1} + \frac{1-\delta}{R}\, \hat q_{t+1}
# - (\hat r_t - \pi_{t+1}) \right], \tag{48}
# $$
#
# $$
# \hat k_t = \frac{1-\delta}{z} (\hat k_{t-1} - z^z_t)
# + \left( 1 - \frac{1-\delta}{z} \right) \hat\imath_t . \tag{52}
# $$
#
# ### Households that do not save
#
# The other share, $\omega$, is {term}`non-Ricardian <non-Ricardian household>`, marked $nrc$. These
# households work the same hours as the savers, and consume what is left after tax:
#
# $$ c^{nrc}_t = w_t l_t - \tau_t . \tag{16} $$
#
# In the steady state, taxes are shared out so that both kinds consume the same amount. Any *change* in
# tax falls on both alike. We measure the deviations of taxes, spending and debt in units of
# steady-state output. With $c_y$ for consumption over output, and $s_w$ for wages over consumption,
#
# $$ \hat c^{nrc}_t = s_w (\hat w_t + \hat l_t) - \hat\tau_t / c_y , \tag{43} $$
#
# $$ \hat c_t = (1-\omega)\, \hat c^{rc}_t + \omega\, \hat c^{nrc}_t . \tag{44} $$
#
# ### Firms
#
# Each firm makes its own variety of goods, with $y_t = k_{t-1}^\alpha (Z_t l_t)^{1-\alpha}$. It hires
# the cheapest mix of inputs, in which capital has the share $\alpha$ of costs. In logs, these two
# statements are
#
# $$ \hat y_t = \alpha\, (\hat k_{t-1} - z^z_t) + (1-\alpha)\, \hat l_t , \tag{50} $$
#
# $$ \hat w_t + \hat l_t = \hat r^k_t + \hat k_{t-1} - z^z_t . \tag{51} $$
#
# Real marginal cost is then $\widehat{mc}_t = (1-\alpha)\, \hat w_t + \alpha\, \hat r^k_t$. Buyers
# substitute between varieties with the elasticity $\psi$, so a firm would like the constant markup
# $\psi / (\psi-1)$. But each quarter a random share $\eta$ of firms cannot change its price
# {cite:p}`calvo1983`. A firm that can change it therefore aims at an average of its future costs. Each
# further quarter gets $\eta z / R$ times the weight of the one before: the price survives with
# probability $\eta$, sales grow by $z$, and they are discounted by $R$. So the log of the new price,
# relative to the price level, is
#
# $$
# p^*_t = \left(1 - \frac{\eta z}{R}\right) \widehat{mc}_t
# + \frac{\eta z}{R}\, \mathrm{E}_t \left[ p^*_{t+1} + \pi_{t+1} \right] .
# $$
#
# Only new prices move the price level, so $\eta\, \pi_t = (1-\eta)\, p^*_t$. Eliminate $p^*$ to get the
# New Keynesian Phillips curve:
#
# $$
# \pi_t = \frac{z}{R}\, \mathrm{E}_t \pi_{t+1}
# + \frac{1-\eta}{\eta} \left(1 - \frac{\eta z}{R}\right) \widehat{mc}_t . \tag{49}
# $$
#
# ### Policy, and the market for goods
#
# The government spends $g_t$, and borrows what taxes do not cover:
#
# $$ b_t = R_{t-1} b_{t-1} / \Pi_t + g_t - \tau_t . \tag{40} $$
#
# In the steady state, debt is $b_y$ times a quarter's output. Interest adds to it, and inflation and
# growth wear it down. Taxes respond to debt with the strength $\phi_b$, and spending has the
# persistence $\rho_g$:
#
# $$
# \hat b_t = \frac{R}{z} \left[ \hat b_{t-1} + b_y (\hat r_{t-1} - \pi_t - z^z_t) \right]
# + \hat g_t - \hat\tau_t , \tag{53}
# $$
#
# $$ \hat\tau_t = \frac{\phi_b}{z}\, \hat b_{t-1} + \varepsilon_{\tau,t} , \tag{55} $$
#
# $$ \hat g_t = \rho_g\, \hat g_{t-1} + \varepsilon_{g,t} . \tag{56} $$
#
# The central bank follows a *Taylor rule*, with the inertia $\rho_r$ and the responses $\phi_\pi$ to
# inflation and $\phi_y$ to output. Last, output is consumed, invested or bought by the government.
# With $i_y$ for investment over output,
#
# $$
# \hat r_t = \rho_r\, \hat r_{t-1} + \phi_\pi\, \pi_t + \phi_y\, \hat y_t + \varepsilon_{r,t} ,
# \tag{58}
# $$
#
# $$ \hat y_t = c_y\, \hat c_t + i_y\, \hat\imath_t + \hat g_t . \tag{54} $$
#
# The four $\varepsilon$ are independent normal shocks. The ratios come from the steady state. By (15),
# capital earns $r^k = R - 1 + \delta$. It receives the share $\alpha (\psi-1)/\psi$ of output, which
# gives the stock of capital. Investment keeps that stock growing, and consumption takes what spending
# leaves. Labour receives the share $(1-\alpha)(\psi-1)/\psi$, which gives $s_w$.
#
# ### The model file
#
# The equations stand in a {download}`Dynare file <../models/yoshida.mod>`, with the paper's numbers as
# tags. The paper's own linear equations differ from ours in five places. It has total consumption in
# (45) and (46). It drops $\alpha$ before $z^z_t$ in (50), drops $z^z_{t+1}$ from (47), and discounts by
# $1/R$ in (49). The report {ref}`weighs each difference <yoshida-errata>`. To compare like with like,
# we use the paper's equations. Set `reading` to `"corrected"` to rerun the lesson with ours.
#
# The paper fixes $\beta = 0.996$, $\theta = 1.5$, $\zeta = \varphi = 2$, $\delta = 0.06$, $\psi = 11$,
# $\alpha = 0.33$, $\eta = 0.75$ and $\kappa = 7$. Spending and debt have their average ratios to output
# in each term. For the other parameters, the file holds the paper's estimates.

# %% tags=["specification"]
reading = "published"
calibration = {}  # your changes to the fixed parameters, such as {"eta": 0.9}


def load(term: int, reading: str = reading, **options: object) -> dsge.Model:
    macros = {"TERM": term, "READING": reading, **options}
    return dsge.load(report.book_file("models/yoshida.mod"), macros=macros)


models = {term: load(term) for term in terms}
labels = {1: "First term", 2: "Second term", **models[1].long_names}
units = dict.fromkeys(["gd", "bd"], "Percent of output")
units |= dict.fromkeys(["r", "pi"], "Points a quarter")

# %% [markdown]
# ### Why the share matters
#
# Let government spending rise. A saver sees the future taxes behind it, and faces a higher interest
# rate, so she consumes less. A non-Ricardian household sees only today's higher earnings in (43), and
# spends them. If there are enough such households, total consumption rises. This is called *crowding
# in*. Turn the dial to find the share at which it starts.


# %%
def per_unit(paths: xr.DataArray) -> xr.DataArray:
    """The responses to a spending shock of 1% of output, in percent."""
    paths = paths.sel(shock="e_g")
    return paths / paths.sel(variable="gd", horizon=0, drop=True)


by_share = {}
for omega in [0, 0.05, 0.1, 0.15, 0.2, 0.25]:
    values = pd.DataFrame([{**calibration, "omega": omega}])
    by_share[omega] = per_unit(models[2].solve_many(values, periods=13).responses)

# %%
report.responses(
    by_share,
    dial="Share of non-Ricardian households, ω",
    start=0.2,
    panels=["cd_rc", "cd_nrc", "cd", "yd"],
    labels=labels,
    caption="""Figure B. Spending rises by 1% of output. The other parameters are the
        paper's for the second term. Empty panels mean no unique solution.""",
    alt="The responses of each kind of consumption, of their total, and of output.",
)

# %%
consumption = by_share[max(by_share)].sel(variable="cd")
finding(
    """At the top of the dial, consumption rises on impact. But the rise lasts for only
    one quarter: then earnings fall back, and taxes start to repay the debt.""",
    holds=[consumption.sel(horizon=0) > 0, consumption.sel(horizon=slice(1, 8)) < 0],
)

# %% [markdown]
# ## Estimation
#
# ### The likelihood and the priors
#
# *Measurement equations* tie each observed series to the model. The four growth rates get back the
# trend that we removed. For output,
#
# $$ \Delta \log y^{obs}_t = \log z + z^z_t + \hat y_t - \hat y_{t-1} + v_{y,t} . \tag{59} $$
#
# The other five series are read off directly, as in $\pi^{obs}_t = \pi_t + v_{\pi,t}$. Four shocks
# cannot explain nine series exactly, so each series has its own *measurement error* $v$. The
# {term}`Kalman filter` then gives the likelihood, and simply skips any observation that is missing.
# As the paper seems to, we measure the call rate per year, and spending and debt against their own
# trends. These are not quite the model's units, so the report tries both.
#
# There are 21 unknowns in each term: eight coefficients, and the standard deviations of four shocks
# and nine errors. Each needs a prior.

# %% tags=["specification"]
coefficients = ["omega", "phi_pi", "phi_y", "phi_b", "rho_g", "rho_z", "rho_r", "log_z"]
coefficients = [name for name in coefficients if name not in calibration]
symbols = {"omega": "ω", "phi_pi": "ϕπ", "phi_y": "ϕy", "phi_b": "ϕb", "rho_g": "ρg"}
symbols |= {"rho_z": "ρz", "rho_r": "ρr", "log_z": "log z"}
labels |= {name: f"{labels[name]}, {symbol}" for name, symbol in symbols.items()}


def describe(prior: dsge.Prior) -> str:
    return f"{prior.shape} {prior.mean:g} ({prior.sd:g})"


# %%
report.table(
    {t: {n: describe(models[t].priors[n]) for n in coefficients} for t in terms},
    "Table 3. The priors: shape, mean and, in brackets, standard deviation.",
    labels=labels,
)

# %% [markdown]
# Read the first row with care. The prior for $\omega$ has the same mean in both terms, but in the
# second it is twice as tight. Suppose that the data favour a small share in both terms. Then they can
# pull the first estimate far below 0.25, while the prior holds the second one up. That would look like
# a rise. We test this below.
#
# ### A ceiling on the share
#
# We make one addition to these priors, and it is our choice, not the paper's. A higher interest rate
# makes savers spend less. But it also lowers wages and raises profits, which go to the savers. If
# $\omega$ is large enough, the savers are few, and each gains so much that the model turns upside
# down: a higher rate then *raises* demand. All the paper's estimates are on the ordinary side of this
# turning point, so we keep to that side.
#
# To find the point, we hold the interest rate fixed. An ordinary model then has many solutions, and an
# upside-down one has exactly one. So we raise $\omega$ in steps of 0.05, and take the last step before
# the solution becomes unique. The function `pose` cuts off the prior there, and joins it to the model
# and the data.


# %% tags=["specification"]
def ceiling(model: dsge.Model) -> float:
    peg = {**calibration, "phi_pi": 0, "phi_y": 0, "rho_r": 0, "phi_b": 0.03}
    trials = pd.DataFrame({"omega": np.arange(1, 20) / 20, **peg})
    unique = model.solve_many(trials, periods=1).verdict == "determinate"
    return trials["omega"][~unique.cummax()].max()


def pose(model: dsge.Model, frame: pd.DataFrame, **priors: object) -> dsge.Estimation:
    priors = model.priors | priors
    priors["omega"] = replace(priors["omega"], bounds=(0, ceiling(model)))
    sample = frame.reindex(columns=model.observed)  # a series that we lack is all gaps
    priors = {name: prior for name, prior in priors.items() if name not in calibration}
    return dsge.Estimation(model, sample, priors=priors, fixed=calibration)


# %% [markdown]
# ### Drawing from the posterior
#
# The {term}`posterior` is the likelihood times the prior. We explore it by Markov chain Monte Carlo
# (MCMC). For each term, the paper runs two chains of 500,000 steps of the random-walk
# {term}`Metropolis sampler`, and so can you, with the parameter `draws`. We use a sampler that learns
# the posterior's shape as it goes, and needs far fewer steps.


# %% tags=["specification"]
def estimate(
    problem: dsge.Estimation, effective: int = effective, draws: int = draws
) -> dsge.Posterior:
    if draws:  # the paper's method
        mode = problem.find_mode(starts=starts, seed=seed)
        return problem.sample(draws=draws, chains=2, mode=mode, seed=seed)
    return problem.sample_adaptive(effective=effective, starts=starts, seed=seed)


# %% [markdown]
# Two numbers tell whether the chains have run for long enough. {term}`R-hat` compares the chains with
# each other, and should be below 1.01. The {term}`effective sample size` counts how many independent
# draws they are worth, and should be at least 400. This cell takes some seconds.

# %%
posteriors = {t: estimate(pose(models[t], observed[terms[t]])) for t in terms}
for term, posterior in posteriors.items():
    say(f"**{labels[term]}.** {posterior.verdict}")
finding(
    "Both estimations have converged.",
    holds=[posterior.converged for posterior in posteriors.values()],
)

# %% [markdown]
# Convergence says nothing about places where the chains have never been. What lies beyond our
# ceiling? We remove it for the first term, and climb to the nearest peak from a point on the far
# side.

# %%
sample = observed[terms[1]].reindex(columns=models[1].observed)
start = {"omega": 0.7, "phi_pi": 0.05, "phi_y": -0.05}
far = dsge.Estimation(models[1], sample, fixed=calibration).find_mode(
    starts=1, start=start
)
lead = far.log_posterior - posteriors[1].mode.log_posterior
say(f"""
    The ceiling is {number(ceiling(models[1]))}. The climb ends at a share of
    {number(far.values["omega"])}, with $\\phi_\\pi$ at {number(far.values["phi_pi"])}.
    Its log posterior, less that of our own peak, is {number(lead, 0)}. A positive number
    means that the far peak is the higher.
""")

# %%
finding(
    """The posterior has a second peak, at which most households live hand to mouth and
    the bank hardly responds to inflation.""",
    holds=far.values["omega"] > 0.5 and abs(far.values["phi_pi"]) < 0.2,
)
finding(
    "On the bundled data, that peak is lower than the one below our ceiling.",
    holds=lead < 0,
    edition="bundled",
)

# %% [markdown]
# We find it hard to believe that such a peak describes Japan. But nothing in the paper's priors rules
# it out, and a search that starts at the prior's mean does not see it. Every estimate of ours below
# keeps the ceiling. The report {ref}`looks beyond it <yoshida-second-peak>` in the second term too.
#
# ## What changed between the terms?
#
# We set our estimates beside the paper's. Each has a 90% *credible interval*, which holds the
# parameter with a posterior probability of 90%.

# %% tags=["specification"]
card = report.Scorecard("yoshida", revision=2)  # holds the paper's printed numbers
ends = ["lower", "mean", "upper"]


def printed(name: str, term: int) -> list[float]:
    return [card.published("Table 4", f"{name}, term {term}, {end}") for end in ends]


# %%
ours = pd.concat({t: posteriors[t].summary().loc[coefficients, ends] for t in terms})
paper = pd.DataFrame([printed(name, t) for t, name in ours.index], ours.index, ends)
report.table(
    {
        "Here": ours.apply(report.interval, axis=1, digits=3),
        "Paper": paper.apply(report.interval, axis=1, digits=3),
    },
    "Table 4. Posterior means, with 90% credible intervals.",
    labels=labels,
)

# %%
inside = ours["mean"].between(paper["lower"], paper["upper"])
finding(
    """The first term replicates well. Apart from trend growth, each of our means lies
    inside the paper's interval.""",
    holds=inside[1].drop("log_z", errors="ignore"),
)
finding(
    "The second term does not. Most of our means lie outside the paper's intervals.",
    holds=inside[2].mean() < 0.5,
)

# %% [markdown]
# Look at the paper's trend growth in the second term. A value of 0.018 a quarter is over 7% a year, in
# decades when Japan grew by less than 1% a year. The paper's intervals for that term are also very
# narrow. A chain that is stuck far from the posterior's peak gives such results, and the
# {ref}`report <yoshida-second-term>` finds more signs of that.
#
# ### The data, or the priors?
#
# To compare two periods fairly, we should start from the same beliefs in both. So we estimate the
# second term again, with the first term's priors for the eight coefficients. The priors for the
# standard deviations stay as they are.

# %%
same_priors = {name: models[1].priors[name] for name in coefficients}
again = estimate(pose(models[2], observed[terms[2]], **same_priors), effective=400)
runs = {
    "The paper's priors": posteriors,
    "The same priors in both terms": {1: posteriors[1], 2: again},
}
finding("This estimation has converged too.", holds=again.converged)

# %%
colours = {1: report.COLOURS["estimate"], 2: report.COLOURS["stress"]}
priors = {term: models[term].priors["omega"] for term in terms}
shares = np.linspace(0.001, 0.4, 80)
ceilings = {ceiling(model) for model in models.values()}

fig, axes = report.panels(1, 2, x="Share of households, ω", y="Density", share_y=True)
for ax, (title, fits) in zip(axes.flat, runs.items(), strict=True):
    for term, fit in fits.items():
        style = {"color": colours[term], "label": labels[term]}
        ax.hist(fit.draws["omega"], shares, density=True, alpha=0.6, **style)
    ax.plot(shares, priors[1].density(shares), "--", color=colours[1], label="Prior")
    for limit in ceilings:
        ax.axvline(limit, color="grey", linewidth=1)
    ax.set_title(title)
style = {"color": colours[2], "label": "Second term's prior"}
axes[0, 0].plot(shares, priors[2].density(shares), ":", **style)
report.figure(
    fig,
    f"""Figure C. The share of households that spend all they earn, before {split} (first
    term) and after (second term). Curves are the priors, and filled areas are what we
    believe after seeing the data. We allow no share above the grey line, our ceiling.""",
    alt="Priors and posteriors of the share in both terms, under two sets of priors.",
    top=True,
)

# %% [markdown]
# In each panel, a posterior that lies far from its prior has been moved by the data. If the data show a
# rise, the second term's posterior should lie to the right of the first term's in *both* panels. A
# posterior that piles up against the grey line is being held back by our ceiling.
#
# The two terms have separate data, so their posteriors are independent. The probability that a
# parameter rose is then the share of all pairs of draws in which the second term's is the higher. A
# value near 0.5 means that we cannot tell. The paper says that $\omega$, $\phi_y$ and $\rho_r$ rose,
# and that $\phi_\pi$ fell.


# %%
def chance_of_rise(first: pd.Series, second: pd.Series) -> float:
    return np.searchsorted(np.sort(first), second).mean() / len(first)


claimed = [n for n in ["omega", "phi_pi", "phi_y", "rho_r"] if n in coefficients]
rose = pd.DataFrame(index=claimed)
for title, fits in runs.items():
    rose[title] = [chance_of_rise(fits[1].draws[n], fits[2].draws[n]) for n in claimed]
with_papers, with_same = (rose[title] for title in runs)
report.table(rose, "Table A. The probability that a parameter rose.", labels=labels)

# %%
finding(
    """The response to inflation falls under both sets of priors, as the paper says. But
    a stronger response to output is less likely than not.""",
    holds=lambda: [rose.loc["phi_pi"] < 0.1, rose.loc["phi_y"] < 0.5],
)
finding(
    "The interest rate becomes more inert only under the paper's priors.",
    holds=lambda: with_papers["rho_r"] > 0.85 and with_same["rho_r"] < 0.8,
)

# %% [markdown]
# ## What the estimates imply
#
# ### Which shocks matter?
#
# Each draw of the parameters gives a solved model, and so its own {term}`impulse responses <impulse
# response>`. The squared responses, summed over a long horizon, split the variance of output among the
# four shocks. This is the {term}`variance decomposition`. The paper finds that interest-rate shocks
# fall from 21% of that variance to zero, and that spending shocks grow from 8% to 26%.

# %%
variance = {}
for term, posterior in posteriors.items():
    paths = posterior.responses(periods=200, variables=["yd"])
    variance[term] = 100 * responses.variance_shares(paths).isel(horizon=-1, variable=0)
report.table(
    variance,
    """Table 6. Each shock's share of the variance of output, in percent. Medians, with
    90% credible intervals, under the paper's priors.""",
    labels=labels,
    level=0.9,
    digits=0,
)

# %%
typical = {term: variance[term].median("draw").to_series() for term in terms}
finding(
    "Technology shocks explain most of the variance of output in both terms.",
    holds=[typical[term]["e_z"] > 50 for term in terms],
)
finding(
    "Interest-rate shocks all but vanish in the second term, as in the paper.",
    holds=typical[1]["e_r"] > 5 and typical[2]["e_r"] < 1,
    edition="sources",
)
finding(
    """Interest-rate shocks do not vanish on these data. But the data have no interest
    rate, so this is weak evidence.""",
    holds=typical[2]["e_r"] > 5,
    edition="bundled",
)

# %% [markdown]
# Here too the priors have a say. The paper expects interest-rate shocks to have a standard deviation
# of 0.05 in the first term, and one that rounds to 0.000 in the second. The report shows what happens
# when these priors are made the same too.
#
# ### The effects of government spending
#
# The {term}`integral multiplier` is the extra output, summed over the quarters so far, divided by the
# extra spending. The paper does not report it, but it is the reason to care about $\omega$.


# %% tags=["specification"]
def multiplier(paths: xr.DataArray) -> xr.DataArray:
    # Spending is measured in units of output already, so the ratio of the two is 1.
    return responses.multiplier(paths, output="yd", spending="gd", ratio=1)


# %%
spent = {term: per_unit(posteriors[term].responses(periods=21)) for term in terms}
report.responses(
    spent,
    panels=["gd", "yd", "cd", "id", "r", "bd"],
    labels=labels,
    units=units,
    level=0.9,
    caption="""Figures 6 and 10. Spending rises by 1% of output. Posterior medians and
        bands, under the paper's priors.""",
    alt="Six responses to government spending, in each of the two terms.",
)

# %%
one_year, investment = [], []
for term, paths in spent.items():
    name = f"Yoshida: {'before' if term == 1 else 'from'} {split.year}"
    page.multiplier(name, draws=multiplier(paths), kind="model")  # for the last chapter
    year = paths.sel(horizon=slice(0, 3))
    investment.append(year.sel(variable="id").median("draw"))
    one_year.append(responses.bands(multiplier(year).isel(horizon=-1), level=0.9))
    say(f"**{labels[term]}.** One-year multiplier: {report.interval(one_year[-1])}.")

# %%
finding(
    "Spending crowds out investment, and both one-year multipliers are below 0.5.",
    holds=[np.array(investment) < 0, np.array(one_year)[:, 1] < 0.5],
)
finding(
    "As in the paper, there is no crowding in: consumption falls in both terms.",
    holds=[spent[term].sel(variable="cd").median("draw") < 0 for term in terms],
    edition="sources",
)

# %% [markdown]
# Follow the chain of causes. Spending raises output by (54), and the central bank answers with a
# higher rate by (58). That lowers the value of capital in (48), and investment gives way by (47).
# With $\kappa = 7$ it gives way very easily. An exercise below asks how much this matters.
#
# ## When the rule switches
#
# ### The paper's two rules
#
# A linear model has one policy rule for all times. The paper's last step allows two, at its own
# estimates. The economy is that of the second term. So is the Taylor rule, as long as the interest rate
# stays close to its steady state: $|\hat r_t| \le 0.000668$. That number is the average size of
# $\hat r_t$ in the paper's second term. Outside this band, the first term's rule takes over.
#
# {term}`OccBin` solves such a model {cite:p}`guerrieri2015`. It guesses which rule holds in each future
# quarter, solves the model for that guess, and repeats until the path confirms the guess. Here is one
# of the paper's four experiments: spending surprises people in four quarters running.

# %%
shocks = pd.DataFrame({"e_g": [0.008] * 4})
switched = load(2, POLICY="two_rules").occbin(calibration, shocks=shocks, periods=40)
paths = {"Two rules": switched.piecewise, "One rule": switched.linear}
report.responses(
    {name: 100 * path[:20] for name, path in paths.items()},
    panels=["r", "pi", "yd", "cd_nrc"],
    labels=labels,
    units=units,
    x="Quarter",
    caption="Figure 14. The paper's experiment C, with and without the switch of rules.",
    alt="Four responses to spending shocks. The two solutions are close to each other.",
)

# %%
peak = switched.piecewise.abs().max() / switched.linear.abs().max()
finding(
    """The switch raises the peak of the interest rate, as the paper says, but by less
    than a fifth.""",
    holds=1 < peak["r"] < 1.2,
)

# %% [markdown]
# Both lines start from the same shocks, and differ only in the rule. The first term's rule reacts more
# strongly to inflation, but less to output and to the past rate.
#
# ### A true lower bound
#
# The paper reads its band as a lower bound, but nothing stops its interest rate from falling. Theory
# expects large multipliers when the rate is really stuck at zero, because the bank then does not lean
# against the boom {cite:p}`christiano2011`. **This experiment is ours, not the paper's.** It needs
# three changes to the second term's model.
#
# 1. We set $\beta = 0.999$ and $\log z = 0.001$, so that the interest rate is normally 1% a year.
# 2. We add a *risk premium* to the interest rate in (42) and (48), with a persistence of 0.85. A rise
#    in it makes people spend less, and so causes a slump.
# 3. The rule (58) gives the rate $\hat r^*_t$ that the bank wants, with inertia in that same rate. The
#    rate that it sets cannot go below zero: $\hat r_t = \max(\hat r^*_t, -\log R)$.
#
# The model is not linear, so we run each slump with and without a little extra spending, and take the
# difference.

# %%
bounded = load(2, POLICY="lower_bound")


def slump(premium: float, spending: float) -> dsge.Piecewise:
    shocks = pd.DataFrame({"e_u": [premium], "e_g": [spending]})
    return bounded.occbin(calibration, shocks=shocks, periods=60)


def multiplier_in(premium: float) -> xr.DataArray:
    extra = (slump(premium, 1e-7).piecewise - slump(premium, 0).piecewise).cumsum()
    ratio = (extra["yd"] / extra["gd"]).to_numpy()[:13]
    return xr.DataArray(ratio, {"horizon": range(13)})


# %%
premium = 0.012
normal, at_zero = multiplier_in(0), multiplier_in(premium)
spell = slump(premium, 0).binding["zero"].sum()
report.responses(
    {"Normal times": normal, f"A slump with {spell} quarters at zero": at_zero},
    units="Output per unit of spending",
    caption="Figure D. The integral multiplier in our variant of the model.",
    alt="The multiplier by horizon, in normal times and at the zero lower bound.",
)

# %%
page.multiplier("Yoshida: low rate, above zero", estimate=normal, kind="model")
page.multiplier("Yoshida: at the zero bound", estimate=at_zero, kind="model")
finding(
    "The bound more than doubles the one-year multiplier, which still stays below one.",
    holds=0 < 2 * normal[3] < at_zero[3] < 1,
)

# %% [markdown]
# Simpler models can give multipliers of three or more at the bound. Here the bank is not really idle.
# Its inertia is a promise to keep the rate low after the slump. Extra spending raises $\hat r^*$, and
# so takes back a part of that promise.
#
# ## What holds and what does not

# %%
rise = [fits[2].mean["omega"] - fits[1].mean["omega"] for fits in runs.values()]
finding(
    "With the paper's priors, we too find that the share rose.",
    holds=with_papers["omega"] > 0.95,
    top=True,
)
finding(
    """With the same priors in both periods, most of that rise disappears, and we cannot
    tell whether there was one. So the result comes largely from the priors.""",
    holds=0.1 < with_same["omega"] < 0.9 and rise[1] < rise[0] / 2,
    edition="sources",
    top=True,
)
finding(
    """Both results rest on our ceiling. Without it, the first period is fitted far better
    by a share of over half.""",
    holds=lead > 10 and far.values["omega"] > 0.5,
    edition="sources",
    top=True,
)
finding(
    """On the bundled data, the rise remains with the same priors in both periods. But
    these data lack wages and the interest rate. The book's sources edition has those
    series, and does not confirm the result.""",
    holds=with_same["omega"] > 0.95,
    edition="bundled",
    top=True,
)

# %% [markdown]
# So the answer depends on the priors, and on the data too. The book's two editions disagree about the
# test with the same priors. We give more weight to the sources edition, which has all nine of the
# paper's series. It does not show that the share stayed the same. It shows how little a few aggregate
# series can say about it.
#
# The {doc}`replication report <../replications/yoshida_replication>` repeats the test with the
# corrected equations, and with other units and samples. The units matter too: with the data in the
# model's own units, its full run finds no rise under either set of priors. The report also grades
# every other claim of the paper. The lesson for your own work is simple: when you compare two
# estimates, show the comparison with the same priors too.
#
# ## Exercises
#
# The first exercise needs the first term's model in both of its readings.

# %%
versions = {version: load(1, version) for version in ["published", "corrected"]}

# %% [markdown]
# ```{exercise} Crowding in
# :label: yoshida-crowding-in
#
# At the paper's first-term estimates, how large must $\omega$ be for spending to raise total
# consumption on impact? Search in steps of 0.01. Store the smallest such share with the paper's
# equations, and then that with the corrected ones, as the list `needed`. Explain the difference with
# (45).
# ```


# %% tags=["scaffold"]
def smallest_share(version: str) -> float:
    # versions[version].solve_many takes a table with a row for each trial, as for
    # Figure B. Consumption is "cd", and the shock is "e_g".
    return ...


needed = [smallest_share("published"), smallest_share("corrected")]


# %% tags=["check"]
def _smallest_share(version: str) -> float:
    shares = pd.DataFrame({"omega": np.arange(1, 100) / 100})
    found = per_unit(versions[version].solve_many(shares, periods=1).responses)
    return shares["omega"][np.argmax(found.sel(variable="cd").values > 0)]


report.check(
    "needed",
    needed,
    expected=lambda: [_smallest_share("published"), _smallest_share("corrected")],
    tolerance=0.005,
    hint="Figure B is for the second term, and this is about the first. Give the first "
    "share at which consumption rises, not the last at which it falls.",
)

# %% [markdown]
# ```{solution-start} yoshida-crowding-in
# :class: dropdown
# ```

# %%
trials = pd.DataFrame({"omega": np.arange(0.01, 0.6, 0.01)})
smallest = pd.Series(name="ω", dtype=float)
for version, model in versions.items():
    paths = model.solve_many(trials, periods=1).responses
    rises = paths.sel(shock="e_g", variable="cd", horizon=0).values > 0
    smallest[version] = trials["omega"][rises].min()

needed = smallest.tolist()
report.table(smallest, "The smallest share that gives crowding in.")
finding("The corrected model needs a larger share.", holds=needed[1] > needed[0])

# %% [markdown]
# In the paper's (45), whatever non-Ricardian households consume raises the wage, which they then
# consume in turn. With only the savers' consumption in (45), that loop is cut.
#
# ```{solution-end}
# ```
#
# ```{exercise} Did the bank go soft on inflation?
# :label: yoshida-taylor
#
# Most papers put the factor $1 - \rho_r$ before $\phi_\pi$ in the Taylor rule, but (58) does not. By
# how many points does the rule raise the interest rate in the end, if inflation stays one point
# higher for ever and output does not move? Work it out at the paper's estimates. Store the answers
# for the first and the second term as the list `lasting`.
# ```

# %% tags=["scaffold"]
estimates = [models[term].solve().parameters for term in terms]  # the paper's
lasting = [..., ...]


# %% tags=["check"]
def _lasting(term: int) -> float:
    phi_pi, rho_r = models[term].solve().parameters[["phi_pi", "rho_r"]]
    return (phi_pi * rho_r ** np.arange(1000)).sum()  # (58), quarter after quarter


report.check(
    "lasting",
    lasting,
    expected=lambda: [_lasting(1), _lasting(2)],
    hint="ϕπ is only the first quarter's response. In the end, the rate is the same on "
    "both sides of (58). Use the paper's estimates, not ours.",
)

# %% [markdown]
# ```{solution-start} yoshida-taylor
# :class: dropdown
# ```
#
# Set $\hat r_t = \hat r_{t-1}$ in (58). The lasting response is $\phi_\pi / (1 - \rho_r)$.

# %%
rule = pd.DataFrame({term: models[term].solve().parameters for term in terms}).T
rule["Lasting response"] = rule["phi_pi"] / (1 - rule["rho_r"])
rule = rule[["phi_pi", "rho_r", "Lasting response"]]
lasting = rule["Lasting response"].tolist()
report.table(rule, "The paper's two rules.", labels=labels)
finding(
    "By the paper's own estimates, the lasting response to inflation did not weaken.",
    holds=lasting[1] >= lasting[0],
)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Investment that is hard to change
# :label: yoshida-kappa
#
# The paper's $\kappa = 7$ is the *inverse* of the adjustment cost $S''$. For the cost itself,
# {cite:t}`smets2007` estimate about 6. What is the one-year integral multiplier with $\kappa = 1/7$,
# at the paper's other values? Store it for the first and the second term, to three decimals, as the
# list `stiff`.
# ```


# %% tags=["scaffold"]
def one_year_multiplier(term: int) -> float:
    # models[term].solve takes a dict of changes. See `per_unit` and `multiplier`.
    return ...


stiff = [one_year_multiplier(1), one_year_multiplier(2)]


# %% tags=["check"]
def _stiff(term: int) -> float:
    year = models[term].solve({"kappa": 1 / 7}).responses(periods=4).sel(shock="e_g")
    return (year.sel(variable="yd").sum() / year.sel(variable="gd").sum()).item()


report.check(
    "stiff",
    stiff,
    expected=lambda: [_stiff(1), _stiff(2)],
    tolerance=0.001,
    hint="The first year is horizons 0 to 3. Sum output and spending over it, and "
    "divide afterwards.",
)

# %% [markdown]
# ```{solution-start} yoshida-kappa
# :class: dropdown
# ```

# %%
by_kappa = pd.DataFrame(index=list(terms))
for title, kappa in {"κ = 7": 7, "κ = 1/7": 1 / 7}.items():
    solved = [models[term].solve({"kappa": kappa}).responses() for term in terms]
    by_kappa[title] = [multiplier(per_unit(p)).sel(horizon=3).item() for p in solved]
stiff = by_kappa["κ = 1/7"].tolist()
report.table(by_kappa, "The one-year multiplier.", labels=labels, digits=3)
on_dial = [multiplier(paths).sel(horizon=3).item() for paths in by_share.values()]
finding(
    "This one fixed parameter moves the multiplier more than the whole dial for ω does.",
    holds=by_kappa["κ = 1/7"] - by_kappa["κ = 7"]
    > np.nanmax(on_dial) - np.nanmin(on_dial),
)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Would we find a rise that is not there?
# :label: yoshida-placebo
#
# This is a small research task. First measure how hard each prior pulls. By how much is the natural
# log of the prior density of $\omega$ higher at 0.25 than at 0.05? Store the answers for the first
# and the second term as the list `pull`. The log likelihood must gain as much, before the posterior
# prefers the small share.
#
# The rest is open. Simulate a hundred quarters from our first-term estimates, with measurement
# errors. On that one sample, find the posterior mode of $\omega$ twice, once with each term's prior
# for $\omega$. Then repeat it with other seeds. How often does the share seem to double?
# ```

# %% tags=["scaffold"]
beliefs = [models[term].priors["omega"] for term in terms]  # each has a .density(x)
pull = [..., ...]


# %% tags=["check"]
def _pull(prior: dsge.Prior) -> float:
    """A beta density is in proportion to x^(a − 1) (1 − x)^(b − 1)."""
    total = prior.mean * (1 - prior.mean) / prior.sd**2 - 1
    a, b = prior.mean * total, (1 - prior.mean) * total
    return (a - 1) * np.log(0.25 / 0.05) + (b - 1) * np.log(0.75 / 0.95)


report.check(
    "pull",
    pull,
    expected=lambda: [_pull(models[term].priors["omega"]) for term in terms],
    hint="Subtract the logs of the two densities, not the densities. Give three digits.",
)

# %% [markdown]
# ```{solution-start} yoshida-placebo
# :class: dropdown
# ```

# %%
beliefs = [models[term].priors["omega"] for term in terms]
pull = [np.log(prior.density(0.25) / prior.density(0.05)) for prior in beliefs]
say(f"The two priors pull by {number(pull[0])} and by {number(pull[1])} log points.")

truth = posteriors[1].mean
economy = models[1].solve({**calibration, **truth})
simulated = economy.simulate(periods=200, seed=seed)[list(observed)].tail(100)
errors = np.random.default_rng(seed + 1).standard_normal(simulated.shape)
simulated += errors * truth[[f"stderr {name}" for name in observed]].to_numpy()

# %%
modes = {}
for term in terms:
    problem = pose(models[1], simulated, omega=models[term].priors["omega"])
    modes[term] = problem.find_mode(starts=1, seed=seed).values["omega"]
say(f"""
    The true share is {number(truth["omega"], 3)}. On the simulated data, the first
    term's prior gives {number(modes[1], 3)} and the second's {number(modes[2], 3)}.
""")
finding(
    "On the same data, the second term's prior gives a larger share.",
    holds=modes[2] > modes[1],
)

# %% [markdown]
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`gali2007` show how non-Ricardian households and sticky prices together can make
#   consumption rise after government spending.
# - {cite:t}`hara2016` count Japan's hand-to-mouth households directly, in data on single households.
# - {cite:t}`an2007` review the Bayesian estimation of DSGE models, with examples of posteriors that
#   have several modes.
# - {cite:t}`christiano2011` explain when the multiplier is large at the zero lower bound.

# %% tags=["remove-input"]
page.colophon(effective=effective, draws=draws, starts=starts, seed=seed)
