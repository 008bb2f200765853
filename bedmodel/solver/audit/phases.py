"""Whether the fluids stay in their phase, and within their property data."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array, celsius, largest, smallest
from bedmodel.errors import ImpossibleError
from bedmodel.materials.codes import BOILING_UNCHECKED, ESTIMATED_PROPERTIES, NEAR_CRITICAL
from bedmodel.materials.fluid import EXTENSION, TRANSPORT_KEYS, Fluid
from bedmodel.notices import Notice
from bedmodel.solver.audit import codes
from bedmodel.solver.audit.extremes import Extremes
from bedmodel.solver.results.pressure import Pressure
from bedmodel.solver.results.wall_span import Span
from bedmodel.solver.setup.problem import Problem

#: The share of a gas's pressure that may be lost before its constant density is in doubt.
GAS_PRESSURE_LOSS = 0.10
#: The factor by which the specific heat may vary between the bulk and the wall without a warning.
SPECIFIC_HEAT_SPREAD = 2.0
#: The Mach number above which a gas counts as compressible, and air's ratio of specific heats.
COMPRESSIBLE, HEAT_RATIO = 0.3, 1.4


class _Change(NamedTuple):
    """How a fluid leaves its phase."""

    text: str
    boils: bool = False


def _phase_change(fluid: Fluid, span: Span, pressure: Array | float) -> _Change | None:
    coldest = smallest(span.low)
    if fluid.freezing_point and coldest < fluid.freezing_point - 1e-6:
        limit = f"the freezing point of {fluid.name}, {celsius(fluid.freezing_point)}"
        return _Change(f"falls to {celsius(coldest)}, below {limit}")
    if fluid.boiling_point is None:
        return None
    saturation = fluid.boiling_point(np.full_like(span.high, pressure))
    liquid = fluid.phase == "liquid"
    excess = span.high - saturation if liquid else saturation - span.low
    worst = int(excess.argmax())
    if excess[worst] <= 0:
        return None
    limit = f"point of {fluid.name} at the local pressure, {celsius(saturation[worst])}"
    if liquid:
        return _Change(f"reaches {celsius(span.high[worst])}, above the boiling {limit}", True)
    return _Change(f"falls to {celsius(coldest)}, below the dew {limit}")


def _check_barriers(fluid: Fluid, what: str, span: Span) -> None:
    low, high = fluid.doubts.barriers
    if smallest(span.low) < low - 1e-6:
        passed = f"falls below {celsius(low)}"
    elif largest(span.high) > high + 1e-6:
        passed = f"rises above {celsius(high)}"
    else:
        return
    raise ImpossibleError(
        f"{what} {passed}, beyond which {fluid.name} changes phase or has no enthalpy that can be "
        "tabulated to 0.1 % at this pressure; pass less heat or more flow, or change the pressure"
    )


def check_phases(problem: Problem, seen: Extremes, pressure: Pressure) -> None:
    """Refuse a bulk that boils, freezes or condenses, or a flux that cannot be drawn."""
    local = np.append(pressure.profile, problem.case.flow.pressure)
    if change := _phase_change(problem.rig.fluid, seen.fluid, local):
        cure = ", or raise flow.pressure" if change.boils else ""
        raise ImpossibleError(
            f"the fluid {change.text}, and the model has no change of phase; pass less heat or "
            f"more flow{cure}"
        )
    stream = problem.stream
    if (
        stream
        and seen.jacket
        and (change := _phase_change(stream.fluid, seen.jacket, stream.pressure))
    ):
        raise ImpossibleError(
            f"the jacket stream {change.text}, and the model has no change of phase; raise "
            "wall.jacket.mass_rate or change wall.jacket.pressure"
        )
    _check_barriers(problem.rig.fluid, "the fluid", seen.fluid)
    if stream and seen.jacket:
        _check_barriers(stream.fluid, "the jacket stream", seen.jacket)
    if min(smallest(span.low) for span in seen if span) <= 0:
        raise ImpossibleError(
            "the wall would have to be below absolute zero; reduce wall.heat_flux"
        )


def _beyond_data(fluid: Fluid, what: str, quantity: str, span: Span) -> Iterator[Notice]:
    first, last = fluid.limits
    coldest, hottest = smallest(span.low), largest(span.high)
    if first - 1e-6 <= coldest and hottest <= last + 1e-6:
        if hottest > fluid.doubts.extrapolated_above:
            yield codes.BEYOND_PROPERTY_DATA(
                f"the temperature of {what} reaches {celsius(hottest)}, and CoolProp extrapolates "
                f"its equation for {fluid.name} above {celsius(fluid.doubts.extrapolated_above)}",
                quantity,
            )
        return
    reached = hottest if hottest - last > first - coldest else coldest
    yield codes.BEYOND_PROPERTY_DATA(
        f"the temperature of {what} reaches {celsius(reached)}, outside the range of the property "
        f"data for {fluid.name}, {celsius(first)} to {celsius(last)}; the properties are "
        f"extrapolated for up to {EXTENSION:g} K and held constant beyond that",
        quantity,
    )


def _doubts(fluid: Fluid, section: str, quantity: str, hottest: float) -> Iterator[Notice]:
    """`section` is that of the fluid in the case."""
    if fluid.phase == "liquid" and hottest > fluid.doubts.boiling_above:
        yield BOILING_UNCHECKED(
            f"boiling is unchecked: CoolProp does not know whether {fluid.name} boils at "
            f"{celsius(hottest)} and this pressure; give {section}.boiling_point",
            quantity,
        )
    if keys := [TRANSPORT_KEYS[name] for name in fluid.doubts.estimated]:
        yield ESTIMATED_PROPERTIES(
            f"CoolProp estimates the {' and '.join(keys)} of {fluid.name} from its components, "
            f"which can be off by a factor of two for a liquid; give {' and '.join(keys)} in "
            f"[{section}], or name an INCOMP solution",
            *keys,
        )


def _near_critical(fluid: Fluid, coldest: float, hottest: float) -> Iterator[Notice]:
    """Only a fluid from an equation of state has barriers, and a critical point."""
    if not fluid.peaked or math.isinf(fluid.doubts.barriers[1]):
        return
    curve = fluid.curves["specific_heat"]
    nodes = curve.temperatures.clip(coldest, hottest)
    values = np.interp(nodes, curve.temperatures, curve.values)
    if (spread := values.max() / values.min()) > SPECIFIC_HEAT_SPREAD:
        yield NEAR_CRITICAL(
            f"{fluid.name} is near its critical point: its specific heat varies {spread:.0f}-fold "
            f"in the tube and is highest at {celsius(nodes[values.argmax()])}; the energy balance "
            "holds, but no wall closure was made for such a fluid",
            "wall_coefficient",
        )


def speed_warnings(problem: Problem, seen: Extremes) -> Iterator[Notice]:
    """A gas is fastest, against the speed of sound, where it is hottest."""
    rig = problem.rig
    if rig.fluid.phase != "gas":
        return
    density = float(rig.fluid.at(largest(seen.fluid.high)).density)
    sound = math.sqrt(HEAT_RATIO * problem.case.flow.pressure / density)
    if (velocity := rig.mass_flux / density) > COMPRESSIBLE * sound:
        yield codes.NEAR_SONIC(
            f"the gas reaches {velocity:.3g} m/s, or about {velocity / sound:.2g} times the speed "
            "of sound, and the model leaves out its compression; lower the flow, or use more or "
            "wider tubes",
            "velocity",
        )


def fluid_warnings(
    problem: Problem, seen: Extremes, pressure: Pressure, heated: slice, wall_matters: bool
) -> Iterator[Notice]:
    """`wall_matters` says that a closure takes the fluid's properties at the wall."""
    fluid = problem.rig.fluid
    if change := _phase_change(fluid, seen.wall, pressure.profile[heated]):
        yield codes.WALL_PHASE_CHANGE(
            f"the wall {change.text}; the model leaves out the change of phase at the wall",
            "wall_temperature",
        )
    if beyond := list(_beyond_data(fluid, "the fluid", "fluid_temperature", seen.fluid)):
        yield from beyond
    elif wall_matters and not change:
        yield from _beyond_data(fluid, "the wall", "wall_temperature", seen.wall)
    hottest = max(largest(seen.fluid.high), largest(seen.wall.high))
    yield from _doubts(fluid, "fluid", "fluid_temperature", hottest)
    if wall_matters:
        coldest = min(smallest(seen.fluid.low), smallest(seen.wall.low))
        yield from _near_critical(fluid, coldest, hottest)
    if (stream := problem.stream) and seen.jacket:
        hottest = largest(seen.jacket.high)
        yield from _doubts(stream.fluid, "wall.jacket.fluid", "jacket_temperature", hottest)
        yield from _beyond_data(
            stream.fluid, "the jacket stream", "jacket_temperature", seen.jacket
        )
    outlet = problem.case.flow.pressure
    if fluid.phase == "gas" and pressure.friction > GAS_PRESSURE_LOSS * outlet:
        yield codes.GAS_PRESSURE_LOSS(
            f"the pressure drop is {100 * pressure.friction / outlet:.0f} % of the outlet "
            "pressure, but the gas's density is taken at the outlet pressure throughout",
            "pressure_drop",
        )
