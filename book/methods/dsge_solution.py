# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Solving a DSGE model
#
# What people do today depends on what they expect tomorrow, which depends on what they do today. How do
# we get a multiplier out of that circle?
#
# **Look for a rule that comes true when people believe it, and check that there is only one.**

# %% tags=["remove-input"]
from fiscalbook import report

report.first_screen()

# %% [markdown]
# A *dynamic stochastic general equilibrium* model, or **DSGE** model, is a list of equations that
# say how households, firms and the government behave. Read the {doc}`primer on VARs <vars>` first.
# This page has no data: every number comes from a small **model**, with parameters chosen for
# illustration. You will learn how to
#
# - find a model's steady state, and make the model linear around it;
# - solve for the rule that makes expectations come true;
# - check that there is exactly one such rule;
# - write the model as a Dynare file, and let the library do all three.

# %%
import numpy as np
import pandas as pd
from scipy import linalg

from fiscalbook import dsge, report, responses
from fiscalbook.report import COLOURS, figure, finding, number, say, table

page = report.Page()

# %% tags=["parameters"]
phi = 1.5  # the central bank's response to inflation
rho = 0.8  # the persistence of spending
periods = 16  # horizons 0 to 15; horizon 0 is the impact

# %% [markdown]
# ## A small New Keynesian model
#
# **Households** like consumption $C_t$ and dislike work $N_t$, with the utility
# $\log C_t - \chi N_t^2/2$. They discount each quarter by the factor $\beta$. A dollar saved becomes
# $R_t$ dollars, while prices rise by the factor $\Pi_{t+1}$. At the best plan, saving it is as good
# as spending it. With $\mathrm{E}_t$ for what they expect today, this is the *Euler equation*:
#
# $$
# \frac{1}{C_t} = \beta\, \mathrm{E}_t \frac{R_t}{\Pi_{t+1}\, C_{t+1}} .
# $$
#
# They work until the real wage equals the pain of one more hour, measured in goods, which is
# $\chi C_t N_t$.
#
# **Firms** make a unit of output with an hour of work, so $Y_t = N_t$, and the wage is their marginal
# cost. They face a demand with the elasticity $\eta$, and would like to keep that cost at
# $(\eta - 1)/\eta$ of their price. But changing prices uses up a share $\psi(\Pi_t - 1)^2/2$ of output.
# So they raise them gradually, when costs are high or when they expect to raise them tomorrow:
#
# $$
# \begin{aligned}
# (\Pi_t - 1)\,\Pi_t = {}& \frac{\eta}{\psi} \left( \chi C_t Y_t - \frac{\eta - 1}{\eta} \right) \\
# &+ \beta\, \mathrm{E}_t \frac{C_t\, Y_{t+1}}{C_{t+1}\, Y_t}\, (\Pi_{t+1} - 1)\,\Pi_{t+1} .
# \end{aligned}
# $$
#
# **The government** buys $\bar G + g_t$, and pays with lump-sum taxes, which do not depend on what
# anyone does. The extra spending has the persistence $\rho$, so that
# $g_t = \rho\, g_{t-1} + \varepsilon_t$. The central bank answers inflation with the strength
# $\phi$, setting $R_t = \Pi_t^{\phi} / \beta$. All output is used:
#
# $$
# Y_t = C_t + \bar G + g_t + \tfrac{\psi}{2} (\Pi_t - 1)^2\, Y_t .
# $$
#
# ## Step 1: the steady state
#
# The **steady state** is where the economy rests when nothing disturbs it. To find it, switch off
# the shocks and drop the dates. The Euler equation and the bank's rule then give $\Pi = 1$ and
# $R = 1/\beta$. We choose $\chi$ so that $Y = 1$, which leaves consumption the share
# $s_c = 1 - \bar G$.
#
# ## Step 2: make it linear
#
# Replace each equation by its tangent at the steady state. Write $y_t = Y_t - 1$ and
# $\pi_t = \Pi_t - 1$, and $i_t = \log \beta R_t$ for the interest rate's gap. The cost of changing
# prices is a square, so it drops out, and consumption is $s_c + y_t - g_t$. Its log therefore moves
# by $(y_t - g_t)/s_c$. Put that in the log of the Euler equation, for the first line below. The log
# of marginal cost, $\chi C_t Y_t$, moves by $(y_t - g_t)/s_c + y_t$, which gives the second:
#
# $$
# \begin{aligned}
# y_t - g_t &= \mathrm{E}_t (y_{t+1} - g_{t+1}) - s_c\,(i_t - \mathrm{E}_t \pi_{t+1}), \\
# \pi_t &= \beta\, \mathrm{E}_t \pi_{t+1} + \kappa\,(y_t - \Gamma g_t), \\
# i_t &= \phi\, \pi_t .
# \end{aligned}
# $$
#
# The second line is the *Phillips curve*, with $\Gamma = 1/(1 + s_c)$ and
# $\kappa = (\eta - 1)/(\psi\, s_c \Gamma)$. If prices were flexible, $\kappa$ would be infinite and the
# multiplier would be $\Gamma$: taxes make people poorer, so they work more.
#
# Any linear model can be stacked in one form. With $x_t = (y_t, \pi_t, i_t, g_t)'$ and a row for each
# equation, we get four matrices, which the code calls `lead`, `now`, `lag` and `shock`:
#
# $$
# F_+\, \mathrm{E}_t x_{t+1} + F_0\, x_t + F_-\, x_{t-1} + F_\varepsilon\, \varepsilon_t = 0 .
# $$

# %%
beta, s_c, eta, psi = 0.99, 0.8, 6, 250
Gamma = 1 / (1 + s_c)
kappa = (eta - 1) / (psi * s_c * Gamma)


def matrices(phi: float, rho: float) -> tuple:
    lead, now, lag = np.zeros((3, 4, 4))  # the columns are y, pi, i and g
    now[0], lead[0] = [1, 0, s_c, -1], [-1, -s_c, 0, 1]  # Euler equation
    now[1], lead[1] = [-kappa, 1, 0, kappa * Gamma], [0, -beta, 0, 0]  # Phillips curve
    now[2] = [0, -phi, 1, 0]  # the bank's rule
    now[3], lag[3] = [0, 0, 0, 1], [0, 0, 0, -rho]  # spending
    return lead, now, lag, np.array([0, 0, 0, -1])


# %% [markdown]
# ## Step 3: solve for the rule
#
# We cannot simulate this yet, because today depends on the expectation of tomorrow. A **solution** is a
# rule that gives today from the past and the shock alone:
#
# $$
# x_t = B\, x_{t-1} + A\, \varepsilon_t .
# $$
#
# That is a {doc}`VAR <vars>`, whose $B$ and $A$ come from theory. Suppose that people forecast with
# some rule, so that $\mathrm{E}_t x_{t+1} = B x_t$. Put this in the model and solve for $x_t$:
#
# $$
# x_t = -(F_+ B + F_0)^{-1} (F_-\, x_{t-1} + F_\varepsilon\, \varepsilon_t) .
# $$
#
# So one rule believed leads to another rule followed. Expectations are *rational* when the two are the
# same. Start from $B = 0$, and go round until nothing changes.


# %%
def solve(
    lead: np.ndarray, now: np.ndarray, lag: np.ndarray, shock: np.ndarray
) -> tuple:
    B = np.zeros_like(now)
    for _ in range(2000):
        B = -np.linalg.solve(lead @ B + now, lag)
    assert np.allclose(lead @ B @ B + now @ B + lag, 0)  # believed = followed
    return B, -np.linalg.solve(lead @ B + now, shock)


def follow(B: np.ndarray, A: np.ndarray) -> np.ndarray:
    return np.array([np.linalg.matrix_power(B, h) @ A for h in range(periods)])


B, A = solve(*matrices(phi, rho))
by_hand = follow(B, A)

# %% [markdown]
# This model is small enough to check with a pencil. Spending is its only memory, so guess that
# $y_t = M g_t$, and that inflation is in proportion too. Every expectation is then $\rho$ times
# today's value, and the three equations give $M$ {cite:p}`woodford2011`. It is the
# {term}`integral multiplier` at every horizon:
#
# $$
# M = \frac{1 - \rho + \omega\, \Gamma}{1 - \rho + \omega}, \qquad
# \omega = \frac{s_c\, \kappa\, (\phi - \rho)}{1 - \beta\rho} .
# $$
#
# If $\phi > \rho$, it is a weighted average of one and $\Gamma$. The weight $\omega$ is large when
# prices are flexible or the bank answers inflation strongly.


# %%
def pencil(phi: float, rho: float) -> float:
    omega = s_c * kappa * (phi - rho) / (1 - beta * rho)
    return (1 - rho + omega * Gamma) / (1 - rho + omega)


assert np.isclose(A[0], pencil(phi, rho))

# %% [markdown]
# ## The same, from a model file
#
# With forty equations, that algebra is best left to a computer. The library reads the language of
# Dynare, the field's standard program, in which `C(+1)` is next quarter's expected value and `g(-1)`
# last quarter's. We give it the *nonlinear* equations and a rough guess of the steady state, so it
# checks our algebra too.
# Its code for steps 1 and 3 is in {doc}`dsge.steady </book/source/dsge_steady>` and
# {doc}`dsge.solution </book/source/dsge_solution>`.

# %%
model = dsge.parse("""
    var Y C Pi i g;
    varexo e;
    parameters beta s_c eta psi chi phi rho;
    beta = 0.99; s_c = 0.8; eta = 6; psi = 250; phi = 1.5; rho = 0.8;
    chi = (eta - 1)/(eta*s_c);

    model;
      1/C = exp(i)/(Pi(+1)*C(+1));    // beta*R is exp(i)
      (Pi - 1)*Pi = eta/psi*(chi*C*Y - (eta - 1)/eta)
          + beta*C*Y(+1)/(C(+1)*Y)*(Pi(+1) - 1)*Pi(+1);
      Y = C + (1 - s_c) + g + psi/2*(Pi - 1)^2*Y;
      i = phi*log(Pi);
      g = rho*g(-1) + e;
    end;

    initval; Y = 0.9; C = 0.7; Pi = 1; end;
    shocks; var e; stderr 0.01; end;
""")
solution = model.solve({"phi": phi, "rho": rho})
percent = 100 * solution.responses(periods=periods).sel(shock="e", draw=0)

assert np.allclose(solution.steady_state, [1, s_c, 1, 0, 0])
assert np.allclose(percent.sel(variable=["Y", "Pi", "i", "g"]), by_hand)

# %% tags=["remove-input"]
QUARTERS = "Quarters after the shock"
fig, axes = report.panels(1, 2, x=QUARTERS)
left, right = axes.flat
for ax, scale, name, label, colour, style in [
    (left, 1, "g", "Spending", "context", ":"),
    (left, 1, "Y", "Output", "estimate", "-"),
    (left, 1, "C", "Consumption", "alternative", "--"),
    (right, 4, "i", "Interest rate", "published", "-."),
    (right, 4, "Pi", "Inflation", "stress", "-"),
]:
    line = scale * percent.sel(variable=name)
    report.plot_response(ax, line, color=COLOURS[colour], linestyle=style, label=label)
left.set(title="Quantities", ylabel="Percent of output")
right.set(title="Rates", ylabel="Points a year")
figure(
    fig,
    "The model's responses to spending of 1% of output.",
    alt="Spending, output, consumption, inflation and the interest rate return to the steady state.",
)
multiplier = responses.multiplier(percent, output="Y", spending="g", ratio=1)
M = multiplier.sel(horizon=0).item()
say(f"The multiplier is {number(M)}.")
finding(
    "In a small New Keynesian model with an active central bank, spending crowds out some "
    "consumption, so the multiplier is below one.",
    holds=[phi > 1, 0 < M < 1, percent.sel(variable="C", horizon=0) < 0],
    top=True,
)

# %% [markdown]
# Spending raises demand, and with it costs and inflation. An *active* bank, one with $\phi > 1$, raises
# the interest rate by more than inflation, so households put off consumption. The multiplier thus
# belongs to the central bank as much as to the government.
#
# ## How it misleads: a solution is not the solution
#
# Our loop found *a* rule. It never asked whether there are others. Try a timid central bank, with
# $\phi = 0.8$.

# %%
timid = matrices(0.8, rho)
B_timid, A_timid = solve(*timid)

# %% [markdown]
# The loop converges, and its check passes. To see what it missed, look for paths $x_t = \lambda^t v$
# that meet the equations with no shock at all. They need
#
# $$
# (F_+ \lambda^2 + F_0\, \lambda + F_-)\, v = 0 ,
# $$
#
# which is an eigenvalue problem with $2n$ roots for $n$ variables, counting zeros and infinities.
# We rule out paths that explode, so $B$ must be built from $n$ roots with $|\lambda| < 1$. This
# gives the **Blanchard–Kahn condition** {cite:p}`blanchard1980`. With exactly $n$ stable roots
# there is one solution, provided that their vectors $v$ are linearly independent. With fewer there
# is none. With more there are many, and the model is **indeterminate**.


# %%
def stable_roots(lead: np.ndarray, now: np.ndarray, lag: np.ndarray) -> tuple:
    """The stable roots and their vectors v, from the stacked system in (v, lambda v)."""
    eye, zero = np.eye(4), np.zeros((4, 4))
    roots, vectors = linalg.eig(
        np.block([[zero, eye], [-lag, -now]]), np.block([[eye, zero], [zero, lead]])
    )
    stable = abs(roots) < 1
    return roots[stable].real, vectors[:4, stable].real


assert len(stable_roots(*matrices(phi, rho)[:3])[0]) == 4
roots, vectors = stable_roots(*timid[:3])
assert len(roots) == 5

# %% [markdown]
# The spare root describes a boom that feeds itself. People expect inflation, the timid bank lets the
# real interest rate fall, demand rises, and the inflation arrives. We can add any amount of that path
# to our solution, and every equation still holds.

# %%
# The spare root is the one that is not zero and leaves spending alone.
spare = np.argmax((abs(roots) > 1e-9) & (abs(vectors[3]) < 1e-9))
boom = np.outer(
    roots[spare] ** np.arange(periods), vectors[:, spare] / vectors[0, spare]
)
rivals = {
    size: follow(B_timid, A_timid) + size * boom for size in (-1, -0.5, 0, 0.5, 1)
}

lead, now, lag, shock = timid
for x in rivals.values():
    assert np.allclose(lead @ x[1] + now @ x[0] + shock, 0)
    assert np.allclose(x[2:] @ lead.T + x[1:-1] @ now.T + x[:-2] @ lag.T, 0)

# %% [markdown]
# So the timid economy has any multiplier you like, and the loop's tidy answer was only one of them. The
# library counts the roots before it answers.

# %%
try:
    model.solve({"phi": 0.8, "rho": rho})
except dsge.SolutionError as error:
    say(f"*{error}*")

# %% tags=["remove-input"]
fig, axes = report.panels(
    1, 2, x=QUARTERS, y="Output, percent", share_y=True, height=3.4
)
left, right = axes.flat
report.plot_response(left, percent.sel(variable="Y"))
right.axhline(0, color=COLOURS["context"], linewidth=0.7)
for size, x in rivals.items():
    right.plot(x[:, 0], color=COLOURS["stress"], linewidth=1 if size else 1.8)
left.set_title(f"An active bank, φ = {phi}: one path")
right.set(title="A timid bank, φ = 0.8: many", xticks=range(0, periods, 4))
figure(
    fig,
    "The figure to remember. Output in the model, after spending rises by 1% of output. "
    "Every line meets all of its model's equations. The thick one on the right is "
    "the one that this page's loop finds.",
    alt="One path of output under an active central bank, and a fan of five under a timid one.",
    top=True,
)
finding(
    "If the bank raises its rate by less than inflation, many paths meet the same equations, and "
    "the model has no single multiplier.",
    holds=[len(roots) > 4, np.ptp([x[0, 0] for x in rivals.values()]) > 0],
    top=True,
)

# %% [markdown]
# Like Dynare, the library counts from the other side, and wants as many explosive roots as there are
# variables with a lead. The two counts are the same condition.
#
# Keep step 2 in mind, too. A tangent is good only near the steady state, and in a linear model a
# cut is always the mirror image of a rise. The primers on {doc}`perfect foresight <foresight>` and
# on {doc}`bounds <occbin>` go beyond that.
#
# ## Where the book uses it
#
# {doc}`Kato and Miyamoto <../papers/kato_miyamoto>` solve a model with unemployment in this way.
# {doc}`Morita <../papers/morita>` solves a larger New Keynesian model for thousands of sets of
# parameters, some of which fail the count of roots. {doc}`Yoshida <../papers/yoshida>` estimates
# one, as the {doc}`primer on estimation <bayesian_estimation>` explains.
#
# ## Exercises
#
# Put your code in the place of each `...`, and do not round your answers. In the notebook, a check
# tells you whether they are right. It uses the page's variables, so choose new names for yours.
#
# ```{exercise} Whose multiplier?
# :label: dsge_solution-policy
#
# Use `model.solve_many` to find the multiplier for several values of $\phi$ and $\rho$. Can it
# exceed one? Store the multipliers for $\rho = 0.95$ and $\phi$ of 1.01, 1.5 and 3, in dollars for
# a dollar, as the list `by_bank`.
#
# Below which $\phi$ does the solution stop being unique? Store that value, to within 0.02, as
# `border`.
# ```

# %% tags=["scaffold"]
cases = pd.DataFrame({"phi": [1.01, 1.5, 3], "rho": 0.95})  # a row for each model

solved = ...  # it has `responses`, with a draw for each row, and a `verdict` on each
by_bank = ...
border = ...  # try other rows, and read their verdicts


# %% tags=["check"]
def count_stable(bank: float) -> int:
    return len(stable_roots(*matrices(bank, rho)[:3])[0])


report.check(
    "by_bank",
    by_bank,
    expected=lambda: [pencil(each, 0.95) for each in (1.01, 1.5, 3)],
    hint="The responses are to a shock of 0.01, so divide that of `Y` by that of `g`.",
)
report.check(
    "border",
    border,
    holds=lambda at: count_stable(at - 0.021) > 4 and count_stable(at + 0.021) == 4,
    hint="The page found many solutions at 0.8, and one at 1.5. Search between the two, "
    "in small steps.",
)

# %% [markdown]
# ```{solution-start} dsge_solution-policy
# :class: dropdown
# ```

# %%
grid = pd.MultiIndex.from_product([[0.99, 1.01, 1.5, 3], [0, 0.8, 0.95]])
cases = grid.to_frame(index=False, name=["phi", "rho"])
solved = model.solve_many(cases, periods=1)
cases["M"] = 100 * solved.responses.sel(variable="Y", shock="e", horizon=0)

unique = cases[solved.verdict == "determinate"]
assert np.allclose(unique["M"], pencil(unique["phi"], unique["rho"]))
by_bank = list(unique.query("rho == 0.95")["M"])
border = (cases.drop(unique.index)["phi"].max() + unique["phi"].min()) / 2
table(
    cases.pivot(index="phi", columns="rho", values="M")
    .add_prefix("ρ = ")
    .add_prefix("φ = ", axis=0),
    "The multiplier. A dash means no unique stable solution.",
)

# %% [markdown]
# The border is $\phi = 1$, the *Taylor principle*. Above it $\phi > \rho$, so $\omega$ is positive
# and the multiplier lies between $\Gamma$ and one. To get more, a model needs something else, such as
# households who spend what they earn, or a bank that does not react.
#
# ```{solution-end}
# ```
#
# ```{exercise} A bank that moves slowly
# :label: dsge_solution-smoothing
#
# Change the rule to $i_t = 0.8\, i_{t-1} + 0.2\, \phi\, \pi_t$, and keep the page's `phi` and
# `rho`. The pencil solution no longer works. Why not?
#
# Change the matrices, count the stable roots, and solve the model. Store the integral multipliers
# at horizons 0 and 7 as the list `slow_multipliers`.
# ```

# %% tags=["scaffold"]
slow_lead, slow_now, slow_lag, slow_shock = matrices(phi, rho)
# Row 2 is the bank's rule, with every term moved to the left. Change it in two of
# the matrices. Their columns are y, pi, i and g.

slow_paths = ...  # solve, and then follow
slow_multipliers = [..., ...]


# %% tags=["check"]
def slow_by_library() -> np.ndarray:
    slow = dsge.parse(f"""
        var y pi i g; varexo e;
        model(linear);
          y - g = y(+1) - g(+1) - {s_c}*(i - pi(+1));
          pi = {beta}*pi(+1) + {kappa}*(y - {Gamma}*g);
          i = 0.8*i(-1) + 0.2*{phi}*pi;
          g = {rho}*g(-1) + e;
        end;
        shocks; var e; stderr 1; end;
    """)
    paths = slow.solve().responses(periods=8)
    found = responses.multiplier(paths, output="y", spending="g", ratio=1)
    return found.sel(horizon=[0, 7]).to_numpy()


report.check(
    "slow_multipliers",
    slow_multipliers,
    expected=slow_by_library,
    hint="Last quarter's rate changes its sign when it moves to the left, and the "
    "response to inflation shrinks too. Sum both paths before you divide.",
)

# %% [markdown]
# ```{solution-start} dsge_solution-smoothing
# :class: dropdown
# ```

# %%
lead, now, lag, shock = matrices(0.2 * phi, rho)
lag[2, 2] = -0.8
assert len(stable_roots(lead, now, lag)[0]) == 4

y, _, _, g = follow(*solve(lead, now, lag, shock)).cumsum(axis=0).T
slow_multipliers = (y / g)[[0, 7]]
banks = {"Quick bank": [A[0], A[0]], "Slow bank": slow_multipliers}
table(pd.DataFrame(banks, ["On impact", "Over two years"]), "The integral multiplier.")

# %% [markdown]
# Last quarter's interest rate is now a second memory, so output is no longer in proportion to spending,
# and the multiplier depends on the horizon. The loop needed no change.
#
# ```{solution-end}
# ```
#
# ## Further reading
#
# - {cite:t}`gali2015` is the standard text on the New Keynesian model.
# - {cite:t}`fernandez2016` survey the ways to solve and to estimate DSGE models.
#   {cite:t}`blanchard1980` give the condition for a unique solution.
# - {cite:t}`baxter1993` work out the multiplier with flexible prices, and {cite:t}`woodford2011` with
#   sticky ones.

# %% tags=["remove-input"]
page.colophon(phi=phi, rho=rho, periods=periods)
