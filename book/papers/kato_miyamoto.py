# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Kato and Miyamoto: spending and jobs
#
# Does government spending lower unemployment? Kato and Miyamoto find that in Japan it does. They
# also build a model of job search in which unemployment falls, though by less than in the data.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# This lesson follows {cite:t}`kato2012`, *Fiscal Stimulus and Labor Market Dynamics in Japan*. It is
# a working paper, and a journal published a later version {cite:p}`kato2013`. The paper does what
# much of macroeconomics does: it measures a fact, builds a model, and compares the two. Both halves
# are small enough to understand completely. You will learn how to
#
# - measure the effect of spending with a structural vector autoregression (SVAR);
# - derive a search-and-matching model, in which both jobs and hours adjust;
# - calibrate the model, solve it, and find the forces behind its answer;
# - compare a model with an SVAR on equal terms.
#
# Read the primers {doc}`VARs and the multiplier <../methods/vars>` and
# {doc}`Solving a DSGE model <../methods/dsge_solution>` first. Exhibits with a number are the
# paper's, computed again, and those with a letter are our own. The
# {doc}`replication report <../replications/kato_miyamoto_replication>` has the rest of the paper.

# %%
import numpy as np
import pandas as pd
import xarray as xr
from scipy.optimize import brentq
from statsmodels.tsa.filters.hp_filter import hpfilter
from statsmodels.tsa.tsatools import detrend

from fiscalbook import data, dsge, report, responses, var
from fiscalbook.report import finding, interval, number, say

page = report.Page()

# %% tags=["parameters"]
draws = 2000  # random draws behind each band
seed = 0
data_file = ""  # your own data, with the columns of `fiscalbook data export`

# %% [markdown]
# ## The data
#
# It is not obvious that spending lowers unemployment. A boom creates jobs, but it also draws people
# into the labour force to look for them. For many rich countries, {cite:t}`bruckner2012` find that
# spending *raises* unemployment.
#
# The paper studies Japan from 1985Q4 to 2010Q1. Those years cover the end of a boom, a long slump
# with many stimulus packages, and the crisis of 2008. Quantities are real and per head. Every series
# but the interest rate is 100 times a logarithm, so a change of one is a change of one percent. Like
# the paper, we remove a quadratic trend from each. The {doc}`data page <../data>` gives their origins.

# %% tags=["specification"]
panel = data.load("kato_miyamoto", file=data_file)
japan = panel.frame.dropna(axis="columns")  # only series without gaps
trend_order = 2  # a quadratic
cycles = detrend(japan, order=trend_order)

# %%
page.data_box(panel)
report.series(
    cycles,
    panels=["government", "gdp", "employment", "unemployment"],
    labels=panel,
    units="Percent from trend",
    caption="Figure A. Four of the series, after removing their trends.",
    alt="Government spending, GDP, employment and unemployment around their trends.",
)

# %% [markdown]
# Compare the scales of the two lower panels. Few people are unemployed, so the same number of jobs is
# a small share of employment and a large share of unemployment. Every response in this lesson is in
# percent of the series itself. If the unemployment rate is 4%, then a fall of 1% takes it to 3.96%,
# not to 3%.
#
# ## The evidence
#
# ### A recursive SVAR
#
# Stack the detrended series in a vector $x_t$, with government spending first. The paper estimates a
# VAR with one lag:
#
# $$
# x_t = c + B\, x_{t-1} + e_t, \qquad \operatorname{Var}(e_t) = \Sigma . \tag{1}
# $$
#
# Budgets take time to change, so assume that spending does not react to the economy within the
# quarter {cite:p}`blanchard2002`. The surprise in spending is then a policy shock. Its impact on $x_t$
# is the first column of the Cholesky factor of $\Sigma$. The **impulse response** $j$ quarters later
# is $B^j$ times that column.
#
# For the bands, we draw many values of $B$ and $\Sigma$ from their {term}`posterior`, which spreads
# them as widely as the data allow. A 95% band holds the middle 95% of the responses of those draws.
# We call a response **significant** in a quarter if its band excludes zero.


# %% tags=["specification"]
def estimate(
    series: pd.DataFrame, lags: int = 1, periods: int = 21, draws: int = draws
) -> tuple[xr.DataArray, xr.DataArray]:
    """The responses to a spending shock: the estimate, and draws for its band."""
    fit = var.fit(series, lags=lags)
    line = fit.responses(periods=periods).sel(draw=0, drop=True)
    band = fit.posterior_responses(periods=periods, draws=draws, seed=seed)
    shock = {"shock": "government"}
    return line.sel(shock, drop=True), band.sel(shock, drop=True).copy()


# %% [markdown]
# The sample is too short for one VAR with every series in it. So the paper keeps a core of seven:
# spending, GDP, consumption, investment, the real wage, the *call rate* (Japan's short-term interest
# rate) and taxes. The bundled data have only the first four. To this core it adds one or two
# labour-market series at a time, which makes six VARs. We estimate those for which we have data.

# %% tags=["specification"]
core = ["government", "gdp", "consumption", "investment"]
core += [name for name in ("real_wage", "call_rate", "tax") if name in japan]
added = {
    "employment": ["employment", "hours"],
    "unemployment": ["labour_force", "unemployment"],
    "unemployment_rate": ["unemployment_rate"],
    "vacancies": ["vacancies", "unemployment"],
    "job_finding": ["job_finding"],
    "separation": ["separation"],
}
systems = {name: core + more for name, more in added.items() if name in japan}

# %%
line, band = {}, {}
for name, columns in systems.items():
    line[name], band[name] = estimate(cycles[columns])
say(f"This run has {len(systems)} VARs, with {len(core)} series in their core.")

# %% [markdown]
# ### Output and employment
#
# The first VAR adds employment and hours per worker. The paper reports that GDP, consumption and
# employment all rise significantly, and that hours fall a little. In Figure 1, look first at the top
# left panel. It shows the policy whose effects we measure: how large the rise in spending is, and how
# long it lasts.
#
# Each conclusion that we draw is a `finding`: a sentence, with the condition that makes it true. If you
# change the code and a condition fails, the page tells you so.

# %%
report.responses(
    line["employment"],
    draws=band["employment"],
    panels=["government", "gdp", "consumption", "investment", "employment", "hours"],
    labels=panel,
    caption="Figure 1. Responses to a spending shock of one standard deviation.",
    alt="Responses of spending, GDP, consumption, investment, jobs and hours.",
)

# %%
first = line["employment"].to_pandas()  # a row a quarter, a column a series
side = responses.excludes_zero(band["employment"]).to_pandas()  # 1 above, -1 below

finding(
    "The estimated rise in spending is brief: under half of it is left after a year.",
    holds=first["government"].loc[4:] < first["government"].loc[0] / 2,
)
finding(
    "As in the paper, GDP, consumption and employment are higher for two years.",
    holds=first.loc[1:8, ["gdp", "consumption", "employment"]] > 0,
)
finding(
    "The rises in consumption and in employment are significant in some quarters.",
    holds=(side[["consumption", "employment"]] == 1).any(),
    edition="sources",
)
finding(
    "On the bundled data, none of those three rises is significant in any quarter.",
    holds=side[["gdp", "consumption", "employment"]] == 0,
    edition="bundled",
)

# %% [markdown]
# ### Unemployment
#
# The other VARs look at the rest of the labour market. The *labour force* is everyone who has a job
# or is looking for one, and a *vacancy* is a job that a firm is trying to fill. Two flows change
# unemployment. The *job-finding rate* is the share of the unemployed who find work, and the
# *separation rate* is the share of the employed who become unemployed.
#
# The paper's headline is that unemployment falls by 1.4% at its lowest point. It also reports more
# vacancies, fewer separations and, after three quarters, faster job finding. Figure 2 collects its
# panels from several VARs. In the code, `home` says which VAR each series comes from.

# %%
home = {"labour_force": "unemployment"}
home |= {name: name for name in systems if name != "employment"}
report.responses(
    xr.concat([line[home[name]].sel(variable=[name]) for name in home], "variable"),
    draws=xr.concat([band[home[n]].sel(variable=[n]) for n in home], "variable"),
    labels=panel,
    caption="Figure 2. Responses of the labour market to a spending shock.",
    alt="Responses of the labour force, unemployment and related series, with bands.",
)

# %%
u_data = line["unemployment"].sel(variable="unemployment").to_series()
u_side = responses.excludes_zero(band["unemployment"].sel(variable="unemployment"))

say(f"Our lowest response of unemployment is {number(u_data.min())}%.")
finding(
    "Unemployment is lower for two years, but this VAR's band always includes zero.",
    holds=[u_data.loc[:8] < 0, u_side == 0],
)
finding(
    "On the bundled data, the unemployment rate even rises in the second year. It "
    "comes from another VAR, and with bands this wide two VARs can disagree.",
    holds=lambda: line["unemployment_rate"].loc[5:8, "unemployment_rate"] > 0,
    edition="bundled",
)

# %% [markdown] tags=["needs-vacancies"]
# Read the last two panels of Figure 2 with care. We lack the paper's survey of worker flows, so they
# rest on a {term}`stand-in`: the jobs filled through public employment offices.
#
# The VAR with vacancies also contains unemployment, so it gives a second estimate of the headline.

# %% tags=["needs-vacancies"]
if page.has("vacancies", part="the VAR with vacancies"):
    sides = {name: responses.excludes_zero(each) for name, each in band.items()}
    finding(
        "In the VAR with vacancies, the fall in unemployment is significant.",
        holds=lambda: (sides["vacancies"].sel(variable="unemployment") == -1).any(),
    )

# %% [markdown]
# ### How firm is the evidence?
#
# A band measures sampling error. It takes our choices, such as one lag and a quadratic trend, as
# certain. So let us change them. The Hodrick-Prescott (HP) filter gives a trend that bends more than a
# quadratic, and the paper's footnote 9 says that it leaves the results much the same.

# %% tags=["specification"]
hp_cycles = japan.apply(lambda series: hpfilter(series, lamb=1600)[0])
variants = {
    "The paper's choices": (cycles, 1),
    "HP filter": (hp_cycles, 1),
    "Two lags": (cycles, 2),
    "Three lags": (cycles, 3),
    "Four lags": (cycles, 4),
}

# %% [markdown]
# To put each response in one number, we average it over the three years after the shock. The paper's
# peaks all fall within that time.


# %%
def average(name: str, series: pd.DataFrame, lags: int) -> xr.DataArray:
    _, sample = estimate(series[systems[name]], lags, periods=13)
    return sample.sel(variable=name, horizon=slice(1, 12), drop=True).mean("horizon")


averages = {}
for name in ("employment", "unemployment"):
    each = [average(name, series, lags) for series, lags in variants.values()]
    averages[name] = xr.concat(each, pd.Index(list(variants), name="variant"))

# %%
report.table(
    averages,
    "Table A. The average response over three years, in percent: median and 95% band.",
    labels=panel,
    level=0.95,
)
fragile = [responses.excludes_zero(each)[1:] == 0 for each in averages.values()]
finding(
    "With the HP filter or with more lags, every band includes zero.", holds=fragile
)

# %% [markdown]
# A band that includes zero does not show that spending has no effect. It shows that these data cannot
# tell. The report repeats the exercise for many more choices.
#
# ## The model
#
# Why should spending create jobs? The paper's answer is a *real business cycle* model: prices are
# flexible, so a lack of demand plays no part. But it takes time to fill a job {cite:p}`mortensen1994`.
# Hours per worker adjust as well as jobs, because in Japan hours account for much of the variation in
# total work. A period is a quarter. The equation numbers here are our own.
#
# ### Matching
#
# The labour force has size one. A share $n_t$ has jobs, and $u_t = 1 - n_t$ is unemployed. Firms
# post $v_t$ vacancies. The two sides search for each other, and form $m_t$ matches:
#
# $$
# m_t = \gamma_m\, u_t^{\xi}\, v_t^{1-\xi} . \tag{2}
# $$
#
# Here $\gamma_m$ is the efficiency of matching, and $\xi$ is the elasticity of matches to
# unemployment. The ratio $\theta_t = v_t / u_t$ is called market **tightness**. It decides both the
# chance $p_t$ that a worker finds a job and the chance $q_t$ that a firm fills a vacancy:
#
# $$
# p_t = \frac{m_t}{u_t} = \gamma_m\, \theta_t^{1-\xi}, \qquad
# q_t = \frac{m_t}{v_t} = \gamma_m\, \theta_t^{-\xi} . \tag{3}
# $$
#
# A tight market is good for workers and bad for firms. A new match starts work in the next quarter.
# Before then a fixed share $s$ of all matches, old and new, breaks up:
#
# $$
# n_{t+1} = (1-s)\,(n_t + m_t) . \tag{4}
# $$
#
# So employment cannot move on impact, and it can rise only if firms post more vacancies.
#
# ### Households
#
# Workers pool their incomes in one large family, so all of them consume the same amount $C_t$. Each
# employed member works $h_t$ hours. The family maximises
#
# $$
# \mathrm{E}_0 \sum_{t=0}^\infty \beta^t
# \left[ \frac{C_t^{1-\sigma}}{1-\sigma} - n_t\, D(h_t) \right],
# \qquad D(h) = \Phi\, \frac{h^{1+\mu}}{1+\mu} . \tag{5}
# $$
#
# The discount factor is $\beta$, and $\sigma$ is risk aversion. In the disutility of work $D$, the
# parameter $\Phi$ sets the level and $\mu$ the curvature. The **Frisch elasticity** $1/\mu$ says how
# strongly hours respond to their reward, so a high $\mu$ makes hours rigid.
#
# The family earns the hourly wage $w_t$, the unemployment benefit $z$ and firms' profits $\Pi_t$. It
# rents out its capital $K_t$ at the rate $r_t$, and pays a lump-sum tax $T_t$. What it does not
# consume is its investment $I_t$:
#
# $$
# C_t + I_t = w_t h_t n_t + z\, u_t + r_t K_t + \Pi_t - T_t . \tag{6}
# $$
#
# Capital depreciates at the rate $\delta$, so $K_{t+1} = (1-\delta) K_t + I_t$. Let $\lambda_t$ be the
# Lagrange multiplier on the budget constraint (6). The first-order conditions for consumption and for
# capital are
#
# $$
# \lambda_t = C_t^{-\sigma}, \qquad
# 1 = \mathrm{E}_t \left[ Q_{t+1}\, (1 + r_{t+1} - \delta) \right] . \tag{7}
# $$
#
# Here $Q_{t+1} = \beta \lambda_{t+1} / \lambda_t$ is the **stochastic discount factor**: what a unit
# of next quarter's goods is worth today. It is low when the interest rate $r_{t+1} - \delta$ is high.
# The family owns the firms, so they discount their profits with it too.
#
# ### Firms
#
# A firm is one job. It rents $k_t$ units of capital and produces $y_t$. It rents capital until the
# marginal product equals the rental rate. With the capital share $\alpha$,
#
# $$
# y_t = k_t^{\alpha}\, h_t^{1-\alpha}, \qquad r_t = \alpha\, y_t / k_t . \tag{8}
# $$
#
# Capital thus takes $\alpha y_t$, which leaves $(1-\alpha) y_t$ for the firm and its worker. The value
# $J_t$ of a filled job is this quarter's profit, plus its value next quarter if it survives:
#
# $$
# J_t = (1-\alpha) y_t - w_t h_t + (1-s)\, \mathrm{E}_t [ Q_{t+1} J_{t+1} ] . \tag{9}
# $$
#
# A vacancy costs $\kappa$ a quarter, and becomes a working job with probability $q_t (1-s)$. Anyone
# may post one, so firms enter until a vacancy just breaks even:
#
# $$
# \frac{\kappa}{q_t} = (1-s)\, \mathrm{E}_t [ Q_{t+1} J_{t+1} ] . \tag{10}
# $$
#
# This is the **job creation condition**, the heart of the model. A vacancy takes $1/q_t$ quarters to
# fill, so the left side is the expected cost of a hire. If jobs become more valuable, firms post
# vacancies until the market is so tight that the cost has caught up.
#
# ### Bargaining over pay and hours
#
# Let $S_t$ be what a job is worth to a worker, over and above being unemployed. She earns $w_t h_t$.
# She loses the benefit, and bears a disutility that is worth $D(h_t)/\lambda_t$ in goods. She keeps
# her advantage if the job survives and she would not have found another anyway:
#
# $$
# S_t = w_t h_t - z - \frac{D(h_t)}{\lambda_t}
# + (1-s)(1-p_t)\, \mathrm{E}_t [ Q_{t+1} S_{t+1} ] . \tag{11}
# $$
#
# Each quarter the worker and the firm choose pay and hours to maximise $S_t^{\eta} J_t^{1-\eta}$. This
# is **Nash bargaining**, and $\eta$ is the worker's bargaining power. Higher pay raises $S_t$ and
# lowers $J_t$ by the same amount, so the first-order condition for pay is the *sharing rule*
# $(1-\eta) S_t = \eta J_t$. The worker thus gets the share $\eta$ of the joint surplus $S_t + J_t$.
#
# With fixed shares, both sides want the hours that make this surplus largest. So the marginal product
# of an hour equals its marginal disutility, in goods:
#
# $$
# (1-\alpha)\, \frac{y_t}{h_t} = \frac{\Phi\, h_t^{\mu}}{\lambda_t} . \tag{12}
# $$
#
# Now find the wage. By (10), the last term of (9) is $\kappa/q_t$. The sharing rule holds next quarter
# too, so the last term of (11) is $\frac{\eta}{1-\eta} (1-p_t)\, \kappa/q_t$. Put (9) and (11) into
# today's sharing rule, and use $p_t / q_t = \theta_t$:
#
# $$
# w_t h_t = \eta \left[ (1-\alpha) y_t + \kappa \theta_t \right]
# + (1-\eta) \left[ z + \frac{D(h_t)}{\lambda_t} \right] . \tag{13}
# $$
#
# Pay is a weighted average of what the worker brings and what she gives up. It rises with tightness,
# because in a tight market she could soon find another job.
#
# ### Government and the whole economy
#
# The government buys $G_t$ and pays the benefits, so the tax is $T_t = G_t + z\, u_t$. Its purchases
# are of no use to anyone. After a shock $\varepsilon_t$, they return to their normal level $\bar G$
# with the **persistence** $\rho_g$:
#
# $$
# \log G_t = (1-\rho_g) \log \bar G + \rho_g \log G_{t-1} + \varepsilon_t . \tag{14}
# $$
#
# Total output is $Y_t = n_t y_t$, and total capital is $K_t = n_t k_t$. Add up the budgets of the
# family, the firms and the government, and you get the resource constraint:
#
# $$
# Y_t = C_t + I_t + G_t + \kappa\, v_t . \tag{15}
# $$
#
# ### Calibration
#
# To **calibrate** a model is to choose its parameters from other studies, or so that its
# {term}`steady state` matches averages in the data. The paper takes $\beta = 0.996$, $\delta = 0.06$,
# $\alpha = 1/3$, $s = 0.012$ and $\xi = \eta = 0.6$ as given. Spending is 16% of output. Four more
# parameters are set to meet targets:
#
# - $\gamma_m$, for a job-finding rate of 0.426 a quarter;
# - $\kappa$, for a tightness of 0.78;
# - $\Phi$, for hours of one third;
# - $z$, for benefits of 40% of earnings, a ratio that the code calls `z_ratio`.
#
# Equations (2) to (15) and these values stand in a
# {download}`Dynare file <../models/kato_miyamoto.mod>`, with $J$ and $S$ substituted out. When we
# change a parameter, the file resets those four so that the targets still hold. The paper varies the
# values in `calibration`, so they are the first for you to try.

# %% tags=["specification"]
model_file = report.book_file("models/kato_miyamoto.mod")
model = dsge.load(model_file)
calibration = {"sigma": 1, "mu": 2, "z_ratio": 0.4, "rho_g": 0.966}
solution = model.solve(calibration)
steady = solution.steady_state

# %% [markdown]
# We can check the steady state by hand. There, (4) says that as many people lose jobs as find them:
# $s\,(1-u) = (1-s)\,p\,u$. The report compares the whole steady state with the paper's Table 2.

# %%
s, p = solution.parameters["s"], steady["p"]
u = s / (s + (1 - s) * p)
say(f"Unemployment is {u:.2%} by hand, and {steady['u']:.2%} from the model file.")

# %% [markdown]
# ## What the model says
#
# `solve` has made the equations linear around the steady state, and found the one solution that does
# not explode. We now raise spending by 1%. Dividing each response by its steady state puts it in
# percent, like the responses of the SVAR.


# %% tags=["specification"]
def percent(solution: dsge.Solution, periods: int = 21) -> xr.DataArray:
    """The responses to a 1% rise in spending, in percent of the steady state."""
    change = solution.responses(periods=periods).squeeze(drop=True)
    return 100 * change / xr.DataArray(solution.steady_state, dims="variable")


benchmark = percent(solution)

# %%
report.responses(
    benchmark,
    panels=["G", "C", "I", "h", "Y", "r", "v", "u", "n"],
    labels=model.long_names,
    caption="Figure 3. The model's responses to a 1% rise in government spending.",
    alt="Nine responses of the model, from spending to employment.",
)

# %% [markdown]
# The story behind Figure 3 starts with taxes. More spending means more taxes, so the family is
# poorer. This is the **wealth effect**. A poorer family values goods more, so $\lambda_t$ is
# higher. By (12), an hour of work then costs less in goods, and the bargain makes hours longer.
# Longer hours make capital more productive, so by (8) its rental rate rises, and the interest rate
# with it.

# %%
paths = benchmark.to_pandas()
finding(
    "Consumption and investment are lower throughout, and hours are longer.",
    holds=[paths[["C", "I"]] < 0, paths["h"] > 0],
)
finding(
    "Firms post more vacancies, and unemployment is lower from the next quarter on.",
    holds=[paths["v"] > 0, paths["u"].loc[1:] < 0],
)

# %% [markdown]
# ### Two forces on hiring
#
# What does all this mean for a firm that thinks of hiring? Equation (12) implies that
# $D(h_t)/\lambda_t = (1-\alpha) y_t / (1+\mu)$. Put that in the wage (13), and the wage in (9). The
# job creation condition (10) becomes
#
# $$
# \frac{\kappa}{q_t} = (1-s)\, \mathrm{E}_t\, Q_{t+1} \Big[ (1-\eta)(\omega y_{t+1} - z)
# + (1 - \eta p_{t+1}) \frac{\kappa}{q_{t+1}} \Big], \tag{16}
# $$
#
# where $\omega = (1-\alpha)\, \mu / (1+\mu)$. The term $\omega y - z$ is the surplus that a job yields
# in one quarter. By (3), $p$ and $q$ depend only on tightness. So spending can move tightness in just
# two ways: through output per worker $y$, and through the discount factor $Q$.
#
# We can measure both. Write a hat for a percentage deviation from the steady state, and no date for a
# steady-state value. By (3), the cost of a hire $\kappa/q_t$ moves by $\xi \hat\theta_t$. The last term
# in the bracket equals $\kappa/q_{t+1} - \eta \kappa \theta_{t+1}$. So the linear form of (16) is
#
# $$
# \xi \hat\theta_t = \mathrm{E}_t \left[ a\, \hat y_{t+1} + \hat Q_{t+1}
# + d\, \xi \hat\theta_{t+1} \right], \tag{17}
# $$
#
# with $a = \beta (1-s)(1-\eta)\, \omega y q / \kappa$ and $d = \beta (1-s)(1 - \eta p / \xi)$. Start at
# the date of the shock, and use (17) again and again to replace the next quarter's tightness:
#
# $$
# \hat\theta_0 = \frac{1}{\xi} \sum_{j=0}^{\infty} d^{\,j}
# \left( a\, \hat y_{j+1} + \hat Q_{j+1} \right) . \tag{18}
# $$
#
# Here $\hat Q_{j+1} = \hat\lambda_{j+1} - \hat\lambda_j$. Unemployment cannot move on impact, so
# $\hat\theta_0$ is also the response of vacancies.

# %%
beta, eta, xi = solution.parameters[["beta", "eta", "xi"]]
alpha, mu, kappa = solution.parameters[["alpha", "mu", "kappa"]]
omega = (1 - alpha) * mu / (1 + mu)
a = beta * (1 - s) * (1 - eta) * omega * steady["y"] * steady["q"] / kappa
d = beta * (1 - s) * (1 - eta * p / xi)

hat = percent(solution, periods=201).to_pandas()
weights = d ** np.arange(200) / xi
through_y = weights @ (a * hat["y"].loc[1:])
through_Q = weights @ hat["lam"].diff().loc[1:]

# %%
say(f"""
    On impact, output per worker changes vacancies by {number(through_y, 3)}%, and the
    discount factor changes them by {number(through_Q, 3)}%.
""")
finding(
    "The two parts add up to the solver's answer in Figure 3.",
    holds=np.isclose(through_y + through_Q, hat["v"].loc[0]),
)
finding(
    "Longer hours make a job more productive. A higher interest rate makes its "
    "future profits count for less. The first force wins.",
    holds=[through_y > 0, through_Q < 0, through_y + through_Q > 0],
)

# %% [markdown]
# ### When the answer changes sign
#
# Output per worker depends on two things, by (8). Longer hours raise it. But lower investment slowly
# runs down the capital stock, and that lowers it. So the model's answer depends on how the family pays
# its higher taxes: by working more, or by investing less.
#
# First make it harder to work more, with a higher $\mu$. The paper's text does not list the values
# that it tried, so these are ours. With a low $\mu$ a job has no surplus, and the tightness target
# would need a negative cost $\kappa$. So we check that too. The second exercise finds the limit.

# %%
mus = [1, 2, 5, 10, 20]
cases = {mu: model.solve(calibration | {"mu": mu}) for mu in sorted(mus)}
by_mu = {mu: percent(case) for mu, case in cases.items()}
report.responses(
    by_mu,
    lines="μ",
    panels=["h", "I", "v", "u"],
    labels=model.long_names,
    caption="Figure 5. Responses to a 1% rise in spending, as hours get more rigid.",
    alt="Hours, investment, vacancies and unemployment, for several values of μ.",
)

# %%
costs = [case.parameters["kappa"] for case in cases.values()]
impacts = pd.DataFrame({mu: each[0].to_series() for mu, each in by_mu.items()}).T
finding(
    "The higher $\\mu$ is, the lower are hours, investment and vacancies on impact. "
    "Each case has a positive cost of vacancies, as it must.",
    holds=[min(costs) > 0, impacts[["h", "I", "v"]].diff().dropna() < 0],
)
finding(
    "With the most rigid hours, spending raises unemployment.",
    holds=by_mu[max(mus)].loc[1:, "u"] > 0,
)

# %% [markdown]
# Now change how long spending lasts. At the paper's persistence of 0.966, half of a rise in spending
# is still there after five years. That is a large tax bill, and so a large wealth effect. A brief rise
# makes the family only a little poorer, and it can pay by investing less for a while. Move the slider,
# and look for the persistence at which unemployment stays lower for all five years.

# %%
rhos = [0.5, 0.7, 0.8, 0.9, 0.93, 0.966, 0.99]
by_rho = {rho: percent(model.solve(calibration | {"rho_g": rho})) for rho in rhos}
report.responses(
    {rho: {"This persistence": by_rho[rho], "Benchmark": benchmark} for rho in rhos},
    dial="Persistence of spending",
    panels=["G", "h", "K", "u"],
    labels=model.long_names,
    caption="Figure 7. Responses to a 1% rise in spending, as it lasts longer. "
    "The benchmark is the model of Figure 3.",
    alt="Spending, hours, capital and unemployment, at the chosen persistence.",
)
finding(
    "The briefest rise in spending raises unemployment, and the longest lowers it.",
    holds=[by_rho[min(rhos)].loc[1:, "u"] > 0, by_rho[max(rhos)].loc[1:, "u"] < 0],
)

# %% [markdown]
# ## Does the model explain the evidence?
#
# ### The same size of shock
#
# The authors say that their model has the right signs for the labour market, but that its responses
# are too small. To see how small, we scale the model's shock to the SVAR's, and draw both on one
# chart.

# %%
size = line["unemployment"].sel(variable="government", horizon=0).item()
scaled = (size * paths).rename(columns={"G": "government", "u": "unemployment"})
report.responses(
    {"Data": line["unemployment"], "Model": scaled},
    draws={"Data": band["unemployment"]},
    panels=["government", "unemployment"],
    labels=panel,
    caption="Figure B. What follows a rise in spending, in the data and in the model. "
    "Each series is in percent of its own level. The band is the margin of error.",
    alt="Spending and unemployment as estimated, with bands, and in the model.",
    top=True,
)

# %%
u_model = scaled["unemployment"]
say(f"""
    The lowest response of unemployment is {number(u_data.min())}% in the data, and
    {number(u_model.min())}% in the model.
""")
small = u_data.min() / 10 < u_model.min() < 0
finding("The model's fall is less than a tenth of the estimated one.", holds=small)
finding(
    "Consumption rises in the data, but falls in the model.",
    holds=[first["consumption"].loc[:4] > 0, paths["C"].loc[:4] < 0],
)
finding(
    "The model needs longer hours. In Figure 1 they are, on average, a little shorter.",
    holds=[paths["h"] > 0, first["hours"].mean() < 0],
)

# %% [markdown]
# Search models are known for moving unemployment too little {cite:p}`shimer2005`. Wages take up most
# of any gain in a job's output, so little is left to reward hiring.
#
# We can also compare the two in money. The {term}`integral multiplier` is the extra output summed over
# time, divided by the extra spending summed over the same time. Our responses are in percent, so we
# turn them into yen with the average `ratio` of GDP to spending.

# %%
ratio = np.exp((japan["gdp"] - japan["government"]) / 100).mean()
in_yen = {"output": "gdp", "spending": "government", "ratio": ratio}
m_line = responses.multiplier(line["employment"], **in_yen)
m_band = responses.multiplier(band["employment"], **in_yen)
m_model = responses.multiplier(
    benchmark, output="Y", spending="G", ratio=steady["Y"] / steady["G"]
)
country = "your data" if data_file else "Japan"  # for the book's closing chapter
page.multiplier(f"Kato-Miyamoto: {country}, VAR", estimate=m_line, draws=m_band)
page.multiplier("Kato-Miyamoto: model", estimate=m_model, kind="model")

# %%
lower, _, upper = responses.bands(m_band.sel(horizon=3))
say(f"""
    Over the first year the multiplier is {number(m_model[3])} in the model. In the
    SVAR of Figure 1 it is {interval([lower, m_line[3], upper])}, with its 95% band.
""")
finding(
    "The band is too wide to reject the model's multiplier.",
    holds=lower < m_model[3] < upper,
)

# %% [markdown]
# ### The same path of spending
#
# Figure B is not yet a fair comparison. Its left panel shows two policies that start alike, but need
# not last equally long. And we have just learned that the model's answer depends on how long spending
# lasts. So let us give the model the very path of spending that the SVAR found, and let the family
# foresee it.
#
# For this the model file has **news shocks**. Each announces today that spending will be 1% higher in
# one later quarter. Call $R_j$ the model's response to news about quarter $j$. The model is linear, so
# its response to a whole path $\hat G_0, \hat G_1, \dots$ is the sum of $\hat G_j R_j$. Here $R_0$ is
# the response to a surprise today. With $\rho_g = 0$, each rise lasts for one quarter only. We follow
# the path for fifteen years.

# %% tags=["specification"]
with_news = dsge.load(model_file, macros={"NEWS": 60})
R = percent(with_news.solve(calibration | {"rho_g": 0}))  # a shock for each quarter

# %%
long_run, _ = estimate(cycles[systems["unemployment"]], periods=61, draws=1)
G_hat = xr.DataArray(long_run.sel(variable="government").values, dims="shock")
same_path = (G_hat * R).sum("shock")
report.responses(
    {"The SVAR's spending": same_path, "The model's own spending": size * benchmark},
    panels=["G", "h", "K", "u"],
    labels=model.long_names,
    caption="Figure C. The model's responses to two paths of spending.",
    alt="Spending, hours, capital and unemployment in the model, for the two paths.",
)

# %%
reversed_sign = same_path.loc[8:, "u"] > 0
finding(
    "With the estimated path of spending, the model's unemployment is higher in every "
    "quarter after the shock. That is the opposite of the SVAR's answer.",
    holds=same_path.loc[1:, "u"] > 0,
    edition="sources",
)
finding(
    "With the estimated path of spending, the model's unemployment dips at first. "
    "From the second year on it is higher.",
    holds=[same_path.loc[1, "u"] < 0, same_path.loc[5:, "u"] > 0],
    edition="bundled",
)

# %% [markdown]
# Is the model refuted? Before we say so, we should test our own method. In a short sample, least
# squares underestimates persistence. Removing a trend makes that worse, because it also removes the
# slowest movements. So let us **simulate** 200 samples of the model's spending, where we know the
# truth. We detrend each, put it in place of the real spending, and keep the SVAR's other series. How
# much of a shock does the SVAR say is left after a year?


# %%
def left_after_a_year(spending: np.ndarray) -> float:
    series = cycles[systems["unemployment"]].assign(government=spending)
    found = var.fit(series, lags=1).responses(periods=5)
    G = found.values[0, :, 0, 0]  # spending is the first series, and the first shock
    return G[4] / G[0]


history = solution.simulate(periods=200 * len(japan), seed=seed)["G"].to_numpy()
samples = detrend(history.reshape(200, -1), order=trend_order, axis=1)
simulated = [left_after_a_year(each) for each in samples]
in_data = left_after_a_year(cycles["government"].values)
truth = solution.parameters["rho_g"] ** 4

# %%
fig, ((ax,),) = report.panels(x="Share left after a year", y="Samples", height=3)
ax.hist(simulated, bins=20, alpha=0.4, label="Simulated")
ax.axvline(in_data, label="Real data")
ax.axvline(truth, color=report.COLOURS["stress"], ls="--", label="Truth in the model")
report.figure(
    fig,
    "Figure D. How long spending lasts, as the SVAR estimates it.",
    alt="A histogram of simulated estimates, with the real estimate and the truth.",
)
low, high = np.quantile(simulated, [0.05, 0.95])
undecided = low < in_data < high < truth
finding(
    "The SVAR makes even the model's long-lived spending look as brief as that in the "
    "data. So Figure C does not refute the model, and it does not support it either.",
    holds=undecided,
)

# %% [markdown]
# To see how much the trend matters, set `trend_order` to 1 in the first section and run the lesson
# again. The report tries four kinds of trend.
#
# ## What holds and what does not
#
# The paper makes two claims: that spending lowers unemployment in the data, and that its model gets
# the direction right, though not the size. We take them in turn.

# %%
signs = [first["employment"].loc[1:8] > 0, u_data.loc[:8] < 0]
finding(
    "We too find more jobs and less unemployment, but the evidence is weak. The fall "
    "in Figure B could be chance. With small changes of method, so could the rise in "
    "jobs.",
    holds=[*signs, u_side == 0, fragile],
    edition="sources",
    top=True,
)
finding(
    "The data that come with this book cannot tell. Employment rises and unemployment "
    "falls for two years, but both changes could be chance. A second estimate, of the "
    "unemployment rate, even shows a rise.",
    holds=lambda: [
        [*signs, u_side == 0, side["employment"] == 0],
        line["unemployment_rate"].loc[5:8, "unemployment_rate"] > 0,
    ],
    edition="bundled",
    top=True,
)

# %%
finding(
    "The model's fall is less than a tenth of our estimate, and it lasts only if "
    "spending stays high for years. Our estimate of spending fades faster. But the "
    "method is biased that way, so this does not refute the model.",
    holds=[small, reversed_sign, undecided],
    top=True,
)

# %% [markdown]
# Three habits carry over to other papers. Read the band as well as the line. When a model and an SVAR
# agree on a sign, check that they describe the same policy. And before you trust a test, try it on
# simulated data. The
# {doc}`replication report <../replications/kato_miyamoto_replication>` grades each of the paper's
# claims, and lists a few slips in its text.
#
# ## Exercises
#
# ```{exercise} Slower depreciation
# :label: kato-depreciation
#
# The paper's capital depreciates by 6% a quarter. Set $\delta$ to 0.025, a more common value, and
# keep the paper's other values. Store investment's steady-state share of output, as a fraction, in
# `investment_share`. Store the lowest response of unemployment to a 1% rise in spending, in percent,
# in `lowest`. Give three significant digits. Why does the share change so little?
# ```

# %% tags=["scaffold"]
slower = ...  # model.solve takes a dict of the parameters to change, such as "delta"
investment_share = ...
lowest = ...


# %% tags=["check"]
def _investment_share() -> float:
    alpha, beta = model.solve().parameters[["alpha", "beta"]]
    return alpha * 0.025 / (1 / beta - 1 + 0.025)


report.check(
    "investment_share",
    investment_share,
    expected=_investment_share,
    hint="Divide I by total output Y, not by output per worker y, in the new steady state.",
)
report.check(
    "lowest",
    lowest,
    expected=lambda: percent(model.solve({"delta": 0.025})).loc[:, "u"].min(),
    hint="Use `percent`: a solution's own responses are in levels. Keep the sign.",
)

# %% [markdown]
# ```{solution-start} kato-depreciation
# :class: dropdown
# ```
#
# In a steady state, (7) and (8) give $I/Y = \alpha\delta / (1/\beta - 1 + \delta)$. With $\beta$ so
# close to one, that is near $\alpha$ for either rate. But slower depreciation means a larger capital
# stock, which the family can run down instead of working more.

# %%
rows = {}
for delta in (0.06, 0.025):
    case = model.solve({"delta": delta})
    rows[f"δ = {delta}"] = {
        "I / Y": case.steady_state["I"] / case.steady_state["Y"],
        "Hours on impact, %": percent(case).loc[0, "h"].item(),
        "Lowest unemployment, %": percent(case).loc[:, "u"].min().item(),
    }
outcome = pd.DataFrame(rows).T
investment_share, _, lowest = outcome.iloc[-1]
report.table(outcome, "The model at two rates of depreciation.", digits=4)
finding(
    "With slower depreciation, hours rise less and unemployment falls less.",
    holds=abs(outcome.iloc[-1, 1:]) < abs(outcome.iloc[0, 1:]),
)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Can benefits close the gap?
# :label: kato-benefits
#
# Use (16) to show that a job has a surplus only if $z / (wh) < \mu / (1+\mu)$. Then raise `z_ratio`
# towards that bound, and keep the paper's other values. The paper's headline is a fall of 1.4% in
# unemployment. At which ratio is that the model's lowest response to a 1% rise in spending? Store it
# as `needed`, a fraction with three decimals.
# ```


# %% tags=["scaffold"]
def lowest_at(z_ratio: float) -> float:
    return ...  # the lowest response of unemployment, in percent


needed = ...  # by trial and error, or with brentq(function, low, high)


# %% tags=["check"]
def _trough(z_ratio: float) -> float:
    return percent(model.solve({"z_ratio": z_ratio})).loc[:, "u"].min().item()


report.check(
    "needed",
    needed,
    holds=lambda z: 0 < z < 2 / 3 and _trough(z - 0.001) > -1.4 > _trough(z + 0.001),
    hint="The response grows very fast near the bound, so take steps of 0.001 there, "
    "and stay below it. Give a fraction, not a percentage.",
)

# %% [markdown]
# ```{solution-start} kato-benefits
# :class: dropdown
# ```
#
# The surplus $\omega y - z$ must be positive. As it goes to zero, so do profits, and $wh$ tends to
# $(1-\alpha) y$. Dividing $z < \omega y$ by that gives the bound. It is 2/3 when $\mu = 2$, and with
# benefits of 40% it needs $\mu > 2/3$. Beyond the bound the model still solves, but with a negative
# cost of vacancies, which means nothing.


# %%
def trough(z_ratio: float) -> float:
    return percent(model.solve({"z_ratio": z_ratio})).loc[:, "u"].min().item()


needed = brentq(lambda z: trough(z) + 1.4, 0.4, 0.665, xtol=1e-5)
troughs = {f"Benefits of {z:.1%}": trough(z) for z in (0.4, 0.6, 0.65, 0.66, needed)}
report.table({"Lowest unemployment, %": troughs}, "Responses to a 1% rise in spending.")
finding(
    "A fall of 1.4% needs benefits within one percentage point of the bound.",
    holds=0 < 2 / 3 - needed < 0.01,
)

# %% [markdown]
# When the surplus is thin, a small gain in output is a large share of it, and so hiring responds
# strongly {cite:p}`hagedorn2008`. But workers must then be almost indifferent to having a job. The
# highest ratio that the paper cites for Japan is 60%.
#
# ```{solution-end}
# ```
#
# ```{exercise} Break the model
# :label: kato-explosive
#
# Does the model have exactly one solution that does not explode at $\rho_g = 1$? And at
# $\rho_g = 1.01$? Store your two predictions, each `True` or `False`, as the list `solvable`. Then
# ask the solver.
# ```

# %% tags=["scaffold"]
# By (14), where does spending go after a shock? Can anyone's choices stop it?
solvable = [..., ...]

# %% tags=["check"]
report.check(
    "solvable",
    solvable,
    expected=lambda: (
        model.solve_many(pd.DataFrame({"rho_g": [1, 1.01]}), periods=1).verdict
        == "determinate"
    ),
    hint="A path that never returns to the steady state need not explode.",
)

# %% [markdown]
# ```{solution-start} kato-explosive
# :class: dropdown
# ```
#
# At one the shock is permanent, and the model still has a single solution. Above one, spending grows
# without limit. Nothing that the family or the firms do can stop it, so there is one explosive root
# too many. The solver's hint about timing is meant for a more common mistake.

# %%
solvable = []
for rho in (1.0, 1.01):
    try:
        last = percent(model.solve({"rho_g": rho})).loc[:, "u"][-1]
        say(f"At {rho:g}, unemployment's last response is {number(last, 3)}%.")
        solvable.append(True)
    except dsge.SolutionError as error:
        say(f"At {rho:g}, the solver says: *{error}*")
        solvable.append(False)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Could an SVAR see this model?
# :label: kato-power
#
# This is a small research task. Suppose that the model is true. Other shocks move unemployment too,
# so take the detrended unemployment of the data as noise. Divide its standard deviation by the
# absolute response of unemployment in Figure 3, at horizon 4. Store that ratio as `noise_to_signal`.
#
# The rest is open. Simulate the model for as many quarters as the data have, and add the noise. How
# often does a VAR in spending and unemployment find a fall after one year?
# ```

# %% tags=["scaffold"]
noise = cycles["unemployment"]  # in percent
signal = ...  # in percent too
noise_to_signal = ...  # for the rest, see solution.simulate(periods=..., seed=...)

# %% tags=["check"]
report.check(
    "noise_to_signal",
    noise_to_signal,
    holds=lambda ratio: np.isclose(
        ratio * abs(benchmark.loc[4, "u"].item()),
        cycles["unemployment"].std(),
        rtol=0.01,
    ),
    hint="Divide the standard deviation, not the variance, by the absolute response to "
    "a 1% rise in spending. That response is in `benchmark`.",
)

# %% [markdown]
# ```{solution-start} kato-power
# :class: dropdown
# ```

# %%
noise = cycles["unemployment"].to_numpy()
noise_to_signal = noise.std(ddof=1) / abs(benchmark.loc[4, "u"].item())
say(f"The noise is {noise_to_signal:.0f} times as large as the response.")

levels = solution.simulate(periods=300 * len(noise), seed=seed)
samples = 100 * (levels / steady - 1)[["G", "u"]].to_numpy().reshape(300, -1, 2)
falls = []
for G, u in samples.mT:
    found = var.fit(pd.DataFrame({"G": G, "u": u + noise}), lags=1).responses(periods=5)
    falls.append(found.values[0, 4, 1, 0] < 0)  # at horizon 4, of u, to the shock of G
say(f"The VAR finds a fall in {np.mean(falls):.0%} of the simulated samples.")
finding("That is about as often as a tossed coin.", holds=0.35 < np.mean(falls) < 0.65)

# %% [markdown]
# If a VAR cannot see an effect of the model's size, then agreement on the sign is no evidence for the
# model. To go further, raise `z_ratio` or lengthen the sample until the VAR is right nine times in
# ten.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`pissarides2000` is the textbook on search and matching.
# - {cite:t}`baxter1993` explain the wealth effect of spending, in a model without unemployment.
# - {cite:t}`monacelli2010` ask this paper's question for the United States.
# - {cite:t}`shimer2005` and {cite:t}`hagedorn2008` debate why search models move unemployment so
#   little.
# - The lesson on {doc}`Morita <morita>` has a model in which spending can raise consumption.

# %% tags=["remove-input"]
page.colophon(draws=draws, seed=seed)
