# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The tax multiplier
#
# How much does output rise when taxes are cut by a dollar?
#
# **Well-known studies of the same country say about one dollar, and about three.** This page computes
# both answers, and finds the one number on which they disagree.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# We follow {cite:t}`blanchard2002`, {cite:t}`romer2010` and {cite:t}`mertens2013,mertens2014`. Read
# the primers on {doc}`VARs <vars>` and on {doc}`local projections <local_projections>` first. You
# will learn how to
#
# - identify a tax shock with an elasticity from outside the VAR;
# - use a narrative record of tax changes as the shock itself;
# - use it as an instrument instead, in a proxy SVAR;
# - get a band that is honest about a weak instrument.

# %%
import warnings

import numpy as np
import pandas as pd

from fiscalbook import data, report, responses, var
from fiscalbook.report import COLOURS, finding, number, say, table

page = report.Page()
warnings.simplefilter("ignore", var.WeakInstrumentWarning)  # we show each F

# %% tags=["parameters"]
lags = 4
periods = 20  # horizons 0 to 19; horizon 0 is the impact
draws = 1000  # bootstrap samples
seed = 0

# %% [markdown]
# ## The data
#
# The VAR has American federal revenue $\tau_t$, government spending $g_t$ and GDP $y_t$, from 1950
# to 2006. Each is 100 times the log of a real amount per person. Like {cite:t}`mertens2014`, we
# include a quadratic trend, and a dummy variable, which is one in 1975Q2 and zero otherwise, for
# that quarter's large tax rebate.

# %%
panel, romers = data.load("us_taxes"), data.load("romer_romer")
us = panel.frame[["tau", "g", "y"]]
rebate = pd.Series(us.index == "1975Q2", us.index, float, "rebate")
terms = ["constant", "trend", "quadratic"]
model = var.fit(us, lags=lags, deterministic=terms, exogenous=rebate)
u, Sigma = model.residuals, model.covariance.to_numpy()

page.data_box(panel, romers)
finding(
    "Surprises in revenue and in GDP are positively correlated.",
    holds=u["tau"].corr(u["y"]) > 0,
)

# %% [markdown]
# Nobody concludes that higher taxes raise output. Revenue rises in a boom because incomes do, with
# no change in the law. So we cannot assume, as we did for spending, that revenue takes a quarter to
# react to output. It reacts at once. We must take that reaction out.
#
# ## An elasticity from outside
#
# Write the surprise in revenue as a reaction to the economy, plus a policy shock:
#
# $$
# u^\tau_t = \theta\, u^y_t + \gamma\, u^g_t + \sigma\,\varepsilon^\tau_t .
# $$
#
# Here $\theta$ is the **elasticity** of revenue to output. Blanchard and Perotti argue that no law
# can answer the economy within a quarter, so $\theta$ is only the automatic effect of the tax code.
# They work it out from tax rules and tax bases, and get 2.08. We put spending first, which sets
# $\gamma$ so that the tax shock is uncorrelated with $u^g_t$. The shock is then in proportion to
# $w'u_t$, with $w = (1, -\gamma, -\theta)'$. As in the primer on VARs, its impact is in proportion to
# $\Sigma w$.
#
# The usual **tax multiplier** is the output gained at horizon $h$, for a dollar of revenue given up on
# impact:
#
# $$
# M^\tau(h) = -\,\overline{\left(\frac{\text{GDP}}{\text{revenue}}\right)} \times
# \frac{\Theta^y_h}{\Theta^\tau_0} .
# $$
#
# It is not an integral multiplier. A tax cut that raises output wins back some revenue, so the
# summed cost can be near zero, and a ratio of sums could then take any value.

# %%
ratio = np.exp((us["y"] - us["tau"]) / 100).mean()
# The responses to a surprise of one in each series, which we combine into any shock.
Phi = model.responses(periods=periods).to_numpy()[0] @ np.linalg.inv(
    np.linalg.cholesky(Sigma)
)


def multiplier_of(impact: np.ndarray) -> np.ndarray:
    return -ratio * (Phi @ impact)[:, 2] / impact[0]


def impact_if(theta: float) -> np.ndarray:
    gamma = (Sigma[0, 1] - theta * Sigma[2, 1]) / Sigma[1, 1]
    return Sigma @ [1, -gamma, -theta]


equations = {"g": ["g"], "tau": ["g", {"tau": 1, "y": -2.08}], "y": ["g", "tau", "y"]}
structural = var.fit_structural(model, equations).responses(periods=periods)
dollars = {"output": "y", "revenue": "tau", "ratio": ratio}
from_elasticity = responses.tax_multiplier(structural.sel(shock="tau"), **dollars)
assert np.allclose(from_elasticity, multiplier_of(impact_if(2.08)), atol=1e-4)

say(
    f"With an elasticity of 2.08, the multiplier peaks at {number(from_elasticity.max())}."
)

# %% [markdown]
# ## The narrative record
#
# Romer and Romer need no elasticity. They read presidents' speeches and the reports of Congress, and
# note why each tax law was passed. They drop the laws that answered a recession or paid for new
# spending. Those left were meant to cut an old deficit or to raise growth in the long run, and they
# call them *exogenous*. Let $d_t$ be the revenue that such laws were expected to bring, in percent of
# GDP. If $d_t$ is unrelated to the other shocks, one regression is enough:
#
# $$
# \Delta y_t = a + \sum_{j=0}^{12} b_j\, d_{t-j} + e_t .
# $$
#
# The effect on the level of GDP after $h$ quarters is $b_0 + \dots + b_h$. This is the authors' own
# data.

# %%
d = romers.frame["tax"]
past = d.shift(range(13))["1950":]
growth = romers.frame.loc["1950":, ["growth"]]

X = np.column_stack([np.ones(len(past)), past])
b, (squares,), *_ = np.linalg.lstsq(X, growth["growth"])
V = squares / (len(X) - 14) * np.linalg.inv(X.T @ X)
sums = np.tri(13)  # row h adds up the first h + 1 slopes
effect, error = sums @ b[1:], np.sqrt(np.diag(sums @ V[1:, 1:] @ sums.T))

regression = var.fit(growth, lags=0, exogenous=past)
assert np.allclose(regression.coefficients["growth"], b)
assert np.allclose(regression.standard_errors["growth"], np.sqrt(np.diag(V)))

# %% tags=["remove-input"]
fig, axes = report.panels(1, 2)
left, right = axes[0]
report.plot_series(left, d, color=COLOURS["estimate"])
left.set(title="Exogenous tax changes", ylabel="Percent of GDP")
right.axhline(0, color=COLOURS["context"], linewidth=0.7)
right.plot(effect, color=COLOURS["estimate"])
low, high = effect - 1.645 * error, effect + 1.645 * error
right.fill_between(range(13), low, high, color=COLOURS["estimate"], alpha=0.17, lw=0)
right.set(title="GDP after a rise of 1% of GDP", xlabel="Quarters", ylabel="Percent")
right.set_xticks([0, 4, 8, 12])
report.figure(
    fig,
    "Romer and Romer's record, and its effect on GDP with a 90% band.",
    alt="The narrative tax changes since 1947, and the response of GDP over three "
    "years.",
)
trough = int(effect.argmin())
say(f"The largest effect is {number(effect[trough])}%, after {trough} quarters.")
finding(
    "In the narrative record, a tax rise of 1% of GDP lowers GDP by about 3% within "
    "three years.",
    holds=[-3.5 < effect[trough] < -2.5, high[trough] < 0],
)

# %% [markdown]
# ## The record as an instrument
#
# That regression takes the record to *be* the shock. But the amounts in the record are forecasts,
# small laws are missing, and some changes were known long before they came. Mertens and Ravn keep
# only the changes that took effect within 90 days, and ask less of them. Their series $z_t$ need
# only be an **external instrument**, or *proxy*. It must be *relevant*, that is, correlated with
# the tax shock. And it must be *exogenous*: uncorrelated with every other shock. Since
# $u_t = A\,\varepsilon_t$,
#
# $$
# \operatorname{Cov}(u_t, z_t) = A_\tau \operatorname{Cov}(\varepsilon^\tau_t, z_t) ,
# $$
#
# where $A_\tau$ is the tax shock's column of $A$. So three covariances give that column up to its
# scale, and the scale cancels in the multiplier. Random errors in $z_t$ cancel too. A structural
# VAR that is identified in this way is a **proxy SVAR**, also called SVAR-IV. We compute it by
# hand, and then with {doc}`var.proxy </book/source/var_proxy>`.

# %%
events = panel.frame["narrative"]
z = (events - events[events != 0].mean()).where(events != 0, 0)  # as the authors do
impact = np.array([u[name].cov(z) for name in us])

proxy = var.external_instruments(model, z, shocks="tau")
cut = proxy.responses(periods=periods, size=-1)
from_proxy = responses.tax_multiplier(cut, **dollars)
assert np.allclose(from_proxy.squeeze(), multiplier_of(impact))

report.responses(
    {"An elasticity of 2.08": from_elasticity, "The narrative instrument": from_proxy},
    units="Dollars of GDP per dollar of tax cut",
    x="Quarters after the tax cut",
    caption="Two tax multipliers from one VAR. We come to their uncertainty below.",
    alt="The tax multiplier by horizon, with an outside elasticity and with an "
    "instrument.",
)
finding(
    "In the same VAR for the United States, a dollar of tax cuts raises GDP by about a "
    "dollar or less with Blanchard and Perotti's elasticity, and by three or more "
    "with the narrative instrument.",
    holds=[0 < from_elasticity.max() < 1.25, from_proxy.max() >= 3],
    top=True,
)

# %% [markdown]
# ## Why they disagree
#
# Every way to identify the tax shock implies a rule for revenue {cite:p}`caldara2017`. The impact is
# in proportion to $\Sigma w$, so we can go back from any impact to its $w$, and read off the
# elasticity. The instrument *estimates* the number that Blanchard and Perotti *impose*.

# %%
w = np.linalg.solve(Sigma, impact)
implied = -w[2] / w[0]

elasticities = np.linspace(0, implied + 0.3, 60)
peaks = np.array([multiplier_of(impact_if(theta)).max() for theta in elasticities])

# %% tags=["remove-input"]
fig, axes = report.panels(
    x="Elasticity of revenue to output, θ", y="Peak tax multiplier", height=3.4
)
ax = axes[0, 0]
ax.plot(elasticities, peaks, color=COLOURS["context"], label="Any elasticity")
ax.plot(
    2.08,
    from_elasticity.max(),
    "o",
    color=COLOURS["estimate"],
    label="Blanchard and Perotti's",
)
ax.plot(implied, from_proxy.max(), "s", color=COLOURS["stress"], label="The instrument")
ax.set_ylim(bottom=0)
report.figure(
    fig,
    "The figure to remember. Every point on the line fits US data for 1950 to 2006 "
    "equally well.",
    alt="The peak tax multiplier rises with the assumed elasticity of revenue to "
    "output.",
    top=True,
)
say(f"The instrument implies an elasticity of {number(implied)}.")
gap = from_proxy.max() - from_elasticity.max()
finding(
    "Nearly all of the difference comes from one number: how strongly revenue reacts "
    "to output.",
    holds=abs(multiplier_of(impact_if(implied)).max() - from_proxy.max()) < 0.15 * gap,
    top=True,
)

# %% [markdown]
# Two forces link revenue and output. Booms raise revenue, and taxes lower output. The data show only
# the sum. The stronger we take the first force to be, the stronger the second must be to offset it.
#
# ## How it misleads: a weak instrument
#
# The multiplier divides by $\operatorname{Cov}(u^\tau_t, z_t)$. Most quarters have no tax law, and
# revenue is noisy, so that covariance is poorly measured. The **first-stage $F$** is the squared
# $t$-ratio in the regression of $u^\tau_t$ on $z_t$. Below about 10, the instrument is called weak.
#
# A band must reflect this. Mertens and Ravn use a *wild* bootstrap, which gives each quarter's $u_t$
# and $z_t$ the same random sign. But that leaves their product unchanged, so the covariance hardly
# varies from draw to draw, and the band is too narrow {cite:p}`jentsch2019`. The library's **moving
# block bootstrap** draws runs of quarters, with their residuals and instruments together.
#
# Even that assumes a strong instrument. An **Anderson–Rubin set** does not {cite:p}`montiel2021`. If
# the true multiplier on impact is $M$, then $u^y_t + M u^\tau_t / \text{ratio}$ holds no tax shock,
# and is uncorrelated with $z_t$. Test that for every $M$, and keep the values that pass. No step
# divides by a small number.

# %%
spread = proxy.bootstrap_responses(periods=periods, size=-1, draws=draws, seed=seed)
band = responses.bands(responses.tax_multiplier(spread, **dollars), level=0.9).squeeze()

# Revenue falls by 1% of GDP, so the response of GDP is the multiplier.
sets = proxy.weak_instrument_sets(periods=periods, size=-ratio, level=0.9)
sets = sets.sel(variable="y", shock="tau").to_pandas()
assert np.allclose(sets["estimate"], from_proxy.squeeze())


# %% tags=["remove-input"]
def in_words(row: pd.Series) -> str:
    if np.isfinite(row["lower"]):
        return f"{number(row['lower'], 1)} to {number(row['upper'], 1)}"
    if np.isnan(row["gap_from"]):
        return "any value"
    return f"below {number(row['gap_from'], 1)}, or above {number(row['gap_to'], 1)}"


rows = {
    when: {
        "Multiplier": sets.loc[h, "estimate"],
        "Block bootstrap": in_words(band.sel(horizon=h).to_series()),
        "Anderson–Rubin": in_words(sets.loc[h]),
    }
    for h, when in {0: "On impact", 4: "A year later", 8: "Two years later"}.items()
    if h < periods
}
table(
    pd.DataFrame(rows).T,
    "The instrument's multiplier, with two kinds of 90% set.",
    digits=1,
)
strength = proxy.first_stage.loc["tau"]
say(f"""
    The first-stage $F$ is {number(strength["f"], 1)}, or {number(strength["robust_f"], 1)} if we
    allow the variance of the errors to change.
""")
finding(
    "But the instrument is weak, and by itself it puts no upper bound on the "
    "multiplier.",
    holds=[strength["robust_f"] < 10, np.isinf(sets["upper"])],
    top=True,
)

# %% [markdown]
# A set in two pieces looks odd, but it has a plain meaning. We cannot rule out that these laws left
# revenue unchanged on impact, and a change in output for no change in revenue is an infinite
# multiplier, of either sign. Such a set can still exclude the values in its gap.
#
# ## Does it replicate?
#
# We hold our regression against the numbers that Romer and Romer print.

# %% tags=["remove-input"]
card = report.Scorecard("romer_romer", title="Romer and Romer (2010)")
card.record(
    "Headline",
    "Largest effect on GDP of a tax rise of 1% of GDP, in percent",
    effect[trough],
    band=(low[trough], high[trough]),
)
card.record("Page 781", "Quarter of the largest effect", trough)
card.record(
    "Page 781",
    "t-statistic of the largest effect",
    effect[trough] / error[trough],
    note="Ours falls on the edge between two roundings. Rounding it twice would give "
    "the paper's.",
)
card.show()

# %% [markdown] tags=["needs-personal_rate"]
# ### Two taxes, and two instruments
#
# {cite:t}`mertens2013` split the record into personal and corporate income taxes. Their VAR has the
# two average tax rates, the two tax bases, federal purchases, GDP and debt. Many laws change both
# taxes, so each instrument is correlated with both shocks. The two instruments then separate the tax
# shocks from all the others, but not from each other. That takes an order. The tax that is cut comes
# last, so the other rate moves only as it reacts to the economy.

# %% tags=["needs-personal_rate"]
cuts = {}
if page.has("personal_rate", part="Mertens and Ravn's personal and corporate taxes"):
    rates = ["personal_rate", "corporate_rate"]
    others = ["personal_base", "corporate_base", "purchases", "gdp", "debt"]
    seven = var.fit(panel.frame[rates + others], lags=lags)
    news = panel.frame[["personal_news", "corporate_news"]]
    for tax, order in {"personal": rates[::-1], "corporate": rates}.items():
        found = var.external_instruments(seven, news, shocks=order)
        point = found.responses(periods=periods, size=-1)
        many = found.bootstrap_responses(
            periods=periods, size=-1, draws=draws, seed=seed
        )
        cuts[tax] = point.sel(shock=order[-1], draw=0), many.sel(shock=order[-1])

    weakest = found.first_stage["robust_f"].min()
    say(f"The smaller of the two robust first-stage $F$s is {number(weakest, 1)}.")
    report.responses(
        {tax: tuple(x.sel(variable="gdp") for x in pair) for tax, pair in cuts.items()},
        across="tax",
        labels={"personal": "Personal income tax", "corporate": "Corporate income tax"},
        level=0.9,
        caption="GDP after a cut of one point in an average tax rate, with block "
        "bootstrap bands.",
        alt="The responses of GDP to cuts in the personal and in the corporate tax "
        "rate.",
    )
    finding(
        "Both cuts raise GDP in the first year. But unlike the paper's bands, those "
        "from moving blocks include zero throughout it.",
        holds=[
            [point.sel(variable="gdp")[:4] > 0 for point, _ in cuts.values()],
            [
                responses.excludes_zero(many.sel(variable="gdp"), level=0.9)[:4] == 0
                for _, many in cuts.values()
            ],
        ],
    )

# %% [markdown] tags=["needs-personal_rate"]
# The scorecard's verdict says whether we get the printed number. Its {ref}`grade <grading>` asks more:
# whether our band can tell that number from zero. In their reply, {cite:t}`mertens2018` argue that the
# effects remain significant under several other valid methods.

# %% tags=["remove-input"]
card = report.Scorecard("mertens_ravn", title="Mertens and Ravn (2013)")
caveat = "" if lags == 4 else f"This run has {lags} lags, and the paper four."
for (tax, (point, many)), exhibit in zip(
    cuts.items(), ["Figure 2", "Figure 3"], strict=False
):
    headline = (
        f"Peak rise in GDP after a one-point cut in the {tax} tax rate, in percent"
    )
    for where, quantity, name, peak in [
        ("Headline", headline, "gdp", True),
        (exhibit, "GDP on impact", "gdp", False),
        (exhibit, "Tax base at its peak", f"{tax}_base", True),
    ]:
        at = {
            "variable": name,
            "horizon": int(point.sel(variable=name).values.argmax()) * peak,
        }
        card.record(
            where, quantity, point.sel(at).item(), draws=many.sel(at), caveat=caveat
        )
card.omit("This needs the authors' file, which only the sources have.")
card.show()

# %% [markdown]
# ## Where the book uses it
#
# {doc}`Afonso and Sousa <../papers/afonso_sousa>` identify their revenue shock with outside
# elasticities, so the figure to remember applies to them. The same proxy SVAR is the standard tool
# for monetary policy, where the instrument is the jump in interest rates around an announcement.
#
# ## Exercises
#
# Put your code in the place of each `...`, and do not round your answers. In the notebook, a check
# tells you whether they are right. It uses the page's variables, so choose new names for yours.
#
# ```{exercise} No reaction at all
# :label: tax_multiplier-cholesky
#
# Keep the page's VAR, but identify the tax shock with a Cholesky order: spending, then revenue,
# then GDP. Which elasticity $\theta$ is that? Store the tax multiplier at horizon 0, in dollars of
# GDP for a dollar of tax *cut*, as `cholesky_multiplier`.
#
# At which elasticity would the multiplier on impact be zero? Store it as `neutral_elasticity`.
# ```

# %% tags=["scaffold"]
ordered = ...  # var.fit as for `model`, with the columns in the new order
cholesky_multiplier = ...  # responses.tax_multiplier, with **dollars

# With no effect on impact, the tax shock is uncorrelated with u["y"] and with u["g"].
neutral_elasticity = ...

# %% tags=["check"]
report.check(
    "cholesky_multiplier",
    cholesky_multiplier,
    expected=lambda: multiplier_of(impact_if(0))[0],
    tolerance=0.005,
    hint="Keep the trends and the dummy. The multiplier is for a cut, so mind its sign, "
    "and it is in dollars.",
)
report.check(
    "neutral_elasticity",
    neutral_elasticity,
    # The last entry of impact_if is a straight line in theta. This is its zero.
    expected=lambda: impact_if(0)[2] / (impact_if(0)[2] - impact_if(1)[2]),
    tolerance=0.005,
    hint="The rule for revenue holds the surprise in spending too, so a regression on "
    "the surprise in GDP alone is not enough.",
)

# %% [markdown]
# ```{solution-start} tax_multiplier-cholesky
# :class: dropdown
# ```

# %%
ordered = var.fit(
    us[["g", "tau", "y"]], lags=lags, deterministic=terms, exogenous=rebate
)
recursive = responses.tax_multiplier(ordered.responses(periods=periods), **dollars)
cholesky_multiplier = recursive.sel(shock="tau", horizon=0).item()
assert np.allclose(recursive.sel(shock="tau"), multiplier_of(impact_if(0)))

neutral_elasticity = np.linalg.lstsq(u[["g", "y"]], u["tau"])[0][1]
assert np.isclose(multiplier_of(impact_if(neutral_elasticity))[0], 0)
say(f"""
    The multiplier on impact is {number(cholesky_multiplier)}. It would be zero at an
    elasticity of {number(neutral_elasticity)}.
""")
finding(
    "With an elasticity of zero, a tax cut seems to lower GDP on impact.",
    holds=cholesky_multiplier < 0,
)

# %% [markdown]
# Revenue before GDP means $\theta = 0$, so the boom's effect on revenue is read as the effect of
# taxes on the boom. Revenue after GDP makes $\theta$ the least-squares slope, and the impact zero by
# construction.
#
# ```{solution-end}
# ```
#
# ```{exercise} Which dollar?
# :label: tax_multiplier-dollar
#
# Our multiplier divides by the revenue that is actually lost. Romer and Romer's dollar is the cost
# of a law *at unchanged output*, which is $\Theta^\tau_0 - \theta\,\Theta^y_0$. Compute the
# instrument's multiplier for that dollar, with the elasticity that the instrument itself implies.
# Store its largest value over the page's horizons as `static_peak`.
#
# Why is it so far from the peak that we found?
# ```

# %% tags=["scaffold"]
# `cut` holds the instrument's responses. responses.tax_multiplier takes `elasticity`.
static_path = ...
static_peak = ...

# %% tags=["check"]
report.check(
    "static_peak",
    static_peak,
    expected=lambda: (
        multiplier_of(impact) / (1 - implied * impact[2] / impact[0])
    ).max(),
    hint="The elasticity is the page's `implied`, not Blanchard and Perotti's 2.08.",
)

# %% [markdown]
# ```{solution-start} tax_multiplier-dollar
# :class: dropdown
# ```

# %%
static = responses.tax_multiplier(cut, **dollars, elasticity=implied)
static_peak = static.max().item()
costs = {"Revenue actually lost": from_proxy, "Cost at unchanged output": static}
table(
    costs, "The instrument's multiplier, for two kinds of dollar.", horizons=[0, 4, 8]
)
finding(
    "For a dollar at unchanged output, the peak multiplier is less than two.",
    holds=0 < static_peak < 2,
)

# %% [markdown]
# The cut raises output at once, which wins back much of its cost. So the actual loss is the smaller
# denominator. Two papers that both report "three" need not agree.
#
# ```{solution-end}
# ```
#
# ```{exercise} One law at a time
# :label: tax_multiplier-events
#
# Set each tax change in the instrument `z` to zero in turn, and leave its other values as they are.
# Each time, compute the peak of the tax multiplier over the page's horizons. Which quarters matter
# most?
#
# Store the quarter whose removal moves the peak furthest, up or down, as `key_quarter`, a text such
# as `"1990Q1"`. Store the peak without it as `peak_without`.
# ```


# %% tags=["scaffold"]
def peak_if_dropped(quarter: pd.Period) -> float:
    # Set that quarter to zero in a copy of z. Then find the impact as the page did,
    # and give it to multiplier_of.
    return ...


new_peaks = pd.Series({each: peak_if_dropped(each) for each in z.index[z != 0]})
key_quarter = ...  # compare new_peaks with from_proxy.max().item()
peak_without = ...


# %% tags=["check"]
def largest_move() -> tuple:
    """A covariance is a sum over quarters, so take one term away at a time."""
    each_term = u.mul(z[u.index], axis=0)
    rest = each_term.sum() - each_term[z[u.index] != 0]
    found = rest.apply(lambda row: multiplier_of(row.to_numpy()).max(), axis=1)
    furthest = abs(found - multiplier_of(impact).max()).idxmax()
    return str(furthest), found[furthest]


report.check(
    "key_quarter",
    key_quarter,
    expected=lambda: largest_move()[0],
    hint="Look for the largest change in the peak, not for the largest law. Start from "
    "a fresh copy of `z` each time.",
)
report.check(
    "peak_without",
    peak_without,
    expected=lambda: largest_move()[1],
    hint="Give the new peak itself, not its change. Set the quarter to zero in `z`, not "
    "in `events`.",
)

# %% [markdown]
# ```{solution-start} tax_multiplier-events
# :class: dropdown
# ```

# %%
without = pd.Series(
    {
        str(quarter): multiplier_of(
            np.array([u[name].cov(z.mask(z.index == quarter, 0)) for name in us])
        ).max()
        for quarter in z.index[z != 0]
    },
    name="Peak multiplier",
)
moves = abs(without - from_proxy.max().item()).nlargest(3)
key_quarter = moves.index[0]
peak_without = without[key_quarter]
table(
    without[moves.index].add_prefix("Without "),
    "The three tax changes that matter most.",
    digits=1,
)
finding("One quarter can move the peak by more than a dollar.", holds=moves.max() > 1)

# %% [markdown]
# The evidence rests on a few large laws, such as the tax cuts of 1964 and 2003. Plot an instrument
# before you trust it.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`ramey2016` surveys the ways to identify tax shocks, and {cite:t}`ramey2019` the results.
# - {cite:t}`stock2018` explain external instruments, in VARs and in local projections. So does
#   chapter 15 of {cite:t}`kilian2017`.
# - {cite:t}`gertler2015` apply the method to monetary policy, with an instrument that covers only a
#   part of the sample.

# %% tags=["remove-input"]
page.colophon(lags=lags, periods=periods, draws=draws, seed=seed)
