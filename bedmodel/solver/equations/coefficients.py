"""The coefficients of the energy equations, cell by cell. The physics is written once, here."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array, Real
from bedmodel.closures import Closure
from bedmodel.closures.conditions import BedState, Conditions
from bedmodel.closures.conduction import through_particle
from bedmodel.closures.liquid_wall import WallParts
from bedmodel.solver.equations.outer_resistance import Resistances, resistances
from bedmodel.solver.equations.temperatures import Temperatures
from bedmodel.solver.equations.wall_coefficient import wall_parts
from bedmodel.solver.setup.circulation import Loop
from bedmodel.solver.setup.drive import Drive
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.zones import Layout

#: A conductance in W/(m² K) that is left when the flow is at rest.
_STILL = 1.0


class Carrier(NamedTuple):
    """A stream along the tube, per unit of cross-section.

    `enthalpy` is G h at each cell's temperature, `capacity` its derivative G c_p, and `inlet` is
    G h where the stream enters.
    """

    enthalpy: Array
    capacity: Array
    inlet: float
    downward: bool = False


class Return(NamedTuple):
    """The rising solids of a circulating bed, and how the streams mix below its distributor.

    The carriers enter at a guessed `temperature`, at which the liquid has the `capacity` G c_p.
    `feed` is the fresh feed's G h, and `share` the share of the liquid that returns.
    """

    solids: Carrier
    temperature: float
    capacity: float
    feed: float
    share: float


class Sinks(NamedTuple):
    """What else draws on the wall: the room, and the wall's own storage over a step in time.

    They take `conductance` · T_w − `heat` in W/m². `area` is that of the whole wall in each cell.
    """

    area: Array
    conductance: Array
    heat: Array


@dataclass(frozen=True, eq=False)
class Coefficients:
    """What the scheme needs, in SI.

    `exchange` is h_p a. `area` is the heated a_w times the cell's height. `outside` is the given
    flux if `resistance` is None, and else the temperature beyond that resistance, unless a
    `jacket` stream has its own. `casing` has the parts of a jacket's resistance.
    """

    faces: Array
    widths: Array
    fluid: Carrier
    fluid_conductivity: Array
    solids_conductivity: Array
    exchange: Array
    area: Array
    wall_parts: WallParts
    resistance: Real | None
    outside: Real
    jacket: Carrier | None = None
    sinks: Sinks | None = None
    loop: Return | None = None
    insulated: bool = False
    casing: Resistances | None = None

    @property
    def wall_area(self) -> Array:
        """The area through which heat may reach the bed."""
        return self.area if self.sinks is None else self.sinks.area


def bed_state(
    conditions: Conditions, layout: Layout, free: Array | None, loop: Loop | None, downward: bool
) -> BedState:
    """The state of a layout's cells. `free` is the voidage of those that are fluidized."""
    voidage, velocity = np.empty(len(layout.widths)), conditions.velocity
    voidage.fill(1.0)
    voidage[layout.packed] = conditions.static_voidage
    lift: Real = 1.0
    if free is not None:
        voidage[layout.fluidized] = free[layout.fluidized]
        if loop:
            velocity = loop.relative_velocity(conditions, voidage)
        lift = velocity / conditions.minimum_fluidization_velocity
        lift[layout.packed_start :] = 1.0
    entrance, packed_root = layout.entrance(conditions.tube_diameter, downward)
    return BedState(conditions, layout.centres, velocity, voidage, lift, entrance, packed_root)


def _interphase(closure: Closure, state: BedState) -> Real:
    """h_p. A correlation gives the film alone, and a constant is taken as the whole."""
    film: Real = closure(state)
    particle = state.conditions.particle
    if closure.is_constant or particle.conductivity is None:
        return film
    return through_particle(film, particle.diameter, particle.conductivity)


def solids_capacity(problem: Problem, voidage: Real) -> Array:
    """(1 − ε) ρ_p c_p,p in J/(m³ K)."""
    particle = problem.rig.particle
    return np.asarray(
        (1 - voidage) * (particle.density * particle.specific_heat if particle else 0)
    )


def room_conductance(problem: Problem, layout: Layout) -> Array:
    """U_a in each cell: 0 where a held temperature or a jacket covers the wall."""
    ambient = problem.case.wall.ambient
    conductance = np.full_like(layout.widths, ambient.coefficient if ambient else 0.0)
    if problem.resistance is not None:
        conductance[layout.heated] = 0.0
    return conductance


def _room(problem: Problem, layout: Layout) -> Sinks:
    ambient, conductance = problem.case.wall.ambient, room_conductance(problem, layout)
    heat = conductance * (ambient.temperature if ambient else 0.0)
    return Sinks(problem.surface * layout.widths, conductance, heat)


def _return(problem: Problem, loop: Loop, guess: Temperatures, feed: float) -> Return:
    """The loop, about the temperature to which its streams would mix at the guess."""
    fluid, particle, flux = problem.rig.fluid, problem.inlet.particle, problem.rig.mass_flux
    rising = loop.solids_velocity * particle.density * particle.specific_heat
    heat = float(problem.inlet.specific_heat)
    rates = loop.feed_flux * heat, loop.returned_flux * heat, rising
    mixed = float(np.dot(rates, (feed, guess.fluid[-1], guess.particle[-1])) / sum(rates))
    return Return(
        solids=Carrier(
            rising * guess.particle, np.full_like(guess.particle, rising), rising * mixed
        ),
        temperature=mixed,
        capacity=flux * float(fluid.at(mixed).specific_heat),
        feed=loop.feed_flux * fluid.enthalpy(feed),
        share=loop.returned_flux / flux,
    )


def evaluate(
    problem: Problem,
    layout: Layout,
    state: BedState,
    guess: Temperatures,
    drive: Drive,
    downward: bool,
) -> Coefficients:
    """The coefficients of the state that some temperatures give."""
    widths, bed, conditions = layout.widths, layout.bed, state.conditions
    rig, voidage = conditions.rig, state.voidage
    capacity = rig.mass_flux * conditions.specific_heat
    fluid_conductivity = voidage * conditions.conductivity
    solids_conductivity = np.zeros(len(widths))
    # Any positive exchange makes θ follow T in the cells that hold no particles.
    exchange = (capacity + _STILL) / widths
    if bed.start < bed.stop:
        chosen, factor = problem.closures, problem.case.models.dispersion_factor
        if (cells := layout.packed).start < cells.stop:
            fluid_conductivity[cells] = np.asarray(conditions.stagnant_conductivity)[cells]
        dispersion = factor * chosen["fluid_dispersion"](state)
        heat = voidage * conditions.density * conditions.specific_heat
        fluid_conductivity[bed] += (heat * dispersion)[bed]
        surface = (1 - voidage) * (6 / (conditions.sphericity * conditions.diameter))
        exchange[bed] = (surface * _interphase(chosen["interphase"], state))[bed]
        if (cells := layout.fluidized).stop:
            dispersion = factor * chosen["solids_dispersion"](state)
            solids_conductivity[cells] = (solids_capacity(problem, voidage) * dispersion)[cells]
    wall = wall_parts(problem, layout, state)
    casing = None
    if problem.casing:
        settled = None if problem.case.transient else wall
        casing = resistances(problem.casing, layout, guess, drive.outside, settled)
    jacket = None
    if (stream := problem.stream) and guess.jacket is not None:
        outer, flux = stream.fluid.at(guess.jacket), stream.mass_flux
        inlet = flux * stream.fluid.enthalpy(drive.outside)
        jacket = Carrier(flux * outer.enthalpy, flux * outer.specific_heat, inlet, stream.downward)
    outside: Real = drive.outside
    if problem.wall_rise:
        bottom, top = problem.case.heated_span
        rise = -problem.wall_rise if downward else problem.wall_rise
        outside += rise * ((layout.centres - bottom) / (top - bottom) - 0.5)
    loop = _return(problem, problem.loop, guess, drive.inlet) if problem.loop else None
    inlet = rig.mass_flux * rig.fluid.enthalpy(loop.temperature if loop else drive.inlet)
    return Coefficients(
        faces=layout.faces,
        widths=widths,
        fluid=Carrier(rig.mass_flux * conditions.enthalpy, capacity, inlet, downward),
        fluid_conductivity=fluid_conductivity,
        solids_conductivity=solids_conductivity,
        exchange=exchange,
        area=problem.surface * layout.heated_widths,
        wall_parts=wall,
        resistance=casing.total if casing else problem.resistance,
        casing=casing,
        outside=outside,
        jacket=jacket,
        sinks=_room(problem, layout) if problem.whole_wall else None,
        loop=loop,
        insulated=problem.insulated,
    )
