"""Where the header and the data of a sheet are, and how its numbers are written."""

import re
from pathlib import Path
from typing import NamedTuple

from bedmodel.case import units
from bedmodel.case.numbers import NUMBER, read_number
from bedmodel.errors import InputError
from bedmodel.notices import Notice
from bedmodel.tables import codes, columns
from bedmodel.tables.sheets import HEADER_DEPTH, Cell, Grid, Score, read_grid

_BLANKS = {"", "-", "--", "—", "–", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "?"}
_TOTALS = re.compile(r"(mean|average|avg|total|sum|median|std|stdev|sd|min|max)\W*", re.IGNORECASE)
_INDEX = re.compile(
    r"(|unnamed\d*|index|run|runno|no|nr|n|id|row|test|expt?|exptno|point|time|date)"
)


class Sheet(NamedTuple):
    """A header, a row of units below it if there is one, the data rows, and notes."""

    header: list[str]
    units: list[str]
    body: Grid
    notes: list[Notice]


def is_number(cell: Cell) -> bool:
    """Whether a cell starts as a number does."""
    return isinstance(cell, float) or bool(re.match(NUMBER, units.normalise(cell)))


def is_blank(cell: Cell) -> bool:
    """Whether a cell holds no value."""
    return isinstance(cell, str) and cell.lower() in _BLANKS


def is_index(header: str) -> bool:
    """Whether a header names a column that only counts or dates the rows."""
    return bool(_INDEX.fullmatch(columns.squeeze(header)))


def _is_comment(cells: list[Cell]) -> bool:
    first = str(cells[0])
    return first.startswith(("#", "//")) and not re.fullmatch(r"#\s*\d+|#N/A|#[A-Z/0]+[!?]", first)


def _listed(numbers: list[int]) -> str:
    return ", ".join(map(str, numbers[:12])) + (" and more" if numbers[12:] else "")


def _unit_row(cells: list[Cell]) -> list[str]:
    """The units in a row that holds no numbers and some units; for any other row, none."""
    texts = [columns.unbracket(str(cell)) for cell in cells]
    if any(is_number(text) and not text.startswith("1/") for text in texts):
        return []
    measured = [name for name in columns.ALIASES if columns.unit_of(name)]
    known = any(columns.suits(text, name) for text in texts if text for name in measured)
    return texts if known else []


def read_sheet(path: Path, score: Score, sheet: str | None) -> Sheet:
    """Find the header of a file, and sort the rows below it into data and the rest."""
    grid = [(n, cells) for n, cells in read_grid(path, score, sheet) if any(c != "" for c in cells)]
    ranks = [(score(cells), not _is_comment(cells)) for _, cells in grid[:HEADER_DEPTH]]
    if not ranks or not max(ranks)[0]:
        raise InputError(
            f"{path} has no header with a known column, such as 'u [m/s]' or 'T_in [°C]'; add one, "
            "or map your names with --column 'NAME=flow.velocity'"
        )
    top = ranks.index(max(ranks))
    header, below = [str(cell) for cell in grid[top][1]], grid[top + 1 :]
    unit_row = _unit_row(below[0][1]) if below else []
    below = below[1:] if unit_row else below
    unit_row += [""] * (len(header) - len(unit_row))
    body: Grid = []
    skipped = [n for n, cells in grid[:top] if any(map(is_number, cells[1:]))]
    for number, cells in below:
        filled = [cell for cell in cells if cell != ""]
        words = len(filled) == 1 and not re.fullmatch(NUMBER, str(filled[0])) and len(header) > 1
        idle = words or cells == header or all(map(is_blank, cells))
        if idle or _is_comment(cells) or _TOTALS.fullmatch(str(filled[0])):
            skipped.append(number)
        elif any(cell != "" for cell in cells[len(header) :]):
            raise InputError(
                f"{path}, row {number}: it has more cells than the header has names; if it has "
                "decimal commas, save the table with semicolons between the columns"
            )
        else:
            body.append((number, cells + [""] * (len(header) - len(cells))))
    if not body:
        raise InputError(
            f"{path} has no rows of data below its header in row {grid[top][0]}; add some"
        )
    notes = []
    if skipped:
        text = f"taken as titles, comments or totals, and not used: file rows {_listed(skipped)}"
        notes.append(codes.ROWS_SKIPPED(text))
    return Sheet(header, unit_row, body, notes)


def decimal_mark(cells: list[Cell]) -> str | None:
    """The decimal mark that some cells prove, if they prove just one."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and (found := re.match(NUMBER, cell)):
            try:
                if read_number(found[0], ".") == read_number(found[0], ",") and (
                    last := re.search(r"([.,])\d*(?:[eE].*)?$", found[0])
                ):
                    marks |= {last[1]} if found[0].count(last[1]) == 1 else set()
            except ValueError:
                continue
    return marks.pop() if len(marks) == 1 else None


def read_cell(cell: Cell, decimal: str | None) -> tuple[float, str]:
    """A cell's number, and its own unit if it has one."""
    if isinstance(cell, float):
        return cell, ""
    if cell.startswith("="):
        raise ValueError(
            f"the formula {cell} has no value; open the file in a spreadsheet and save it"
        )
    number, unit = units.split_quantity(cell)
    return read_number(number, decimal), unit
