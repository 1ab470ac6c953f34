"""The build from end to end."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import whole_number
from fiscalbook._base.parallel import workers
from fiscalbook._base.project import working_root
from fiscalbook._base.scheduler import ADDRESS, connect, disconnect
from fiscalbook.build import _output
from fiscalbook.build._chapters import REPORT, Chapter, choose, find_chapters, parameters_for
from fiscalbook.build._console import Console
from fiscalbook.build._execute import Failure
from fiscalbook.build._notebooks import Notebooks
from fiscalbook.build._render import Rendering, Results
from fiscalbook.build._schedule import Schedule
from fiscalbook.build._solutions import book_without_solutions
from fiscalbook.build._verdicts import csv_files
from fiscalbook.data.editions import chosen_edition


def build(
    names: Sequence[str],
    *,
    quick: bool,
    edition: str | None,
    given: Mapping[str, str],
    jobs: int | None,
    out: Path | None,
    scheduler: str | None,
    students: bool,
    solutions: bool,
    timeout: int,
) -> None:
    """Execute the named chapters and their reports, or all. The others keep their last results."""
    whole_number(timeout, "--timeout", 0)
    root = working_root()
    out = (out or root / "_build").resolve()
    if out.is_relative_to((root / "book").resolve()):
        raise FiscalbookError("--out must not lie inside book/, which holds the sources.")
    chapters = find_chapters(root)
    chosen = choose(chapters, names)
    if file := given.get("data_file"):  # the chapters run in their own folders
        if not Path(file).expanduser().is_file():
            raise FiscalbookError(f"There is no file {file}.")
        given = {**given, "data_file": str(Path(file).expanduser().resolve())}
    parameters = parameters_for(chosen, given, quick)
    console, log = Console(), out / "fiscalbook-failure.log"
    for name in _reports_left_alone(parameters, names) if file else ():
        unused = [key for key in parameters.pop(name) if key in given]
        unused = [key for key in unused if not any(key in own for own in parameters.values())]
        console.line(
            f"{name} is not run, because a report tests the paper on the paper's data."
            + f" So {', '.join(unused)} has no effect." * bool(unused)
        )
    chosen = [chapter for chapter in chosen if chapter.name in parameters]
    by_hand = {name: [key for key in given if key in own] for name, own in parameters.items()}
    environment = _environment(chosen_edition(edition), workers(jobs))
    if scheduler is not None:
        connect(scheduler)  # so that a wrong address fails now
        disconnect()
        environment[ADDRESS] = scheduler
    notebooks = Notebooks(chapters, solutions)
    exercises = {name: notebooks.handout(name, solutions=False) for name in chapters if students}

    def shown(results: Results) -> tuple[Mapping[str, Chapter], Results]:
        return (chapters, results) if solutions else book_without_solutions(chapters, results)

    with (
        _output.staging(out, students) as scratch,
        Rendering(root, shown({})[0], scratch, environment, console, solutions) as rendering,
    ):
        found = {n: None if n in parameters else _output.last_result(out, n) for n in chapters}
        try:
            kept = {name: notebook for name, notebook in found.items() if notebook}
            # A chapter that sums up the others must not go on showing their old results.
            stale = [chapters[name] for name in kept if chapters[name].flag("reads_results")]
            parameters |= parameters_for(stale, {}, quick)
            sizes = {name: _sizes(quick, by_hand.get(name, ())) for name in parameters}
            schedule = Schedule(
                parameters, sizes, workers(jobs), scratch, environment, console, timeout or None
            )
            done = schedule.run([*chosen, *stale], kept, lambda r: rendering.start(shown(r)[1]))
            results = {name: done[name] for name in chapters if name in done}
            console.line("Rendering")
            html = rendering.finish(shown(results)[1])
            notebooks.offer_downloads(html)
        except Failure as failure:
            log.write_text(f"{failure}\n\n{failure.details}\n", "utf-8")
            raise FiscalbookError(
                f"{failure}\nAny earlier book is unchanged. The details are in {log}"
            ) from None
        finally:
            console.clear()
        _output.publish(out, scratch, html, results, csv_files(chapters, results), exercises)
        log.unlink(missing_ok=True)
    console.line(f"The book is ready. Open {(out / 'html' / 'index.html').as_uri()}")


def _reports_left_alone(
    parameters: Mapping[str, Mapping[str, object]], names: Sequence[str]
) -> list[str]:
    """The reports whose lessons run on a user's file, unless they were asked for by name."""
    on_file = {name for name, own in parameters.items() if own.get("data_file")}
    reports = {name + REPORT for name in on_file} - on_file - set(names)
    return [name for name in parameters if name in reports]


def _sizes(quick: bool, by_hand: Sequence[str]) -> str:
    sizes = "classroom sizes" if quick else "the paper's sizes"
    return sizes + (f", with {', '.join(by_hand)} set by hand" if by_hand else "")


def _environment(edition: str, jobs: int) -> dict[str, str]:
    """The settings for the chapters, which run in another folder."""
    environment = {
        "OPENBLAS_NUM_THREADS": "1",  # our own workers fill the cores
        # glibc would otherwise give each large array's memory back, and ask for it again.
        "MALLOC_MMAP_THRESHOLD_": str(2**25),
        "MALLOC_TRIM_THRESHOLD_": str(2**28),
        **os.environ,
    }
    environment |= {"FISCALBOOK_DATA": edition, "FISCALBOOK_JOBS": str(jobs), "PYTHONUTF8": "1"}
    for name in ("FISCALBOOK_SOURCES", "FISCALBOOK_CACHE"):
        if environment.get(name):
            environment[name] = str(Path(environment[name]).expanduser().resolve())
    return environment
