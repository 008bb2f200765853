"""The coefficients of the energy balances, cell by cell, from the closures and the case."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bedmodel.basics import Array, Real
from bedmodel.closures import Closure
from bedmodel.closures.conditions import BedState, Conditions
from bedmodel.closures.conduction import through_particle
from bedmodel.closures.liquid_wall import WallParts
from bedmodel.solver.equations.linearised import Linearised
from bedmodel.solver.equations.outer_resistance import Resistances, WallStore, outer_resistances
from bedmodel.solver.equations.temperatures import FLUID, PARTICLE, Temperatures
from bedmodel.solver.equations.wall_coefficient import wall_parts
from bedmodel.solver.setup.circulation import CirculationLoop
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.schedule import BoundaryValues
from bedmodel.solver.setup.zones import Layout

#: A conductance in W/(m² K) that ties θ to T where there are no particles, even with no flow.
_STILL = 1.0
#: The wall's row among the stores of heat, after the fluid's and the particles'.
WALL_STORE = 2


class EnthalpyFlow(NamedTuple):
    """What a stream carries along the tube, per unit of cross-section.

    `enthalpy` is G h at each cell's temperature, `capacity` its derivative G c_p, and `inlet` is
    G h where the stream enters. A stream that runs `backward` runs against the tube's fluid.
    """

    enthalpy: Array
    capacity: Array
    inlet: float
    backward: bool = False

    def enthalpy_at(self, temperature: Linearised) -> Linearised:
        """G h, as a function of the stream's temperature."""
        return temperature.function(self.enthalpy, self.capacity)


class WallCondition(NamedTuple):
    """What lies beyond the wall in each cell, on its inner area. Each is 0 where it does not act.

    `jacket_coefficient` is 1 over a jacket's resistance. `outside_temperature` is that of its
    steam or refrigerant, or that at which the wall is `held`.
    """

    heat_flux: Array
    jacket_coefficient: Array
    held: NDArray[np.bool_]
    outside_temperature: Real
    room_coefficient: Array
    room_temperature: float


class Storage(NamedTuple):
    """The heat that goes into store over one implicit stage in time: (heat − known)/interval.

    `heat` and its derivative `capacity` are those at the guess. They have a row for the fluid, for
    the particles and, if it stores any, for the wall. `monotone` is asked for while a jump passes.
    """

    heat: Array
    capacity: Array
    known: Array
    interval: float
    monotone: bool

    def _rate(self, store: int, temperature: Linearised) -> Linearised:
        gain = self.heat[store] - self.known[store]
        return temperature.function(gain / self.interval, self.capacity[store] / self.interval)

    def into_fluid(self, temperature: Linearised) -> Linearised:
        """ε ρ ∂h/∂t Δz."""
        return self._rate(FLUID, temperature)

    def into_particles(self, temperature: Linearised) -> Linearised:
        """(1 − ε) ρ_p c_p,p ∂θ/∂t Δz."""
        return self._rate(PARTICLE, temperature)

    def into_wall(self, temperature: Linearised) -> Linearised | float:
        """a_w C ∂T_w/∂t Δz."""
        return self._rate(WALL_STORE, temperature) if self.in_wall else 0.0

    @property
    def in_wall(self) -> bool:
        """Whether the wall stores heat."""
        return len(self.heat) > WALL_STORE


class Coefficients(NamedTuple):
    """All that the balances need, in SI. Then what two of them were made of, for the results."""

    widths: Array  # Δz
    fluid_flow: EnthalpyFlow  # G h
    fluid_conductivity: Array  # k_f
    solids_conductivity: Array  # k_s
    interphase: Array  # h_p a
    wall_area: Array  # a_w Δz, of the whole wall
    heated_area: Array  # the same, and 0 outside the heated span
    alpha_fluid: Array  # α_f, which is 0 where no heat crosses the wall
    alpha_solids: Array  # α_s, likewise
    wall_condition: WallCondition
    wall_parts: WallParts
    resistances: Resistances | None = None
    solids_flow: EnthalpyFlow | None = None  # u_s ρ_p c_p,p θ, in a circulating bed
    jacket_flow: EnthalpyFlow | None = None  # G_j h_j
    storage: Storage | None = None  # in a transient

    @property
    def beyond_the_wall(self) -> Array:
        """The coefficient from the wall to all but the bed: a jacket, the room and its store."""
        coefficient = self.wall_condition.jacket_coefficient + self.wall_condition.room_coefficient
        if (storage := self.storage) and storage.in_wall:
            coefficient += storage.capacity[WALL_STORE] / (storage.interval * self.wall_area)
        return coefficient


def bed_state(
    conditions: Conditions,
    layout: Layout,
    free_voidage: Array | None,
    loop: CirculationLoop | None,
    downward: bool,
) -> BedState:
    """The state of a layout's cells. `free_voidage` is that of those that are fluidized."""
    voidage, velocity = np.ones(len(layout.widths)), conditions.velocity
    voidage[layout.packed] = conditions.static_voidage
    fluidization_number: Real = 1.0
    if free_voidage is not None:
        voidage[layout.fluidized] = free_voidage[layout.fluidized]
        if loop:
            velocity = loop.relative_velocity(conditions, voidage)
        fluidization_number = velocity / conditions.minimum_fluidization_velocity
        fluidization_number[layout.packed_start :] = 1.0
    entrance, packed_root = layout.entrance(conditions.tube_diameter, downward)
    return BedState(
        conditions, layout.centres, velocity, voidage, fluidization_number, entrance, packed_root
    )


def solids_capacity(problem: Problem, voidage: Real) -> Array:
    """(1 − ε) ρ_p c_p,p in J/(m³ K)."""
    particle = problem.system.particle
    return np.asarray(
        (1 - voidage) * (particle.density * particle.specific_heat if particle else 0)
    )


def _fluid_conductivity(problem: Problem, layout: Layout, state: BedState) -> Array:
    """k_f = ε (λ + ρ c_p E_f). In a packing, k_0 stands for ε λ."""
    c, bed, packed = state.conditions, layout.bed, layout.packed
    conductivity = state.voidage * c.conductivity
    if packed.start < packed.stop:
        conductivity[packed] = np.asarray(c.stagnant_conductivity)[packed]
    if bed.start < bed.stop:
        dispersion = problem.closures["fluid_dispersion"](state)
        dispersion = dispersion * problem.case.models.dispersion_factor
        conductivity[bed] += (state.voidage * c.density * c.specific_heat * dispersion)[bed]
    return conductivity


def _solids_conductivity(problem: Problem, layout: Layout, state: BedState) -> Array:
    """k_s = (1 − ε) ρ_p c_p,p E_s, in the fluidized zone."""
    conductivity = np.zeros(len(layout.widths))
    if (cells := layout.fluidized).stop:
        dispersion = problem.closures["solids_dispersion"](state)
        dispersion = dispersion * problem.case.models.dispersion_factor
        conductivity[cells] = (solids_capacity(problem, state.voidage) * dispersion)[cells]
    return conductivity


def _particle_coefficient(closure: Closure, state: BedState) -> Real:
    """h_p. A correlation gives the film alone, and a constant is taken as the whole."""
    film: Real = closure(state)
    particle = state.conditions.particle
    if closure.is_constant or particle.conductivity is None:
        return film
    return through_particle(film, particle.diameter, particle.conductivity)


def _interphase(problem: Problem, layout: Layout, state: BedState, flow: EnthalpyFlow) -> Array:
    """h_p a, with a = 6 (1 − ε)/(ψ d). Where there are no particles, any value makes θ follow T."""
    c, bed = state.conditions, layout.bed
    interphase = (flow.capacity + _STILL) / layout.widths
    if bed.start < bed.stop:
        surface = (1 - state.voidage) * (6 / (c.sphericity * c.diameter))
        coefficient = _particle_coefficient(problem.closures["interphase"], state)
        interphase[bed] = (surface * coefficient)[bed]
    return interphase


def _wall_condition(
    problem: Problem, layout: Layout, boundary: BoundaryValues, jacket: Resistances | None
) -> WallCondition:
    """The case's flux, jacket or held temperature in the heated span, and the room elsewhere."""
    heated, ambient = layout.heated_widths > 0, problem.case.wall.ambient
    none, by_flux = np.zeros(len(heated)), problem.wall_kind == "flux"
    outside: Real = 0.0 if by_flux else boundary.outside
    if problem.outer_side and problem.outer_side.refrigerant:
        outside = problem.boiling_point(boundary.outside, layout.centres)
    if problem.wall_rise:
        bottom, top = problem.case.heated_span
        rise = -problem.wall_rise if boundary.downward else problem.wall_rise
        outside += rise * ((layout.centres - bottom) / (top - bottom) - 0.5)
    covered = heated & (not by_flux)
    return WallCondition(
        heat_flux=np.where(heated, boundary.outside, 0.0) if by_flux else none,
        jacket_coefficient=heated / jacket.total if jacket else none,
        held=heated & (problem.wall_kind == "held"),
        outside_temperature=outside,
        room_coefficient=np.where(covered, 0.0, ambient.coefficient) if ambient else none,
        room_temperature=ambient.temperature if ambient else 0.0,
    )


def _jacket_flow(
    problem: Problem, guess: Temperatures, boundary: BoundaryValues
) -> EnthalpyFlow | None:
    if (stream := problem.stream) is None or guess.jacket is None:
        return None
    properties, flux = stream.fluid.at(guess.jacket), stream.mass_flux
    return EnthalpyFlow(
        enthalpy=flux * properties.enthalpy,
        capacity=flux * properties.specific_heat,
        inlet=flux * stream.fluid.enthalpy(boundary.outside),
        backward=stream.downward != boundary.downward,
    )


def entering_temperature(problem: Problem, guess: Temperatures, feed: float) -> float:
    """That of the feed, or in a circulating bed a guess at its mix with what returns from the top.

    The solve corrects that guess by the balance of enthalpy.
    """
    if (loop := problem.loop) is None:
        return feed
    liquid = float(problem.inlet.specific_heat)
    rates = loop.feed_flux * liquid, loop.returned_flux * liquid, problem.rising_solids_capacity
    return float(np.dot(rates, (feed, guess.fluid[-1], guess.particle[-1])) / sum(rates))


def evaluate(
    problem: Problem,
    layout: Layout,
    state: BedState,
    guess: Temperatures,
    boundary: BoundaryValues,
    storage: Storage | None,
) -> Coefficients:
    """The coefficients in the state that a guess of the temperatures gives."""
    c, flux = state.conditions, state.conditions.system.mass_flux
    entering = entering_temperature(problem, guess, boundary.inlet)
    inflow = flux * c.system.fluid.enthalpy(entering)
    fluid_flow = EnthalpyFlow(flux * c.enthalpy, flux * c.specific_heat, inflow)
    solids_flow = None
    if problem.loop:
        capacity = np.full_like(layout.widths, problem.rising_solids_capacity)
        solids_flow = EnthalpyFlow(capacity * guess.particle, capacity, capacity[0] * entering)
    parts = wall_parts(problem, layout, state)
    crossing = 0.0 if problem.insulated else 1.0
    store = WallStore()
    if storage and storage.in_wall:
        per_area = 1 / (storage.interval * problem.surface * layout.widths)
        store = WallStore(
            per_area * storage.capacity[WALL_STORE], per_area * storage.known[WALL_STORE]
        )
    resistances = outer_resistances(problem, layout, guess, boundary, parts, store)
    return Coefficients(
        widths=layout.widths,
        fluid_flow=fluid_flow,
        fluid_conductivity=_fluid_conductivity(problem, layout, state),
        solids_conductivity=_solids_conductivity(problem, layout, state),
        interphase=_interphase(problem, layout, state, fluid_flow),
        wall_area=problem.surface * layout.widths,
        heated_area=problem.surface * layout.heated_widths,
        alpha_fluid=np.asarray(crossing * (parts.convection + parts.renewal)),
        alpha_solids=np.asarray(crossing * parts.particle),
        wall_condition=_wall_condition(problem, layout, boundary, resistances),
        wall_parts=parts,
        resistances=resistances,
        solids_flow=solids_flow,
        jacket_flow=_jacket_flow(problem, guess, boundary),
        storage=storage,
    )
