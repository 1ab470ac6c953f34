"""The sheets of a workbook as grids."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence

from python_calamine import CalamineError, CalamineWorkbook

from fiscalbook import FiscalbookError
from fiscalbook._base.checks import one_of
from fiscalbook.tables._files import DAMAGE, ZIP, check_unpacked
from fiscalbook.tables._grid import Grid, as_cell, check_cells

MARKS = (ZIP, b"\xd0\xcf\x11\xe0")
FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]+)(\d+)["'][^<>]*(?<!/)>""")


def chosen(names: Iterable[str], sheet: str | int | None) -> Sequence[str]:
    """The sheet of that name or else of that number, or all."""
    names = list(names)
    if sheet is None:
        return names
    by_number = {str(k): name for k, name in enumerate(names, 1)}
    name = str(sheet) if str(sheet) in names else by_number.get(str(sheet), str(sheet))
    one_of(name, names, "sheet")
    return [name]


def sheets(raw: bytes, sheet: str | int | None) -> Iterator[Grid]:
    try:
        if raw.startswith(ZIP):
            _check_archive(raw)
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        for name in chosen(book.sheet_names, sheet):
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            cells = [[as_cell(value) for value in row] for row in rows]
            yield Grid(cells, list(range(1, len(rows) + 1)), sheet=name)
    except FiscalbookError:
        raise
    except (CalamineError, zipfile.BadZipFile, *DAMAGE) as error:
        raise FiscalbookError(
            f"The workbook is damaged or has a password ({error}). Save it again as xlsx."
        ) from None


def _check_archive(raw: bytes) -> None:
    """A small workbook can unpack to a huge one, and one far cell makes a huge rectangle."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise FiscalbookError(
                "This is another kind of document than an xlsx workbook, or an archive within an "
                "archive. Save its table as xlsx or csv."
            )
        check_unpacked(part.file_size for part in archive.infolist())
        cells = 0
        for part in archive.infolist():
            if places := FILLED_CELL.findall(archive.open(part).read(part.file_size)):
                letters = max({column for column, _ in places}, key=lambda c: (len(c), c))
                width = sum((code - 64) * 26**k for k, code in enumerate(letters[::-1]))
                cells += width * max(int(row) for _, row in places)
                check_cells(1, cells)
