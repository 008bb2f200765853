"""CoolProp's INCOMP fluids: fitted brines, glycols and oils, few of which know when they boil."""

import math
from functools import partial

import numpy as np

from bedmodel.basics import ATMOSPHERE, Array, celsius
from bedmodel.errors import InputError
from bedmodel.materials.builtin import water_boiling_point
from bedmodel.materials.coolprop.library import State, library, release
from bedmodel.materials.coolprop.names import Substance
from bedmodel.materials.coolprop.pure import saturation
from bedmodel.materials.coolprop.region import Region, Sample, point_of, positive
from bedmodel.materials.fluid import PropertyCurve

#: Water and the ready-mixed brines, which CoolProp lists among its pure fluids.
WATERY = {"Water", "NBS", "FoodWater"} | {
    f"{brand}{grade}"
    for brand, grades in {
        "AS": (10, 20, 30, 40, 55),
        "HC": (10, 20, 30, 40, 50),
        "HY": (20, 30, 40, 45, 50),
        "TY": (10, 15, 20, 24),
        "ZS": (10, 25, 40, 45, 55),
    }.items()
    for grade in grades
}
#: The solutions that boil before water does, by what is dissolved in them.
VOLATILE = {
    "Ethanol": ("MEA", "MEA2", "IceEA"),
    "Methanol": ("MMA", "MMA2", "VMA"),
    "Ammonia": ("MAM", "MAM2"),
}
#: The release of CoolProp that corrects a viscosity. Before it, MPG2's is 10 times too low, and
#: PCL's 100 times too high.
VISCOSITY_CORRECTED = {"MPG2": (8, 0), "PCL": (8, 1)}
#: Before 8.1, CoolProp gives exactly this viscosity, in Pa s, where it has no data, as for LiBr.
NO_VISCOSITY = 1.0
#: Before 8.1, CoolProp has no freezing point for seawater. It is then held to water's, in K.
FREEZING_UNLESS_KNOWN = {"MITSW": 273.15}
#: The step in K over which the enthalpy is differentiated.
_STEP = 1e-3


def _point(
    state: State, bad_viscosity: bool, pressure: float, limits: tuple[float, float], at: float
) -> Sample:
    """The specific heat is the enthalpy's slope, which has a term in the pressure.

    A viscosity that is known to be wrong is left out, for the case to supply.
    """
    ends = max(at - _STEP, limits[0]), min(at + _STEP, limits[1])
    enthalpies = []
    for end in ends:
        state.update(library().PT_INPUTS, pressure, end)
        enthalpies.append(state.hmass())
    state.update(library().PT_INPUTS, pressure, at)
    slope = (enthalpies[1] - enthalpies[0]) / (ends[1] - ends[0])
    point = point_of(state, at)._replace(specific_heat=positive(lambda: slope))
    if bad_viscosity or point.viscosity == NO_VISCOSITY:
        return point._replace(viscosity=math.nan)
    return point


def _vapour_pressure(state: State) -> PropertyCurve | None:
    """The logarithm of the vapour pressure, where CoolProp has one and it rises."""

    def at(temperature: float) -> float:
        state.update(library().QT_INPUTS, 0, temperature)
        return float(state.p())

    grid = np.linspace(state.Tmin(), state.Tmax(), 800)
    values = np.log([positive(partial(at, temperature)) for temperature in grid])
    rising = np.diff(values, prepend=np.nan) > 0
    return PropertyCurve(grid[rising], values[rising]) if rising.sum() > 1 else None


def _boiling_point(vapour: PropertyCurve, pressure: Array) -> Array:
    """Infinite above the highest vapour pressure that is known."""
    return np.asarray(np.interp(np.log(pressure), vapour.values, vapour.temperatures, right=1e4))


def _safe_below(name: str, pressure: float) -> float:
    """A volatile solution cannot boil much below the boiling point of what is dissolved in it."""
    for solute, names in VOLATILE.items():
        if name in names:
            boiling = saturation(Substance(solute, "HEOS", (solute,)), "liquid", pressure)
            return (boiling or 1.0) - 1.0  # the azeotrope of ethanol lies a little lower
    return math.inf


def liquid_region(substance: Substance, pressure: float, inlet: float) -> Region:
    """The region of an INCOMP fluid. A solution in water is held to water's boiling point."""
    state, name = substance.state(), substance.components[0]
    point_at = partial(_point, state, release() < VISCOSITY_CORRECTED.get(name, (0, 0)), pressure)
    freezing = None
    if substance.fractions:
        found = positive(partial(state.trivial_keyed_output, library().iT_freeze))
        freezing = found if 1 < found < state.Tmax() else FREEZING_UNLESS_KNOWN.get(name)
    low, high = max(state.Tmin(), freezing or 0.0), state.Tmax()
    if not state.Tmin() <= inlet <= high:
        raise InputError(
            f"CoolProp's data for {substance.name} run from {celsius(low)} to {celsius(high)}, "
            f"and the inlet is at {celsius(inlet)}; change it, or give the properties yourself"
        )
    if name == "Air":
        if abs(pressure / ATMOSPHERE - 1) > 0.02:
            raise InputError(
                "INCOMP::Air has the density of 1 atm at any pressure; use coolprop:Air"
            )
        return Region(low, high, partial(point_at, (low, high)), "gas")
    boiling_point, unchecked_above = None, 0.0
    if (vapour := _vapour_pressure(state)) is not None:
        boiling_point = partial(_boiling_point, vapour)
        if math.log(pressure) >= vapour.values[0]:
            unchecked_above = high
        # CoolProp gives nothing above the boiling point, which we know only by interpolation.
        high = min(high, float(boiling_point(np.array(pressure))) - 0.01)
    point = partial(point_at, (low, high))
    if substance.fractions or name in WATERY:
        safe = _safe_below(name, pressure)
        return Region(low, high, point, "liquid", water_boiling_point, freezing, safe)
    return Region(low, high, point, "liquid", boiling_point, freezing, unchecked_above)
