"""The cell magic %%solution, with which a notebook's solution leaves the student's names alone."""

from typing import Any

from IPython.core.getipython import get_ipython

from fiscalbook._base.namespace import restore


def register() -> None:
    """Teach the magic to the IPython that runs this process, if one does."""
    if (shell := get_ipython()) is None:
        return
    defined: dict[str, dict[str, Any]] = {}

    def solution(label: str, cell: str) -> None:
        """Run a cell. What it defines is seen only by the cells of the solution with this label."""
        before = dict(shell.user_ns)
        shell.user_ns.update(defined.get(label, {}))
        try:
            shell.run_cell(cell)
        finally:
            defined[label] = restore(shell.user_ns, before)

    shell.register_magic_function(solution, "cell")
