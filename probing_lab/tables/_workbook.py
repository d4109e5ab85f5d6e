"""From the bytes of an .xlsx workbook to rows of cells."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from probing_lab.tables._cells import Row, Stored, listed, loosely, quoted
from probing_lab.tables._limits import check_bytes, check_shape


class _Refusal(ValueError):
    """One of our own messages, among the many errors that a damaged workbook can cause."""


def read_workbook(
    data: bytes, sheet: str | int | None, skip: set[int], notes: list[str]
) -> list[Row]:
    with _damage_explained():
        archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile never unpacks more than a member's declared size, so that size can be trusted.
    check_bytes(sum(member.file_size for member in archive.infolist()), "Unpacked, the file")
    if "xl/workbook.xml" not in archive.namelist():
        raise ValueError(
            "This is a zip archive (.zip, .npz, .ods or the like), not an .xlsx workbook. "
            "Unpack it, or save the table as CSV, .xlsx or .npy."
        )
    with _damage_explained(), closing(_open(data, results=True)) as book:
        chosen = _choose(book.worksheets, sheet, notes)
        # Programs that can't calculate save 0 for a formula, and ask to be recalculated.
        stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
        rows, unsaved = _read(chosen, skip, stale, notes)
        if unsaved:
            _check_formulas(data, chosen.title, unsaved)
    width = max((len(row.cells) for row in rows), default=0)
    check_shape(len(rows) - 1, width)
    return [Row(row.number, row.cells + [""] * (width - len(row.cells))) for row in rows]


@contextmanager
def _damage_explained() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            yield
    except (_Refusal, ImportError, MemoryError) as error:
        raise ValueError(*error.args) if isinstance(error, _Refusal) else error from None
    except Exception as error:
        raise ValueError("The workbook is damaged. Open it and save it again.") from error


def _open(data: bytes, results: bool) -> Any:
    import openpyxl

    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)


def _cells_of(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs declare a wrong size
    return enumerate(sheet.iter_rows(), 1)


def _choose(sheets: list[Any], wanted: str | int | None, notes: list[str]) -> Any:
    if wanted is not None:
        for position, sheet in enumerate(sheets):
            if wanted in (position, sheet.title):
                return sheet
        titles = listed(quoted(sheet.title) for sheet in sheets)
        raise _Refusal(f"There is no sheet {wanted!r}. Give sheet= one of {titles}.")
    if len(sheets) == 1:
        return sheets[0]
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    counts = [_rows_of_numbers(sheet) for sheet in visible]
    tables = [sheet for sheet, count in zip(visible, counts, strict=True) if count > 1]
    if len(tables) > 1:
        raise _Refusal(
            f"The sheets {listed(quoted(sheet.title) for sheet in tables)} each hold a table. "
            f"Choose one, as in sheet={tables[0].title!r}."
        )
    chosen = visible[counts.index(max(counts))]
    notes.append(f"Of {len(sheets)} sheets, {quoted(chosen.title)} was read.")
    return chosen


def _rows_of_numbers(sheet: Any) -> int:
    return sum(
        sum(loosely(_text(cell.value)) is not None for cell in cells[:200]) > 1
        for _, cells in islice(_cells_of(sheet), 200)
    )


def _read(
    sheet: Any, skip: set[int], stale: bool, notes: list[str]
) -> tuple[list[Row], set[tuple[int, int]]]:
    """The rows that hold anything, and the cells that may be formulas without a saved result."""
    from openpyxl.cell.read_only import EMPTY_CELL

    rows: list[Row] = []
    unsaved, formats, seen, blank = set(), set(), 0, 0
    for number, cells in _cells_of(sheet):
        seen += len(cells)
        try:
            check_shape(number, seen // number)
        except ValueError as error:
            raise _Refusal(*error.args) from None
        if number in skip:
            continue
        texts = [_text(cell.value) for cell in cells]
        for cell, text in zip(cells, texts, strict=True):
            if isinstance(text, Stored):
                formats.add(cell.number_format)
            doubtful = cell.value is None or (stale and cell.value == 0)
            if doubtful and cell is not EMPTY_CELL and cell.data_type == "n":
                unsaved.add((number, cell.column))
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            # One blank row stands for a gap of any length.
            rows += [Row(number - 1, [])] * bool(blank) + [Row(number, texts)]
        blank = not texts
    if any("%" in re.sub(r'"[^"]*"|\\.', "", style) for style in formats):
        notes.append("Percentages were read as fractions: 50% is 0.5.")
    return rows, unsaved


def _check_formulas(data: bytes, title: str, unsaved: set[tuple[int, int]]) -> None:
    with closing(_open(data, results=False)) as book:
        for number, cells in _cells_of(book[title]):
            for cell in cells:
                if cell.data_type == "f" and (number, cell.column) in unsaved:
                    raise _Refusal(
                        f"Row {number}, column {cell.column_letter} is a formula whose result "
                        "was never saved. Open the workbook in a spreadsheet and save it again, "
                        f"or leave the row out with skip=[{number}]."
                    )


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value).replace("\ufeff", "").replace("\u200b", "").strip()
