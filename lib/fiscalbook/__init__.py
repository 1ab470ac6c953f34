"""Executable papers on fiscal policy, and the small library that recomputes them.

Import the part you need: `fiscalbook.data`, `.var`, `.dsge`, `.responses`, `.robustness`,
`.report` or `.cluster`.
"""

__version__ = "0.2.0"


class FiscalbookError(ValueError):
    """A problem that the user can mend. The message names the cause and what to do."""
