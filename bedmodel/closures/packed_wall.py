"""Wall coefficient (W/(m² K)) of a packed bed. `particle_scale` is λ/d."""

import numpy as np

from bedmodel.basics import Real
from bedmodel.closures.registry import closure

FILM = {"ranges": {"particle_reynolds": (40, 2000)}, "surfaces": ("wall",)}


@closure(
    "packed_wall_coefficient",
    "yagi-wakao",
    "Yagi and Wakao (1959), as in Aghajani et al., eq. 9",
    unchecked="the range",
    **FILM,
)
def yagi_wakao(particle_reynolds: Real, prandtl: Real, particle_scale: Real) -> Real:
    """Nu_p = 0.20 Re_p^0.8 Pr^⅓: the wall film alone, so it is optimistic in a wide tube."""
    coefficient: Real = 0.2 * particle_reynolds**0.8 * np.cbrt(prandtl) * particle_scale
    return coefficient


def stagnant_conductivity(conductivity: Real, particle_conductivity: float, voidage: float) -> Real:
    """Krupiczka's k_0/λ = κ^(0.280 − 0.757 log₁₀ε − 0.057 log₁₀κ), with κ = λ_p/λ."""
    ratio = particle_conductivity / conductivity
    power = 0.280 - 0.757 * np.log10(voidage) - 0.057 * np.log10(ratio)
    stagnant: Real = conductivity * ratio**power
    return stagnant


@closure(
    "packed_wall_coefficient",
    "dixon",
    "Dixon (1996), on Yagi and Wakao's film and Krupiczka's stagnant conductivity",
    needs=("particles.conductivity",),
    unchecked="the range and the stagnant conductivity",
    **FILM,
)
def dixon(
    particle_reynolds: Real,
    prandtl: Real,
    conductivity: Real,
    particle_conductivity: float,
    static_voidage: float,
    diameter: float,
    tube_diameter: float,
) -> Real:
    """1/α = 1/α_w + D/(6 k_r) · (Bi + 3)/(Bi + 4), Bi = α_w D/(2 k_r).

    k_r/λ = k_0/λ + Re_p Pr/(7[2 − (1 − 2d/D)²]) is the bed's radial conductivity.
    """
    film = yagi_wakao(particle_reynolds, prandtl, conductivity / diameter)
    mixing = particle_reynolds * prandtl / (7 * (2 - (1 - 2 * diameter / tube_diameter) ** 2))
    stagnant = stagnant_conductivity(conductivity, particle_conductivity, static_voidage)
    radial = stagnant + conductivity * mixing
    biot = film * tube_diameter / (2 * radial)
    return 1 / (1 / film + tube_diameter / (6 * radial) * (biot + 3) / (biot + 4))
