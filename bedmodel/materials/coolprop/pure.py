"""A pure fluid's phase. CoolProp treats air and a few refrigerant blends as pure, with a glide."""

import math
from functools import partial

from bedmodel.basics import celsius
from bedmodel.errors import InputError
from bedmodel.materials.coolprop.density import reach, reach_either
from bedmodel.materials.coolprop.library import FAILURES, State, library
from bedmodel.materials.coolprop.names import Substance
from bedmodel.materials.coolprop.region import (
    OVERREACH,
    Region,
    Sample,
    point_of,
    positive,
    saturation_curve,
)
from bedmodel.materials.fluid import Phase

#: A table ends this many kelvin short of saturation, where some backends give either phase.
MARGIN = 1e-6


def saturation(substance: Substance, phase: Phase, pressure: float) -> float | None:
    """Where a liquid boils or a gas condenses. None outside the triple and critical pressures."""
    state = substance.state()
    triple = positive(partial(state.trivial_keyed_output, library().iP_triple))
    if pressure < triple or pressure >= state.p_critical():  # a cubic equation's triple is NaN
        return None
    try:
        state.update(library().PQ_INPUTS, pressure, 0 if phase == "liquid" else 1)
    except FAILURES:
        return None
    return float(state.T())


def _freezing_point(state: State, pressure: float) -> float | None:
    coolprop = library()
    triple = positive(state.Ttriple)
    melting = positive(lambda: state.melting_line(coolprop.iT, coolprop.iP, pressure))
    return max((value for value in (triple, melting) if not math.isnan(value)), default=None)


def _point(state: State, pressure: float, phase: Phase | None, temperature: float) -> Sample:
    if "Helmholtz" not in state.backend_name():
        state.update(library().PT_INPUTS, pressure, temperature)
        return point_of(state, temperature)
    if phase is None:
        first: Phase = "liquid" if temperature < state.T_critical() else "gas"
        found = reach_either(state, temperature, pressure, first)
    else:
        found = reach(state, temperature, pressure, phase)
    return point_of(state, temperature) if found else Sample(temperature)


def pure_region(substance: Substance, pressure: float, inlet: float) -> Region:
    """The region in which a pure fluid enters."""
    state = substance.state()
    freezing = _freezing_point(state, pressure)
    low, high = max(state.Tmin(), freezing or 0.0), OVERREACH * state.Tmax()
    if pressure >= state.p_critical():
        return Region(low, high, partial(_point, state, pressure, None), None, None, freezing)
    bubble, dew = saturation(substance, "liquid", pressure), saturation(substance, "gas", pressure)
    if bubble is None or dew is None:
        if pressure > 0.5 * state.p_critical():
            raise InputError(
                f"CoolProp finds no boiling point for {substance.name} at {pressure / 1e5:g} bar, "
                f"so near its critical pressure of {state.p_critical() / 1e5:g} bar; change the "
                "pressure"
            )
        return Region(state.Tmin(), high, partial(_point, state, pressure, "gas"), "gas")
    if bubble <= inlet <= dew:
        raise InputError(
            f"{substance.name} is part liquid and part vapour at {celsius(inlet)}: it boils from "
            f"{celsius(bubble)} to its dew point, {celsius(dew)}; change the inlet temperature "
            "or the pressure"
        )
    phase: Phase = "liquid" if inlet < bubble else "gas"
    curve = saturation_curve(partial(saturation, substance, phase), pressure, 0.02)
    point = partial(_point, state, pressure, phase)
    if phase == "liquid":
        return Region(low, bubble - MARGIN, point, phase, curve, freezing)
    return Region(dew + MARGIN, high, point, phase, curve)
