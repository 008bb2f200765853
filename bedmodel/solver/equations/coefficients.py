"""The coefficients of the energy equations, cell by cell. The physics is written once, here."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array, Real
from bedmodel.closures import Closure
from bedmodel.closures.conditions import BedState, Conditions
from bedmodel.closures.conduction import through_particle
from bedmodel.closures.liquid_wall import WallParts
from bedmodel.errors import SolveError
from bedmodel.solver.equations.temperatures import Temperatures
from bedmodel.solver.setup.drive import Drive
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.zones import Layout

#: A gas bed takes the wall's heat through its particles. Below this fraction of solids the gas
#: takes it over, since particles that vanish would otherwise insulate the wall.
THIN_BED = 0.01
WALL_KINDS = {
    "fluidized": "wall_coefficient",
    "packed": "packed_wall_coefficient",
    "empty": "empty_wall_coefficient",
}


@dataclass(frozen=True, eq=False)
class Carrier:
    """A stream along the tube, per unit of cross-section.

    `enthalpy` is G h at each cell's temperature, `capacity` its derivative G c_p, and `inlet` is
    G h where the stream enters.
    """

    enthalpy: Array
    capacity: Array
    inlet: float
    downward: bool = False


@dataclass(frozen=True, eq=False)
class Coefficients:
    """What the scheme needs, in SI.

    `exchange` is h_p a. `area` is a_w times the cell's height. `outside` is the given flux if
    `resistance` is None, and else the temperature beyond that resistance, unless a `jacket`
    stream has its own.
    """

    faces: Array
    widths: Array
    fluid: Carrier
    fluid_conductivity: Array
    solids_conductivity: Array
    exchange: Array
    area: Array
    wall_parts: WallParts
    resistance: float | None
    outside: Real
    jacket: Carrier | None = None


def _part(values: Real, cells: slice) -> Real:
    return values[cells] if isinstance(values, np.ndarray) and values.ndim else values


def bed_state(conditions: Conditions, layout: Layout, free: Array | None) -> BedState:
    """The state of a layout's cells. `free` is the voidage of those that are fluidized."""
    voidage = np.ones(len(layout.widths))
    voidage[layout.packed] = conditions.static_voidage
    lift: Real = 1.0
    if free is not None:
        voidage[layout.fluidized] = free[layout.fluidized]
        lift = conditions.velocity / conditions.minimum_fluidization_velocity
        lift[layout.packed_start :] = 1.0
    entrance = layout.entrance(conditions.tube_diameter)
    return BedState(conditions, layout.centres, voidage, lift, entrance, layout.packed_root)


class Stretch(NamedTuple):
    """The heated cells of one zone, and their wall closure."""

    zone: str
    closure: Closure
    cells: slice


def heated_stretches(problem: Problem, layout: Layout) -> list[Stretch]:
    """The heated stretches, from the bottom. An insulated one is left out if it has no closure."""
    zones = [(name, WALL_KINDS[name], cells) for name, cells in layout.zones]
    if problem.whole_column:
        held = int(layout.centres.searchsorted(problem.case.bed.restraint_height or 0.0))
        zones = [
            (name, "wall_coefficient", slice(cells.start, min(cells.stop, held)))
            for name, _, cells in zones
        ]
        zones.append(("empty", WALL_KINDS["empty"], slice(held, len(layout.widths))))
    stretches = []
    for name, kind, cells in zones:
        start, stop = max(cells.start, layout.heated.start), min(cells.stop, layout.heated.stop)
        if start < stop and (problem.has_closure(kind) or not problem.insulated):
            stretches.append(Stretch(name, problem.closure(kind), slice(start, stop)))
    return stretches


def wall_parts_of(problem: Problem, stretch: Stretch, state: BedState) -> WallParts:
    """The wall coefficient of a stretch's cells, by mechanism."""
    closure, cells = stretch.closure, stretch.cells
    value = closure(state)
    if isinstance(value, WallParts):
        return WallParts(*[_part(values, cells) for values in value])
    total = _part(value, cells)
    if not np.asarray(total).min() > 0:
        if problem.insulated:
            return WallParts(0.0, 0.0, 0.0)
        raise SolveError(
            f"the '{closure.name}' closure gives no positive wall coefficient this far "
            f"outside its range; choose another models.{closure.kind} or give a value"
        )
    if stretch.zone == "fluidized" and problem.rig.fluid.phase == "gas":
        contact = total * np.minimum((1 - state.voidage[cells]) / THIN_BED, 1.0)
        return WallParts(total - contact, 0.0, contact)
    return WallParts(total, 0.0, 0.0)


def wall_factor(problem: Problem, closure: Closure) -> float:
    """The case's factor on a wall closure."""
    models = problem.case.models
    if closure.kind == "wall_coefficient":
        return models.wall_factor * models.fluidized_wall_factor
    return models.wall_factor


def _wall_parts(problem: Problem, layout: Layout, state: BedState) -> WallParts:
    parts = np.zeros((len(WallParts._fields), len(layout.widths)))
    for stretch in heated_stretches(problem, layout):
        for row, values in enumerate(wall_parts_of(problem, stretch, state)):
            parts[row, stretch.cells] = values
        if (factor := wall_factor(problem, stretch.closure)) != 1:
            parts[:, stretch.cells] *= factor
    return WallParts(*parts)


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


def evaluate(
    problem: Problem, layout: Layout, state: BedState, guess: Temperatures, drive: Drive
) -> Coefficients:
    """The coefficients of the state that some temperatures give."""
    rig, widths, bed, conditions = problem.rig, layout.widths, layout.bed, state.conditions
    voidage, capacity = state.voidage, rig.mass_flux * conditions.specific_heat
    fluid_conductivity = voidage * conditions.conductivity
    solids_conductivity = np.zeros(len(widths))
    # Any positive exchange makes θ follow T in the cells that hold no particles.
    exchange = capacity / widths
    if bed.start < bed.stop:
        chosen, factor = problem.closures, problem.case.models.dispersion_factor
        dispersion = factor * chosen["fluid_dispersion"](state)
        if layout.packed_start < layout.bed_top:
            fluid_conductivity[layout.packed] = _part(
                conditions.stagnant_conductivity, layout.packed
            )
        heat = voidage * conditions.density * conditions.specific_heat
        fluid_conductivity[bed] += (heat * dispersion)[bed]
        surface = (1 - voidage) * (6 / (conditions.sphericity * conditions.diameter))
        exchange[bed] = (surface * _interphase(chosen["interphase"], state))[bed]
        if (cells := layout.fluidized).stop:
            dispersion = factor * chosen["solids_dispersion"](state)
            solids_conductivity[cells] = (solids_capacity(problem, voidage) * dispersion)[cells]
    area = np.zeros(len(widths))
    area[layout.heated] = problem.surface * widths[layout.heated]
    jacket = None
    if (stream := problem.stream) and guess.jacket is not None:
        outer, flux = stream.fluid.at(guess.jacket), stream.mass_flux
        inlet = flux * stream.fluid.enthalpy(drive.outside)
        jacket = Carrier(flux * outer.enthalpy, flux * outer.specific_heat, inlet, stream.counter)
    outside: Real = drive.outside
    if problem.wall_rise:
        bottom, top = problem.case.heated_span
        outside += problem.wall_rise * ((layout.centres - bottom) / (top - bottom) - 0.5)
    inlet = rig.mass_flux * rig.fluid.enthalpy(drive.inlet)
    return Coefficients(
        layout.faces,
        widths,
        Carrier(rig.mass_flux * conditions.enthalpy, capacity, inlet),
        fluid_conductivity,
        solids_conductivity,
        exchange,
        area,
        _wall_parts(problem, layout, state),
        problem.resistance,
        outside,
        jacket,
    )
