"""A case resolved into numbers and closures: all that is known before the temperatures are."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from bedmodel import closures
from bedmodel.basics import ATMOSPHERE, cached_property
from bedmodel.case.checks import settled_bed
from bedmodel.case.materials import build_fluid, build_particle
from bedmodel.case.schema import Case
from bedmodel.case.sections import Jacket
from bedmodel.case.volume_flow import volume_density
from bedmodel.closures import Closure
from bedmodel.closures.conditions import Column, Conditions, Rig
from bedmodel.errors import InputError
from bedmodel.materials.fluid import Fluid
from bedmodel.solver.setup import selection
from bedmodel.solver.setup.drive import Drive, Schedule, schedule_of


class Stream(NamedTuple):
    """A jacket stream. Its mass flux is per unit of tube cross-section."""

    fluid: Fluid
    mass_flux: float
    counter: bool
    pressure: float


@dataclass(frozen=True)
class Problem:
    """Lengths are in m. `surface` is the heated area per volume of the heated span.

    `resistance` (m² K/W) lies between the wall and the outside temperature; None is a given flux.
    `start` is the regime at the inlet: packed, fluidized, or empty once u ≥ u_t.
    """

    case: Case
    rig: Rig
    closures: dict[str, Closure]
    inlet: Conditions
    start: str
    static_height: float | None
    surface: float
    resistance: float | None
    stream: Stream | None
    schedule: Schedule
    #: How much warmer a held wall is at the top of the heated span than at the bottom.
    wall_rise: float = 0.0

    @property
    def flow_area(self) -> float:
        """The cross-section of all tubes."""
        return flow_area_of(self.case)

    @property
    def mass_rate(self) -> float:
        """The flow through all tubes, in kg/s."""
        return self.rig.mass_flux * self.flow_area

    @property
    def stock(self) -> float | None:
        """The volume of the solids per unit of cross-section, if the case gives it."""
        return self.static_height and self.static_height * (1 - self.inlet.static_voidage)

    @property
    def whole_column(self) -> bool:
        """Whether one mean wall coefficient covers everything below the restraint."""
        wall = self.closures.get("wall_coefficient")
        return wall is not None and wall.whole_column and self.start != "packed"

    @property
    def insulated(self) -> bool:
        """Whether no heat crosses the wall, so that the wall's coefficient plays no part."""
        return self.case.wall.flux == 0

    @property
    def held(self) -> bool:
        """Whether a packed zone is pressed against something, and so cannot lift."""
        restraint = self.case.bed.restraint_height
        if restraint is None or self.static_height is None:
            return False
        return self.start != "packed" or restraint <= self.static_height * (1 + 1e-6)

    def has_closure(self, kind: str) -> bool:
        """Whether a kind has a closure, with all the inputs that it needs."""
        return kind in self.closures and not self._lacking[kind]

    def closure(self, kind: str) -> Closure:
        """The closure of a kind, or a refusal that says what to supply."""
        if (closure := self.closures.get(kind)) is None:
            raise selection.no_closure(kind, self.rig.fluid.phase)
        if key := self._lacking[kind]:
            raise InputError(f"{key}: missing; add it, since the '{closure.name}' closure needs it")
        return closure

    @cached_property
    def _lacking(self) -> dict[str, str | None]:
        return {kind: selection.lacking(c, self.case) for kind, c in self.closures.items()}

    def applicable(self, kind: str) -> list[Closure]:
        """The closures of a kind that could stand in for the chosen one."""
        return selection.applicable(kind, self.case, self.rig.fluid.phase)

    def drive(self, time: float | None = None, before: bool = True) -> Drive:
        """The boundary values at a time, by default the end. At a step, `before` picks the side."""
        return self.schedule.at(time, before)


def flow_area_of(case: Case) -> float:
    """The cross-section of all tubes."""
    return case.tube.count * math.pi / 4 * case.tube.diameter**2


def jacket_resistance(jacket: Jacket, bore: float) -> float:
    """Fouling, tube wall and outer film in series, referred to the inner area."""
    widening = 1 + 2 * jacket.wall_thickness / bore
    metal = bore * math.log(widening) / (2 * (jacket.wall_conductivity or 1.0))
    return jacket.fouling + metal + 1 / (jacket.coefficient * widening)


def _calibrate(rig: Rig, case: Case, temperature: float, static_height: float | None) -> Rig:
    """Scale the estimates of u_mf and u_t to the measured ones, and add the column's groups."""
    bed, estimate = case.bed, Conditions(rig, temperature)
    lifted, carried = (
        float(estimate.minimum_fluidization_velocity),
        float(estimate.terminal_velocity),
    )
    density, limit = float(estimate.density), bed.maximum_semifluidization_flux
    lift = bed.minimum_fluidization_velocity or lifted
    terminal = bed.terminal_velocity or carried
    if lift >= terminal:
        raise InputError(
            f"bed.minimum_fluidization_velocity: {lift:.3g} m/s is not below the terminal "
            f"velocity, {terminal:.3g} m/s; check the particle size against the tube, or give "
            "measured values of it and of bed.terminal_velocity"
        )
    column = Column(
        flux_ratio=rig.mass_flux / (limit or density * terminal),
        inlet_density_ratio=estimate.particle_density / density,
        inlet_heat_ratio=estimate.particle_specific_heat / float(estimate.specific_heat),
        inlet_conductivity=float(estimate.conductivity),
        expansion_ratio=(bed.restraint_height or math.nan) / (static_height or math.nan),
    )
    return replace(
        rig,
        minimum_fluidization_scale=lift / lifted,
        terminal_scale=terminal / carried,
        column=column,
    )


def _regime_at(inlet: Conditions) -> str:
    if inlet.rig.particle is None:
        return "empty"
    # The margin keeps a velocity that was copied from a result on the side that it names.
    velocity = float(inlet.velocity) * (1 + 1e-12)
    if velocity < inlet.minimum_fluidization_velocity:
        return "packed"
    return "fluidized" if velocity < inlet.terminal_velocity else "empty"


def resolve(case: Case) -> Problem:
    """Resolve a case. For a transient, the flow and the regime are those of its final values."""
    schedule = schedule_of(case)
    drive, flow, bore = schedule.at(), case.flow, case.tube.diameter
    fluid = build_fluid(case.fluid, flow.pressure, drive.inlet)
    density, area = float(fluid.at(drive.inlet).density), flow_area_of(case)
    if flow.velocity:
        mass_flux = flow.velocity * density
    else:
        by_volume = (flow.volume_rate or 0.0) * volume_density(case, density)
        mass_flux = (flow.mass_rate or by_volume) / area
    chosen = selection.select(case, fluid.phase)
    heater = case.wall.immersed
    surface = 4 * heater.length / bore**2 if heater else 4 / bore
    particle = build_particle(case.particles) if case.particles else None
    static_voidage, static_height = settled_bed(case, particle) if particle else (1.0, None)
    rig = Rig(
        fluid=fluid,
        particle=particle,
        tube_diameter=bore,
        mass_flux=mass_flux,
        static_voidage=static_voidage,
        uniform_flux=case.wall.flux is not None,
        heater_diameter=heater.diameter if heater else None,
        minimum_fluidization=chosen["minimum_fluidization"],
        empty_wall=chosen.get("empty_wall_coefficient"),
        wall_law=None
        if case.models.wall_voidage == "bed"
        else closures.find("expansion", "aghajani"),
    )
    if particle:
        rig = _calibrate(rig, case, drive.inlet, static_height)
    inlet = Conditions(rig, drive.inlet)
    start = _regime_at(inlet)

    resistance, stream = None if case.wall.flux is not None else 0.0, None
    if jacket := case.wall.jacket:
        resistance = jacket_resistance(jacket, bore)
        if jacket.fluid and jacket.mass_rate:
            pressure = jacket.pressure or ATMOSPHERE
            outer = build_fluid(jacket.fluid, pressure, drive.outside)
            stream = Stream(outer, jacket.mass_rate / area, jacket.direction == "counter", pressure)
    problem = Problem(
        case, rig, chosen, inlet, start, static_height, surface, resistance, stream, schedule
    )
    if problem.whole_column:
        for kind in ("fluid_dispersion", "solids_dispersion"):
            if getattr(case.models, kind) is None:
                chosen[kind] = closures.constant(kind, 0.0, "the wall closure assumes plug flow")
    return problem
