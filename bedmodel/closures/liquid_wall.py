"""Wall coefficient (W/(m² K)) of a liquid-fluidized bed. Arguments are in SI."""

import math
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array, Real
from bedmodel.closures.parameters import FittedRange, Number
from bedmodel.closures.registry import KnownError, closure

#: The highest flow index of the power-law liquids that Aghajani et al. measured.
HIGHEST_INDEX = 0.95
LIQUID_WALL = {"phases": ("liquid",), "surfaces": ("wall",)}
SECOND_OPINION = {
    "ranges": {"voidage": (0, 0.95)},
    "unchecked": "the formula",
    "second_opinion": True,
    **LIQUID_WALL,
}


class WallParts(NamedTuple):
    """A wall coefficient by mechanism. The first two heat the fluid, the last the particles."""

    convection: Real
    renewal: Real
    particle: Real

    @property
    def total(self) -> Array:
        """α."""
        return np.asarray(self.convection + self.renewal + self.particle)


def contact_frequency(
    velocity: Real, diameter: float, voidage: Real, static_voidage: float, flow_index: Real
) -> Real:
    """f = C (u/d)(1 − ε)^1.8 (ε − ε_SB)^m in 1/s; C, m = 2, 0.2 (Newtonian) or 0.9, 1.6.

    Between the paper's highest flow index and 1, ln f passes evenly from one fit to the other.
    """
    newtonian = np.interp(flow_index, (HIGHEST_INDEX, 1.0), (0.0, 1.0))
    factor, power = 0.9 * (2 / 0.9) ** newtonian, 1.6 - 1.4 * newtonian
    frequency: Real = factor / diameter * velocity * (1 - voidage) ** 1.8
    return frequency * (voidage - static_voidage) ** power


@closure(
    "wall_coefficient",
    "aghajani",
    "Aghajani et al., eq. 10-22",
    reference="M. Aghajani, H. Müller-Steinhagen and M. Jamialahmadi, Heat transfer of "
    "liquid/solid fluidized beds for Newtonian and non-Newtonian fluids",
    parameters=(Number("contact_fraction", "K", "0.07", high=1, closed=True),),
    needs=("particles.conductivity",),
    # The constants were fitted to the literature's data too, and f does not depend on D.
    ranges={
        "diameter_ratio": (0, 0.17),
        "particle_density": (2500, 11350),
        "viscosity": (0.0003, 0.14),
        "particle_reynolds": (0.12, 1570),
        "archimedes": (99, 3.4e7),
        "prandtl": (1.5, 900),
    },
    error=KnownError(0.19, 0.21, "its authors' rms error"),
    second_opinion=True,
    **LIQUID_WALL,
)
def aghajani(
    wall_convection: Real,
    velocity: Real,
    wall_voidage: Real,
    static_voidage: float,
    diameter: float,
    flow_index: Real,
    conductivity: Real,
    density: Real,
    specific_heat: Real,
    particle_conductivity: float,
    particle_density: float,
    particle_specific_heat: float,
    contact_fraction: float | None = None,
) -> WallParts:
    """α = α_c + (2/√π) √(λ ρ c_p f) + K √(λ_p ρ_p c_p,p f).

    The voidage in f is that of the `aghajani` expansion law, on which the model was fitted.
    K is `contact_fraction`. Its default is the paper's π d² with d in metres: that is not
    dimensionless, but the other constants were published with it.
    """
    root = np.sqrt(contact_frequency(velocity, diameter, wall_voidage, static_voidage, flow_index))
    share = math.pi * diameter**2 if contact_fraction is None else contact_fraction
    liquid = np.sqrt(4 / math.pi * conductivity * density * specific_heat)
    solid = share * math.sqrt(particle_conductivity * particle_density * particle_specific_heat)
    return WallParts(wall_convection, liquid * root, solid * root)


def _modified_nusselt(
    factor: Real, power: float, particle_reynolds: Real, voidage: Real, scale: Real, floor: Real
) -> Real:
    """α from Nu_p ε/(1 − ε) = factor · (Re_p/(1 − ε))^power, with scale = λ/d."""
    nusselt = factor * particle_reynolds**power * (1 - voidage) ** (1 - power) / voidage
    coefficient: Real = np.maximum(nusselt * scale, floor)
    return coefficient


@closure(
    "wall_coefficient",
    "haid",
    "Haid, Martin and Müller-Steinhagen (1994)",
    reference="M. Haid, H. Martin and H. Müller-Steinhagen, Heat transfer to liquid-solid "
    "fluidized beds, Chem. Eng. and Processing 33 (1994) 211-225",
    **SECOND_OPINION,
)
def haid(
    particle_reynolds: Real, prandtl: Real, voidage: Real, particle_scale: Real, convection: Real
) -> Real:
    """Nu′ = 0.0734 Re′^0.75 Pr^0.63, Nu′ = Nu_p ε/(1 − ε), Re′ = Re_p/(1 − ε); at least α_c."""
    factor = 0.0734 * prandtl**0.63
    return _modified_nusselt(factor, 0.75, particle_reynolds, voidage, particle_scale, convection)


@closure(
    "wall_coefficient",
    "muroyama",
    "Muroyama et al. (1986)",
    reference="K. Muroyama et al., Wall-to-bed heat transfer in liquid-solid and gas-liquid-solid "
    "fluidized beds, Can. J. Chem. Eng. 64 (1986) 399-408",
    **SECOND_OPINION,
)
def muroyama(
    particle_reynolds: Real, prandtl: Real, voidage: Real, particle_scale: Real, convection: Real
) -> Real:
    """Nu′ = 0.137 Re′^0.729 Pr^⅓, Nu′ = Nu_p ε/(1 − ε), Re′ = Re_p/(1 − ε); at least α_c."""
    factor = 0.137 * np.cbrt(prandtl)
    return _modified_nusselt(factor, 0.729, particle_reynolds, voidage, particle_scale, convection)


@closure("wall_coefficient", "kato", "Kato et al.", **SECOND_OPINION)
def kato(
    particle_reynolds: Real, prandtl: Real, voidage: Real, particle_scale: Real, convection: Real
) -> Real:
    """Nu′ = 0.044 (Re′ Pr)^0.78, Nu′ = Nu_p ε/(1 − ε), Re′ = Re_p/(1 − ε); at least α_c."""
    factor = 0.044 * prandtl**0.78
    return _modified_nusselt(factor, 0.78, particle_reynolds, voidage, particle_scale, convection)


@closure(
    "wall_coefficient",
    "nusselt",
    "your own correlation",
    parameters=(
        Number("nusselt_constant", "C", "0.2"),
        Number("nusselt_reynolds_exponent", "a", "0.7", low=-5, high=5),
        Number("nusselt_prandtl_exponent", "b", "0.7", low=-5, high=5),
        FittedRange("nusselt_reynolds_range", "`[low, high]` of Re_p", "particle_reynolds"),
        FittedRange("nusselt_prandtl_range", "`[low, high]` of Pr", "prandtl"),
    ),
)
def nusselt(
    particle_reynolds: Real,
    prandtl: Real,
    particle_scale: Real,
    nusselt_constant: float,
    nusselt_reynolds_exponent: float,
    nusselt_prandtl_exponent: float,
) -> Real:
    """Nu_p = C Re_p^a Pr^b, both groups on the particle diameter."""
    groups: Real = particle_reynolds**nusselt_reynolds_exponent * prandtl**nusselt_prandtl_exponent
    return nusselt_constant * groups * particle_scale
