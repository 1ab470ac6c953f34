"""jupytext -> papermill -> jupyter-book. The interface is the command `fiscalbook build`."""
