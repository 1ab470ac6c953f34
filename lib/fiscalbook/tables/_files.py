"""A file's bytes: within the limits, out of their archive, and of a kind that can be read."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from fiscalbook import FiscalbookError

LARGEST = 25_000_000  # bytes in a file
LARGEST_UNPACKED = 100_000_000  # bytes in all that an archive or a workbook holds
MOST_MEMBERS = 100
ZIP = b"PK\x03\x04"
DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError)
OTHER_KINDS = {
    (b"%PDF",): "a PDF",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8"): "a picture",
    (b"RDX", b"RDA2\n", b"RDA3\n", b"X\n\0\0"): "a file of R's",
    (b"PAR1\x15", b"ARROW1"): "a Parquet or Arrow file",
    (b"$FL2", b"$FL3"): "a file of SPSS's",
    (b"HEADER RECORD*", bytes(12) + b"\xc2\xea\x81\x60"): "a file of SAS's",
    (b"New MicroTSP",): "a workfile of EViews'",
    (b"\x89HDF",): "an HDF5 file",
    (b"SQLite format",): "a database",
    (b"7z\xbc\xaf", b"Rar!", b"\x28\xb5\x2f\xfd"): "an archive that must be unpacked first",
    (b"CHARSET=", b"AXIS-VERSION="): "a PC-Axis file",
}


def contents(path: Path) -> dict[str, bytes]:
    """The file under the name "", or the several files that it holds under their own."""
    try:
        with path.open("rb") as file:
            raw = file.read(LARGEST + 1)
    except OSError as error:
        raise FiscalbookError(f"It cannot be read: {error.strerror}.") from None
    if len(raw) > LARGEST:
        raise FiscalbookError(f"It is over the limit of {LARGEST // 10**6} MB. Keep fewer series.")
    try:
        members = _members(_expanded(raw))
    except FiscalbookError:
        raise
    except (*DAMAGE, zipfile.BadZipFile, tarfile.TarError) as error:
        raise FiscalbookError(
            f"It is damaged or has a password ({error}). Download or save it again."
        ) from None
    return members if len(members) > 1 else {"": b"".join(members.values())}


def check_kind(raw: bytes) -> None:
    """Refuse, by its name, what is known and cannot be read."""
    if not raw.strip():
        raise FiscalbookError("It is empty.")
    for marks, kind in OTHER_KINDS.items():
        if raw.startswith(marks):
            raise FiscalbookError(f"This is {kind}. Give the table as csv or xlsx.")


def check_unpacked(sizes: Iterable[int]) -> None:
    if sum(sizes) > LARGEST_UNPACKED:
        raise FiscalbookError(
            f"It unpacks to more than the limit of {LARGEST_UNPACKED // 10**6} MB. "
            "Save the one table that you need."
        )


def _expanded(raw: bytes) -> bytes:
    stream: io.BufferedIOBase
    if raw.startswith(b"\x1f\x8b"):
        stream = gzip.GzipFile(fileobj=io.BytesIO(raw))
    elif raw.startswith(b"BZh") and raw[4:10] == b"1AY&SY":
        stream = bz2.BZ2File(io.BytesIO(raw))
    elif raw.startswith(b"\xfd7zXZ"):
        stream = lzma.LZMAFile(io.BytesIO(raw))  # noqa: SIM115
    else:
        return raw
    with stream:
        check_kind(raw := stream.read(10_000))
        raw += stream.read(LARGEST_UNPACKED)
    check_unpacked([len(raw)])
    return raw


def _members(raw: bytes) -> dict[str, bytes]:
    """Nothing is written to disk, and an archive within an archive is not opened."""
    if raw[257:262] == b"ustar":
        with tarfile.open(fileobj=io.BytesIO(raw), mode="r:") as tar:
            entries = []
            for k, entry in enumerate(tar):
                _check_count(k // 10)  # folders and hidden files count for less
                entries += [entry] * (entry.isfile() and _visible(entry.name))
            _check_count(len(entries))
            check_unpacked(entry.size for entry in entries)
            found = {e.name: file.read() for e in entries if (file := tar.extractfile(e))}
    elif raw.startswith(ZIP):
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if {"[Content_Types].xml", "xl/workbook.xml", "mimetype"} & set(archive.namelist()):
                return {"": raw}  # an office's document
            parts = [p for p in archive.infolist() if not p.is_dir() and _visible(p.filename)]
            _check_count(len(parts))
            check_unpacked(part.file_size for part in parts)
            found = {part.filename: archive.open(part).read(part.file_size) for part in parts}
    else:
        return {"": raw}
    check_unpacked(map(_size, found.values()))
    return found


def _size(raw: bytes) -> int:
    """A workbook in an archive counts with what it unpacks to."""
    if not raw.startswith(ZIP):
        return len(raw)
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        return sum(part.file_size for part in archive.infolist())


def _visible(name: str) -> bool:
    return not name.startswith("__MACOSX") and not PurePosixPath(name).name.startswith(".")


def _check_count(members: int) -> None:
    if members > MOST_MEMBERS:
        raise FiscalbookError(
            f"It is over the limit of {MOST_MEMBERS} files. Unpack the ones that you need."
        )
