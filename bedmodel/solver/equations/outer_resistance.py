"""The resistances between the bed and a jacket's steam, refrigerant or stream, cell by cell."""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array, Real
from bedmodel.closures.liquid_wall import WallParts
from bedmodel.closures.outside import COOPER_EXPONENT, condensation, cooper, kern
from bedmodel.materials.coolprop.refrigerant import Refrigerant
from bedmodel.materials.fluid import Fluid
from bedmodel.materials.steam import STEAM_TEMPERATURES, saturated_water
from bedmodel.solver.equations.temperatures import Temperatures
from bedmodel.solver.setup.jacket import USUAL_FILM, BaffledShell, OuterSide
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.schedule import BoundaryValues
from bedmodel.solver.setup.zones import Layout

#: A film in kg/(m s) that stands for none, whose coefficient would be infinite.
_LEAST_CONDENSATE = 1e-12
#: Cooper's film vanishes with the flux, and a real one does not, since the liquid still convects.
#: Below this flux in W/m², and where the flux reverses, the film stays as it is at this one.
LEAST_BOILING_FLUX = 100.0


class WallStore(NamedTuple):
    """In a step in time, the wall's store gives off `flux` − `coefficient` T_w, in W/m²."""

    coefficient: Real = 0.0
    flux: Real = 0.0


class Resistances(NamedTuple):
    """In series, in m² K/W on the inner area."""

    fouling: Real
    wall: float
    outer_fouling: float
    outer_film: Real

    @property
    def total(self) -> Real:
        """Their sum."""
        return self.fouling + self.wall + self.outer_fouling + self.outer_film


def _steam_film(
    outer_side: OuterSide,
    layout: Layout,
    without_film: Real,
    wall: Array,
    steam: float,
    flux: Array | None,
) -> float:
    """The mean film of the condensate that a heat flux makes, at the film's own temperature.

    Where the flux is not known, it is the film that lets through the heat of its own condensate.
    """
    latent_heat, length = saturated_water(steam).latent_heat, layout.extent(layout.heated)
    film = USUAL_FILM
    for _ in range(100):
        passed = (
            (steam - wall) / (without_film + 1 / (film * outer_side.outer_over_inner))
            if flux is None
            else flux
        )
        outer_flux = max(float(passed @ layout.heated_widths), 0.0) / (
            length * outer_side.outer_over_inner
        )
        condensate = max(outer_flux * length / latent_heat, _LEAST_CONDENSATE)
        # A guess may put the film below freezing. A solution that does is warned of.
        midway = max(steam - 0.5 * outer_flux / film, STEAM_TEMPERATURES[0])
        before, film = (
            film,
            outer_side.film_factor * condensation(condensate, saturated_water(midway)),
        )
        if abs(film - before) < 1e-9 * film:
            break
    return film


def _shell_film(
    outer_side: OuterSide,
    shell: BaffledShell,
    fluid: Fluid,
    without_film: Real,
    wall: Array,
    stream: Array,
) -> Real:
    bulk, diameter = fluid.at(stream), shell.equivalent_diameter
    reynolds = shell.mass_flux * diameter / bulk.consistency
    prandtl = bulk.consistency * bulk.specific_heat / bulk.conductivity
    film = outer_side.film_factor * kern(reynolds, prandtl, 1.0, bulk.conductivity, diameter)
    for _ in range(3):  # each round gains over a digit of the viscosity at the outer surface
        surface = stream + (wall - stream) / (1 + without_film * film * outer_side.outer_over_inner)
        ratio = bulk.consistency / fluid.at(surface).consistency
        film = outer_side.film_factor * kern(reynolds, prandtl, ratio, bulk.conductivity, diameter)
    return film


def _boiling_film(
    outer_side: OuterSide, refrigerant: Refrigerant, pressure: Real, inside: Array, source: Array
) -> Real:
    """Cooper's film at the flux q that it lets through from a `source` behind a resistance.

    That is the root of ΔT = R q + q/α, which Newton's method finds from above in q^0.33. A film
    from the last guess of the wall would swing, since it rises with the square of the superheat.
    """
    reduced = pressure / refrigerant.critical_pressure
    unit_film = outer_side.film_factor * cooper(1.0, reduced, refrigerant.molar_mass)
    difference = np.maximum(source - refrigerant.boiling_point(pressure), 0.0)
    resistance, power = inside * outer_side.outer_over_inner, 1 / (1 - COOPER_EXPONENT)
    root = np.minimum(unit_film * difference, (difference / resistance) ** (1 / power))
    for _ in range(6):
        slope = resistance * root ** (power - 1)
        root -= (root * (slope + 1 / unit_film) - difference) / (power * slope + 1 / unit_film)
    film: Real = unit_film * np.maximum(root**power, LEAST_BOILING_FLUX) ** COOPER_EXPONENT
    return film


def outer_resistances(
    problem: Problem,
    layout: Layout,
    guess: Temperatures,
    boundary: BoundaryValues,
    alpha: WallParts,
    store: WallStore,
) -> Resistances | None:
    """Those of a jacket at some temperatures. `alpha` is the bed's wall coefficient."""
    if (outer_side := problem.outer_side) is None:
        return None
    fouling: Real = outer_side.fouling
    if outer_side.bare_fouling != outer_side.fouling:
        fouling = np.full_like(layout.widths, outer_side.bare_fouling)
        fouling[layout.fluidized] = outer_side.fouling
    without_film = fouling + outer_side.metal + outer_side.outer_fouling
    film: Real
    if outer_side.film is not None:
        film = outer_side.film
    elif outer_side.refrigerant:
        inward = np.where(layout.heated_widths > 0, alpha.total + store.coefficient, 1.0)
        source = alpha.total * guess.fluid + alpha.particle * (guess.particle - guess.fluid)
        film = _boiling_film(
            outer_side,
            outer_side.refrigerant,
            problem.pool_pressure(boundary.outside, layout.centres),
            1 / inward + without_film,
            (source + store.flux) / inward,
        )
    elif outer_side.shell and outer_side.stream and guess.jacket is not None:
        film = _shell_film(
            outer_side,
            outer_side.shell,
            outer_side.stream.fluid,
            without_film,
            guess.wall,
            guess.jacket,
        )
    else:
        flux = None
        if problem.case.transient is None:  # the flux can then be read on the bed's side
            flux = alpha.total * (guess.wall - guess.fluid)
            flux -= alpha.particle * (guess.particle - guess.fluid)
        film = _steam_film(outer_side, layout, without_film, guess.wall, boundary.outside, flux)
    return Resistances(
        fouling,
        outer_side.metal,
        outer_side.outer_fouling,
        1 / (film * outer_side.outer_over_inner),
    )
