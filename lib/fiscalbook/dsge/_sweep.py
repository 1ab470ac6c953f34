"""A model solved at many points: in compiled code, and by QZ where that cannot decide."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from fiscalbook._base.checks import whole_number
from fiscalbook._base.parallel import in_chunks
from fiscalbook._base.types import FloatArray, IntArray
from fiscalbook._kernels.dsge.solver import DETERMINATE, UNDECIDED, VERDICTS, Sweep, solve_each
from fiscalbook.dsge import _checks as check
from fiscalbook.dsge._failures import SolutionError
from fiscalbook.dsge.solution import Rule, as_responses, first_order, shock_scale, solution_at
from fiscalbook.modfile.compiled import Compiled


@dataclass(frozen=True, eq=False, repr=False)
class Solutions:
    """The result of `Model.solve_many` or `sweep`, with a row or draw for each row of `parameters`.

    `verdict` is "determinate", or the verdict of a `SolutionError`. Without a solution, the
    `steady_state` and the `responses` are NaN.
    """

    verdict: pd.Series
    steady_state: pd.DataFrame
    responses: xr.DataArray
    parameters: pd.DataFrame = field(default_factory=pd.DataFrame)


def near(file: Compiled, names: Sequence[str], known: Rule | None) -> Sweep:
    """What the kernels need, to solve for other values of `names` from a `known` solution."""
    program = file.program
    columns = np.array([file.register(name) for name in names], np.int64)
    s, f = program.lagged, program.leading
    if known is None:
        unknown = np.full(len(program.levels), np.nan)
        return Sweep(program, columns, unknown, np.zeros((len(f), len(s))))
    levels, ahead = known.levels.copy(), known.matrix[f, : len(s)]
    if file.logs:
        levels = np.exp(levels)
        units = np.pad(levels, (0, program.size - len(levels)), constant_values=1)
        ahead = ahead * units[f, None] / units[s]
    return Sweep(program, columns, levels, np.ascontiguousarray(ahead))


def solve_many(
    file: Compiled,
    parameters: pd.DataFrame,
    periods: int,
    variables: Sequence[str] | None,
    jobs: int | None,
) -> Solutions:
    """See `Model.solve_many`."""
    whole_number(periods, "periods")
    names, values = check.parameter_table(file, parameters)
    kept = check.chosen_variables(file, variables)
    rows = np.array([file.variables.index(name) for name in kept], np.int64)

    def slowly(point: FloatArray) -> tuple[FloatArray, Rule] | str:
        r = file.registers(dict(zip(names, point, strict=True)))
        try:
            return r, first_order(file, r)
        except SolutionError as error:
            return error.verdict

    first = next((s[1] for s in map(slowly, values[:20]) if not isinstance(s, str)), None)
    sweep = near(file, names, first)

    def work(part: range, _: object) -> tuple[list[str], FloatArray, FloatArray]:
        points = values[part.start : part.stop]
        codes, levels, paths = _quickly(file, sweep, points, periods, rows)
        verdicts = [VERDICTS[code] for code in codes]
        for k in (k for k, verdict in enumerate(verdicts) if not verdict):
            if isinstance(found := slowly(points[k]), str):
                verdicts[k] = found
            else:
                solution = solution_at(file, *found)
                verdicts[k], levels[k] = VERDICTS[DETERMINATE], solution.steady_state
                paths[k] = solution.responses(periods=periods).values[0][:, rows]
        return verdicts, levels, paths

    parts = in_chunks(work, len(values), chunk=250, seed=0, jobs=jobs, label="Solving")
    verdicts, levels, paths = (np.concatenate(each) for each in zip(*parts, strict=True))
    return Solutions(
        pd.Series(verdicts, parameters.index, name="verdict"),
        pd.DataFrame(levels, parameters.index, file.variables),
        as_responses(file, paths, kept),
        pd.DataFrame(values, parameters.index, names),
    )


def _quickly(
    file: Compiled, sweep: Sweep, points: FloatArray, periods: int, rows: IntArray
) -> tuple[IntArray, FloatArray, FloatArray]:
    """The kernel's verdicts, steady states and responses, in the units that the file asks for."""
    count, shocks = len(points), len(file.shocks)
    codes, deviations = np.empty(count, np.int64), np.zeros((count, shocks))
    levels = np.full((count, len(file.variables)), np.nan)
    paths = np.empty((count, periods, len(rows), shocks))
    if file.steady_state:  # only Python can call it
        codes[:] = UNDECIDED
    else:
        solve_each(sweep, points, rows, codes, levels, deviations, paths)
    if file.logs:
        codes[(levels <= 0).any(axis=1)] = UNDECIDED
    levels[codes != DETERMINATE] = paths[codes != DETERMINATE] = np.nan
    if file.options.number("relative_irf", 0):
        paths *= shock_scale(file, deviations[:, None, None])
    if file.logs:
        paths, levels = paths / levels[:, None, rows, None], np.log(levels)
    return codes, levels, paths
