"""Opening the table of a command against its case, and saying first how it was read."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from bedmodel.cli.common import note, open_case, progress_bar
from bedmodel.errors import InputError

if TYPE_CHECKING:
    from bedmodel.case.schema import Case
    from bedmodel.notices import Notice
    from bedmodel.tables.measurements import ColumnReading, Measurements, Purpose

#: A case may leave these keys to its table. Each stands in until a row replaces it.
_FLOW, _INLET = "flow.velocity", "flow.inlet_temperature"
_STAND_INS = {_FLOW: "0.1 m/s", _INLET: "25 degC"}


class SweepTable(NamedTuple):
    """The values of each case, how each column was read, the warnings, and the sheet's name."""

    rows: list[dict[str, object]]
    columns: "tuple[ColumnReading, ...]"
    notices: "tuple[Notice, ...]"
    sheet: str | None


def column_names(texts: list[str] | None) -> dict[str, str]:
    """Read the texts of --column. A header may hold an equals sign, as a formula may."""
    from bedmodel.case.formulas import COLUMN

    found = {}
    for text in texts or []:
        last = COLUMN.sub(lambda column: "_" * len(column[0]), text).rfind("=")
        head, name = text[: max(last, 0)].strip(), text[last + 1 :]
        found[head.removesuffix("=").strip()] = f"={name}" if head.endswith("=") else name
    if len(found) < len(texts or []) or not all((*found, *found.values())):
        raise InputError("--column takes each header once, as HEADER=NAME or MEANING=FORMULA")
    return found


def show_reading(
    paths: Sequence[Path], columns: "Sequence[ColumnReading]", sheet: str | None
) -> None:
    """Say how each column was read."""
    from bedmodel.output.text.lab_tables import column_rows
    from bedmodel.output.text.tables import aligned

    if columns:
        source = f"{paths[0]} and {len(paths) - 1} more" if paths[1:] else str(paths[0])
        note(f"the columns of {source}" + (f", sheet '{sheet}':" if sheet else ":"))
        note("\n".join(f"  {line}" for line in aligned(column_rows(columns)).splitlines()))


def _without(
    columns: "Sequence[ColumnReading]", keys: Sequence[str]
) -> "tuple[ColumnReading, ...]":
    """The readings, less the stand-ins that they would be said to replace."""
    return tuple(
        replace(column, replaces=None, case_value=None) if column.replaces in keys else column
        for column in columns
    )


@contextmanager
def showing_refusal(paths: Sequence[Path]) -> Iterator[None]:
    """Say how each column was read, if the table of a factorial fit is refused."""
    from bedmodel.tables.measurements import TableError

    try:
        yield
    except TableError as error:
        show_reading(paths, error.columns, error.sheet)
        raise


@contextmanager
def offering_columns(table: "Measurements") -> Iterator[None]:
    """If work on a table fails while some of its numbers lie unused, add the block to paste."""
    from bedmodel.tables.codes import COLUMNS_UNUSED

    try:
        yield
    except InputError as error:
        if not any(map(COLUMNS_UNUSED.marks, table.notes)):
            raise
        raise InputError(f"{error}\n\n{table.paste}") from None


def _read(
    paths: Sequence[Path],
    rig: "Case | None",
    columns: list[str] | None,
    sheet: str | None,
    purpose: "Purpose",
) -> "Measurements":
    from bedmodel.tables.reading import read_table

    names = column_names(columns)
    with progress_bar("reading") as progress:
        return read_table(paths, names, sheet=sheet, case=rig, purpose=purpose, progress=progress)


def open_tables(
    paths: Sequence[Path],
    case: "Case | None",
    columns: list[str] | None,
    sheet: str | None,
    purpose: "Purpose" = "readings",
    stand_ins: Sequence[str] = (),
) -> "Measurements":
    """Read some files as one table, and say how, also if it fails."""
    from bedmodel.tables.codes import NO_FLOW_COLUMN

    table = _read(paths, case.steady() if case else None, columns, sheet, purpose)
    table = replace(table, columns=_without(table.columns, stand_ins))
    no_flow = list(filter(NO_FLOW_COLUMN.marks, table.notes))
    if no_flow and _FLOW in stand_ins:
        raise InputError(
            f"neither the case nor {table.path} has a flow; give the case a flow.velocity, or "
            f"name its column 'flow.volume_rate [L/min]'\n\n{table.paste}"
        )
    if _INLET in stand_ins and not {_INLET, "temperature"} & set(table.headers):
        raise InputError(
            f"{_INLET}: neither the case nor {table.path} has one that can be read; add it, like "
            f'inlet_temperature = "20 degC", or name its column\n\n{table.paste}'
        )
    show_reading(paths, table.columns, table.sheet)
    for notice in no_flow:
        note(f"  {notice}")
    return table


def _open_rig(
    path: Path, settings: list[str] | None, plot: Path | None
) -> "tuple[Case, Sequence[str]]":
    """A rig's case, and the keys that it leaves to the table."""
    try:
        return open_case(path, settings, plot), ()
    except InputError as error:
        fault = error
    from bedmodel.case.keys import FORMS
    from bedmodel.case.reading import parse_settings

    asked = set(parse_settings(settings or []))
    for missing in ((_FLOW,), (_INLET,), (_FLOW, _INLET)):
        if asked & set(missing) or (_FLOW in missing and asked & set(FORMS[0])):
            continue
        added = [f"{key}={_STAND_INS[key]}" for key in missing]
        try:
            return open_case(path, [*(settings or []), *added], plot), missing
        except InputError:
            continue
    raise fault


def open_rig_and_table(
    case_file: Path,
    paths: Sequence[Path],
    settings: list[str] | None,
    columns: list[str] | None,
    sheet: str | None,
    plot: Path | None,
    purpose: "Purpose" = "readings",
) -> "tuple[Case, Measurements]":
    """A rig and its readings. The case needs no flow and no inlet temperature if the table has."""
    case, stand_ins = _open_rig(case_file, settings, plot)
    table = open_tables(paths, case, columns, sheet, purpose, stand_ins)
    if _INLET in stand_ins and case.wall.jacket and case.wall.jacket.fluid:
        _refuse_hot_and_cold(table, case, columns)
    return case, table


def _refuse_hot_and_cold(table: "Measurements", case: "Case", columns: list[str] | None) -> None:
    """An inlet that only stands in cannot settle which of two streams is the hot one."""
    from bedmodel.tables.user_names import Names
    from bedmodel.tables.words import words_of

    names = Names(column_names(columns), case.columns)
    for place, column in enumerate(table.columns, 1):
        by_heat = {"hot", "cold"}.intersection(words_of(column.header))
        if by_heat and column.status == "used" and not names.entry(column.header, place):
            raise InputError(
                f"column '{column.header}': is it the tube's or the jacket's? Give the case its "
                f"usual {_INLET}, which settles the stream that is hot"
            )


def open_comparison(
    case_file: Path,
    paths: Sequence[Path],
    settings: list[str] | None,
    columns: list[str] | None,
    sheet: str | None,
    plot: Path | None,
    subject: str | None,
) -> "tuple[Case, Measurements, bool]":
    """A rig and its readings for `compare`, and whether they are temperatures in time."""
    from bedmodel.lab.history_table import read_history

    read = partial(_read, paths, columns=columns, sheet=sheet, purpose="history")
    case, stand_ins = _open_rig(case_file, settings, plot)
    if subject in (None, "history") and (table := read_history(case, read, bool(subject))):
        if stand_ins:
            raise InputError(f"{stand_ins[0]}: missing; a transient runs on the case's, so add it")
        show_reading(paths, table.columns, table.sheet)
        return case, table, True
    return case, open_tables(paths, case, columns, sheet, "readings", stand_ins), False


def open_sweep_table(
    path: Path, case: "Case", columns: list[str] | None, sheet: str | None
) -> SweepTable:
    """The rows of `sweep --table`. The reading is printed, and the notices are the caller's."""
    from bedmodel.tables.case_rows import case_rows

    table = open_tables([path], case, columns, sheet, "sweep")
    return SweepTable(case_rows(table, case.steady()), table.columns, table.notes, table.sheet)
