"""`fiscalbook data show`."""

import argparse
import io
import sys


def add_arguments(show: argparse.ArgumentParser) -> None:
    add = show.add_argument
    kinds = "csv, xlsx, dta or mat, compressed or not; several are joined"
    add("file", nargs="+", metavar="FILE", help=kinds)
    add("--columns", nargs="+", action="extend", metavar="NAME", help="the series to keep")
    add("--frequency", metavar="annual|quarterly|monthly", help="that of the result")
    add("--aggregate", metavar="mean|sum|first|last", help="how short periods become long ones")
    add("--start", metavar="PERIOD", help="for a file without dates: 1980Q1, 1980-01 or 1980")
    add("--sheet", action="append", help="a sheet, or an archive's file; may be repeated")
    add("--encoding", help="such as cp1252, cp932 or euc_jp")
    add("--separator", help="one character, or tab")
    add("--decimal", metavar=".|,", help="the decimal mark")
    add("--missing", action="append", metavar="MARK", help="a missing value; may be repeated")
    add("--header", type=int, metavar="ROW", help="the row of names")
    dates = "the column of dates, from 1; may be repeated"
    add("--time", type=int, action="append", metavar="COLUMN", help=dates)
    add("--skip", type=int, nargs="+", action="extend", metavar="ROW", help="rows to leave out")
    add("--dates", metavar="dmy|mdy|ymd|excel|matlab|stata", help="how dates are written")
    add("--repeated", metavar="first|last", help="which row of a repeated period to keep")
    add("--gaps", metavar="keep", help="keep a skipped period, as missing")
    show.set_defaults(run=_run_show)


def _run_show(options: argparse.Namespace) -> None:
    """Write what `read` reads. A name that a spreadsheet would run is quoted with '."""
    from fiscalbook.tables.reader import read

    given = {k: v for k, v in vars(options).items() if k not in ("file", "run")}
    frame = read(options.file, **given)
    frame.columns = [f"'{name}" if name[0] in "=+-@" else name for name in frame.columns]
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # a legacy code page would lose letters of names
    frame.to_csv(sys.stdout, lineterminator="\n")
