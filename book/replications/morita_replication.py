# ---
# jupyter:
#   fiscalbook:
#     paper_sizes:
#       trials: 40
#       grid_draws: 400
#       whole_grid: true
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Morita: replication report
#
# {cite:t}`morita2017` finds that news of government spending raises consumption and GDP in Japan. This
# page tests the claims of its manuscript. The {doc}`lesson <../papers/morita>` explains the model and
# the method. We do not have the paper's share prices, so all our results from the VAR rest on
# stand-ins.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% tags=["hide-input"]
import warnings
from functools import cache, lru_cache

import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook import dsge, report, responses, robustness, var
from fiscalbook.report import finding, interval, number, say

page = report.Page()

# %% tags=["parameters", "hide-input"]
model_draws = 10000  # sets of parameters for the model, as in the paper
draws = 3000  # accepted draws of the VAR, as in the paper
trials = 12  # repeats of each experiment on simulated data
grid_draws = 150  # draws of each VAR in the grid; the model gets five times as many
whole_grid = False  # False leaves out the linear trend and the sample from 1990
seed = 0

# %% tags=["hide-input"]
lesson = report.lesson("morita", draws=draws, seed=seed)
panel, japan, labels, table_2 = (
    lesson.panel,
    lesson.japan,
    lesson.labels,
    lesson.table_2,
)
page.data_box(panel)
card = report.Scorecard("morita", revision=2)
caveat = panel.caveat(*panel.frame.filter([lesson.measure, "inflation", "investment"]))

# %% [markdown]
# ## The model
#
# The paper draws 10,000 sets of parameters from the ranges of its Table 1, and keeps the signs on which
# the 90% bands agree. Its Figure 2 and Table 2 are in the lesson. Our copy of the paper has no images,
# so we check all its figures against what its text says of them.

# %% tags=["hide-input"]
model = lesson.model
values = {
    name: " to ".join(
        f"{x:g}".replace("-", "−") for x in lesson.ranges.get(name, [value])
    )
    for name, value in model.solve().parameters.items()
}
report.table(
    pd.Series(values, name="Value or range"),
    "Table 1. The parameters. The paper omits spending and debt over output, which are "
    "our guesses. It also draws the elasticity between kinds of labour, which drops out "
    "of the linear model.",
    labels=model.long_names,
)

sweep = model.sweep(
    lesson.ranges, draws=model_draws, periods=13, variables=lesson.observed, seed=seed
)
theory = lesson.as_in_var(sweep.responses.dropna("draw"))
surprises, announcements = (
    (theory.sel(shock=names) * lesson.expansion).assign_coords(shock=lesson.kinds)
    for names in np.split(theory["shock"].values, 2)
)
report.responses(
    surprises,
    rows="variable",
    across="shock",
    labels=labels,
    level=0.9,
    caption="Figure 1. The model's responses to four kinds of surprise. The lines are "
    "medians over the parameters, and the bands hold 90% of the draws.",
    alt="A grid of the responses of six variables to four kinds of surprise.",
)

# %% tags=["hide-input"]
support = 100 * var.signs_hold(theory, table_2).mean("draw").to_series()
for name, share in support.items():
    card.record(
        "Table 2",
        name.replace("surprise", "unanticipated").replace("news", "anticipated"),
        share > 95,
        kind="input" if "government" in name else "result",
        note=f"It holds in {share:.1f}% of the draws, where a 90% band needs 95%.",
    )
SIGNS = "The model implies the signs that the paper imposes on the data"
unit, note = "percent of draws with the weakest sign", "See the rows of Table 2."
card.record("Headline", SIGNS, support.min(), above=95, unit=unit, note=note)

now = responses.excludes_zero(surprises.sel(horizon=0), level=0.9).to_pandas()
ahead = responses.excludes_zero(announcements.sel(horizon=[0, 1, 2]), level=0.9)
supply = ["Technology", "More labour"]
before = ahead.sel(shock="Spending", variable=["gdp", "inflation"], horizon=[0, 1])
prices = ahead.sel(shock=supply, variable="inflation", horizon=2)
crowding = (ahead.sel(variable="investment") == -1).all("horizon")
figure_1 = {
    "the sign of consumption after spending is open": now["Spending"]["consumption"]
    == 0,
    "supply shocks lower inflation": (now[supply].loc["inflation"] == -1).all(),
    "easier money raises investment": now["Easier money"]["investment"] == 1,
}
figure_2 = {
    "output and inflation are not surely up before the spending": (before < 1).all(),
    "supply news lowers inflation in the third quarter": (prices == -1).all(),
    "only spending news lowers investment for three quarters": (
        crowding == [True, False, False, False]
    ).all(),
}
for exhibit, claims in ("Figure 1", figure_1), ("Figure 2", figure_2):
    for words, holds in claims.items():
        card.record(exhibit, words, bool(holds), note="Our 90% bands do not show it.")

counts = sweep.verdict.value_counts()
say(f"""
    Of the {model_draws:,} draws, {counts.get("explosive", 0)} have no stable solution and
    {counts.get("indeterminate", 0)} have many. We drop them; the paper does not say what it
    does. The weakest restriction holds in {number(support.min(), 1)}% of the rest.
""")
model_holds = support.min() > 95 and all([*figure_1.values(), *figure_2.values()])
finding(
    "The 90% bands have every sign of Table 2, and show what the text says of Figures 1 "
    "and 2.",
    holds=model_holds,
)
finding(
    "One sign only just passes: that news raises inflation when the spending starts.",
    holds=support.idxmin() == "news: inflation > 0 at 2" and 95 < support.min() < 97,
)

# %% [markdown]
# Eight of the eighteen restrictions only restate the process of spending. They could not have failed,
# so the scorecard counts them as inputs.
#
# ## The VAR
#
# The paper's Figures 3 and 6, the data and the responses to news, are in the lesson. Here are its other
# exhibits, and the checks in its text.
#
# ### Is the shock fiscal news?
#
# Each draw implies a history of shocks. If the shock is fiscal news, it should be large when stimulus
# was announced. The paper names eleven quarters in or just before which a package was announced
# {cite:p}`fukuda2011`. It adds four later ones: two budgets to rebuild after the earthquake of 2011,
# Shinzo Abe's return to power, and the award of the Olympics to Tokyo. Like the paper, we call a
# shock significant if its 68% band is above zero.

# %% tags=["hide-input"]
found = lesson.identify(japan, table_2)
evidence = found.responses(periods=10)
NAMED = ["1992Q1", "1993Q3", "1994Q1", "1995Q1", "1998Q4", "2001Q1", "2002Q3", "2008Q3"]
NAMED += ["2009Q2", "2010Q3", "2010Q4", "2011Q3", "2012Q1", "2012Q4", "2013Q3"]


def news_series(found: var.SignRestricted) -> pd.DataFrame:
    """The news shock in each quarter, with its 68% band and the paper's quarters."""
    shocks = found.shock_series().sel(shock="news")
    frame = responses.bands(shocks, level=0.68).to_pandas().T
    return frame.assign(named=frame.index.astype(str).isin(NAMED))


def dating(found: var.SignRestricted) -> tuple[pd.Series, pd.Series]:
    """Whether the news is significant in each named quarter, and in each from 1992."""
    shocks = news_series(found)
    positive = shocks["lower"] > 0
    return positive[shocks["named"]], positive["1992":]


shocks = news_series(found)
years = shocks.index.year + shocks.index.quarter / 4 - 0.125
fig, [[ax]] = report.panels(y="Standard deviations", height=3.4)
ax.axhline(0, color=report.COLOURS["context"], linewidth=0.7)
ax.fill_between(years, shocks["lower"], shocks["upper"], alpha=0.2, linewidth=0)
report.plot_series(ax, shocks["median"], label="Median and 68% band")
ax.plot(years, shocks["median"].where(shocks["named"]), "k.", label="Named quarters")
report.figure(
    fig,
    "Figure 4. The estimated news shock, and the quarters that the paper names.",
    alt="A jagged series of shocks around zero, with dots at the named quarters.",
)
hits, positive = dating(found)
chance = len(hits) * positive.mean()
say(f"""
    The shock is significant in {hits.sum()} of the {len(hits)} named quarters. As many
    quarters since 1992, picked at random, would give {number(chance, 1)}.
""")
finding(
    "The shock picks out the named quarters over twice as often as chance would.",
    holds=hits.sum() > 2 * chance,
    edition="sources",
)
finding(
    "On the bundled data, the shock picks out the named quarters about as often as "
    "chance would.",
    holds=abs(hits.sum() - chance) < 2,
    edition="bundled",
)

# %% [markdown]
# This test is weaker than it looks. The paper names these quarters *because* its own shock is
# significant in them, and does not list the packages that it misses. So the count mostly tells us how
# close our shock is to the paper's.
#
# ### Responses to a surprise
#
# The paper finds that a surprise crowds out investment, and raises GDP only briefly. The signs on
# impact are assumptions, so look at what happens afterwards.

# %% tags=["hide-input"]
nearest = responses.fry_pagan(evidence.sel(shock=["surprise", "news"]))
after_surprise = evidence.sel(shock="surprise")
report.responses(
    {"Median": after_surprise, "Nearest draw": nearest.sel(shock="surprise")},
    labels=labels,
    level=0.68,
    caption="Figure 5. Responses to a spending surprise of one standard deviation.",
    alt="The responses of the VAR's series to a surprise in spending.",
)
finding(
    "The median of investment stays below zero for ten quarters.",
    holds=after_surprise.sel(variable="investment").median("draw") < 0,
)
year_on = responses.bands(after_surprise.sel(variable="gdp", horizon=4), level=0.68)
finding(
    "The boost to GDP is brief. A year later its band is no longer above zero.",
    holds=year_on[0] <= 0,
)

# %% [markdown]
# ### Abenomics
#
# The lesson splits the path of consumption after 2012Q2 by shock. Here is the same split for every
# series. The scorecard tests what the paper says of each.

# %% tags=["hide-input"]
history = found.history(start="2012Q3").drop_sel(shock="no shocks")
parts = {
    "News": history.sel(shock="news"),
    "Surprises": history.sel(shock="surprise"),
    "All shocks": history.sum("shock"),
}
report.series(
    {name: part.median("draw").to_pandas() for name, part in parts.items()},
    labels=labels,
    units="Percent",
    caption="Figure 7. Departures from the VAR's forecast, and what the two fiscal "
    "shocks add to them. The lines are medians over the draws.",
    alt="The contributions of news, of surprises and of all shocks to each series.",
)

# %% [markdown]
# ### Variance decompositions
#
# The {term}`variance decomposition` (FEVD) gives each shock's share of the variance of the forecast
# errors. Like the paper, we compute it draw by draw and take the median. The paper prints quarters 1
# to 10. We show four of them, and the scorecard compares all ten.

# %% tags=["hide-input"]
TABLES = {"surprise": "Table 3", "news": "Table 4"}
SHORT = labels | {"excess_return": "Returns"}
CELL = "{variable}, quarter {horizon}"


def explained(paths: xr.DataArray) -> xr.DataArray:
    """Variance shares in percent, under the paper's names and its count of quarters."""
    shares = 100 * responses.variance_shares(paths)
    names = [SHORT[name] for name in shares["variable"].values]
    return shares.assign_coords(variable=names, horizon=shares["horizon"] + 1)


def gaps(paths: xr.DataArray, shock: str) -> pd.Series:
    """How far each median share lies from the paper's, in points."""
    ours = explained(paths).sel(shock=shock).median("draw").to_series()
    names = [CELL.format(horizon=h, variable=name) for h, name in ours.index]
    return abs(ours - [card.published(TABLES[shock], name) for name in names])


shares = explained(evidence)
for shock, exhibit in TABLES.items():
    cells = shares.sel(shock=shock, drop=True)
    shown = cells.median("draw").sel(horizon=[1, 2, 4, 10]).to_pandas().T
    card.beside(
        exhibit,
        shown.rename(columns="Quarter {}".format),
        name=lambda row, column: f"{row}, {column.lower()}",
        caption=f"{exhibit}. Percent of the variance of forecast errors "
        f"that the {shock} shock explains.",
        digits=1,
    )
    imposed = cells.std("draw") < 1e-6
    kind = xr.where(imposed, "input", "result")
    card.record_many(
        exhibit,
        draws=cells,
        name=CELL,
        absent=100 / japan.shape[1],
        kind=kind,
        caveat=caveat,
    )

# %% tags=["hide-input"]
band = responses.bands(
    shares.sel(shock="news", variable="Consumption", horizon=1), level=0.9
)
mean_gap = {shock: gaps(evidence, shock).mean() for shock in TABLES}
say(f"""
    Our medians lie on average {number(mean_gap["surprise"], 1)} points from Table 3, and
    {number(mean_gap["news"], 1)} from Table 4. With its 90% band, the share of news in
    consumption in the first quarter is {interval(band, 0)} percent.
""")
finding(
    "The medians are near the paper's: on average within three points in each table.",
    holds=max(mean_gap.values()) < 3,
    edition="sources",
)
finding(
    "The medians alone do not show how uncertain the shares are. The band of that share "
    "is more than forty points wide.",
    holds=band[2] - band[0] > 40,
)

# %% [markdown]
# A share cannot be negative, so a band that excludes zero proves nothing. The scorecard instead asks
# whether our band can tell the paper's number from an equal share, which is what a shock picked at
# random would explain: a sixth with six series, and a fifth with five.

# %% [markdown] tags=["needs-excess_return_spliced"]
# ### Which share prices?
#
# We have the exchange's construction index only from 2000. For the earlier years there are three
# candidates.
#
# - **Fourteen builders**: the mean return on their shares, less that of TOPIX, the exchange's broad
#   index. It starts in 1983, and the next series fills the first three years. These firms all survived
#   to 2018, and they were picked partly by how well they fit the index from 2000 to 2004.
# - **Unnamed, less TOPIX**: two columns of a research data set whose columns have no names. We infer
#   from their correlations that they are construction and TOPIX.
# - **Unnamed, less average**: the same construction series, less a column that we take to be an
#   unweighted average of the market. Joined to the exchange's index, it changes the market in 2000.
#
# We choose the baseline by how closely each follows the true excess return where we have both, and not
# by the results. The years from 2005 are a fair test for the builders. If their files are missing, the
# second series takes their place.

# %% tags=["hide-input", "needs-excess_return_spliced"]
stand_ins = {"none": japan}
if page.has("excess_return_spliced", part="the comparison of share prices"):
    names = {
        "excess_return_firms": "Fourteen builders",
        "excess_return_topix": "Unnamed, less TOPIX",
        "excess_return": "Unnamed, less average",
    }
    returns = panel.frame.diff().fillna(panel.frame)
    true = returns["excess_return_spliced"]["2000Q2":]
    stand_ins, rows = {}, {}
    for column, early in returns.filter(list(names)).items():
        series = japan.assign(excess_return=true.combine_first(early).cumsum())
        paths = lesson.identify(series, table_2).responses(periods=10)
        share = explained(paths).sel(shock="news", variable="Returns").median("draw")
        bought = paths.sel(shock="news", variable="consumption", horizon=0)
        stand_ins[names[column]] = series
        rows[names[column]] = {
            "Correlation, from 2000": early.corr(true),
            "Correlation, from 2005": early.corr(true["2005":]),
            "News in returns, %": float(share.mean()),
            "Gap from Table 3": gaps(paths, "surprise").mean(),
            "Gap from Table 4": gaps(paths, "news").mean(),
            "Consumption, %": responses.bands(bought, level=0.9),
        }
    compared = pd.DataFrame(rows)
    compared.iloc[-1] = [interval(band) for band in compared.iloc[-1]]
    report.table(
        compared,
        "Table A. Stand-ins for builders' shares. The correlations are with the true "
        "excess return. The other rows join each to it in 2000, and give the mean share "
        "of news in the variance of returns, the mean gaps from the paper's tables, and "
        "consumption on impact with its 90% band.",
    )
    finding(
        "How much of the excess return is news depends on the stand-in, by a factor of "
        "over two. So we cannot confirm or reject the paper's 17% to 21%.",
        holds=compared.iloc[2].max() > 2 * compared.iloc[2].min(),
    )
    if page.has("excess_return_firms"):
        finding(
            "The grade of the main claim depends on the stand-in too. The 90% band of "
            "consumption includes zero with the builders, and is above zero with the others.",
            holds=np.array([row["Consumption, %"][0] > 0 for row in rows.values()])
            == [False, True, True],
        )
        finding(
            "The fourteen builders follow the true series best, also from 2005.",
            holds=compared.iloc[:2].astype(float).idxmax(axis=1) == "Fourteen builders",
        )

# %% [markdown]
# ### What do the share prices add?
#
# The paper finds twenty significantly positive news shocks from 1992 to 2010, by its 68% bands.
#
# To see what builders' shares contribute, we replace them by **simulated** random walks. On the
# sources edition we also try the shares of food companies, and no shares at all.


# %% tags=["hide-input"]
def on_impact(found: var.SignRestricted) -> xr.DataArray:
    paths = found.responses(periods=1)
    return paths.sel(shock="news", variable="consumption", horizon=0, drop=True)


def describe(found: var.SignRestricted) -> dict[str, float]:
    hits, positive = dating(found)
    lower, median, upper = responses.bands(on_impact(found), level=0.9).values
    counts = {"count": positive[:"2010"].sum(), "hits": hits.sum()}
    counts["chance"] = len(hits) * positive.mean()
    return {"lower": lower, "median": median, "upper": upper} | counts


variants = {"Baseline": found}
if page.has("excess_return_foods"):
    foods = japan.assign(excess_return=panel.frame["excess_return_foods"])
    variants["Food shares"] = lesson.identify(foods, table_2)
    variants["No shares"] = lesson.identify(
        japan.drop(columns="excess_return"), table_2
    )
tests = pd.DataFrame({name: describe(each) for name, each in variants.items()}).T
noise = pd.DataFrame(describe(lesson.placebo(k, draws // 6)) for k in range(trials))
tests.loc["Random walks"] = noise.median()
report.table(
    {
        "Consumption on impact, %": tests[["lower", "median", "upper"]].apply(
            interval, axis=1
        ),
        "Significant, 1992–2010": tests["count"].map("{:g}".format),
        "Named quarters found": tests["hits"].map("{:g}".format),
        "By chance": tests["chance"],
    },
    "Table B. The news shock with other series as the share prices. Bands are 90%. Chance "
    "is what fifteen quarters since 1992, picked at random, would give. The last row has "
    f"medians over {trials} simulated series.",
    digits=1,
)
base = tests.loc["Baseline"]
needs_no_shares = (tests["median"] > 0.5 * base["median"]).all() and base["median"] > 0
finding(
    "The rise in consumption does not need builders' shares: it is there in every row.",
    holds=needs_no_shares,
)
finding(
    "The count of significant shocks says little, since noise gives about as many.",
    holds=abs(noise["count"].median() - base["count"]) <= 4,
)
if page.has("excess_return_foods"):
    finding(
        "Builders' shares are not needed to date the shock either. With no shares, the "
        "VAR finds over twice as many named quarters as chance would.",
        holds=tests.loc["No shares", "hits"] > 2 * tests.loc["No shares", "chance"],
    )

# %% [markdown]
# ### Longer foresight, and the lags
#
# Footnote 8 says that three or four quarters of foresight leave the findings unchanged, and that two
# quarters give the highest rate of acceptance. It does not give the restrictions, so we move each
# window by as much as the spending moves. More zeros leave the rotation less freedom, so we try only
# ten rotations for each draw of the VAR.

# %% tags=["hide-input"]
by_foresight = {
    p: lesson.identify(japan, lesson.restrictions(p), draws // 2, rotations=10)
    for p in (2, 3, 4)
}
rates = pd.Series({p: 100 * f.accepted / f.tried for p, f in by_foresight.items()})
bought = xr.concat(
    [f.responses(periods=10) for f in by_foresight.values()], rates.index.rename("p")
).sel(shock="news", variable="consumption", drop=True)
report.table(
    {
        "Accepted, %": rates,
        "On impact": bought.sel(horizon=0),
        "Mean of ten quarters": bought.mean("horizon"),
    },
    "Table C. The response of consumption to news, in percent with its 90% band, by the "
    "length of foresight.",
    labels={p: f"{p} quarters" for p in rates.index},
    level=0.9,
)
finding(
    "Acceptance is highest with two quarters, as the paper says.",
    holds=rates.idxmax() == 2,
)
first = bought.sel(horizon=0).median("draw")
finding(
    "With longer foresight, the median response on impact is smaller.",
    holds=first.sel(p=[3, 4]) < first.sel(p=2),
)

# %% [markdown]
# A rate of acceptance is weak evidence for a specification, though. Longer foresight comes with more
# restrictions, and more restrictions accept fewer draws.

# %% tags=["hide-input"]
trends = ("constant", "trend", "quadratic")
aic = {
    most: var.lag_criteria(japan, max_lags=most, deterministic=trends)["AIC"].idxmin()
    for most in (4, 8)
}
say(f"""
    The paper takes three lags by Akaike's criterion (AIC), but does not say how many it
    compared. Here AIC picks {aic[4]} among one to four lags, which is the choice that we
    score, and {aic[8]} among one to eight.
""")

# %% [markdown]
# ### Would the VAR find the model's news?
#
# The lesson argues that the signs favour a rise in consumption. Do they force one on any data? To find
# out we **simulate** the model, in which news lowers consumption, at the middle of Table 1's ranges.
# The paper gives no sizes for the shocks, so we try two worlds. In one all shocks have the size one,
# and in the other the non-fiscal shocks are a fifth of that. We add a little noise to GDP, which would
# otherwise be an exact sum of other series.

# %% tags=["hide-input"]
rng, middle = np.random.default_rng(seed), model.solve()


def experiment(other_shocks: float) -> dict[str, float]:
    sizes = [1 if name.endswith("_g") else other_shocks for name in model.shocks]
    truth = pd.DataFrame(
        rng.normal(0, sizes, (200 + len(japan), 8)), columns=model.shocks
    )
    economy = middle.simulate(shocks=truth).tail(len(japan))
    economy["er"] = economy["er"].cumsum()
    economy["y"] += rng.normal(0, 0.1, len(japan))
    series = economy[lesson.observed].set_axis(list(labels), axis=1)
    guess = lesson.identify(series, table_2, draws // 10, rotations=5)  # many pass here
    return {
        "Correlation with the true news": news_series(guess)["median"].corr(
            truth["xi_g"]
        ),
        "Consumption on impact, %": float(on_impact(guess).median()),
    }


worlds = {"Equal shocks": 1.0, "Mostly fiscal shocks": 0.2}
simulated = xr.concat(
    [
        xr.DataArray(
            pd.DataFrame(experiment(size) for _ in range(trials)),
            dims=["draw", "result"],
        )
        for size in worlds.values()
    ],
    pd.Index(worlds, name="world"),
)
truly = middle.responses(periods=1).sel(shock="xi_g", variable="c").item()
report.table(
    simulated,
    f"Table D. The VAR on simulated samples as long as ours: medians over {trials} samples, "
    f"and the range of the middle 68%. The true response is {number(truly)}%.",
    level=0.68,
)
finding(
    "The signs do not force a rise. In most of these samples the VAR finds that "
    "consumption falls, as it truly does. So Japan's data differ from the model.",
    holds=truly < 0
    and (simulated.sel(result="Consumption on impact, %") < 0).mean() > 0.5,
)

# %% [markdown]
# No sample can make the correlation perfect. Six series cannot reveal eight shocks, and a mixture of
# other shocks can have the same signs as news.
#
# ## Errata, and what the paper leaves unstated
#
# Some of these slips may be those of our copy of the manuscript. We have not seen the author's code.
# The equation numbers are the paper's.
#
# | Where | As printed | As we read it |
# |---|---|---|
# | Table 1 | $\kappa$, the "investment adjustment cost", is in no equation | $\kappa = 1/S''(1)$ |
# | (13) | marginal cost has this quarter's public capital | last quarter's, as in (12) |
# | (34) | public-sector revenue is $P_g\, y$ | $P_g\, y^g$ |
# | Section 2.6 | consumption and taxes average savers with savers | savers with non-savers |
# | (33), (34) | a real discount factor on nominal profits | real profits |
# | Below (8) | the discount factor has the exponent $-1$ | $-\gamma$ |
# | (9) | marginal utility stands beside the price in a denominator | it multiplies $n/P$ |
# | (2), (8), (16), (19), (20) | no $\beta^t$, power of $\rho$ or outer exponent | restored |
#
# The last four leave the linear model as it is. For the first four, we solve the model again on the
# same parameters, and see whether Table 2 survives.


# %% tags=["hide-input"]
@cache
def reading(**macros: int) -> dsge.Model:
    return dsge.load(report.book_file("models/morita.mod"), macros=macros)


def signs_met(model: dsge.Model, **guesses: float) -> xr.DataArray:
    """Whether each restriction holds in each draw that has one stable solution."""
    points = sweep.parameters.head(5 * grid_draws).assign(**guesses)
    solved = model.solve_many(points, periods=5, variables=lesson.observed)
    return var.signs_hold(lesson.as_in_var(solved.responses.dropna("draw")), table_2)


readings = {
    "Ours": model,
    "κ is S″(1)": reading(CURVATURE=1, PRINTED_13=0),
    "(13) as printed": reading(CURVATURE=0, PRINTED_13=1),
    "(34) as printed": reading(PRINTED_34=1),
    "Section 2.6 as printed": reading(PRINTED_C=1),
}
survival = 100 * pd.DataFrame(
    {name: signs_met(each).mean("draw").to_series() for name, each in readings.items()}
)
report.table(
    {
        "Weakest sign": survival.idxmin().str.replace("_", " "),
        "Its draws, %": survival.min(),
    },
    "Table E. The least robust restriction of Table 2 under each reading. A 90% band needs "
    "95% of the draws.",
    digits=1,
)
finding(
    "With the other reading of $\\kappa$, or with (34) as printed, one sign fails in over "
    "a quarter of the draws. So the author probably read both as we do.",
    holds=survival.min()[["κ is S″(1)", "(34) as printed"]] < 75,
)

# %% [markdown]
# Four more choices are ours.
#
# - Our share prices sum profits for ever, where the paper stops after 100 quarters. That changes the
#   size of the excess return, so we compare only its sign.
# - The four persistences are drawn independently, and both types of household pay the same extra tax.
# - We draw the VAR's coefficients given the drawn $\Sigma$, like {cite:t}`uhlig2005`, where the paper
#   prints the estimated one. We keep explosive draws.
# - Our rotations are uniform. The paper starts an equation solver from points in a cube, which need
#   not give uniform directions. In the distance of {cite:t}`fry2011`, we scale each gap by its
#   standard deviation.
#
# ## Robustness
#
# ### The model
#
# The paper leaves four things open that could matter for Table 2, and we try every combination.
#
# - **The reading of $\kappa$.** Its name suggests the curvature $S''(1)$. We take the inverse.
# - **The date of public capital** in marginal cost, on which (12) and (13) disagree.
# - **Spending** is 20% of output in our baseline. We also try 15% and 25%.
# - **Debt** is zero in our baseline, which Japan's is not. We also try a year's output.
#
# The estimate is the share of draws that meet the weakest restriction. Its band is the error of
# simulation.


# %% tags=["hide-input"]
def run_model(
    adjustment_cost: int, public_capital: int, spending: float, debt: float
) -> dict:
    variant = reading(CURVATURE=adjustment_cost, PRINTED_13=public_capital)
    met = signs_met(variant, g_share=spending, b_share=debt)
    least = float(met.mean("draw").min())
    error = 1.645 * np.sqrt(least * (1 - least) / met.sizes["draw"])
    band = 100 * (least - error), 100 * (least + error)
    return {SIGNS: robustness.estimate(100 * least, band=band, above=95)}


model_grid = robustness.grid(
    run_model,
    {
        "adjustment_cost": {"κ = 1/S″(1)": 0, "κ = S″(1)": 1},
        "public_capital": {"last quarter's": 0, "this quarter's": 1},
        "spending": {
            "20% of output": 0.2,
            "15% of output": 0.15,
            "25% of output": 0.25,
        },
        "debt": {"none": 0, "a year's output": 4},
    },
)
card.robustness(model_grid)
report.specification_curve(
    model_grid,
    SIGNS,
    label="Percent of draws",
    caption="Figure A. The support for the weakest sign of Table 2. It needs 95%.",
    alt="The support for the weakest sign under each reading of the model.",
)
passes = model_grid.results(SIGNS)["holds"].reset_index()
ours = (passes["adjustment_cost"] == "κ = 1/S″(1)") & (passes["debt"] == "none")
needs_our_reading = not passes["holds"][~ours].any()
finding(
    "Table 2 holds in full only with our reading of $\\kappa$ and no debt. The reading of "
    "$\\kappa$ matters most.",
    holds=needs_our_reading
    and model_grid.influence(SIGNS).idxmax() == "adjustment_cost",
)

# %% [markdown]
# ### The VAR
#
# Each of these choices can be defended, and we run every combination. The first option is the
# baseline. We do not vary the signs, since they are the paper's definition of the shocks.
#
# - **Share prices:** each stand-in that this edition has.
# - **Lags:** the paper's three; one, which AIC picks on some of our data; and the customary four.
# - **Trend:** the paper's quadratic trend, or a linear one.
# - **Sample:** the paper's; the same with dummies for each rise in the consumption tax and the quarter
#   before it; or the years from 1990, the era of the stimulus packages.
# - **Foresight:** two, three or four quarters, as in footnote 8. With five series we stop at three,
#   because four zeros leave no rotation to draw.
# - **Prior:** the paper's way of drawing rotations, or the same draws with the importance weights of
#   {cite:t}`arias2018`. With zeros, the paper's way implies a prior that depends on the order in which
#   shocks are drawn. The weights remove that, but they depend on the units of the data.

# %% tags=["hide-input"]
CONSUMPTION = "News of spending raises consumption at once"
GDP = "News of spending raises GDP at once"
LASTS = "Consumption stays higher for ten quarters after the news"
EXPLAINS = "News explains more of consumption than surprises do"
ABENOMICS = "News added to consumption under Abenomics"
EVENTS = "The estimated news is large in the quarters of known fiscal events"
CROWDS_OUT = "Surprise spending crowds out investment"
MULTIPLIER = "One-year multiplier, surprise"


def headline_draws(found: var.SignRestricted) -> dict[str, xr.DataArray]:
    """For each claim, draws of the quantity that it speaks of."""
    paths = found.responses(periods=10)
    news, surprise = paths.sel(shock="news"), paths.sel(shock="surprise")
    share = explained(paths).sel(variable="Consumption", horizon=10)
    added = found.history(start="2012Q3").sel(shock="news", variable="consumption")
    multiplier = responses.multiplier(surprise, ratio=lesson.ratio, **lesson.money)
    return {
        CONSUMPTION: news.sel(variable="consumption", horizon=0),
        GDP: news.sel(variable="gdp", horizon=0),
        LASTS: news.sel(variable="consumption"),
        EXPLAINS: share.sel(shock="news") - share.sel(shock="surprise"),
        ABENOMICS: added.sel(time=slice(None, "2014Q1")).mean("time"),
        CROWDS_OUT: surprise.sel(variable="investment")[:, 1:].mean("horizon"),
        MULTIPLIER: multiplier.sel(horizon=3),
    }


def side(claim: str) -> dict[str, float]:
    return {"below": 0} if claim == CROWDS_OUT else {"above": 0}


@lru_cache(4)  # both priors use the same draws
def sampled(
    shares: str, lags: int, trend: str, sample: str, p: int
) -> var.SignRestricted:
    return lesson.identify(
        stand_ins[shares]["1990" if sample == "from 1990" else None :],
        lesson.restrictions(p),
        grid_draws,
        rotations=30,  # so that few accepted draws share their coefficients
        lags=lags,
        deterministic=trends if trend == "quadratic" else trends[:2],
        exogenous=lesson.tax_dummies if sample == "tax dummies" else None,
    )


worth: list[float] = []  # of each weighted cell; it stays empty on a cluster


def run_var(
    share_prices: str, lags: int, trend: str, sample: str, foresight: int, prior: str
) -> dict:
    found = sampled(share_prices, lags, trend, sample, foresight)
    if prior == "weighted":
        worth.append(found.effective_size)
        found = found.reweighted(seed=seed)
    hits, positive = dating(found)
    beyond_chance = hits.sum() - len(hits) * positive.mean()
    return {
        claim: robustness.estimate(draws=each, **side(claim))
        for claim, each in headline_draws(found).items()
    } | {EVENTS: robustness.estimate(beyond_chance, above=0)}


kept = slice(None if whole_grid else -1)
choices = {
    "share_prices": list(stand_ins),
    "lags": [3, 1, 4],
    "trend": ["quadratic", "linear"][kept],
    "sample": ["the paper's", "tax dummies", "from 1990"][kept],
    "foresight": range(2, japan.shape[1] - 1),
    "prior": ["the paper's", "weighted"],
}
with warnings.catch_warnings():  # the page says it below, once for all cells
    warnings.filterwarnings("ignore", ".*most of the weight", var.SamplingWarning)
    grid = robustness.grid(run_var, choices)
card.robustness(grid, multipliers=[MULTIPLIER])

# %% tags=["hide-input"]
say(f"This run has {len(grid)} specifications, of {grid_draws} draws each.")
say("Weights favour a few of the draws, so the bands of the weighted half are rough.")
if worth:
    say(f"""
        There the draws of a specification are worth a median of {np.median(worth):.0f}
        independent ones, and as few as {min(worth):.0f}.
    """)
if not whole_grid:
    say(
        "It is a **quick run**, which leaves out the linear trend and the sample from 1990."
    )
report.specification_curve(
    grid,
    CONSUMPTION,
    label="Percent",
    caption="Figure B. The response of consumption in the quarter of the news.",
    alt="The response of consumption in each specification, above the choices behind it.",
)
summary = grid.summary()[["holds", "clearly holds", "clearly fails"]]
summary = summary.rename({EVENTS: "News is large in the quarters of fiscal events"})
report.table(
    summary.rename(columns=str.capitalize),
    f"Table F. In how many of the {len(grid)} specifications each claim holds. It holds if "
    "the median is on its side, and clearly if the whole 90% band is. For the multiplier, "
    "the claim is that it is positive.",
)
rises = grid.results(CONSUMPTION)
two_quarters = rises.xs(2, level="foresight")
say(f"""
    The paper's baseline is two quarters of foresight. Of those {len(two_quarters)}
    specifications, {(two_quarters["lower"] > 0).sum()} have the whole 90% band of consumption
    above zero.
""")
finding(
    "With two quarters of foresight, the median response of consumption is positive in "
    "over nine specifications in ten.",
    holds=two_quarters["holds"].mean() > 0.9,
)
unclear = (rises["agreement"] == "inconclusive").mean() > 0.5
finding(
    "But over the whole grid, most of its 90% bands include zero.",
    holds=unclear,
    edition="sources",
)
finding(
    "The baseline's 90% band ends so near zero that its grade could go either way.",
    holds=abs(base["lower"]) < 0.05,
    edition="bundled",
)
finding(
    "The length of foresight moves it most.",
    holds=grid.influence(CONSUMPTION).idxmax() == "foresight",
    edition="sources",
)

# %% [markdown]
# ## Scorecard
#
# Each result is graded by {doc}`the book's rule </book/scorecard>`, which uses 90% bands. The paper
# uses 68% bands, so a response can be significant in its sense and still be inconclusive in ours. The
# yes or no of a claim about significance follows the paper's 68% band.
#
# We had to put some claims into numbers. For Abenomics we average over 2012Q3 to 2014Q1, the period
# that the paper's conclusion names. We compare the two shocks' shares of consumption at ten quarters.
# Crowding out is the mean response of investment after the impact, which alone is restricted. A rise
# that "does not last" is graded by its decline from the start.

# %% tags=["hide-input"]
units = {LASTS: "percent, weakest quarter", EXPLAINS: "percentage points of variance"}
for name, each in headline_draws(found).items():
    if name != MULTIPLIER:
        options = side(name) | {"unit": units.get(name, "percent")}
        card.record("Headline", name, draws=each, caveat=caveat, **options)
hits, positive = dating(found)
card.tally("Headline", EVENTS, hits, chance=positive.mean(), caveat=caveat)
card.record("Section 3.3", "lags chosen by AIC", aic[4], caveat=caveat)


def claim(exhibit: str, words: str, draws: xr.DataArray, **options: object) -> None:
    card.record(exhibit, words, draws=draws, caveat=caveat, **options)


def significant(exhibit: str, words: str, draws: xr.DataArray, **more: object) -> None:
    """Record that `draws` are positive. The 68% band gives the yes or no."""
    holds = bool((responses.excludes_zero(draws, level=0.68) == 1).all())
    claim(exhibit, words, draws, computed=holds, above=0, **more)


count = positive[:"2010"].sum()
card.record("Figure 4", "significant positive shocks, 1992-2010", count, caveat=caveat)
shocks = found.shock_series().sel(shock="news")
for quarter in hits.index:
    significant("Figure 4", f"significant in {quarter}", shocks.sel(time=quarter))

# %% tags=["hide-input"]
# The responses by variable. Each has the indices (draw, horizon).
surprise, news = (evidence.sel(shock=shock).to_dataset("variable") for shock in TABLES)
up = responses.excludes_zero(evidence, level=0.68).sel(shock="surprise").to_pandas() > 0
down = responses.excludes_zero(evidence, level=0.68).to_series() < 0
falls = {
    "GDP is significantly down after the third quarter": (3, "gdp", "surprise"),
    "investment is significantly down beyond the impact": (1, "investment", "surprise"),
    "investment is significant beyond its restriction": (3, "investment", "news"),
}
for words, (h, name, shock) in falls.items():
    exhibit = "Figure 5" if shock == "surprise" else "Figure 6"
    each = evidence.sel(horizon=h, variable=name, shock=shock)
    claim(exhibit, words, each, computed=down[h, name, shock], below=0)

early = surprise.consumption[:, :2].mean("horizon")
parts = xr.concat([early, early - surprise.consumption[:, 9].values], "part")
brief = up["consumption"][:2].any() and not up["consumption"][9]
claim("Figure 5", "consumption rises for a while only", parts, computed=brief, above=0)
fading = {"inflation": "inflation's rise", "excess_return": "the rise in returns"}
for name in japan.filter(list(fading)):
    decline, brief = surprise[name][:, 0] - surprise[name][:, 3], ~up[name][:4].all()
    words = f"{fading[name]} does not last a year"
    claim("Figure 5", words, decline, computed=brief, above=0)

growth = news.government[:, 2:5].diff("horizon")
milder = (news.investment - surprise.investment).mean("horizon")
claim("Figure 6", "spending rises gradually after the third quarter", growth, above=0)
claim("Figure 6", "investment falls less than after a surprise", milder, above=0)
significant("Figure 6", "GDP stays significantly up", news.gdp)
words = "consumption stays significantly up"  # it repeats a headline
significant("Figure 6", words, news.consumption, kind="input")
fiscal = evidence.sel(shock=list(TABLES)).round(10)
lower, _, upper = responses.bands(fiscal, level=0.68)
nearest = responses.fry_pagan(fiscal)
inside = float(((lower <= nearest) & (nearest <= upper)).mean())
words = "the Fry-Pagan draw is inside the bands at nine points in ten"
card.record("Figure 6", words, inside, above=0.9, caveat=caveat)

# %% tags=["hide-input"]
history = found.history(start="2012Q3").sel(shock=list(TABLES))
others, added = (history.sel(shock=shock).to_dataset("variable") for shock in TABLES)
spent = added.government.sel(time=slice("2013Q2", "2014Q4"))
withheld = others.government.mean("time")
invested = added.investment.sel(time=slice(None, "2014Q1")).mean("time")
claim("Figure 7", "news adds to spending from 2013Q2 to 2014Q4", spent, above=0)
claim("Figure 7", "surprises lower spending on average", withheld, below=0)
claim("Figure 7", "news lowers investment on average until 2014Q1", invested, below=0)
claim("Figure 7", "news adds to GDP on average", added.gdp.mean("time"), above=0)
words = "neither shock moves inflation by 0.1 points"
claim("Figure 7", words, history.sel(variable="inflation"), above=-0.1, below=0.1)
if "excess_return" in japan:
    later = news.excess_return[:, 1]
    gained = added.excess_return.sel(time=slice(None, "2014Q3"))
    significant("Figure 6", "returns are significant beyond their restriction", later)
    claim("Figure 7", "news adds to returns from 2012Q3 to 2014Q3", gained, above=0)

words = "acceptance is highest with two quarters of foresight"
card.record("Footnote 8", words, rates.idxmax() == 2, caveat=caveat)
words = "news raises consumption with three or four quarters"
claim("Footnote 8", words, bought.sel(p=[3, 4]).mean("horizon"), above=0)
card.omit("This edition has no share prices.")

# %% tags=["hide-input"]
finding(
    "The model replicates, if we correct its misprints, read one unclear parameter "
    "our way and set debt to zero. It also predicts that news at first *lowers* "
    "consumption, which the paper's text does not discuss.",
    holds=model_holds
    and needs_our_reading
    and (theory.sel(shock="news", variable="consumption", horizon=0) < 0).mean() > 0.9,
    top=True,
)
at_once = evidence.sel(shock="news", variable=["consumption", "gdp"], horizon=0)
medians_rise = bool((at_once.median("draw") > 0).all())
finding(
    "The data lean the paper's way, but do not settle the question. Consumption and GDP "
    "rise on the news in our median estimate. But in most specifications the 90% band of "
    "consumption includes zero, and the rise is smaller if the news comes earlier.",
    holds=medians_rise and unclear and (first.sel(p=[3, 4]) < first.sel(p=2)).all(),
    edition="sources",
    top=True,
)
finding(
    "The bundled data have no share prices, so they test only the rest of the method. We "
    "find a rise in consumption in most specifications, but no clear rise in GDP.",
    holds=grid.share(CONSUMPTION) > 0.5
    and (grid.results(GDP)["agreement"] == "agrees").mean() < 0.5,
    edition="bundled",
    top=True,
)
finding(
    "The rise in consumption does not need builders' shares. It is also there with "
    "food shares, random numbers or nothing in their place.",
    holds=needs_no_shares,
    edition="sources",
    top=True,
)
finding(
    "The estimated news does not clearly pick out the quarters of known fiscal events.",
    holds=card.grade("Headline", EVENTS) != "agrees",
    edition="bundled",
    top=True,
)
card.show(top=True)

# %% tags=["remove-input"]
page.colophon(
    model_draws=model_draws,
    draws=draws,
    trials=trials,
    grid_draws=grid_draws,
    seed=seed,
)
