"""The process in which `_rerun` runs a page, with nothing shown.

It reads the cells' sources from its standard input, as JSON. It prints an empty line after each
cell, and last a line of JSON: a notebook with what the page has offered so far.
"""

import contextlib
import io
import json
import sys
import warnings
from typing import Any, TextIO

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from fiscalbook import report

EXHIBITS = ("dial", "figure", "responses", "series", "specification_curve", "table")


def main(sources: list[str], answer: TextIO) -> None:
    outputs = []

    def publish(data: object, metadata: Any = None, **_: object) -> None:
        outputs.append({"metadata": metadata or {}})

    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    vars(shell.display_pub)["publish"] = publish
    # Exhibits return nothing, and drawing them takes a third of a page's time.
    vars(report).update(dict.fromkeys(EXHIBITS, lambda *_, **__: None))
    warnings.simplefilter("ignore")  # they belong beside the page's own cells
    for source in sources:
        exec(compile(source, "<cell>", "exec"), shell.user_ns)
        print(file=answer, flush=True)
    for each in list(shell.user_ns.values()):
        if isinstance(each, report.Page):
            each.colophon()
        elif isinstance(each, report.Scorecard):
            each.omit("The page was not run to its end.")
            each.show()
    print(json.dumps({"cells": [{"outputs": outputs}]}, default=lambda x: x.item()), file=answer)


if __name__ == "__main__":
    pipe = sys.stdout
    with contextlib.redirect_stdout(io.StringIO()):
        main(json.load(sys.stdin), pipe)
