"""A DSGE model, read from a Dynare file: as many equations as variables,

    E_t f(y_{t-1}, y_t, y_{t+1}, e_t) = 0,    e_t ~ N(0, Sigma).

`Model.solve` finds its steady state (see `steady`) and its first-order solution (`solution`).
`Model.occbin` follows it through a bound that binds for a time (`occbin`), and `Model.foresight`
through a future that is known (`foresight`).
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fiscalbook import FiscalbookError, modfile
from fiscalbook._base.checks import whole_number
from fiscalbook._base.doubts import switches
from fiscalbook._base.messages import notice
from fiscalbook._base.words import some
from fiscalbook.dsge import _checks as check
from fiscalbook.dsge._boundaries import boundaries
from fiscalbook.dsge._sweep import Solutions, solve_many
from fiscalbook.dsge.foresight import Foresight, foresight
from fiscalbook.dsge.occbin import Piecewise, piecewise
from fiscalbook.dsge.priors import Prior, file_priors
from fiscalbook.dsge.solution import Solution, first_order, solution_at
from fiscalbook.dsge.steady import free_levels
from fiscalbook.modfile.compiled import Compiled, Estimated, SteadyState


def load(
    path: str | Path,
    *,
    macros: Mapping[str, Any] | None = None,
    experiment: int = 1,
    steady_state: SteadyState | None = None,
) -> "Model":
    """Read a Dynare file, as it stands at its solving command number `experiment`.

    Those commands are stoch_simul, estimation, occbin_solver, perfect_foresight_solver and simul.
    `macros` are macro variables. They replace any @#define of the same name in the file.
    `steady_state` does the work of a _steadystate.m file. It gets a dict of the parameters and
    exogenous variables, and returns a dict of the variables and of any parameters that it sets.
    """
    return Model(*modfile.read(Path(path).expanduser(), macros or {}, experiment, steady_state))


def parse(
    text: str,
    *,
    macros: Mapping[str, Any] | None = None,
    experiment: int = 1,
    steady_state: SteadyState | None = None,
) -> "Model":
    """Read a model from a string, as `load` does from a file. It cannot read other files."""
    return Model(*modfile.read(text, macros or {}, experiment, steady_state))


class Model:
    """A model with its derivatives, made by `load` or `parse`. A notebook shows its equations.

    `variables`, `shocks` and `parameters` are names, in the order of their declaration.
    `long_names` maps each to its long_name, and `notices` holds what the reader had to say.
    `observed` holds the names in varobs, and `constraints` those in occbin_constraints.
    """

    def __init__(self, file: Compiled, estimated: Estimated | None = None) -> None:
        self._file, self._estimated = file, estimated or Estimated()
        self.variables = file.variables
        self.shocks = file.shocks
        self.parameters = file.parameters
        self.observed = self._estimated.observed
        self.constraints = file.constraints.names
        self.long_names = dict(file.long_names)
        self.notices = file.notices
        self._doubts_levels = file.curved and file.program.search and not file.steady_state
        check.numeric_options(file)
        for message in file.notices:
            notice(message)

    def __repr__(self) -> str:
        counts = len(self.variables), len(self.shocks), len(self.parameters)
        return "<Model: {} variables, {} shocks, {} parameters>".format(*counts)

    @property
    def priors(self) -> dict[str, Prior]:
        """The priors of estimated_params, by name: "rho", "stderr e" or "corr e, u"."""
        return file_priors(self._file, self._estimated)

    def latex(self, *names: str) -> str:
        """The equations with these name tags, or all with their local variables, as LaTeX.

        An equation that depends on a constraint comes in each of its versions.
        """
        return self._file.latex(names)

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"

    def solve(self, parameters: Mapping[str, float] | None = None) -> Solution:
        """The steady state and the first-order solution, or a `SolutionError` that says why not.

        `parameters` replace the file's values, and whatever the file computes from them follows.
        "stderr e" sets a shock's standard deviation. Constraints are taken to be slack.
        """
        r = self._file.registers(parameters)
        solution = solution_at(self._file, r, first_order(self._file, r))
        if self._doubts_levels and (free := free_levels(self._file, r)):
            self._doubts_levels = False  # once is enough
            notice(
                f"The steady state is not unique: the level of {some(free)} is free. The responses "
                "may depend on it, and Dynare may choose another. Fix it in steady_state_model."
            )
        return solution

    def solve_many(
        self,
        parameters: pd.DataFrame,
        *,
        periods: int = 40,
        variables: Sequence[str] | None = None,
        jobs: int | None = None,
    ) -> Solutions:
        """Solve for each row of `parameters`, in compiled code.

        Naming `variables` keeps only their responses, which saves memory. A row that the fast
        method cannot decide goes to `solve`. Where the steady state must be searched for, the
        search starts from that of the first row that has one.
        """
        return solve_many(self._file, parameters, periods, variables, jobs)

    def sweep(
        self,
        ranges: Mapping[str, tuple[float, float]],
        *,
        draws: int = 1000,
        periods: int = 40,
        variables: Sequence[str] | None = None,
        seed: int = 0,
        jobs: int | None = None,
    ) -> Solutions:
        """`solve_many` for parameters drawn uniformly and independently from their `ranges`."""
        whole_number(draws, "draws")
        whole_number(seed, "seed", 0)
        low, high = check.range_ends(ranges)
        values = np.random.default_rng(seed).uniform(low, high, (draws, len(low)))
        table = pd.DataFrame(values, columns=list(ranges))
        return self.solve_many(table, periods=periods, variables=variables, jobs=jobs)

    def occbin(
        self,
        parameters: Mapping[str, float] | None = None,
        *,
        shocks: pd.DataFrame | None = None,
        periods: int | None = None,
        carry_guess: bool = True,
    ) -> Piecewise:
        """The path from the steady state under the occbin_constraints, with surprise shocks.

        `shocks` has a row a period and a column a shock, and replaces the file's shocks(surprise).
        `periods` defaults to the file's simul_periods, or 100, and is at least the shocks' span.
        The regimes foreseen in one period are the next one's first guess, unless `carry_guess` is
        False: then each shock starts from the guess that no constraint will bind.
        """
        switches(carry_guess=carry_guess)
        return piecewise(self._file, self._file.registers(parameters), shocks, periods, carry_guess)

    def foresight(
        self,
        parameters: Mapping[str, float] | None = None,
        *,
        shocks: Mapping[str, Any] | pd.DataFrame | None = None,
        permanent: Mapping[str, float] | None = None,
        initial: Mapping[str, float] | None = None,
        periods: int | None = None,
        linear: bool | None = None,
    ) -> Foresight:
        """The exact path when all shocks are known from period 1: the file's experiment, or yours.

        A file that sets up no path starts and ends at its steady state, and has 200 `periods`.
        `permanent` gives exogenous variables new levels from period 1 on, and the path then ends
        at their steady state. `shocks` replace the file's: for each exogenous variable, its levels
        as a list from period 1, or by period. `initial` gives values before period 1. With
        `linear`, the equations are first linearised at the terminal values.
        """
        switches(linear=linear)
        file = self._file
        linear = "linear_approximation" in file.options if linear is None else linear
        with np.errstate(all="ignore"):
            given = boundaries(
                file, file.registers(parameters), periods, shocks, permanent, initial
            )
            return foresight(file, given, linear)


def compiled(model: Model) -> tuple[Compiled, Estimated]:
    """What a model was made from. It is for the library's own methods, and may change."""
    if not isinstance(model, Model):
        raise FiscalbookError("Give a model from dsge.load or dsge.parse.")
    return model._file, model._estimated  # noqa: SLF001
