"""An xlsx workbook, as a spreadsheet shows it."""

import io
import operator
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries

from bedmodel.errors import InputError, suggest
from bedmodel.tables import codes, quantities
from bedmodel.tables.cells import Cell, Unclear
from bedmodel.tables.multipliers import multiplier_in, with_carets
from bedmodel.tables.raw_table import (
    NAMED,
    HeaderScore,
    Line,
    Progress,
    RawTable,
    best_header,
    rows_named,
)

LARGEST_UNPACKED = 500_000_000
MOST_COLUMNS = 1000
_BATCH = 200


_SECTION = re.compile(r'(?:^|;)((?:"[^"]*"|[\\_*].|[^;])*)')
_CONDITION = re.compile(r"\[(<>|[<>]?=?) *([-+]?\d*\.?\d+(?:[eE][-+]?\d+)?)\]")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_TESTS |= {"=": operator.eq, "<>": operator.ne}
#: The last choices but one are colours, conditions and padding, which show nothing.
_TOKEN = re.compile(
    r"(?P<digits>(?i:general)|@|\.?[0#?](?:[0#?.,]|[eE][-+]|(?:\\? |/\d*)(?=[0#?])|/\d+)*)"
    r'|"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<symbol>[^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].'
    r"|(?P<bare>.)"
)
_THOUSANDS = {"k": 1, "K": 1, "M": 2, "G": 3}


class _Scaling(NamedTuple):
    """The stored number times `factor` is in `unit`, or without one in the header's."""

    factor: float
    unit: str


@lru_cache(maxsize=256)
def _scaling(section: str) -> _Scaling | None:
    """None if what a section shows may be another quantity than the cell holds."""
    texts, digits, is_percent = [""], "", False
    for token in _TOKEN.finditer(section):
        if token["digits"]:
            texts, digits = [*texts, ""], token["digits"]
        else:
            texts[-1] += token[token.lastgroup] if token.lastgroup else ""
            is_percent |= token["bare"] == "%"
    if len(texts) == 1:
        return _Scaling(1.0, "")
    before, after = (with_carets(text).strip() for text in (texts[0], texts[-1]))
    if len(texts) > 2 or re.search(r"(?<![\w^])\d|-$", before):
        return None
    thousands = sum(map(len, re.findall(r",+(?![0#?,])", digits)))
    factor, explained = (100.0 if is_percent else 1.0) / 1000**thousands, not thousands
    if thousands and _THOUSANDS.get(after.partition(" ")[0]) == thousands:
        factor, after, explained = factor * 1000**thousands, after[1:], True
    elif power := multiplier_in(after):
        if after.startswith("/"):
            return None
        factor, after, explained = factor * power.size, power.rest, True
    after, before = (quantities.unbracket(text.strip(" :=")) for text in (after, before))
    for unit in (after, before):
        if unit == "%" or quantities.is_unit(unit):
            return _Scaling(factor, unit)
        if re.search(r"\w", after):
            return None
    return _Scaling(factor, "") if explained and not is_percent else None


def _section(value: float, form: str) -> str:
    """The part of a format whose condition a number meets. Parts for each sign mean the same."""
    sections: list[str] = _SECTION.findall(form)
    for section in sections:
        found = _CONDITION.search(section)
        if not found or _TESTS.get(found[1], operator.eq)(value, float(found[2])):
            return section
    return "General"


def _formatted(value: float, form: str) -> Cell:
    """A number with the unit that its format shows, as in 0.0%, 0.0 "mm" or 0.0, "kPa"."""
    if form == "General":
        return value
    if (meaning := _scaling(_section(value, form))) is None:
        return Unclear(f"{value:g} in the number format {form}")
    value *= meaning.factor
    return f"{value:.14e} {meaning.unit}" if meaning.unit else value


class _Range(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int


class _SheetLayout(NamedTuple):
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
    for tag, body in re.findall(
        rb"(?s)conditionalFormatting(\s[^>]*)>(.*?)conditionalFormatting>", xml
    ):
        for number in re.findall(rb"dxfId=[\"'](\d+)", body):
            if form := styles[int(number)].numFmt:
                for span in _attribute(tag, b"sqref").split():
                    left, top, right, bottom = range_boundaries(span)
                    cells = _Range(left or 1, top or 1, right or MOST_COLUMNS, bottom or 2**20)
                    yield cells, form.formatCode


def _sheet_layout(xml: bytes, styles: Any) -> _SheetLayout:
    def hidden(name: bytes) -> list[bytes]:
        return re.findall(rb"<(?:\w+:)?" + name + rb"\s[^>]*hidden=[\"'][1t][^>]*", xml)

    merged = re.findall(rb"<(?:\w+:)?mergeCell\s[^>]*", xml)
    spans = [(int(_attribute(tag, b"min")), int(_attribute(tag, b"max"))) for tag in hidden(b"col")]
    return _SheetLayout(
        merges=[_Range(*range_boundaries(_attribute(tag, b"ref"))) for tag in merged],
        hidden_rows={int(_attribute(tag, b"r")) for tag in hidden(b"row")},
        hidden_columns={n for low, high in spans for n in range(low, min(high, MOST_COLUMNS) + 1)},
        rows=xml.count(b"row>"),
        has_formulas=bool(re.search(rb"<(?:\w+:)?f[ >]", xml)),
        calculated=bool(re.search(rb"(?:f>|<f [^>]*/>)\s*<(?:\w+:)?v>(?!0?<)", xml)),
        rules=list(_rules(xml, styles)),
    )


def _shown(cell: Any, source: Any, placeholders: bool, layout: _SheetLayout) -> Cell:
    """A cell's value. A formula that was never computed stays a formula, and so is no blank."""
    value = cell.value
    if source.data_type == "f" and cell.data_type == "n" and (value is None or placeholders):
        return str(getattr(source.value, "text", source.value))
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip()
    shown = _formatted(float(value), cell.number_format or "General")
    for span, form in layout.rules:
        inside = span.left <= cell.column <= span.right and span.top <= cell.row <= span.bottom
        if inside and _formatted(float(value), form) != shown:
            return Unclear(f"{value:g} in the conditional format {form}")
    return shown


class _Book:
    """The sheets of a workbook."""

    def __init__(self, data: bytes, path: Path) -> None:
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
            self.layouts = {
                name: _sheet_layout(self._archive.read(self._values[name]._worksheet_path), styles)
                for name in self.names
            }
            # A program that writes formulas and cannot compute them stores 0 and sets this flag.
            books = [n for n in self._archive.namelist() if n.endswith("workbook.xml")]
            flag = rb"fullCalcOnLoad=[\"'][1t]"
            self._stale = any(re.search(flag, self._archive.read(name)) for name in books)

    def _rows(self, name: str) -> Iterator[list[Cell]]:
        layout, sheet, written = self.layouts[name], self._values[name], self._formulas[name]
        sheet.reset_dimensions()
        written.reset_dimensions()
        sources, placeholders = written.iter_rows(), self._stale and not layout.calculated
        for row in sheet.iter_rows():
            pairs = zip(
                row[:MOST_COLUMNS], next(sources) if layout.has_formulas else row, strict=False
            )
            yield [_shown(cell, source, placeholders, layout) for cell, source in pairs]

    def lines(self, name: str, progress: Progress | None = None) -> Iterator[Line]:
        """The rows that are shown. Each cell of a merged range has the range's value."""
        layout, rows = self.layouts[name], enumerate(self._rows(name), 1)
        waiting = sorted(layout.merges, key=lambda merge: -merge.top)
        merged, hidden = dict[_Range, Cell](), layout.hidden_columns
        while True:
            with _parsing(self.path):
                batch = list(islice(rows, _BATCH))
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
                if number not in layout.hidden_rows:
                    yield number, [c for n, c in enumerate(cells, 1) if n not in hidden]
            if progress:
                progress(min(batch[-1][0] / max(layout.rows, 1), 1.0))


def _chosen(book: _Book, score: HeaderScore, sheet: str | None) -> str:
    if sheet is not None:
        by_name = {name.lower(): name for name in book.names}
        if sheet.lower() not in by_name:
            raise InputError(f"{book.path} has no sheet '{sheet}'; {suggest(sheet, book.names)}")
        return by_name[sheet.lower()]
    scores = {name: best_header(book.lines(name), score) for name in book.visible}
    if not scores:
        raise InputError(f"{book.path} shows no sheet; name a hidden one with --sheet")
    least = max(max(scores.values())[0] // NAMED * NAMED, 2)  # as many named columns as any has
    if len(tables := [name for name, best in scores.items() if best[0] >= least]) > 1:
        raise InputError(
            f"{book.path} has tables on the sheets {', '.join(tables)}; pick one with --sheet"
        )
    return max(scores, key=lambda name: scores[name])


def read_workbook(
    data: bytes, path: Path, score: HeaderScore, sheet: str | None, progress: Progress | None
) -> RawTable:
    """The named sheet, or else the visible one that has the best header."""
    book = _Book(data, path)
    name = _chosen(book, score, sheet)
    layout, hidden = book.layouts[name], []
    if layout.hidden_rows:
        hidden.append(rows_named(sorted(layout.hidden_rows)))
    if layout.hidden_columns:
        letters = map(get_column_letter, sorted(layout.hidden_columns)[:12])
        hidden.append(f"columns {', '.join(letters)}")
    raw = RawTable(str(path), book.lines(name, progress), name)
    if hidden:
        text = f"what the sheet '{name}' hides is not read: {' and '.join(hidden)}"
        raw.notes.append(codes.CELLS_HIDDEN(text))
    return raw
