"""The temperatures over which a CoolProp fluid keeps one phase, and how to evaluate it there."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.materials.coolprop.library import FAILURES, State
from bedmodel.materials.fluid import Phase

#: CoolProp extrapolates an equation of state up to this multiple of its highest temperature.
OVERREACH = 1.5


class Sample(NamedTuple):
    """A fluid at one temperature, in SI. What CoolProp cannot give is NaN."""

    temperature: float
    enthalpy: float = math.nan
    density: float = math.nan
    specific_heat: float = math.nan
    conductivity: float = math.nan
    viscosity: float = math.nan


def positive(read: Callable[[], float]) -> float:
    """A property, or NaN if CoolProp has none that makes sense."""
    try:
        value = read()
    except FAILURES:
        return math.nan
    return value if 0 < value < math.inf else math.nan


def point_of(state: State, temperature: float) -> Sample:
    """The properties of a state that has been brought to a temperature."""
    readers = (state.rhomass, state.cpmass, state.conductivity, state.viscosity)
    return Sample(temperature, state.hmass(), *map(positive, readers))


@dataclass(frozen=True)
class Region:
    """One phase of a fluid at one pressure, between the temperatures `low` and `high`.

    `point` may raise one of CoolProp's failures. `phase` is None above the critical pressure.
    `boiling_point` is a gas's dew point, and it is not to be trusted above `unchecked_above`.
    """

    low: float
    high: float
    point: Callable[[float], Sample]
    phase: Phase | None
    boiling_point: Callable[[Array], Array] | None = None
    freezing_point: float | None = None
    unchecked_above: float = math.inf


def saturation_curve(
    find: Callable[[float], float | None], pressure: float, spacing: float
) -> Callable[[Array], Array]:
    """A saturation temperature against pressure, found only near the pressures that are asked for.

    `find` must succeed at `pressure`, and is called at steps of `spacing` in its logarithm. Where
    it finds nothing, as beyond the critical point, the last temperature is held.
    """

    @cache
    def at_step(step: int) -> float | None:
        return find(pressure * math.exp(step * spacing))

    def curve(local: Array) -> Array:
        steps = np.log(np.maximum(local / pressure, 1e-3)) / spacing
        wanted = np.unique(np.r_[0, np.floor(steps).ravel(), np.ceil(steps).ravel()]).astype(int)
        found = {step: value for step in wanted.tolist() if (value := at_step(step)) is not None}
        return np.asarray(np.interp(steps, list(found), list(found.values())))

    return curve
