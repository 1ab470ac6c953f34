"""The command `fiscalbook`. Each subcommand imports what it needs, so that --help is instant."""

import argparse
import gc
import io
import os
import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from fiscalbook import FiscalbookError, __version__
from fiscalbook.cli import _show

__all__ = ["main"]


def _run_build(options: argparse.Namespace) -> None:
    from fiscalbook.build.book import build

    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        build(
            options.chapters,
            quick=options.quick,
            edition=options.data,
            given=dict(options.parameters),
            jobs=options.jobs,
            out=options.out,
            scheduler=options.scheduler,
            students=options.students,
            solutions=not options.no_solutions,
            timeout=options.timeout,
        )
    finally:
        signal.signal(signal.SIGTERM, previous)


def _run_lab(options: argparse.Namespace) -> None:
    from fiscalbook.build.lab import lab

    lab(options.jupyter, solutions=not options.no_solutions)


def _run_assignments(options: argparse.Namespace) -> None:
    from fiscalbook.build.marking import assignments

    assignments(options.folder.expanduser(), options.chapters)


def _run_pdf(options: argparse.Namespace) -> None:
    from fiscalbook.build.pdf import pdf

    pdf(options.out)


def _run_solve(options: argparse.Namespace) -> None:
    gc.disable()  # collecting while libraries load, and on exit, takes longer than solving
    from fiscalbook.cli._solve import solve

    gc.freeze()
    gc.enable()
    given = dict(options.parameters)
    solve(options.model, options.irf, given, options.csv, options.experiment, options.figure)


def _run_estimate(options: argparse.Namespace) -> None:
    from fiscalbook.cli._estimate import estimate

    estimate(
        options.model,
        dict(options.parameters),
        experiment=options.experiment,
        effective=options.effective,
        seed=options.seed,
        jobs=options.jobs,
        as_csv=options.csv,
    )


def _run_list(_: argparse.Namespace) -> None:
    from fiscalbook.data.recipes import recipes
    from fiscalbook.data.sources import location, pinned, state

    for panel, editions in recipes().items():
        for edition, recipe in editions.items():
            print(f"Panel {panel}, {edition} edition")
            for name, series in recipe.series.items():
                print(f"  {name:12}{series.label}: {series.transformation}")
                print(f"  {'':12}{series.publisher}; vintage: {series.vintage}")
                if series.stand_in:
                    print(f"  {'':12}Stand-in for {series.stand_in}")
            print(f"  Left out: {recipe.left_out}\n" if recipe.left_out else "")
    print("Source files")
    for source in pinned().values():
        print(f"  {source.file}: {source.holds} ({source.publisher})")
        print(f"    from {source.address}\n    {state(source)}: {location(source)}")


def _run_fetch(_: argparse.Namespace) -> None:
    from fiscalbook.data.sources import fetch_all

    print(f"All {len(fetch_all())} source files are here and checked.", file=sys.stderr)


def _run_export(options: argparse.Namespace) -> None:
    from fiscalbook.data import load

    load(options.panel, edition=options.data).frame.to_csv(sys.stdout, lineterminator="\n")


def _run_init(options: argparse.Namespace) -> None:
    from fiscalbook._base.project import copy_book

    copy_book(options.folder.expanduser())
    print(
        f"The book is in {options.folder.expanduser().resolve()}. From there, `fiscalbook lab` "
        "opens its notebooks, and `fiscalbook build` makes its site.",
        file=sys.stderr,
    )


def _add_models(
    add: Callable[..., argparse.ArgumentParser], setting: argparse.ArgumentParser
) -> None:
    file = argparse.ArgumentParser(add_help=False, parents=[setting])
    file.add_argument("model", metavar="MODEL.mod")
    which = "the file's Nth solving command (default: 1)"
    file.add_argument("--experiment", type=int, default=1, metavar="N", help=which)

    solve = add("solve", parents=[file], help="solve a Dynare .mod file")
    solve.add_argument("--irf", type=int, metavar="N", help="periods (default: the file's, or 40)")
    solve.add_argument("--csv", action="store_true", help="only the responses, or the path, as csv")
    solve.add_argument("--figure", type=Path, metavar="FILE", help="save a png, pdf or svg too")
    solve.set_defaults(run=_run_solve)

    estimate = add("estimate", parents=[file], help="estimate a Dynare .mod file on its datafile")
    precision = "draw until each parameter has N effective draws (default: 400)"
    estimate.add_argument("--effective", type=int, metavar="N", help=precision)
    estimate.add_argument("--seed", type=int, default=0, metavar="N")
    estimate.add_argument("--jobs", type=int, metavar="N", help="workers (default: one a core)")
    estimate.add_argument("--csv", action="store_true", help="only the table, as csv")
    estimate.set_defaults(run=_run_estimate)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "fiscalbook", description="Executable papers on fiscal policy."
    )
    parser.add_argument("--version", action="version", version=f"fiscalbook {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    edition = argparse.ArgumentParser(add_help=False)
    edition.add_argument(
        "--data",
        metavar="auto|sources|bundled",
        help="the edition of the data (default: FISCALBOOK_DATA, or else auto)",
    )

    setting = argparse.ArgumentParser(add_help=False)
    setting.add_argument(
        "-p",
        dest="parameters",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter; may be repeated",
    )

    build = commands.add_parser(
        "build", parents=[edition, setting], help="execute and render the book"
    )
    build.add_argument("chapters", nargs="*", metavar="CHAPTER", help="default: all")
    build.add_argument("--quick", action="store_true", help="classroom sizes, not the papers'")
    build.add_argument("--jobs", type=int, metavar="N", help="workers (default: one a core)")
    build.add_argument("--out", type=Path, metavar="DIR", help="output folder (default: _build)")
    build.add_argument("--scheduler", metavar="ADDRESS", help="send the work to a Dask cluster")
    build.add_argument(
        "--students", action="store_true", help="also write DIR/students, without the solutions"
    )
    without = "leave the solutions out of the site and its notebooks"
    build.add_argument("--no-solutions", action="store_true", help=without)
    limit = "stop a cell that runs for longer (default: 3600; 0 for never)"
    build.add_argument("--timeout", type=int, default=3600, metavar="SECONDS", help=limit)
    build.set_defaults(run=_run_build)

    lab = commands.add_parser(
        "lab",
        help="open the chapters in JupyterLab",
        description="Write the chapters to notebooks/, keeping any that you have changed, and open "
        "JupyterLab there. Other options, such as --port, go to JupyterLab.",
        allow_abbrev=False,
    )
    lab.add_argument("--no-solutions", action="store_true", help="write the notebooks without them")
    lab.set_defaults(run=_run_lab)

    marking = commands.add_parser("assignments", help="write exercises as an nbgrader course")
    marking.add_argument("folder", type=Path, metavar="DIR")
    marking.add_argument("chapters", nargs="*", metavar="CHAPTER", help="default: the primers")
    marking.set_defaults(run=_run_assignments)

    pdf = commands.add_parser("pdf", help="typeset the built book as DIR/fiscalbook.pdf")
    pdf.add_argument("--out", type=Path, metavar="DIR", help="the build's folder (default: _build)")
    pdf.set_defaults(run=_run_pdf)

    _add_models(commands.add_parser, setting)

    init = commands.add_parser("init", help="make a working copy of the book")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.set_defaults(run=_run_init)

    data = commands.add_parser("data", help="list, fetch or export the data, or read your own")
    actions = data.add_subparsers(required=True, metavar="ACTION")
    listing = actions.add_parser("list", help="every series and file, and its origin")
    listing.set_defaults(run=_run_list)
    fetch = actions.add_parser("fetch", help="download and check the source files")
    fetch.set_defaults(run=_run_fetch)
    export = actions.add_parser("export", parents=[edition], help="write a panel as csv")
    export.add_argument("panel", metavar="PANEL")
    export.set_defaults(run=_run_export)
    show = actions.add_parser("show", help="write a file of your own as the library reads it")
    _show.add_arguments(show)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    parser = _parser()
    options, rest = parser.parse_known_args(arguments)
    if options.run is _run_lab:
        options.jupyter, rest = rest, []
    if rest and (options.run is not _run_build or any(word.startswith("-") for word in rest)):
        parser.error(f"unrecognised arguments: {' '.join(rest)}")
    if rest:  # chapters named after an option
        options.chapters += rest
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy code page has no minus sign
    try:
        options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (FiscalbookError, OSError) as error:
        print(f"fiscalbook: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("fiscalbook: interrupted. Earlier results are unchanged.", file=sys.stderr)
        return 130
    return 0
