"""The pinned source files: where they are, and how a checked copy reaches this machine."""

import contextlib
import csv
import os
import stat
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from fiscalbook import FiscalbookError
from fiscalbook._base.messages import notice
from fiscalbook.data._download import PATIENCE, Failure, ServerTrouble, download

with warnings.catch_warnings():  # pooch loads tqdm, which asks for widgets in a notebook
    warnings.filterwarnings("ignore", "IProgress not found")
    import pooch

_installed = Path(__file__).parent / "_files"  # where a wheel puts the checkout's data folder
FILES = _installed if _installed.is_dir() else Path(__file__).parents[3] / "data"

_IN_A_ROW = 3  # files lost to a server's trouble, after which it is asked for no more


class Unavailable(FiscalbookError):
    """A source file cannot be had."""


@dataclass(frozen=True)
class Source:
    """One row of data/sources.csv."""

    file: str
    publisher: str
    holds: str
    sha256: str
    address: str


def pinned() -> dict[str, Source]:
    """Every source file, by its path in a sources folder."""
    with (FILES / "sources.csv").open(encoding="utf-8", newline="") as file:
        return {row["file"]: Source(**row) for row in csv.DictReader(file)}


def cache_folder() -> Path:
    """Where downloads are kept."""
    return Path(os.environ.get("FISCALBOOK_CACHE") or pooch.os_cache("fiscalbook")).expanduser()


def location(source: Source) -> Path:
    """Where this machine keeps the file, if it has it."""
    folder = os.environ.get("FISCALBOOK_SOURCES")
    return (Path(folder).expanduser() if folder else cache_folder() / "sources") / source.file


def checksum(path: Path) -> str:
    """A file's SHA-256."""
    return str(pooch.file_hash(str(path)))


def state(source: Source) -> str:
    """Whether the local copy is "present", "missing", "damaged" or "unreadable"."""
    path = location(source)
    try:
        if not path.is_file():
            return "missing"
        return "present" if checksum(path) == source.sha256 else "damaged"
    except OSError:
        return "unreadable"


def fetch(source: Source, patience: float = PATIENCE) -> Path:
    """The path of a copy with the right checksum, downloaded now if need be.

    Nothing is written when the copy is there, so the cache may be read-only. A folder named by
    FISCALBOOK_SOURCES is the user's: it is only read, and nothing is downloaded in its place.
    """
    path, found = location(source), state(source)
    if found == "present":
        return path
    if os.environ.get("FISCALBOOK_SOURCES"):
        problem = "does not have the pinned checksum" if found == "damaged" else f"is {found}"
        raise Unavailable(f"{path}, in the folder that FISCALBOOK_SOURCES names, {problem}.")
    if found == "unreadable":
        raise Unavailable(
            f"Cannot read {path}. Ask its owner to run `umask 022; fiscalbook data fetch`, and to "
            f"let others into {cache_folder()}. Or set FISCALBOOK_CACHE to a folder of your own."
        )

    address = source.address
    if mirror := os.environ.get("FISCALBOOK_MIRROR"):
        address = mirror.rstrip("/") + urlsplit(address).path

    def write(url: str, temporary: str, _: object) -> None:
        body = download(url, source.sha256, patience)
        # pooch's temporary file is for its owner alone. One made anew follows the umask.
        Path(temporary).unlink()
        with Path(temporary).open("xb") as file:
            file.write(body)

    pooch.get_logger().setLevel("WARNING")
    try:  # pooch moves the temporary file into place only when it is whole
        pooch.retrieve(address, source.sha256, fname=path.name, path=path.parent, downloader=write)
    except Failure as failure:
        message = f"Could not download {source.file} from {address}: {failure}."
        raise Unavailable(message) from failure
    except OSError as error:
        raise Unavailable(
            f"Cannot write {path}: {error.strerror or 'Permission denied'}. "
            "Set FISCALBOOK_CACHE to a folder that can be written."
        ) from None
    notice(f"Downloaded {source.file}{' again' if found == 'damaged' else ''}.")
    return path


def fetch_available(
    sources: Iterable[Source], patience: float = PATIENCE
) -> tuple[dict[str, Path], dict[str, str]]:
    """The paths of the files that can be had, and for each of the others a sentence on why not.

    One file's failure does not stop the next. Only a server that is down is not asked again.
    """
    paths, failures, in_a_row = {}, {}, 0
    for source in sources:
        if state(source) == "present":
            paths[source.file] = location(source)
        elif in_a_row == _IN_A_ROW:
            failures[source.file] = f"Did not try {source.file}, as the server keeps failing."
        else:
            try:
                paths[source.file], in_a_row = fetch(source, patience), 0
            except Unavailable as error:
                failures[source.file] = str(error)
                in_a_row = in_a_row + 1 if isinstance(error.__cause__, ServerTrouble) else 0
    return paths, failures


def fetch_all() -> dict[str, Path]:
    """The path of every pinned file. If some cannot be had, the rest are fetched before the error.

    Files in the cache that only this user can read are opened to whomever the umask allows.
    """
    sources = pinned()
    if os.name == "posix" and not os.environ.get("FISCALBOOK_SOURCES"):
        _share(sources)
    paths, failures = fetch_available(sources.values())
    if failures:
        lines = "".join(f"\n  {why}" for why in failures.values())
        raise Unavailable(
            f"{len(failures)} of the {len(sources)} source files could not be had:{lines}\n"
            f"Here and checked: {len(paths)}. `fiscalbook data fetch` tries the others again."
        )
    return paths


def _share(files: Iterable[str]) -> None:
    """Give our owner-only files, and their folders within the cache, the modes of new ones."""
    umask = os.umask(0o077)  # it can only be read by setting it
    os.umask(umask)
    for part in {part for file in files for part in (Path(file), *Path(file).parents)}:
        path = cache_folder() / "sources" / part
        with contextlib.suppress(OSError):  # missing, or on a disk that is read-only
            found = path.lstat()
            if found.st_uid == os.geteuid() and not found.st_mode & 0o077:
                others = 0o077 if stat.S_ISDIR(found.st_mode) else 0o066
                path.chmod(stat.S_IMODE(found.st_mode) | others & ~umask)
