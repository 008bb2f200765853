"""The parameters that a closure may declare. Each becomes a key of a case's [models]."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameter:
    """An argument of the closure's function. A case must give it if that has no default."""

    name: str
    meaning: str


@dataclass(frozen=True)
class Number(Parameter):
    """A number in the SI `unit`: above `low`, or from it on if `closed`, and up to `high`."""

    example: str
    unit: str = ""
    low: float = 0.0
    high: float = 1e12
    closed: bool = False


@dataclass(frozen=True)
class FittedRange(Parameter):
    """No argument, but the range of a `quantity` over which the user fitted the closure."""

    quantity: str


@dataclass(frozen=True)
class FittedTerms(Parameter):
    """The terms of a polynomial. They make the closure the user's own, with this `source`."""

    source: str
