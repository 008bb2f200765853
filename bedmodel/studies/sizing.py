"""Sizing: the value of one input that gives a target outlet temperature or duty."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from bedmodel.basics import Array
from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.case.values import Quantity, Temperature, fold
from bedmodel.display import percent, show, show_range
from bedmodel.errors import BedModelError, InputError, SolveError, suggest
from bedmodel.solver import solve
from bedmodel.solver.results.result import Result, Summary, summary_values
from bedmodel.solver.setup.problem import flow_area_of, resolve
from bedmodel.studies.common import HAIR, Search, argument, bed_velocities, steady_case, without_bed
from bedmodel.studies.confidence import at_quantile, wall_error, with_band

LENGTH, COUNT, VELOCITY = "tube.heated_length", "tube.count", "flow.velocity"
#: What can be varied, and how a sentence names it.
VARIABLES = {
    LENGTH: "heated length",
    COUNT: "tube count",
    VELOCITY: "velocity",
    "wall.heat_flux": "heat flux",
    "wall.temperature": "wall temperature",
    "wall.jacket.temperature": "jacket temperature",
    "wall.jacket.inlet_temperature": "jacket inlet temperature",
    "wall.jacket.mass_rate": "jacket mass rate",
}
_SHORT = {"length": LENGTH, "count": COUNT, "tubes": COUNT, "flux": "wall.heat_flux"}
_DOUBT = "with a wall closure outside its fitted range"
DUTY = Quantity("W", '"20 kW"', low=-1e12)
CONFIDENCE = Quantity("", "0.9", low=0.001, high=0.999, closed=True)


@dataclass(frozen=True, kw_only=True, eq=False)
class Sizing(Summary):
    """The `value` of `key` that meets the target, with the summary of the run at that value.

    With a confidence, that run is still the nominal one, so it passes the target.
    `trials` holds values around it and the outlet temperature or duty of each, for the figure.
    """

    key: str
    value: float
    target_quantity: str
    target: float
    confidence: float | None
    other_values: tuple[float, ...]
    pumping_power: float
    velocity_over_minimum_fluidization: float | None
    velocity_over_terminal: float | None
    empty_tube_length: float | None
    answer: str
    result: Result = field(repr=False)
    trials: Array = field(repr=False)


@dataclass(frozen=True)
class _Target:
    quantity: str
    value: float
    unit: str
    #: The way from no heat at all to the target.
    change: float

    def measure(self, result: Result) -> float:
        return float(getattr(result, self.quantity))

    def __str__(self) -> str:
        name = "an outlet of" if self.unit == "K" else "a duty of"
        return f"{name} {show(self.value, self.unit)}"


def _target(case: Case, outlet: object, duty: object) -> _Target:
    if (outlet is None) == (duty is None):
        raise InputError('give one target: --outlet "60 °C" or --duty "20 kW"')
    if duty is not None:
        value = argument("duty", DUTY, duty)
        target = _Target("heat_duty", value, "W", value)
    else:
        value = float(argument("outlet", Temperature(), outlet))
        target = _Target("outlet_temperature", value, "K", value - resolve(case).drive().inlet)
    if abs(target.change) < 1e-6:
        raise InputError(f"{target} needs no heat at all; give a target that does")
    return target


def _variable(case: Case, vary: str) -> str:
    names = _SHORT | {fold(name): key for key, name in VARIABLES.items()}
    names |= {fold(key): key for key in VARIABLES}
    if (key := names.get(fold(vary))) is None:
        raise InputError(f"cannot vary '{vary}'; {suggest(vary, VARIABLES)}")
    if key == "wall.jacket.temperature" and keys.lookup(case, "wall.jacket.inlet_temperature"):
        return "wall.jacket.inlet_temperature"
    if key.startswith("wall") and keys.lookup(case, key) is None:
        raise InputError(f"{key}: the case has none to vary; give it that wall condition first")
    if key == LENGTH and case.wall.immersed:
        raise InputError(f"{key}: an immersed heater has none; vary its flux or its temperature")
    return key


def with_length(case: Case, length: float) -> Case:
    """The case with another heated length. What lies above the heated span moves with its top."""
    top = case.heated_span[1]
    shift, restraint = length - (case.tube.heated_length or 0.0), case.bed.restraint_height
    if restraint and restraint >= top * (1 - 1e-9):
        restraint += shift
    height = case.tube.height and max(case.tube.height + shift, restraint or 0.0)
    return case.with_values(
        {LENGTH: length, "tube.height": height, "bed.restraint_height": restraint}
    )


def _variant(case: Case, key: str) -> Callable[[float], Case]:
    if key == LENGTH:
        return lambda length: with_length(case, length)
    return lambda value: case.with_values({key: keys.from_si(key, value)})


def _grid(case: Case, key: str) -> Array:
    """The values at which to look first."""
    if key == LENGTH:
        return np.geomspace(1e-3, 300, 24)
    if key == COUNT:
        return np.unique(np.geomspace(1, 1e6, 90).round())
    if key == VELOCITY:
        edges = bed_velocities(case) if case.particles else ()
        sides = [edge * side for edge in edges for side in (1 - HAIR, 1)]
        return np.append(np.geomspace(1e-5, 30, 80), sides)
    if key == "wall.jacket.mass_rate":
        return np.asarray(keys.lookup(case, key) * np.geomspace(1e-4, 1e4, 25))
    steps = np.geomspace(1, 1e8, 17) if key == "wall.heat_flux" else np.geomspace(0.5, 2000, 14)
    centre = 0.0 if key == "wall.heat_flux" else resolve(case).drive().inlet
    return np.asarray(centre + np.r_[-steps, 0.0, steps])


def _fewest_tubes(search: Search, target: _Target) -> list[float]:
    def meets(count: float) -> bool:
        value = search.at(count)
        return value is not None and (value - target.value) / target.change >= -1e-9

    high = next((count for count in sorted(search.values) if meets(count)), None)
    if high is None:
        return []
    low = max((c for c in (*search.values, *search.failures) if c < high), default=0.0)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if meets(middle) else (middle, high)
    return [high]


def _find(case: Case, key: str, target: _Target) -> tuple[list[float], Search]:
    """Every value that meets the target, or an error that says why there is none."""
    search = Search(_variant(case, key), target.measure)
    search.scan(_grid(case, key), whole=key == COUNT)
    jumps: list[float] = []
    if key == COUNT:
        found = _fewest_tubes(search, target)
    else:
        found, jumps = search.roots(target.value, 1e-6 * abs(target.change))
        if not found and not jumps:
            search.sharpen(1.0 if target.value > max(search.values.values()) else -1.0)
            found, jumps = search.roots(target.value, 1e-6 * abs(target.change))
    if not found:
        raise SolveError(_why_not(case, key, target, search, jumps))
    return found, search


def _why_not(case: Case, key: str, target: _Target, search: Search, jumps: list[float]) -> str:
    unit, values = keys.unit_of(key), search.values

    reach = (
        f"From {show_range(values, unit)}, the reachable range is "
        f"{show_range(values.values(), target.unit)}"
    )
    if search.doubtful:
        reach += f" (in part {_DOUBT})"
    head = f"no {VARIABLES[key]} gives {target}"
    if jumps:
        sides = [search.variant(jumps[0] * side) for side in (1 - 1e-6, 1 + 1e-6)]
        below, above = (solve(side) for side in sides)
        gap = show_range([target.measure(below), target.measure(above)], target.unit)
        return (
            f"{head}: it lies in the jump from {gap} where the bed turns from {below.regime} to "
            f"{above.regime}, at {show(jumps[0], unit)}. {reach}, less that gap"
        )
    nearest = min(values, key=lambda x: abs(values[x] - target.value))
    tried = sorted((*values, *search.failures))
    index = tried.index(nearest)
    blocked = [search.failures[x] for x in tried[max(index - 1, 0) : index + 2] if x not in values]
    outside, inlet = resolve(case).drive().outside, resolve(case).drive().inlet
    held = case.wall.flux is None and "temperature" not in key
    push = outside - inlet if held else outside
    if not key.endswith(("temperature", "flux")) and push * target.change <= 0:
        why = f"the wall does not {'heat' if target.change > 0 else 'cool'} the fluid"
    elif held and target.unit == "K" and (target.value - outside) * target.change >= 0:
        why = f"the fluid can only approach the {show(outside, 'K')} of the wall or jacket"
    elif blocked:
        why = f"just past the closest, {show(nearest, unit)}, the case fails ({blocked[0]})"
    else:
        why = f"it comes closest at {show(nearest, unit)}"
    return f"{head}: {why}. {reach}"


def _empty_length(case: Case, target: _Target) -> float | None:
    if case.wall.immersed:
        return None
    try:
        return _find(without_bed(case), LENGTH, target)[0][0]
    except BedModelError:
        return None


def _trials(search: Search, key: str, value: float, inlet: float) -> Array:
    """The measure from almost no heating or size up to twice that of the value."""
    zero = inlet if key.endswith("temperature") else 0.0
    grid = zero + (value - zero) * np.linspace(0.05, 2, 40)
    grid = np.unique(np.ceil(grid) if key == COUNT else grid)
    return np.array([(x, search.at(x)) for x in grid.tolist()], np.float64)


def size(
    case: Case,
    outlet: str | None = None,
    *,
    duty: str | float | None = None,
    vary: str = LENGTH,
    confidence: str | float | None = None,
) -> Sizing:
    """Find the value of `vary` that gives an outlet temperature, or a duty (negative to cool).

    With a `confidence`, the value meets the target that often, given the wall closure's error.
    Raises SolveError, with the reachable range, if no value does.
    """
    case = steady_case(case)
    target, key = _target(case, outlet, duty), _variable(case, vary)
    notes = []
    if key == COUNT and case.flow.velocity and target.unit == "K":
        problem = resolve(case)
        rate = problem.mass_rate
        case = case.with_values({"flow.mass_rate": rate})
        notes.append(f"The total flow is held at the case's {show(rate, 'kg/s')}.")
    level = None if confidence is None else argument("confidence", CONFIDENCE, confidence)
    unknown = InputError(
        "confidence: this design rests on no wall closure with a known error; leave it out, or "
        "add your own margin with models.wall_factor"
    )
    cautious = case
    if level is not None:
        if (error := wall_error(case)) is None:
            raise unknown
        cautious = at_quantile(case, error, 1 - level)
    found, search = _find(cautious, key, target)
    if len(found) > 1:
        own = resolve(case).inlet.velocity if key == VELOCITY else keys.lookup(case, key)
        found.sort(key=lambda x: abs(math.log(abs(x / own))) if own and x else 0.0)
    value = round(found[0]) if key == COUNT else found[0]
    result = with_band(solve(_variant(case, key)(value)))
    if level is not None and "wall_coefficient" not in result.closures:
        raise unknown
    unit, empty = keys.unit_of(key), _empty_length(result.case, target)
    often = "" if level is None else f" with {percent(level).replace('.0', '')} confidence"
    verb = "is the fewest that reaches" if key == COUNT else "gives"
    shown = str(value) if key == COUNT else show(value, unit)
    answer = f"A {VARIABLES[key]} of {shown} {verb} {target}{often}"
    if empty is not None and case.particles:
        answer += f"; an empty tube would need a heated length of {show(empty, 'm')}"
    if level is not None and case.wall.flux is not None:
        notes.append("At a given flux the wall coefficient does not affect the target.")
    if found[1:]:
        doubt = f", {_DOUBT}" if search.doubtful.intersection(found[1:]) else ""
        notes.append(
            f"The target is also met at {', '.join(show(x, unit) for x in found[1:])}{doubt}."
        )
    lifted, terminal = result.minimum_fluidization_velocity, result.terminal_velocity
    volume_rate = result.velocity * flow_area_of(result.case)
    return Sizing(
        **summary_values(result),
        key=key,
        value=value,
        target_quantity=target.quantity,
        target=target.value,
        confidence=level,
        other_values=tuple(found[1:]),
        pumping_power=result.pressure_drop * volume_rate,
        velocity_over_minimum_fluidization=lifted and result.velocity / lifted,
        velocity_over_terminal=terminal and result.velocity / terminal,
        empty_tube_length=empty,
        answer=" ".join([*notes, f"{answer}."]),
        result=result,
        trials=_trials(search, key, value, result.inlet_temperature),
    )
