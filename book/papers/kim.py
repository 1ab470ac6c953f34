# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Kim: spending when credit is tight
#
# Does government spending raise output by more when financial markets are *tight*, so that firms find
# it hard to borrow? Kim studies the United States from 1980 to 2016, and answers yes: after three
# years, the gain in GDP is several times as large. The paper's main measure of tightness is no longer
# published in the same form, so we must use others.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# This lesson follows {cite:t}`kim2017`, *Fiscal Policy and Financial Markets: Nonlinearity in
# Fiscal Policy Shocks*, a master's essay at Queen's University. It is worth a week because it takes
# a widely used method through all its steps, on four series, and describes them well enough to be
# checked. You will learn how to
#
# - estimate a VAR whose coefficients change when financial markets become tight;
# - compute impulse responses that depend on the starting point, and on the shock's size and sign;
# - turn those responses into dollars of GDP per dollar of spending;
# - tell a difference between two estimates from evidence of a difference.
#
# Read the primers {doc}`VARs and the multiplier <../methods/vars>` and
# {doc}`Thresholds and generalised responses <../methods/thresholds>` first. An exhibit with a number
# is our version of the paper's exhibit of that number, and one with a letter is our own. The
# {doc}`replication report <../replications/kim_replication>` has the rest of the paper's results.

# %%
import warnings
from statistics import NormalDist

import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook import data, report, responses, var
from fiscalbook.report import finding, number, say

page = report.Page()

# %% tags=["parameters"]
draws = 1000  # bootstrap samples
histories = 200  # starting points in each regime
paths = 100  # simulated futures from each starting point
seed = 0
data_file = ""  # your own data, in the columns of `fiscalbook data export kim`

# %% [markdown]
# ## Why credit might matter
#
# GDP, $Y$, is government purchases, $G$, plus all other spending, $P$: consumption, investment and
# net exports. So the effect of one more dollar of purchases is
#
# $$
# \frac{\Delta Y}{\Delta G} = 1 + \frac{\Delta P}{\Delta G}. \tag{1}
# $$
#
# This is the **multiplier**. By (1) it is below one if private spending falls, which
# is called *crowding out*, and above one if private spending rises, which is *crowding in*.
#
# When credit flows freely, firms already carry out every project that is worth its cost. A
# government that spends more competes with them for workers and for funds. Interest rates rise, and
# some private spending is crowded out.
#
# When credit is tight, firms have good projects that they cannot finance. What they can borrow
# depends on their cash flow and on the value of their collateral. Extra demand from the government
# raises both, so lenders lend more, firms invest more, and demand rises again. This loop is the
# *financial accelerator* {cite:p}`bernanke1998`, and it can crowd private spending in.
#
# The argument makes two predictions. The multiplier should be larger when markets are tight. And
# spending should itself ease tight markets, so that a model must let the state of the markets respond.
#
# ## The data
#
# The paper uses four quarterly series. Three are growth rates, in percent a quarter: those of real
# government purchases, $g_t$, of real net taxes, $\tau_t$, and of real GDP, $y_t$. Net taxes are
# receipts less transfers and interest. The fourth, $f_t$, is an indicator of financial conditions.
# No single number measures those, so the paper tries three.
#
# ANFCI
# : The Chicago Fed's National Financial Conditions Index (NFCI) sums up about a hundred financial
#   series. The ANFCI is that index without the part that merely follows the economy. High values
#   mean tight markets. This is the paper's main indicator, and the other two are its checks.
#
# BAA
# : The change in the gap between the yields of medium-grade corporate bonds and of ten-year
#   Treasury bonds, averaged over two quarters. A fast rise means tight markets.
#
# MIX
# : The change in bank loans as a share of firms' loans plus commercial paper, averaged over five
#   quarters. Commercial paper is short-term debt sold directly to investors. Firms issue it when
#   banks refuse to lend {cite:p}`kashyap1993`, so here a *fall* means tight markets.
#
# The Chicago Fed has since redefined the ANFCI, and we could not find the old series. So we build a
# {term}`stand-in` of our own, the **adjusted NFCI**: the residual from a regression of the NFCI on GDP
# growth and inflation. It is neither the paper's ANFCI nor the redefined one.
#
# The book's data come in two editions. The *sources* edition has the paper's own MIX and BAA, and
# there this lesson uses MIX. The *bundled* edition has neither, and there it uses the adjusted NFCI.
# A `finding` that names an edition appears only on that one. To try another indicator, change `f`.

# %% tags=["specification"]
panel = data.load("kim", file=data_file)
us = panel.frame.dropna(axis="columns")  # the complete series

names = {"mix": "MIX", "baa": "BAA", "nfci_adjusted": "Adjusted NFCI"}
names |= {"nfci": "NFCI", "anfci": "Redefined ANFCI"}
indicators = [name for name in names if name in us]

labels = names | {"g": "Spending", "tau": "Net taxes", "y": "GDP"}
labels |= {"tight": "Tight markets", "normal": "Normal markets"}
colours = {"tight": "stress", "normal": "estimate"}

# %%
f = indicators[0]
w = us[["g", "tau", "y", f]]
recession = us.loc[w.index, "nber"] == 1

page.data_box(panel)
say(f"In this run the indicator is **{labels[f]}**, and there are {len(w)} quarters.")
report.series(
    w,
    labels=labels,
    units=dict.fromkeys(w, "Percent a quarter") | {f: "Value of the indicator"},
    shade=recession,
    shade_label="Recession",
    caption="Figure A. Growth of spending, net taxes and GDP, and the indicator.",
    alt="Four quarterly time series, with recessions shaded.",
)

# %% [markdown]
# Compare the vertical scales. Net taxes are a difference between two large numbers, so their growth
# rate swings widely. That will matter when we choose the threshold.
#
# ## The model
#
# ### Two regimes
#
# Stack the series in $w_t = (g_t, \tau_t, y_t, f_t)'$. A {term}`threshold VAR` is two ordinary VARs,
# one for each **regime** $R$:
#
# $$
# w_t = D_R + B_R\, w_{t-1} + u_t, \qquad \operatorname{Var}(u_t) = \Sigma_R . \tag{2}
# $$
#
# The constants $D_R$, the slopes $B_R$ and the covariance $\Sigma_R$ of the residuals $u_t$ all
# differ between the regimes. Last quarter's indicator chooses the regime, by the side of a
# **threshold** $\gamma$ on which it lies:
#
# $$
# R_t = \begin{cases}
# \text{tight} & \text{if } f_{t-1} > \gamma, \cr
# \text{normal} & \text{if } f_{t-1} \le \gamma .
# \end{cases} \tag{3}
# $$
#
# For MIX the two names change places, since a low value means tight credit. Notice that $f_t$ has its
# own equation in (2). Spending can therefore move the indicator, and through
# (3) change the regime, as the financial accelerator requires.
#
# The paper uses one lag. Each further lag adds four coefficients to every equation, and the tight
# regime has few quarters from which to estimate them.
#
# ### Estimating the threshold
#
# If we knew $\gamma$, we would split the sample and run least squares on each part. So we try every
# split, and keep the one with the smallest sum of squared residuals over all four equations
# {cite:p}`tsay1998`:
#
# $$
# \hat\gamma = \arg\min_\gamma \sum_t \hat u_t(\gamma)'\, \hat u_t(\gamma). \tag{4}
# $$
#
# The search is *trimmed*: each regime must keep a minimum share of the quarters. The paper sets it at
# 15%, but at 35% for MIX, where a freer search calls most of the sample tight. It then estimates
# $\Sigma_R$ from the regime's $N_R$ residuals as $\sum \hat u_t \hat u_t' / (N_R - 4)$. The 4 is the
# number of series, and is `dof` in the code. `regimes` names the regime below the threshold first.

# %% tags=["specification"]
warnings.simplefilter("ignore", var.ExplosiveRegimeWarning)  # we check this below


def estimate(w: pd.DataFrame, **changes: object) -> var.ThresholdVAR:
    """The paper's threshold VAR. The indicator is the last column of w."""
    f = w.columns[-1]
    options = {"lags": 1, "trim": 0.15, "regimes": ("normal", "tight")}
    if f == "mix":
        options |= {"trim": 0.35, "regimes": ("tight", "normal")}
    options |= {"by": f, "dof": w.shape[1]}
    return var.fit_threshold(w, **(options | changes))


def tight_quarters(model: var.ThresholdVAR) -> pd.Series:
    """The quarters whose indicator is on the tight side of the threshold."""
    above = model.data[model.by] > model.threshold
    return above if model.regimes[1] == "tight" else ~above


# %%
model = estimate(w)
tight = tight_quarters(model)

fig, axes = report.panels(y=labels[f])
ax = axes[0, 0]
report.plot_series(ax, w[f])
report.shade(ax, tight, color=report.COLOURS["stress"], label="Tight markets")
ax.axhline(model.threshold, color="black", ls="--", lw=1, label="Threshold")
report.figure(
    fig,
    "Figure 1. The indicator, its threshold, and the tight quarters.",
    alt="The indicator over time. Quarters beyond a dashed threshold are shaded.",
)

# %%
finding(
    "MIX calls no quarter of the financial crisis of 2008 tight. So it measures "
    "something other than panic in the markets.",
    holds=lambda: ~tight["2008Q1":"2008Q4"],
    edition="sources",
)
finding(
    "The search stops at its limit: the tight regime is as small as the trimming "
    "allows. So the choice of 15% helps to decide which quarters are tight.",
    holds=model.threshold == model.profile.index.max(),
    edition="bundled",
)

# %% [markdown]
# Compare the shading with that of Figure A. If tight markets were only recessions under another
# name, the model could tell us nothing about credit. The next table counts the overlap.
#
# It also gives each regime's *largest root*, the largest modulus among the eigenvalues of $B_R$. With
# a root above one, the economy would explode if it stayed in that regime, and responses at long
# horizons would mean little.

# %%
side = tight.map({True: "tight", False: "normal"})
regimes = w.drop(columns=f).groupby(side).mean()
regimes["Quarters"] = side.value_counts()
regimes["In recession"] = recession.groupby(side).sum()
regimes["Largest root"] = pd.Series(model.largest_roots)

report.table(
    regimes.rename(index=labels, columns=labels),
    "Tables 1 and 4. Mean growth in percent a quarter, and the size of each regime.",
)
finding(
    "Most tight quarters are outside recessions, and neither regime is explosive.",
    holds=[recession[tight].mean() < 0.5, regimes["Largest root"] < 1],
)

# %% [markdown]
# What decided this split? Equation (4) adds up squared residuals in their own units, so
# the most volatile series counts the most.

# %%
squares = (model.residuals**2).sum()
finding(
    "The equation for net taxes supplies over 80% of the sum of squares. So the "
    "threshold is chosen mainly to fit taxes, although our question is about GDP.",
    holds=lambda: squares["tau"] / squares.sum() > 0.8,
)

# %% [markdown]
# ### Is one regime enough?
#
# The search finds a threshold even in data that have none, so we need a test. Let $\hat\Sigma_0$ be
# the residual covariance of a linear VAR, and $\hat\Sigma(\gamma)$ that of the threshold VAR, over
# all $T$ quarters. The statistic is the largest likelihood ratio that any split gives:
#
# $$
# \mathrm{supLR} = \max_\gamma \; T \left( \log\det\hat\Sigma_0 - \log\det\hat\Sigma(\gamma) \right).
# \tag{5}
# $$
#
# The best of many splits is large by luck alone, so (5) has no $\chi^2$ distribution. We
# find its distribution by the {term}`bootstrap`: simulate samples from the linear VAR, and repeat the
# search in each {cite:p}`hansen1999`. We trim 15% for every indicator, which gives the paper's
# statistic for MIX.
#
# The paper's bootstrap shuffles the residuals, so its samples are equally volatile at all dates. Real
# data are not, and a burst of volatility can pass for a regime. We therefore add a *wild* bootstrap,
# which leaves each residual at its date and only flips its sign at random.

# %%
options = {"trim": 0.15, "draws": draws, "seed": seed}
tests = {
    "The paper's test": var.linearity_test(model, **options),
    "Wild bootstrap": var.linearity_test(model, wild=True, **options),
}
rows = {key: (t.statistic, t.critical_value(), t.p_value) for key, t in tests.items()}
linearity = pd.DataFrame(rows, ["supLR", "5% critical value", "p-value"]).T
p_paper, p_wild = linearity["p-value"]

report.table(linearity, "Table 3. Tests of a linear VAR.", digits={"p-value": 3})
finding(
    "The paper's test rejects the linear VAR at the 5% level. The wild p-value is over "
    "three times as large, so the evidence for two regimes is weaker than it looks.",
    holds=[p_paper < 0.05, p_wild > 3 * p_paper],
)

# %% [markdown]
# Even a firm rejection would say only that *some* coefficient differs between the regimes. It might
# be one in the equation for taxes. To learn about the multiplier we must estimate the multiplier.
#
# ### The spending shock
#
# The residuals are correlated with each other, so none of them is yet a policy shock. Write them as
# combinations of uncorrelated shocks $\varepsilon_t$, each with a variance of one:
#
# $$
# u_t = A_R\, \varepsilon_t, \qquad A_R A_R' = \Sigma_R . \tag{6}
# $$
#
# Many matrices $A_R$ satisfy (6). The paper assumes that a government cannot change its
# purchases in response to news of the same quarter {cite:p}`blanchard2002`. Then the whole surprise
# in $g_t$ is policy. That is {term}`Cholesky identification` with spending ordered first, and it makes
# $A_R$ lower triangular.
#
# We need only the first column of $A_R$, which we call $a_R$. It is the effect of the spending shock
# *on impact*, that is, within the quarter. Write $u^g_t$ and $u^y_t$ for the residuals of spending
# and GDP, and $a^g_R$ for the first element of $a_R$. The first row of $A_R$ is $(a^g_R, 0, 0, 0)$, so
# the first column of $A_R A_R' = \Sigma_R$ says that
# $a_R\, a^g_R = \operatorname{Cov}_R(u_t, u^g_t)$. Its first element says that
# $(a^g_R)^2 = \operatorname{Var}_R(u^g_t)$. Together they give
#
# $$
# a_R = \frac{\operatorname{Cov}_R(u_t,\, u^g_t)}{\sqrt{\operatorname{Var}_R(u^g_t)}} . \tag{7}
# $$
#
# Divide the element for GDP by the element for spending. The result is the percent change in GDP for
# a one percent change in spending. The sample mean of $Y/G$, written with a bar, turns that into
# dollars per dollar:
#
# $$
# \text{impact multiplier} = \overline{Y/G} \;\;
# \frac{\operatorname{Cov}_R(u^y_t,\, u^g_t)}{\operatorname{Var}_R(u^g_t)} . \tag{8}
# $$
#
# The second fraction is the slope of a regression of GDP's residual on spending's. So we can look at
# all the evidence on the impact multiplier in one scatter plot for each regime.

# %%
Y_over_G = (1 / us["g_share"]).mean()
slope = {R: S.loc["y", "g"] / S.loc["g", "g"] for R, S in model.covariances.items()}

x, y = "Surprise in spending, percent", "Surprise in GDP, percent"
fig, axes = report.panels(1, 2, x=x, y=y, share_y=True)
axes[0, 1].sharex(axes[0, 0])  # so that the eye can compare the slopes
for ax, R in zip(axes.flat, ["tight", "normal"], strict=True):
    u, colour = model.residuals[model.regime == R], report.COLOURS[colours[R]]
    ax.scatter(u["g"], u["y"], s=14, color=colour)
    ax.axline((0, 0), slope=slope[R], color=colour)
    ax.set_title(f"{labels[R]}: multiplier {number(Y_over_G * slope[R])}")

report.figure(
    fig,
    "Figure B. The impact multiplier is a slope. Each point is one quarter.",
    alt="Two loose clouds of residuals, one for each regime, with fitted lines.",
)

# %%
fit = model.residuals.groupby(model.regime).apply(lambda u: u["g"].corr(u["y"]) ** 2)
finding(
    "The line is steeper in tight markets, as the argument about credit predicts. But "
    "neither line explains even a quarter of the variance of GDP's surprises.",
    holds=[slope["tight"] > slope["normal"], fit < 0.25],
)

# %% [markdown]
# ### Generalised responses
#
# After the first quarter, things are harder. If the regime never changed, the impulse response after
# $h$ quarters would be $B_R^h\, a_R$. But the regime does change, at dates that depend on where the
# economy starts, on the spending, and on all the shocks that come later.
#
# {cite:t}`koop1996` therefore define the **generalised impulse response function** (GIRF) as a
# difference between two forecasts. For a spending shock of $s$ standard deviations,
#
# $$
# \operatorname{GIRF}(h, s)
# = \mathrm{E}[\,w_{t+h} \mid w_{t-1},\ s\, a_R \text{ added to } u_t\,]
# - \mathrm{E}[\,w_{t+h} \mid w_{t-1}\,]. \tag{9}
# $$
#
# Both forecasts in (9) are found by simulation, in four steps.
#
# 1. Take a *history*: a value of $w_{t-1}$ from the data that puts quarter $t$ in the regime of
#    interest.
# 2. Draw future shocks at random from the estimated $\varepsilon_t$.
# 3. Run (2) and (3) forward twice with those same shocks, once with the extra
#    spending and once without. On each path, its own $f$ chooses the regime.
# 4. Average the gap between the two paths over many draws, and then over the histories.
#
# A response "in tight markets" is thus one that *starts* in tight markets. It need not stay there.
# The primer carries out these steps by hand, and here we call the library.


# %% tags=["specification"]
def simulate(model: var.ThresholdVAR, **changes: object) -> var.GeneralisedResponses:
    options = {"shock": "g", "periods": 20, "histories": histories, "paths": paths}
    return var.generalised_responses(model, seed=seed, **(options | changes))


def level(girf: xr.DataArray, variable: str) -> xr.DataArray:
    """Growth rates add up to the response of the level, in percent."""
    return girf.sel(variable=variable, drop=True).cumsum("horizon")


def gap(x: xr.DataArray) -> xr.DataArray:
    """Tight markets minus normal markets."""
    return x.sel(regime="tight", drop=True) - x.sel(regime="normal", drop=True)


# %% [markdown]
# ## What spending does
#
# ### In tight and in normal markets
#
# We start with a rise in spending of one standard deviation. The model gives growth rates. We add
# them up, because the level of GDP is what a government cares about.

# %%
girf = simulate(model).responses
gdp = level(girf, "y")

report.responses(
    {"g": level(girf, "g"), "y": gdp, f: girf.sel(variable=f, drop=True)},
    across="series",
    lines="regime",
    labels=labels,
    colours=colours,
    units={f: "Change in the indicator"},
    caption="Figures 4, 6 and 11. Responses to a spending shock, by starting regime.",
    alt="The levels of spending and GDP, and the indicator, in each regime.",
)

# %% [markdown]
# Read the panels in order. The first shows what the shock is. In a VAR in growth rates, a surprise in
# spending need not be undone later, so the rise can last. The second shows what it does to GDP. The
# third shows whether it eases credit: remember that a higher MIX means easier credit, and a higher
# value of any other indicator means tighter credit.

# %%
finding(
    "GDP rises by more on impact in tight markets. After three years, less than a "
    "third of that gap is left.",
    holds=lambda: abs(gap(gdp).sel(horizon=11)) < gap(gdp).sel(horizon=0) / 3,
    edition="sources",
)
finding(
    "GDP rises by more on impact in tight markets. After three years, that gap is "
    "wider still.",
    holds=lambda: 0 < gap(gdp).sel(horizon=0) < gap(gdp).sel(horizon=11),
    edition="bundled",
)

# %%
easing = girf.sel(variable=f, regime="tight") * (1 if f == "mix" else -1)
finding(
    "Spending eases tight credit on impact only. For the next year it makes credit "
    "slightly tighter, which is not what the financial accelerator predicts.",
    holds=[easing.sel(horizon=0) > 0, easing.sel(horizon=slice(1, 4)) < 0],
    edition="sources",
)
finding(
    "Spending eases tight credit throughout the first year, as the financial "
    "accelerator predicts.",
    holds=easing.sel(horizon=slice(0, 3)) > 0,
    edition="bundled",
)

# %% [markdown]
# ### The paper's multiplier
#
# Let $\hat Y_h$ be the response of the level of GDP after $h$ quarters, in percent. The paper divides
# it by spending's mean share of GDP:
#
# $$
# m(h) = \operatorname{sign}(s)\, \frac{\hat Y_h}{\overline{G/Y}} . \tag{10}
# $$
#
# The sign makes $m$ positive when a cut lowers GDP. Equation (10) would be dollars per
# dollar if spending rose by exactly 1% and stayed there. But nothing in it divides by the actual rise
# in spending, so a shock twice as large has about twice the $m$. We call it the **unscaled
# multiplier**, and use it to compare our results with the paper's. On impact it is the multiplier of
# Figure B, times the percent rise in spending (and apart from a small difference in the two means).
#
# The paper counts the impact as the first quarter, so its "4 quarters" is $h = 3$ in our figures.

# %% tags=["specification"]
horizons = {0: "impact", 3: "4 quarters", 7: "8 quarters", 11: "12 quarters"}


def unscaled(girf: xr.DataArray) -> xr.DataArray:
    return np.sign(girf["size"]) * level(girf, "y") / us["g_share"].mean()


def at_horizons(path: xr.DataArray) -> pd.DataFrame:
    """A table with a row for each regime, and the paper's columns."""
    table = path.squeeze().to_pandas().reindex(["tight", "normal"])
    return table.filter(list(horizons)).rename(columns=horizons)


# %%
card = report.Scorecard("kim", revision=2, compare=not data_file)  # the paper's numbers
in_paper = {"mix": "MIX", "baa": "BAA"}.get(f, "ANFCI")
exhibit = {"ANFCI": "Table 5", "BAA": "Table 6", "MIX": "Table 7"}[in_paper]

m = at_horizons(unscaled(girf))
card.beside(
    exhibit,
    m,
    name="{row}, +1 s.d., {column}",
    caption=f"{exhibit}. Unscaled multipliers of a rise of one standard deviation. "
    f"The paper's numbers are for its {in_paper}.",
)

# %% [markdown]
# The impact needs no simulation: it follows from (7). The other columns test the
# simulation as well, and they carry the paper's conclusion.

# %%
paper = pd.DataFrame(index=m.index, columns=m.columns, dtype=float)
for R in m.index:
    paper.loc[R] = [card.published(exhibit, f"{R}, +1 s.d., {when}") for when in m]
our_gap, paper_gap = (x.loc["tight"] - x.loc["normal"] for x in (m, paper))
same_start = abs(m["impact"] / paper["impact"] - 1) < 0.05
finding(
    "Our impact multipliers are within 5% of the paper's. But in every later column, "
    "the gap between the regimes is less than half of the paper's.",
    holds=[same_start, (our_gap < paper_gap / 2).drop("impact")],
    edition="sources",
)
finding(
    "Tight markets are ahead in every column, as in the paper. Our series are "
    "stand-ins, so we should not expect the same numbers.",
    holds=our_gap > 0,
    edition="bundled",
)

# %% [markdown]
# ### Do size and sign matter?
#
# Within a regime the model is linear. A large shock can therefore differ from a scaled-up small one
# in only one way: by making a change of regime more or less likely. With its ANFCI, the paper finds
# that large cuts in tight markets do more than proportional harm. That could happen if a large cut
# keeps markets tight for longer.
#
# Move the slider to change the shock. The left panel shows how much the shock changes the probability
# of tight markets. The right panel shows the response of GDP divided by $s$. In a linear model, it
# would be the same at every setting. If the paper's result held here, the line for tight markets in
# that panel would be higher at $s = -5$ than at $s = -1$.

# %%
sizes = [-5, -3, -1, 1, 3, 5]
sized = simulate(model, sizes=sizes)
per_unit = level(sized.responses, "y") / sized.responses["size"]

left = sized.switch_probability  # the chance of having left the starting regime
chance = 100 * left.where(left["regime"] == "normal", 1 - left)  # of tight markets
change = chance - chance.sel(size=0, drop=True)

# %%
odds, effect = "Chance of tight markets", "GDP per unit of the shock"
report.responses(
    {s: {odds: change.sel(size=s), effect: per_unit.sel(size=s)} for s in sizes},
    dial="Shock in standard deviations",
    across="measure",
    lines="regime",
    labels=labels,
    colours=colours,
    units={odds: "Change, percentage points"},
    caption="Figures 5 and 7. What size and sign do, by starting regime.",
    alt="The change in the chance of tight markets, and GDP per unit of the shock.",
)

# %%
harm = per_unit.sel(regime="tight")
finding(
    "We find the opposite. In tight markets, a year on, a cut of five standard "
    "deviations has done less harm per unit than a cut of one.",
    holds=lambda: harm.sel(size=-5, horizon=3) < harm.sel(size=-1, horizon=3),
)

# %% [markdown]
# This is no test of the paper's claim, which rests on the ANFCI that we lack. And treat the ends of
# the slider with care. Shocks so large are rare or unknown in the data, so there the model is
# extrapolating.
#
# ## How sure can we be?
#
# ### Dollars per dollar
#
# The unscaled multiplier can differ between the regimes merely because their spending shocks differ
# in size. The book's {term}`integral multiplier` removes that. It divides all the extra GDP up to a
# horizon $H$ by all the extra spending:
#
# $$
# M(H) = \overline{Y/G} \;\; \frac{\sum_{h=0}^{H} \hat Y_h}{\sum_{h=0}^{H} \hat G_h} . \tag{11}
# $$
#
# Here $\hat G_h$ is the response of the level of spending, in percent. At $H = 0$, equation
# (11) is the slope (8).


# %% tags=["specification"]
def integral(girf: xr.DataArray) -> xr.DataArray:
    return responses.multiplier(
        girf.sel(size=1, shock="g", drop=True),
        output="y",
        spending="g",
        ratio=(1 / us["g_share"]).mean(),
        growth_rates=["g", "y"],
    )


# %% [markdown]
# ### Confidence bands
#
# So far we have treated the estimated model as the truth. So does the paper. Its figures have bands,
# but they show only how the simulated responses vary *given* the estimates. That is why they have no
# width on impact, although the slopes in Figure B are uncertain. The paper's footnote 28 notes that
# a formal test is needed, but would take too many simulations. Compiled code makes it practical:
#
# 1. Simulate a sample, as long as the data, from the estimated threshold VAR.
# 2. Search for the threshold again, and estimate both regimes again.
# 3. Compute that model's generalised responses, and $M(H)$ in each regime.
#
# The middle 90% of the results from many such samples is a confidence band. Each sample also gives
# one value of the *difference* between the regimes. That difference is what the paper's claim is
# about, so it gets a band of its own.


# %% tags=["specification"]
def bootstrap(model: var.ThresholdVAR, **changes: object) -> xr.DataArray:
    options = {"shock": "g", "periods": 12, "draws": draws, "paths": 200, "seed": seed}
    return var.bootstrap_generalised_responses(model, **(options | changes))


# %%
boot = bootstrap(model)
M, M_boot = integral(girf).sel(horizon=slice(0, 11)), integral(boot)

x, y = "Quarters after the shock", "Dollars of GDP per dollar"
fig, axes = report.panels(1, 3, x=x, y=y, share_y=True)
for ax, R in zip(axes.flat, ["tight", "normal"], strict=False):
    style = {"level": 0.9, "color": report.COLOURS[colours[R]]}
    report.plot_response(ax, M.sel(regime=R), draws=M_boot.sel(regime=R), **style)
    ax.set_title(labels[R])
report.plot_response(axes[0, 2], gap(M), draws=gap(M_boot), level=0.9, color="black")
axes[0, 2].set_title("Tight minus normal")
report.figure(
    fig,
    "Figure C. Extra GDP per dollar of extra spending. The shading is a 90% "
    "confidence band: it shows how far the estimate would vary between samples.",
    alt="The multiplier in tight and in normal markets, and their difference.",
    top=True,
)

# %% [markdown]
# Look at the right panel. If its band lay above zero, we would have evidence for the paper's claim.
# If it were narrow and close to zero, we would have evidence against. A wide band around zero is
# neither: it says that this sample cannot answer the question.

# %%
undecided = responses.excludes_zero(gap(M_boot), level=0.9) == 0
band = responses.bands(gap(M_boot), level=0.9)
finding(
    "The band of the difference includes zero at every horizon. It also includes a "
    "difference of a whole dollar per dollar.",
    holds=[undecided, band.sel(band="upper") > 1],
)

for R in ("tight", "normal"):  # for the book's closing chapter
    label = f"Kim: {'your data' if data_file else 'US'}, {R} credit, {labels[f]}"
    page.multiplier(label, estimate=M.sel(regime=R), draws=M_boot.sel(regime=R))

# %% [markdown]
# ### Other indicators
#
# The bands allow for chance, but not for our choice of indicator. A result about tight credit should
# not depend on which reasonable measure of it we take. So we repeat everything for each indicator in
# the data, and compare the multipliers over the first year.

# %%
rows = {}
for name in indicators:
    other, point, sampled = model, M, M_boot  # we have these for the lesson's indicator
    if name != f:
        other = estimate(us.loc[w.index, ["g", "tau", "y", name]])
        point = integral(simulate(other, periods=4).responses)
        sampled = integral(bootstrap(other, periods=4))
    year, spread = point.sel(horizon=3, draw=0), gap(sampled).sel(horizon=3)
    lower, _, upper = responses.bands(spread, level=0.9).values
    row = {R.capitalize(): year.sel(regime=R).item() for R in ("tight", "normal")}
    row |= {"Difference": gap(year).item(), "Band from": lower, "Band to": upper}
    rows[labels[name]] = row | {"Largest root": max(other.largest_roots.values())}

compared = pd.DataFrame(rows).T
report.table(
    compared,
    "Table A. One-year integral multipliers, and the 90% band of their difference.",
)

# %% [markdown]
# Check the last column before you trust a row. With a root above one, some bootstrap samples explode
# and are replaced, so the band describes only those that did not.

# %%
ranking_turns = compared["Difference"].min() < 0 < compared["Difference"].max()
finding(
    "The sign of the difference depends on the indicator, and every band includes zero.",
    holds=[ranking_turns, compared["Band from"] < 0, compared["Band to"] > 0],
)

# %% [markdown]
# ## What holds and what does not
#
# Two questions must be kept apart. Does the paper's method, on the paper's data, give the paper's
# numbers? And do the data support the paper's conclusion? The first needs the source files, and the
# second needs a confidence band.

# %%
same_count = tight.sum() == card.published("Table 4", f"{in_paper}: tight quarters")
finding(
    "With the paper's data on bank lending, we find as many quarters of tight credit "
    "as Kim, and nearly the same effect of spending in its first quarter.",
    holds=[f == "mix", same_count, same_start],
    edition="sources",
    top=True,
)
finding(
    "We do not find the large lasting gap: after three years, ours is less than a "
    "quarter of the paper's.",
    holds=lambda: our_gap["12 quarters"] < paper_gap["12 quarters"] / 4,
    edition="sources",
    top=True,
)

# %%
finding(
    "On the public data that come with this book, we too estimate a larger effect in "
    "tight markets. But another measure of tightness reverses the ranking.",
    holds=[gap(M) > 0, ranking_turns],
    edition="bundled",
    top=True,
)
finding(
    "The sample is too short to settle the question. The true difference could be "
    "zero, or it could be very large.",
    holds=[undecided, band.sel(band="upper") > 1],
    top=True,
)

# %% [markdown]
# The argument about credit may well be right. But a multiplier is hard to measure even from a whole
# sample, and a threshold VAR measures two, each from a part of it. The
# {doc}`replication report <../replications/kim_replication>` grades each of the paper's claims,
# and repeats the estimate under many other choices. It shows how fragile the adjusted NFCI is: even
# the two editions of the data rank the regimes differently with it. On the sources edition, it also
# looks for the reason why the later multipliers differ from the printed ones.
#
# ## Exercises
#
# ```{exercise} Move the threshold
# :label: kim-threshold
#
# Impose thresholds that make 20%, 30%, 40% and 50% of the quarters tight, each a quantile of `w[f]`.
# How much does the one-year integral multiplier in tight markets move? Store its four values, in that
# order, as the list `moved`.
# ```


# %% tags=["scaffold"]
def tight_multiplier(share: float) -> float:
    # estimate(w, threshold=gamma) skips the search for the threshold, and
    # integral(simulate(that_model, periods=4).responses) gives its multipliers.
    return ...


moved = [tight_multiplier(share) for share in (0.2, 0.3, 0.4, 0.5)]


# %% tags=["check"]
def _moved(share: float) -> float:
    gamma = w[f].quantile(share if model.regimes[0] == "tight" else 1 - share)
    imposed = simulate(estimate(w, threshold=gamma), periods=4).responses
    extra = imposed.sel(regime="tight").squeeze().to_pandas().cumsum().sum()
    return Y_over_G * extra["y"] / extra["g"]


report.check(
    "moved",
    moved,
    expected=lambda: [_moved(share) for share in (0.2, 0.3, 0.4, 0.5)],
    tolerance=0.05,  # for other random paths
    hint="Low values of MIX are tight, but high values of any other indicator. "
    "The first year ends at horizon 3.",
)

# %% [markdown]
# ```{solution-start} kim-threshold
# :class: dropdown
# ```

# %%
by_share = {}
for share in (0.2, 0.3, 0.4, 0.5):
    gamma = w[f].quantile(share if f == "mix" else 1 - share)
    imposed = simulate(estimate(w, threshold=gamma), periods=4).responses
    by_share[f"{share:.0%} tight"] = integral(imposed).sel(horizon=3, draw=0)

moved = [each.sel(regime="tight").item() for each in by_share.values()]
report.table(by_share, "One-year multipliers at four thresholds.", labels=labels)

# %% [markdown]
# Neighbouring columns differ in only about fifteen quarters. Compare the spread along a row with the
# difference between the rows. The estimate of $\gamma$ is uncertain too, which is why the bootstrap
# repeats the search in every sample.
#
# ```{solution-end}
# ```
#
# ```{exercise} Take the units out of the search
# :label: kim-units
#
# Divide each series by its standard deviation before you search, so that net taxes do not dominate.
# How many quarters then change sides, in either direction, from those in `tight`? Store the count as
# `switched`. Why can supLR in (5) not depend on units?
# ```

# %% tags=["scaffold"]
standardised = ...  # the model that `estimate` finds on the rescaled series
switched = ...  # `tight_quarters` marks the tight quarters of any model

# %% tags=["check"]
report.check(
    "switched",
    switched,
    expected=lambda: (tight ^ tight_quarters(estimate(w / w.std()))).sum(),
    hint="Count the quarters that change sides, not those that are tight. "
    "The new threshold is in the units of the rescaled indicator.",
)

# %% [markdown]
# ```{solution-start} kim-units
# :class: dropdown
# ```

# %%
standardised = tight_quarters(estimate(w / w.std()))
switched = (standardised != tight).sum()
report.table(
    pd.crosstab(side.map(labels), standardised.map({True: "Tight", False: "Normal"})),
    "Quarters by the paper's search (rows) and the standardised one (columns).",
)

# %% [markdown]
# Any quarter off the diagonal has changed regime through a mere change of units. Rescaling a series
# multiplies both determinants in (5) by the same factor, so the likelihood ratio stays as it
# was. Choosing $\gamma$ to maximise it is another way to make the search free of units.
#
# ```{solution-end}
# ```
#
# ```{exercise} Could we have found it?
# :label: kim-power
#
# Suppose that the estimated model is the truth, so that the impact multipliers really differ. The
# *power* of our test is the chance that the 90% band of their difference excludes zero. Predict it.
# Take the estimated difference to be normal, with the mean that `M` gives and the standard deviation
# that `M_boot` gives. The band excludes zero if the estimate is more than 1.645 standard deviations
# from zero, on either side. Store that probability, to three decimals, as `power`.
#
# Then try it: draw forty samples with `model.simulate`, and bootstrap each.
# ```

# %% tags=["scaffold"]
true_gap = ...  # tight minus normal, on impact
standard_error = ...
power = ...  # NormalDist(mean, sd).cdf(x) is the probability of a value below x


# %% tags=["check"]
def _power() -> float:
    spread = gap(M_boot).sel(horizon=0).std().item()
    z = Y_over_G * (slope["tight"] - slope["normal"]) / spread
    return NormalDist().cdf(z - 1.645) + NormalDist().cdf(-z - 1.645)


report.check(
    "power",
    power,
    expected=_power,
    tolerance=0.002,
    hint="Take the standard deviation of the difference, draw by draw, at horizon 0. "
    "Add the probabilities of both tails.",
)

# %% [markdown]
# ```{solution-start} kim-power
# :class: dropdown
# ```

# %%
true_gap = gap(M).sel(horizon=0).item()
standard_error = gap(M_boot).sel(horizon=0).std().item()
estimated, limit = NormalDist(true_gap, standard_error), 1.645 * standard_error
power = estimated.cdf(-limit) + 1 - estimated.cdf(limit)

trials = []
for trial in range(40):
    again = estimate(model.simulate(seed=seed + trial))
    impacts = bootstrap(again, periods=1, paths=1, draws=200, seed=seed + trial + 40)
    trials.append(impacts.drop_vars("threshold"))
differences = gap(integral(xr.concat(trials, "trial")))
hits = (responses.excludes_zero(differences, level=0.9) != 0).sum().item()

say(f"""
    The predicted power is {number(power, 3)}. The band excludes zero in {hits} of the
    {len(trials)} simulated samples.
""")
finding("The test misses a true difference more often than not.", holds=hits < 20)

# %% [markdown]
# A test with little power usually fails to reject, whether the claim is true or false. Its failure
# is then no evidence that the two multipliers are equal.
#
# ```{solution-end}
# ```
#
# ```{exercise} Recessions instead
# :label: kim-recessions
#
# A small research task. Let last quarter's recession indicator, `nber`, set the regime from outside
# the VAR. Keep one lag of $g$, $\tau$ and $y$, and leave out $f$. Store the impact multiplier (8) in
# recessions as `in_recessions`, with the page's `Y_over_G`. The rest is open. Is the multiplier
# larger in recessions after a year, and how sure can you be? What does this model assume that the
# lesson's model did not?
# ```

# %% tags=["scaffold"]
# For var.fit_threshold. An indicator of 0 or 1 leaves nothing to search, or to trim.
phases = {"by": us["nber"], "trim": 0.01, "regimes": ("Expansion", "Recession")}
cycle = ...
in_recessions = ...  # from cycle.covariances, as for Figure B


# %% tags=["check"]
def _in_recessions() -> float:
    """The slope of GDP on spending, given the lags, in the quarters after a recession's."""
    x = us[["g", "tau", "y"]].shift().assign(constant=1.0, now=us["g"])
    after = us["nber"].shift() == 1
    return Y_over_G * np.linalg.lstsq(x[after], us["y"][after])[0][-1]


report.check(
    "in_recessions",
    in_recessions,
    expected=_in_recessions,
    tolerance=0.01,
    hint="Leave the indicator f out of the VAR, and do not lag `nber` yourself: "
    "`fit_threshold` does. Multiply the slope by Y/G.",
)

# %% [markdown]
# ```{solution-start} kim-recessions
# :class: dropdown
# ```

# %%
if recession.iloc[:-1].sum() < 10:
    in_recessions = None
    say("These data have too few quarters of recession to estimate that regime.")
else:
    phases = {"by": us["nber"], "trim": 0.01, "regimes": ("Expansion", "Recession")}
    cycle = var.fit_threshold(us[["g", "tau", "y"]], lags=1, **phases)
    S = cycle.covariances["Recession"]
    in_recessions = Y_over_G * S.loc["y", "g"] / S.loc["g", "g"]
    say(f"The impact multiplier in recessions is {number(in_recessions)}.")
    by_phase = integral(bootstrap(cycle, periods=4)).sel(horizon=3, drop=True)
    report.table(by_phase, "One-year multipliers: median and 90% band.", level=0.9)

# %% [markdown]
# The band for recessions rests on very few quarters. And an outside indicator cannot respond to the
# shock. This model assumes that spending never ends a recession, which is the very thing that a
# stimulus is meant to do.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`balke2000` uses a threshold VAR to study credit regimes and monetary shocks.
# - {cite:t}`ferraresi2015` are the paper's closest predecessors. With the BAA spread as the
#   indicator, they find that spending does much more when borrowing costs are rising.
# - {cite:t}`ramey2018` ask whether the multiplier is larger when unemployment is high, with more than
#   a century of data. The {doc}`primer on local projections <../methods/local_projections>`
#   follows them.
# - {cite:t}`ramey2011` shows that a VAR's spending shocks are partly foreseen. Kim answers by adding
#   professional forecasts to the VAR, and the report repeats that check.

# %% tags=["remove-input"]
page.colophon(draws=draws, histories=histories, paths=paths, seed=seed)
