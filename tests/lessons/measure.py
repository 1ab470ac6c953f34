"""The size of each lesson: `python tests/lessons/measure.py [NAME ...]`.

Words are those of Markdown cells, findings and `say`, without formulas. Exhibits are the calls
that show a figure or a table, so one in a loop counts once. Code is counted in non-blank lines,
with the exercises' scaffolds and without their checks.
"""

import ast
import re
import sys

import pandas as pd

if __package__:
    from .editing import BOOK, calls, cells_of, page_file, visible
else:  # run as a script
    from editing import BOOK, calls, cells_of, page_file, visible

EXHIBITS = {"responses", "series", "figure", "dial", "table", "beside", "specification_curve"}
FORMULA = re.compile(r"\$\$.*?\$\$|\$[^$]*\$|```\{math\}.*?```", re.DOTALL)


def measure(path):
    cells = cells_of(path)
    code = [cell for cell in cells if cell.cell_type == "code"]
    prose, exhibits, findings = [c.source for c in cells if c.cell_type == "markdown"], 0, 0
    for owner, name, call in (found for cell in code for found in calls(cell.source)):
        exhibits += name in EXHIBITS and owner in ("", "report", "card")
        findings += name == "finding"
        if name in ("say", "finding") and call.args:
            parts = getattr(call.args[0], "values", call.args[:1])
            prose += [str(part.value) for part in parts if isinstance(part, ast.Constant)]
    lines = [sum(bool(line.strip()) for line in cell.source.splitlines()) for cell in code]
    shown = [count for count, cell in zip(lines, code, strict=True) if visible(cell)]
    return {
        "lines": len(path.read_text("utf-8").splitlines()),
        "words": sum(len(re.findall(r"\S*\w\S*", FORMULA.sub(" ", text))) for text in prose),
        "exhibits": exhibits,
        "findings": findings,
        "code lines": sum(lines),
        "hidden, %": round(100 * (1 - sum(shown) / sum(lines))),
        "longest visible cell": max(shown, default=0),
    }


if __name__ == "__main__":
    paths = [page_file(name) for name in sys.argv[1:]] or sorted(BOOK.glob("papers/*.py"))
    print(pd.DataFrame({path.stem: measure(path) for path in paths}).T.to_string())
