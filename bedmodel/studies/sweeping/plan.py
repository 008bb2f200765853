"""Which cases a sweep holds: a grid of values, or the rows of a table."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from bedmodel.case import keys, units
from bedmodel.case.numbers import NUMBER
from bedmodel.case.schema import Case
from bedmodel.case.values import Choice, Count, quantity_of
from bedmodel.errors import InputError
from bedmodel.notices import Notice
from bedmodel.studies.codes import TUBE_REFILLED
from bedmodel.studies.common import argument

MOST_CASES = 1_000_000
Value = float | str | None
_FLOW = ("flow.velocity", "flow.mass_rate", "flow.volume_rate")
#: With a rate given, these keys change the velocity too.
_CROSS_SECTION = ("tube.count", "tube.diameter", "tube.outer_diameter", "tube.gauge")
#: Each of these settles how much solid the tube holds.
_STOCK = ("bed.static_height", "bed.mass", "bed.total_mass", "bed.fixed", "bed.circulation")


@dataclass(frozen=True)
class Plan:
    """Each key's values in SI. A grid crosses them, and a table pairs them by row."""

    values: dict[str, tuple[Value, ...]]
    grid: bool

    @property
    def shape(self) -> tuple[int, ...]:
        """The length of each axis of a grid, or the number of rows."""
        lengths = tuple(len(values) for values in self.values.values())
        return lengths if self.grid else lengths[:1]

    def __len__(self) -> int:
        return math.prod(self.shape)

    def row(self, index: int) -> dict[str, Value]:
        """The values of one case. The last axis of a grid runs fastest."""
        row = {}
        for key, values in reversed(self.values.items()):
            row[key] = values[index % len(values)]
            index //= len(values) if self.grid else 1
        return dict(reversed(row.items()))


def _value(key: str, value: object) -> Value:
    """Read a value. One that is merely out of range is left to fail in its own row."""
    reader = keys.reader_of(key)
    quantity = quantity_of(reader)
    named = isinstance(reader, Choice) and isinstance(value, str) and not re.match(NUMBER, value)
    try:
        if value is None:
            return None
        return str(reader(value)) if quantity is None or named else float(quantity.number(value))
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None


def _too_many(count: int) -> None:
    if count > MOST_CASES:
        raise InputError(f"the sweep has {count} cases, over the limit of {MOST_CASES}; split it")


def _with_last_unit(key: str, items: list[str]) -> list[str]:
    """Give bare numbers the unit of the last item."""
    try:
        unit = units.split_quantity(items[-1])[1] if re.match(NUMBER, items[-1]) else ""
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None
    return [f"{item} {unit}" if unit and re.fullmatch(NUMBER, item) else item for item in items]


def _items(key: str, text: str) -> list[str]:
    """Split a list, unless a comma between digits could be part of a number."""
    items = [item.strip() for item in text.split(";" if ";" in text else ",")]
    if ";" not in text and re.search(r"\d,\d", text):
        bare = [bool(re.fullmatch(NUMBER, item)) for item in items]
        spaced, padded = re.search(r",\s", text), re.search(r",0\d", text)
        if spaced or padded or not all(bare[:-1]) or (len(items) == 2 and not bare[1]):
            raise InputError(
                f"{key}: in '{text}' a comma may part values or belong to one; part them with ';'"
            )
    return [item for item in items if item] or ["?"]


def _axis(key: str, values: str | Iterable[object]) -> tuple[Value, ...]:
    """An axis from values, or from text: `2, 3, 4 mm` or `START:STOP:COUNT`, with `:log`."""
    if not isinstance(values, str):
        return tuple(_value(key, v) for v in (values if isinstance(values, Iterable) else [values]))
    quantity = quantity_of(keys.reader_of(key))
    parts = [part.strip() for part in values.split(":")]
    if quantity is None or len(parts) == 1:
        return _axis(key, _with_last_unit(key, _items(key, values)))
    if len(parts) < 3 or parts[3:] not in ([], ["log"]):
        raise InputError(
            f"{key}: write a range as START:STOP:COUNT, like 2:4 mm:5; add :log if wanted"
        )
    count = argument(f"{key}: the count", Count("", "20", low=2, high=MOST_CASES), parts[2])
    start, stop = _axis(key, _with_last_unit(key, parts[:2]))
    if not (isinstance(start, float) and isinstance(stop, float)) or (
        parts[3:] and start * stop <= 0
    ):
        raise InputError(f"{key}: a range needs two numbers, and a logarithmic one two of one sign")
    if not math.isfinite(stop - start):
        raise InputError(f"{key}: the range is too wide to divide; bring its ends closer")
    spread = (np.geomspace if parts[3:] else np.linspace)(start, stop, count)
    if isinstance(quantity, Count):
        spread = np.unique(spread.round())
    return tuple(float(f"{value:.14g}") for value in spread)


def plan_grid(grid: Mapping[str, str | Iterable[object]]) -> Plan:
    """Every combination of some keys' values."""
    values = {keys.full_key(key): _axis(keys.full_key(key), axis) for key, axis in grid.items()}
    if not values or not all(values.values()) or len(values) < len(grid):
        raise InputError("a sweep needs each of its keys once, with values: --vary KEY=A,B,C")
    _too_many(math.prod(len(axis) for axis in values.values()))
    return Plan(values, grid=True)


def plan_rows(rows: Sequence[Mapping[str, object]]) -> Plan:
    """One case for each row. A key that a row lacks keeps the case's value."""
    _too_many(len(rows))
    spelled = [{keys.full_key(key): value for key, value in row.items()} for row in rows]
    names = list(dict.fromkeys(key for row in spelled for key in row))
    if not names:
        raise InputError("the sweep has no rows that set a case key; add some")
    return Plan({key: tuple(_value(key, row.get(key)) for row in spelled) for key in names}, False)


def refill_warnings(case: Case, plan: Plan, regimes: Sequence[str]) -> list[Notice]:
    """Warn if a bed without a stock was solved at several flows. A failed case has no regime."""
    if any(keys.lookup(case, key) for key in _STOCK):
        return []
    flow_keys = _FLOW if case.flow.velocity else _FLOW + _CROSS_SECTION
    stock_keys = [key for key in plan.values if key.startswith(_STOCK)]
    if not any(key in plan.values for key in flow_keys):
        return []
    flows, seen = set(), set()
    for index, regime in enumerate(regimes):
        row = plan.row(index)
        if regime and all(row[key] in (None, "False") for key in stock_keys):
            flows.add(tuple(row.get(key) for key in flow_keys))
            seen.add(regime)
        # A tube that stays packed, or stays empty, holds the same solids throughout.
        if len(flows) > 1 and seen not in ({"packed"}, {"empty"}):
            text = (
                "the case gives no stock of solids, so the tube is refilled at every velocity and "
                "the cases hold different charges; give bed.static_height or bed.mass to follow one"
            )
            return [TUBE_REFILLED(text)]
    return []
