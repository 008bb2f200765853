"""The one table from a closure's name to its function and its data.

A closure's arguments are its own parameters, or are named after the quantities in conditions.py.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from operator import attrgetter
from typing import Any, Literal, NamedTuple, TypeVar

from bedmodel.closures.conditions import BedState, ColumnGroups, Conditions, System, Upflow
from bedmodel.closures.parameters import FittedRange, FittedTerms, Parameter

Function = TypeVar("Function", bound=Callable[..., Any])
Surface = Literal["wall", "immersed"]
State = Conditions | Upflow

#: The kinds of closure, each a key of a case's [models], and what is known when each is asked.
KINDS: dict[str, type] = {
    "expansion": Upflow,
    "minimum_fluidization": Conditions,
    "wall_coefficient": BedState,
    "packed_wall_coefficient": BedState,
    "empty_wall_coefficient": BedState,
    "interphase": BedState,
    "fluid_dispersion": BedState,
    "solids_dispersion": BedState,
}
#: The attribute through which each state leads on to the one that it was made from.
_MADE_FROM: dict[type, tuple[str, type]] = {
    BedState: ("conditions", Conditions),
    Upflow: ("conditions", Conditions),
    Conditions: ("system", System),
    System: ("column", ColumnGroups),
}


@cache
def _path(state: type, name: str) -> str:
    """The dotted attribute under which a state holds a quantity."""
    if hasattr(state, name) or any(name in inspect.get_annotations(c) for c in state.__mro__):
        return name
    if state not in _MADE_FROM:
        raise TypeError(f"'{name}' is not a parameter, nor known when this closure is asked")
    attribute, earlier = _MADE_FROM[state]
    return f"{attribute}.{_path(earlier, name)}"


@cache
def reader(state: type, name: str) -> Callable[[State], Any]:
    """The function that takes a quantity from a state of some type."""
    return attrgetter(_path(state, name))


class KnownError(NamedTuple):
    """The σ of the logarithm of a closure's value, for each kind of fluid, and what it rests on."""

    newtonian: float
    power_law: float
    basis: str


@dataclass(frozen=True)
class Closure:
    """A correlation and what is known about it.

    reference: the source in full, where we have seen that.
    arguments: the quantities that it takes from the state.
    parameters: its own keys of [models]. `values` has those that a case gives.
    needs: the case keys that it cannot do without.
    ranges: the fitted range of some quantities.
    tolerated: wider ranges, within which a run stays quiet all the same.
    fluidized_only: the quantities whose range does not bear on a packed bed.
    phases, surfaces: what it was made for.
    unchecked: what has not been checked against the original paper (shown with a †).
    error: its known error, for a fluidized bed's wall.
    caveat, wall_caveat: said in every run that uses it, and in those that use it on the wall.
    second_opinion: it is fit to stand beside another closure's answer, wherever it applies.
    whole_column: it is one mean value for everything below the restraint, mixing included.
    stationary_only: it has no part on the tube's scale, and so none for a circulating bed's flow.
    """

    kind: str
    name: str
    function: Callable[..., Any]
    source: str
    reference: str = ""
    arguments: tuple[str, ...] = ()
    parameters: tuple[Parameter, ...] = ()
    values: Mapping[str, object] = field(default_factory=dict)
    needs: tuple[str, ...] = ()
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    tolerated: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    fluidized_only: tuple[str, ...] = ()
    phases: tuple[str, ...] = ("liquid", "gas")
    surfaces: tuple[Surface, ...] = ("wall", "immersed")
    unchecked: str = ""
    error: KnownError | None = None
    caveat: str = ""
    wall_caveat: str = ""
    second_opinion: bool = False
    whole_column: bool = False
    stationary_only: bool = False

    def __call__(self, state: State) -> Any:
        """Evaluate the function on the quantities that it names."""
        return self.function(**{name: read(state) for name, read in self._readers}, **self.values)

    def supposing(self, state: State, **changes: object) -> Any:
        """Evaluate the function with other values for some of its arguments."""
        quantities = {name: read(state) for name, read in self._readers}
        return self.function(**quantities | changes, **self.values)

    @property
    def is_constant(self) -> bool:
        """Whether it is one number, and no correlation."""
        return not self.arguments

    @cached_property
    def _readers(self) -> list[tuple[str, Callable[[State], Any]]]:
        return [(name, reader(KINDS[self.kind], name)) for name in self.arguments]

    def given(self, values: Mapping[str, Any]) -> "Closure":
        """The closure with those of a case's parameters that are its own."""
        fitted = self
        for parameter in self.parameters:
            if (value := values.get(parameter.name)) is None:
                continue
            if isinstance(parameter, FittedRange):
                fitted = replace(fitted, ranges={**fitted.ranges, parameter.quantity: value})
            else:
                fitted = replace(fitted, values={**fitted.values, parameter.name: value})
            if isinstance(parameter, FittedTerms):
                fitted = replace(fitted, source=parameter.source, error=None)
        return fitted

    @property
    def citation(self) -> str:
        """The source, with the † note if there is one."""
        return self.source + (f" († unchecked: {self.unchecked})" if self.unchecked else "")


_CLOSURES: dict[str, dict[str, Closure]] = {kind: {} for kind in KINDS}
#: The parameters of all closures, by name.
PARAMETERS: dict[str, Parameter] = {}


def closure(kind: str, name: str, source: str, **data: Any) -> Callable[[Function], Function]:
    """Register a function as a closure. `data` holds further fields of `Closure`."""

    def register(function: Function) -> Function:
        if name in _CLOSURES[kind]:
            raise ValueError(f"two {kind} closures are named {name}")
        entry = Closure(kind, name, function, source, **data)
        own = {parameter.name: parameter for parameter in entry.parameters}
        if any(PARAMETERS.get(key, parameter) != parameter for key, parameter in own.items()):
            raise ValueError(f"another closure has a parameter of the same name as one of {name}")
        signature = inspect.signature(function).parameters
        arguments = tuple(argument for argument in signature if argument not in own)
        for quantity in (*arguments, *entry.ranges):
            reader(KINDS[kind], quantity)
        required = [
            f"models.{key}"
            for key, argument in signature.items()
            if key in own and argument.default is argument.empty
        ]
        _CLOSURES[kind][name] = replace(entry, arguments=arguments, needs=(*entry.needs, *required))
        PARAMETERS.update(own)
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
