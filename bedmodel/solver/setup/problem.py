"""A case resolved into numbers and closures: all that is known before the temperatures are."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from bedmodel import closures
from bedmodel.basics import Array, Real
from bedmodel.case.bed_checks import settled_bed
from bedmodel.case.materials import build_fluid, build_particle
from bedmodel.case.schema import Case
from bedmodel.case.volume_flow import volume_density
from bedmodel.closures import Closure
from bedmodel.closures.conditions import ColumnGroups, Conditions, System
from bedmodel.display import show_plain
from bedmodel.errors import InputError
from bedmodel.solver.setup import selection
from bedmodel.solver.setup.circulation import CirculationLoop, check_fluidized, loop_of
from bedmodel.solver.setup.jacket import JacketStream, OuterSide, outer_side_of
from bedmodel.solver.setup.schedule import (
    BoundaryValues,
    Schedule,
    flow_area_of,
    largest_rate,
    schedule_of,
)


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Lengths are in m. `surface` is the heated area per volume of the heated span.

    `system` and `inlet` have the largest flow through the tubes, with any liquid that returns.
    `inlet_regime` is the regime at the inlet: packed, fluidized, or empty once u ≥ u_t.
    """

    case: Case
    system: System
    closures: dict[str, Closure]
    inlet: Conditions
    inlet_regime: str
    static_height: float | None
    surface: float
    schedule: Schedule
    outer_side: OuterSide | None
    loop: CirculationLoop | None
    #: How much warmer a held wall is where the heating ends than where it starts.
    wall_rise: float = 0.0
    #: The length of each pass of a tube that is folded. Its boundary layer starts anew in each.
    pass_length: float | None = None

    @property
    def wall_kind(self) -> Literal["flux", "held", "jacket"]:
        """The wall's condition in the heated span. An insulated wall has a flux of 0."""
        if self.outer_side:
            return "jacket"
        return "flux" if self.system.uniform_flux else "held"

    @property
    def outer_resistance(self) -> float:
        """An estimate of what lies beyond the wall, in m² K/W. It is 0 without a jacket."""
        return self.outer_side.resistance if self.outer_side else 0.0

    @property
    def stream(self) -> JacketStream | None:
        """The jacket's stream."""
        return self.outer_side.stream if self.outer_side else None

    def pool_pressure(self, surface: float, heights: Real) -> Real:
        """The pressure in a refrigerant that boils at `surface` at the top of the heated span.

        A folded tube is spread over the depth of one pass.
        """
        assert self.outer_side and self.outer_side.refrigerant
        bottom, top = self.case.heated_span
        folding = min((self.pass_length or math.inf) / (top - bottom), 1.0)
        depth = folding * (top - np.clip(heights, bottom, top))
        return self.outer_side.refrigerant.pressure_below(surface, depth)

    def boiling_point(self, surface: float, heights: Real) -> Array:
        """That refrigerant's boiling point under its own head."""
        assert self.outer_side and self.outer_side.refrigerant
        return self.outer_side.refrigerant.boiling_point(self.pool_pressure(surface, heights))

    @cached_property
    def wall_capacity(self) -> float:
        """The heat capacity of the wall in J/(m² K) on the inner area. It is 0 in a steady case."""
        metal, thickness = self.case.tube.wall, self.case.wall_thickness
        if not (self.case.transient and metal and metal.density and metal.specific_heat):
            return 0.0
        volume = thickness * (1 + thickness / self.case.tube.diameter)
        return metal.density * metal.specific_heat * volume

    @cached_property
    def whole_wall(self) -> bool:
        """Whether heat crosses the wall outside the heated span too: to the room, or to storage."""
        ambient = self.case.wall.ambient
        return bool(self.wall_capacity or (ambient and ambient.coefficient))

    @property
    def can_lift(self) -> bool:
        """Whether there are particles that have a u_mf and a u_t."""
        return self.system.particle is not None and self.system.particle.density > float(
            self.inlet.density
        )

    @property
    def feed_flux(self) -> float:
        """The mass flux of the fresh feed."""
        return self.loop.feed_flux if self.loop else self.system.mass_flux

    @property
    def velocity(self) -> float:
        """The superficial velocity of the fresh feed, at the inlet."""
        return self.feed_flux / float(self.inlet.density)

    @property
    def rising_solids_capacity(self) -> float:
        """u_s ρ_p c_p,p in W/(m² K). It is 0 unless the bed circulates."""
        if self.loop is None:
            return 0.0
        particle = self.inlet.particle
        return self.loop.solids_velocity * particle.density * particle.specific_heat

    def system_at(self, boundary: BoundaryValues) -> System:
        """The system with the flow of some boundary values."""
        return replace(self.system, mass_flux=boundary.flow_share * self.system.mass_flux)

    @property
    def flow_area(self) -> float:
        """The cross-section of all tubes."""
        return flow_area_of(self.case)

    @property
    def mass_rate(self) -> float:
        """The feed to all tubes, in kg/s."""
        return self.feed_flux * self.flow_area

    @property
    def stock(self) -> float | None:
        """The volume of the solids per unit of cross-section, if the case gives it."""
        return self.static_height and self.static_height * (1 - self.inlet.static_voidage)

    @property
    def whole_column(self) -> bool:
        """Whether one mean wall coefficient covers everything below the restraint."""
        wall = self.closures.get("wall_coefficient")
        return wall is not None and wall.whole_column and self.inlet_regime != "packed"

    @cached_property
    def insulated(self) -> bool:
        """Whether no heat crosses the wall, so that the wall's coefficient plays no part."""
        return self.case.wall.flux == 0 and not self.whole_wall

    @property
    def bed_restrained(self) -> bool:
        """Whether a packed zone is pressed against something, and so cannot lift."""
        restraint = self.case.bed.restraint_height
        if restraint is None or self.static_height is None:
            return bool(self.case.bed.fixed)
        return self.inlet_regime != "packed" or restraint <= self.static_height * (1 + 1e-6)

    def has_closure(self, kind: str) -> bool:
        """Whether a kind has a closure, with all the inputs that it needs."""
        return kind in self.closures and not self._lacking[kind]

    def closure(self, kind: str) -> Closure:
        """The closure of a kind, or a refusal that says what to supply."""
        if (closure := self.closures.get(kind)) is None:
            raise selection.no_closure(kind, self.system.fluid.phase)
        if key := self._lacking[kind]:
            raise InputError(f"{key}: missing; add it, since the '{closure.name}' closure needs it")
        return closure

    @cached_property
    def _lacking(self) -> dict[str, str | None]:
        return {kind: selection.lacking(c, self.case) for kind, c in self.closures.items()}

    def applicable(self, kind: str) -> list[Closure]:
        """The closures of a kind that could stand in for the chosen one."""
        return selection.applicable(kind, self.case, self.system.fluid.phase)

    def boundary_values(self, time: float | None = None, before: bool = True) -> BoundaryValues:
        """The boundary values at a time, by default the end. At a step, `before` picks the side."""
        return self.schedule.at(time, before)


def _calibrate(
    system: System, case: Case, temperature: float, static_height: float | None
) -> System:
    """Scale the estimates of u_mf and u_t to the measured ones, and add the column's groups."""
    bed, estimate = case.bed, Conditions(system, temperature)
    lifted, carried = (
        float(estimate.minimum_fluidization_velocity),
        float(estimate.terminal_velocity),
    )
    density, limit = float(estimate.density), bed.maximum_semifluidization_flux
    factor = case.models.settling_factor
    lift = bed.minimum_fluidization_velocity or lifted
    terminal = bed.terminal_velocity or carried
    if lift >= terminal and not bed.fixed:
        raise InputError(
            f"bed.minimum_fluidization_velocity: {show_plain(lift, 'm/s')} is not below the "
            f"terminal "
            f"velocity, {show_plain(terminal, 'm/s')}; check the particle size against the "
            f"tube, or give "
            "measured values of it and of bed.terminal_velocity"
        )
    column = ColumnGroups(
        flux_ratio=system.mass_flux / (limit or density * terminal * factor),
        inlet_density_ratio=estimate.particle_density / density,
        inlet_heat_ratio=estimate.particle_specific_heat / float(estimate.specific_heat),
        inlet_conductivity=float(estimate.conductivity),
        expansion_ratio=(bed.restraint_height or math.nan) / (static_height or math.nan),
    )
    return replace(
        system,
        minimum_fluidization_scale=factor * lift / lifted,
        terminal_scale=factor * terminal / carried,
        column=column,
    )


def _regime_at(case: Case, inlet: Conditions) -> str:
    if inlet.system.particle is None:
        return "empty"
    if case.bed.fixed:
        return "packed"
    if case.bed.circulation:
        return "fluidized"
    # The margin keeps a velocity that was copied from a result on the side that it names.
    velocity = float(inlet.velocity) * (1 + 1e-12)
    if velocity < inlet.minimum_fluidization_velocity:
        return "packed"
    return "fluidized" if velocity < inlet.terminal_velocity else "empty"


def _mass_flux(case: Case, density: float) -> float:
    if case.flow.velocity:
        return case.flow.velocity * density
    by_volume = (case.flow.volume_rate or 0.0) * volume_density(case, density)
    return (largest_rate(case) or by_volume) / flow_area_of(case)


def resolve(case: Case) -> Problem:
    """Resolve a case. For a transient, the regime is that of its final values."""
    schedule = schedule_of(case)
    boundary, bore, heater = schedule.at(), case.tube.diameter, case.wall.immersed
    fluid = build_fluid(case.fluid, case.flow.pressure, boundary.inlet)
    density = float(fluid.at(boundary.inlet).density)
    particle = build_particle(case.particles) if case.particles else None
    chosen = selection.select(case, fluid.phase, particle.sphericity if particle else 1.0)
    static_voidage, static_height = settled_bed(case, particle) if particle else (1.0, None)
    by_paper = case.models.wall_voidage != "bed"
    system = System(
        fluid=fluid,
        particle=particle,
        tube_diameter=bore,
        mass_flux=_mass_flux(case, density),
        static_voidage=static_voidage,
        uniform_flux=case.wall.flux is not None,
        heater_diameter=heater.diameter if heater else None,
        minimum_fluidization=chosen["minimum_fluidization"],
        empty_wall=chosen.get("empty_wall_coefficient"),
        wall_law=closures.find("expansion", "aghajani") if by_paper else None,
    )
    if particle and particle.density > density:
        system = _calibrate(system, case, boundary.inlet, static_height)
    inlet, loop = Conditions(system, boundary.inlet), None
    if case.bed.circulation:
        loop = loop_of(case.bed.circulation, chosen["expansion"], inlet, flow_area_of(case))
        system = replace(system, mass_flux=loop.feed_flux + loop.returned_flux)
        inlet = Conditions(system, boundary.inlet)
        check_fluidized(loop, chosen["expansion"], inlet)
    problem = Problem(
        case=case,
        system=system,
        closures=chosen,
        inlet=inlet,
        inlet_regime=_regime_at(case, inlet),
        static_height=static_height,
        surface=4 * heater.length / bore**2 if heater else 4 / bore,
        schedule=schedule,
        outer_side=outer_side_of(case, case.wall.jacket, boundary) if case.wall.jacket else None,
        loop=loop,
    )
    if problem.whole_column:
        for kind in ("fluid_dispersion", "solids_dispersion"):
            if getattr(case.models, kind) is None:
                chosen[kind] = closures.constant(kind, 0.0, "the wall closure assumes plug flow")
    return problem
