"""Wall coefficient (W/(m² K)) of a tube with no particles. Re and Nu are on the bore."""

import math

import numpy as np

from bedmodel.basics import Real
from bedmodel.closures.convection import (
    Entrance,
    forced_convection,
    laminar_nusselt,
    turbulent_nusselt,
)
from bedmodel.closures.drag import LAMINAR_LIMIT
from bedmodel.closures.registry import closure

FULLY_TURBULENT = 1e4


@closure(
    "empty_wall_coefficient",
    "aghajani",
    "Aghajani et al., eq. 11 and 12, with a laminar floor",
    reference="M. Aghajani, H. Müller-Steinhagen and M. Jamialahmadi, Heat transfer of "
    "liquid/solid fluidized beds for Newtonian and non-Newtonian fluids",
    ranges={"reynolds": (4000, 1e6), "prandtl": (0.5, 2000)},
    surfaces=("wall",),
)
def aghajani(tube_convection: Real) -> Real:
    """α_c itself: Gnielinski's form with Re for Re − 1000, 2 to 4 times too high if laminar."""
    return tube_convection


@closure(
    "empty_wall_coefficient",
    "vdi",
    "VDI Heat Atlas",
    reference="VDI (ed.), VDI Heat Atlas, 2nd edition, Springer (2010)",
    ranges={"reynolds": (0, 1e6), "prandtl": (0.5, math.inf)},
    surfaces=("wall",),
)
def vdi(
    reynolds: Real,
    prandtl: Real,
    wall_prandtl: Real,
    conductivity: Real,
    tube_diameter: float,
    entrance: Entrance,
    uniform_flux: bool,
) -> Real:
    """Nu_lam up to Re = 2300, Nu_turb from 10⁴, and linear in Re between; times (Pr/Pr_w)^0.11."""
    slow, fast = np.minimum(reynolds, LAMINAR_LIMIT), np.maximum(reynolds, FULLY_TURBULENT)
    laminar = laminar_nusselt(np.cbrt(slow * prandtl) * entrance.laminar, uniform_flux)
    turbulent = turbulent_nusselt(fast, prandtl, entrance.turbulent)
    share = (np.minimum(reynolds, FULLY_TURBULENT) - slow) / (FULLY_TURBULENT - LAMINAR_LIMIT)
    nusselt = laminar + share * (turbulent - laminar)
    coefficient: Real = nusselt * (prandtl / wall_prandtl) ** 0.11 * conductivity / tube_diameter
    return coefficient


@closure(
    "empty_wall_coefficient",
    "gnielinski",
    "Gnielinski (1976), with a laminar floor",
    reference="V. Gnielinski, New equation for heat and mass transfer in turbulent pipe and "
    "channel flow, International Chemical Engineering 16 (1976) 359-368",
    ranges={"reynolds": (2300, 1e6), "prandtl": (0.5, 2000)},
    surfaces=("wall",),
)
def gnielinski(
    reynolds: Real,
    prandtl: Real,
    wall_prandtl: Real,
    conductivity: Real,
    tube_diameter: float,
    entrance: Entrance,
    uniform_flux: bool,
) -> Real:
    """α_c in its usual form, with Re − 1000."""
    return forced_convection(
        reynolds, prandtl, wall_prandtl, conductivity, tube_diameter, entrance, uniform_flux, 1000
    )
