"""Wall coefficient (W/(m² K)) of a tube with no particles. Re and Nu are on the bore."""

from bedmodel.basics import Real
from bedmodel.closures.convection import Entrance, forced_convection
from bedmodel.closures.registry import closure


@closure(
    "empty_wall_coefficient",
    "aghajani",
    "Aghajani et al., eq. 11 and 12, with a laminar floor",
    ranges={"reynolds": (0, 1e6), "prandtl": (0.5, 2000)},
    surfaces=("wall",),
    unchecked="the laminar floor",
)
def aghajani(convection: Real) -> Real:
    """α_c itself: Gnielinski's form with Re for Re − 1000, which the bed's α meets at u_t."""
    return convection


@closure(
    "empty_wall_coefficient",
    "gnielinski",
    "Gnielinski (1976), with a laminar floor",
    ranges={"reynolds": (2300, 1e6), "prandtl": (0.5, 2000)},
    surfaces=("wall",),
    unchecked="the laminar floor",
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
