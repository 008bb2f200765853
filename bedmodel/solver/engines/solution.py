"""One solve of the balances about a guess. The steady iteration and the steps in time repeat it."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from bedmodel.basics import Array, Real
from bedmodel.closures.conditions import BedState, Conditions
from bedmodel.solver.engines import Engine
from bedmodel.solver.engines.system import LinearSystem
from bedmodel.solver.equations.balances import Balances, energy_balances
from bedmodel.solver.equations.coefficients import (
    Coefficients,
    Storage,
    bed_state,
    entering_temperature,
    evaluate,
)
from bedmodel.solver.equations.temperatures import FLUID, JACKET, PARTICLE, Temperatures
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.schedule import BoundaryValues
from bedmodel.solver.setup.zones import Layout

Values = TypeVar("Values")


@dataclass(frozen=True, eq=False)
class Solution:
    """Temperatures that close the balances, with what they were solved from.

    `free_voidage` is what a fluidized bed has, or would have, in each cell. `balances` and the
    `change` that closes them have their cells in the order of the flow. Heat and enthalpy are per
    unit of the tube's cross-section.
    """

    problem: Problem
    boundary: BoundaryValues
    layout: Layout
    free_voidage: Array | None
    state: BedState
    coefficients: Coefficients
    balances: Balances
    change: Array
    temperatures: Temperatures
    outflow: float
    jacket_outflow: float | None
    #: That at which both phases enter a circulating bed.
    mixed_temperature: float | None

    @property
    def conditions(self) -> Conditions:
        """What follows from the temperatures alone."""
        return self.state.conditions

    @property
    def downward(self) -> bool:
        """Whether the fluid flows downward."""
        return self.boundary.downward

    @cached_property
    def heat_to_bed(self) -> Array:
        """The heat from the wall into both phases of each cell."""
        wall = self.balances.wall
        return along_flow((wall.to_fluid + wall.to_particles).after(self.change), self.downward)

    @property
    def wall_heat(self) -> float:
        """The heat from the wall into the whole bed."""
        return float(self.heat_to_bed.sum())

    @property
    def supplied(self) -> float:
        """The heat from the heater or the jacket."""
        return float(self.balances.wall.supplied.after(self.change).sum())

    @property
    def heat_loss(self) -> float:
        """The heat that goes to the room."""
        return float(self.balances.wall.to_room.after(self.change).sum())

    @cached_property
    def outlet_temperature(self) -> float:
        """The temperature that the enthalpy leaving the tube stands for."""
        system = self.conditions.system
        return system.fluid.temperature_at(self.outflow / system.mass_flux)

    @property
    def jacket_outlet_temperature(self) -> float | None:
        """The temperature at which a jacket stream leaves."""
        if (stream := self.problem.stream) is None or self.jacket_outflow is None:
            return None
        return stream.fluid.temperature_at(self.jacket_outflow / stream.mass_flux)

    @property
    def solids(self) -> float:
        """The volume of the solids."""
        return float((1 - self.state.voidage) @ self.layout.widths)


def along_flow(values: Values, downward: bool) -> Values:
    """Turn each array in some values upside down if the flow runs downward, or turn it back."""
    if not downward:
        return values
    if isinstance(values, np.ndarray):
        return values[..., ::-1]  # type: ignore[return-value]
    if isinstance(values, tuple):
        return type(values)(*[along_flow(part, downward) for part in values])
    return values


def first_guess(
    problem: Problem, cells: int, boundary: BoundaryValues, level: Real
) -> Temperatures:
    """A bed at some temperatures, with the jacket and a held wall at their own."""
    bed, outside = np.full(cells, level), np.full(cells, boundary.outside)
    wall = outside if problem.wall_kind == "held" and not problem.whole_wall else bed
    return Temperatures.of(bed, bed, wall, outside if problem.stream else None)


def _close_loop(
    problem: Problem, system: LinearSystem, engine: Engine, feed: float, entering: float
) -> tuple[Array, float]:
    """The change in a circulating bed, and the temperature to which feed and return then mix.

    The balances are linear in that temperature, so a second solve gives their response to it.
    """
    loop, fluid, flux = problem.loop, problem.system.fluid, problem.system.mass_flux
    assert loop is not None
    inflow = np.zeros_like(system.flux)
    inflow[FLUID, 0] = flux * float(fluid.at(entering).specific_heat)
    inflow[PARTICLE, 0] = problem.rising_solids_capacity
    per_kelvin = system._replace(flux=inflow, source=np.zeros_like(system.source))
    change, response = engine(system), engine(per_kelvin)

    def returned_less_entering(balances: LinearSystem, solved: Array) -> float:
        liquid = loop.returned_flux / flux * balances.outflow(solved, FLUID)
        returned = liquid + balances.outflow(solved, PARTICLE)
        return returned - float(balances.flux[FLUID, 0] + balances.flux[PARTICLE, 0])

    surplus = loop.feed_flux * fluid.enthalpy(feed) + returned_less_entering(system, change)
    rise = -surplus / returned_less_entering(per_kelvin, response)
    return change + rise * response, entering + rise


def solve_about(
    problem: Problem,
    engine: Engine,
    boundary: BoundaryValues,
    layout: Layout,
    free_voidage: Array | None,
    guess: Temperatures,
    conditions: Conditions,
    storage: Storage | None = None,
) -> Solution:
    """Evaluate the coefficients at a guess and its `conditions`, linearise, and solve."""
    downward = boundary.downward
    state = bed_state(conditions, layout, free_voidage, problem.loop, downward)
    coefficients = evaluate(problem, layout, state, guess, boundary, storage)

    c, guess = along_flow(coefficients, downward), along_flow(guess, downward)
    balances = energy_balances(c, guess)
    along_tube = [b for b in (balances.fluid, balances.particles, balances.jacket) if b]
    system = LinearSystem.of(c.widths, along_tube)
    if problem.loop:
        entering = entering_temperature(problem, guess, boundary.inlet)
        change, mixed = _close_loop(problem, system, engine, boundary.inlet, entering)
    else:
        change, mixed = engine(system), None

    solved = guess.after(change, balances.wall.temperature.after(change))
    return Solution(
        problem=problem,
        boundary=boundary,
        layout=layout,
        free_voidage=free_voidage,
        state=state,
        coefficients=coefficients,
        balances=balances,
        change=change,
        temperatures=along_flow(solved, downward),
        outflow=system.outflow(change, FLUID),
        jacket_outflow=c.jacket_flow and system.outflow(change, JACKET, c.jacket_flow.backward),
        mixed_temperature=mixed,
    )
