"""How hot loops are compiled."""

import contextlib
import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import filelock
import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock

F = TypeVar("F", bound=Callable[..., Any])
COMPILED = not numba.config.DISABLE_JIT  # type: ignore[attr-defined]
PATIENCE = 60  # seconds to wait for another process that is compiling the same kernel


def kernel(function: F) -> F:
    """Compile on first use and cache on disk. Sums may be reordered; NaN keeps its meaning.

    numba renews a cached kernel only when its own file changes, so kernels that call each
    other belong in one file, or use the wrapper in `_kernels.dsge`.

    With NUMBA_DISABLE_JIT=1 it stays Python, and arithmetic gives inf or NaN without a warning.
    """
    if not COMPILED:
        return np.errstate(all="ignore")(function)
    options: dict[str, Any] = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy"}
    try:
        compiled = numba.njit(cache=True, nogil=True, **options)(function)
        lock = Path(compiled.stats.cache_path, f"{function.__module__}.{function.__name__}.lock")
        compiled.compile = functools.partial(_in_turn, compiled.compile, lock)
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        compiled = numba.njit(nogil=True, **options)(function)
    # Pickled by name, so that a worker in another process loads it from its own cache.
    compiled.__reduce_ex__ = lambda _: function.__name__
    return cast(F, compiled)


def _in_turn(compile_or_load: Callable[[Any], Any], lock: Path, signature: Any) -> Any:
    """Of several processes that need a kernel, one compiles it and the others load the result."""
    with global_compiler_lock, contextlib.ExitStack() as held:  # in this order, or threads jam
        with contextlib.suppress(OSError):  # the lock only saves work, so do without it if need be
            held.enter_context(filelock.FileLock(lock, PATIENCE))
        return compile_or_load(signature)


def interpreted(function: F) -> F:
    """A kernel as plain Python, for work too small to wait for the compiler."""
    return cast(F, getattr(function, "py_func", function))
