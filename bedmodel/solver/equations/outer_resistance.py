"""The resistances between the bed and a jacket's steam or stream, cell by cell."""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array, Real
from bedmodel.closures.liquid_wall import WallParts
from bedmodel.closures.outside import condensation, kern
from bedmodel.materials.fluid import Fluid
from bedmodel.materials.steam import STEAM_TEMPERATURES, saturated_water
from bedmodel.solver.equations.temperatures import Temperatures
from bedmodel.solver.setup.jacket import USUAL_FILM, BaffledShell, Casing
from bedmodel.solver.setup.zones import Layout

#: A film in kg/(m s) that stands for none, whose coefficient would be infinite.
_LEAST_CONDENSATE = 1e-12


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
    casing: Casing, layout: Layout, inner: Real, wall: Array, steam: float, flux: Array | None
) -> float:
    """The mean film of the condensate that a heat flux makes, at the film's own temperature.

    Where the flux is not known, it is the film that lets through the heat of its own condensate.
    """
    latent_heat, length = saturated_water(steam).latent_heat, layout.extent(layout.heated)
    film = USUAL_FILM
    for _ in range(100):
        passed = (steam - wall) / (inner + 1 / (film * casing.widening)) if flux is None else flux
        outer_flux = max(float(passed @ layout.heated_widths), 0.0) / (length * casing.widening)
        condensate = max(outer_flux * length / latent_heat, _LEAST_CONDENSATE)
        # A guess may put the film below freezing. A solution that does is warned of.
        midway = max(steam - 0.5 * outer_flux / film, STEAM_TEMPERATURES[0])
        before, film = film, condensation(condensate, saturated_water(midway))
        if abs(film - before) < 1e-9 * film:
            break
    return film


def _shell_film(
    casing: Casing, shell: BaffledShell, fluid: Fluid, inner: Real, wall: Array, stream: Array
) -> Real:
    bulk, diameter = fluid.at(stream), shell.equivalent_diameter
    reynolds = shell.mass_flux * diameter / bulk.consistency
    prandtl = bulk.consistency * bulk.specific_heat / bulk.conductivity
    film = kern(reynolds, prandtl, 1.0, bulk.conductivity, diameter)
    for _ in range(3):  # each round gains over a digit of the viscosity at the outer surface
        surface = stream + (wall - stream) / (1 + inner * film * casing.widening)
        ratio = bulk.consistency / fluid.at(surface).consistency
        film = kern(reynolds, prandtl, ratio, bulk.conductivity, diameter)
    return film


def resistances(
    casing: Casing, layout: Layout, guess: Temperatures, outside: float, settled: WallParts | None
) -> Resistances:
    """The resistances at some temperatures. `outside` is that of the steam, if it is steam.

    `settled` is the wall coefficient of a steady case, whose flux can be read on the bed's side.
    """
    fouling: Real = casing.fouling
    if casing.bare_fouling != casing.fouling:
        fouling = np.full_like(layout.widths, casing.bare_fouling)
        fouling[layout.fluidized] = casing.fouling
    inner = fouling + casing.metal + casing.outer_fouling
    film: Real
    if casing.film is not None:
        film = casing.film
    elif casing.shell and casing.stream and guess.jacket is not None:
        film = _shell_film(
            casing, casing.shell, casing.stream.fluid, inner, guess.wall, guess.jacket
        )
    else:
        flux = None
        if settled is not None:
            flux = settled.total * (guess.wall - guess.fluid)
            flux -= settled.particle * (guess.particle - guess.fluid)
        film = _steam_film(casing, layout, inner, guess.wall, outside, flux)
    return Resistances(fouling, casing.metal, casing.outer_fouling, 1 / (film * casing.widening))
