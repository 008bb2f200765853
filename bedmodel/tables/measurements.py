"""A table once it is read: its rows in SI, and how each column was understood."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from bedmodel.case.schema import Case
from bedmodel.errors import InputError
from bedmodel.notices import Notice
from bedmodel.tables.layout import Block

#: What a table is read for. It decides between meanings, and which columns are of use.
Purpose = Literal["readings", "dispersion", "history", "rheology", "sweep"]
Status = Literal["used", "check", "unused", "refused"]


class Row(NamedTuple):
    """A row's number among the data rows, from 1, and its values. A blank cell is None."""

    number: int
    values: dict[str, float | str | None]


class Thermocouple(NamedTuple):
    """A bulk temperature at a height above the distributor."""

    height: float
    temperature: float


class Stretch(NamedTuple):
    """The rows of a logger's file that were averaged into one data row."""

    row: int
    file: str
    first_line: int
    last_line: int
    samples: int


@dataclass(frozen=True)
class ColumnReading:
    """How one column was read. `replaces` is a key of the case, and `case_value` its value in SI.

    A column whose status is "check" is only compared with another that states the same thing.
    """

    header: str
    meaning: str | None
    unit: str
    status: Status
    replaces: str | None = None
    case_value: float | str | None = None
    note: str = ""


class TableError(InputError):
    """A table that cannot be read, with what was made of each column."""

    def __init__(
        self,
        text: str,
        columns: tuple[ColumnReading, ...] = (),
        sheet: str | None = None,
        paste: str = "",
    ) -> None:
        super().__init__(text)
        self.columns, self.sheet, self.paste = columns, sheet, paste


@dataclass(frozen=True, eq=False)
class Origin:
    """The cells of a table, kept so that it can be read again against another case."""

    blocks: list[Block]
    names: Mapping[str, str]
    notes: list[Notice]
    sheet: str | None
    case: Case | None
    purpose: Purpose
    #: The rows as they were made. A table whose rows have been edited is not read again.
    rows: Sequence[Row] = ()


@dataclass(frozen=True)
class Measurements:
    """The rows of a table, the header under which each name stood, and what was passed over.

    `branches` and `profiles` go by a row's number. The names in `checks` only check another form
    of the same quantity. `wall_height` is the mean height of the wall's thermocouples. `paste` is
    a [columns] block that states this reading. With `clock`, a history's times are times of day.
    `blocks` has the cells of each range of rows.
    """

    path: Path
    rows: Sequence[Row]
    headers: dict[str, str]
    notes: tuple[Notice, ...]
    columns: tuple[ColumnReading, ...] = ()
    sheet: str | None = None
    checks: frozenset[str] = frozenset()
    branches: Mapping[int, str] = field(default_factory=dict)
    profiles: Mapping[int, tuple[Thermocouple, ...]] = field(default_factory=dict)
    stretches: tuple[Stretch, ...] = ()
    wall_height: float | None = None
    origin: Origin | None = field(default=None, repr=False, compare=False)
    paste: str = field(default="", repr=False)
    clock: bool = False
    blocks: Mapping[range, Block] = field(default_factory=dict, repr=False, compare=False)
