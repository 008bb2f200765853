"""A measured table, as labs save them, read into SI."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from bedmodel.case import keys, units
from bedmodel.case.numbers import NUMBER
from bedmodel.case.values import Choice
from bedmodel.display import shortened
from bedmodel.errors import InputError, suggest, with_cure
from bedmodel.notices import Notice
from bedmodel.tables import codes, columns
from bedmodel.tables.layout import (
    Sheet,
    decimal_mark,
    is_blank,
    is_index,
    is_number,
    read_cell,
    read_sheet,
)
from bedmodel.tables.sheets import Cell

_KEY = re.compile(r"(tube|fluid|particles|bed|flow|wall|models|solver|transient)(\.\w+)+")
_MOST_ERRORS = 10
IGNORE = "ignore"


class Row(NamedTuple):
    """A row's number among the data rows, from 1, and its values. A blank cell is None."""

    number: int
    values: dict[str, float | str | None]


@dataclass(frozen=True)
class Measurements:
    """The rows of a table, the header under which each name stood, and what was passed over."""

    path: Path
    rows: tuple[Row, ...]
    headers: dict[str, str]
    notes: tuple[Notice, ...]


TableSource = Measurements | str | os.PathLike[str]


def _bare(header: str) -> str:
    """A header without its unit, in lower case."""
    return re.sub(r"\s*[\[($].*", "", header).lower()


def _meaning(header: str, unit: str, mapping: Mapping[str, str]) -> tuple[tuple[str, ...], str]:
    """A column's possible names and its unit. The name is IGNORE if the user says so."""
    target = mapping.get(header.lower(), mapping.get(_bare(header)))
    if target is None:
        return columns.interpret(f"{header} [{unit}]" if unit and header else header)
    if target.lower() == IGNORE:
        return (IGNORE,), ""
    names, given = columns.interpret(target)
    if not names:
        known = [*columns.READINGS, *keys.all_keys(), IGNORE]
        raise InputError(f"--column {header}={target}: unknown; {suggest(target, known)}")
    unit = given or unit or columns.bracketed_unit(header) or columns.interpret(header)[1]
    return tuple(name for name in names if columns.suits(unit, name)) or names, unit


def _own_unit(cells: list[Cell]) -> str | None:
    """The unit in a column's first number, which may be ''. None if it has no number."""
    first = next((cell for cell in cells if is_number(cell)), None)
    return None if first is None else re.sub(rf"^{NUMBER}\s*", "", units.normalise(str(first)))


def _settle(header: str, options: tuple[str, ...], unit: str, own: str | None) -> str:
    """The one name of a column. Raises ValueError, with the cure, if it has none or several."""
    options = tuple(name for name in options if own and columns.suits(own, name)) or options
    cure = f"say it in the header, or with --column '{header}={options[0]} [UNIT]'"
    if unit and not columns.suits(unit, options[0]):
        meanings = " or ".join(options)
        raise ValueError(f"'{unit}' is no unit of {meanings}; mend it, or {_drop(header)}")
    if len(options) > 1:
        raise ValueError(f"it may be {' or '.join(options)}; {cure}")
    if columns.unit_of(options[0]) == "K" and own == "" and not unit:
        raise ValueError(f"a temperature needs its unit; {cure}")
    return options[0]


def _drop(header: str) -> str:
    return f"pass it over with --column '{header}={IGNORE}'"


def _value(cell: Cell, name: str, unit: str, decimal: str | None) -> float | str | None:
    """A cell in SI, or as text if its column holds names."""
    if is_blank(cell):
        return None
    named = name not in columns.READINGS and isinstance(keys.reader_of(name), Choice)
    if columns.unit_of(name) is None or (named and not is_number(cell)):
        return str(cell)
    number, own = read_cell(cell, decimal)
    return columns.to_si(number, own or unit, name)


def _interpret(path: Path, sheet: Sheet, mapping: Mapping[str, str]) -> Measurements:
    """Read every column that has a meaning, and gather what is wrong with all of them."""
    rows = [Row(number, {}) for number in range(1, len(sheet.body) + 1)]
    by_column = [list(cells) for cells in zip(*(row for _, row in sheet.body), strict=False)]
    overall = decimal_mark([c for cs in by_column for c in cs if re.fullmatch(NUMBER, str(c))])
    headers: dict[str, str] = {}
    faults, unknown, bare = [], [], []
    for header, below, cells in zip(sheet.header, sheet.units, by_column, strict=False):
        (options, unit), own = _meaning(header, below, mapping), _own_unit(cells)
        where = f"{path}, column '{header}'"
        if not options and _KEY.fullmatch(key := _bare(header)):
            faults.append(f"{where}: unknown key; {keys.cure_for_unknown(key)}")
        if not options and own is not None and not is_index(header):
            unknown.append(f"'{header}'")
        if options in ((), (IGNORE,)):
            continue
        try:
            if (name := _settle(header, options, unit, own)) in headers:
                raise ValueError(f"'{headers[name]}' is {name} too; {_drop(header)}")
        except ValueError as error:
            faults.append(f"{where}: {error}")
            continue
        headers[name], decimal = header, decimal_mark(cells) or overall
        if columns.unit_of(name) and own == "" and not unit:
            bare.append(f"'{header}' in {columns.unit_of(name)}")
        for row, (line, _), cell in zip(rows, sheet.body, cells, strict=True):
            try:
                row.values[name] = _value(cell, name, unit, decimal)
            except ValueError as error:
                reason = with_cure(error, "mend the cell or empty it")
                faults.append(f"{where}, row {line}: {reason}")
    if faults:
        raise InputError("\n".join(shortened(faults, _MOST_ERRORS)))
    notes = list(sheet.notes)
    if unknown:
        notes.append(
            codes.COLUMNS_UNUSED(
                f"unknown columns are not used: {', '.join(unknown)}; map them with --column"
            )
        )
    if bare:
        notes.append(
            codes.UNITS_ASSUMED(f"columns without a unit are read in SI: {', '.join(bare)}")
        )
    return Measurements(path, tuple(rows), headers, tuple(notes))


def read_table(
    path: str | os.PathLike[str],
    names: Mapping[str, str] | None = None,
    *,
    sheet: str | None = None,
) -> Measurements:
    """Read a CSV, TSV or xlsx table.

    `names` maps an unusual header to a reading or a case key, with a unit if the header has none:
    {"TC4": "outlet_temperature [°C]"}. "ignore" passes a column over.
    """
    mapping = {header.strip().lower(): name.strip() for header, name in (names or {}).items()}

    def score(cells: list[Cell]) -> int:
        texts = [cell for cell in cells if isinstance(cell, str) and not is_number(cell)]
        return sum(bool(_meaning(text, "", mapping)[0]) for text in texts)

    found = read_sheet(Path(path), score, sheet)
    for header in mapping.keys() - {f(text) for text in found.header for f in (str.lower, _bare)}:
        cure = suggest(header, filter(None, found.header))
        raise InputError(f"--column {header}: {path} has no such column; {cure}")
    return _interpret(Path(path), found, mapping)


def as_table(source: TableSource) -> Measurements:
    """A table that has been read, or the one at a path."""
    return source if isinstance(source, Measurements) else read_table(source)
