# ---
# jupyter:
#   fiscalbook:
#     paper_sizes:
#       grid: 80
#       grid_draws: 500
#       whole_grid: true
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Kato and Miyamoto: replication report
#
# {cite:t}`kato2012` find that government spending lowers unemployment in Japan, and offer a model of
# job search to explain it. This report checks each of their claims. The
# {doc}`lesson <../papers/kato_miyamoto>` explains the method and derives the model.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% tags=["hide-input"]
import warnings
from collections.abc import Callable, Collection

import numpy as np
import pandas as pd
import xarray as xr
from scipy.optimize import brentq
from statsmodels.tsa.filters.hp_filter import hpfilter
from statsmodels.tsa.tsatools import detrend

from fiscalbook import dsge, report, responses, robustness, var
from fiscalbook.report import COLOURS, finding, interval, number, say

page = report.Page()
card = report.Scorecard("kato_miyamoto", revision=2)

# %% tags=["parameters", "hide-input"]
draws = 5000  # behind each band that is graded
grid = 30  # points along each axis of the map of parameters
grid_draws = 250  # behind each band of the specification grid
whole_grid = False  # if False, that grid leaves out its last two choices
seed = 0

# %% tags=["hide-input"]
lesson = report.lesson("kato_miyamoto", draws=draws, seed=seed)
panel, japan, systems = lesson.panel, lesson.japan, lesson.systems
model, solution, percent = lesson.model, lesson.solution, lesson.percent
page.data_box(panel)

# %% [markdown]
# ## What we could test
#
# We check the working paper of November 2012, and have not seen the journal's version
# {cite:p}`kato2013`. We know its figures only from what its text says of them.
#
# The **model** needs no data, so we can test it exactly. The **VARs** are another matter. Each of the
# paper's six contains total tax revenue, which we could not find by quarter. The source files have the
# corporation tax in its place. For the flows into and out of unemployment, they have only the jobs
# filled through public employment offices. The bundled data have no taxes, wages, interest rate,
# vacancies or flows at all. Both editions have been revised since the paper. So every VAR here is a
# test on stand-ins.
#
# Where the paper is silent, we read it as follows.
#
# - Government spending is government consumption plus public investment.
# - The impact is quarter 0, and the paper's "percentage points" are percent of the series.
# - Its "Monte Carlo" bands are draws from the posterior under a diffuse prior.
# - "Rises" and "falls" refer to the average response over quarters 1 to 12, which contain all the
#   peaks that the paper dates. For job finding, said to rise after three quarters, we start there.
#
# *Significant* means that a 95% band, the paper's level, excludes zero. The grades use 90% bands, as
# {doc}`everywhere in this book </book/scorecard>`.
#
# ## The VARs
#
# ### Figures 1 and 2 in numbers
#
# The lesson draws both figures. The paper quotes five sizes from them, and Table A puts ours beside
# those. Each band is for the quarter in which our estimate peaks.

# %% tags=["hide-input"]
HOME = {name: key for key, names in reversed(systems.items()) for name in names}
SIGN = dict.fromkeys(HOME, 1)  # the direction in which the paper says that each moves
SIGN |= dict.fromkeys(["hours", "unemployment", "unemployment_rate", "separation"], -1)


def evidence(cycles: pd.DataFrame, lags: int, names: Collection[str]) -> list[dict]:
    """Each series' response and its draws, from the first VAR that contains it."""
    keys = {HOME[name] for name in names}
    fits = {key: lesson.estimate(cycles[systems[key]], lags) for key in keys}
    return [
        {name: fits[HOME[name]][i].sel(variable=name, drop=True) for name in names}
        for i in (0, 1)
    ]


def average(paths: xr.DataArray, start: int = 1) -> xr.DataArray:
    return paths.sel(horizon=slice(start, 12)).mean("horizon")


def peak(paths: xr.DataArray, name: str) -> xr.DataArray:
    """The quarter of the largest move in the paper's direction."""
    return (SIGN[name] * paths).idxmax("horizon")


line, band = evidence(lesson.cycles, 1, HOME)
side = {name: responses.excludes_zero(band[name]).to_series() for name in HOME}
when = {name: int(peak(line[name], name)) for name in HOME}
at_peak = {name: band[name].sel(horizon=when[name]) for name in HOME}

# %% tags=["hide-input"]
SIZES = {
    "hours": ("Figure 1", "trough of hours, percent"),
    "labour_force": ("Figure 2", "peak of the labour force, percent"),
    "unemployment": ("Figure 2", "trough of unemployment, percent"),
    "vacancies": ("Figure 2", "peak of vacancies, percent"),
    "separation": ("Figure 2", "trough of separations, percent"),
}
SIZES = {name: key for name, key in SIZES.items() if name in HOME}
rows, covered = {}, []
for name, key in SIZES.items():
    lower, _, upper = responses.bands(at_peak[name])
    covered.append(lower < card.published(*key) < upper)
    rows[panel.series[name].label] = {
        "Paper": card.printed[key].replace("-", "−"),
        "Here": interval([lower, line[name][when[name]], upper]),
        "In quarter": when[name],
        "Significant quarters": (side[name] != 0).sum(),
    }
report.table(
    pd.DataFrame(rows).T,
    "Table A. The largest response in the paper's direction, in percent, with our 95% "
    "band. The shock is one standard deviation of spending.",
)
finding("Each of the paper's sizes lies inside our band.", holds=covered)
finding(
    "The response of unemployment, the paper's headline number, is not significant in "
    "any quarter. The paper does not say that it is.",
    holds=side["unemployment"] == 0,
)

# %% [markdown] tags=["needs-vacancies"]
# The VAR with vacancies contains unemployment too. The paper quotes no number from it.

# %% tags=["hide-input", "needs-vacancies"]
if page.has("vacancies", part="the VAR with vacancies"):
    again = lesson.estimate(lesson.cycles[systems["vacancies"]])
    again, again_band = (each.sel(variable="unemployment") for each in again)
    lower, _, upper = responses.bands(again_band.sel(horizon=again.idxmin()))
    say(
        f"There its lowest response is {interval([lower, again.min(), upper])} percent."
    )
    finding("In that VAR the fall is significant.", holds=upper < 0)

# %% [markdown]
# ### The trend and the lags
#
# Footnote 9 says that the Hodrick-Prescott (HP) filter gives much the same results as the quadratic
# trend. The paper also says that information criteria choose one lag, without naming them. Figure A
# changes the trend and the lags, one at a time.

# %% tags=["hide-input"]
watched = [n for n in ("gdp", "employment", "unemployment", "vacancies") if n in HOME]
paper, *others = lesson.variants
variants = {paper: (line, band)}
variants |= {label: evidence(*lesson.variants[label], watched) for label in others}
report.responses(
    {label: pd.DataFrame(each[0]) for label, each in variants.items()},
    draws={paper: xr.Dataset(band).to_array()},
    panels=watched,
    labels=panel,
    caption="Figure A. Responses to a spending shock, with another trend or more lags.",
    alt="The responses of GDP and the labour market under five specifications.",
)


def ever_significant(label: str, name: str) -> bool:
    return bool(responses.excludes_zero(variants[label][1][name]).any())


stocks = [name for name in ("employment", "unemployment", "vacancies") if name in HOME]
hp_line, hp_band = variants["HP filter"]
finding(
    "With the HP filter, the peak of employment and the trough of unemployment are "
    "smaller, and neither is significant. Footnote 9 is too strong for our data.",
    holds=[
        [
            (SIGN[name] * hp_line[name]).max() < (SIGN[name] * line[name]).max(),
            responses.excludes_zero(hp_band[name])[int(peak(hp_line[name], name))] == 0,
        ]
        for name in ("employment", "unemployment")
    ],
)
finding(
    "With two, three or four lags, none of these responses is significant in any "
    "quarter.",
    holds=[not ever_significant(label, n) for label in others[1:] for n in watched],
    edition="sources",
)

# %% tags=["hide-input"]
chosen = pd.DataFrame(
    {
        panel.series[key].label: var.lag_criteria(
            lesson.cycles[names], max_lags=4
        ).idxmin()
        for key, names in systems.items()
    }
).T
report.table(
    chosen.rename(columns={"AIC": "Akaike", "BIC": "Schwarz", "HQ": "Hannan-Quinn"}),
    "Table B. The number of lags, up to four, that each criterion chooses for each VAR.",
)
finding(
    "One lag is a defensible choice, but not the only one. The Schwarz criterion "
    "always picks it, and Akaike's picks more in most VARs.",
    holds=[chosen["BIC"] == 1, (chosen["AIC"] > 1).mean() > 0.5],
)

# %% [markdown]
# ## The model
#
# ### Tables 1 and 2
#
# Many entries of these tables could not have failed. We copy nine parameters from the paper, and
# three values of the steady state are targets. Three more follow at once from a target and another
# row: employment, vacancies and spending. The scorecard counts only the rest as results.

# %% tags=["hide-input"]
TABLES = {
    exhibit: [quantity for place, quantity in card.printed if place == exhibit]
    for exhibit in ("Table 1", "Table 2")
}
INPUTS = ["beta", "delta", "alpha", "xi", "s", "sigma", "mu", "eta", "rho_g"]
INPUTS += ["theta", "p", "h", "n", "v", "G"]


def entries(solution: dsge.Solution) -> pd.Series:
    return pd.concat([solution.parameters, solution.steady_state])


ours = entries(solution)
rounded = entries(model.solve({"alpha": card.published("Table 1", "alpha")}))
exact = {}
for (exhibit, names), what in zip(
    TABLES.items(), ["Parameters", "The steady state"], strict=True
):
    words = {f"{model.long_names[name]} ({name})": name for name in names}
    values = ours[names].set_axis(list(words))
    card.beside(
        exhibit, values, name=words.get, caption=f"{exhibit}. {what}.", digits=4
    )
    for name in names:
        printed = card.printed[exhibit, name]
        exact[name] = f"{ours[name]:.{len(printed.split('.')[1])}f}" == printed
        kind = "input" if name in INPUTS else "result"
        allowance = abs(rounded[name] - ours[name])
        card.record(exhibit, name, ours[name], error=allowance, kind=kind)

tables_match = [name for name in exact if not exact[name]] == ["Phi"]
finding(
    "Every entry rounds to the paper's, except the disutility of work, $\\Phi$, which "
    "is off in its last digit.",
    holds=[tables_match, abs(ours["Phi"] - card.published("Table 1", "Phi")) < 0.01],
)
say(f"""
    The paper's text has $\\alpha = 1/3$, which we use, and its table has 0.333. With
    0.333, $\\Phi$ is {number(rounded["Phi"], 3)}. The scorecard allows each entry the
    change that this rounding makes.
""")

# %% [markdown]
# ### Figures 4, 6 and 7
#
# The paper varies four parameters, one at a time, and recalibrates each case to the same targets. Its
# text names few of the values, so the settings are ours. The lesson has the benchmark (Figure 3) and
# the Frisch elasticity (Figure 5).

# %% tags=["hide-input"]
SETTINGS = {
    "sigma": [0.5, 1, 2, 5],
    "mu": [1, 2, 5, 10, 20],
    "z_ratio": [0.2, 0.4, 0.6],
    "rho_g": [0.5, 0.9, 0.966],
}
cases = {
    name: {value: percent(model.solve({name: value})) for value in values}
    for name, values in SETTINGS.items()
}
benchmark = lesson.benchmark.to_pandas()


def show_cases(exhibit: int, name: str, symbol: str, what: str) -> None:
    report.responses(
        cases[name],
        lines=symbol,
        panels=list("YCIhvu"),
        labels=model.long_names,
        caption=f"Figure {exhibit}. Responses to a 1% rise in spending, by {what}.",
        alt=f"Six of the model's responses, with a line for each value of {symbol}.",
    )


def across(name: str, variable: str) -> pd.Series:
    """By the parameter's value: the impact or, for jobs, the three-year average."""
    paths = {value: each.loc[:, variable] for value, each in cases[name].items()}
    pick = average if variable in "un" else lambda path: path[0]
    return pd.Series({value: pick(path).item() for value, path in paths.items()})


def grows(name: str, variables: str, sign: int = 1) -> bool:
    return all((sign * across(name, v)).diff().iloc[1:].gt(0).all() for v in variables)


show_cases(4, "sigma", "σ", "risk aversion")
finding(
    "As the paper says, higher risk aversion gives larger effects on output, hours, "
    "vacancies and unemployment. Consumption is an exception: it falls by less.",
    holds=[grows("sigma", "YhvC"), grows("sigma", "u", -1), across("sigma", "C") < 0],
)
show_cases(6, "z_ratio", "z / wh", "benefits over earnings")
finding(
    "As the paper says, higher benefits magnify the responses of vacancies and "
    "unemployment. They change the impact on output and hours by less than 5%.",
    holds=[
        grows("z_ratio", "v") and grows("z_ratio", "u", -1),
        [abs(across("z_ratio", v) / benchmark.loc[0, v] - 1) < 0.05 for v in "Yh"],
    ],
)
show_cases(7, "rho_g", "ρ", "its persistence")
finding(
    "As the paper says, a briefer shock cuts investment more on impact, and raises "
    "output and hours less. At a persistence of 0.5, unemployment rises.",
    holds=[grows("rho_g", "IYh"), across("rho_g", "u")[0.5] > 0],
)

# %% [markdown]
# ## Errata
#
# The model reproduces the paper's tables despite the slips below. Table C measures the two that change
# its responses.
#
# - **Job creation.** The appendix's log-linear version leaves out the change in marginal utility that
#   the paper's equation (4) contains. We follow (4). The model file has both, under the macro
#   `APPENDIX`.
# - **Separations.** Section 4.1 makes the monthly job-finding rate quarterly by multiplying it by
#   three. The same step turns the monthly separation rate of 0.0048 into 0.0144, not 0.012. Table 2
#   fits 0.012, so we keep it.
# - **Benefits** are called 40% of the wage. Table 1 fits 40% of earnings, the wage times hours.
# - **Two labels.** Table 1 calls $\mu$ the Frisch elasticity, but it is the inverse. And the range of
#   0.3 to 0.5 that is cited for $\xi$ contains $1 - \xi$, not $\xi$.
# - **The discount factor.** Section 4.2 says that a higher interest rate raises it. It lowers it, which
#   is what the argument there needs. In the paper's equation (3) it should also multiply the value of a
#   vacancy, but that value is zero.
# - **The government's budget** in the appendix lacks the steady-state weights on taxes and spending.
#   Taxes are lump-sum, so nothing else is affected.
# - **Timing.** The sentence below the paper's equation (1) dates new matches in period $t$. The
#   equation, which we follow, has $t-1$.

# %% tags=["hide-input"]
TEXT = "Sections 2 and 4"
appendix = dsge.load(lesson.model_file, macros={"APPENDIX": 1})
quarterly_s = 3 * card.published(TEXT, "monthly separation rate in the data")
readings = {
    "Our reading": benchmark,
    "Job creation as in the appendix": percent(appendix.solve()).to_pandas(),
    "Separations of 0.0144": percent(model.solve({"s": quarterly_s})).to_pandas(),
}
slips = pd.DataFrame(
    {
        "Peak of vacancies, %": paths["v"].max(),
        "Trough of unemployment, %": paths["u"].min(),
        "In quarter": paths["u"].idxmin(),
    }
    for paths in readings.values()
).set_axis(list(readings))
report.table(
    slips, "Table C. The model's responses to a 1% rise in spending.", digits=3
)
finding(
    "Neither slip changes the peak or the trough by more than a fifth.",
    holds=abs(slips.iloc[1:, :2] / slips.iloc[0, :2] - 1) < 0.2,
)

# %% [markdown]
# One gap remains. Section 4.2 says that in the model unemployment falls by about 0.003, and vacancies
# rise by about 0.01. These seem to be changes in logs, so 0.3% and 1%, because the same sentence
# writes the VAR's 1.4% as 0.014. The paper's shock is "one standard deviation", of a size that it does
# not give.

# %% tags=["hide-input"]
QUOTED = {
    "trough of unemployment, log points": benchmark["u"].min() / 100,
    "peak of vacancies, log points": benchmark["v"].max() / 100,
}
needed = [card.published("Figure 3", name) / value for name, value in QUOTED.items()]
size = line["government"][0].item()
say(f"""
    Those two numbers need shocks of {number(needed[0], 1)}% and
    {number(needed[1], 1)}% of spending. In our VAR, one standard deviation is
    {number(size, 1)}%.
""")
too_large = [8 < each < 12 for each in needed]
finding("Both numbers are about ten times ours for a shock of 1%.", holds=too_large)

# %% [markdown]
# We infer a much larger shock or a slipped decimal point, but cannot confirm either. In both cases the
# gap between the model and the VAR would be wider than the paper's text suggests.
#
# ## Beyond the paper: how long does spending last?
#
# Figures 5 and 7 each show one way to make the model's unemployment rise. Figure B varies both
# parameters at once. The answer also depends on when we look, because capital runs down slowly.

# %% tags=["hide-input"]
mus, rhos = np.geomspace(1, 20, grid), np.linspace(0.5, 0.995, grid)
pairs = pd.MultiIndex.from_product([mus, rhos], names=["mu", "rho_g"]).to_frame()
sweep = model.solve_many(pairs, periods=21, variables=["u"])
u_map = sweep.responses.values.reshape(grid, grid, 21).T  # horizon, rho, mu

fig, ((ax,),) = report.panels(
    x="Inverse Frisch elasticity, μ", y="Persistence of spending, ρ", height=4.2
)
shades = [COLOURS["estimate"], COLOURS["stress"]]
ax.contourf(mus, rhos, u_map[4], [-1, 0, 1], colors=shades, alpha=0.15)
WHEN = {1: ("a quarter", ":"), 4: ("a year", "-"), 20: ("five years", "--")}
for horizon, (words, style) in WHEN.items():
    ax.contour(mus, rhos, u_map[horizon], [0], colors="k", linestyles=style)
    ax.plot([], [], "k", ls=style, label=f"No change after {words}")
ax.plot(ours["mu"], ours["rho_g"], "o", color=COLOURS["published"], label="The paper")
ax.text(1.03, 0.965, "It falls", color=shades[0], weight="bold")
ax.text(5, 0.6, "Unemployment rises", color=shades[1], weight="bold")
ax.set(xscale="log", xticks=SETTINGS["mu"], xticklabels=SETTINGS["mu"])
ax.minorticks_off()
report.figure(
    fig,
    f"Figure B. The sign of unemployment's response, from {grid**2:,} solutions of the "
    "model. It falls above each line. The shading is for one year after the shock.",
    alt="Unemployment falls only when spending is persistent and hours are elastic.",
)


def unemployment(rho: float, horizon: int) -> float:
    return percent(model.solve({"rho_g": rho})).loc[horizon, "u"].item()


edge = {horizon: brentq(unemployment, 0.5, 0.995, (horizon,), 1e-4) for horizon in WHEN}
say(f"""
    At the paper's $\\mu$, the sign after one year changes at a persistence of
    {number(edge[4], 3)}, and the sign after five years at {number(edge[20], 3)}.
""")

# %% [markdown]
# So the persistence matters. The paper's 0.966 is "based on the data", by a method that it does not
# give. The answer depends on the trend, and least squares is biased downwards in a sample of this
# length. To see by how much, we **simulate** spending with a known persistence, remove a quadratic
# trend, and estimate an autoregression as we do on the data.


# %% tags=["hide-input"]
def slope(series: np.ndarray) -> float:
    return np.polyfit(series[:-1], series[1:], 1)[0]


def simulate(rho: float, samples: int) -> np.ndarray:
    """Detrended samples of the model's spending, each as long as the data."""
    history = model.solve({"rho_g": rho}).simulate(
        periods=samples * len(japan), seed=seed
    )
    return detrend(history["G"].to_numpy().reshape(samples, -1), order=2, axis=1)


raw, detrended = (slope(each["government"].values) for each in (japan, lesson.cycles))
ranges = pd.DataFrame(
    {
        f"True persistence {rho}": np.quantile(
            [slope(each) for each in simulate(rho, 1000)], [0.025, 0.5, 0.975]
        )
        for rho in (0.7, 0.94, 0.966)
    },
    ["2.5%", "Median", "97.5%"],
).T
report.table(
    ranges, "Table D. Estimates of persistence in simulated samples.", digits=3
)
say(f"""
    In the data the estimate is {number(detrended, 3)}. With the trend left in, it is
    {number(raw, 3)}. In the VAR of Figure 1, spending keeps a share of
    {number(line["government"][1] / size)} of its rise after one quarter.
""")
possible = (ranges["2.5%"] < detrended) & (detrended < ranges["97.5%"])
undecided = possible.tolist() == [False, True, True] and 0.94 < edge[20] < 0.966
finding(
    "The data rule out a persistence as low as 0.7. They allow the paper's 0.966. They "
    "also allow 0.94, at which the model's unemployment ends up higher.",
    holds=undecided,
)

# %% [markdown]
# Table D is for spending alone, so the VAR's share cannot be read against it. A VAR estimates many
# more coefficients, and has a bias of its own.
#
# That matters for the lesson's test, which gives the model the whole path of spending that the VAR
# finds, and looks at the sign of unemployment. How good a test is it? We put 200 simulated samples with
# the paper's persistence in place of the real spending, and keep the VAR's other series. A good test
# would then find that the model's unemployment falls. The simulated spending is unrelated to those
# other series, so this measures the bias in its own path. It is not a simulation of the whole economy.


# %% tags=["hide-input"]
def given_the_path(spending: np.ndarray) -> float:
    """The model's average response of unemployment to the VAR's path of spending."""
    series = lesson.cycles[systems["unemployment"]].assign(government=spending)
    found = var.fit(series, lags=1).responses(periods=61)
    return found.loc[0, :, "government", "government"].values @ u_by_news


u_by_news = average(lesson.R.sel(variable="u")).values
wrong = np.mean([given_the_path(each) > 0 for each in simulate(ours["rho_g"], 200)])
say(f"The model's unemployment comes out higher in {wrong:.0%} of the samples.")
finding(
    "On the real data, the test goes against the model. But it nearly always does so "
    "when the paper's persistence is true, too. So it neither refutes the model nor "
    "supports it.",
    holds=[given_the_path(lesson.cycles["government"].values) > 0, wrong > 0.9],
)

# %% [markdown]
# ## Robustness
#
# ### The evidence
#
# We lack some of the paper's series, and it leaves some choices open. So we estimate the VARs under
# every combination of the choices below. The first option of each is our baseline.
#
# - **Lags:** one, as in the paper, or up to four, which is common for quarterly data.
# - **Trend:** the paper's quadratic, its footnote's HP filter, a straight line, or none. The last two
#   keep more of the slow movements of spending. With none, growth itself can look like persistence.
# - **Sample:** the paper's, or ending in 2007, so that the crisis of 2008 cannot drive the result.
# - **Taxes:** our stand-in, or no tax series, since a poor stand-in may be worse than none.
# - **Spending:** with public investment or without. The paper does not define it, and its model's
#   share of 16% is near that of government consumption alone.
#
# The bundled data offer only the first three choices, and a quick build makes only those. A claim
# *holds* in a specification if the estimate has the paper's sign, and holds *clearly* if the whole 90%
# band does. The shares describe this grid. They are not probabilities.

# %% tags=["hide-input"]
FALLS = "Unemployment falls after a rise in government spending"
RISES = "Employment rises"
SEPARATIONS = "Fewer workers lose their jobs"
FINDING = "After three quarters, the unemployed find jobs faster"
LARGER = "The fall in unemployment is much larger in the data than in the model"
EXPLAINS = (
    "The model explains the fall (our test: give it the path of spending in the data)"
)
AGAIN = "Unemployment falls in the VAR with vacancies"
MULTIPLIER = "One-year multiplier"
DIRECT = {  # a claim's VAR, its series, and the first quarter of its average
    FALLS: ("unemployment", "unemployment", 1),
    RISES: ("employment", "employment", 1),
    SEPARATIONS: ("separation", "separation", 1),
    FINDING: ("job_finding", "job_finding", 3),
    AGAIN: ("vacancies", "unemployment", 1),
}
DIRECT = {claim: where for claim, where in DIRECT.items() if where[0] in systems}
SIDE = {1: {"above": 0}, -1: {"below": 0}}
u_model = average(lesson.benchmark.sel(variable="u")).item()


def claims(levels: pd.DataFrame, cycles: pd.DataFrame, lags: int, draws: int) -> dict:
    """For each headline claim on the data: the estimate, its draws, and its side."""
    fits = {}
    for key, _, _ in DIRECT.values():
        series, periods = (
            cycles.filter(systems[key]),
            61 if key == "unemployment" else 13,
        )
        fits[key] = lesson.estimate(series, lags, periods, draws)
    found = {
        claim: (*(average(r.sel(variable=name), start) for r in fits[key]), SIGN[name])
        for claim, (key, name, start) in DIRECT.items()
    }
    G = [r.sel(variable="government") for r in fits["unemployment"]]
    u = found[FALLS]
    found[LARGER] = *(u[i] - 2 * u_model * G[i].sel(horizon=0) for i in (0, 1)), -1
    found[EXPLAINS] = *(each.values @ u_by_news for each in G), -1
    ratio = np.exp((levels["gdp"] - levels["government"]) / 100).mean()
    money = {"output": "gdp", "spending": "government", "ratio": ratio}
    year = [responses.multiplier(r, **money).sel(horizon=3) for r in fits["employment"]]
    return found | {MULTIPLIER: (*year, 1)}


def levels_for(
    sample: str, taxes: Collection[str] = (), spending: str = "government"
) -> pd.DataFrame:
    levels = japan.loc[:sample].drop(columns=list(taxes))
    return levels.assign(government=levels[spending])


def run(lags: int, trend: Callable, **choice: object) -> dict:
    levels = levels_for(**choice)
    return {
        claim: robustness.estimate(float(point), draws=spread, **SIDE[sign])
        for claim, (point, spread, sign) in claims(
            levels, trend(levels), lags, grid_draws
        ).items()
    }


choices = {
    "lags": [1, 2, 3, 4],
    "trend": {
        "quadratic": lambda levels: detrend(levels, order=2),
        "HP filter": lambda levels: levels.apply(lambda x: hpfilter(x, 1600)[0]),
        "linear": lambda levels: detrend(levels, order=1),
        "none": lambda levels: levels,
    },
    "sample": {"to 2010": "2010Q1", "to 2007": "2007Q4"},
}
if whole_grid and "tax" in japan:
    choices["taxes"] = {"corporation tax": [], "left out": ["tax"]}
    choices["spending"] = {
        "with investment": "government",
        "consumption only": "government_consumption",
    }
with warnings.catch_warnings():  # the page counts them below
    warnings.filterwarnings("ignore", "The VAR is explosive")
    specs = robustness.grid(run, choices)
card.robustness(specs, multipliers=[MULTIPLIER])


def largest_root(lags: int, trend: Callable, **choice: object) -> dict:
    cycles = trend(levels_for(**choice))
    keys = {key for key, _, _ in DIRECT.values()}
    fits = [var.fit(cycles.filter(systems[key]), lags=lags) for key in keys]
    return {
        "explosive": robustness.estimate(max(f.largest_root for f in fits), above=1)
    }


explosive = robustness.grid(largest_root, choices).results("explosive")
say(f"""
    In {explosive["holds"].sum()} of the {len(specs)} specifications, one of the VARs has a root
    above one, and so is explosive. The largest root of all is {explosive["estimate"].max():.2f}.
    We drop none of them, but an explosive VAR's responses at long horizons mean little.
""")

# %% tags=["hide-input"]
for letter, claim, name in [("C", FALLS, "unemployment"), ("D", RISES, "employment")]:
    report.specification_curve(
        specs,
        claim,
        label="Percent",
        caption=f"Figure {letter}. The average response of {name}, by specification.",
        alt=f"Estimates of the response of {name}, in order, with their bands.",
    )
summary = specs.summary()
clearly = summary["clearly holds"] / summary["specifications"]
finding(
    "Most specifications give the paper's signs for employment and unemployment. But "
    "for each of the two, fewer than one in five gives the sign clearly.",
    holds=[[specs.share(c) > 0.5, clearly[c] < 0.2] for c in (FALLS, RISES)],
)
effects = -specs.results(FALLS)["estimate"], specs.results(RISES)["estimate"]
finding(
    "Our baseline, which follows the paper, gives some of the largest effects. For each "
    "of the two responses, at least nine specifications in ten give less.",
    holds=[(each < each.iloc[0]).mean() >= 0.9 for each in effects],
    edition="sources",
)

# %% tags=["hide-input"]
SHORT = {
    FALLS: "Unemployment falls",
    AGAIN: "Unemployment falls (vacancies VAR)",
    SEPARATIONS: "Separations fall",
    FINDING: "Job finding rises",
    LARGER: "Larger than the model's",
    EXPLAINS: "The model explains it",
}
report.table(
    summary[["holds", "clearly holds", "clearly fails", "lowest", "highest"]]
    .rename(SHORT)
    .rename(columns=str.capitalize),
    f"Table E. In how many of the {len(specs.results(FALLS))} specifications each claim "
    "holds, and the range of its estimates. The multiplier is in yen per yen, and "
    "holds if it is positive. The other estimates are in percent.",
)
finding("Every specification could be estimated.", holds=summary["failed"] == 0)
by_trend = specs.results(EXPLAINS).groupby("trend")["holds"].mean()
finding(
    "Whether the model lowers unemployment, given the VAR's spending, depends most on "
    "the trend. With a quadratic or an HP trend it never does. With no trend, it "
    "nearly always does.",
    holds=[
        specs.influence(EXPLAINS).idxmax() == "trend",
        by_trend[["quadratic", "HP filter"]] == 0,
        by_trend["none"] > 0.9,
    ],
)

# %% [markdown]
# ### The model
#
# The model's claims can be put through a grid too. We cross the two slips of Table C with three
# parameters that are open to doubt. The paper cites Frisch elasticities of 0.2 to 0.7 for Japanese
# men, so we try both ends. Its footnote 19 cites benefits of 60% as well as 40%. And its depreciation
# of 6% a quarter is high, so we also try the common 2.5%. Benefits of 60% need a Frisch
# elasticity below 2/3, or a job has no surplus. We therefore use 0.65 for the upper end.

# %% tags=["hide-input"]
LOWERS = "Model: unemployment falls, and vacancies and employment rise"
BRIEF = "Model: with a short-lived shock, unemployment rises"


def run_model(
    equations: dsge.Model,
    separations: float,
    labour_supply: float,
    benefits: float,
    depreciation: float,
) -> dict:
    values = {"s": separations, "mu": 1 / labour_supply, "z_ratio": benefits}
    values["delta"] = depreciation
    long = average(percent(equations.solve(values))).to_series()
    brief = average(percent(equations.solve(values | {"rho_g": 0.5}))).to_series()
    return {
        LOWERS: robustness.estimate(long["u"], holds=long["u"] < 0 < long["v"]),
        BRIEF: robustness.estimate(brief["u"], above=0),
    }


model_specs = robustness.grid(
    run_model,
    {
        "equations": {"equation (4)": model, "appendix": appendix},
        "separations": [0.012, 0.0144],
        "labour_supply": [0.5, 0.2, 0.65],
        "benefits": [0.4, 0.6],
        "depreciation": [0.06, 0.025],
    },
)
card.robustness(model_specs)
found = model_specs.results(LOWERS)
by_case = found["estimate"].groupby(["labour_supply", "benefits"]).agg(["min", "max"])
by_case["Claim holds, of 8"] = (
    found["holds"].groupby(["labour_supply", "benefits"]).sum()
)
report.table(
    by_case.rename(columns={"min": "Lowest", "max": "Highest"}).set_axis(
        [f"Frisch elasticity {a}, benefits {float(b):.0%}" for a, b in by_case.index]
    ),
    "Table F. The model's average response of unemployment to a 1% rise in spending, "
    "over the other three choices. The claim is that it falls and that vacancies rise.",
    digits=3,
)
finding(
    "In every calibration, unemployment falls with the paper's persistence and rises "
    "with a brief shock. Vacancies do not always rise.",
    holds=[found["estimate"] < 0, model_specs.share(BRIEF) == 1, ~found["holds"].all()],
)
finding(
    "The size is another matter: it varies more than a hundredfold. So the weak "
    "response belongs to the paper's calibration, not to every version of its model.",
    holds=found["estimate"].min() < 100 * found["estimate"].max() < 0,
)

# %% [markdown]
# ## The scorecard
#
# We read "much larger" as more than twice as large, so that row's number is the VAR's response less
# twice the model's. A claim of significance is graded by the band at our peak.
# The date of a peak is inconclusive if its band reaches the impact or the last quarter,
# since the response may then have no hump at all. A few bands end very close to zero, so another seed
# can change their grades.

# %% tags=["hide-input"]
# The model.
mean = average(lesson.benchmark).to_series()
card.record("Headline", LOWERS, mean["u"] < 0 < min(mean["v"], mean["n"]))
card.record("Headline", BRIEF, across("rho_g", "u")[0.5] > 0)
peaks = benchmark.idxmax()
card.record_many(
    "Figure 3",
    {
        "output and hours peak on impact": peaks["Y"] == peaks["h"] == 0,
        "consumption and investment fall": mean[["C", "I"]].max() < 0,
        "vacancies peak on impact": peaks["v"] == 0,
        "the interest rate rises": mean["r"] > 0,
        "quarters until unemployment's trough": benchmark["u"].idxmin(),
    },
)
card.record("Figure 3", "quarters until employment's peak", peaks["n"], kind="input")
why = "The paper gives neither the size of its shock nor its units. Ours is 1%."
for quantity, value in QUOTED.items():
    card.record("Figure 3", quantity, value, caveat=why)

SIGMA = "higher sigma gives larger effects (our reading: on {})".format
for quantity, holds in {
    SIGMA("output and hours"): grows("sigma", "Yh"),
    SIGMA("unemployment and vacancies"): grows("sigma", "nv"),
    "higher mu: output and vacancies rise less": grows("mu", "Yv", -1),
    "a high mu makes unemployment rise": across("mu", "u").iloc[-1] > 0,
    "higher z: unemployment and vacancies respond more": grows("z_ratio", "nv"),
    "low persistence: investment falls more on impact": grows("rho_g", "I"),
    "high persistence: output and hours rise more on impact": grows("rho_g", "Yh"),
}.items():
    card.record("Figures 4 to 7", quantity, holds)
repeat = across("rho_g", "n")[0.5] < 0  # employment is one less unemployment
card.record("Figures 4 to 7", "low persistence: employment falls", repeat, kind="input")
card.record(
    TEXT,
    "quarterly separation rate implied by the monthly one",
    quarterly_s,
    note="The job-finding rate is made quarterly by multiplying by three, but not this.",
)

# %% tags=["hide-input"]
# The VARs.
STAND_INS = "Here the VARs have revised data, and lack three of the seven core series."
if "tax" in japan:
    STAND_INS = "Here the corporation tax stands in for total tax revenue."
FLOWS = "Here public job placements stand in for the Labour Force Survey's flows."
BIASED = "Removing a trend biases this test against the model."


def record(
    exhibit: str, quantity: str, value: float, name: str = "", **options: object
) -> None:
    why = FLOWS if name in ("job_finding", "separation") else STAND_INS
    why = f"{why} {BIASED}" if quantity == EXPLAINS else why
    card.record(exhibit, quantity, value, caveat=why, **options)


def moves(exhibit: str, quantity: str, name: str, horizon: int, sign: int = 1) -> None:
    point, spread = line[name][horizon].item(), band[name].sel(horizon=horizon)
    record(exhibit, quantity, point, name, draws=spread, **SIDE[sign])


def significant(
    exhibit: str, quantity: str, name: str, holds: bool, spread: xr.DataArray
) -> None:
    record(exhibit, quantity, bool(holds), draws=spread, **SIDE[SIGN[name]])


UNITS = {
    FINDING: "percent, quarters 3 to 12",
    LARGER: "percent, less twice the model's",
    EXPLAINS: "the model's unemployment, percent",
}
headlines = claims(japan, lesson.cycles, 1, draws)
for claim, (point, spread, sign) in headlines.items():
    if ("Headline", claim) in card.printed:
        name = DIRECT[claim][1] if claim in DIRECT else ""
        options = {"unit": UNITS.get(claim, "percent, over three years"), **SIDE[sign]}
        record("Headline", claim, float(point), name, draws=spread, **options)
for name, key in SIZES.items():
    record(*key, line[name][when[name]].item(), name, draws=at_peak[name])
for name, key in {
    "gdp": ("Figure 1", "quarters until GDP peaks"),
    "employment": ("Figure 1", "quarters until employment peaks"),
    "vacancies": ("Figure 2", "quarters until vacancies peak"),
}.items():
    if name in HOME:
        dates = peak(band[name], name)
        no_hump = 20 if dates.quantile(0.95) == 20 else 0
        record(*key, when[name], draws=dates, absent=no_hump)

for name, words in {"gdp": "GDP", "consumption": "consumption"}.items():
    moves("Figure 1", f"{words} rises on impact", name, 0)
    ever = (side[name] == 1).any()
    significant("Figure 1", f"{words} rises significantly", name, ever, at_peak[name])
for name, key in {
    "employment": ("Figure 1", "employment is significant at its peak"),
    "hours": ("Figure 1", "hours are significant at the trough"),
    "labour_force": ("Figure 2", "the labour force is significant at its peak"),
}.items():
    significant(*key, name, side[name][when[name]] == SIGN[name], at_peak[name])
record(
    "Figure 1",
    "investment falls on impact and is up a quarter later",
    bool(line["investment"][0] < 0 < line["investment"][1]),
    draws=band["investment"].sel(horizon=[0, 1]) * [-1, 1],
    above=0,
)
record("Figure 1", "investment is never significant", (side["investment"] == 0).all())
quiet = (side["labour_force"] == 0).mean() > 0.5
record("Figure 2", "the labour force is mostly insignificant", quiet)
rate, rate_draws = (average(each["unemployment_rate"]) for each in (line, band))
record(
    "Figure 2", "the unemployment rate falls", rate.item(), draws=rate_draws, below=0
)

# %% tags=["hide-input"]
# The flows, and the statements in the text.
if "job_finding" in HOME:
    moves("Figure 2", "job finding falls on impact", "job_finding", 0, -1)
    # A draw that is not up within five years counts as the quarter after.
    wait, waits = (
        (each["job_finding"] <= 0).cumprod("horizon").sum("horizon")
        for each in (line, band)
    )
    quantity = "quarters until job finding is up"
    record("Figure 2", quantity, wait.item(), "job_finding", draws=waits)
if "vacancies" in HOME:
    tightness = np.exp((japan["vacancies"] - japan["unemployment"]) / 100).mean()
    why = "The paper takes this from another study, whose sample we do not have."
    quantity = "vacancies per unemployed worker in the data"
    card.record(TEXT, quantity, tightness, caveat=why)

quantity = "lags chosen by information criteria (our reading: BIC)"
record(TEXT, quantity, chosen["BIC"].max())
SAME = "the HP filter gives the same results (our reading: {})".format
record(
    TEXT,
    SAME("signs of the labour stocks"),
    all(SIGN[name] * average(hp_line[name]) > 0 for name in stocks),
    draws=xr.Dataset({n: SIGN[n] * average(hp_band[n]) for n in stocks}).to_array(),
    above=0,
)
significant(
    TEXT,
    SAME("employment stays significant"),
    "employment",
    ever_significant("HP filter", "employment"),
    hp_band["employment"].sel(horizon=peak(hp_line["employment"], "employment")),
)
slopes = var.fit(japan[["government"]], lags=1).posterior(draws=draws, seed=seed)
card.record(
    TEXT,
    "persistence of spending in the data",
    raw,
    draws=slopes["coefficients"].values[:, 1, 0],
    caveat="The paper does not give its method. Ours leaves the trend in.",
)
if panel.left_out:
    card.omit(f"This edition of the data leaves out {panel.left_out}.")
card.omit("This is a mean of the Labour Force Survey's flows, which we do not have.")
card.show(top=True)

# %% [markdown]
# ## The verdict

# %% tags=["hide-input"]
rows = card.frame().query("kind == 'result' and verdict != 'not comparable'")
directions = rows.query("published == 'yes' and verdict != 'not computed'")
grades = {claim: card.grade("Headline", claim) for claim in (FALLS, RISES, EXPLAINS)}
finding(
    "The model replicates: we recover its tables and the directions of its responses, "
    "though two sizes in the text are ten times ours.",
    holds=[tables_match, directions["agreement"] == "agrees", too_large],
    top=True,
)
finding(
    "The evidence replicates in outline, but it is weak. Employment rises, and "
    "unemployment falls by about as much as the paper says. But with most other "
    "reasonable choices of method, both changes are smaller and could be chance.",
    holds=lambda: [
        grades[RISES] == "agrees",
        [each.median() < each.iloc[0] for each in effects],
        abs(line["unemployment"].min() / card.published(*SIZES["unemployment"]) - 1)
        < 0.2,
        clearly[[FALLS, RISES, AGAIN]] < 0.5,
    ],
    edition="sources",
    top=True,
)
finding(
    "On the bundled data, employment rises and unemployment falls at first, as in the "
    "paper, while the unemployment rate, in another VAR, rises. All three changes "
    "could be chance, so these data neither confirm nor refute the paper.",
    holds=[
        rate > 0,
        card.grade("Figure 2", "the unemployment rate falls") == "inconclusive",
        grades[RISES] == grades[FALLS] == "inconclusive",
        headlines[FALLS][0] < 0 < headlines[RISES][0],
    ],
    edition="bundled",
    top=True,
)
finding(
    "At the paper's calibration, the model's fall in unemployment is less than a tenth "
    "of our estimate. Whether it even has the right sign is an open question. That "
    "depends on how long extra spending lasts, which this sample cannot pin down.",
    holds=[
        line["unemployment"].min() / 10 < size * benchmark["u"].min() < 0,
        grades[EXPLAINS] == "inconclusive",
        0 < specs.share(EXPLAINS) < 1,
        undecided,
    ],
    top=True,
)

# %% tags=["remove-input"]
page.colophon(
    draws=draws, grid=grid, grid_draws=grid_draws, whole_grid=whole_grid, seed=seed
)
