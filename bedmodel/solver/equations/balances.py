"""The energy balances of the fluid, the particles, the wall and a jacket's stream.

These are the equations of docs/model.md, each times the height of a cell, so that every term is in
W per m² of the tube's cross-section. They are linearised about a guess, for an upward flow.
"""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.solver.equations import fluxes
from bedmodel.solver.equations.coefficients import Coefficients
from bedmodel.solver.equations.fluxes import Coupling, FaceFlux, Phase, Weights
from bedmodel.solver.equations.linearised import Linearised, where
from bedmodel.solver.equations.temperatures import JACKET, WALL, Temperatures


class Balance(NamedTuple):
    """In each cell, the flux through the top less that through the bottom equals the source."""

    flux: FaceFlux
    source: Linearised


class WallHeat(NamedTuple):
    """The temperature at which the wall's balance closes, and the heat that then passes."""

    temperature: Linearised
    to_fluid: Linearised
    to_particles: Linearised
    to_room: Linearised
    supplied: Linearised


class Balances(NamedTuple):
    """Those that run along the tube, the wall's heat, and the weights of the fluid's flux."""

    fluid: Balance
    particles: Balance
    jacket: Balance | None
    wall: WallHeat
    weights: Weights


def wall_balance(
    c: Coefficients,
    fluid: Linearised,
    particle: Linearised,
    jacket: Linearised | None,
    wall: Linearised,
) -> WallHeat:
    """C ∂T_w/∂t = q_s − α_f (T_w − T) − α_s (T_w − θ) − U_a (T_w − T_a).

    The wall's condition enters here: a flux or a jacket gives q_s, and a held temperature
    replaces the balance. The wall does not conduct along the tube, so each cell is solved alone.
    """
    condition, area = c.wall_condition, c.wall_area
    outside = condition.outside_temperature if jacket is None else jacket

    to_fluid = area * c.alpha_fluid * (wall - fluid)  # a_w α_f (T_w − T)
    to_particles = area * c.alpha_solids * (wall - particle)  # a_w α_s (T_w − θ)
    to_room = area * condition.room_coefficient * (wall - condition.room_temperature)
    from_jacket = area * condition.jacket_coefficient * (outside - wall)
    supplied = from_jacket + area * condition.heat_flux  # a_w q_s
    stored = c.storage.into_wall(wall) if c.storage else 0.0  # a_w C ∂T_w/∂t

    to_bed = to_fluid + to_particles
    balance = supplied - to_bed - to_room - stored
    # Whatever holds the wall's temperature supplies what the bed takes.
    balance = where(condition.held, outside - wall, balance)
    supplied = where(condition.held, to_bed, supplied)
    # A wall that exchanges no heat at all has the fluid's temperature.
    balance = where(balance.slope(WALL) == 0, fluid - wall, balance)
    terms = wall, to_fluid, to_particles, to_room, supplied
    return WallHeat(*[term.eliminate(WALL, using=balance) for term in terms])


def energy_balances(c: Coefficients, guess: Temperatures) -> Balances:
    """The balances along the tube. With s = u_s ρ_p c_p,p for the solids of a circulating bed:

    fluid      ε ρ ∂h/∂t + ∂/∂z (G h − k_f ∂T/∂z)           = a_w α_f (T_w − T) + h_p a (θ − T)
    particles  (1 − ε) ρ_p c_p,p ∂θ/∂t + ∂/∂z (s θ − k_s ∂θ/∂z) = a_w α_s (T_w − θ) − h_p a (θ − T)
    jacket     ∂/∂z (±G_j h_j)                              = −a_w q_s

    What moves enters with its inlet's enthalpy alone (Danckwerts), and leaves with no gradient.
    """
    fluid, particle, jacket, wall = guess.linearised()
    heat = wall_balance(c, fluid, particle, jacket, wall)

    from_particles = c.interphase * c.widths * (particle - fluid)  # h_p a (θ − T)
    fluid_source = heat.to_fluid + from_particles
    particle_source = heat.to_particles - from_particles

    fluid_phase = Phase(fluid, c.fluid_flow, c.fluid_conductivity, fluid_source)
    solids_phase = Phase(particle, c.solids_flow, c.solids_conductivity, particle_source)
    coupling = _coupling(c, heat)
    weights = fluxes.flux_weights(c.widths, fluid_phase, solids_phase, coupling)
    fluid_flux = fluxes.moving_phase(fluid_phase, solids_phase, coupling, weights)  # G h − k_f T′
    if c.solids_flow is None:
        particle_flux = fluxes.resting_phase(c.widths, solids_phase)  # −k_s θ′
    else:
        solids_weights = fluxes.flux_weights(c.widths, solids_phase, fluid_phase, coupling)
        particle_flux = fluxes.moving_phase(solids_phase, fluid_phase, coupling, solids_weights)

    if storage := c.storage:
        into_fluid = storage.into_fluid(fluid)  # ε ρ ∂h/∂t
        into_particles = storage.into_particles(particle)  # (1 − ε) ρ_p c_p,p ∂θ/∂t
        fluid_source -= into_fluid
        particle_source -= into_particles
        fluid_flux -= fluxes.storage_lag(c, storage, weights, into_fluid, into_particles)

    jacket_balance = None
    if c.jacket_flow and jacket:
        jacket_source = -heat.supplied
        jacket_flux = fluxes.plug_flow(c.jacket_flow, jacket, jacket_source, JACKET)
        jacket_balance = Balance(jacket_flux, jacket_source)

    return Balances(
        fluid=Balance(fluid_flux, fluid_source),
        particles=Balance(particle_flux, particle_source),
        jacket=jacket_balance,
        wall=heat,
        weights=weights,
    )


def _in_series(first: Array, second: Array) -> Array:
    return first * second / (first + second + fluxes.TINY)


def _coupling(c: Coefficients, heat: WallHeat) -> Coupling:
    """How stiffly the sources tie the bed to the outside, and the phases to each other."""
    alpha = c.alpha_fluid + c.alpha_solids
    to_outside = np.where(c.wall_condition.held, alpha, _in_series(alpha, c.beyond_the_wall))
    through_wall = _in_series(c.alpha_fluid, c.alpha_solids)
    return Coupling(
        wall_heat=heat.to_fluid + heat.to_particles,
        to_outside=c.wall_area * to_outside,
        between_phases=c.interphase * c.widths + c.wall_area * through_wall,
    )
