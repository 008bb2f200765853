"""From a CoolProp name and an inlet state to a fluid."""

import math
from functools import lru_cache

import numpy as np

from bedmodel.basics import celsius
from bedmodel.errors import InputError
from bedmodel.materials.coolprop.blends import blend_region
from bedmodel.materials.coolprop.library import FAILURES, library, reason
from bedmodel.materials.coolprop.liquids import liquid_region
from bedmodel.materials.coolprop.names import Substance, read_name
from bedmodel.materials.coolprop.pure import pure_region
from bedmodel.materials.coolprop.region import Region, Sample, positive
from bedmodel.materials.coolprop.sampling import sample, transport_curve
from bedmodel.materials.fluid import Doubts, Fluid, PropertyCurve

#: Where nothing else tells the phase, a fluid lighter than this (kg/m³) counts as a gas.
GAS_DENSITY = 200.0


def _region(substance: Substance, pressure: float, inlet: float) -> Region:
    if substance.backend == "INCOMP":
        return liquid_region(substance, pressure, inlet)
    return (blend_region if substance.blend else pure_region)(substance, pressure, inlet)


def _curves(points: list[Sample], anchor: float) -> dict[str, PropertyCurve]:
    temperatures, _, density, specific_heat, conductivity, viscosity = np.array(points).T.copy()
    curves = {
        "density": PropertyCurve(temperatures, density),
        "specific_heat": PropertyCurve(temperatures, specific_heat),
        "conductivity": transport_curve(temperatures, conductivity, anchor),
        "consistency": transport_curve(temperatures, viscosity, anchor),
        "flow_index": PropertyCurve.of(1.0),
    }
    return {name: curve for name, curve in curves.items() if curve is not None}


def _doubts(substance: Substance, region: Region, points: list[Sample], liquid: bool) -> Doubts:
    if substance.backend == "INCOMP":  # smooth fits, which are extended like any table
        return Doubts(boiling_above=region.unchecked_above)
    highest = positive(substance.state().Tmax)
    return Doubts(
        barriers=(points[0].temperature, points[-1].temperature),
        extrapolated_above=math.inf if math.isnan(highest) else highest,
        estimated=("conductivity", "consistency") if substance.blend and liquid else (),
    )


@lru_cache(maxsize=32)
def coolprop_fluid(name: str, pressure: float, temperature: float) -> Fluid:
    """Tabulate a CoolProp fluid at a pressure, in the phase that it has at a temperature.

    A transport property that CoolProp lacks is left out of the curves, for the case to supply.
    """
    substance = read_name(name)
    state = f"{substance.name} at {celsius(temperature)} and {pressure / 1e5:g} bar"
    try:
        region = _region(substance, pressure, temperature)
    except InputError:
        raise
    except FAILURES as error:
        raise InputError(
            f"CoolProp cannot give {state} ({reason(error)}); check the name and the state, or "
            "give the properties yourself"
        ) from None
    # An inlet that is frozen or boils is refused, in its own words, once the fluid is built.
    anchor = min(max(temperature, region.low), region.high)
    points = sample(region, anchor) if region.low < region.high else []
    if len(points) < 2:
        raise InputError(
            f"CoolProp gives no enthalpy for {state} that can be tabulated to 0.1 %; change the "
            "inlet temperature or the pressure, or give the properties yourself"
        )
    curves = _curves(points, anchor)
    density = np.interp(anchor, curves["density"].temperatures, curves["density"].values)
    phase = region.phase or ("gas" if density < GAS_DENSITY else "liquid")
    return Fluid(
        substance.name,
        phase,
        curves,
        f"CoolProp {library().get_global_param_string('version')}",
        region.freezing_point,
        region.boiling_point,
        _doubts(substance, region, points, phase == "liquid"),
    )
