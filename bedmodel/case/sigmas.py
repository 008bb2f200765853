"""The section [uncertainty]: a standard deviation for any numeric key of the case."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from bedmodel.case import units
from bedmodel.case.values import Count, KeyedValues, Quantity, Reader, Temperature, quantity_of
from bedmodel.errors import InputError

#: Beyond this σ of a logarithm, the 5-95 % band spans a factor of over 700.
LARGEST_SHARE = 2.0
_SHARE = Quantity("", '"5 %"', high=LARGEST_SHARE, closed=True)


class Sigma(NamedTuple):
    """The σ of the logarithm of a value if `unit` is None, and else of the value itself, in SI."""

    size: float
    unit: str | None

    def __str__(self) -> str:
        return (
            f"{100 * self.size:.13g} %"
            if self.unit is None
            else f"{self.size!r} {self.unit}".strip()
        )


def _read_sigma(key: str, quantity: Quantity, given: object) -> Sigma:
    """A percentage is a share, and so is a bare number for a factor. Any other is an amount."""
    text = str(given)
    number, unit = units.split_quantity(text)
    if isinstance(quantity, Temperature) and (unit == "%" or not unit) and float(number) != 0:
        raise ValueError(
            'the σ of a temperature is a difference with its unit; write it like "2 K"'
        )
    if unit == "%" or key.endswith("_factor") or (not unit and float(number) == 0):
        # With no more digits than its percentage is written with, it reads back the same.
        return Sigma(float(f"{_SHARE(text):.13g}"), None)
    if isinstance(quantity, Temperature):
        size = quantity.number(text) - quantity.number(f"0 {unit}")
        return Sigma(Quantity("K", '"2 K"', high=500, closed=True)(round(size, 12)), "K")
    amount = Quantity(quantity.unit, '"5 %"', closed=True, difference=True)
    return Sigma(amount(text), quantity.unit)


@dataclass(frozen=True)
class Sigmas(Reader):
    """Reads the section. Its keys are the case's own, in quotes or as nested tables."""

    unit = None

    def __call__(self, value: object) -> KeyedValues[Sigma] | None:
        from bedmodel.case import keys  # it lists the sections, and so this reader

        if not isinstance(value, Mapping):
            raise ValueError('it must be a section, with lines like "particles.diameter" = "5 %"')
        read: dict[str, Sigma] = {}
        for name, given in flattened(value):
            try:
                key = keys.full_key(name)
            except InputError as error:
                raise ValueError(str(error)) from None
            quantity = quantity_of(keys.all_keys()[key])
            if quantity is None or isinstance(quantity, Count) or key.startswith("transient.out"):
                raise ValueError(f"{key} is no measured number, so it has no σ; remove it")
            try:
                read[key] = _read_sigma(key, quantity, given)
            except ValueError as error:
                raise ValueError(f"{key}: {error}") from None
        return KeyedValues(sorted(read.items())) or None


def flattened(table: Mapping[object, object], above: str = "") -> Iterator[tuple[str, object]]:
    """The values of nested tables, by dotted keys."""
    for name, value in table.items():
        if isinstance(value, Mapping):
            yield from flattened(value, f"{above}{name}.")
        elif value is not None:
            yield f"{above}{name}", value
