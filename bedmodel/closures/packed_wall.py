"""Wall coefficient (W/(m² K)) of a packed bed. `particle_scale` is λ/d."""

import numpy as np

from bedmodel.basics import Real
from bedmodel.closures.registry import closure


@closure(
    "packed_wall_coefficient",
    "yagi-wakao",
    "Yagi and Wakao (1959), as in Aghajani et al., eq. 9",
    reference="S. Yagi and N. Wakao, Heat and mass transfer from wall to fluid in packed beds, "
    "AIChE J. 5 (1959) 79-85",
    ranges={"particle_reynolds": (1, 2000)},
    surfaces=("wall",),
)
def yagi_wakao(particle_reynolds: Real, prandtl: Real, particle_scale: Real) -> Real:
    """Nu_p = max(0.20 Re_p^0.8, 0.6 Re_p^0.5) Pr^⅓: the wall film alone, without the bed."""
    flow = np.maximum(0.2 * particle_reynolds**0.8, 0.6 * np.sqrt(particle_reynolds))
    coefficient: Real = flow * np.cbrt(prandtl) * particle_scale
    return coefficient


def radial_conductivity(
    stagnant: Real, conductivity: Real, peclet: Real, diameter_ratio: float
) -> Real:
    """k_r = k_0 + λ Pe/(7[2 − (1 − 2d/D)²]), with Pe = Re_p Pr (Bauer and Schlünder)."""
    return stagnant + conductivity * peclet / (7 * (2 - (1 - 2 * diameter_ratio) ** 2))


def radial_resistance(
    film: Real,
    conductivity: Real,
    tube_diameter: float,
    flow_capacity: Real,
    packed_root: Real,
    uniform_flux: bool,
) -> Real:
    """The resistance (m² K/W) between a packing's mean temperature and its film.

    `conductivity` is k_r, `flow_capacity` is G c_p, and `packed_root` is √X from the start
    of the heated packing.
    """
    if uniform_flux:
        developed, growth = tube_diameter / (8 * conductivity), 1.13
    else:
        biot = film * tube_diameter / (2 * conductivity)
        developed, growth = tube_diameter / (6 * conductivity) * (biot + 3) / (biot + 4), 1.4
    penetration = growth * packed_root / np.sqrt(conductivity * flow_capacity)
    resistance: Real = developed * np.tanh(penetration / developed)
    return resistance


@closure(
    "packed_wall_coefficient",
    "dixon",
    "Dixon (1996), with the films of Yagi and Wakao and of Martin and Nilles, Bauer and "
    "Schlünder's radial conductivity, and our entrance term",
    reference="A. G. Dixon, An improved equation for the overall heat transfer coefficient in "
    "packed beds, Chem. Eng. and Processing 35 (1996) 323-331",
    ranges={"particle_reynolds": (0, 2000)},
    surfaces=("wall",),
)
def dixon(
    particle_reynolds: Real,
    prandtl: Real,
    conductivity: Real,
    stagnant_conductivity: Real,
    specific_heat: Real,
    mass_flux: float,
    diameter: float,
    tube_diameter: float,
    packed_root: Real,
    uniform_flux: bool,
) -> Real:
    """1/α = 1/α_w + R tanh(c √(X/(k_r G c_p))/R), with X from the start of the heated packing.

    At a given flux R = D/(8 k_r) and c = 1.13. Otherwise R = D/(6 k_r) · (Bi + 3)/(Bi + 4), with
    Bi = α_w D/(2 k_r), and c = 1.4. α_w is `yagi-wakao`, and at least (1.3 + 5d/D) k_0/d.
    k_r = k_0 + λ Re_p Pr/(7[2 − (1 − 2d/D)²]).
    """
    ratio = diameter / tube_diameter
    film = np.maximum(
        yagi_wakao(particle_reynolds, prandtl, conductivity / diameter),
        (1.3 + 5 * ratio) / diameter * stagnant_conductivity,
    )
    radial = radial_conductivity(
        stagnant_conductivity, conductivity, particle_reynolds * prandtl, ratio
    )
    capacity = mass_flux * specific_heat
    bed = radial_resistance(film, radial, tube_diameter, capacity, packed_root, uniform_flux)
    return 1 / (1 / film + bed)
