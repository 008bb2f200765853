"""Whether the fluids stay in their phase, and within their property data."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array, celsius
from bedmodel.display import show, show_plain
from bedmodel.errors import ImpossibleError
from bedmodel.materials.codes import BOILING_UNCHECKED, ESTIMATED_PROPERTIES, NEAR_CRITICAL
from bedmodel.materials.fluid import EXTENSION, TRANSPORT_KEYS, Fluid
from bedmodel.materials.steam import STEAM_TEMPERATURES
from bedmodel.notices import Notice
from bedmodel.solver.audit import codes
from bedmodel.solver.audit.extremes import Extremes
from bedmodel.solver.results.wall_extremes import Bounds
from bedmodel.solver.setup.problem import Problem

#: The share of a gas's pressure that may be lost before its constant density is in doubt.
GAS_PRESSURE_LOSS = 0.10
#: The factor by which the specific heat may vary between the bulk and the wall without a warning.
SPECIFIC_HEAT_SPREAD = 2.0
#: The Mach number above which a gas counts as compressible, and air's ratio of specific heats.
COMPRESSIBLE, HEAT_RATIO = 0.3, 1.4


class _Side(NamedTuple):
    """How messages name one side of the wall. `section` is that of its fluid in the case."""

    section: str
    bulk: str
    bulk_quantity: str
    surface: str
    surface_quantity: str


_INSIDE = _Side("fluid", "the fluid", "fluid_temperature", "the wall", "wall_temperature")
_OUTSIDE = _Side(
    "wall.jacket.fluid",
    "the jacket stream",
    "jacket_temperature",
    "the tubes' outer surface",
    "outer_surface",
)


class _PhaseChange(NamedTuple):
    """How a fluid leaves its phase, and by how many kelvin."""

    excess: float
    text: str
    boils: bool = False


def _phase_change(fluid: Fluid, bounds: Bounds, pressure: Array | float) -> _PhaseChange | None:
    coldest = bounds.low.min()
    if fluid.freezing_point and coldest < fluid.freezing_point - 1e-6:
        limit = f"the freezing point of {fluid.name}, {celsius(fluid.freezing_point)}"
        return _PhaseChange(
            fluid.freezing_point - coldest, f"falls to {celsius(coldest)}, below {limit}"
        )
    if fluid.boiling_point is None:
        return None
    saturation = fluid.boiling_point(np.full_like(bounds.high, pressure))
    liquid = fluid.phase == "liquid"
    excess = bounds.high - saturation if liquid else saturation - bounds.low
    worst = int(excess.argmax())
    if excess[worst] <= 0:
        return None
    limit = f"point of {fluid.name} at the local pressure, {celsius(saturation[worst])}"
    if liquid:
        text = f"reaches {celsius(bounds.high[worst])}, above the boiling {limit}"
        return _PhaseChange(excess[worst], text, boils=True)
    return _PhaseChange(excess[worst], f"falls to {celsius(coldest)}, below the dew {limit}")


def _check_barriers(fluid: Fluid, what: str, bounds: Bounds) -> None:
    low, high = fluid.doubts.barriers
    if bounds.low.min() < low - 1e-6:
        passed = f"falls below {celsius(low)}"
    elif bounds.high.max() > high + 1e-6:
        passed = f"rises above {celsius(high)}"
    else:
        return
    raise ImpossibleError(
        f"{what} {passed}, beyond which {fluid.name} changes phase or has no enthalpy that can be "
        "tabulated to 0.1 % at this pressure; pass less heat or more flow, or change the pressure"
    )


def check_phases(problem: Problem, seen: Extremes, pressure: Array) -> None:
    """Refuse a bulk that boils, freezes or condenses, or a flux that cannot be drawn."""
    local = np.append(pressure, problem.case.flow.pressure)
    if change := _phase_change(problem.system.fluid, seen.fluid, local):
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
    _check_barriers(problem.system.fluid, "the fluid", seen.fluid)
    if stream and seen.jacket:
        _check_barriers(stream.fluid, "the jacket stream", seen.jacket)
    if min(bounds.low.min() for bounds in seen if bounds) <= 0:
        raise ImpossibleError(
            "the wall would have to be below absolute zero; reduce wall.heat_flux"
        )


def _beyond_data(fluid: Fluid, what: str, quantity: str, bounds: Bounds) -> Iterator[Notice]:
    first, last = fluid.limits
    coldest, hottest = bounds.low.min(), bounds.high.max()
    if first - 1e-6 <= coldest and hottest <= last + 1e-6:
        if hottest > fluid.doubts.extrapolated_above:
            yield codes.BEYOND_PROPERTY_DATA(
                f"the temperature of {what} reaches {celsius(hottest)}, and CoolProp extrapolates "
                f"its equation for {fluid.name} above {celsius(fluid.doubts.extrapolated_above)}; "
                "check its properties there, or give your own",
                quantity,
            )
        return
    reached = hottest if hottest - last > first - coldest else coldest
    yield codes.BEYOND_PROPERTY_DATA(
        f"the temperature of {what} reaches {celsius(reached)}, outside the range of the property "
        f"data for {fluid.name}, {celsius(first)} to {celsius(last)}; the properties are "
        f"extrapolated for up to {show_plain(EXTENSION, 'delta K', 6)} and held constant beyond "
        f"that, so give them over "
        "a wider range",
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
            f"on its way and is highest at {celsius(nodes[values.argmax()])}; the energy balance "
            "holds, but no wall closure was made for such a fluid, so give a measured coefficient",
            "wall_coefficient",
        )


def _near_sonic(
    fluid: Fluid, mass_flux: float, pressure: float, seen: Bounds, what: str, cure: str
) -> Iterator[Notice]:
    """A gas is fastest, against the speed of sound, where it is hottest."""
    if fluid.phase != "gas":
        return
    density = float(fluid.at(seen.high.max()).density)
    sound = math.sqrt(HEAT_RATIO * pressure / density)
    if (velocity := mass_flux / density) > COMPRESSIBLE * sound:
        yield codes.NEAR_SONIC(
            f"{what} reaches {show_plain(velocity, 'm/s')}, or about {velocity / sound:.2g} "
            f"times the speed "
            f"of sound, and the model leaves out its compression; lower the flow, or {cure}",
            "velocity",
        )


class SurfacePhases:
    """Watches for a change of phase on either surface of the wall, and keeps the worst."""

    def __init__(self, problem: Problem, heated: slice) -> None:
        self._problem, self._heated = problem, heated
        self.inside: _PhaseChange | None = None
        self.outside: _PhaseChange | None = None

    def see(self, moment: Extremes, pressure: Array) -> None:
        """Take in the temperatures and the pressure of one moment."""
        problem, surface, outside = self._problem, moment.outer_surface, None
        inside = _phase_change(problem.system.fluid, moment.wall, pressure[self._heated])
        if surface and problem.stream:
            outside = _phase_change(problem.stream.fluid, surface, problem.stream.pressure)
        elif surface and problem.outer_side and problem.outer_side.steam:
            coldest, freezing = surface.low.min(), STEAM_TEMPERATURES[0]
            if coldest < freezing:
                text = f"falls to {celsius(coldest)}, at which the condensate freezes"
                outside = _PhaseChange(freezing - coldest, text)
        self.inside = max(filter(None, (self.inside, inside)), default=None)
        self.outside = max(filter(None, (self.outside, outside)), default=None)

    def warnings(self) -> Iterator[Notice]:
        """Judge what has been seen."""
        for change, surface, key, quantity in (
            (self.inside, "the wall", "flow.pressure", "wall_temperature"),
            (self.outside, "the tubes' outer surface", "wall.jacket.pressure", "outer_surface"),
        ):
            if change:
                cure = f"raise {key}, or keep it cooler" if change.boils else "keep it warmer"
                yield codes.WALL_PHASE_CHANGE(
                    f"{surface} {change.text}, and the model leaves out a change of phase there; "
                    + cure,
                    quantity,
                )


def _property_warnings(
    fluid: Fluid, side: _Side, bulk: Bounds, surface: Bounds, surface_matters: bool
) -> Iterator[Notice]:
    if beyond := list(_beyond_data(fluid, side.bulk, side.bulk_quantity, bulk)):
        yield from beyond
    elif surface_matters:
        yield from _beyond_data(fluid, side.surface, side.surface_quantity, surface)
    both = Bounds(np.append(bulk.low, surface.low), np.append(bulk.high, surface.high))
    yield from _doubts(fluid, side.section, side.bulk_quantity, both.high.max())
    if surface_matters:
        yield from _near_critical(fluid, both.low.min(), both.high.max())


def fluid_warnings(
    problem: Problem, seen: Extremes, friction: float, surfaces: SurfacePhases, wall_matters: bool
) -> Iterator[Notice]:
    """`wall_matters` says that a closure takes the fluid's properties at the wall."""
    system, outlet = problem.system, problem.case.flow.pressure
    yield from surfaces.warnings()
    wall_matters = wall_matters and not surfaces.inside
    yield from _property_warnings(system.fluid, _INSIDE, seen.fluid, seen.wall, wall_matters)
    yield from _near_sonic(
        system.fluid, system.mass_flux, outlet, seen.fluid, "the gas", "use more or wider tubes"
    )
    if system.fluid.phase == "gas" and friction > GAS_PRESSURE_LOSS * outlet:
        yield codes.GAS_PRESSURE_LOSS(
            f"the pressure drop is {100 * friction / outlet:.0f} % of the outlet pressure, at "
            "which the gas's density is taken throughout; to see what that costs, run it again "
            f"with flow.pressure = {show(outlet + friction / 2, 'Pa')}, the mean",
            "pressure_drop",
        )
    if not (
        (stream := problem.stream) and seen.jacket and seen.outer_surface and problem.outer_side
    ):
        return
    shell = problem.outer_side.shell
    by_kern = shell is not None and problem.outer_side.film is None and not surfaces.outside
    yield from _property_warnings(stream.fluid, _OUTSIDE, seen.jacket, seen.outer_surface, by_kern)
    if shell:
        yield from _near_sonic(
            stream.fluid,
            shell.mass_flux,
            stream.pressure,
            seen.jacket,
            "the shell's gas",
            "widen wall.jacket.shell.baffle_spacing",
        )
