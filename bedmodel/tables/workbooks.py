"""An xlsx workbook, as a spreadsheet shows it."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from bedmodel.errors import InputError, suggest
from bedmodel.tables import codes
from bedmodel.tables.cells import Cell, Unclear
from bedmodel.tables.grids import (
    HEADER_DEPTH,
    MOST_COLUMNS,
    Grid,
    Line,
    Progress,
    Score,
    best_header,
    rows_named,
)
from bedmodel.tables.number_formats import formatted

LARGEST_UNPACKED = 500_000_000


class _Range(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int


class _Look(NamedTuple):
    """What openpyxl's streaming reader does not tell of a sheet."""

    merges: list[_Range]
    hidden_rows: set[int]
    hidden_columns: set[int]
    rows: int
    has_formulas: bool
    calculated: bool
    #: The cells that conditional formatting may give another number format, and that format.
    rules: list[tuple[_Range, str]]


@contextmanager
def _parsing(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{path} is not a workbook ({error}); save it as xlsx or CSV") from None


def _attribute(tag: bytes, name: bytes) -> str:
    found = re.search(rb"\s" + name + rb"=[\"']([^\"']*)", tag)
    return found[1].decode() if found else "0"


def _rules(xml: bytes, styles: Any) -> Iterator[tuple[_Range, str]]:
    from openpyxl.utils import range_boundaries

    for tag, body in re.findall(
        rb"(?s)conditionalFormatting(\s[^>]*)>(.*?)conditionalFormatting>", xml
    ):
        for number in re.findall(rb"dxfId=[\"'](\d+)", body):
            if form := styles[int(number)].numFmt:
                for span in _attribute(tag, b"sqref").split():
                    left, top, right, bottom = range_boundaries(span)
                    cells = _Range(left or 1, top or 1, right or MOST_COLUMNS, bottom or 2**20)
                    yield cells, form.formatCode


def _look(xml: bytes, styles: Any) -> _Look:
    from openpyxl.utils import range_boundaries

    def hidden(name: bytes) -> list[bytes]:
        return re.findall(rb"<(?:\w+:)?" + name + rb"\s[^>]*hidden=[\"'][1t][^>]*", xml)

    merged = re.findall(rb"<(?:\w+:)?mergeCell\s[^>]*", xml)
    spans = [(int(_attribute(tag, b"min")), int(_attribute(tag, b"max"))) for tag in hidden(b"col")]
    return _Look(
        merges=[_Range(*range_boundaries(_attribute(tag, b"ref"))) for tag in merged],
        hidden_rows={int(_attribute(tag, b"r")) for tag in hidden(b"row")},
        hidden_columns={n for low, high in spans for n in range(low, min(high, MOST_COLUMNS) + 1)},
        rows=xml.count(b"row>"),
        has_formulas=bool(re.search(rb"<(?:\w+:)?f[ >]", xml)),
        calculated=bool(re.search(rb"(?:f>|<f [^>]*/>)\s*<(?:\w+:)?v>(?!0?<)", xml)),
        rules=list(_rules(xml, styles)),
    )


def _number(cell: Any, rules: list[tuple[_Range, str]]) -> Cell:
    shown = formatted(float(cell.value), cell.number_format or "General")
    for span, form in rules:
        inside = span.left <= cell.column <= span.right and span.top <= cell.row <= span.bottom
        if inside and formatted(float(cell.value), form) != shown:
            return Unclear(f"{cell.value:g} in the conditional format {form}")
    return shown


def _shown(cell: Any, source: Any, placeholders: bool, look: _Look) -> Cell:
    """A cell's value. A formula that was never computed stays a formula, and so is no blank."""
    value = cell.value
    if source.data_type == "f" and cell.data_type == "n" and (value is None or placeholders):
        return str(getattr(source.value, "text", source.value))
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(cell, look.rules)
    return "" if value is None else str(value).strip()


class _Book:
    """The sheets of a workbook."""

    def __init__(self, data: bytes, path: Path) -> None:
        import openpyxl

        self.path = path
        with _parsing(path):
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            if sum(item.file_size for item in self._archive.filelist) > LARGEST_UNPACKED:
                raise ValueError(f"it unpacks to over the limit of {LARGEST_UNPACKED // 10**6} MB")
            self._values, self._formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            self.names: list[str] = [sheet.title for sheet in self._values.worksheets]
            self.visible = [n for n in self.names if self._values[n].sheet_state == "visible"]
            styles = self._values._differential_styles
            self.looks = {
                name: _look(self._archive.read(self._values[name]._worksheet_path), styles)
                for name in self.names
            }
            # A program that writes formulas and cannot compute them stores 0 and sets this flag.
            books = [n for n in self._archive.namelist() if n.endswith("workbook.xml")]
            flag = rb"fullCalcOnLoad=[\"'][1t]"
            self._stale = any(re.search(flag, self._archive.read(name)) for name in books)

    def _rows(self, name: str) -> Iterator[list[Cell]]:
        look, sheet, written = self.looks[name], self._values[name], self._formulas[name]
        sheet.reset_dimensions()
        written.reset_dimensions()
        sources, placeholders = written.iter_rows(), self._stale and not look.calculated
        for row in sheet.iter_rows():
            pairs = zip(
                row[:MOST_COLUMNS], next(sources) if look.has_formulas else row, strict=False
            )
            yield [_shown(cell, source, placeholders, look) for cell, source in pairs]

    def lines(self, name: str, progress: Progress | None = None) -> Iterator[Line]:
        """The rows that are shown. Each cell of a merged range has the range's value."""
        look, rows = self.looks[name], enumerate(self._rows(name), 1)
        waiting = sorted(look.merges, key=lambda merge: -merge.top)
        merged: dict[_Range, Cell] = {}
        while True:
            with _parsing(self.path):
                batch = list(islice(rows, HEADER_DEPTH))
            if not batch:
                return
            for number, cells in batch:
                while waiting and waiting[-1].top <= number:
                    merge = waiting.pop()
                    merged[merge] = cells[merge.left - 1] if merge.left <= len(cells) else ""
                merged = {m: value for m, value in merged.items() if m.bottom >= number}
                for merge, value in merged.items():
                    right = min(merge.right, MOST_COLUMNS)
                    cells += [""] * (right - len(cells))
                    cells[merge.left - 1 : right] = [value] * (right - merge.left + 1)
                if number not in look.hidden_rows:
                    yield (
                        number,
                        [c for n, c in enumerate(cells, 1) if n not in look.hidden_columns],
                    )
            if progress:
                progress(min(batch[-1][0] / max(look.rows, 1), 1.0))


def _chosen(book: _Book, score: Score, sheet: str | None) -> str:
    if sheet is not None:
        by_name = {name.lower(): name for name in book.names}
        if sheet.lower() not in by_name:
            raise InputError(f"{book.path} has no sheet '{sheet}'; {suggest(sheet, book.names)}")
        return by_name[sheet.lower()]
    scores = {
        name: best_header(list(islice(book.lines(name), HEADER_DEPTH)), score)
        for name in book.visible
    }
    if not scores:
        raise InputError(f"{book.path} shows no sheet; name a hidden one with --sheet")
    if len(tables := [name for name, best in scores.items() if best[0] > 1]) > 1:
        raise InputError(
            f"{book.path} has tables on the sheets {', '.join(tables)}; pick one with --sheet"
        )
    return max(scores, key=lambda name: scores[name])


def workbook_grid(
    data: bytes, path: Path, score: Score, sheet: str | None, progress: Progress | None
) -> Grid:
    """The named sheet, or else the visible one that has the best header."""
    from openpyxl.utils import get_column_letter

    book = _Book(data, path)
    name = _chosen(book, score, sheet)
    look, hidden = book.looks[name], []
    if look.hidden_rows:
        hidden.append(rows_named(sorted(look.hidden_rows)))
    if look.hidden_columns:
        letters = map(get_column_letter, sorted(look.hidden_columns)[:12])
        hidden.append(f"columns {', '.join(letters)}")
    grid = Grid(str(path), book.lines(name, progress), name)
    if hidden:
        text = f"what the sheet '{name}' hides is not read: {' and '.join(hidden)}"
        grid.notes.append(codes.CELLS_HIDDEN(text))
    return grid
