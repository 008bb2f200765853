"""The one table from a closure's name to its function and its data.

A closure names its arguments from the attributes of `Conditions`, and is called with them.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import repeat
from typing import Any, Literal, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])
Surface = Literal["wall", "immersed"]

#: The kinds of closure. Each is a key of a case's [models].
KINDS = (
    "expansion",
    "minimum_fluidization",
    "wall_coefficient",
    "packed_wall_coefficient",
    "empty_wall_coefficient",
    "interphase",
    "fluid_dispersion",
    "solids_dispersion",
)


@dataclass(frozen=True)
class Closure:
    """A correlation and what is known about it.

    ranges: fitted range of each quantity, keyed by its name in `Conditions`.
    phases, surfaces: what it was made for.
    unchecked: what has not been checked against the original paper (shown with a †).
    error: rms relative error for Newtonian and for power-law fluids, where it is known.
    caveat: said in every run that uses it.
    whole_column: it is one mean value for everything below the restraint, mixing included.
    """

    kind: str
    name: str
    function: Callable[..., Any]
    source: str
    arguments: tuple[str, ...] = ()
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    phases: tuple[str, ...] = ("liquid", "gas")
    surfaces: tuple[Surface, ...] = ("wall", "immersed")
    unchecked: str = ""
    error: tuple[float, float] | None = None
    caveat: str = ""
    whole_column: bool = False

    def __call__(self, conditions: object) -> Any:
        """Evaluate the function on the attributes that it names."""
        return self.function(*map(getattr, repeat(conditions), self.arguments))

    @property
    def citation(self) -> str:
        """The source, with the † note if there is one."""
        return self.source + (f" († unchecked: {self.unchecked})" if self.unchecked else "")


_CLOSURES: dict[str, dict[str, Closure]] = {kind: {} for kind in KINDS}


def closure(kind: str, name: str, source: str, **data: Any) -> Callable[[Function], Function]:
    """Register a function as a closure. `data` holds further fields of `Closure`."""

    def register(function: Function) -> Function:
        arguments = tuple(inspect.signature(function).parameters)
        if name in _CLOSURES[kind]:
            raise ValueError(f"two {kind} closures are named {name}")
        _CLOSURES[kind][name] = Closure(kind, name, function, source, arguments, **data)
        return function

    return register


def of_kind(kind: str) -> list[Closure]:
    """Every closure of a kind, by name."""
    return [_CLOSURES[kind][name] for name in sorted(_CLOSURES[kind])]


def find(kind: str, name: str) -> Closure:
    """The closure of a kind with a name."""
    return _CLOSURES[kind][name]


def constant(kind: str, value: float, source: str = "given in the case") -> Closure:
    """A closure that has one value, in SI."""
    return Closure(kind, f"{value:g}", lambda: value, source)
