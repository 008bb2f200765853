"""When each row of a log was taken. The order of day and month is never guessed."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from bedmodel.lab import codes
from bedmodel.notices import Notice
from bedmodel.tables.cells import DAY, Cells, is_blank
from bedmodel.tables.measurements import Measurements
from bedmodel.tables.quantities import squeeze, suits, to_si
from bedmodel.tables.raw_table import rows_named

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = re.compile(r"(\d{1,4}|[a-z]{3,9})[-/., ]+(\d\d?|[a-z]{3,9})[-/., ]+(\d{1,4})(?![\d:])")
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::(\d\d))? ?([ap]m)?")
_CURE = "write the dates like 2025-03-14"


class Moment(NamedTuple):
    """A row's time in s, and its date as ISO text if it has one. A dated time counts from 1970."""

    time: float
    date: str | None = None


class TimeColumn(NamedTuple):
    """The dates or times of some rows as they are written, one cell for each row."""

    rows: range
    header: str
    unit: str
    cells: Cells


def _time_columns(table: Measurements) -> Iterator[TimeColumn]:
    """The columns in use as the time. A steady stretch has the time of its first sample."""
    units = {c.header: c.unit for c in table.columns if (c.meaning, c.status) == ("time", "used")}
    for rows, block in table.blocks.items():
        firsts = [stretch.first_line for stretch in table.stretches if stretch.row in rows]
        places = np.searchsorted(block.lines, firsts or block.lines)
        for item in block.fields:
            # Each logger's file of a run sheet counts from its own start.
            own_clock = block.noted and item not in block.fields[: block.noted]
            if item.header in units and (item.cells.dates or not own_clock):
                yield TimeColumn(rows, item.header, units[item.header], item.cells.take(places))


def _day(text: str, day_first: bool) -> datetime | None:
    """The day that a text names. A year in front, or a month's name, settles the order."""
    if not (found := _DATE.search(text.lower())):
        return None
    first, second, year = found.groups()
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, year
    elif second.isalpha() or (day_first and first.isdigit()):
        day, month = first, second
    else:
        month, day = first, second
    with suppress(ValueError):
        number = int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1
        return datetime(int(year) + 2000 * (len(year) == 2), number, int(day))
    return None


def _time_of_day(text: str) -> float:
    if not (found := _CLOCK.search(text.lower())):
        return 0.0
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    hour = hour % 12 + 12 * (found[4] == "pm") if found[4] else hour
    return 3600.0 * hour + 60 * minute + second


def _written(columns: tuple[TimeColumn, ...]) -> tuple[dict[int, str], dict[int, float]]:
    """By row: the date as it is written, and the time of day in s."""
    dates, clocks = dict[int, str](), dict[int, float]()
    for column in columns:
        cells = column.cells
        for place, row in enumerate(column.rows):
            if isinstance(cell := cells.cell(place), str):
                if not is_blank(cell) and (_DATE.search(cell.lower()) or not column.unit):
                    dates.setdefault(row, cell)
                    clocks[row] = clocks.get(row) or _time_of_day(cell)
            elif cells.clock:
                day, seconds = divmod(cell, DAY)
                clocks[row] = clocks.get(row) or seconds
                if day < len(cells.dates):
                    dates.setdefault(row, cells.dates[int(day)])
    return dates, clocks


def _elapsed(columns: tuple[TimeColumn, ...]) -> dict[int, Moment]:
    """The times of a log that counts them in a unit or in days, or by the clock of one day."""
    found = dict[int, Moment]()
    for column in columns:
        size = DAY if squeeze(column.header) == "day" else math.nan
        if column.unit and suits(column.unit, "time") and not column.cells.clock:
            size = to_si(1.0, column.unit, "time")
        elif column.cells.clock and len(columns) == 1 and not column.cells.dates:
            size = 1.0 if (np.diff(column.cells.numbers) >= 0).all() else math.nan
        for row, time in zip(column.rows, (size * column.cells.numbers).tolist(), strict=True):
            if math.isfinite(time):
                found.setdefault(row, Moment(time))
    return found


def _days(dates: Mapping[int, str]) -> dict[int, datetime] | None:
    """The days in the order that makes more of them real dates. None if both orders do as well."""
    one, other = (
        {row: day for row, text in dates.items() if (day := _day(text, day_first))}
        for day_first in (True, False)
    )
    return None if len(one) == len(other) and one != other else max(one, other, key=len)


def moments_of(table: Measurements) -> tuple[dict[int, Moment], list[Notice]]:
    """The moment of each row that has one, and the warnings about the others."""
    columns = tuple(_time_columns(table))
    dates, clocks = _written(columns)
    if (days := _days(dates)) is None:
        text = f"dates such as {next(iter(dates.values()))} may have the day or the month first"
        return _elapsed(columns), [codes.DATES_UNCLEAR(f"{text}, and are not used; {_CURE}")]
    notes = []
    if unread := [row for row in dates if row not in days]:
        text = f"'{dates[unread[0]]}' cannot be read as a date (data {rows_named(unread)} undated)"
        notes.append(codes.DATES_UNCLEAR(f"{text}; {_CURE}"))
    moments, timed = {}, any(clocks.values())
    for row, day in days.items():
        when = day + timedelta(seconds=round(clocks.get(row, 0.0)))
        since = (when - datetime(1970, 1, 1)).total_seconds()
        moments[row] = Moment(since, (when if timed else when.date()).isoformat())
    return moments or _elapsed(columns), notes
