# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Occasionally binding constraints
#
# A central bank cannot cut its rate far below zero. That floor is called the **zero lower bound**,
# or **ZLB**. What does spending do while the rate is stuck there?
#
# **There is no such thing as *the* multiplier at the lower bound.** It depends on how long the rate
# will be stuck.

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# Read the {doc}`primer on solving a model <dsge_solution>` first. This page has no data: every number
# comes from that primer's **model**, with parameters chosen for illustration. You will learn how to
#
# - solve a model with a floor by guessing when it binds, and checking the guess;
# - write the floor in a model file, for the method called OccBin {cite:p}`guerrieri2015`;
# - measure a multiplier that depends on the state of the economy;
# - see what the method leaves out.

# %%
from functools import cache

import numpy as np
import pandas as pd

from fiscalbook import dsge, report
from fiscalbook.report import COLOURS, figure, finding, number, say, table

page = report.Page()

# %% tags=["parameters"]
slump = -3.0  # the shock to demand, in points a quarter
periods = 100  # long enough for every shock to die out

# %% [markdown]
# ## A model with a floor
#
# We add two things to the linear model of output $y_t$, inflation $\pi_t$, the interest rate $i_t$
# and spending $g_t$, which are now in percent. A shock to **demand** $d_t$, when negative, makes
# households want to save. And the interest rate has a floor. As $i_t$ is the gap from a steady rate
# of 1% a quarter, a rate of zero is $i_t = -1$.
#
# $$
# \begin{aligned}
# y_t - g_t &= \mathrm{E}_t (y_{t+1} - g_{t+1}) - s_c\,(i_t - \mathrm{E}_t \pi_{t+1} - d_t), \\
# \pi_t &= \beta\, \mathrm{E}_t \pi_{t+1} + \kappa\,(y_t - \Gamma g_t), \\
# i_t &= \max(\phi\, \pi_t,\ -1) .
# \end{aligned}
# $$
#
# Demand and spending both have the persistence $\rho$. The rate $\phi\pi_t$ that the bank would like
# is called the *shadow rate*.
#
# A tangent at the steady state cannot see the floor, which is some way off. But the model is linear
# both above the floor and on it. It has two **regimes**: a normal one with $i_t = \phi\pi_t$, and a
# bound one with $i_t = -1$. The floor *binds* when it holds the rate above the shadow rate. The
# difficulty is that today depends on how long people expect the floor to bind, which depends on
# today.
#
# ## If we knew when it binds
#
# Let the shocks strike at horizon 0, and let nobody expect any more. Expectations are then just the
# future values. Far ahead, all is back at the steady state. And if we know next quarter's values and
# this quarter's regime, the model is three linear equations in $y_t$, $\pi_t$ and $i_t$. So we can
# solve it **backwards**, a quarter at a time.

# %%
beta, s_c, kappa, phi, rho, floor = 0.99, 0.8, 0.045, 1.5, 0.8, -1.0
Gamma = 1 / (1 + s_c)
fading = rho ** np.arange(periods + 1)


def quarter(
    ahead: np.ndarray, binds: bool, d: float = 0, g: float = 0, g_ahead: float = 0
) -> np.ndarray:
    """Today's (y, pi, i), from those expected for next quarter."""
    y, pi, _ = ahead
    left = [[1, 0, s_c], [-kappa, 1, 0], [0, 0 if binds else -phi, 1]]
    right = [
        y + g - g_ahead + s_c * (pi + d),  # Euler equation
        beta * pi - kappa * Gamma * g,  # Phillips curve
        floor if binds else 0,  # the floor, or the bank's rule
    ]
    return np.linalg.solve(left, right)


def backwards(guess: np.ndarray, d: np.ndarray, g: np.ndarray) -> np.ndarray:
    x = np.zeros((periods + 1, 3))
    for t in reversed(range(periods)):
        x[t] = quarter(x[t + 1], guess[t], d[t], g[t], g[t + 1])
    return x[:-1]


# %% [markdown]
# ## Guess and check
#
# We do not know when it binds, so we guess: never. Solve backwards, and see in which quarters the
# shadow rate falls below the floor. Take those as the next guess, and stop when a guess confirms
# itself.


# %%
def solve(d: np.ndarray, g: np.ndarray) -> tuple:
    guess = np.zeros(periods, bool)
    for _ in range(50):
        x = backwards(guess, d, g)
        called_for = phi * x[:, 1] < floor
        if (called_for == guess).all():
            return x, guess
        guess = called_for
    raise RuntimeError("No guess confirms itself.")


no_spending = 0 * fading
by_hand, binds = solve(slump * fading, no_spending)

# %% [markdown]
# That is the idea of OccBin. A model with capital or debt also remembers its past, so each backward
# step gives a *rule* for the variables, $x_t = B_t\, x_{t-1} + c_t$, instead of numbers. The steps
# start from the ordinary linear solution, which holds once the floor is left behind, and the rules
# are then run forwards. In such models more than one guess can confirm itself, or none.
# The library does this in {doc}`dsge.occbin </book/source/dsge_occbin>`.
#
# In a model file, the equation that switches is written twice under one name. A further block says when
# the constraint starts to `bind`, and when to `relax` it.

# %%
model = dsge.parse("""
    var y pi i shadow d g;
    varexo e_d e_g;
    parameters beta s_c kappa Gamma phi rho;
    beta = 0.99; s_c = 0.8; kappa = 0.045; Gamma = 1/(1 + s_c); phi = 1.5; rho = 0.8;

    model;
      y - g = y(+1) - g(+1) - s_c*(i - pi(+1) - d);
      pi = beta*pi(+1) + kappa*(y - Gamma*g);
      shadow = phi*pi;
      [name='rate', relax='zero']
      i = shadow;
      [name='rate', bind='zero']
      i = -1;
      d = rho*d(-1) + e_d;
      g = rho*g(-1) + e_g;
    end;

    occbin_constraints;
      name 'zero'; bind shadow < -1; relax shadow >= -1;
    end;
""")


@cache  # the page asks for some paths more than once
def occbin(demand: float, spending: float = 0.0) -> dsge.Piecewise:
    shocks = pd.DataFrame({"e_d": [demand], "e_g": [spending]})
    return model.occbin(shocks=shocks, periods=periods)


path = occbin(slump)
assert np.allclose(path.piecewise[["y", "pi", "i"]], by_hand, atol=1e-6)
assert (path.binding["zero"] == binds).all()


# %%
def in_levels(x: pd.DataFrame) -> pd.DataFrame:
    levels = x.assign(i=4 * (1 + x["i"]), pi=4 * x["pi"])  # rates at an annual rate
    return levels.reset_index(drop=True).loc[:12]


report.responses(
    {"No floor": in_levels(path.linear), "With the floor": in_levels(path.piecewise)},
    panels={"i": "Interest rate", "pi": "Inflation", "y": "Output"},
    units={"i": "Percent a year", "pi": "Percent a year"},
    caption="A slump in the model, with and without the floor.",
    alt="The interest rate, inflation and output, with and without the floor.",
)

# %% tags=["remove-input"]
say(f"""
    The floor binds for {binds.sum()} quarters. On impact, output is {number(by_hand[0, 0], 1)}% from
    its steady state with the floor, and {number(path.linear["y"].iloc[0], 1)}% without it.
""")
finding(
    "The floor deepens the slump.",
    holds=by_hand[0, 0] < path.linear["y"].iloc[0] - 1e-4 < 0,
)

# %% [markdown]
# With the rate stuck, the prospect of falling prices *raises* the real interest rate, which cuts demand
# and lowers prices again. Once the floor is left, the two paths are the same, because this model has
# no memory but its shocks.
#
# ## The multiplier at the floor
#
# That spiral also runs in reverse. Spending raises expected inflation, the bank does not answer, the
# real rate falls, and households may even spend *more* {cite:p}`christiano2011,woodford2011`.
#
# With a floor, the response to two shocks is not the sum of the responses to each. So we cannot
# shock spending alone: from the steady state the floor would never bind. We therefore run the slump
# twice, with and without the spending, and take the {term}`integral multiplier` of the difference.
# The {doc}`primer on thresholds <thresholds>` uses the same idea in a VAR.


# %%
def multiplier(demand: float, spending: float = 0.01) -> np.ndarray:
    """The integral multiplier at each horizon, counted from 0."""
    gap = occbin(demand, spending).piecewise - occbin(demand).piecewise
    return (gap["y"].cumsum() / gap["g"].cumsum()).to_numpy()


normal, stuck = multiplier(0), multiplier(slump)

extra = solve(slump * fading, 0.01 * fading)[0] - by_hand
assert np.isclose(stuck[0], extra[0, 0] / 0.01)

depths = 1.1 / rho ** np.arange(9)  # each takes a quarter longer to fade
by_depth = np.array([multiplier(-depth)[[0, 7]] for depth in depths])

# %% tags=["remove-input"]
spells = [int(occbin(-depth).binding["zero"].sum()) for depth in depths]
by_spell = pd.DataFrame(by_depth, spells, ["On impact", "Over two years"])
say(f"""
    In normal times the multiplier is {number(normal[0])}. In our slump it is {number(stuck[0])} on
    impact and {number(stuck[7])} over two years, in which
    {fading[:8] @ ~binds[:8] / fading[:8].sum():.0%} of the money is spent after the floor has been
    left.
""")
fig, axes = report.panels(
    x="Quarters for which the floor binds", y="Multiplier", height=3.4
)
ax = axes[0, 0]
ax.axhline(1, color=COLOURS["context"], linewidth=0.7)
ax.plot(by_spell["On impact"], "o-", color=COLOURS["stress"], label="On impact")
ax.plot(
    by_spell["Over two years"],
    "s--",
    color=COLOURS["alternative"],
    label="Over two years",
)
figure(
    fig,
    "The figure to remember. The model's multiplier for a small stimulus, in ever deeper slumps.",
    alt="The multiplier against the number of quarters spent at the floor.",
    top=True,
)
finding(
    "In a small New Keynesian model, the multiplier on impact is below one in normal times, and "
    "above one in a slump that holds the rate at its floor for long enough.",
    holds=normal[0] < 1 < stuck[0],
    top=True,
)
finding(
    "The longer the floor will bind, the larger the multiplier.",
    holds=by_spell.groupby(level=0).mean().diff().iloc[1:] > 0,
    top=True,
)

# %% [markdown]
# For a small stimulus of this persistence, all that matters is how long the floor will bind. The depth
# of the slump is only a way to set that, and the deepest are far beyond what a tangent can describe.
#
# ## How it misleads: nobody fears the floor
#
# We assumed that people expect no further shocks. In a linear model that is harmless, since good and
# bad shocks cancel in the average. With a floor they do not: the bank can fight a boom, but not a
# deep slump.
#
# Let all be calm today. Next quarter a coin is tossed, once, and demand either falls as in our slump
# or rises by as much. The expected shock is zero, so OccBin has today's economy resting at its steady
# state. But here we can solve our three equations exactly. After the toss nothing is uncertain, so
# our two paths are right. Today's expectations are their average, and one more backward step gives
# today.


# %%
def before_the_toss(size: float) -> np.ndarray:
    outcomes = [solve(sign * size * fading, no_spending)[0][0] for sign in (-1, 1)]
    ahead = np.mean(outcomes, axis=0)
    today = quarter(ahead, binds=False)
    return today if today[2] >= floor else quarter(ahead, binds=True)


sizes = abs(slump) * np.array([1 / 3, 2 / 3, 1, 4 / 3])
exact = np.array([before_the_toss(size) for size in sizes])

# OccBin meets each shock as a surprise, so the quarter before it is calm.
surprise = model.occbin(shocks=pd.DataFrame({"e_d": [0, slump]}), periods=periods)
assert np.allclose(surprise.piecewise.iloc[0], 0)

# %% tags=["remove-input"]
table(
    pd.DataFrame(
        {
            "Quarters at the floor if it goes badly": [
                int(solve(-size * fading, no_spending)[1].sum()) for size in sizes
            ],
            "Output, %": exact[:, 0],
            "Inflation, % a year": 4 * exact[:, 1],
        },
        [f"Shock of ±{size:.3g}" for size in sizes],
    ),
    "The quarter before the toss, solved exactly. OccBin gives zero for output and "
    "inflation in every row.",
)
finding(
    "A risk too small to reach the floor does nothing, as in a linear model. But the mere chance "
    "of our slump lowers output and inflation before anything has happened.",
    holds=[abs(exact[0]) < 1e-9, exact[2, :2] < -1e-9],
)

# %% [markdown]
# OccBin misses any such effect of risk. It is at its best for one large shock that everyone
# understands, and at its worst for an economy that hovers near the floor for years, as Japan's did.
# For that one needs a *global* method, which solves for every state at once and is far slower.
#
# ## Where the book uses it
#
# {doc}`Yoshida <../papers/yoshida>` uses OccBin to let Japan's central bank switch between two
# estimated rules. That lesson then puts a true floor in the same model, and measures the multiplier
# as we did here.
#
# ## Exercises
#
# Put your code in the place of each `...`, and do not round your answers. In the notebook, a check
# tells you whether they are right. It uses the page's variables, so choose new names for yours.
#
# ```{exercise} The first dollar and the last
# :label: occbin-size
#
# In our slump, raise the spending shock from 0.01% of output to 5%, 15% and 30%. What happens to
# the multiplier, and why?
#
# Store the four multipliers at horizon 0, in that order, as `by_stimulus`. Each is the extra output
# over the extra spending, against the same slump with no stimulus.
# ```

# %% tags=["scaffold"]
stimuli = [0.01, 5, 15, 30]  # the model's g is in percent of output

by_stimulus = ...  # the page's multiplier() takes both shocks
quarters_at_floor = ...  # to see why, count occbin(...).binding["zero"] for each


# %% tags=["check"]
def on_impact_by_hand(spending: float) -> float:
    output = solve(slump * fading, spending * fading)[0][0, 0]
    return (output - by_hand[0, 0]) / spending


report.check(
    "by_stimulus",
    by_stimulus,
    expected=lambda: [on_impact_by_hand(each) for each in (0.01, 5, 15, 30)],
    hint="Spending of 5% is 5, not 0.05. Keep the slump in both runs, and take horizon 0.",
)

# %% [markdown]
# ```{solution-start} occbin-size
# :class: dropdown
# ```

# %%
stimuli = [0.01, 5, 15, 30]
by_stimulus = [multiplier(slump, size)[0] for size in stimuli]
rows = {
    f"{size}% of output": {
        "Quarters at the floor": int(occbin(slump, size).binding["zero"].sum()),
        "Multiplier on impact": value,
    }
    for size, value in zip(stimuli, by_stimulus, strict=True)
}
table(
    pd.DataFrame.from_dict(rows, orient="index"), "Ever larger stimulus in one slump."
)

# %% [markdown]
# Enough spending shortens the stay at the floor, and so removes the reason for its own strength. The
# multiplier of the first dollar overstates that of a whole programme. (And at such sizes the linear
# equations are themselves a poor guide.)
#
# ```{solution-end}
# ```
#
# ```{exercise} Too late
# :label: occbin-timing
#
# Our own `solve` takes any path of spending that is known in advance. In our slump, spend 0.1% of
# output in a single quarter, at horizon 0, or 1, and so on up to 6. People learn of the plan when
# the slump begins. When is the best time?
#
# For each date, sum the gain in output over *all* quarters, without discounting, and divide by the
# amount spent. Store the seven results as `by_date`.
# ```


# %% tags=["scaffold"]
def total_multiplier(horizon: int) -> float:
    plan = np.zeros(periods + 1)
    plan[horizon] = 0.1
    # solve(demand, plan)[0] has the columns y, pi and i. So has `by_hand`, which is
    # the slump with no spending.
    return ...


by_date = [total_multiplier(each) for each in range(7)]


# %% tags=["check"]
def totals_by_newton() -> np.ndarray:
    """The library's solver for perfect foresight, which needs no guess of regimes."""
    kinked = dsge.parse(f"""
        var y pi; varexo d g;
        model;
          y - g = y(+1) - g(+1) - {s_c}*(max({phi}*pi, {floor}) - pi(+1) - d);
          pi = {beta}*pi(+1) + {kappa}*(y - {Gamma}*g);
        end;
    """)
    demand, totals = list(slump * fading[:-1]), []
    for date in range(7):
        given = {"d": demand, "g": [0] * date + [0.1]}
        totals.append(
            kinked.foresight(shocks=given, periods=periods).variables["y"].sum()
        )
    return (np.array(totals) - by_hand[:, 0].sum()) / 0.1


report.check(
    "by_date",
    by_date,
    expected=totals_by_newton,
    hint="Output moves before the money is spent, so sum over all quarters. Subtract "
    "the slump with no spending, and divide by 0.1.",
)

# %% [markdown]
# ```{solution-start} occbin-timing
# :class: dropdown
# ```

# %%
rows, by_date = {}, []
for h in range(7):
    g = 0.1 * (np.arange(periods + 1) == h)
    gain = solve(slump * fading, g)[0][:, 0] - by_hand[:, 0]
    by_date.append(gain.sum() / g.sum())
    rows[f"Spent at horizon {h}"] = {
        "At the floor": "yes" if binds[h] else "no",
        "Total multiplier": by_date[h],
    }
table(
    pd.DataFrame.from_dict(rows, orient="index"),
    "One quarter of spending, announced at horizon 0.",
)

# %% [markdown]
# Spending at horizon 0 has a multiplier of exactly one: it changes nothing that is still to come, so
# the real rate stays put. Later spending at the floor raises the inflation expected in every quarter
# before it, and the more such quarters there are, the more it does. So the best time is the last
# quarter at the floor. Once the floor is left, the bank answers with a higher rate. The longer the
# delay, the more of the effect it undoes. Papers that report very large multipliers at the floor
# often assume that the spending stops when the floor is left.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`guerrieri2015` present the method, and compare it with exact solutions.
#   {cite:t}`holden2023` shows when there is no solution, or more than one.
# - {cite:t}`christiano2011` and {cite:t}`woodford2011` explain the multiplier at the lower bound.
# - Chapter 5 of {cite:t}`gali2015` treats monetary policy at the bound, and {cite:t}`fernandez2016`
#   survey the methods that allow for risk.

# %% tags=["remove-input"]
page.colophon(slump=slump, periods=periods)
