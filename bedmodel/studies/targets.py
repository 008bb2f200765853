"""What `size` and `design` ask: a target, and the input that may be varied to meet it."""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from bedmodel.basics import Array
from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.case.sections import DUTY, Wall
from bedmodel.case.values import Quantity, Temperature, fold
from bedmodel.case.volume_flow import jacket_mass_rate
from bedmodel.display import show
from bedmodel.errors import InputError, suggest
from bedmodel.materials.steam import STEAM_PRESSURES
from bedmodel.solver.results.result import Result
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies.common import JUST_BELOW, argument, bed_velocities

LENGTH, COUNT, VELOCITY = "tube.heated_length", "tube.count", "flow.velocity"
JACKET_RATE, STEAM = "wall.jacket.mass_rate", "wall.jacket.steam_pressure"
JACKET_VOLUME = "wall.jacket.volume_rate"
#: What can be varied, and how a sentence names it.
VARIABLES = {
    LENGTH: "heated length",
    COUNT: "tube count",
    VELOCITY: "velocity",
    "wall.heat_flux": "heat flux",
    "wall.temperature": "wall temperature",
    "wall.jacket.temperature": "jacket temperature",
    "wall.jacket.inlet_temperature": "jacket inlet temperature",
    JACKET_RATE: "jacket mass rate",
    STEAM: "steam pressure",
}
_SHORT = {"length": LENGTH, "count": COUNT, "tubes": COUNT, "flux": "wall.heat_flux"}
CONFIDENCE = Quantity("", "0.9", low=0.001, high=0.999, closed=True)
#: The bounds of a search: the heated length in m, and the tube count.
SHORTEST, LONGEST, MOST_TUBES = 1e-3, 300.0, 1_000_000
Values = TypeVar("Values", float, Array)


@dataclass(frozen=True)
class Target:
    """An outlet temperature or a duty. `change` is the way to it from no heat at all."""

    quantity: str
    value: float
    unit: str
    change: float

    def measure(self, result: Result) -> float:
        """The quantity in a result."""
        return float(getattr(result, self.quantity))

    def is_reached_by(self, value: float) -> bool:
        """Whether a value of the quantity lies at or past the target."""
        return (value - self.value) / self.change >= -1e-9

    def progress(self, result: Result) -> float:
        """The share of the way to the target that a run has come."""
        return self.progress_of(self.measure(result))

    def progress_of(self, values: Values) -> Values:
        """That share, for some values of the quantity."""
        return 1 + (values - self.value) / self.change

    def part_of_the_way(self, progress: float) -> "Target":
        """The target that lies a share of the way to this one."""
        change = progress * self.change
        return replace(self, value=self.value - self.change + change, change=change)

    def __str__(self) -> str:
        name = "an outlet of" if self.unit == "K" else "a duty of"
        return f"{name} {show(self.value, self.unit)}"


def read_target(case: Case, outlet: object, duty: object) -> Target:
    """The one target that is given."""
    if (outlet is None) == (duty is None):
        raise InputError('give one target: --outlet "60 °C" or --duty "20 kW"')
    if duty is not None:
        value = argument("duty", DUTY, duty)
        target = Target("heat_duty", value, "W", value)
    else:
        value = float(argument("outlet", Temperature(), outlet))
        target = Target(
            "outlet_temperature", value, "K", value - resolve(case).boundary_values().inlet
        )
    if abs(target.change) < 1e-6:
        raise InputError(f"{target} needs no heat at all; give a target that does")
    return target


def read_variable(case: Case, vary: str) -> str:
    """The key that a name stands for, if the case has it to vary."""
    names = _SHORT | {fold(name): key for key, name in VARIABLES.items()}
    names |= {fold(key): key for key in VARIABLES} | {fold(JACKET_VOLUME): JACKET_RATE}
    if (key := names.get(fold(vary))) is None:
        raise InputError(f"cannot vary '{vary}'; {suggest(vary, VARIABLES)}")
    if key == "wall.jacket.temperature" and keys.lookup(case, "wall.jacket.inlet_temperature"):
        return "wall.jacket.inlet_temperature"
    if key == JACKET_RATE and keys.lookup(case, JACKET_VOLUME):
        return key
    if key == STEAM and keys.lookup(case, "wall.jacket.refrigerant"):
        raise InputError(f"{key}: the jacket holds a refrigerant; vary wall.jacket.temperature")
    steam = (STEAM, "wall.jacket.temperature")
    if key in steam and any(keys.lookup(case, form) for form in steam):
        return key
    if key.startswith("wall") and keys.lookup(case, key) is None:
        raise InputError(f"{key}: the case has none to vary; give it that wall condition first")
    if case.wall == Wall():
        raise InputError("wall: missing, so no heat passes; add a heat_flux, temperature or jacket")
    if key == LENGTH and case.wall.immersed:
        raise InputError(f"{key}: an immersed heater has none; vary its flux or its temperature")
    return key


def with_length(case: Case, length: float) -> Case:
    """The case with another heated length. What lies above the heated span moves with its top."""
    bottom, top = case.heated_span
    shift, restraint = length - (top - bottom), case.bed.restraint_height
    if restraint and restraint >= top * (1 - 1e-9):
        restraint += shift
    height = case.tube.height and max(case.tube.height + shift, restraint or 0.0)
    return case.with_values(
        {LENGTH: length, "tube.height": height, "bed.restraint_height": restraint}
    )


def own_value(case: Case, key: str) -> Any:
    """What a case has for a key that can be varied, even if it gives that in another form."""
    if key == VELOCITY:
        return resolve(case).velocity
    if key == JACKET_RATE and case.wall.jacket:
        return jacket_mass_rate(case.wall.jacket, resolve(case).boundary_values().outside)
    return keys.lookup(case, key)


def first_values(case: Case, key: str) -> Array:
    """The values of a key at which to look first. They span all that is searched."""
    if key == LENGTH:
        return np.geomspace(SHORTEST, LONGEST, 24)
    if key == COUNT:
        return np.unique(np.geomspace(1, MOST_TUBES, 90).round())
    if key == VELOCITY:
        edges = bed_velocities(case) if case.particles and not case.bed.fixed else ()
        sides = [edge * side for edge in edges for side in (JUST_BELOW, 1)]
        return np.append(np.geomspace(1e-5, 30, 80), sides)
    if key == STEAM:
        return np.geomspace(*STEAM_PRESSURES, 16)
    if key == JACKET_RATE:
        return np.asarray(own_value(case, key) * np.geomspace(1e-4, 1e4, 25))
    steps = np.geomspace(1, 1e8, 17) if key == "wall.heat_flux" else np.geomspace(0.5, 2000, 14)
    centre = 0.0 if key == "wall.heat_flux" else resolve(case).boundary_values().inlet
    return np.asarray(centre + np.r_[-steps, 0.0, steps])


def values_around(case: Case, key: str, value: float, shares: Array) -> Array:
    """Some multiples of a value. A temperature counts from the inlet's, and a count stays whole."""
    zero = resolve(case).boundary_values().inlet if key.endswith("temperature") else 0.0
    values = zero + (value - zero) * shares
    return np.unique(np.ceil(values) if key == COUNT else values)
