# ---
# jupyter:
#   fiscalbook:
#     reads_results: true
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How large is the multiplier?
#
# The lessons asked one question of several countries, with several methods. Do the answers agree
# with each other, and with the rest of the literature?

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# ## The estimates
#
# Papers define "the multiplier" in different ways, so every lesson also computed the book's own.
# The {term}`integral multiplier` is extra output, summed up to a horizon, over extra spending
# summed over the same quarters. Above one, private spending rises with public spending. Below one,
# it is crowded out. This page collects what the other pages found, and then lets you
# add an estimate of your own.
#
# It takes their results from the last build of the book. In a notebook with no build, it runs those
# pages itself, which takes a few minutes.

# %% tags=["hide-input"]
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fiscalbook import FiscalbookError, report
from fiscalbook.report import COLOURS, finding, listed, number, say

page = report.Page()
PAGES = [
    "yoshida",
    "morita",
    "kato_miyamoto",
    "kim",
    "afonso_sousa",
    "local_projections",
]
REPORTS = [f"{name}_replication" for name in PAGES[:4]]  # those that Figure B shows
found = report.multipliers(run=PAGES).query("edition != 'own'")
grids = report.multipliers(grids=True, run=REPORTS).dropna(subset="estimate")

comparable = found.query("note == ''").sort_values("kind", kind="stable")
evidence = comparable.query("kind == 'data'").dropna(subset="lower")
year = evidence.query("horizon == 3").set_index("label")

# %% tags=["remove-input"]
origins = pd.concat([found, grids.assign(chapter=grids["chapter"] + "_replication")])
missing = {*PAGES, *REPORTS} - set(origins["chapter"])
whole = not missing  # the conclusions are about all of the book's estimates together
HOW = {True: "From a build", False: "Run for this page, without a build"}
for (built, edition, sizes), run in origins.groupby(["built", "edition", "sizes"]):
    chapters = listed(f"`{name}`" for name in run["chapter"].unique())
    say(f"{HOW[built]}, on the {edition} edition of the data, at {sizes}: {chapters}.")

# %% [markdown]
# Two surveys give us a yardstick. {cite:t}`ramey2011survey` judged that a temporary rise in US
# government purchases, paid for by borrowing, probably has a multiplier between 0.8 and 1.5.
# After further research, {cite:t}`ramey2019` found that most estimates of the average
# multiplier lie between 0.6 and 1. The studies behind these ranges use various horizons, and most
# are about the United States. So the ranges are a guide, and not a test that our estimates must pass.

# %% tags=["hide-input"]
SURVEYS = {"Ramey (2011)": (0.8, 1.5), "Ramey (2019)": (0.6, 1.0)}
WHEN = {0: "On impact", 3: "One year", 7: "Two years"}
LIMITS = -2, 3.5
KINDS = {
    "mine": ("Yours", "stress", "D"),
    "data": ("From the data", "estimate", "o"),
    "model": ("From a model", "alternative", "s"),
}


def chart(groups: dict[str, Any]) -> tuple[Figure, Axes, list[str]]:
    """An empty chart with a row for each name of each group, under the surveys' ranges."""
    groups = {"Surveys": list(SURVEYS)} | {k: v for k, v in groups.items() if len(v)}
    names = [name for heading, rows in groups.items() for name in (heading, *rows)]
    fig, axes = report.panels(height=0.9 + 0.215 * len(names))
    ax = axes[0, 0]
    ax.axvspan(*SURVEYS["Ramey (2019)"], color=COLOURS["context"], alpha=0.18, lw=0)
    ax.axvline(0, color=COLOURS["context"], lw=0.8)
    for name, ends in SURVEYS.items():
        row = [names.index(name)] * 2
        ax.plot(ends, row, color=COLOURS["published"], lw=5, solid_capstyle="butt")
    ax.set(
        xlim=LIMITS, ylim=(len(names) - 0.4, -0.6), xlabel="Output per unit of spending"
    )
    ax.set_yticks(range(len(names)), names, size=9.5, parse_math=False)
    ax.tick_params(axis="y", length=0)
    for tick in ax.get_yticklabels():
        tick.set_fontweight("bold" if tick.get_text() in groups else "normal")
    return fig, ax, names


def marks(ax: Axes, values: Any, rows: Any, marker: str, **style: Any) -> None:
    """Dots, with an arrowhead at the edge for any that lie beyond it."""
    values, rows = np.broadcast_arrays(np.atleast_1d(values), rows)
    ax.plot(values, rows, marker, **style)
    for edge, beyond, arrow in zip(LIMITS, (np.less, np.greater), "<>", strict=True):
        outside = rows[beyond(values, edge)]
        ax.plot(
            [edge] * len(outside), outside, arrow, color=style["color"], clip_on=False
        )


def estimates(horizon: int, shown: pd.DataFrame = comparable) -> Figure:
    labels = shown.groupby("kind")["label"].unique()
    fig, ax, names = chart({v[0]: labels.get(kind, []) for kind, v in KINDS.items()})
    for each in shown[shown["horizon"] == horizon].itertuples():
        heading, colour, marker = KINDS[each.kind]
        row = names.index(each.label, names.index(heading) + 1)
        ax.plot([each.lower, each.upper], [row, row], color=COLOURS[colour])
        marks(ax, each.estimate, row, marker, color=COLOURS[colour], ms=5)
    return fig


ALT = "A dot and a band for each of the book's multipliers, under two surveys' ranges."
report.figure(
    estimates(3),
    "Figure A. The book's multipliers over one year. Lines are 90% bands, cut at the "
    "chart's edge, and a calibrated model has none. The shading is the range of Ramey "
    "(2019). Table A has a few more estimates, which cannot be compared with these.",
    alt=ALT,
    top=True,
)
if missing:
    lacking = listed(f"`{name}`" for name in sorted(missing))
    page.answer(
        f"""
        **This page draws no conclusion yet,** because it lacks the results of {lacking}
        on the book's data. Run `fiscalbook build --quick` to build every page.
        """,
        estimates(3),
        "The multipliers so far. Lines are 90% bands.",
        alt=ALT,
    )

# %% [markdown]
# Read the bands before the dots. An estimate is at odds with the literature only if its whole band
# misses the shaded range. Do not average the rows, either. They are not independent studies, because
# several share a country and most of a sample. The narrow bands of Ramey and Zubairy rest on more than
# a century of data, but {doc}`their primer <methods/local_projections>` shows why they call for care
# at short horizons.

# %% tags=["hide-input"]
low, high = SURVEYS["Ramey (2019)"]
reaches_range = (year["lower"] <= high) & (year["upper"] >= low)
charted = comparable.query("horizon == 3")
in_vars = year.query("chapter != 'local_projections'")
if whole:
    finding(
        "No one-year multiplier in the chart is clearly above one.",
        holds=charted["lower"].fillna(charted["estimate"]) <= 1,
        top=True,
    )
    finding(
        "Most of the bands from data reach the literature's range of 0.6 to 1, "
        "but every VAR's band is wider than that range.",
        holds=[
            reaches_range.mean() > 0.5,
            in_vars["upper"] - in_vars["lower"] > high - low,
        ],
        top=True,
    )

# %% [markdown]
# Table A gives the numbers. Its last rows are not the same kind of number as the others, for the
# reasons listed under it. So the charts and the conclusions of this page leave them out.

# %% tags=["hide-input"]
rows = pd.concat([comparable, found.query("note != ''")])
notes = list(rows["note"][rows["note"] != ""].unique())
cells = {}
for each in rows.itertuples():
    name = each.label + (f" [{notes.index(each.note) + 1}]" if each.note else "")
    band = [each.lower, each.estimate, each.upper]
    text = number(each.estimate) if pd.isna(each.lower) else report.interval(band)
    cells.setdefault(name, {})[WHEN[each.horizon]] = text
if cells:
    report.table(
        pd.DataFrame(cells).T.reindex(columns=[WHEN[3], WHEN[7]]),
        "Table A. Every multiplier in the book, with its 90% band.",
    )
if notes:
    say("\n".join(f"{k}. {note}" for k, note in enumerate(notes, 1)))

# %% [markdown]
# ## Why they differ
#
# It is tempting to explain each gap in Figure A with economics: another country, another kind of
# shock, another state of the economy. Two duller explanations must be ruled out first. One is
# chance, which the bands measure. The other is the choices that each researcher made, which the
# bands ignore.
#
# ### The specification
#
# An estimate needs a lag length, a trend, a sample and a series for each variable. Each
# {doc}`replication report <replications/kim_replication>` reran its one-year multiplier over a grid of
# such choices, all of them defensible. Figure B shows every run, except those of Afonso and Sousa,
# whose spending includes transfers. If the specification did not matter,
# the dots of each row would sit on top of each other.

# %% tags=["hide-input"]
authors = found.groupby("chapter")["label"].first().map(lambda x: x.partition(":")[0])
which = grids["label"].map(lambda x: x.removeprefix("One-year multiplier"))
grids["name"] = [
    authors.get(chapter, chapter) + rest.replace(",", ":", 1)
    for chapter, rest in zip(grids["chapter"], which, strict=True)
]
FROM_DATA = "From the data"
grids["group"] = "Another kind of spending"
grids.loc[grids["chapter"].isin(comparable["chapter"]), "group"] = "From a model"
grids.loc[grids["chapter"].isin(evidence["chapter"]), "group"] = FROM_DATA
grids = grids.query("group != 'Another kind of spending'").sort_values(
    "group", kind="stable"
)

order = [FROM_DATA, "From a model"]
fig, ax, names = chart({g: grids["name"][grids["group"] == g].unique() for g in order})
fig.set_figheight(1.2 + 0.3 * len(names))
for name, runs in grids.groupby("name"):
    colour = COLOURS[
        "estimate" if runs["group"].iloc[0] == FROM_DATA else "alternative"
    ]
    spread = names.index(name) + 0.6 * (np.arange(len(runs)) * 0.618 % 1 - 0.5)
    marks(ax, runs["estimate"], spread, "o", color=colour, ms=3.5, alpha=0.5, mew=0)
    baseline = {"color": COLOURS["stress"], "ms": 15, "mew": 2.5, "label": "Baseline"}
    marks(ax, runs["estimate"].iloc[0], names.index(name), "|", **baseline)
report.figure(
    fig,
    "Figure B. The one-year multiplier in every specification of the reports' grids. "
    "Each dot is one estimate. The dots are spread vertically only so that they can "
    "be seen, and an arrowhead marks any beyond the edge.",
    alt="A cloud of dots for each study, along an axis for the multiplier.",
)

# %% [markdown]
# How much of the disagreement is specification? Pick one of the rows that come from data, and then
# one of its dots, both at random. The variance of the number $m$ that you get has two parts:
#
# $$
# \operatorname{Var}(m) =
# \underbrace{\operatorname{E}[\operatorname{Var}(m \mid \text{row})]}_{\text{within rows}}
# + \underbrace{\operatorname{Var}(\operatorname{E}[m \mid \text{row}])}_{\text{between rows}}.
# $$
#
# The first part is disagreement that one study could produce by itself. Only the second part could
# be due to the country, the shock or the state of the economy.

# %% tags=["hide-input"]
studies = grids.query("group == 'From the data'").groupby("name", sort=False)[
    "estimate"
]
within = studies.var(ddof=0).mean()
between = studies.mean().var(ddof=0)
if whole:
    say(
        f"The share of the variance that lies within rows is {within / (within + between):.0%}."
    )
    finding(
        "Much of the disagreement between our estimates comes from choices of "
        "specification, such as the lags.",
        holds=within / (within + between) > 1 / 3,
        top=True,
    )

# %% tags=["hide-input"]
if len(grids):
    by_name = grids.groupby("name", sort=False)
    summary = by_name["estimate"].agg(["size", "first", "min", "median", "max"])
    summary.columns = ["Runs", "Baseline", "Lowest", "Median", "Highest"]
    summary["Moved most by"] = by_name["moved_by"].first().str.replace("_", " ")
    report.table(
        summary,
        "Table B. The grids of Figure B in numbers. A grid takes fewer random draws than a "
        "lesson, so a baseline can differ a little from Table A. Yoshida's first term is the "
        "years before 1999.",
    )

# %% [markdown]
# That share describes our grids, and a wider grid would raise it. Nor is it separate from chance: a
# change of lags or of sample moves an estimate most where the data say least.
#
# The two VARs for Japan are a good test. {doc}`Kato and Miyamoto <papers/kato_miyamoto>` and
# {doc}`Morita <papers/morita>` both look for a surprise in government spending, in the same
# country. Before you explain a gap between them by foresight or by identification, compare their rows
# of Figure B.

# %% tags=["hide-input"]
if whole:
    kato = grids.query("chapter == 'kato_miyamoto'")["estimate"]
    morita = grids.query("chapter == 'morita'")["estimate"]
    gap = abs(kato.iloc[0] - morita.iloc[0])
    say(f"Their baselines are {number(kato.iloc[0])} and {number(morita.iloc[0])}.")
    if (grids["edition"] == "bundled").all():
        finding(
            "On the data that come with the book there is hardly a gap to explain. It is less "
            "than a fifth of the range of Kato and Miyamoto's own grid.",
            holds=gap < (kato.max() - kato.min()) / 5,
        )
    else:
        finding(
            "A change of specification alone moves Kato and Miyamoto's estimate by more than "
            "half of the gap between the two baselines.",
            holds=abs(kato - kato.iloc[0]).max() > gap / 2,
        )
        finding(
            "The choices in our grids do not explain the whole gap: Morita's median is the "
            "lower one.",
            holds=morita.median() < kato.median(),
        )

# %% [markdown]
# ### The horizon
#
# On impact, the multiplier is mostly accounting, because what the government buys is part of GDP.
# Later it depends on how fast spending dies away, and on how private spending answers. Turn the
# dial, and watch both the dots and the bands.

# %% tags=["hide-input"]
report.dial(
    {words: estimates(horizon) for horizon, words in WHEN.items()},
    "Figure C. The multipliers of Figure A at three horizons, with 90% bands. A row is "
    "empty where its method gives no usable estimate at that horizon.",
    label="Horizon",
    alt=ALT,
)

# %% [markdown]
# ### What the shock is
#
# Each method isolates a different kind of spending. A recursive VAR, as in Kato and Miyamoto and in
# {doc}`Kim <papers/kim>`, finds spending that the VAR did not expect, although people may have
# expected it. Morita looks for the announcement as well as the surprise.
# {doc}`Ramey and Zubairy <methods/local_projections>` use news of wars. And
# {doc}`Afonso and Sousa <papers/afonso_sousa>` count transfers as spending, which add nothing to GDP
# until someone spends them. In theory these shocks need not have one multiplier. But our estimates
# are too uncertain to show how they differ.
#
# ### What else the government does
#
# A multiplier belongs to a whole policy, and not to spending alone. A model lets us see this. When
# households foresee the taxes and prices are flexible, private spending makes room for public
# spending, as in Kato and Miyamoto's model. Sticky prices, and households that spend all their pay,
# push the other way. So does a central bank that does not raise its rate, as at the
# {doc}`zero lower bound <methods/occbin>`. Turn the dials of Morita and of
# {doc}`Yoshida <papers/yoshida>` to see how far. An estimate from data averages over whatever taxes
# and interest rates did in its sample.
#
# A model's band takes the model's equations as true. So a narrow band is no sign of better knowledge.

# %% tags=["hide-input"]
models = comparable.query("kind == 'model' and horizon == 3")
if whole:
    finding(
        "In every model, the central estimate of the one-year multiplier is positive "
        "but below one.",
        holds=models["estimate"].between(0, 1, inclusive="neither"),
    )

# %% [markdown]
# ### The state of the economy
#
# Spending may do more when credit is tight or workers are idle. To find out we must split the
# sample, which leaves few quarters in the bad state. Two estimates of which only one is significant
# need not differ significantly, so test the difference itself. Kim's report does, and also measures
# how little power that test has.
#
# ## Add your own estimate
#
# Where does your own multiplier lie? To be comparable, it must be an integral multiplier over one
# year, horizons 0 to 3, in money per unit of money, with a 90% band. The cell below makes one from a
# recursive VAR for Germany. Change the country or the lags, or put your own work in its place, such as
# that of {doc}`the page on your own country <own_country>`. Then run this cell and the next.

# %%
import numpy as np
import pandas as pd

from fiscalbook import data, report, responses, var

country = "germany"  # or italy, japan, mexico, spain, united_states
file = report.book_file(f"downloads/oecd/{country}.csv")
columns = ["Government consumption", "GDP", "Real GDP"]
accounts = data.read(file, columns=columns, frequency="quarterly")
accounts = accounts.dropna()[:"2019"]  # before the pandemic
share = accounts["Government consumption"] / accounts["GDP"]
real = pd.DataFrame({"g": share * accounts["Real GDP"], "y": accounts["Real GDP"]})

model = var.fit(100 * np.log(real), lags=4, deterministic=["constant", "trend"])
paths = model.bootstrap_responses(periods=4, bias_correction=True).sel(shock="g")
draws = responses.multiplier(paths, output="y", spending="g", ratio=(1 / share).mean())
one_year = responses.bands(draws.sel(horizon=3), level=0.9)

# Each estimate has a name and three numbers: lower end, estimate, upper end.
mine = {f"{country.replace('_', ' ').title()}, recursive VAR": one_year}
# mine["From another program"] = 0.2, 0.7, 1.3

# %% tags=["hide-input"]
for name, band in mine.items():
    if np.shape(band) != (3,) or not np.all(np.diff(band) >= 0):
        raise FiscalbookError(
            f"{name!r} needs three numbers in rising order: the lower end, the estimate "
            "and the upper end. If it has no band, give the estimate three times."
        )
    say(f"{report.literal(name)}: {report.interval(band)}.")
yours = pd.DataFrame(
    map(np.asarray, mine.values()), columns=["lower", "estimate", "upper"]
)
yours = yours.assign(label=list(mine), kind="mine", horizon=3)
report.figure(
    estimates(3, pd.concat([yours, evidence])),
    "Figure D. Your one-year multipliers, beside the book's estimates from data. "
    "Lines are 90% bands, cut at the chart's edge.",
    alt="Your estimates and their bands, above those of the book.",
)

# %% [markdown]
# Your rows do not enter this page's conclusions. Before you explain a gap between yours and another,
# ask the questions of this page. Do the bands overlap? How far does your dot move with another
# specification? And is it the same kind of spending? The example has only government consumption.
#
# ## What five replications teach
#
# **Equations outlast data.** A model can be checked to the last digit from the paper alone. Its data
# get revised, redefined or locked away. That is why so much of the {doc}`scorecard <scorecard>` rests
# on stand-ins. When you publish, archive the series as you used them.
#
# **What is printed is not always what was computed.** For both Yoshida and Morita we had to infer an
# equation from the results that it gives. Most slips are harmless, but you learn which only by
# solving the model both ways. Print your equations from the file that you solve.
#
# **Unstated choices carry results.** Every report met choices that its paper does not state, such as
# a lag length or the date of a stock. Run a grid over yours, and say what moves.
#
# **Run the placebo.** Put noise in the place of the series that is meant to identify the shock, as
# Morita's report does. Simulate from a model whose answer you know, and see whether the method finds
# it. These checks are cheap. They test the claim, where a replication tests only the arithmetic.
#
# **A difference is a result, not an accusation.** We have seen none of the authors' code. Where we
# differ, the error may be ours, which is why every step here can be run again.

# %% tags=["remove-input"]
page.colophon()
