"""What can be wrong with external instruments, and how strong they are."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from fiscalbook import FiscalbookError
from fiscalbook._base.calendar import matched
from fiscalbook._base.checks import instance, one_of
from fiscalbook._base.messages import notice
from fiscalbook._base.types import FloatArray
from fiscalbook.var import _checks as check
from fiscalbook.var._regression import least_squares

FEWEST = 12  # periods with an instrument, beyond one for each instrument


def shock_variables(shocks: str | Sequence[str], variables: list[str]) -> list[str]:
    """The different variables of the VAR whose shocks are wanted."""
    instance(shocks, Iterable, "shocks must name a variable of the VAR, or list several")
    names = [shocks] if isinstance(shocks, str) else list(shocks)
    for name in names:
        one_of(name, variables, "variable")
    if not names or len(set(names)) < len(names):
        raise FiscalbookError(f"shocks must name at least one variable, and none twice: {names}.")
    return names


def observed(instruments: pd.Series | pd.DataFrame, index: pd.Index, shocks: int) -> pd.DataFrame:
    """The instruments in the periods of the residuals, with NaN wherever any one is missing."""
    instance(instruments, pd.Series | pd.DataFrame, "The instruments must be a Series or DataFrame")
    given = pd.DataFrame(instruments).rename(columns=str)
    if given.shape[1] < shocks:
        raise FiscalbookError(
            f"{shocks} shocks need at least as many instruments, but there are {given.shape[1]}."
        )
    frame = matched(given, index, "The instrument")
    known = frame.notna().all(axis=1).to_numpy()
    if known.sum() < FEWEST + frame.shape[1]:
        span = f"from {given.index[0]} to {given.index[-1]}" if len(given) else "nowhere"
        raise FiscalbookError(
            f"The instruments have values in {known.sum()} of the VAR's periods, {index[0]} to "
            f"{index[-1]}, and need {FEWEST + frame.shape[1]}. Their own index runs {span}."
        )
    values = check.numbers(frame[known], "The instruments")
    check.rank(np.c_[np.ones(len(values)), values], ["constant", *values.columns])
    first, last = np.flatnonzero(known)[[0, -1]]
    if gaps := int((~known[first:last]).sum()):
        notice(
            f"The instruments are missing in {gaps} periods between {index[first]} and "
            f"{index[last]}, which are left out. If nothing happened in those, fill them with 0."
        )
    return values.set_axis(index[known]).reindex(index)


def first_stage(u: FloatArray, z: FloatArray, names: list[str]) -> pd.DataFrame:
    """Each column of u on a constant and z: Sanderson and Windmeijer's (2016) conditional F.

    What the other columns explain of it, by two-stage least squares, is taken out first. So with
    a single column this is the ordinary F. The robust one has White's errors (HC1).
    """
    u, z, (size, r) = u - u.mean(axis=0), np.linalg.qr(z - z.mean(axis=0)).Q, z.shape
    free, surplus, rows = size - r - 1, r - len(names) + 1, []
    for j in range(len(names)):
        others = np.delete(u, j, axis=1)
        rest = u[:, j] - others @ least_squares(z.T @ others, z.T @ u[:, [j]])[0][:, 0]
        slopes = z.T @ rest
        v = rest - z @ slopes
        white = (z.T * v**2) @ z * size / free
        with np.errstate(divide="ignore"):
            usual = slopes @ slopes / (v @ v / free)
        robust = slopes @ np.linalg.solve(white, slopes) if v.any() else np.inf
        rows.append((usual / surplus, robust / surplus, slopes @ slopes / (rest @ rest), size))
    return pd.DataFrame(rows, names, ["f", "robust_f", "r_squared", "observations"])
