"""jupytext -> papermill -> jupyter-book. The interface is the command `fiscalbook build`."""

import sys

# Where JupyterLab is installed, jsonschema spends two seconds on parsers of addresses, which
# nbformat never asks for. It does without them if their package cannot be imported.
if "rfc3987_syntax" not in sys.modules:
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    try:
        import nbformat  # noqa: F401
    finally:
        del sys.modules["rfc3987_syntax"]
