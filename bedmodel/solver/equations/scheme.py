"""The finite-volume scheme: the sources and the fluxes of each cell, put together."""

import numpy as np

from bedmodel.basics import Array, largest
from bedmodel.solver.equations.coefficients import Coefficients
from bedmodel.solver.equations.fluxes import TINY, Assembly, Phase, bridges_of
from bedmodel.solver.equations.forms import BY_FLUID, BY_PARTICLE, VALUE
from bedmodel.solver.equations.linear import BOTTOM, TOP, Linear
from bedmodel.solver.equations.temperatures import FLUID, JACKET, PARTICLE, PHASES, Temperatures
from bedmodel.solver.equations.wall import wall_forms


def linearise(c: Coefficients, guess: Temperatures) -> Linear:
    """The steady balances of an upward flow. Fluxes are exact where a cell's source is uniform."""
    unknowns, cells = guess.unknowns.shape
    wall, area = wall_forms(c, guess), c.wall_area
    exchange, heat = c.exchange * c.widths, None
    source = np.zeros((unknowns, 1 + unknowns, cells))
    to_fluid, to_solids = source[FLUID], source[PARTICLE]
    if not c.insulated:
        exchange, heat = exchange + area * wall.link, area * wall.flux
        np.multiply(wall.share, heat, out=to_solids)
    to_solids[VALUE] -= exchange * (guess.particle - guess.fluid)
    to_solids[BY_FLUID] += exchange
    to_solids[BY_PARTICLE] -= exchange
    np.subtract(0.0 if heat is None else heat, to_solids, out=to_fluid)

    outer = None if wall.conductance is None else area * wall.conductance
    fluxes = Assembly(c, unknowns, heat, exchange, outer)
    fluid = Phase(FLUID, guess.fluid, c.fluid_conductivity, to_fluid)
    solids = Phase(PARTICLE, guess.particle, c.solids_conductivity, to_solids)
    bridges = bridges_of(c.widths, solids.conductivity) if largest(solids.conductivity) else None
    portion = None
    if c.loop is not None:
        rising = c.loop.solids
        moving = solids._replace(conductivity=solids.conductivity + TINY)
        own = rising.capacity / (c.fluid.capacity + rising.capacity)
        fluxes.carry(moving, rising, fluid, bridges_of(c.widths, fluid.conductivity), own)
        portion = 1 - own
    elif bridges is not None:
        fluxes.conduct(solids, bridges.conductance)
    weights = fluxes.carry(fluid, c.fluid, solids, bridges, portion)
    if c.jacket is not None:
        supplied = c.area * wall.supplied
        source[JACKET] = -supplied
        fluxes.add_jacket(c.jacket, supplied)
    return Linear(c.faces, fluxes.flux, fluxes.top, fluxes.bottom, source, wall, weights)


def storage_lag(linear: Linear, widths: Array) -> Array:
    """The share of the heat going into a cell's fluid and solids that its top flux must lose.

    Storage is a sink like any other. The part that the cell above would cancel is taken off here.
    """
    whole, kept, stiff = linear.weights
    own = np.empty(len(widths))
    own[-1] = 1.0
    own[:-1] = 1 + whole[BOTTOM, 1:] * widths[1:] / (whole[TOP, :-1] * widths[:-1] + TINY)
    lag: Array = np.array([kept[TOP], kept[TOP] - stiff[TOP]]) * np.maximum(own, 0.0)
    return lag


def add_storage(linear: Linear, rate: Array, slope: Array, lag: Array) -> None:
    """Add the heat going into storage: its `rate` for fluid and solids, and that rate's `slope`."""
    lost = lag * rate
    linear.flux[FLUID, 1:] -= lost[FLUID] + lost[PARTICLE]
    linear.top[FLUID, PHASES] -= lag * slope
    linear.source[PHASES, VALUE] -= rate
    linear.source[FLUID, BY_FLUID] -= slope[FLUID]
    linear.source[PARTICLE, BY_PARTICLE] -= slope[PARTICLE]
