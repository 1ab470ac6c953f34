# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Perfect foresight: announced and permanent policy
#
# A government announces today that it will change a tax in five years, and for good. What happens
# in the meantime? An impulse response cannot say, because it follows a small surprise that fades.
# This primer solves a model exactly along a future that everyone knows.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# Read the {doc}`primer on solving a model <dsge_solution>` first. This page has no data: every
# number comes from a **model**, with parameters chosen for illustration. You will learn how to
#
# - write the equations of all periods as one system, and solve it by Newton's method;
# - state an experiment in a model file, or in Python;
# - compare a surprise with an announcement, and a temporary change with a permanent one;
# - see when a linear solution is a poor guide.

# %%
import numpy as np
import pandas as pd

from fiscalbook import dsge, report
from fiscalbook.report import finding, table

page = report.Page()

# %% tags=["parameters"]
periods = 150  # years, enough to come close to the new steady state
delay = 5  # years between an announcement and the change

# %% [markdown]
# ## The growth model with a government
#
# A period is a year. Firms make output $y_t$ from last year's capital $k_{t-1}$ and from hours of
# work $n_t$. Output is consumed ($c_t$), invested, or bought by the government ($g_t$). Capital
# wears out at the rate $\delta$:
#
# $$
# y_t = k_{t-1}^{\alpha}\, n_t^{1-\alpha}, \qquad
# c_t + k_t + g_t = y_t + (1-\delta)\, k_{t-1} . \tag{1}
# $$
#
# A household values each year by $\log c_t - n_t^2/2$, and discounts the future by $\beta$. It
# works until the pain of one more hour equals the value of the wage, which is the marginal product
# of labour:
#
# $$
# n_t = \frac{1}{c_t}\,(1-\alpha)\,\frac{y_t}{n_t} . \tag{2}
# $$
#
# The government taxes the return on capital, net of depreciation, at the rate $\tau_t$. A lump-sum
# tax pays for the rest of its spending. The household saves until the growth of its consumption
# matches the return after tax. That is the Euler equation:
#
# $$
# \frac{c_{t+1}}{c_t} = \beta \left[ 1 + (1-\tau_{t+1})
# \left(\alpha\,\frac{y_{t+1}}{k_t} - \delta\right) \right] . \tag{3}
# $$
#
# Equation (3) has no expectation in it. Under **perfect foresight**, everyone learns the whole
# path of $g_t$ and $\tau_t$ in year 1, and is never surprised again.
#
# In a steady state, (3) fixes the ratio of output to capital. Equations (1) and (2) then leave a
# quadratic equation in hours.

# %%
alpha, beta, delta = 0.33, 0.96, 0.08
g0, tau0 = 0.28, 0.3  # spending is about a fifth of output


def steady(g: float, tau: float) -> np.ndarray:
    """Consumption, capital and hours when nothing changes."""
    y_over_k = ((1 / beta - 1) / (1 - tau) + delta) / alpha
    k_over_n = y_over_k ** (1 / (alpha - 1))
    net, wage = (y_over_k - delta) * k_over_n, (1 - alpha) * y_over_k * k_over_n
    n = (g + np.sqrt(g**2 + 4 * net * wage)) / (2 * net)
    return np.array([wage / n, k_over_n * n, n])


# %% [markdown]
# ## All periods at once
#
# Capital in year 0 is given by history. Consumption in year 1 is not: it jumps to the one level
# from which the economy neither eats up its capital nor piles it up for ever. We impose that by
# asking for the steady state after a distant year $T$.
#
# Between those two ends there are $3T$ unknowns, and equations (1) to (3) give $3T$ conditions.
# Stack the unknowns in a vector $Y$, and the errors of the equations in a vector $F(Y)$.


# %%
k0 = steady(g0, tau0)[1]  # capital in year 0


def errors(Y: np.ndarray, g: np.ndarray, tau: np.ndarray, k0: float = k0) -> np.ndarray:
    """F(Y). The paths g and tau run from year 1 to year T + 1."""
    c, k, n = np.vstack([Y.reshape(-1, 3), steady(g[-1], tau[-1])]).T
    k_before = np.append(k0, k[:-1])
    y = k_before**alpha * n ** (1 - alpha)
    resources = c + k + g - y - (1 - delta) * k_before
    hours = n - (1 - alpha) * y / (n * c)
    gross_return = 1 + (1 - tau) * (alpha * y / k_before - delta)
    euler = c[1:] / c[:-1] - beta * gross_return[1:]
    return np.column_stack([resources[:-1], hours[:-1], euler]).ravel()


# %% [markdown]
# **Newton's method** solves $F(Y) = 0$. It replaces $F$ by its tangent at a guess, solves that
# linear system, and repeats. With $F'(Y)$ for the matrix of derivatives, or *Jacobian*, each step
# is
#
# $$
# Y \leftarrow Y - F'(Y)^{-1} F(Y) . \tag{4}
# $$
#
# Our experiment is a cut in the tax from 30% to 20%, announced in year 1 and made `delay` years
# later. The first guess is the new steady state in every year.

# %%
years = np.arange(1, periods + 2)
g, tau = np.full(len(years), g0), np.where(years <= delay, tau0, 0.2)

Y, largest = np.tile(steady(g0, 0.2), periods), {}
for step in range(5):
    F = errors(Y, g, tau)
    nudged = [errors(Y + 1e-7 * unit, g, tau) for unit in np.eye(len(Y))]
    jacobian = (np.array(nudged) - F).T / 1e-7
    Y, largest[step] = Y - np.linalg.solve(jacobian, F), abs(F).max()

by_hand = pd.DataFrame(Y.reshape(-1, 3), years[:-1], ["c", "k", "n"])

# %%
steps = {
    f"After step {step}" if step else "The first guess": f"{error:.0e}"
    for step, error in largest.items()
}
table(pd.Series(steps, name="Largest error"), "Newton's method on the stacked system.")
finding("Four steps bring every error below a billionth.", holds=largest[4] < 1e-9)
finding(
    "More than 95% of the derivatives in $F'(Y)$ are zero.",
    holds=(jacobian == 0).mean() > 0.95,
)

# %% [markdown]
# The derivatives are mostly zero because each year's equations hold only the variables of that
# year and of its two neighbours. A solver that skips the zeros takes time in proportion to $T$.
#
# ## The same with the library
#
# {doc}`dsge.foresight </book/source/dsge_foresight>` uses such a solver, with exact derivatives.
# If Newton's method fails, it approaches the experiment by small stages, which is called
# *homotopy*.
#
# In a Dynare file, `initval` gives the old policy and `endval` the new one. Each `steady` turns
# the block before it into a steady state. The `shocks` block keeps the old tax during the wait.

# %%
equations = f"""
    var y c k n investment;
    varexo g tau;
    parameters alpha beta delta;
    alpha = {alpha}; beta = {beta}; delta = {delta};
    model;
    y = k(-1)^alpha * n^(1 - alpha);
    investment = k - (1 - delta)*k(-1);
    c + investment + g = y;
    n = (1 - alpha)*y/(n*c);
    c(+1)/c = beta*(1 + (1 - tau(+1))*(alpha*y(+1)/k - delta));
    end;
    initval; g = {g0}; tau = {tau0}; y = 1.5; c = 1; k = 4; n = 1; end;
    steady;
"""

# %%
tax_cut = dsge.parse(f"""{equations}
    endval; tau = 0.2; end;
    steady;
    shocks; var tau; periods 1:{delay}; values {tau0}; end;
    perfect_foresight_setup(periods={periods});
    perfect_foresight_solver;
""").foresight()

gap = abs(tax_cut.variables[["c", "k", "n"]] - by_hand).to_numpy()
finding("The library finds the path that we found by hand.", holds=gap < 1e-8)

# %% [markdown]
# For further experiments it is easier to leave them out of the file, and to give them in Python.
# We show each path as the percentage gap from the old steady state, with year 1 as horizon 0.

# %%
model = dsge.parse(equations)
names = {"y": "Output", "c": "Consumption", "n": "Hours", "investment": "Investment"}
axes = {"panels": names, "x": "Years after the news", "columns": 2}


def percent(path: dsge.Foresight) -> pd.DataFrame:
    """The first 25 years, against the old steady state."""
    gaps = 100 * (path.variables / tax_cut.initial[path.variables.columns] - 1)
    return gaps.head(25).reset_index(drop=True)


# %% [markdown]
# ## An announced tax cut
#
# `permanent` gives the new level of the tax. `shocks` lists its values from year 1, for as long as
# they differ from that level.

# %%
cut = {"permanent": {"tau": 0.2}, "periods": periods}
at_once = percent(model.foresight(**cut))
announced = percent(model.foresight(shocks={"tau": [tau0] * delay}, **cut))

report.responses(
    {"Cut at once": at_once, "Announced": announced},
    caption="A permanent cut in the tax on capital, from 30% to 20%.",
    alt="Paths of output, consumption, hours and investment after two tax cuts.",
    top=True,
    **axes,
)

# %%
finding(
    "An announced tax cut acts before it takes effect: investment and hours rise, "
    "and consumption falls, in every year of the wait.",
    holds=[announced[:delay][["investment", "n"]] > 0, announced[:delay]["c"] < 0],
    top=True,
)
finding(
    "After 20 years consumption is higher than before, under either timing.",
    holds=[at_once["c"][20] > 0, announced["c"][20] > 0],
)

# %% [markdown]
# Capital takes time to build, and households like to smooth their consumption. So they start to
# save as soon as they hear that capital will earn more. Someone who dates the policy by the change
# in the tax would miss these years. That is the problem of *fiscal foresight*. The
# {doc}`primer on signs <sign_restrictions>` shows what it does to a VAR, and
# {doc}`Morita's paper </book/papers/morita>` takes it to the data.
#
# ## Temporary, permanent and announced spending
#
# Now raise spending by 1% of output: for three years, for good, or for three years after the wait.
# Taxes must pay for it, so households are poorer. They consume less and work more.

# %%
high = g0 + 0.01 * tax_cut.initial["y"]
experiments = {
    "Three years": {"shocks": {"g": [high] * 3}},
    "Permanent": {"permanent": {"g": high}},
    "Three years, announced": {"shocks": {"g": [g0] * delay + [high] * 3}},
}
spending = {
    name: percent(model.foresight(periods=periods, **experiment))
    for name, experiment in experiments.items()
}
report.responses(
    spending,
    caption="Three ways to raise spending by 1% of output.",
    alt="Paths of output, consumption, hours and investment under three spending plans.",
    **axes,
)

# %%
short, lasting, later = spending.values()
finding(
    "In the first year, permanent spending raises output more than twice as much as "
    "temporary spending does.",
    holds=lasting["y"][0] > 2 * short["y"][0] > 0,
)
finding(
    "Temporary spending crowds investment out while it lasts. Permanent spending "
    "raises it.",
    holds=[short["investment"][:3] < 0, lasting["investment"] > 0],
)
finding(
    "Announced spending raises investment during the wait.",
    holds=later["investment"][:delay] > 0,
)

# %% [markdown]
# A permanent programme costs far more, so households work much more. More work makes capital more
# productive, and investment follows. A short programme costs little, and households pay for it
# mainly by saving less. {cite:t}`baxter1993` made this comparison.
#
# ## Where linearising misleads
#
# A linear solution, also called *first-order*, replaces the equations by their tangents at one
# steady state. Its error grows with the square of the distance from there. With `linear=True` the
# library solves the same experiment on the tangents at the final steady state. We compare the two
# for ever larger changes of the tax.

# %%
rows = {}
for new in (0.31, 0.4, 0.6, 0.8):
    change = {"permanent": {"tau": new}, "periods": periods}
    exact, linear = (model.foresight(linear=flag, **change) for flag in (False, True))
    rows[f"From {tau0:.0%} to {new:.0%}"] = {
        "Exact": percent(exact)["investment"][0],
        "Linear": percent(linear)["investment"][0],
    }
first_year = pd.DataFrame.from_dict(rows, orient="index")
table(
    first_year, "Investment in the first year after a tax rise, in percent.", digits=1
)

# %%
error = abs(first_year["Linear"] / first_year["Exact"] - 1)
finding(
    "A linear solution misses the effect of a one-point tax rise on investment by "
    "less than 1% of that effect. For the largest rise that we try, it misses by "
    "more than 10%.",
    holds=[error.iloc[0] < 0.01, error.iloc[-1] > 0.1],
    top=True,
)

# %% [markdown]
# There the tangents were at least taken at the true destination. The usual first-order solution
# takes them at the *old* steady state, and so misjudges where the economy ends up as well. The
# tax enters the steady state through $1/(1-\tau)$, which bends sharply as the tax rises.

# %%
slope = (steady(g0, tau0 + 1e-6)[1] - k0) / 1e-6
rates = pd.Series({f"To {new:.0%}": new for new in (0.31, 0.4, 0.6, 0.8)})
long_run = pd.DataFrame(
    {
        "Exact": [100 * (steady(g0, new)[1] / k0 - 1) for new in rates],
        "Linear": 100 * slope * (rates - tau0) / k0,
    }
)
table(long_run, "Capital in the long run after a tax rise, in percent.", digits=1)
finding(
    "The tangent at the old steady state understates the loss of capital, and "
    "misses a larger share of it the larger the change is.",
    holds=[
        long_run["Linear"] > long_run["Exact"],
        np.diff(long_run["Linear"] / long_run["Exact"]) < 0,
    ],
)

# %% [markdown]
# ## What perfect foresight leaves out
#
# The method is exact about curvature, and about kinks such as `max` and `min`. But it has three
# limits of its own.
#
# - **There is no risk.** Nobody saves as a precaution, and nobody doubts the announcement.
# - **The future is cut off.** If $T$ is too small, the path is forced to the steady state too soon.
#   The library gives a notice when the last year is still far from it.
# - **A path is not a proof that it is the only one.** Newton's method returns one solution even
#   where there are many. `model.solve()` checks the Blanchard–Kahn condition near the steady state.
#
# ## Exercises
#
# Put your code in the place of each `...`, and do not round your answers. In the notebook, a check
# tells you whether they are right. It uses the page's variables, so choose new names for yours.
#
# ```{exercise} A longer wait
# :label: foresight-wait
#
# Announce the cut in the tax to 20% in year 1, and let people wait 1, 5, 10 or 20 years for it. A
# wait of 5 means that the old tax holds in years 1 to 5. How does the response of investment in
# year 1 change?
#
# Store the four responses, in percent of investment in the old steady state, as `first_investment`.
# ```


# %% tags=["scaffold"]
def investment_in_year_one(wait: int) -> float:
    # Solve as the page did for `announced`. In percent(), year 1 is row 0.
    return ...


first_investment = [investment_in_year_one(each) for each in (1, 5, 10, 20)]


# %% tags=["check"]
def investments_by_hand() -> list:
    """Newton's method, with the page's last Jacobian in every step."""
    inverse, found = np.linalg.inv(jacobian), []
    for wait in (1, 5, 10, 20):
        guess, tax = Y.copy(), np.where(years <= wait, tau0, 0.2)
        for _ in range(20):
            guess -= inverse @ errors(guess, g, tax)
        found.append(100 * (guess[1] - k0) / (delta * k0))
    return found


report.check(
    "first_investment",
    first_investment,
    expected=investments_by_hand,
    tolerance=0.01,
    hint="`permanent` holds the new tax, and `shocks` the old one, once for each year "
    "of the wait. Year 1 is row 0 of `percent`.",
)

# %% [markdown]
# ```{solution-start} foresight-wait
# :class: dropdown
# ```

# %%
waits = {
    wait: percent(model.foresight(shocks={"tau": [tau0] * wait}, **cut))
    for wait in (1, 5, 10, 20)
}
impact = pd.Series({wait: path["investment"][0] for wait, path in waits.items()})
first_investment = list(impact)
table(
    impact.rename("Investment").rename(lambda wait: f"A wait of {wait}"),
    "The first year's response to an announced cut, in percent.",
)
finding("The longer the wait, the smaller the response.", holds=np.diff(impact) < 0)

# %% [markdown]
# Capital that is built early earns the old return until the cut comes, and wears out meanwhile. So with
# a long wait, households put off most of their extra saving until the date is near.
#
# ```{solution-end}
# ```
#
# ```{exercise} A broken promise
# :label: foresight-promise
#
# The cut is announced as on the page. But at the start of year `delay + 1`, when it is due, the
# government cancels it, and the tax stays at 30% for good. That is a second surprise, so it needs a
# second path, which starts from the capital that the first has left. What do investment and
# consumption do?
#
# Store their values in that year, as percentage gaps from the old steady state, as the list
# `after_cancelling`, with investment first.
# ```

# %% tags=["scaffold"]
first_path = tax_cut.variables  # in levels, with a row for each year from 1

inherited = ...  # the capital with which the year of the cancellation begins
second_path = ...  # model.foresight takes initial={"k": ...}
after_cancelling = [..., ...]


# %% tags=["check"]
def cancelled_by_hand() -> list:
    """Newton's method, with the page's last Jacobian in every step."""
    start, old = by_hand["k"][delay], steady(g0, tau0)
    inverse, guess = np.linalg.inv(jacobian), np.tile(old, periods)
    for _ in range(40):
        guess -= inverse @ errors(guess, g, np.full(len(years), tau0), start)
    invested = guess[1] - (1 - delta) * start
    return [100 * (invested / (delta * k0) - 1), 100 * (guess[0] / old[0] - 1)]


report.check(
    "after_cancelling",
    after_cancelling,
    expected=cancelled_by_hand,
    tolerance=0.01,
    hint="A year's `k` is the capital at its end, so start from the last year of the "
    "wait. The second path has no change in the tax.",
)

# %% [markdown]
# ```{solution-start} foresight-promise
# :class: dropdown
# ```

# %%
built = tax_cut.variables["k"][delay]
after = percent(model.foresight(initial={"k": built}, periods=periods))
after_cancelling = [after["investment"][0], after["c"][0]]

broken = pd.concat([announced[:delay], after], ignore_index=True).head(25)
report.responses(
    {"Kept": announced, "Cancelled": broken},
    caption="An announced tax cut, kept or cancelled.",
    alt="Paths of four variables when the tax cut is made and when it is cancelled.",
    **axes,
)
finding(
    "After the cancellation households consume the capital that they built in vain: "
    "investment falls below its old level, and consumption rises above it.",
    holds=[after["investment"][0] < 0, after["c"][0] > 0],
)

# %% [markdown]
# The tax never changed, and yet the economy had a boom in investment and then a slump. Someone who saw
# only the tax rate could not explain either.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# {cite:t}`ljungqvist2018` work through many such experiments in their chapter on fiscal policies
# in a growth model. {cite:t}`baxter1993` is the classic study of temporary and permanent spending.
# {cite:t}`juillard1996` describes the algorithm with which Dynare began.

# %% tags=["remove-input"]
page.colophon(periods=periods, delay=delay)
