"""What a case says of the sizes that its rig's readings can have."""

from dataclasses import dataclass
from typing import NamedTuple

from bedmodel.basics import ATMOSPHERE, GRAVITY
from bedmodel.case.bed_checks import settled_bed
from bedmodel.case.materials import build_fluid, build_particle
from bedmodel.case.schema import Case
from bedmodel.case.volume_flow import inlet_temperature


@dataclass(frozen=True)
class Rig:
    """`weight` is the pressure drop that carries the bed. With no stock, it fills the tube."""

    case: Case
    phase: str
    newtonian: bool
    fluid_density: float
    particle_density: float | None = None
    particle_diameter: float | None = None
    static_height: float | None = None
    weight: float | None = None

    @property
    def held(self) -> bool:
        """Whether the pressure drop can pass the bed's weight."""
        return self.restrained or bool(self.case.bed.fixed)

    @property
    def restrained(self) -> bool:
        """Whether the bed can pack under a restraint."""
        return self.case.bed.restraint_height is not None

    @property
    def jacket_phase(self) -> str | None:
        """The phase of the jacket's stream, if it has one."""
        stream = jacket_stream(self.case)
        return stream.phase if stream else None


class Stream(NamedTuple):
    """A stream at its inlet."""

    phase: str
    density: float


def jacket_stream(case: Case) -> Stream | None:
    """The stream in the jacket of a steady case, if there is one."""
    jacket = case.wall.jacket
    if not (jacket and jacket.fluid and isinstance(inlet := jacket.inlet_temperature, float)):
        return None
    fluid = build_fluid(jacket.fluid, jacket.pressure or ATMOSPHERE, inlet)
    return Stream(fluid.phase, float(fluid.at(inlet).density))


def rig_of(case: Case) -> Rig:
    """The rig at its inlet."""
    inlet = inlet_temperature(case)
    fluid = build_fluid(case.fluid, case.flow.pressure, inlet)
    density = float(fluid.at(inlet).density)
    if case.particles is None:
        return Rig(case, fluid.phase, fluid.newtonian, density)
    particle = build_particle(case.particles)
    voidage, height = settled_bed(case, particle)
    weight = (height or case.height) * (1 - voidage) * (particle.density - density) * GRAVITY
    return Rig(
        case,
        fluid.phase,
        fluid.newtonian,
        density,
        particle.density,
        particle.diameter,
        height,
        weight,
    )
