# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Morita: news of spending
#
# A government announces a stimulus months before it spends the money. Does the news alone move the
# economy? Morita finds that in Japan it does: consumption and GDP rise at once, and stay high. He
# recognises the news by its assumed effects. Builders' share prices rise and investment falls. Two
# quarters later, spending, GDP and inflation are up.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# This lesson follows {cite:t}`morita2017`, an article in the *Japanese Economic Review*, which we read
# in manuscript. It is worth a week because it joins the book's two toolkits: a DSGE model says what
# news should look like, and a structural VAR (SVAR) searches the data for it. You will learn how to
#
# - put news into a New Keynesian model;
# - find the model's predictions that hold over a wide range of parameters;
# - use them as sign restrictions, and read impulse responses and a historical decomposition;
# - find out which assumption a result rests on.
#
# Read the primers {doc}`VARs and the multiplier <../methods/vars>`,
# {doc}`Signs, zeros and foresight <../methods/sign_restrictions>` and
# {doc}`Solving a DSGE model <../methods/dsge_solution>` first. Numbered figures and tables are the
# paper's, recomputed, and those with letters are our own. The equations carry our own numbers. The
# {doc}`replication report <../replications/morita_replication>` has the paper's other exhibits.

# %%
import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook import data, dsge, report, responses, robustness, var
from fiscalbook.report import finding, interval, number, say

page = report.Page()

# %% tags=["parameters"]
model_draws = 10000  # sets of parameters for the model, as in the paper
draws = 3000  # accepted draws of the VAR, as in the paper
trials = 12  # simulated series of share prices
seed = 0
data_file = ""  # your own data, with the columns of `fiscalbook data export morita`

# %% [markdown]
# ## The data
#
# A VAR calls a change in spending a shock when it could not forecast that change. But people read the
# budget, and they may act long before the money shows in the national accounts. This is
# {term}`fiscal foresight`. A VAR that ignores it dates the shock too late, and misses the first part
# of the response {cite:p}`ramey2011`.
#
# The cure is a series that moves when the *news* arrives. Share prices do, because they value future
# profits. {cite:t}`fisher2010` use the shares of American arms makers. Japan's stimulus goes into
# public works, so Morita uses those of builders. Their **excess return** is their return less the
# return of the whole market. The VAR takes its running sum.
#
# The paper's share prices come from a commercial database. On the sources {term}`edition` we use the
# stock exchange's construction index from 2000, and the shares of fourteen builders for most of the
# earlier years. The bundled edition has no share prices. There the VAR has five series, and shows
# what the paper's method does without the sixth.

# %% tags=["specification"]
panel = data.load("morita", file=data_file)
complete = panel.frame.dropna(axis="columns")
japan = complete[["government", "gdp", "inflation", "consumption", "investment"]].copy()

# Take the first of these measures that the data have. The report explains the order.
for measure in "excess_return_builders", "excess_return_spliced", "excess_return":
    if measure in complete:
        japan.insert(1, "excess_return", complete[measure])
        break

labels = {
    "government": "Spending",
    "excess_return": "Excess return",
    "gdp": "GDP",
    "inflation": "Inflation",
    "consumption": "Consumption",
    "investment": "Investment",
}

# %%
page.data_box(panel)
units = dict.fromkeys(japan, "100 × log")
report.series(
    japan,
    labels=labels,
    units=units | {"excess_return": "Percent, summed", "inflation": "Percent"},
    caption="Figure 3. The VAR's quarterly data. Quantities are real and per head.",
    alt="One panel for each series of the VAR, against the years.",
)

# %% [markdown]
# Japan is a good place to look for news. Its asset bubble burst in the early 1990s, and for the next
# twenty years governments announced one stimulus package after another.
#
# ## The model
#
# Builders' shares move for many reasons besides fiscal news. To tell the reasons apart, the paper
# asks a model what each kind of shock does. The model is that of {cite:t}`gali2007`, with sticky
# wages, public capital, share prices and news added. The paper prints only part of it in linear form,
# so we derive the rest.
#
# Capital letters are levels, in real terms. Small letters are percent deviations from the steady
# state, so $\pi_t$ goes with $\Pi_t$. The exceptions are spending $g_t$, taxes $\tau_t$ and debt $b_t$,
# whose deviations are in percent of steady-state output.
#
# ### Households that save
#
# A share $1-\mu$ of households is **Ricardian**: they save, and they own the bonds, the capital and
# the firms. They value consumption $C^R_t$ and dislike hours of work $N_t$:
#
# $$
# \mathrm{E}_0 \sum_{t=0}^\infty \beta^t \left[ \frac{(C^R_t)^{1-\gamma} - 1}{1-\gamma}
# - e^{\chi_t} \frac{N_t^{1+\lambda}}{1+\lambda} \right]. \tag{1}
# $$
#
# Here $\beta$ is the discount factor, $\gamma$ is risk aversion, $1/\lambda$ is the Frisch elasticity
# of labour supply, and $\chi_t$ is a shock to the dislike of work. Their budget constraint is
#
# $$
# C^R_t + X_t + B_t = W_t N_t + R^k_t K_{t-1} + \frac{R_{t-1}}{\Pi_t} B_{t-1} + D_t - T^R_t. \tag{2}
# $$
#
# On the left they consume, invest $X_t$ and buy bonds $B_t$. On the right they earn the wage $W_t$,
# the rent $R^k_t$ on their capital, interest and dividends $D_t$, and they pay a lump-sum tax $T^R_t$.
# $R_t$ is the gross nominal interest rate and $\Pi_t$ is gross inflation. Capital wears out at the
# rate $\delta$, and changing the pace of investment wastes a share $S$ of it:
#
# $$
# K_t = (1-\delta) K_{t-1} + \left[1 - S(X_t / X_{t-1})\right] X_t, \qquad S(1) = S'(1) = 0. \tag{3}
# $$
#
# Let $\Lambda_{t+1} = \beta\,(C^R_{t+1}/C^R_t)^{-\gamma}$ be the value today of a good next quarter,
# and let $Q_t$ be the value of a unit of capital. Maximising (1) subject to (2) and (3) gives the
# first-order conditions for bonds, capital and investment:
#
# $$ 1 = \mathrm{E}_t\, \Lambda_{t+1} R_t / \Pi_{t+1}, \tag{4a} $$
#
# $$ Q_t = \mathrm{E}_t\, \Lambda_{t+1} \left[R^k_{t+1} + (1-\delta)\, Q_{t+1}\right], \tag{4b} $$
#
# $$
# 1 = Q_t \left[1 - S_t - S'_t \frac{X_t}{X_{t-1}}\right]
# + \mathrm{E}_t\, \Lambda_{t+1} Q_{t+1} S'_{t+1} \frac{X_{t+1}^2}{X_t^2}. \tag{4c}
# $$
#
# Write $\tilde r_t = r_t - \mathrm{E}_t \pi_{t+1}$ for the real interest rate, and
# $\kappa = 1/S''(1)$. To first order, (4) and (3) become
#
# $$ c^R_t = \mathrm{E}_t c^R_{t+1} - \tilde r_t / \gamma, \tag{5a} $$
#
# $$
# q_t = \beta(1-\delta)\, \mathrm{E}_t q_{t+1} + [1 - \beta(1-\delta)]\, \mathrm{E}_t r^k_{t+1}
# - \tilde r_t, \tag{5b}
# $$
#
# $$ (1+\beta)\, x_t = x_{t-1} + \beta\, \mathrm{E}_t x_{t+1} + \kappa\, q_t, \tag{5c} $$
#
# $$ k_t = (1-\delta)\, k_{t-1} + \delta\, x_t. \tag{5d} $$
#
# Equation (5a) is the Euler equation. Iterate it forward, and today's consumption depends on every
# future real rate. The same is true of $q_t$, and so of investment. That is why savers react to news
# before anything has happened.
#
# ### Households that do not save
#
# The other share $\mu$ is **non-Ricardian**. These households consume their pay less their tax,
# $C^N_t = W_t N_t - T^N_t$. Let $s_c$, $s_x$, $s_g$ and $s_w$ be consumption, investment, spending and
# pay as shares of output in the steady state, in which both types consume the same. If both bear the
# same change in tax, then
#
# $$ s_c\, c^N_t = s_w\,(w_t + n_t) - \tau_t, \qquad c_t = (1-\mu)\, c^R_t + \mu\, c^N_t. \tag{6} $$
#
# These households are the model's way for spending to raise consumption: spending raises pay, and
# they spend the pay. But (6) has no expectation in it. They react to news only if it changes today's
# pay or tax.
#
# ### Sticky wages
#
# Unions set wages for both types, and households work the hours that firms ask for. Each quarter a
# union keeps its money wage with probability $\rho_w$ {cite:p}`calvo1983`. With flexible wages, it
# would make the real wage follow $\gamma c_t + \lambda n_t + \chi_t$, the rate at which its members
# would swap leisure for goods. With sticky wages, a union that resets its wage chooses $w^*_t$, an
# average of that target over the time for which the wage may last:
#
# $$
# w^*_t = (1-\beta\rho_w)(\gamma c_t + \lambda n_t + \chi_t)
# + \beta\rho_w\, \mathrm{E}_t (w^*_{t+1} + \pi_{t+1}). \tag{7}
# $$
#
# The average real wage mixes these new wages with old ones, which inflation erodes:
# $w_t = (1-\rho_w)\, w^*_t + \rho_w (w_{t-1} - \pi_t)$. Solve this for $w^*_t$, and put the result
# into (7) for both $w^*_t$ and $w^*_{t+1}$. With $\kappa_w = (1-\beta\rho_w)(1-\rho_w)/\rho_w$, we get
#
# $$
# \frac{1 + \beta\rho_w^2}{\rho_w}\, w_t = w_{t-1} - \pi_t + \beta\, \mathrm{E}_t (w_{t+1} + \pi_{t+1})
# + \kappa_w (\gamma c_t + \lambda n_t + \chi_t). \tag{8}
# $$
#
# ### Firms with two customers
#
# Firms make output $y_t$ from hours, private capital and public capital $k^g_{t-1}$, with the
# technology $z_t$. The production function is Cobb-Douglas, with the elasticities $\alpha$ and
# $\alpha_g$ for the two kinds of capital. The cheapest mix of inputs keeps the rent bill in proportion
# to the wage bill, and gives the real marginal cost $\mathit{mc}_t$:
#
# $$ y_t = z_t + (1-\alpha)\, n_t + \alpha\, k_{t-1} + \alpha_g\, k^g_{t-1}, \tag{9a} $$
#
# $$ r^k_t + k_{t-1} = w_t + n_t, \tag{9b} $$
#
# $$ \mathit{mc}_t = (1-\alpha)\, w_t + \alpha\, r^k_t - z_t - \alpha_g\, k^g_{t-1}. \tag{9c} $$
#
# Firms sell to private buyers and to the government at separate prices, whose rates of inflation are
# $\pi_t$ and $\pi^g_t$. Each quarter these prices stay fixed with the probabilities $\rho_c$ and
# $\rho_g$. The argument that led to (8), with marginal cost as the target, gives two Phillips curves:
#
# $$ \pi_t = \beta\, \mathrm{E}_t \pi_{t+1} + \kappa_c\, \mathit{mc}_t, \tag{10a} $$
#
# $$ \pi^g_t = \beta\, \mathrm{E}_t \pi^g_{t+1} + \kappa_g\, (\mathit{mc}_t - p^g_t), \tag{10b} $$
#
# $$ p^g_t = p^g_{t-1} + \pi^g_t - \pi_t. \tag{10c} $$
#
# The slopes $\kappa_c$ and $\kappa_g$ are formed like $\kappa_w$, and $p^g_t$ is the relative price of
# the goods that the government buys.
#
# ### Share prices
#
# Profit is the quantity sold times the margin. On public orders it is
# $D^g_t = G_t\,(P^g_t - \mathit{MC}_t)$. In the steady state the relative price is 1 and marginal
# cost is $1 - 1/\varepsilon_p$, where $\varepsilon_p$ is the elasticity of demand. The margin is thus
# only $1/\varepsilon_p$, and a price that is 1% higher raises profit by $\varepsilon_p$ percent. To
# first order, profits from private and from public customers are
#
# $$ d^c_t = (s_c\, c_t + s_x\, x_t) / (1 - s_g) - (\varepsilon_p - 1)\, \mathit{mc}_t, \tag{11a} $$
#
# $$ d^g_t = g_t / s_g + \varepsilon_p\, p^g_t - (\varepsilon_p - 1)\, \mathit{mc}_t. \tag{11b} $$
#
# A share in either line of business, $j = c$ or $g$, is worth its discounted profits $v^j_t$. The
# public line stands for the builders. The excess return $\mathit{er}_t$ is the gain on its shares since
# last quarter, $\Delta v^g_t$, less the gain on the others:
#
# $$
# v^j_t = (1-\beta)\, d^j_t + \beta\, (\mathrm{E}_t v^j_{t+1} - \tilde r_t), \qquad
# \mathit{er}_t = \Delta v^g_t - \Delta v^c_t. \tag{12}
# $$
#
# ### Policy, and news
#
# The government borrows what it does not raise in taxes, and its spending builds public capital.
# Taxes respond to debt, spending and output, with the coefficients $\phi$. The central bank follows a
# Taylor rule, with the coefficients $\psi$ and a disturbance $u^m_t$. Output is consumed, invested or
# bought by the government.
#
# $$ b_t = b_{t-1}/\beta + g_t + s_g\, p^g_t - \tau_t, \tag{13a} $$
#
# $$ k^g_t = (1-\delta)\, k^g_{t-1} + \delta\, g_t / s_g, \tag{13b} $$
#
# $$ \tau_t = \phi_b\, b_{t-1} + \phi_g\, g_t + \phi_y\, y_t, \tag{13c} $$
#
# $$ r_t = \psi_\pi\, \pi_t + \psi_y\, y_t + u^m_t, \tag{13d} $$
#
# $$ y_t = s_c\, c_t + s_x\, x_t + g_t. \tag{13e} $$
#
# The paper does not give the steady state's spending or debt. We set $s_g = 0.2$ and no debt, and the
# report tries other values. Last, spending has the persistence $\rho_f$ and two shocks:
#
# $$ g_t = \rho_f\, g_{t-1} + \varepsilon^g_t + \xi^g_{t-2}. \tag{14} $$
#
# A **surprise** $\varepsilon^g_t$ acts at once. **News** $\xi^g_t$ is known today, and acts two
# quarters later. The paper calls them the *unanticipated* and the *anticipated* shock. Technology
# $z_t$, the monetary disturbance $u^m_t$ and the dislike of work $\chi_t$ follow processes like (14),
# so the model has eight shocks.
#
# ### Solving the model
#
# Equations (5), (6) and (8) to (14) are in a {download}`Dynare file <../models/morita.mod>`. We load
# it, and write a small function that gives its results the names that the VAR uses.

# %% tags=["specification"]
model = dsge.load(report.book_file("models/morita.mod"))
observed = ["g", "er", "y", "pic", "c", "x"]  # in the order of `labels`


def as_in_var(paths: xr.DataArray) -> xr.DataArray:
    names = {"eps_g": "surprise", "xi_g": "news"}
    paths = paths.sel(variable=observed).round(12)  # so that zeros are exact
    return paths.assign_coords(
        variable=list(labels), shock=[names.get(name, name) for name in model.shocks]
    )


# %% [markdown]
# Why should share prices reveal news? Solve (12) forward. The interest rate is common to both lines
# of business, so it cancels. When the news arrives, the excess return is therefore
#
# $$ \mathit{er}_0 = (1-\beta) \sum_{h=0}^\infty \beta^h\, (d^g_h - d^c_h). \tag{15} $$
#
# All the future profits from public orders are in today's price. Let us check this by hand.

# %%
solution = model.solve()
future = solution.responses(periods=1000).sel(shock="xi_g").squeeze().to_pandas()
beta, h = solution.parameters["beta"], future.index.to_numpy()
by_hand = (1 - beta) * (beta**h * (future["dg"] - future["dc"])).sum()
solver = future["er"][0]
say(f"Equation (15) gives {number(by_hand, 3)}%, and the solver {number(solver, 3)}%.")

# %% [markdown]
# Now compare a surprise with news. Turn the dial to change the share $\mu$ of non-savers, and watch
# consumption in the first two quarters. We make prices rather sticky, so that demand moves pay. The
# other parameters are at the middle of the ranges in the next section.

# %%
cases = pd.DataFrame({"mu": [0, 0.1, 0.2, 0.3, 0.4, 0.5], "rho_c": 0.75})
solved = model.solve_many(cases, periods=13)
paths = as_in_var(solved.responses).sel(shock=["news", "surprise"])

by_mu = {}
for k, mu in cases["mu"].sort_values().items():
    if solved.verdict[k] == "determinate":
        by_mu[mu] = paths.sel(draw=k, drop=True)
    else:
        say(f"We leave out μ = {mu}, at which the model is {solved.verdict[k]}.")

# %%
report.responses(
    by_mu,
    dial="Share of non-savers",
    start=max(by_mu),
    lines="shock",
    panels=["government", "excess_return", "gdp", "consumption"],
    labels=labels | {"news": "News", "surprise": "Surprise"},
    caption="Figure A. The model's responses to spending of 1% of output, as news and "
    "as a surprise. Spending is in percent of output.",
    alt="Spending, the excess return, GDP and consumption after the two shocks.",
)

# %%
first = xr.concat(by_mu.values(), "mu").sel(variable="consumption", horizon=0)
finding(
    "With enough non-savers, a surprise raises consumption on impact.",
    holds=first.sel(shock="surprise")[-1] > 0,
)
finding(
    "News lowers consumption at every setting. More non-savers make the fall deeper.",
    holds=np.diff(first.sel(shock="news"), prepend=0) < 0,
)

# %% [markdown]
# Non-savers magnify whatever happens to pay. After a surprise, the government's orders add to pay at
# once. After news, there are no orders for two quarters. The first to react are the
# savers, who foresee higher taxes and interest rates. If they cut back, firms need fewer hours, and
# the non-savers lose pay too.
#
# ## From the model to signs
#
# Nobody knows the true parameters. So, like {cite:t}`pappa2009`, the paper gives each parameter a
# range, draws from the ranges uniformly, and solves the model for each draw. It trusts only the
# predictions on which nearly all draws agree. These are the ranges of its Table 1.

# %% tags=["specification"]
ranges = {
    "gamma": (1, 2),  # risk aversion
    "lam": (0.5, 2),  # inverse Frisch elasticity
    "alpha_g": (0, 0.2),  # productivity of public capital
    "kappa": (0, 0.3),  # response of investment to q
    "mu": (0.1, 0.5),  # share of non-savers
    "epsilon_p": (6, 11),  # elasticity of demand
    "rho_c": (0.2, 0.9),  # stickiness of private prices,
    "rho_g": (0.2, 0.8),  # of public prices
    "rho_w": (0.2, 0.9),  # and of wages
    "phi_g": (-0.25, 0.25),  # the tax rule
    "phi_b": (0, 0.5),
    "phi_y": (0.125, 0.175),
    "psi_pi": (1.01, 1.5),  # the Taylor rule
    "psi_y": (0, 0.2),
} | dict.fromkeys(["rho_f", "rho_z", "rho_m", "rho_chi"], (0.8, 0.95))  # persistence

# %%
sweep = model.sweep(
    ranges, draws=model_draws, periods=13, variables=observed, seed=seed
)
theory = as_in_var(sweep.responses.dropna("draw"))

say(f"{theory.sizes['draw']:,} of the {model_draws:,} draws have one stable solution.")

# %% [markdown]
# We drop the other draws. A draw has no stable solution if taxes respond too little to debt, and it
# can have many if the central bank is too passive. The next figure shows news of all four kinds. As in
# the paper, we reverse the monetary and labour shocks, so that all four are expansions.

# %% tags=["specification"]
kinds = ["Spending", "Technology", "Easier money", "More labour"]
expansion = xr.DataArray([1, 1, -1, -1], dims="shock")

# %%
all_news = theory.sel(shock=["news", "xi_z", "xi_m", "xi_chi"]) * expansion
report.responses(
    all_news.assign_coords(shock=kinds),
    rows="variable",
    across="shock",
    labels=labels,
    level=0.9,
    caption="Figure 2. The model's responses to four kinds of news. The lines are "
    "medians over the parameters, and the bands hold 90% of the draws.",
    alt="A grid of the responses of six variables to four kinds of news.",
)

# %% [markdown]
# Read down the first column to see the pattern that news of spending leaves. Then read across, to see
# whether another shock shares it. Compare signs only, since each panel has its own scale. Inflation
# separates spending from the two supply shocks, and investment separates it from easier money.

# %%
side = responses.excludes_zero(all_news, level=0.9)  # 1 above zero, -1 below, else 0
inflation = side.sel(variable="inflation", horizon=2)
crowds_out = (side.sel(variable="investment", horizon=[0, 1, 2]) == -1).all("horizon")

finding(
    "Two quarters after news of better technology or more labour, inflation is lower.",
    holds=inflation.sel(shock=["xi_z", "xi_chi"]) == -1,
)
finding(
    "Only after news of spending is investment's band below zero for three quarters.",
    holds=crowds_out == [True, False, False, False],
)

# %% [markdown]
# The paper turns these patterns into **sign restrictions**, which the VAR's shocks must meet. They are
# its Table 2. We count horizons from 0, the impact, so `"> 0 at 0-2"` means positive in the first three
# quarters. Write $p$ for the quarters of foresight. News leaves spending exactly unchanged before the
# horizon $p$, and then raises it.


# %% tags=["specification"]
def restrictions(p: int) -> dict:
    surprise = {
        "government": "> 0 at 0-2",
        "excess_return": "> 0 at 0",
        "gdp": "> 0 at 0",
        "inflation": "> 0 at 0",
        "investment": "< 0 at 0",
    }
    news = {
        "government": f"= 0 at 0-{p - 1}, > 0 at {p}-{p + 2}",
        "excess_return": "> 0 at 0",
        "gdp": f"> 0 at {p}",
        "inflation": f"> 0 at {p}",
        "investment": f"< 0 at 0-{p}",
    }
    return {"surprise": surprise, "news": news}


table_2 = restrictions(p=2)

# %%
support = {}
for shock, row in table_2.items():
    for name, sign in row.items():
        met = var.signs_hold(theory, {shock: {name: sign}}).all("restriction")
        support[shock.capitalize(), labels[name]] = sign, 100 * float(met.mean())

support = pd.DataFrame(support, ["Sign and horizons", "Draws that meet it, %"]).T
report.table(support, "Table 2. The signs, and the model's support for them.", digits=1)

# %%
finding(
    "The model bears out the restrictions: each holds in over 90% of the draws.",
    holds=support["Draws that meet it, %"] > 90,
)
model_falls = (theory.sel(shock="news", horizon=0) < 0).mean("draw")
finding(
    "The model makes two more predictions, which the paper does not impose. In over "
    "90% of the draws, news of spending *lowers* consumption and GDP on impact.",
    holds=model_falls.sel(variable=["consumption", "gdp"]) > 0.9,
)

# %% [markdown]
# Consumption is not in the paper's table, on purpose. Its response is the question, so the data must
# be free to answer it. Keep the model's own answer in mind.
#
# ## From signs to shocks
#
# We leave the model here, and the letters $Y$, $D$, $B$ and $Q$ take their meaning from the primers.
# Stack the series in $Y_t$, and estimate a VAR with three lags. $D_t$ holds a constant and a
# quadratic trend:
#
# $$
# Y_t = D_t + B_1 Y_{t-1} + B_2 Y_{t-2} + B_3 Y_{t-3} + u_t, \qquad u_t = A\,\varepsilon_t. \tag{16}
# $$
#
# The shocks $\varepsilon_t$ are uncorrelated and have unit
# variance, so the residuals have the covariance $\Sigma = AA'$. That does not fix $A$. If $P$ is the
# Cholesky factor of $\Sigma$, then $A = PQ$ fits equally well for any rotation $Q$, a matrix with
# $QQ' = I$. Sign restrictions keep all the rotations that look right {cite:p}`mountford2009`:
#
# 1. Draw $\Sigma$ and the $B$s from their {term}`posterior` under a flat prior, which favours no value.
# 2. Draw 100 rotations at random, among those that give the zeros of Table 2.
# 3. Keep each rotation whose impulse responses have all the signs of Table 2, and go back to step 1.
#
# The paper adds one more zero: no shock but the surprise moves spending on impact
# {cite:p}`blanchard2002`. The surprise is then simply the residual of spending, as in a Cholesky VAR.
# It is the news shock that needs the rotations.


# %% tags=["specification"]
def identify(
    series: pd.DataFrame,
    signs: dict,
    size: int = draws,
    rotations: int = 100,
    **changes: object,
) -> var.SignRestricted:
    settings = {"lags": 3, "deterministic": ("constant", "trend", "quadratic")}
    fit = var.fit(series, **settings | changes)
    absent = {"excess_return"} - set(series)  # without share prices, their signs go too
    at_hand = {
        shock: {name: sign for name, sign in row.items() if name not in absent}
        for shock, row in signs.items()
    }
    others = {"government": "= 0 at 0"}
    return var.sign_restrictions(
        fit, at_hand, others=others, draws=size, rotations=rotations, seed=seed
    )


# %%
found = identify(japan, table_2)
evidence = found.responses(periods=10)

say(f"It takes {found.tried:,} rotations to accept {found.accepted:,}.")

# %% [markdown]
# ## The evidence
#
# Each accepted draw is one SVAR. We show their median and, like the paper, a band that holds 68% of
# them: a *credible interval*. The paper calls a response *significant* if this band excludes zero.
# That is a low bar, of about one standard error. Remember too that the band mixes sampling error with
# our ignorance of the rotation.
#
# ### Responses to news
#
# The paper finds that consumption and GDP rise in the quarter of the news, before any money is spent,
# and that they stay significantly high. A median response joins points from different draws, so it may
# be the response of no SVAR at all. Following {cite:t}`fry2011`, we also show the one draw that comes
# nearest to the medians.

# %%
nearest = responses.fry_pagan(evidence.sel(shock=["surprise", "news"]))
after_news = evidence.sel(shock="news")

report.responses(
    {"Median": after_news, "Nearest draw": nearest.sel(shock="news")},
    labels=labels,
    level=0.68,
    caption="Figure 6. Responses to news of spending, of one standard deviation.",
    alt="The responses of the VAR's series to news of spending.",
)

# %% [markdown]
# Many of these signs are assumptions, and teach us nothing. Look at what Table 2 leaves free:
# consumption, GDP on impact, and the size and length of every response.

# %%
impact = after_news.sel(variable="consumption", horizon=0)
above = responses.excludes_zero(after_news, level=0.68) == 1
count = above.sum("horizon").to_series()
say(f"""
    On impact consumption moves by {interval(responses.bands(impact, level=0.68))}
    percent. Its band is above zero in {count["consumption"]} of the
    {above.sizes["horizon"]} quarters, and GDP's in {count["gdp"]}.
""")
consumption_rises = above.sel(variable="consumption", horizon=[0, 1, 2]).all()
finding(
    "Consumption is significantly up in each of the first three quarters.",
    holds=consumption_rises,
)

# %%
typical = evidence.median("draw")
both = typical.sel(shock="news", variable=["consumption", "gdp"])
finding(
    "The medians of consumption and GDP stay above zero for ten quarters.",
    holds=lambda: both.sel(horizon=range(10)) > 0,
)
peak = typical.sel(variable="government").max("horizon").to_series()
say(f"""
    Spending peaks at {number(peak["news"])}% after news, and at
    {number(peak["surprise"])}% after a surprise.
""")
finding("Little spending follows the news.", holds=peak["news"] < peak["surprise"] / 3)

# %% [markdown]
# ### Abenomics
#
# Shinzo Abe won the leadership of his party in September 2012 and became prime minister in December.
# His programme, *Abenomics*, promised a large stimulus. Did that news lift consumption? Take the
# VAR's forecast from three years before the sample ends, which for the paper is 2012Q2. Every later
# departure from the forecast is a sum of responses to the shocks since then. So it can be split by
# shock, in a {term}`historical decomposition`.

# %%
start = japan.index[-12]
history = found.history(start=start).drop_sel(shock="no shocks")
parts = {"News": history.sel(shock="news"), "All shocks": history.sum("shock")}
report.series(
    {name: part.median("draw").to_pandas() for name, part in parts.items()},
    panels={"consumption": "Consumption"},
    units="Percent",
    caption="Figure 7a. Consumption's departure from the VAR's forecast, and the part "
    "that is due to news. The lines are medians. The report has the other series.",
    alt="The contributions of news and of all shocks to consumption, by quarter.",
)

# %% [markdown]
# The paper concludes that news added to consumption from 2012Q3 to 2014Q1. Its figure has no bands, so
# we compute one for the average over those seven quarters. We use 90%, as the book's grades do.

# %%
added = parts["News"].sel(variable="consumption")
lower, median, upper = responses.bands(added[:, :7].mean("time"), level=0.9)
say(f"The average contribution is {interval([lower, median, upper])} percent.")

finding(
    "In the median, news adds to consumption under Abenomics. The band includes zero.",
    holds=str(start) == "2012Q3" and lower < 0 < median,
)
finding(
    "The contribution of news is largest in 2014Q1.",
    holds=str(added.median("draw").to_series().idxmax()) == "2014Q1",
)

# %% [markdown]
# The quarter 2014Q1 is special. Japan's consumption tax rose from 5% to 8% in April 2014, and
# households bought ahead of it. The VAR has no tax in it, so it must put those purchases down to
# one of its shocks. The last exercise follows this up.
#
# ## What identifies the news?
#
# The paper's idea is that share prices reveal the news. If that is what drives the result, the result
# should fade when we replace the share prices by something that cannot hold any news. This is a
# *placebo test*. We use **simulated** random walks, and pool the draws from all of them. Where the data
# have no share prices, the random walk joins the VAR as its sixth series.


# %% tags=["specification"]
def placebo(trial: int, size: int) -> var.SignRestricted:
    rng = np.random.default_rng([seed, trial])
    steps = pd.Series(rng.standard_normal(len(japan)), japan.index)
    # Noise has no natural sign. Take the one that suits the surprise's restriction.
    steps *= np.sign(steps.corr(japan["government"].diff()))
    return identify(japan.assign(excess_return=steps.cumsum()), table_2, size)


# %% [markdown]
# A second test keeps the data, and drops two assumptions: that news raises GDP and
# inflation when the spending starts. The shock must still raise spending later, and lower investment.
# This is no better way to find news, but it shows which assumptions carry the result.

# %%
walks = [placebo(k, draws // 10).responses(periods=10) for k in range(trials)]
fewer = {k: v for k, v in table_2["news"].items() if k not in ("gdp", "inflation")}
# Many more rotations pass here. With fewer tries each, the draws come from more VARs.
looser = identify(japan, table_2 | {"news": fewer}, rotations=10)
variants = {
    "The paper's method": evidence,
    "Noise as share prices": xr.concat(walks, "draw").drop_vars("draw"),
    "Two signs dropped": looser.responses(periods=10),
}
bought = {k: v.sel(shock="news", variable="consumption") for k, v in variants.items()}

# %%
report.responses(
    bought,
    across="variant",
    level=0.68,
    columns=3,
    share_y=True,
    x="Quarters after the news",
    caption="Figure B. Consumption after news of spending. Left: with the paper's "
    "assumptions. Middle: with random numbers as the share prices. Right: without "
    "assuming that GDP and inflation rise when the money is spent.",
    alt="Three panels of the response of consumption to the news shock, with bands.",
    top=True,
)

# %%
baseline, noise, no_boom = (each.sel(horizon=0) for each in bought.values())
needs_no_shares = noise.median() > baseline.median() / 2 > 0
unsure = responses.excludes_zero(no_boom, level=0.68) == 0
needs_boom = unsure and max(no_boom.median(), 0) < baseline.median() / 4

finding("With noise as share prices, most of the rise stays.", holds=needs_no_shares)
finding("Without the two signs, consumption may rise or fall.", holds=needs_boom)

# %% [markdown]
# How can signs on other series decide the sign of consumption? Think of (13e). Table 2
# asks for GDP to be up at horizon 2, while investment is down. In the model, spending fills the gap.
# If spending moves little, something else must fill it, and consumption is the largest part of GDP.
# Consumption is also persistent, so a shock that has raised it by horizon 2 has usually raised it on
# impact. A variable that carries no restriction need not be free.
#
# ## Multipliers
#
# The paper reports no multipliers. The book's {term}`integral multiplier` is the extra GDP, summed
# over some quarters, divided by the extra spending over the same quarters. Both are in money, so
# we scale the VAR's percentages by the mean ratio of GDP to spending. After news the multiplier exists
# only from horizon 2, when the spending starts.

# %% tags=["specification"]
ratio = np.exp((japan["gdp"] - japan["government"]) / 100).mean()
money = {"output": "gdp", "spending": "government"}

# %%
in_var = responses.multiplier(evidence, ratio=ratio, **money)
in_model = responses.multiplier(theory, ratio=1, **money)  # g is a share of output
country = "your data" if data_file else "Japan"
multipliers = {
    f"{country}, surprise": in_var.sel(shock="surprise"),
    f"{country}, news": in_var.sel(shock="news").where(in_var["horizon"] >= 2),
    "model, surprise": in_model.sel(shock="surprise"),
    "model, news": in_model.sel(shock="news").where(in_model["horizon"] >= 2),
}
report.table(
    {name[0].upper() + name[1:]: each for name, each in multipliers.items()},
    "Table A. Integral multipliers. The bands hold 68% of the draws.",
    horizons={3: "One year", 9: "Ten quarters"},
    level=0.68,
    digits=1,
)

# %%
finding(
    "The VAR's median one-year multiplier is below 1 for a surprise, over 5 for news.",
    holds=lambda: [
        in_var.sel(shock="surprise", horizon=3).median() < 1,
        in_var.sel(shock="news", horizon=3).median() > 5,
    ],
)

# %% tags=["remove-input"]
warning = "Little spending follows this shock, which may not be fiscal at all."
for name, each in multipliers.items():  # offer them to the book's closing chapter
    kind = "model" if name.startswith("model") else "data"
    note = warning if name == f"{country}, news" else ""
    page.multiplier(f"Morita: {name}", draws=each, kind=kind, note=note)

# %% [markdown]
# A ratio can be large because its denominator is small. When an effect has little spending behind
# it, we should ask what the shock is. A burst of optimism among consumers, followed by
# a little more public spending, could meet Table 2 as well. The model has no such shock, so its signs
# were never asked to rule one out.
#
# ## What holds and what does not

# %%
finding(
    "We too find that consumption rises at once, though the estimate is imprecise.",
    holds=consumption_rises and (impact > 0).mean() < 0.95,
    edition="sources",
    top=True,
)
finding(
    "The data that come with the book have no share prices, yet the paper's method "
    "still finds that consumption rises at once.",
    holds=consumption_rises and "excess_return" not in japan,
    edition="bundled",
    top=True,
)
finding(
    "But the cause may not be news of spending. Random numbers in place of share prices "
    "give much the same rise. And without the assumptions on GDP and inflation, the "
    "data cannot tell whether consumption rises or falls.",
    holds=needs_no_shares and needs_boom,
    top=True,
)
finding(
    "In the paper's own model, as we solve it, the news at first *lowers* consumption.",
    holds=model_falls.sel(variable="consumption") > 0.9,
    top=True,
)

# %% [markdown]
# None of this shows that fiscal news has no effect. Fewer restrictions always admit more answers, and
# we do not have the paper's share prices. The lesson is about method. With sign restrictions, ask of
# every result whether it comes from the data, or from the signs and the accounting that links them.
# The {doc}`replication report <../replications/morita_replication>` has the responses to a surprise,
# and asks whether the news falls in the quarters when stimulus was announced. It grades each of the
# paper's claims, and repeats the main ones under other lags, samples, priors and measures of share
# prices.
#
# ## Exercises
#
# ```{exercise} Longer foresight
# :label: morita-foresight
#
# Two quarters from the news to the spending is an assumption. Estimate the VAR with three. First make
# sure that the shock has the timing that you meant: store the median response of spending to news, at
# horizons 0 to 5, as the six numbers `timing`. Is the response of consumption on impact as large as
# in Figure 6?
# ```

# %% tags=["scaffold"]
later = ...  # use `identify` and `restrictions`
timing = ...  # from later.responses(periods=6)


# %% tags=["check"]
def _has_the_timing(answer: object) -> list:
    """Other draws give other medians, so this tests what defines the shock."""
    before, after = np.reshape(np.asarray(answer, float), (2, 3))
    return [abs(before) < 1e-8, after > 1e-8, after < peak["surprise"]]


report.check(
    "timing",
    timing,
    holds=_has_the_timing,
    hint='Pass new restrictions in the place of `table_2`, and select the shock "news" '
    'and the variable "government".',
)

# %% [markdown]
# ```{solution-start} morita-foresight
# :class: dropdown
# ```

# %%
later = identify(japan, restrictions(p=3)).responses(periods=6).sel(shock="news")
timing = later.sel(variable="government").median("draw")
say(f"Spending's median response is {', '.join(map(number, timing))} percent.")

by_p = [each.sel(variable="consumption", horizon=0) for each in (after_news, later)]
rows = xr.concat(by_p, pd.Index(["As in Figure 6", "Three quarters"], name="p"))
report.table(rows, "Consumption on impact, in percent, with 68% bands.", level=0.68)
finding("It is smaller with three quarters.", holds=by_p[1].median() < by_p[0].median())

# %% [markdown]
# The rise in GDP that Table 2 assumes is a quarter further away, so it says less about the impact.
#
# ```{solution-end}
# ```
#
# ```{exercise} Too many zeros
# :label: morita-zeros
#
# Each quarter of foresight puts one more zero on the news shock. What is the longest foresight, in
# quarters, that a VAR in the series of `japan` can express? Answer with pencil and paper, and store
# the number as `longest`.
# ```

# %% tags=["scaffold"]
n = japan.shape[1]  # the series in the VAR. The shock is a direction in n dimensions.
longest = ...

# %% tags=["check"]
report.check(
    "longest",
    longest,
    expected=lambda: len(found.shocks) - 1,
    hint="Each zero takes away one dimension. A shock of zero is no shock, so how many "
    "dimensions must be left?",
)

# %% [markdown]
# ```{solution-start} morita-zeros
# :class: dropdown
# ```
#
# The news shock is one column $q$ of the rotation $Q$, so it is a direction among $n$ residuals.
# Every response is linear in $q$, so each zero is one linear equation, and takes away one dimension.
# With $n-1$ zeros a single direction is left, which the signs can only accept or reject. With $n$
# zeros there is none. Six series allow at most five quarters of foresight, and five series four.

# %%
longest = japan.shape[1] - 1
say(f"This run has {japan.shape[1]} series, which allow {longest} quarters.")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} When does the model's news raise consumption?
# :label: morita-good-news
#
# Find the draws in `theory` in which news raises consumption on impact. Which parameter sets them
# apart most? Measure that by the gap between its mean in these draws and in all of `theory`'s, in
# standard deviations, and store its name, as in `ranges`, as `key_parameter`. How often does the
# model give what the paper's VAR finds, a rise in both consumption and GDP on impact? Store that as
# `both_rise`, in percent of `theory`'s draws, to two decimals.
# ```

# %% tags=["scaffold"]
on_impact = theory.sel(shock="news", horizon=0).to_pandas()  # a row for each draw
drawn = sweep.parameters.loc[on_impact.index]  # and that draw's parameters
key_parameter = ...
both_rise = ...


# %% tags=["check"]
def _rise(*names: str) -> pd.Series:
    signs = {"news": dict.fromkeys(names, "> 0 at 0")}
    return var.signs_hold(theory, signs).all("restriction").to_series()


report.check(
    "key_parameter",
    key_parameter,
    expected=lambda: sweep.parameters.corrwith(_rise("consumption")).abs().idxmax(),
    hint="Divide each gap by that parameter's standard deviation, and ignore its sign.",
)
report.check(
    "both_rise",
    both_rise,
    expected=lambda: 100 * _rise("consumption", "gdp").mean(),
    tolerance=0.006,
    hint="Divide by all the draws that have a solution, not by those in which "
    "consumption rises. Answer in percent.",
)

# %% [markdown]
# ```{solution-start} morita-good-news
# :class: dropdown
# ```

# %%
rises = theory.sel(shock="news", horizon=0).to_pandas() > 0
drawn = sweep.parameters.loc[rises.index]
these = drawn[rises["consumption"]]
apart = ((these.mean() - drawn.mean()) / drawn.std()).abs().nlargest(3).index
key_parameter = apart[0]
both_rise = 100 * (rises["consumption"] & rises["gdp"]).mean()

means = {"All draws": drawn[apart].mean(), "These draws": these[apart].mean()}
report.table(means, "Means of the parameters that differ.", labels=model.long_names)
say(f"Consumption and GDP both rise in {number(both_rise)}% of the draws.")
finding(
    "These draws stand out most by their flexible wages.",
    holds=key_parameter == "rho_w" and these["rho_w"].mean() < drawn["rho_w"].mean(),
)
finding("A rise in both is rare: under 2% of all draws have one.", holds=both_rise < 2)

# %% [markdown]
# Nothing is spent yet, so by (13e) consumption rises only if GDP does better than investment, in money.
# With sticky wages and prices, a fall in demand drags GDP down. With flexible ones it need not, and
# what is no longer invested can be consumed. Flexible wages can also jump, and non-savers then spend
# the extra pay.
#
# ```{solution-end}
# ```
#
# Japan brought in a consumption tax in 1989Q2, and raised it in 1997Q2 and 2014Q2. For the last
# exercise, we give each of those quarters, and the quarter before it, a dummy variable.

# %% tags=["specification"]
tax_rises = pd.PeriodIndex(["1989Q2", "1997Q2", "2014Q2"], freq="Q")
around = tax_rises.union(tax_rises - 1).intersection(japan.index[4:])
tax_dummies = pd.DataFrame({str(q): japan.index == q for q in around}, japan.index)

# %% [markdown]
# ```{exercise} News of spending, or of a tax?
# :label: morita-tax
#
# A small research task. Add `tax_dummies` to the VAR (16). By how many percent did households buy
# ahead in 1997Q1? Store that dummy's least-squares coefficient in the equation for consumption as
# `bought_ahead`, to three decimals.
#
# The rest is open. Use `robustness.grid` to see, for two to four lags, how much of the response of
# consumption to news is left with the dummies.
# ```

# %% tags=["scaffold"]
with_dummies = ...  # var.fit takes them as `exogenous`, and so does `identify`
bought_ahead = ...  # from with_dummies.coefficients


# %% tags=["check"]
def _bought_ahead() -> float:
    time = np.linspace(-1, 1, len(japan))
    x = pd.concat([tax_dummies, *(japan.shift(k) for k in (1, 2, 3))], axis=1)
    x = x.assign(constant=1, trend=time, square=time**2).astype(float).iloc[3:]
    slopes = np.linalg.lstsq(x, japan["consumption"].iloc[3:])[0]
    return slopes[tax_dummies.columns.get_loc("1997Q1")]


report.check(
    "bought_ahead",
    bought_ahead,
    expected=_bought_ahead,
    tolerance=0.001,
    hint="(16) has three lags and a quadratic trend, but by default `var.fit` adds only "
    "a constant. See the settings in `identify`.",
)

# %% [markdown]
# ```{solution-start} morita-tax
# :class: dropdown
# ```


# %%
terms = ["constant", "trend", "quadratic"]
with_dummies = var.fit(japan, lags=3, deterministic=terms, exogenous=tax_dummies)
bought = with_dummies.coefficients["consumption"].filter(tax_dummies.columns)
bought_ahead = bought.get("1997Q1")
report.table({"Consumption, %": bought}, "The coefficients of the dummies.", digits=3)


# %%
def run(dummies: pd.DataFrame | None, lags: int) -> dict:
    result = identify(japan, table_2, draws // 2, lags=lags, exogenous=dummies)
    impact = result.responses(periods=1).sel(shock="news", variable="consumption")
    return {"Impact": robustness.estimate(draws=impact.sel(horizon=0), above=0)}


choices = {"dummies": {"Without": None, "With dummies": tax_dummies}, "lags": [3, 2, 4]}
medians = robustness.grid(run, choices).results("Impact")["estimate"].unstack("dummies")
report.table(medians.rename("{} lags".format), "Consumption on impact, in percent.")

left = medians["With dummies"].mean() / medians["Without"].mean()
finding("The dummies shrink the response, but most of it stays.", holds=0.5 < left < 1)

# %% [markdown]
# Buying ahead of a tax rise looks like the shock that Table 2 describes, though it is no news of
# spending. To go further, drop the years of Abenomics, or add a measure of consumer confidence.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`ramey2011` shows that the timing of news changes the estimated response of consumption in
#   the United States, and {cite:t}`leeper2013` explain why foresight misleads a VAR.
# - {cite:t}`fisher2010` use excess returns to measure news of spending.
# - {cite:t}`gali2007` show when non-Ricardian households make consumption rise with spending.
# - {cite:t}`uhlig2005` introduces the algorithm. {cite:t}`fry2011` and {cite:t}`baumeister2015`
#   explain what its medians and bands do not mean, and {cite:t}`arias2018` treat zeros with care.

# %% tags=["remove-input"]
page.colophon(model_draws=model_draws, draws=draws, trials=trials, seed=seed)
