# ---
# jupyter:
#   fiscalbook:
#     paper_sizes:
#       draws: 50000
#       keep: 4000
#       full_grid: true
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Afonso and Sousa: replication report
#
# {cite:t}`afonso2011` find that government spending raises GDP and house prices and lowers share
# prices, and that surprises in the budget make British asset prices much more volatile. This report
# tests those claims. We lack some of the paper's series, so no test here is an exact replication.
# The {doc}`lesson <../papers/afonso_sousa>` explains the model.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% tags=["hide-input"]
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook import data, report, responses, robustness, var
from fiscalbook.report import finding, number, say

page = report.Page()

# %% tags=["parameters", "hide-input"]
draws = 10000  # of the importance sampler
keep = 1000  # posterior draws behind each band
full_grid = False  # on the sources, False tries two lag lengths, with feedback only
seed = 0

# %% [markdown]
# ## What we ran
#
# The paper estimates one structural VAR for each of four countries. We have its samples for the US and
# the UK, but in each country at least one of our series is a {term}`stand-in`. For Germany and Italy
# it used the central government's cash accounts, which we lack. Our data for those two cover the whole
# of government, mostly in later years. They are new evidence on the paper's claims, and cannot show
# whether its own estimates are right.

# %% tags=["hide-input"]
lesson = report.lesson("afonso_sousa")
CODES = {"US": "us", "UK": "uk", "Germany": "de", "Italy": "it"}
further = [
    f"afonso_sousa_{x}" for x in ("uk", "de", "it", "us_variants", "uk_variants")
]
on_sources = lesson.panel.edition == "sources"
loaded = data.load_available(*further, edition=None if on_sources else "bundled")
if len(loaded) < len(further):  # the comparisons need every country
    loaded = {}
loaded["afonso_sousa_us"] = lesson.panel
panels = {c: loaded[n] for c in CODES if (n := f"afonso_sousa_{CODES[c]}") in loaded}
frames = {country: panel.frame for country, panel in panels.items()}
page.data_box(*panels.values())

card = report.Scorecard("afonso_sousa", revision=2)
labels, average, FISCAL = lesson.labels, lesson.average, ["g", "t"]
SCHEMES = {"printed": lesson.printed, "variant": lesson.exact}
ASSETS = [name for name in ("sp", "hp") if name in frames["US"]]

# %% [markdown]
# Three choices are ours.
#
# - **Lags.** The paper does not give their number. We take two, and try one to four in the grid.
# - **The matrix.** The paper prints a matrix in which the budget cannot move GDP within the quarter,
#   while its text says that it can. We estimate the *printed* matrix, and beside it the lesson's
#   exactly identified *variant*, which follows the text.
# - **The sampler.** We draw from the paper's posterior with a Gibbs sampler, and compare it with the
#   paper's importance sampler below.
#
# Figures have the paper's 68% bands. Grades use 90% bands, by {doc}`the book's rule </book/scorecard>`.


# %% tags=["hide-input"]
@dataclass(frozen=True)
class Fit:
    """One estimate of the model: its mode, its posterior draws and their responses."""

    model: var.StructuralVAR
    debt: var.DebtIdentity
    sample: var.StructuralDraws
    paths: xr.DataArray

    @property
    def shares(self) -> xr.DataArray:
        return 100 * responses.variance_shares(self.paths).sel(shock=FISCAL)


def fit(
    country: str,
    frame: pd.DataFrame,
    scheme: Callable = lesson.printed,
    feedback: bool = True,
    size: int = keep,
    **options: object,
) -> Fit:
    reduced = lesson.reduced_form(frame, feedback=feedback, **options)
    model = lesson.identify(reduced, scheme, lesson.xi.loc[country])
    sample = model.gibbs_sample(draws=size, seed=seed + (not feedback))
    debt = lesson.debt(frame, feedback)
    return Fit(model, debt, sample, sample.responses(periods=21, debt=debt))


fits = {
    (country, name, feedback): fit(country, frame, scheme, feedback == "with")
    for country, frame in frames.items()
    for name, scheme in SCHEMES.items()
    for feedback in ("with", "without")
}
main = {key[:2]: each for key, each in fits.items() if key[2] == "with"}

# %% [markdown]
# ## The printed matrix
#
# Before reading any response, we ask whether the printed matrix fits, and whether its two fiscal shocks
# deserve their names. The matrix is overidentified, so a likelihood-ratio test can reject it. The
# statistic uses $N - k$ in place of the sample size $N$, which makes a rejection harder.

# %% tags=["hide-input"]
tests = {
    c: main[c, "printed"].model.overidentification_test(small_sample=True)
    for c in frames
}
report.table(
    pd.DataFrame(
        {
            "Sample": f"{frames[c].index[0]}–{frames[c].index[-1]}",
            "Largest root": main[c, "printed"].model.reduced.largest_root,
            "Restrictions": test.degrees_of_freedom,
            "Statistic": test.statistic,
            "p-value": test.p_value,
        }
        for c, test in tests.items()
    ).set_axis(list(tests)),
    "Table A. Tests of the printed matrix, with debt feedback. The largest root measures "
    "the VAR's persistence. Above one, responses explode slowly, which is why we report "
    "medians and not means.",
    digits={"Largest root": 3, "Statistic": 1, "p-value": 3},
)
impact = pd.DataFrame(
    {
        key: each.model.responses()
        .sel(horizon=0, draw=0, variable=FISCAL, shock=FISCAL)
        .T.to_series()
        for key, each in main.items()
    }
).T
report.table(
    impact.rename(columns=lambda name: f"{labels[name]} shock", level=0)
    .rename(columns=labels, level=1)
    .rename_axis(columns=[None, None]),
    "Table B. What each fiscal shock does to the budget on impact, in percent, at the mode.",
)
swapped = impact["g", "t"].abs() > impact["g", "g"].abs()
if page.has("afonso_sousa_uk"):
    finding(
        "The test rejects the printed matrix at the 5% level in the US, the UK and Germany.",
        holds=lambda: [tests[c].p_value < 0.05 for c in ("US", "UK", "Germany")],
    )
    finding(
        "In the UK and Italy the printed matrix swaps the two shocks: its spending shock "
        "moves revenue more than spending. The variant does not.",
        holds=set(swapped.index[swapped]) == {("UK", "printed"), ("Italy", "printed")},
    )
finding(
    "The bundled US data do not reject the printed matrix at the 5% level. Its spending "
    "shock is also a tax cut: revenue falls by over half as much as spending rises.",
    holds=[
        tests["US"].p_value > 0.05,
        0.5 < -(impact["g", "t"] / impact["g", "g"])["US", "printed"] < 1,
    ],
    edition="bundled",
)

# %% [markdown] tags=["needs-afonso_sousa_uk"]
# How can two shocks swap? Under the printed matrix, both must be uncorrelated with the surprises in GDP
# and prices. If the elasticities do not achieve this, the estimate can escape them by shrinking
# $\gamma_{22}$ and $\gamma_{33}$, which multiply them. Each fiscal equation is then mostly about the
# *other* side of the budget.
#
# A shock that mostly moves revenue cannot test a claim about spending. So **the headline claims for
# the UK are graded on the variant**. All other rows of the scorecard follow the printed matrix, as the
# paper does, and those for the UK and Italy carry a warning.
#
# The paper's own UK shocks may be swapped too. By its text, its UK spending shock explains only 20% of
# the variance of spending and raises revenue persistently, while its revenue shock lowers spending
# persistently. That is our inference from its description, and we cannot check it.
#
# ## The other countries' responses
#
# The lesson shows Figure 1, for the US. Here are the same figures for the other countries, under the
# printed matrix.

# %% tags=["hide-input", "needs-afonso_sousa_uk"]
PLACE = {country: k for k, country in enumerate(CODES)}
WARNING = {
    c: " The shocks are swapped here: see Table B." if swapped[c, "printed"] else ""
    for c in frames
}
if page.has("afonso_sousa_uk", part="every exhibit for the UK, Germany and Italy"):
    for country in list(frames)[1:]:
        for part, shock in zip("ab", FISCAL, strict=True):
            title = f"Figure {2 * PLACE[country] + 1}{part}. {country}: "
            title += f"responses to the {labels[shock].lower()} shock."
            report.responses(
                {
                    f"{feedback.capitalize()} debt feedback": each.paths.sel(
                        shock=shock
                    )
                    for feedback in ("with", "without")
                    for each in [fits[country, "printed", feedback]]
                },
                labels=labels,
                units=lesson.units,
                level=0.68,
                caption=f"{title}{WARNING[country]}",
                alt=f"{country}: each variable's response, with and without feedback.",
                folded=title if (country, shock) != ("UK", "g") else "",
            )

# %% [markdown]
# ## Do the signs hold?
#
# The paper's only table holds its inputs, and we know its figures only from its text. So we turn each
# sentence about a figure into a claim such as "up in quarters 4-20", which means that the response is
# positive on average over those quarters. Where the text names no quarters, the choice is ours: 0-4 for
# "initially", 12-20 for "later", and otherwise 0-20.
#
# A coin would get half of such signs right, and a quarter of the claims that name two signs. We leave
# out a shock's effect on its own variable, which is positive almost by construction. Responses move
# together, and many claims are made twice, with and without feedback. So the counts hold less evidence
# than their size suggests.

# %% tags=["hide-input"]
NAME = {label.lower(): name for name, label in labels.items()}
ROW = r"(\w+), (\w+) shock, (\w+) feedback: (.+?), (.+)"
claims = pd.DataFrame(
    (*key, parts[1], NAME[parts[2]], parts[3], NAME[parts[4].lower()], parts[5])
    for key in card.printed
    if (parts := re.fullmatch(ROW, key[1]))
    and parts[1] in frames
    and parts[4].lower() in NAME
).set_axis(
    ["exhibit", "quantity", "country", "shock", "feedback", "name", "text"], axis=1
)


def signed(claim: tuple, scheme: str = "printed") -> xr.DataArray:
    """The mean response in each window of a claim, signed so that it should be positive."""
    paths = fits[claim.country, scheme, claim.feedback].paths
    parts = [
        (1 if side == "up" else -1)
        * average(paths, claim.shock, claim.name, int(a), int(b))
        for side, a, b in re.findall(r"(up|down) in quarters (\d+)-(\d+)", claim.text)
    ]
    return xr.concat(parts, "part")


is_sign = claims["text"].str.match("up|down")
signs = claims[is_sign & claims["exhibit"].str.match("Figure")].query("shock != name")
signs = signs.assign(
    chance=0.5 ** signs["text"].str.count("quarters"),
    **{
        scheme: [
            bool((signed(c, scheme).median("draw") > 0).all())
            for c in signs.itertuples()
        ]
        for scheme in SCHEMES
    },
)
counts = signs.assign(claims=1).groupby(["country", "shock"], sort=False)
counts = counts[["claims", "chance", "printed", "variant"]].sum()
counts.loc[("All", ""), :] = total = counts.sum()
report.table(
    counts.rename(labels).rename_axis([None, None]).rename(columns=str.capitalize),
    "Table C. How many of the paper's signs our median responses share, under each matrix.",
    digits={"Claims": 0, "Chance": 1, "Printed": 0, "Variant": 0},
)
if page.has("afonso_sousa_uk"):
    finding(
        "Under the printed matrix fewer than 60% of the signs hold, not far from chance."
        " For US spending, however, more than two thirds hold.",
        holds=[
            total["printed"] < 0.6 * total["claims"],
            (counts["printed"] / counts["claims"])["US", "g"] > 2 / 3,
        ],
    )

# %% [markdown]
# ## Variance shares
#
# The paper finds that fiscal shocks explain little of the variance of asset prices, except for British
# revenue shocks and German spending shocks.

# %% tags=["hide-input"]
for country in frames:
    title = f"Figure {2 * PLACE[country] + 2}. {country}: variance shares of the fiscal shocks."
    report.responses(
        main[country, "printed"].shares,
        panels=list(main[country, "printed"].model.contemporaneous),
        lines="shock",
        labels=labels,
        units="% of variance",
        level=0.68,
        caption=f"{title} The printed matrix, with debt feedback.{WARNING[country]}",
        alt=f"{country}: the share of each variable's variance that each shock explains.",
        folded=title,
    )

together = {
    key: responses.bands(
        each.shares.sel(horizon=20, variable=ASSETS).sum("shock"), level=0.68
    )
    for key, each in main.items()
}


def with_band(value: float, lower: float, upper: float, digits: int = 0) -> str:
    return (
        f"{number(value, digits)} ({number(lower, digits)} to {number(upper, digits)})"
    )


report.table(
    pd.DataFrame(
        {
            labels[name]: {
                key: with_band(*x.sel(variable=name).values[[1, 0, 2]])
                for key, x in together.items()
            }
            for name in ASSETS
        }
    ),
    "Table D. The share of both fiscal shocks in the variance of asset prices at five "
    "years, in percent. Medians, with 68% bands in brackets.",
)
finding(
    "Fiscal shocks probably explain less than a third of the variance of any asset "
    "price. But we cannot call their share small: some bands reach above 30%.",
    holds=[
        max(x.sel(band="median").max() for x in together.values()) < 100 / 3,
        max(x.sel(band="upper").max() for x in together.values()) > 30,
    ],
)

# %% [markdown]
# ## History without fiscal shocks
#
# Section 4.3 of the paper removes one fiscal shock at a time, and judges the result by eye. It calls
# the gaps from the actual prices negligible in the US and Germany, and substantial in the UK. Its
# abstract adds that fiscal shocks make UK asset prices substantially more variable. These are two
# different claims, so we measure two things.
#
# - The **gap** is the root mean square of the distance between the two paths, in percent. We read
#   "a minor role" as a gap under 10%, for both assets and both shocks.
# - The **added volatility** is the percent by which removing a shock lowers the standard deviation of
#   quarterly growth. We read "substantially" as over 10%, for either asset and either shock.
#
# Both limits are ours. The comparison of the UK's gap with that of the US needs no limit. The paper
# draws one path, and does not say from which estimate. We take the posterior mode, and bands from the
# posterior draws. They are lopsided, because an error in the coefficients builds up over the decades,
# and tends to widen the gap and to make the counterfactual path more volatile. The mode
# can even lie outside its band.


# %% tags=["hide-input"]
def removal(each: Fit) -> xr.Dataset:
    """The gap and the added volatility, by shock and asset. Draw 0 is the mode."""
    first = each.model.reduced.lags
    actual = each.model.reduced.data[ASSETS].to_numpy()[first:]
    histories = []
    for shock in FISCAL:
        mode = each.model.counterfactual(without=[shock], debt=each.debt)[ASSETS]
        drawn = each.sample.counterfactual(without=[shock], debt=each.debt)
        histories.append(np.concatenate([[mode], drawn.sel(variable=ASSETS)]))
    # A draw that explodes counts as a huge gap.
    paths = np.nan_to_num(histories, nan=1e6).clip(-1e6, 1e6)[:, :, first:]
    gap = np.sqrt(((paths - actual) ** 2).mean(axis=2))
    ratio = np.diff(paths, axis=2).std(axis=2) / np.diff(actual, axis=0).std(axis=0)
    dims = ("shock", "draw", "variable")
    return xr.Dataset(
        {"gap": (dims, gap), "added": (dims, 100 * (1 - ratio))},
        {"shock": FISCAL, "variable": ASSETS},
    )


def at_mode(values: xr.DataArray) -> dict[str, xr.DataArray]:
    """Part of a `removal` as evidence: the mode's value, and the draws for its band."""
    return {"value": values.isel(draw=0), "draws": values.isel(draw=slice(1, None))}


# %% tags=["hide-input", "needs-afonso_sousa_uk"]
if page.has("afonso_sousa_uk"):
    for country in list(frames)[1:]:
        each, actual = main[country, "printed"], frames[country][ASSETS]
        histories = {"Actual": actual} | {
            f"No {labels[shock].lower()} shocks": each.model.counterfactual(
                without=[shock], debt=each.debt
            )[ASSETS]
            for shock in FISCAL
        }
        title = f"Figure {9 + PLACE[country]}. {country}: asset prices without fiscal shocks."
        report.series(
            {name: history - actual.iloc[0] for name, history in histories.items()},
            labels=labels,
            units="100 × log, start = 0",
            caption=f"{title} The printed matrix, at the mode.{WARNING[country]}",
            alt=f"{country}: actual real asset prices, and two counterfactual paths.",
            folded=title if country != "UK" else "",
        )

# %% tags=["hide-input"]
removed = {country: removal(main[country, "printed"]) for country in frames}
stacked = xr.concat(removed.values(), pd.Index(list(removed), name="country"))
mode = stacked.isel(draw=0)
for name, title in {"gap": "E. The gap", "added": "F. The added volatility"}.items():
    band = responses.bands(at_mode(stacked[name])["draws"], level=0.9)
    ends = [mode[name], band.sel(band="lower"), band.sel(band="upper")]
    cells = xr.apply_ufunc(
        with_band, *ends, kwargs={"digits": 1}, vectorize=True, output_dtypes=[object]
    )
    report.table(
        cells.to_series()
        .unstack("shock", sort=False)
        .rename(
            index=labels, columns=lambda shock: f"No {labels[shock].lower()} shocks"
        )
        .rename_axis(index=[None, None], columns=None),
        f"Table {title}, in percent, under the printed matrix. The mode, with a 90% band.",
    )

finding(
    "At the mode, no fiscal shock adds as much as 10% to the volatility of an asset price.",
    holds=mode["added"] < 10,
)
widest = mode["gap"].max("shock").to_pandas()
if page.has("afonso_sousa_uk"):
    finding(
        "At the mode, fiscal shocks move house prices further in the UK than in the US, as the "
        "paper says. They do not move share prices further.",
        holds=lambda: [
            widest.loc["UK", "hp"] > widest.loc["US", "hp"],
            widest.loc["UK", "sp"] <= widest.loc["US", "sp"],
        ],
    )

# %% [markdown]
# ## Two checks of the machinery
#
# ### The paper's sampler
#
# Importance sampling weights draws from a normal approximation. A single draw far in the tails can take
# much of the weight. We run the paper's sampler with four seeds, and measure how far its 68% bands for
# the four fiscal coefficients of $\Gamma_0$ lie from the Gibbs sampler's. Both samplers discard a draw
# with a negative entry on the diagonal, as the paper does. Where a diagonal entry is near zero, that
# rule cuts through the posterior.

# %% tags=["hide-input"]
rows = {}
for country in frames:
    each = main[country, "printed"]
    with warnings.catch_warnings(action="ignore", category=var.SamplingWarning):
        runs = [
            each.model.importance_sample(draws=draws, keep=keep, seed=seed + k)
            for k in range(4)
        ]
    gibbs, *others = (
        responses.bands(
            run.contemporaneous.sel(shock=FISCAL, variable=FISCAL), level=0.68
        ).values
        for run in [each.sample, *runs]
    )
    distances = [np.max(abs(other - gibbs) / (gibbs[2] - gibbs[0])) for other in others]
    rows[country] = {
        "Worst size": min(run.effective_size for run in runs),
        "Best size": max(run.effective_size for run in runs),
        "Gibbs size": each.sample.effective_size,
        "Distance, %": 100 * np.median(distances),
        "Discarded, %": 100 * each.sample.rejected,
    }
report.table(
    pd.DataFrame(rows).T,
    f"Table G. Effective sample sizes of {draws:,} importance draws and of {keep:,} Gibbs "
    "draws. The distance is a typical run's largest, in percent of the band's width.",
    digits=0,
)
finding(
    "For the US the choice of sampler matters little: the ends of the bands differ by "
    "less than a quarter of their width.",
    holds=rows["US"]["Distance, %"] < 25,
)

# %% [markdown]
# ### Does the debt identity track actual debt?
#
# Start the identity from actual debt in the first quarter, and feed it the actual budgets, growth and
# inflation. It will not be exact, because debt also pays for loans and other assets. But a large drift
# shows that a series measures the wrong thing.


# %% tags=["hide-input"]
def swap(country: str, *columns: str) -> pd.DataFrame:
    """A country's data, with other readings of some series: `sp_mean` replaces `sp`."""
    variants = loaded[f"afonso_sousa_{CODES[country]}_variants"].frame
    return frames[country].assign(**{c.split("_")[0]: variants[c] for c in columns})


readings = {(country, "our series"): frame for country, frame in frames.items()}
if page.has("afonso_sousa_uk"):
    readings["US", "interest with pensions"] = swap("US", "i_accounts")
    readings["UK", "spending with depreciation"] = swap("UK", "g_gross")
ends = pd.DataFrame(
    {
        key: {
            "Actual": x["d"].iloc[-1],
            "By the identity": lesson.debt(x).path(x).iloc[-1],
        }
        for key, x in sorted(readings.items(), key=lambda item: PLACE[item[0][0]])
    }
).T
report.table(
    100 * ends, "Table H. Debt in the last quarter, in percent of GDP.", digits=0
)
drift = (ends["By the identity"] - ends["Actual"]).abs()

# %% [markdown] tags=["needs-afonso_sousa_uk"]
# The US national accounts have changed since the paper. Since 2013 their interest payments include the
# interest that accrues on unfunded pensions of government staff, which is no cost of the debt. Our
# series takes out each year's difference from the budget's net interest. The UK's spending, as the
# paper defines it, counts investment net of depreciation, while its revenue is gross of it.

# %% tags=["hide-input", "needs-afonso_sousa_uk"]
if page.has("afonso_sousa_uk"):
    finding(
        "These two definitions explain the large drifts. Taking pensions out of US "
        "interest, and adding depreciation to UK spending, removes over three quarters.",
        holds=[
            drift["US", "our series"] < drift["US", "interest with pensions"] / 4,
            drift["UK", "spending with depreciation"] < drift["UK", "our series"] / 4,
        ],
    )

# %% [markdown]
# ## Robustness
#
# No single run of ours can decide a claim, because the paper leaves choices open and some of our series
# differ from its own. So we repeat each headline estimate over every combination of these choices.
#
# | Choice | Options | Why each can be defended |
# |---|---|---|
# | lags | 1, 2, 3, 4 | The paper gives none. Up to a year is usual in quarterly data. |
# | identification | printed, variant | One follows the paper's equation, and the other its text. |
# | debt feedback | with, without | The paper reports both, and its abstract does not choose. |
# | trend | no, yes | The paper has none, but Blanchard and Perotti, whom it follows, do. |
# | series | ours, or one change | See below. |
#
# In the US we can take out the tax rebate of 1975Q2, one quarter's huge fall in revenue. The source
# files allow four more changes: the month's mean of share prices in place of its close; the Census
# index of house prices throughout, since the paper does not say how it joins its two; the budget's
# yearly interest, interpolated; and current in place of total spending and revenue, as the words of
# its appendix say. In the UK we can use the official index of house prices, or add depreciation to
# spending. We do not vary the years, which the paper states.
#
# Each claim on spending is about the average response over five years, from the second year for house
# prices. The paper calls the fall in US share prices persistent, but also small, and significant for
# only a few quarters. So we also test their first year alone.

# %% [markdown] tags=["needs-afonso_sousa_uk"]
# Half of the UK's runs use the printed matrix, whose "spending" shock in Table B mostly moves revenue.
# Read the UK's counts with that in mind.


# %% tags=["hide-input"]
def headlines(country: str, each: Fit, frame: pd.DataFrame) -> dict[str, dict]:
    """The draws behind each headline claim of a country, and the side that it takes."""
    mean = partial(average, each.paths, "g")
    found = {f"{country} spending raises GDP": {"draws": mean("y"), "above": 0}}
    if "hp" in frame:
        found[f"{country} spending raises house prices"] = {
            "draws": mean("hp", 4),
            "above": 0,
        }
    found[f"{country} spending lowers share prices"] = {"draws": mean("sp"), "below": 0}
    effect = removal(each)
    if country == "US":
        return found | {MINOR: at_mode(effect["gap"]) | {"below": 10}}
    return found | {
        VOLATILE: at_mode(effect["added"].max(["shock", "variable"])) | {"above": 10}
    }


def run(
    country: str,
    lags: int,
    identification: Callable,
    debt_feedback: bool,
    trend: bool,
    series: pd.DataFrame,
) -> dict[str, robustness.Estimate]:
    each = fit(
        country,
        series,
        identification,
        debt_feedback,
        GRID_DRAWS,
        lags=lags,
        trend=trend,
    )
    one_year = lesson.multiplier(each.paths, series).sel(horizon=3)
    found = headlines(country, each, series) | {
        f"{country} spending lowers share prices in the first year": {
            "draws": average(each.paths, "g", "sp", 0, 3),
            "below": 0,
        },
        f"One-year multiplier, {country}": {"draws": one_year, "above": 0},
    }
    return {claim: robustness.estimate(**evidence) for claim, evidence in found.items()}


MINOR = "Fiscal shocks play a minor role in US asset prices"
VOLATILE = "Fiscal shocks make UK asset prices much more volatile"
UNITS = {
    MINOR: "percent gap without one shock",
    VOLATILE: "percent added to volatility",
}
GRID_DRAWS = 300
rebate = frames["US"].assign(dummy=lambda us: (us.index == "1975Q2").astype(int))
samples = {"US": {"ours": frames["US"], "without the 1975 rebate": rebate}}
if page.has("afonso_sousa_uk"):
    changes = {
        ("US", "monthly mean of shares"): ["sp_mean"],
        ("US", "Census house prices"): ["hp_census"],
        ("US", "interest from the budget"): ["i_budget"],
        ("US", "current flows"): ["g_current", "t_current"],
        ("UK", "official house prices"): ["hp_official"],
        ("UK", "with depreciation"): ["g_gross"],
    }
    if "hp_census" not in loaded["afonso_sousa_us_variants"].frame:
        del changes["US", "Census house prices"]
        say("The Census index of house prices could not be had, so the grid lacks it.")
    samples["UK"] = {"ours": frames["UK"]}
    for (country, name), columns in changes.items():
        samples[country][name] = swap(country, *columns)

whole = full_grid or len(frames) == 1
grids = {
    country: robustness.grid(
        partial(run, country),
        {
            "lags": [2, 1, 3, 4] if whole else [2, 4],
            "identification": SCHEMES
            if country == "US"
            else dict(reversed(SCHEMES.items())),
            "debt_feedback": {"with": True, "without": False}
            if whole
            else {"with": True},
            "trend": {"no": False, "yes": True},
            "series": options,
        },
    )
    for country, options in samples.items()
}
for country, grid in grids.items():
    card.robustness(grid, multipliers=[f"One-year multiplier, {country}"])
if not whole:
    say(
        "This is a quick build, whose grid has two lag lengths and always has feedback."
    )

summary = pd.concat(grid.summary() for grid in grids.values())
columns = ["specifications", "holds", "clearly holds", "clearly fails"]
report.table(
    summary[columns]
    .rename(columns={"specifications": "runs"})
    .rename(columns=str.capitalize),
    f"Table I. The claims over the grid, with {GRID_DRAWS} draws a run. A claim holds if the "
    "estimate is on its side, and clearly holds or fails if the whole 90% band is on one "
    "side. For a multiplier, the claim is that it is positive.",
)


# %% tags=["hide-input"]
def holds_in(claim: str, **choices: str) -> float:
    """The share of the runs with these choices in which a claim holds."""
    holding = {c: grid for grid in reversed(grids.values()) for c in grid.claims}
    found = holding[claim].results(claim)
    for choice, option in choices.items():
        found = found.xs(option, level=choice)
    return found["holds"].mean()


US_DIP = "US spending lowers share prices in the first year"
finding(
    "The early fall in US share prices belongs to the printed matrix. It appears in "
    "most runs with that matrix, and in fewer than half of those with the variant.",
    holds=[
        holds_in(US_DIP, identification="printed") > 0.5,
        holds_in(US_DIP, identification="variant") < 0.5,
    ],
    edition="sources",
)
finding(
    "US share prices fall in the first year in most runs, more often with the printed "
    "matrix than with the variant.",
    holds=[
        holds_in(US_DIP) > 0.5,
        holds_in(US_DIP, identification="printed")
        > holds_in(US_DIP, identification="variant"),
    ],
    edition="bundled",
)
if "Census house prices" in samples["US"]:
    finding(
        "The rise in US house prices depends on the index. With the Census index of new "
        "houses, prices fall in most runs.",
        holds=holds_in("US spending raises house prices", series="Census house prices")
        < 0.5,
    )
if page.has("afonso_sousa_uk") and whole:
    finding(
        "The rise in UK GDP depends on leaving out a trend. It appears in most runs "
        "without one, and in few runs with one.",
        holds=[
            holds_in("UK spending raises GDP", trend="no") > 0.75,
            holds_in("UK spending raises GDP", trend="yes") < 1 / 3,
        ],
    )

# %% [markdown]
# Each figure below is a **specification curve**. Its upper panel sorts the estimates from all the runs,
# and its lower panel marks the choices behind each one.

# %% tags=["hide-input"]
curves = [
    (grid, claim)
    for grid in grids.values()
    for claim in grid.claims
    if ("Headline", claim) in card.printed
]
for k, (grid, claim) in enumerate(curves):
    report.specification_curve(
        grid,
        claim,
        caption=f"Figure {'ABCDEFGH'[k]}. The paper's claim: {claim}.",
        alt=f"{claim}: the estimate in each specification, above the choices behind it.",
        label={MINOR: "Gap, %", VOLATILE: "Added volatility, %"}.get(claim, "Percent"),
    )

# %% [markdown]
# ## Errata and readings
#
# Equation numbers here are the paper's.
#
# - **The matrix and the text** (section 3). The text lets fiscal shocks move the production sector
#   within the quarter. The printed matrix does not. Taken at its word, the text leaves one coefficient
#   too many to identify.
# - **The debt identity** (2) has no division by four, which flows and interest at annual rates need. It
#   calls $d_t$ debt at the beginning of the period, but describes debt at the end.
# - **The interest rate** is called both the long-term rate and the average cost of debt. The identity
#   needs the second. We take no logarithm of it, of unemployment or of the debt ratio.
# - **The power of the determinant** is missing from (A.1), is $T-k$ in (A.2), and is $T$ in the weights
#   of step 4. We use $T-k$.
# - **A rejected draw** sends the algorithm back to step 2, which resets the counter. Step 3 must be
#   meant.
# - **The counterfactual** (5) is printed with actual debt. We simulate debt, as (6) suggests.
# - **The start of the simulated responses** is not stated. We start at the end of the sample.
# - **Spending** (appendix B). For Germany and Italy it includes interest, which the identity would
#   count twice; ours does not. For the UK it is current spending "less" net investment, but that
#   series is published with a minus sign, so investment is added. For the US the words say current
#   expenditure, and we infer from the line numbers that total expenditure was used.
# - **The conclusion and section 4.2** disagree in places. UK spending raises house prices in the first,
#   but with feedback lowers them in the second. Revenue lowers the price level "in general" in the
#   first, but raises it for the US and Germany in the second. The scorecard has both versions.
# - **The "multiplier" of 0.2 to 0.3%** (section 5) is in percent, so we read it as the peak response of
#   GDP to a shock of one standard deviation. The lesson gives multipliers in money.
# - **The note to Figure 1** says "with the debt feedback" of both lines. By the notes to the other
#   figures, the first is without.
#
# ## The scorecard
#
# A number agrees only if our band also excludes what we would see with no effect. For a variance share
# we take that to be an equal share for every shock. For the quarter of a peak it is the last quarter,
# where a response that never turns has its largest value. We read a "small" share as under 10%. The
# responses with and without feedback come from separate posteriors, so the band of their difference is
# too wide, and such rows are rarely decided.


# %% tags=["hide-input"]
def evidence(claim: tuple) -> dict:
    """What our draws say to one of the paper's statements about a figure."""
    fed, unfed = (
        fits[claim.country, "printed", feedback].paths.sel(
            shock=claim.shock, variable=claim.name
        )
        for feedback in ("with", "without")
    )
    path = fed if claim.feedback == "with" else unfed
    numbers = [int(digits) for digits in re.findall(r"\d+", claim.text)]
    if re.match("up|down", claim.text):
        parts = signed(claim)
        flip = len(parts) == 1 and claim.text.startswith("down")
        return {"draws": -parts, "below": 0} if flip else {"draws": parts, "above": 0}
    if claim.text.startswith("no clear effect"):
        mean = path.sel(horizon=slice(1, 12)).mean("horizon")
        return {"value": bool(responses.excludes_zero(mean, level=0.68) == 0)}
    if "largest move" in claim.text:
        peak = {
            "value": abs(path.median("draw")).idxmax().item(),
            "draws": abs(path).idxmax("horizon"),
        }
        if numbers:
            return peak | {"above": numbers[0] - 0.5, "below": numbers[1] + 0.5}
        return peak | {"absent": 20}
    if "than without" in claim.text:
        count = min(fed.sizes["draw"], unfed.sizes["draw"])
        sizes = [abs(x).mean("horizon").values[:count] for x in (fed, unfed)]
        medians = [abs(x.median("draw")).mean().item() for x in (fed, unfed)]
        side = "below" if claim.text.startswith("smaller") else "above"
        return {
            "value": np.subtract(*medians),
            "draws": np.subtract(*sizes),
            side: 0,
        }
    share = shares[claim.country].sel(
        shock=claim.shock, variable=claim.name, horizon=numbers[-1]
    )
    if len(numbers) == 1:
        return {
            "draws": share,
            "absent": 100 / fits[claim.country, "printed", "with"].paths.sizes["shock"],
        }
    return {
        "draws": share,
        "above" if claim.text.startswith("over") else "below": numbers[0],
    }


def record(exhibit: str, quantity: str, found: dict, **options: str) -> None:
    rest = {key: part for key, part in found.items() if key != "value"}
    card.record(exhibit, quantity, found.get("value"), **rest, **options)


shares = {country: main[country, "printed"].shares for country in frames}
LATER = (
    "New evidence: mostly later years, and the accounts of all levels of government."
)
WHY = {
    "US": "Not every series is the paper's, and the paper does not give its lag length."
    if lesson.panel.edition == "sources"
    else "The bundled data are stand-ins, and the VAR lacks house prices.",
    "UK": "Debt and share prices are stand-ins, and the paper does not give its lag length.",
    "Germany": LATER,
    "Italy": LATER,
}
SWAPPED = (
    "With the paper's equations our UK spending shock mostly moves revenue, so these rows "
    "use a variant of them."
)
caveats = {country: WHY[country] + WARNING[country] for country in frames}

seen = {
    "US, spending shock, with feedback: share prices, down in quarters 0-20",
    "US, spending shock, with feedback: house prices, up in quarters 0-20",
}  # these repeat headline rows
for claim in claims.itertuples():
    found = evidence(claim)
    own = claim.shock == claim.name and "up in quarters 0-" in claim.text
    imposed = own and robustness.estimate(**found).holds
    kind = "input" if imposed or claim.quantity in seen else "result"
    record(
        claim.exhibit, claim.quantity, found, kind=kind, caveat=caveats[claim.country]
    )
    seen.add(claim.quantity)

for country in grids:
    scheme, why = "printed", WHY[country]
    if country == "UK":
        scheme, why = (
            "variant",
            f"{why} {SWAPPED}",
        )
    for claim, found in headlines(
        country, main[country, scheme], frames[country]
    ).items():
        unit = UNITS.get(claim, "percent, on average after the shock")
        record("Headline", claim, found, caveat=why, unit=unit)

    gdp = main[country, "printed"].paths.sel(shock="g", variable="y")
    card.record(
        "Section 5",
        f"{country}: the multiplier is 0.2 to 0.3% "
        "(our reading: GDP's peak after one standard deviation)",
        draws=gdp.sel(horizon=gdp.median("draw").idxmax()),
        above=0.15,
        below=0.35,
        caveat=caveats[country],
    )

for country, own in signs.groupby("country"):
    claim = f"{country}: the signs in the figures hold more often than by chance"
    card.tally(
        "All signs",
        claim,
        own["printed"],
        chance=own["chance"],
        caveat=caveats[country],
    )

if page.has("afonso_sousa_uk"):
    page.multiplier(
        "Afonso-Sousa: UK, our variant",
        draws=lesson.multiplier(main["UK", "variant"].paths, frames["UK"]),
        note=lesson.note,
    )
    gaps = stacked["gap"].max("shock")
    for claim, found in {
        "UK: fiscal shocks matter more for asset prices than in the US": {
            **at_mode(gaps.sel(country="UK") - gaps.sel(country="US")),
            "above": 0,
        },
        "Germany: fiscal shocks play a minor role in the level of asset prices": {
            **at_mode(gaps.sel(country="Germany")),
            "below": 10,
        },
        "Italy: revenue shocks make asset prices more volatile": {
            **at_mode(stacked["added"].sel(country="Italy", shock="t")),
            "above": 0,
        },
    }.items():
        record("Figures 9 to 12", claim, found, caveat=caveats[claim.split(":")[0]])

model = main["US", "printed"].model
production = list(model.contemporaneous)[3:]
at_once = model.responses().sel(shock=FISCAL, variable=production, horizon=0)
card.record(
    "Section 3",
    "fiscal shocks can move the production sector within the quarter",
    abs(at_once).max().item() > 1e-9,
    note="The printed matrix rules this out, whatever the data.",
)
reordered = lesson.identify(
    model.reduced,
    lambda names, xi: lesson.printed(names[::-1], xi),
    lesson.xi.loc["US"],
)
card.record(
    "Section 3",
    "the order within the production sector does not affect the fiscal shocks",
    np.allclose(reordered.shocks[FISCAL], model.shocks[FISCAL], atol=1e-5),
)
if len(frames) < len(CODES):
    card.omit("This edition of the data lacks the country, or its house prices.")

headline = card.frame().query("exhibit == 'Headline'").set_index("quantity")
rises = headline[headline.index.str.contains("raises")]
if page.has("afonso_sousa_uk"):
    finding(
        "Spending raises GDP and house prices in our main estimates too, for the US with the "
        "paper's equations and for the UK with our variant of them. But most of these rises are "
        "too uncertain to rule out no effect, and other choices can reverse each of them.",
        holds=[
            *(holds_in(claim) < 1 for claim in rises.index[rises["computed"] != ""]),
            *(rises["computed"] == "yes"),
            (rises["agreement"] == "inconclusive").mean() > 0.5,
        ],
        top=True,
    )
    finding(
        "In the UK, share prices fall in the first year under nearly every choice that we "
        "try. In the US, where the paper finds a small but persistent fall, they more often "
        "rise over five years.",
        holds=lambda: [
            holds_in("UK spending lowers share prices in the first year") > 0.9,
            holds_in("US spending lowers share prices") < 0.5,
        ],
        top=True,
    )
    finding(
        "Neither kind of surprise in the budget adds as much as a tenth to the volatility of "
        "quarterly changes in UK asset prices. That is our measure of a substantial effect; "
        "the paper gives none.",
        holds=lambda: [
            headline["computed"][VOLATILE] == "no",
            holds_in(VOLATILE) < 0.1,
        ],
        top=True,
    )
finding(
    "The data that come with this book cover only the US, without house prices. They are "
    "too weak to confirm or refute any of the headline claims that they can test.",
    holds=headline["agreement"].isin(["inconclusive", ""]),
    edition="bundled",
    top=True,
)
finding(
    "Even the sign of the five-year effect on share prices depends on how we set up the "
    "model. Shares mostly rise if the economy reacts to public debt, and fall if not.",
    holds=lambda: [
        holds_in("US spending lowers share prices", debt_feedback="with") < 0.5,
        holds_in("US spending lowers share prices", debt_feedback="without") > 0.5,
    ],
    edition="bundled",
    top=True,
)
card.show(top=True)

# %% tags=["remove-input"]
page.colophon(draws=draws, keep=keep, full_grid=full_grid, seed=seed)
