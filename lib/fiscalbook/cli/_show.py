"""`fiscalbook data show`."""

import argparse
import io
import sys


def add_arguments(show: argparse.ArgumentParser) -> None:
    show.add_argument("file", metavar="FILE", help="csv, tsv or xlsx")
    add = show.add_argument
    add("--columns", nargs="+", action="extend", metavar="NAME", help="the series to keep")
    add("--sheet", help="a workbook's sheet, by name or number")
    add("--encoding", help="such as cp1252, cp932 or euc_jp")
    add("--separator", help="one character, or tab")
    add("--decimal", metavar=".|,", help="the decimal mark")
    add("--missing", action="append", metavar="MARK", help="a missing value; may be repeated")
    add("--header", type=int, metavar="ROW", help="the row of names")
    add("--time", type=int, metavar="COLUMN", help="the column of dates, from 1")
    add("--skip", type=int, nargs="+", action="extend", metavar="ROW", help="rows to leave out")
    add("--dates", metavar="dmy|mdy|ymd|excel|stata", help="how dates are written")
    add("--aggregate", metavar="mean|sum|first|last", help="how months become quarters")
    add("--repeated", metavar="first|last", help="which row of a repeated quarter to keep")
    add("--gaps", metavar="keep", help="keep a skipped quarter, as missing")
    show.set_defaults(run=_run_show)


def _run_show(options: argparse.Namespace) -> None:
    """Write a file as `read` reads it. A name that a spreadsheet would run is quoted with '."""
    from fiscalbook.tables.reader import read

    given = {k: v for k, v in vars(options).items() if k not in ("file", "run")}
    frame = read(options.file, **given)
    frame.columns = [f"'{name}" if name[0] in "=+-@" else name for name in frame.columns]
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # a legacy code page would lose letters of names
    frame.to_csv(sys.stdout, lineterminator="\n")
