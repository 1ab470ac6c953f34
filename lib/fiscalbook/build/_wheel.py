"""The wheel that a site carries: the running library, with the book that was built.

It is zipped here, because an installed copy has no pyproject.toml for a build tool to read, and a
classroom may have no network from which to fetch the tool. A test compares it with hatchling's.
"""

import base64
import csv
import hashlib
import io
import re
import tomllib
import zipfile
from collections.abc import Iterator, Mapping
from importlib.metadata import distribution
from pathlib import Path

from fiscalbook._base.project import PACKAGED, SETTINGS, original
from fiscalbook.build._chapters import Chapter

LIBRARY = PACKAGED.parent
BOOK = f"fiscalbook/{PACKAGED.name}"
# A site is public, so a draft or a data file that merely lies in book/ must stay behind.
SHARED_FOLDERS = {"_static", "downloads", "models", "published", "template"}
SHARED_IF_NAMED = {".py", ".md", ".mod", ".bib", ".png", ".svg", ".jpg", ".jpeg", ".gif"}
FORMAT = "Wheel-Version: 1.0\nGenerator: fiscalbook\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def wheel_name() -> str:
    return f"fiscalbook-{distribution('fiscalbook').version}-py3-none-any.whl"


def write_wheel(folder: Path, root: Path, chapters: Mapping[str, Chapter]) -> None:
    """Write the wheel into `folder`. A chapter goes in as given, so perhaps without solutions."""
    files = {name: path.read_bytes() for name, path in _library()}
    for path in _book(root, chapters):
        files[f"{BOOK}/{path.relative_to(root).as_posix()}"] = path.read_bytes()
    files |= {f"{BOOK}/{chapter.page}.py": chapter.text.encode() for chapter in chapters.values()}
    installed = distribution("fiscalbook")
    about = f"fiscalbook-{installed.version}.dist-info"
    for name in ("METADATA", "entry_points.txt", "licenses/LICENSE"):
        files[f"{about}/{name}"] = (installed.read_text(name) or "").encode()
    files[f"{about}/WHEEL"] = FORMAT.encode()
    files = dict(sorted(files.items(), key=lambda item: (item[0].startswith(about), item[0])))
    files[f"{about}/RECORD"] = _record(files, f"{about}/RECORD")
    with zipfile.ZipFile(folder / wheel_name(), "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)  # with no date, so the same book gives the same bytes
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)


def _library() -> Iterator[tuple[str, Path]]:
    """The package without its book. A checkout keeps its data apart, where pyproject.toml says."""
    places = {"fiscalbook": LIBRARY}
    if original() != PACKAGED:
        settings = tomllib.loads((original() / "pyproject.toml").read_text("utf-8"))
        added = settings["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
        places |= {name: original() / source for source, name in added.items()}
    for place, source in places.items():
        for path in _files(source):
            name = Path(place, path.relative_to(source)).as_posix()
            if not name.startswith(f"{BOOK}/"):
                yield name, path


def _book(root: Path, chapters: Mapping[str, Chapter]) -> list[Path]:
    """The pages of _toc.yml, the `SHARED_FOLDERS`, and what a page or a setting names."""
    settings = [root / name for name in SETTINGS]
    contents = re.sub(r"(^|\s)#.*", "", (root / "_toc.yml").read_text("utf-8-sig"))
    listed = set(re.findall(r"book/[^\s\"',}\]]+", contents))
    files = _files(root / "book")
    pages = [chapter.path for chapter in chapters.values()] + [
        path
        for path in files
        if {path.relative_to(root).as_posix().removesuffix(end) for end in (".md", "")} & listed
    ]
    text = b"".join(path.read_bytes() for path in (*pages, root / "_config.yml"))
    return settings + [
        path
        for path in files
        if path in pages
        or path.relative_to(root / "book").parts[0] in SHARED_FOLDERS
        or (path.suffix.lower() in SHARED_IF_NAMED and path.name.encode() in text)
    ]


def _files(source: Path) -> list[Path]:
    """A file, or those in a folder, without caches, hidden files and notebooks."""
    return [
        path
        for path in (source, *sorted(source.rglob("*")))
        if path.is_file()
        and path.suffix != ".ipynb"
        and not any(p[0] == "." or p == "__pycache__" for p in path.relative_to(source).parts)
    ]


def _record(files: Mapping[str, bytes], own_name: str) -> bytes:
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
        table.writerow([name, f"sha256={digest.decode()}", len(content)])
    table.writerow([own_name, "", ""])
    return text.getvalue().encode()
