"""One solve of the linearised balances, in either direction and with any loop closed."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.solver.engines import Engine
from bedmodel.solver.equations.coefficients import Coefficients, Return
from bedmodel.solver.equations.forms import VALUE, value_after
from bedmodel.solver.equations.linear import Linear
from bedmodel.solver.equations.mirror import mirrored
from bedmodel.solver.equations.scheme import linearise
from bedmodel.solver.equations.temperatures import FLUID, PARTICLE, Temperatures


class Balanced(NamedTuple):
    """Temperatures that close the balances, with the fluxes that go with them.

    `heat_flux` enters the bed. The rest is per unit of cross-section: what the heater or the jacket
    has `supplied`, and the enthalpy with which the fluid and the jacket stream leave.
    """

    temperatures: Temperatures
    heat_flux: Array
    supplied: float
    outflow: float
    jacket_outflow: float | None
    mixed_temperature: float | None


def _close_loop(loop: Return, linear: Linear, engine: Engine) -> tuple[Array, float]:
    """The change of the unknowns, and the mixed temperature that the outflows then give.

    The balances are linear in that temperature, so a second solve gives their response to it.
    """
    change = engine(linear)
    flux, source = np.zeros_like(linear.flux), linear.source.copy()
    flux[FLUID, 0], flux[PARTICLE, 0] = loop.capacity, loop.solids.capacity[0]
    source[:, VALUE] = 0.0
    per_kelvin = replace(linear, flux=flux, source=source)
    response = engine(per_kelvin)

    def surplus(balances: Linear, solved: Array) -> float:
        returned = loop.share * balances.outflow(solved) + balances.outflow(solved, PARTICLE)
        return returned - float(balances.flux[FLUID, 0] + balances.flux[PARTICLE, 0])

    rise = -(loop.feed + surplus(linear, change)) / surplus(per_kelvin, response)
    return change + rise * response, loop.temperature + rise


def balance(
    c: Coefficients,
    guess: Temperatures,
    engine: Engine,
    store: Callable[[Linear, Coefficients], None] | None = None,
) -> Balanced:
    """Solve about a guess. `store` adds storage to the balances, which are in the flow's order."""
    if downward := c.fluid.downward:
        c, guess = mirrored(c), Temperatures(guess.values[:, ::-1])
    linear = linearise(c, guess)
    if store is not None:
        store(linear, c)
    change, mixed = (
        (engine(linear), None) if c.loop is None else _close_loop(c.loop, linear, engine)
    )
    wall = linear.wall
    if c.insulated:
        temperatures = guess.after(change, guess.fluid + change[FLUID])
        heat_flux = supplied = wall.flux[VALUE]
    else:
        temperatures = guess.after(change, value_after(wall.temperature, change))
        heat_flux = supplied = value_after(wall.flux, change)
    if wall.supplied is not wall.flux:
        supplied = value_after(wall.supplied, change)
    if downward:
        temperatures, heat_flux = Temperatures(temperatures.values[:, ::-1]), heat_flux[::-1]
    return Balanced(
        temperatures=temperatures,
        heat_flux=heat_flux,
        supplied=float(c.area @ supplied),
        outflow=linear.outflow(change),
        jacket_outflow=None if c.jacket is None else linear.jacket_outflow(change),
        mixed_temperature=mixed,
    )
