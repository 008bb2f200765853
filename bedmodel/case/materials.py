"""From a case's [fluid] and [particles] to the materials themselves."""

import math
from dataclasses import replace
from functools import lru_cache, partial
from typing import cast

import numpy as np

from bedmodel.case.sections import FluidSection, Particles
from bedmodel.case.values import Table
from bedmodel.errors import InputError
from bedmodel.materials.builtin import FLUIDS
from bedmodel.materials.coolprop.building import GAS_DENSITY, coolprop_fluid
from bedmodel.materials.fluid import PROPERTY_NAMES, TRANSPORT_KEYS, Fluid, Phase, PropertyCurve
from bedmodel.materials.particles import (
    MATERIALS,
    USUAL_EMISSIVITY,
    Particle,
    Shape,
    cylinder_equivalent,
    sieve_mean,
)


class MissingPropertiesError(InputError):
    """CoolProp lacks some properties of a fluid, and the case does not give these `keys`."""

    def __init__(self, name: str, keys: tuple[str, ...]) -> None:
        super().__init__(f"CoolProp has no {' or '.join(keys)} for {name} in this state")
        self.name, self.keys = name, keys


def build_fluid(section: FluidSection, pressure: float, inlet: float) -> Fluid:
    """The fluid at a pressure. The inlet temperature settles the phase of a CoolProp fluid."""
    by_state = section.name is not None and section.name not in FLUIDS
    return _build_fluid(section, pressure, float(inlet) if by_state else 0.0)


def _named_fluid(name: str, concentration: float | None, pressure: float, inlet: float) -> Fluid:
    entry = FLUIDS.get(name)
    if entry is None:
        return coolprop_fluid(name.removeprefix("coolprop:"), pressure, inlet)
    if entry.fractions is None:
        return entry.build(pressure)
    return entry.build(pressure, entry.usual_fraction if concentration is None else concentration)


@lru_cache(maxsize=64)
def _build_fluid(section: FluidSection, pressure: float, inlet: float) -> Fluid:
    given = {name: getattr(section, name) for name in PROPERTY_NAMES}
    if section.viscosity is not None:
        given |= {"consistency": section.viscosity, "flow_index": 1.0}
    curves = {
        name: PropertyCurve.of(value.rows if isinstance(value, Table) else value)
        for name, value in given.items()
        if value is not None
    }
    if section.name is None:
        phase: Phase = "gas" if curves["density"].values.max() < GAS_DENSITY else "liquid"
        fluid = Fluid("the fluid", phase, curves, "given in the case")
    else:
        fluid = _named_fluid(section.name, section.concentration, pressure, inlet)
        if curves:
            estimated = tuple(name for name in fluid.doubts.estimated if name not in curves)
            doubts = replace(fluid.doubts, estimated=estimated)
            source = f"{fluid.source}, with values given in the case"
            fluid = replace(fluid, curves={**fluid.curves, **curves}, source=source, doubts=doubts)
        if missing := [key for name, key in TRANSPORT_KEYS.items() if name not in fluid.curves]:
            raise MissingPropertiesError(fluid.name, tuple(missing))
    if section.boiling_point is not None:
        boiling = partial(np.full_like, fill_value=section.boiling_point)
        doubts = replace(fluid.doubts, boiling_above=math.inf)
        fluid = replace(fluid, boiling_point=boiling, doubts=doubts)
    return replace(
        fluid,
        phase=cast(Phase, section.phase or fluid.phase),
        freezing_point=section.freezing_point or fluid.freezing_point,
    )


def particle_value(section: Particles, name: str) -> object:
    """A value of [particles], or else of its material, or else None."""
    return getattr(section, name) or getattr(MATERIALS.get(section.material or ""), name, None)


def build_particle(section: Particles) -> Particle:
    """The particle of a section that has passed its checks."""

    def number(name: str) -> float:
        return cast(float, particle_value(section, name))

    diameter, sphericity = number("diameter"), number("sphericity") or 1.0
    if section.sieve:
        diameter = sieve_mean(section.sieve, section.sieve_mean or "harmonic")
    if section.length is not None:
        diameter, shaped = cylinder_equivalent(diameter, section.length)
        sphericity = section.sphericity or shaped
    shape = cast(Shape, particle_value(section, "shape") or "sphere")
    properties = number("density"), number("specific_heat"), number("conductivity")
    emissivity = USUAL_EMISSIVITY if section.emissivity is None else section.emissivity
    return Particle(diameter, *properties, shape, sphericity, emissivity)
