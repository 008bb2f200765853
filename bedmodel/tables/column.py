"""One column on its way from cells to values in SI."""

import shlex
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from bedmodel.basics import Array
from bedmodel.case import keys
from bedmodel.case.standard_volumes import Reference, StandardRate
from bedmodel.case.values import Choice
from bedmodel.errors import with_cure
from bedmodel.tables.cells import Cells, Indices, is_blank, is_number, read_cell
from bedmodel.tables.headers import Header
from bedmodel.tables.measurements import Status
from bedmodel.tables.quantities import READINGS, to_si, unit_of
from bedmodel.tables.raw_table import rows_named
from bedmodel.tables.user_names import IGNORE


@dataclass(eq=False)
class Column:
    """`title` is the header as written, and `handle` a way to name it in --column.

    `values` are NaN where a cell is blank or holds a name; `names` then has that name by row.
    `key` and `entry` are its line in [columns]: the user's, or ours. A formula's has `sources`.
    """

    title: str
    handle: str
    header: Header
    cells: Cells
    key: str
    entry: str
    sources: "tuple[Column, ...]" = ()
    constant: bool = False
    meaning: str | None = None
    status: Status = "used"
    note: str = ""
    values: Array = field(default_factory=lambda: np.empty(0))
    names: dict[int, str] = field(default_factory=dict)
    reference: Reference | None = None
    #: The header alone does not give the meaning.
    guessed: bool = False
    #: What it would mean, were it of the jacket's stream.
    rivals: tuple[str, ...] = ()

    @property
    def unit(self) -> str:
        """The unit in the header, or else in the cells."""
        return self.header.unit or self.cells.own_unit or ""

    @property
    def in_use(self) -> bool:
        """Whether the values are needed, if only to check another column's."""
        return self.status in ("used", "check")

    def option(self, target: str) -> str:
        """The option to paste that gives the column a meaning."""
        return f"--column {shlex.quote(f'{self.handle}={target}')}"

    @property
    def drop(self) -> str:
        """The cure of passing the column over."""
        return f"pass it over with {self.option(IGNORE)}"

    def leave(self, reason: str, target: str = "") -> None:
        """Report the column as unused. With a `target`, say how it would be used as that."""
        cure = f"; to use it, say {self.option(target)}" if target else ""
        self.status, self.note = "unused", reason + cure

    def refuse(self, reason: str) -> None:
        """Stop the command because of this column."""
        self.status, self.note = "refused", reason

    def _plain(self, meaning: str) -> Array:
        """The cells that are bare numbers, in SI."""
        unit, header = self.header.unit, self.header
        if not np.isfinite(self.cells.numbers).any():
            return self.cells.numbers.copy()
        zero, size = to_si(0.0, unit, meaning), to_si(1.0, unit, meaning)
        if zero:
            size = (to_si(1e6, unit, meaning) - zero) / 1e6
        if (zero, float(size), header.scale, header.offset) == (0, 1, 1, 0):
            return self.cells.numbers
        with np.errstate(over="ignore"):
            return (self.cells.numbers * header.scale + header.offset) * float(size) + float(zero)

    def _text(self, text: str, meaning: str) -> float:
        header = self.header
        if "/" in text and text[-1].isdigit() and header.unit in ("in", "inch", '"'):
            text += " in"
        number, own = read_cell(text, self.cells.decimal)
        return to_si(number * header.scale + header.offset, own or header.unit, meaning)

    def as_if(self, meaning: str) -> Array:
        """The values that the column would have with a meaning: NaN where it would have none."""
        texts = np.full(len(self.cells.texts), np.nan)
        for code, text in enumerate(self.cells.texts):
            with suppress(ValueError):
                texts[code] = self._text(text, meaning)
        with suppress(ValueError):
            return np.where(self.cells.codes > 0, texts[self.cells.codes], self._plain(meaning))
        return texts[self.cells.codes]

    def read(self, lines: Indices) -> list[str]:
        """Convert the cells by the column's meaning. Return what is wrong with them, by rows."""
        meaning, cells = self.meaning, self.cells
        assert meaning is not None
        if cells.clock and meaning != "time":
            return [f": it holds times of day; mend it, or {self.drop}"]
        if unit_of(meaning) is None:
            shown = {row: cells.cell(row) for row in np.flatnonzero(cells.filled).tolist()}
            self.names = {row: str(cell) for row, cell in shown.items() if not is_blank(cell)}
            self.values = np.full(len(cells), np.nan)
            return []
        named = meaning not in READINGS and isinstance(keys.reader_of(meaning), Choice)
        try:
            self.values = cells.numbers if cells.clock else self._plain(meaning)
        except ValueError as error:
            return [f": {with_cure(error, 'put the unit in the header')}"]
        samples = []
        if np.isfinite(cells.numbers).any() and not cells.clock:
            samples.append(to_si(1.0, self.header.unit, meaning))
        texts, faults = np.full(len(cells.texts), np.nan), list[str]()
        for code in np.unique(cells.codes[cells.codes > 0]).tolist():
            text = cells.texts[code]
            if is_blank(text) or len(faults) > 10:
                continue
            if named and not is_number(text):
                self.names |= dict.fromkeys(np.flatnonzero(cells.codes == code).tolist(), text)
                continue
            try:
                samples.append(self._text(text, meaning))
                texts[code] = samples[-1]
            except ValueError as error:
                rows = rows_named(lines[cells.codes == code].tolist())
                faults.append(f", {rows}: {with_cure(error, 'mend the cell or empty it')}")
        if len(cells.texts) > 1:
            self.values = np.where(cells.codes > 0, texts[cells.codes], self.values)
        states = {x.reference if isinstance(x, StandardRate) else None for x in samples}
        if len(states) > 1:
            faults.append(": its volumes are counted at different states; use one unit")
        if (np.abs(self.values) > 1e100).any():
            faults.append(": it holds a number that is too large; mend the cell or empty it")
        self.reference = states.pop() if states else None
        return faults


def having(table: list[Column], *meanings: str) -> list[Column]:
    """The columns in use that have one of some meanings."""
    return [column for column in table if column.meaning in meanings and column.status == "used"]
