"""The cells of one column, held compactly, and how their numbers are written."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from bedmodel.basics import Array
from bedmodel.case import units
from bedmodel.case.numbers import NUMBER, read_number

#: A spreadsheet's own numbers stay numbers.
Cell = str | float
Indices = NDArray[np.intp]

_BLANKS = {"", "-", "--", "—", "–", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "?"}
_NUMBER = re.compile(NUMBER)
_PLAIN = {".": re.compile(r"[-+0-9.eE]*"), ",": re.compile(r"[-+0-9,eE]*")}
_UNCERTAINTY = re.compile(rf"(?<=\d) ?(?:±|\+/-) ?(?:{NUMBER})")
_CLOCK = re.compile(r"(?<![\d:])(\d+):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)?", re.IGNORECASE)
DAY = 86400.0


class Unclear(str):
    """A spreadsheet's number, with a format that leaves its size or its unit in doubt."""


def is_number(cell: Cell) -> bool:
    """Whether a cell starts as a number does."""
    if isinstance(cell, float):
        return True
    return bool(_NUMBER.match(cell if cell.isascii() else units.normalise(cell)))


def is_blank(cell: Cell) -> bool:
    """Whether a cell holds no value."""
    return isinstance(cell, str) and cell.lower() in _BLANKS


def _decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that some cells prove, if they prove just one."""
    marks = set()
    for cell in set(cells):
        if isinstance(cell, str) and (found := _NUMBER.match(cell)):
            last = re.search(r"([.,])\d*(?:[eE].*)?$", found[0])
            if not last or last[1] in marks or found[0].count(last[1]) > 1:
                continue
            with suppress(ValueError):
                if read_number(found[0], ".") == read_number(found[0], ","):
                    marks.add(last[1])
    return marks.pop() if len(marks) == 1 else None


def _split(text: str) -> tuple[str, str]:
    """A text's number and its unit, without any uncertainty between them."""
    return units.split_quantity(_UNCERTAINTY.sub("", text))


def read_cell(cell: Cell, decimal: str | None) -> tuple[float, str]:
    """A cell's number, and its own unit if it has one."""
    if isinstance(cell, float):
        return cell, ""
    if isinstance(cell, Unclear):
        raise ValueError(
            f"{cell} may not be the quantity that the sheet shows; give the column a plain number "
            "format, and put the unit of its numbers in the header"
        )
    if cell.startswith("="):
        raise ValueError(
            f"the formula {cell} has no value; open the file in a spreadsheet, let it calculate, "
            "and save it"
        )
    number, unit = _split(cell)
    return read_number(number, decimal), unit


def _seconds(cell: Cell) -> float:
    """The time of day in a cell, or NaN."""
    if not (found := _CLOCK.search(str(cell))):
        return math.nan
    hours, minutes, seconds, half = found.groups("0")
    hour = int(hours)
    if half != "0":
        hour = hour % 12 + (12 if half.lower() == "pm" else 0)
    return 3600 * hour + 60 * int(minutes) + float(seconds.replace(",", "."))


@dataclass(frozen=True, eq=False)
class Cells:
    """`numbers` holds the plain numbers, and NaN elsewhere. There `codes` points into `texts`.

    The first text is the blank one. The numbers of a `clock` column are seconds from its first
    midnight. Each change of the date counts as one day, and `dates` has those days as written.
    """

    numbers: Array
    codes: NDArray[np.int32]
    texts: list[str]
    decimal: str | None
    clock: bool
    dates: Sequence[str] = ()

    def __len__(self) -> int:
        return len(self.numbers)

    def cell(self, index: int) -> Cell:
        """One cell."""
        number = float(self.numbers[index])
        return self.texts[self.codes[index]] if math.isnan(number) else number

    @property
    def filled(self) -> NDArray[np.bool_]:
        """Which cells are not empty."""
        return np.asarray(np.isfinite(self.numbers) | (self.codes > 0))

    @property
    def words(self) -> list[str]:
        """The different texts that the column holds, less those that mean a blank."""
        texts = (self.texts[code] for code in np.unique(self.codes[self.codes > 0]))
        return [text for text in texts if not is_blank(text)]

    @property
    def own_unit(self) -> str | None:
        """The unit in the cells: '' if a number has none, and None if there is no number."""
        if np.isfinite(self.numbers).any():
            return ""
        first = next(filter(is_number, self.words), None)
        if first is None:
            return None
        with suppress(ValueError):
            return "" if isinstance(first, Unclear) else _split(first)[1]
        return ""

    def take(self, rows: Indices) -> "Cells":
        """Some of the rows."""
        return replace(self, numbers=self.numbers[rows], codes=self.codes[rows])


class Collector:
    """Gathers a column a batch at a time. The first batch shows how it is written."""

    def __init__(self, first: Sequence[Cell], table_decimal: str | None) -> None:
        filled = [cell for cell in first if not is_blank(cell)]
        self._clock = bool(filled) and all(is_number(c) and _seconds(c) >= 0 for c in filled)
        self._decimal = None if self._clock else _decimal_mark(first) or table_decimal
        self._numbers: list[Array] = []
        self._codes: dict[int, NDArray[np.int32]] = {}
        self._texts = {"": 0}
        self._count, self._dates = 0, list[str]()

    @classmethod
    def for_table(cls, first: Sequence[Sequence[Cell]]) -> "list[Collector]":
        """One for each column. A column that proves no decimal mark takes the table's."""
        decimal = _decimal_mark(c for c in set(chain(*first)) if _NUMBER.fullmatch(str(c)))
        return [cls(cells, decimal) for cells in first]

    def _moment(self, cell: Cell) -> float:
        seconds = _seconds(cell)
        if seconds >= 0 and (date := _CLOCK.sub("", str(cell), count=1).strip()):
            self._dates += [date] * (self._dates[-1:] != [date])
        return seconds + DAY * max(len(self._dates) - 1, 0)

    def _at_once(self, cells: Sequence[Cell]) -> Array | None:
        """The numbers of a batch that holds nothing else."""
        if self._clock:
            return np.array([self._moment(cell) for cell in cells])
        texts = [cell for cell in cells if isinstance(cell, str)]
        if texts and not _PLAIN[self._decimal or "."].fullmatch("".join(texts)):
            return None
        if self._decimal == ",":
            cells = [cell.replace(",", ".") if isinstance(cell, str) else cell for cell in cells]
        try:
            numbers = np.array([float(cell) if cell != "" else math.nan for cell in cells])
        except ValueError:
            return None
        return None if np.isinf(numbers).any() else numbers

    def _one(self, cell: Cell) -> tuple[float, int]:
        if isinstance(cell, float):
            return cell, 0
        if _NUMBER.fullmatch(cell):
            with suppress(ValueError):
                return read_number(cell, self._decimal), 0
        return math.nan, self._texts.setdefault(cell, len(self._texts))

    def add(self, cells: Sequence[Cell]) -> None:
        """Take the next cells."""
        numbers = self._at_once(cells)
        if numbers is None:
            read = {cell: self._one(cell) for cell in dict.fromkeys(cells)}
            numbers = np.array([read[cell][0] for cell in cells])
            self._codes[self._count] = np.array([read[cell][1] for cell in cells], np.int32)
        self._numbers.append(numbers)
        self._count += len(cells)

    def finish(self) -> Cells:
        """The whole column."""
        codes = np.zeros(self._count, np.int32)
        for start, batch in self._codes.items():
            codes[start : start + len(batch)] = batch
        numbers, self._numbers = np.concatenate(self._numbers), []
        return Cells(numbers, codes, list(self._texts), self._decimal, self._clock, self._dates)
