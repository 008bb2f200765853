"""A CSV, TSV or xlsx file as rows of text cells."""

import csv
import io
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from bedmodel.case.text import decode, read_bytes
from bedmodel.errors import InputError, suggest

LARGEST_TABLE = 50_000_000
LARGEST_UNPACKED = 500_000_000
MOST_COLUMNS = 1000
#: A header is sought in this many rows from the top.
HEADER_DEPTH = 200

#: Rows of cells, each with its number in the file. A spreadsheet's own numbers stay numbers.
Cell = str | float
Grid = list[tuple[int, list[Cell]]]
#: Counts the cells of a row that could name a column.
Score = Callable[[list[Cell]], int]


def _best(grid: Grid, score: Score) -> tuple[int, int]:
    """The score and the width of the best header."""
    return max(((score(cells), len(cells)) for _, cells in grid[:HEADER_DEPTH]), default=(0, 0))


def _split(text: str, delimiter: str, limit: int | None = None) -> Grid:
    """Cut text into cells. Comments go first, so that a quote in one cannot swallow rows."""
    lines = [
        line.replace('"', "")
        if line.lstrip().startswith(("#", "//")) and line.count('"') % 2
        else line
        for line in text.split("\n")[:limit]
    ]
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    grid: Grid = []
    start = 1
    for cells in reader:
        if limit is None and any(
            cell.count(delimiter) > 1 and "\n" in cell.strip() for cell in cells
        ):
            raise csv.Error(f"a quote that opens in row {start} runs on over other rows")
        grid.append((start, [cell.strip() for cell in cells]))
        start = reader.line_num + 1
    return grid


def _text_grid(data: bytes, path: Path, score: Score) -> Grid:
    text = decode(data, str(path))
    try:
        delimiter = max("\t;,|", key=lambda mark: _best(_split(text, mark, HEADER_DEPTH), score))
        return _split(text, delimiter)
    except csv.Error as error:
        raise InputError(f"{path} is not a table ({error}); mend it, or save it again") from None


def _cell(cell: Any, source: Any) -> Cell:
    """A cell's value. A formula that was never computed stays a formula, and so is no blank."""
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{100 * value:.12e} %" if "%" in (cell.number_format or "") else float(value)
    if value is None:
        return str(source.value) if source.data_type == "f" and cell.data_type == "n" else ""
    return str(value).strip()


def _workbook_grids(data: bytes, path: Path) -> dict[str, Grid]:
    import openpyxl

    try:
        if (
            sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).filelist)
            > LARGEST_UNPACKED
        ):
            raise ValueError(f"it unpacks to over the limit of {LARGEST_UNPACKED // 10**6} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            grids = {}
            for sheet, written in zip(values.worksheets, formulas.worksheets, strict=True):
                sheet.reset_dimensions()
                written.reset_dimensions()
                rows = zip(sheet.iter_rows(), written.iter_rows(), strict=True)
                grids[sheet.title] = [
                    (number, list(map(_cell, row[:MOST_COLUMNS], source)))
                    for number, (row, source) in enumerate(rows, 1)
                ]
            return grids
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{path} is not a workbook ({error}); save it as xlsx or CSV") from None


def read_grid(path: Path, score: Score, sheet: str | None = None) -> Grid:
    """The cells of a file, by the delimiter or from the sheet that has the best header."""
    data = read_bytes(path, LARGEST_TABLE)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is in the old xls format; save it as xlsx or CSV")
    if not data.startswith(b"PK\x03\x04"):
        return _text_grid(data, path, score)
    grids = _workbook_grids(data, path)
    if sheet is not None:
        by_name = {name.lower(): grid for name, grid in grids.items()}
        if sheet.lower() not in by_name:
            raise InputError(f"{path} has no sheet '{sheet}'; {suggest(sheet, grids)}")
        return by_name[sheet.lower()]
    scores = {name: _best(grid, score) for name, grid in grids.items()}
    if len(tables := [name for name, best in scores.items() if best[0] > 1]) > 1:
        raise InputError(
            f"{path} has tables on the sheets {', '.join(tables)}; pick one with --sheet"
        )
    return grids[max(scores, key=lambda name: scores[name])] if grids else []
