"""What a case says of the sizes that its rig's readings can have."""

import math

from bedmodel.basics import ATMOSPHERE, GRAVITY
from bedmodel.case.bed_checks import settled_bed
from bedmodel.case.materials import build_fluid, build_particle
from bedmodel.case.schema import Case
from bedmodel.case.volume_flow import inlet_temperature


class Rig:
    """The rig at its inlet.

    `weight` is the pressure drop that carries the bed. With no stock, the bed fills the tube. A
    `restrained` bed can pack under a restraint, and a `held` one can have a drop above its weight.
    """

    particle_density: float | None = None
    particle_diameter: float | None = None
    static_height: float | None = None
    weight: float | None = None
    jacket_phase: str | None = None

    def __init__(self, case: Case) -> None:
        inlet = inlet_temperature(case)
        fluid = build_fluid(case.fluid, case.flow.pressure, inlet)
        self.case, self.phase, self.newtonian = case, fluid.phase, fluid.newtonian
        self.fluid_density = float(fluid.at(inlet).density)
        self.restrained = case.bed.restraint_height is not None
        self.held = self.restrained or bool(case.bed.fixed)
        self.inlet, jacket = inlet, case.wall.jacket
        outside = jacket and (jacket.inlet_temperature or jacket.temperature)
        self.jacket_inlet = outside if isinstance(outside, float) else math.inf  # steam is hotter
        if jacket and jacket.fluid and isinstance(outside, float):
            pressure = jacket.pressure or ATMOSPHERE
            self.jacket_phase = build_fluid(jacket.fluid, pressure, outside).phase
        if case.particles is not None:
            particle = build_particle(case.particles)
            self.particle_density, self.particle_diameter = particle.density, particle.diameter
            voidage, self.static_height = settled_bed(case, particle)
            solids = (self.static_height or case.height) * (1 - voidage)
            self.weight = solids * (particle.density - self.fluid_density) * GRAVITY
