# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Time series, and the tools
#
# A recession comes, and GDP falls. Does it return to its old path, or is the loss for ever?
#
# **Sixty years of data can hardly tell.** Yet every method in this book needs an answer, because it
# must first separate the trend from the cycle.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# This primer comes first, and assumes only least squares and a little Python. You will learn how to
#
# - measure how long a shock lasts, with an autoregression;
# - say what makes a series stationary, and test for a unit root;
# - remove a trend in several ways, and see what each does to the cycle;
# - read the labelled arrays in which the book keeps its results.

# %%
import numpy as np
import pandas as pd
from statsmodels.tsa.filters.hp_filter import hpfilter

from fiscalbook import data, report, responses, var
from fiscalbook.report import finding, number, say, table

page = report.Page()

# %% tags=["parameters"]
draws = 2000  # simulated series, and bootstrap samples
seed = 0

# %% [markdown]
# ## The data
#
# Our series $y_t$ is 100 times the log of American real GDP, from the files of {cite:t}`romer2010`.
# A change of one in it is a change of about one percent, so $\Delta y_t = y_t - y_{t-1}$ is the
# quarter's rate of growth.

# %%
panel = data.load("romer_romer")
y = panel.frame["y"]
growth = y.diff().dropna()

page.data_box(panel)
report.series(
    panel.frame,
    panels=["y", "growth"],
    labels=panel,
    units={"y": "100 × log", "growth": "Percent a quarter"},
    caption="The data. The level keeps rising, while growth keeps returning to its "
    "mean.",
    alt="The log of US real GDP and its growth rate, 1947 to 2007.",
)

# %% [markdown]
# ## An autoregression
#
# In a cross-section, one observation tells you nothing about the next. In a time series it does. The
# simplest model of that is the **autoregression** of order one, or AR(1). For any series $x_t$,
#
# $$
# x_t = c + \rho\, x_{t-1} + u_t .
# $$
#
# The shock $u_t$ is **white noise**: it has a mean of zero and a variance $\sigma^2$, and is
# uncorrelated with its own past. We estimate $c$ and $\rho$ for growth by least squares. The library's
# `var.fit` does the same, for one series or for many.

# %%
x = growth.to_numpy()
X = np.column_stack([np.ones(len(x) - 1), x[:-1]])
c, rho = np.linalg.lstsq(X, x[1:])[0]

model = var.fit(growth.to_frame("growth"), lags=1)
assert np.allclose(model.coefficients["growth"], [c, rho])

say(f"For growth, $\\rho$ is {number(rho)}, and the mean is {number(c / (1 - rho))}%.")

# %% [markdown]
# Now substitute the equation into itself, again and again:
#
# $$
# x_t = \frac{c}{1 - \rho} + u_t + \rho\, u_{t-1} + \rho^2 u_{t-2} + \dots
# $$
#
# Today's value is a sum of past shocks. What is left of a shock after $h$ quarters is $\rho^h$, which
# is called the **impulse response**. If $|\rho| < 1$, shocks fade. The series then has a fixed mean,
# $c / (1 - \rho)$, and a fixed variance, $\sigma^2 / (1 - \rho^2)$. The correlation between two of its
# values depends only on the time between them. Such a series is **stationary**. Its future is like its
# past, so averages over time estimate something that lasts.
#
# If $\rho = 1$, no shock ever fades. The series is a **random walk**, and is said to have a **unit
# root**. It has no mean to return to, and its variance grows without limit. Here are the same
# simulated shocks under three values of $\rho$.

# %%
rng = np.random.default_rng(seed)
T = len(y)
shocks = rng.standard_normal((draws, T))


def simulate(rho: float, rows: int = draws) -> np.ndarray:
    """An AR(1) with no constant, in each row."""
    series = shocks[:rows].copy()
    for t in range(1, T):
        series[:, t] += rho * series[:, t - 1]
    return series


report.responses(
    {r: pd.Series(simulate(r, rows=1)[0]) for r in (0.5, 0.95, 1)},
    across="ρ",
    share_y=True,
    x="Quarter",
    units="Simulated value",
    caption="Simulated data. One run of shocks, with three degrees of persistence.",
    alt="Three simulated autoregressions, of which the last is a random walk.",
)

# %% [markdown]
# With $p$ lags, an AR($p$) can also rise before it fades, or swing. Its persistence is measured by
# the **largest root**: the factor by which the response shrinks each quarter, in the end. In an
# AR(1) that is $|\rho|$. A fitted model has it as `model.largest_root`, and is called *stable* if
# it is below one.
#
# ## Is there a unit root?
#
# The level of GDP is clearly not stationary. But there are two ways to grow. A **trend-stationary**
# series is a straight line plus a stationary cycle, so every recession is made up later. A
# **difference-stationary** series has a unit root, so only its growth rate is stationary, and a part of
# each loss stays. {cite:t}`dickey1979` tell them apart with the regression
#
# $$
# \Delta y_t = c + b\,t + r\, y_{t-1} + \phi\, \Delta y_{t-1} + u_t .
# $$
#
# If $r < 0$, a level above the trend pulls growth down. If $r = 0$, nothing pulls, and there is a unit
# root. The lagged change takes up the short-run dynamics, and makes this the *augmented* Dickey–Fuller
# test, or ADF. The statistic is the usual $t$-ratio of $r$. We compute it by hand, and then with the
# library, whose code is in {doc}`var.diagnostics </book/source/var_diagnostics>`.


# %%
def dickey_fuller(level: np.ndarray) -> float:
    change = np.diff(level)
    time = np.arange(len(change) - 1)
    X = np.column_stack([level[1:-1], change[:-1], time, np.ones(len(time))])
    b, (squares,), *_ = np.linalg.lstsq(X, change[1:])
    variance = squares / (len(X) - 4) * np.linalg.inv(X.T @ X)[0, 0]
    return b[0] / np.sqrt(variance)


statistic = dickey_fuller(y.to_numpy())

trend = ["constant", "trend"]
tests = pd.concat(
    [
        var.unit_root_tests(y.to_frame("GDP"), lags=1, deterministic=trend),
        var.unit_root_tests(growth.to_frame("Growth"), lags=1),
    ]
)
assert np.isclose(tests.loc["GDP", "adf"], statistic)

# %% [markdown]
# The statistic is the usual one, but its distribution is not. Under a unit root it is far from normal,
# so $-1.645$ is the wrong critical value. To find the right one, run the test on many random walks.

# %%
walks = simulate(1)
null = np.array([dickey_fuller(walk) for walk in walks])
critical = np.quantile(null, 0.05)

say(f"The simulated 5% critical value is {number(critical)}.")
table(
    tests[["adf", "adf_p"]],
    "ADF tests of a unit root, with a trend for GDP and without one for growth.",
    labels={"adf": "Statistic", "adf_p": "p-value"},
)
finding(
    "Shocks to the growth of American GDP clearly fade. But we cannot reject that "
    "shocks to its level last for ever.",
    holds=[tests.loc["Growth", "adf_p"] < 0.05, statistic > critical],
    top=True,
)
finding(
    "The normal critical value would reject a true unit root more than half of the "
    "time.",
    holds=(null < -1.645).mean() > 0.5,
)

# %% [markdown]
# Not to reject a unit root is not to prove one. The first exercise shows how often the test misses a
# series that is stationary but slow.
#
# ## Trends and filters
#
# The **cycle** is whatever is left when the trend $\tau_t$ is gone. The simplest trend is a
# straight line. The **Hodrick–Prescott filter** lets the line bend, but charges a penalty for each
# bend {cite:p}`hodrick1997`. It minimises
#
# $$
# \sum_t (y_t - \tau_t)^2 + \lambda \sum_t (\Delta\tau_{t+1} - \Delta\tau_t)^2 ,
# $$
#
# with $\lambda = 1600$ by custom for quarterly data. If the matrix $K$ takes second differences, the
# solution is $\tau = (I + \lambda K'K)^{-1} y$. {cite:t}`hamilton2018` proposes a forecast instead. His
# cycle is the error in predicting $y_t$ from the four latest values that were known two years before.


# %%
def residual(series: pd.Series, regressors: pd.DataFrame) -> pd.Series:
    X = regressors.dropna().assign(constant=1.0)
    return series[X.index] - X @ np.linalg.lstsq(X, series[X.index])[0]


K = np.diff(np.eye(T), 2, axis=0)
hp = np.eye(T) - np.linalg.inv(np.eye(T) + 1600 * K.T @ K)  # from series to cycle

cycles = pd.DataFrame(
    {
        "Straight line": residual(y, pd.DataFrame({"t": range(T)}, y.index)),
        "Hodrick–Prescott": pd.Series(hp @ y.to_numpy(), y.index),
        "Hamilton": residual(y, y.shift([8, 9, 10, 11])),
    }
)
assert np.allclose(cycles["Hodrick–Prescott"], hpfilter(y, 1600)[0])

report.series(
    cycles,
    together=True,
    units="Percent above the trend",
    caption="The figure to remember. One series of GDP, and three business cycles.",
    alt="US GDP less a straight line, a Hodrick–Prescott trend and Hamilton's "
    "forecast.",
    top=True,
)
finding(
    "The size of the business cycle depends on the trend that we remove. By one "
    "measure it is more than twice as large as by another.",
    holds=cycles.std().max() > 2 * cycles.std().min(),
    top=True,
)

# %% [markdown]
# None of the three is the truth. Each is a definition. The book's papers differ here too: some use
# growth rates, and some use levels with a trend in the regression.
#
# ## The tools: labelled arrays
#
# Data come in pandas tables, with a row for each quarter. Results have more than two dimensions, so
# they come in **xarray** arrays, whose dimensions have names. Every impulse response in the book
# has the same four: `draw`, `horizon`, `variable` and `shock`. A draw is one of many estimates,
# which together measure uncertainty. Here they come from a **bootstrap**, which makes artificial
# samples from the fitted model and estimates it again on each. The {doc}`primer on VARs <vars>`
# says more about it. These lines are nearly all the xarray that you will need.

# %%
paths = model.bootstrap_responses(periods=13, draws=draws, seed=seed)
assert paths.dims == ("draw", "horizon", "variable", "shock")

path = paths.sel(variable="growth", shock="growth")  # pick by label
first_year = path.sel(horizon=slice(0, 3))  # a slice of labels includes both ends
unit = path / path.sel(horizon=0)  # arithmetic matches dimensions by name
level = unit.cumsum("horizon")  # growth adds up to the level
middle = level.median("draw")  # a statistic removes its dimension
lasting = middle.sel(horizon=12).item()  # a plain number
bands = responses.bands(level, level=0.9).to_pandas()  # a pandas table

report.responses(
    {"Growth": unit, "Level of GDP": level},
    level=0.9,
    caption="Responses to a surprise of one percent in growth, in the AR(1).",
    alt="The response of growth fades within a year, and that of the level stays.",
)
finding(
    "In the model of growth rates, a surprise moves the level of GDP for good, and by "
    "more than it did at first.",
    holds=bands.loc["lower", 12] > 1,
)

# %% [markdown]
# That the effect lasts is no discovery. We assumed it when we chose to model the growth rate.
#
# ## How it misleads: patterns out of nothing
#
# Regress one random walk on another that has nothing to do with it. Both wander, so over any sample
# they seem to move together or apart. This is a **spurious regression** {cite:p}`granger1974`. We count
# how often the slope looks significant at 5%.


# %%
def significant(series: np.ndarray) -> float:
    """The share of pairs of rows in which one has a t-ratio above 1.96 on the other."""
    pairs = zip(series[::2], series[1::2], strict=False)
    r = np.array([np.corrcoef(a, b)[0, 1] for a, b in pairs])
    return (abs(r) * np.sqrt((series.shape[1] - 2) / (1 - r**2)) > 1.96).mean()


false_alarms = pd.Series(
    {
        "Levels": significant(walks),
        "Hodrick–Prescott cycles": significant(walks @ hp.T),
        "Changes": significant(np.diff(walks)),
    },
    name="Significant, %",
)
table(100 * false_alarms, "Regressions of unrelated simulated random walks.", digits=0)
finding(
    "Unrelated random walks look related most of the time. Filtering does not cure "
    "this, but taking changes does.",
    holds=[
        false_alarms.iloc[0] > 0.5,
        false_alarms.iloc[1] > 0.15,
        false_alarms.iloc[2] < 0.08,
    ],
)

# %% [markdown]
# The test fails because it takes the errors to be independent, and they are very persistent. The
# filter has a fault of its own. It turns a random walk, whose changes cannot be forecast, into smooth
# cycles that can. It does so by using the future, so its output should not go into a forecasting model.
#
# Another cure is to put lags of both series into the regression, which makes the errors white noise
# again. That is what a vector autoregression, or VAR, does. It is why a VAR may be estimated in
# levels even if the series have unit roots {cite:p}`sims1990`.
#
# ## Where the book uses it
#
# {doc}`Kim <../papers/kim>` models growth rates, after testing for unit roots. In the
# {doc}`primer on the long run <long_run>`, a unit root is what identifies the shock.
#
# ## Exercises
#
# Put your code in the place of each `...`, and do not round your answers. In the notebook, a check
# tells you whether they are right. It uses the page's variables, so choose new names for yours.
#
# ```{exercise} The power of the test
# :label: time_series-power
#
# The **power** of a test is how often it rejects a hypothesis that is false. Use `simulate` to make
# 500 stationary series as long as ours, with $\rho$ of 0.8, 0.9, 0.95 and 0.98. How often does our
# 5% test reject the unit root, as it should? Store the four shares, each between 0 and 1, as
# `rejected`.
#
# How long does half of a shock last in each case? Store the four **half-lives**, in quarters and
# fractions of a quarter, as `half_lives`.
# ```

# %% tags=["scaffold"]
persistences = [0.8, 0.9, 0.95, 0.98]


def share_rejected(rho: float) -> float:
    # Apply dickey_fuller to each row of simulate(rho, rows=500).
    return ...  # the share of those statistics that reject the unit root


rejected = [share_rejected(each) for each in persistences]
half_lives = ...  # for each rho, the h at which the impulse response is one half


# %% tags=["check"]
def power_of_test(rho: float) -> float:
    """All the t-ratios at once, from the partial correlation of change and level."""
    series = simulate(rho, rows=500)
    change = np.diff(series)
    line = np.linalg.qr(np.vander(np.arange(T - 2), 2)).Q
    parts = np.stack([change[:, 1:], series[:, 1:-1], change[:, :-1]], axis=1)
    parts -= parts @ line @ line.T
    inverse = np.linalg.inv(parts @ parts.mT)
    r = -inverse[:, 0, 1] / np.sqrt(inverse[:, 0, 0] * inverse[:, 1, 1])
    return (r * np.sqrt((T - 6) / (1 - r**2)) < critical).mean()


report.check(
    "rejected",
    rejected,
    expected=lambda: [power_of_test(each) for each in (0.8, 0.9, 0.95, 0.98)],
    tolerance=0.09,  # leaves room for other random numbers
    hint="The test rejects when the statistic is below the simulated `critical`, not "
    "below −1.645. Give shares, not percentages.",
)
report.check(
    "half_lives",
    half_lives,
    expected=lambda: -1 / np.log2([0.8, 0.9, 0.95, 0.98]),
    tolerance=0.06,
    hint="What is left after $h$ quarters is $\\rho^h$. Take logs to solve for $h$, "
    "and do not round it to whole quarters.",
)

# %% [markdown]
# ```{solution-start} time_series-power
# :class: dropdown
# ```

# %%
persistences = [0.8, 0.9, 0.95, 0.98]
rejected = [
    np.mean([dickey_fuller(row) < critical for row in simulate(r, rows=500)])
    for r in persistences
]
half_lives = np.log(0.5) / np.log(persistences)

power = pd.DataFrame(
    [half_lives, 100 * np.array(rejected)],
    ["Half-life, quarters", "Rejected, %"],
    [f"ρ = {r}" for r in persistences],
)
table(power, "The ADF test on simulated stationary series.", digits=0)
finding(
    "When half of a shock is gone in under four years, at $\\rho = 0.95$, the test "
    "still misses more often than not.",
    holds=power.loc["Rejected, %", "ρ = 0.95"] < 50,
)

# %% [markdown]
# In sixty years, a slow cycle looks much like a random walk. So a failure to reject is weak evidence.
#
# ```{solution-end}
# ```
#
# ```{exercise} Two forecasts
# :label: time_series-forecasts
#
# Fit an AR(2) to the level of GDP, `y`, once with a constant and a trend, and once with a constant
# alone. Forecast 40 quarters ahead with the fitted model's `forecast`. Which model has the larger
# root, and the wider band?
#
# Store the width of the 90% band in the 40th quarter, its upper end less its lower end, as
# `band_widths`. It is a list of two numbers in the units of `y`, with the model that has a trend
# first.
# ```


# %% tags=["scaffold"]
def width_in_ten_years(terms: list) -> float:
    # var.fit takes a table, y.to_frame("y"), and the terms as `deterministic`.
    # Its forecast(periods=..., level=...) has the columns "lower" and "upper".
    return ...


band_widths = [
    width_in_ten_years(["constant", "trend"]),
    width_in_ten_years(["constant"]),
]


# %% tags=["check"]
def width_from_responses(terms: list) -> float:
    """The variance of a forecast error is the sum of the squared responses."""
    response = var.fit(y.to_frame(), lags=2, deterministic=terms).responses(periods=40)
    return 2 * 1.645 * np.sqrt((response**2).sum().item())


report.check(
    "band_widths",
    band_widths,
    expected=lambda: [width_from_responses(each) for each in (trend, ["constant"])],
    tolerance=0.3,  # programs differ in how they count degrees of freedom
    hint="`forecast` gives a 95% band unless you set `level`. Take the whole width, in "
    "the last of 40 quarters.",
)

# %% [markdown]
# ```{solution-start} time_series-forecasts
# :class: dropdown
# ```

# %%
rows = {}
for name, terms in {"With a trend": trend, "Without": ["constant"]}.items():
    fitted = var.fit(y.to_frame("y"), lags=2, deterministic=terms)
    ahead = fitted.forecast(periods=40, level=0.9)
    width = (ahead["upper"] - ahead["lower"])["y"]
    rows[name] = [fitted.largest_root, width.iloc[0], width.iloc[-1]]
widths = pd.DataFrame(rows, ["Largest root", "Band, a quarter", "Band, ten years"])
band_widths = list(widths.loc["Band, ten years"])
table(widths, "The width of the 90% band of the forecast, in percent of GDP.", digits=3)
finding(
    "The two are about equally sure of the next quarter. Over ten years, the model "
    "with a trend claims to know far more.",
    holds=[
        np.isclose(*widths.loc["Band, a quarter"], rtol=0.05),
        widths.iloc[2, 0] < 0.7 * widths.iloc[2, 1],
    ],
)

# %% [markdown]
# Without a trend, the only way to fit a rising series is a root near one. The choice hardly matters at
# short horizons, and decides the answer at long ones.
#
# ```{solution-end}
# ```
#
# ```{exercise} Least squares is biased
# :label: time_series-bias
#
# Take the last 80 quarters of each row of `simulate(0.95)`. In each, estimate $\rho$ by least
# squares with a constant. Store the median of those estimates as `median_rho`. On which side of the
# truth is it?
#
# Then fit `var.fit` to a series whose estimate is near that median. Compare $\rho$ in its bootstrap
# with and without `bias_correction=True`. In each draw, $\rho$ is the response at horizon 1 over
# that at horizon 0.
# ```

# %% tags=["scaffold"]
short = simulate(0.95)[:, -80:]


def estimated_rho(row: np.ndarray) -> float:
    return ...  # the slope of row[1:] on row[:-1] and a constant


estimates = [estimated_rho(row) for row in short]
median_rho = ...


# %% tags=["check"]
def median_slope() -> float:
    """A slope is a covariance over a variance."""
    series = simulate(0.95)[:, -80:]
    before = series[:, :-1] - series[:, :-1].mean(axis=1, keepdims=True)
    return np.median((before * series[:, 1:]).sum(axis=1) / (before**2).sum(axis=1))


report.check(
    "median_rho",
    median_rho,
    expected=median_slope,
    tolerance=0.25 / np.sqrt(draws),  # leaves room for other random numbers
    hint="Include a constant, although the true one is zero: it is a large part of the "
    "bias. Use 80 quarters, and take the median, not the mean.",
)

# %% [markdown]
# ```{solution-start} time_series-bias
# :class: dropdown
# ```

# %%
short = simulate(0.95)[:, -80:]
estimates = np.array([np.polyfit(row[:-1], row[1:], 1)[0] for row in short])
median_rho = np.median(estimates)
typical = short[np.argsort(estimates)[len(short) // 2]]

fitted = var.fit(pd.DataFrame({"x": typical}), lags=1)
found = {"The truth": 0.95, "Least squares, median": median_rho}
for name, correct in {"Its bootstrap": False, "Corrected": True}.items():
    again = fitted.bootstrap_responses(periods=2, bias_correction=correct, seed=seed)
    found[name] = (again.sel(horizon=1) / again.sel(horizon=0)).median().item()
table(pd.Series(found, name="ρ"), "Persistence, in simulated data.", digits=3)
finding(
    "Least squares understates persistence, and its bootstrap does so again. The "
    "corrected bootstrap comes closest to the truth.",
    holds=[
        found["Its bootstrap"] < median_rho < 0.95,
        abs(found["Corrected"] - 0.95) < 0.95 - median_rho,
    ],
)

# %% [markdown]
# The regressor $x_{t-1}$ is made of earlier shocks, so it is not independent of all the errors. In
# a sample of $T$ quarters, the mean of the estimates is too low by about $(1 + 3\rho)/T$. The
# correction is that of {cite:t}`kilian1998`.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`hamilton1994` is the standard graduate text. Its chapter 3 covers autoregressions, and
#   chapters 15 to 18 cover trends and unit roots.
# - {cite:t}`nelson1982` began the debate on unit roots in macroeconomic data.
# - {cite:t}`hamilton2018` sets out the case against the Hodrick–Prescott filter.

# %% tags=["remove-input"]
page.colophon(draws=draws, seed=seed)
