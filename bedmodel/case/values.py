"""The kinds of value that a case key can hold, and how each is read."""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from numbers import Real
from typing import Any, TypeVar, cast

from pydantic_core import core_schema

from bedmodel import closures
from bedmodel.case import units
from bedmodel.case.numbers import NUMBER, read_number
from bedmodel.case.standard_volumes import StandardRate
from bedmodel.closures.parameters import FittedRange, Number, Parameter
from bedmodel.errors import suggest, with_cure

Value = TypeVar("Value")


class Kelvin(float):
    """A temperature whose unit is known, and that may therefore be given without one."""


class Reader:
    """Turns what a user wrote into the value of a field, or raises ValueError with the cure."""

    #: The SI unit of the number that is read, or None if it is not a number.
    unit: str | None = None

    def __call__(self, value: object) -> Any:
        raise NotImplementedError

    def __get_pydantic_core_schema__(self, source: object, handler: object) -> Any:
        return core_schema.no_info_plain_validator_function(self)


@dataclass(frozen=True)
class Quantity(Reader):
    """A number between limits: above `low`, or from `low` on if `closed`, and up to `high`.

    A gauge unit adds nothing to a `difference` of pressures.
    """

    unit: str = field()  # required, although a Reader has a default
    example: str
    low: float = 0.0
    high: float = 1e12
    closed: bool = False
    difference: bool = False

    def number(self, value: object) -> float:
        """Read the value as a plain number, without regard to the limits."""
        number = self._read(value)
        if isinstance(number, StandardRate):
            raise ValueError(
                "a normal or standard volume would lose its reference state here; give the mass "
                "rate, or put the values into a table"
            )
        return number

    def _read(self, value: object) -> float:
        if isinstance(value, StandardRate) and self.unit == "m3/s":
            return value
        if isinstance(value, str):
            try:
                return units.read_quantity(value, self.unit, self.difference)
            except ValueError as error:
                raise ValueError(with_cure(error, f"write it like {self.example}")) from None
        if isinstance(value, bool) or not isinstance(value, Real):
            raise ValueError(f"it must be one number; write it like {self.example}")
        if abs(value) > 10**300 if isinstance(value, int) else not math.isfinite(value):
            raise ValueError(f"it must be a finite number; write it like {self.example}")
        return float(value)

    def __call__(self, value: object) -> float:
        number = self._read(value)
        if number > self.high * (1 + 1e-12):
            fault = f"is above the limit of {self.high:g}"
        elif number < self.low or (number == self.low and not self.closed):
            fault = f"must be {'at least' if self.closed else 'above'} {self.low:g}"
        else:
            return min(number, self.high)
        unit = f" {self.unit}".rstrip()
        bare = "a bare number is in SI, so " if number > self.high and number == value else ""
        raise ValueError(f"{number:g}{unit} {fault}{unit}; {bare}write it like {self.example}")


@dataclass(frozen=True)
class Temperature(Quantity):
    """A temperature, which always carries its unit."""

    unit: str = "K"
    example: str = '"40 °C"'
    high: float = 3000.0

    def _read(self, value: object) -> float:
        if isinstance(value, Kelvin):
            return value
        number, unit = units.split_quantity(value) if isinstance(value, str) else (value, "")
        if not unit:
            shown = super()._read(value)
            raise ValueError(f'a temperature needs its unit; write "{shown:g} °C" or "{shown:g} K"')
        return units.to_kelvin(read_number(str(number)), unit)

    def __call__(self, value: object) -> float:
        return Kelvin(super().__call__(value))


@dataclass(frozen=True)
class Duty(Quantity):
    """Heat into the fluid. Tons of refrigeration are heat out of it, whatever their sign."""

    def _read(self, value: object) -> float:
        tons = r"(.*\d)\s*(?:TR|RT|tons?(?: of)?(?: refrigeration)?)"
        if isinstance(value, str) and (found := re.fullmatch(tons, value.strip(), re.IGNORECASE)):
            return -12_000 * abs(super()._read(f"{found[1]} Btu/h"))
        return super()._read(value)


@dataclass(frozen=True)
class Count(Quantity):
    """A whole number."""

    closed: bool = True

    def __call__(self, value: object) -> int:
        number = super().__call__(value)
        if number != math.floor(number):
            raise ValueError(f"{number:g} is not a whole number; write it like {self.example}")
        return int(number)


def fold(name: str) -> str:
    """A name as the tables spell it: lower case, with hyphens."""
    return "-".join(units.normalise(name).lower().replace("_", " ").split())


@dataclass(frozen=True)
class Choice(Reader):
    """One of some names, in any letter case, or else a constant if `constant` is set."""

    names: Callable[[], Iterable[str]]
    constant: Quantity | None = None
    aliases: Mapping[str, str] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "unit", self.constant.unit if self.constant else None)

    def __call__(self, value: object) -> str | float:
        is_name = isinstance(value, str) and not re.match(NUMBER, value.strip())
        if self.constant and not is_name:
            return self.constant(value)
        name = fold(str(value))
        name = (self.aliases or {}).get(name, name)
        if name not in (names := list(self.names())):
            raise ValueError(f"'{value}' is unknown; {suggest(name, names)}")
        return name


def one_of(*names: str, aliases: Mapping[str, str] | None = None) -> Choice:
    """One of a fixed set of names."""
    return Choice(lambda: names, aliases=aliases)


def closure_or(kind: str, constant: Quantity) -> Choice:
    """The name of a closure of a kind, or a constant."""
    return Choice(lambda: [closure.name for closure in closures.of_kind(kind)], constant)


class Text(Reader):
    """A short label, which may also be a number."""

    unit = None

    def __call__(self, value: object) -> str:
        if not isinstance(value, str | int | float) or len(text := str(value)) > 80:
            raise ValueError('it must be a text of at most 80 characters, like "E-101"')
        return text


class Flag(Reader):
    """true or false."""

    def __call__(self, value: object) -> bool:
        word = str(value).strip().lower()
        if word not in ("true", "yes", "false", "no"):
            raise ValueError(f"'{value}' is neither true nor false; write one of those")
        return word in ("true", "yes")


@dataclass(frozen=True)
class Table:
    """Values against temperature, time or height, linear in between. A repeat is a step."""

    rows: tuple[tuple[float, float], ...]

    def at(self, position: float, before: bool = False) -> float:
        """The value at a position, held beyond the ends. At a step, `before` picks the side."""
        index = (bisect_left if before else bisect_right)(self.rows, position, key=lambda r: r[0])
        if index in (0, len(self.rows)):
            return self.rows[min(index, len(self.rows) - 1)][1]
        (x0, y0), (x1, y1) = self.rows[index - 1 : index + 1]
        return y0 + (y1 - y0) * (position - x0) / (x1 - x0)


def values_of(given: float | Table) -> list[float]:
    """Each value of a table, or the one number."""
    return [value for _, value in given.rows] if isinstance(given, Table) else [given]


#: What a table may run against.
POSITIONS = {
    "temperature": Temperature(),
    "time": Quantity("s", '"10 min"', closed=True),
    "height": Quantity("m", '"0.5 m"', high=1000, closed=True),
}


@dataclass(frozen=True)
class Varying(Reader):
    """A constant, or a table against one of POSITIONS.

    A table is a list of pairs, a mapping from position to value, or two named columns.
    """

    value: Quantity
    against: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "unit", self.value.unit)

    def _pairs(self, table: object) -> list[Any]:
        if isinstance(table, Table):
            return list(table.rows)
        if not isinstance(table, Mapping):
            return list(table)  # type: ignore[call-overload,no-any-return]
        columns = {str(key).lower().removesuffix("s"): column for key, column in table.items()}
        if self.against not in columns:
            return list(table.items())
        first, second = columns.get(self.against), columns.get("value")
        if not (isinstance(first, list) and isinstance(second, list) and len(first) == len(second)):
            raise ValueError(f"give '{self.against}' and 'value' as lists of equal length")
        return list(zip(first, second, strict=True))

    def __call__(self, value: object) -> float | Table:
        if not isinstance(value, Table | Mapping | list | tuple):
            return self.value(value)
        position, may_step = POSITIONS[self.against], self.against != "temperature"
        pairs = self._pairs(value)
        if len(pairs) < 2 or any(not isinstance(p, list | tuple) or len(p) != 2 for p in pairs):
            row = f"[{position.example}, {self.value.example}]"
            raise ValueError(f"a table needs two or more [{self.against}, value] rows, like {row}")
        rows = [(position(x), self.value(y)) for x, y in pairs]
        if not may_step:
            rows.sort()
        elif self.against == "height" and rows[0][0] > rows[-1][0]:  # listed from the top
            rows.reverse()
        for (x0, _), (x1, _) in pairwise(rows):
            if x1 < x0:
                found = f"{x1:g} {position.unit} follows {x0:g} {position.unit}"
                raise ValueError(f"the {self.against} {found}; put the rows in order")
            if x1 == x0 and not may_step:
                raise ValueError(f"the temperature {x0:g} K is there twice; keep one row")
        return Table(tuple(rows))


class Sieve(Reader):
    """Rows of two sieve openings and the mass fraction between them."""

    def __call__(self, value: object) -> tuple[tuple[float, float, float], ...]:
        rows = value if isinstance(value, list | tuple) else []
        if not rows or any(not isinstance(row, list | tuple) or len(row) != 3 for row in rows):
            raise ValueError('give rows of two openings and a share, like [["75 µm", "53 µm", 1]]')
        size = Quantity("m", '"75 µm"', high=1)
        share = Quantity("", '0.27 or "27 %"', high=1, closed=True)
        if any(0 in (size.number(a), size.number(b)) for a, b, _ in rows):
            raise ValueError("an opening is 0; for the pan, give the smallest size that it holds")
        cuts = tuple((size(a), size(b), share(x)) for a, b, x in rows)
        if abs((total := sum(cut[2] for cut in cuts)) - 1) > 0.02:
            raise ValueError(f"the mass fractions add up to {total:g}; make them add up to 1")
        return cuts


class NumberRange(Reader):
    """The lowest and the highest value of a pure number."""

    def __call__(self, value: object) -> tuple[float, float]:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise ValueError("give the lowest and the highest value, like [40, 2000]")
        low, high = sorted(Quantity("", "[40, 2000]", closed=True)(end) for end in value)
        return low, high


class Terms(Reader):
    """The coefficients of a polynomial in the coded factors x1 to x4."""

    def __call__(self, value: object) -> tuple[tuple[str, float], ...]:
        example = "{ mean = 0.985, x1 = -0.067, x1x4 = 0.07 }"
        try:
            terms = {str(name).lower(): number for name, number in dict(cast(Any, value)).items()}
        except (TypeError, ValueError):
            terms = {}
        if "mean" not in terms or not all(re.fullmatch(r"mean|(x[1-4]){1,4}", t) for t in terms):
            raise ValueError(f"give the mean and the terms in x1 to x4, like {example}")
        return tuple((name, Quantity("", example, low=-1e12)(n)) for name, n in terms.items())


class KeyedValues(Mapping[str, Value]):
    """A frozen section whose keys are the user's own. Each value is written as its text."""

    def __init__(self, items: Iterable[tuple[str, Value]]) -> None:
        self._values = dict(items)

    def __getitem__(self, key: str) -> Value:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        return repr(plain(self))


def parameter_reader(parameter: Parameter) -> Reader:
    """The reader of a closure's own parameter."""
    if isinstance(parameter, Number):
        limits = parameter.low, parameter.high, parameter.closed
        return Quantity(parameter.unit, parameter.example, *limits)
    return NumberRange() if isinstance(parameter, FittedRange) else Terms()


def plain(value: object) -> Any:
    """A value in the form that TOML or JSON holds and that its reader takes back exactly."""
    if isinstance(value, Kelvin):
        return f"{float(value)!r} K"
    if isinstance(value, StandardRate):
        return f"{float(value)!r} {value.reference.unit}"
    if isinstance(value, KeyedValues):
        return {key: str(item) for key, item in value.items()}
    if isinstance(value, Table):
        return plain(value.rows)
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return value


def quantity_of(reader: object) -> Quantity | None:
    """The reader of a key's plain numbers, if it takes any."""
    if isinstance(reader, Varying):
        return reader.value
    inner = reader.constant if isinstance(reader, Choice) else reader
    return inner if isinstance(inner, Quantity) else None
