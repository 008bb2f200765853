"""The bed at rest, and the velocity (m/s) at which it lifts. Arguments are in SI."""

import numpy as np

from bedmodel.basics import GRAVITY, Real
from bedmodel.closures.registry import closure

#: The smallest D/d for which the static voidage is defined.
NARROWEST_TUBE = 2.033


def static_voidage(diameter: float, tube_diameter: float, shape: str) -> float:
    """ε_SB = 0.15/(D/d − 1) + 0.38 for spheres, + 0.39 for cylinders (Aghajani eq. 6, 7)."""
    return 0.15 / (tube_diameter / diameter - 1) + (0.39 if shape == "cylinder" else 0.38)


@closure(
    "minimum_fluidization",
    "wen-yu",
    "Wen and Yu (1966), scatter 34 %",
    reference="C. Y. Wen and Y. H. Yu, A generalized method for predicting the minimum "
    "fluidization velocity, AIChE J. 12 (1966) 610-612",
    ranges={"minimum_fluidization_reynolds": (0.001, 4000), "diameter_ratio": (0, 0.25)},
)
def wen_yu(archimedes: Real, density: Real, viscosity: Real, diameter: float) -> Real:
    """Re_mf = √(33.7² + 0.0408 Ar) − 33.7, on the particle diameter."""
    lift = 0.0408 * archimedes
    return lift / (np.sqrt(33.7**2 + lift) + 33.7) * viscosity / (density * diameter)


@closure(
    "minimum_fluidization",
    "ergun",
    "Ergun (1952)",
    reference="S. Ergun, Fluid flow through packed columns, Chem. Eng. Prog. 48 (1952) 89-94",
)
def ergun(
    archimedes: Real,
    density: Real,
    viscosity: Real,
    diameter: float,
    sphericity: float,
    static_voidage: float,
) -> Real:
    """1.75 Re_mf²/(ψε³) + 150 (1 − ε) Re_mf/(ψ²ε³) = Ar: Ergun's gradient at ε_SB lifts the bed."""
    inertial = 1.75 / (sphericity * static_voidage**3)
    viscous = 150 * (1 - static_voidage) / (sphericity**2 * static_voidage**3)
    reynolds = 2 * archimedes / (viscous + np.sqrt(viscous**2 + 4 * inertial * archimedes))
    return reynolds * viscosity / (density * diameter)


@closure(
    "minimum_fluidization",
    "carman-kozeny",
    "Carman and Kozeny, as in Al-Rubeai and Aliwi, eq. 5",
    reference="P. C. Carman, Fluid flow through granular beds, Trans. Instn Chem. Engrs 15 (1937) "
    "150-166",
    ranges={"minimum_fluidization_reynolds": (0, 20)},
)
def carman_kozeny(
    static_voidage: float,
    sphericity: float,
    diameter: float,
    particle_density: float,
    density: Real,
    viscosity: Real,
) -> Real:
    """u_mf = ε³(ψd)²(ρ_p − ρ)g/(180(1 − ε)μ), for viscous flow."""
    permeability = static_voidage**3 * (sphericity * diameter) ** 2 / (180 * (1 - static_voidage))
    return permeability * (particle_density - density) * GRAVITY / viscosity


@closure(
    "minimum_fluidization",
    "leva",
    "Leva (1959)",
    reference="M. Leva, Fluidization, McGraw-Hill, New York (1959)",
    ranges={"minimum_fluidization_reynolds": (0, 10)},
    phases=("gas",),
    unchecked="the formula and its range",
)
def leva(diameter: float, particle_density: float, density: Real, viscosity: Real) -> Real:
    """u_mf = 7.90e-3 d^1.82 (ρ_p − ρ)^0.94 μ^−0.88, for fine particles."""
    velocity: Real = 7.9e-3 * diameter**1.82 * (particle_density - density) ** 0.94
    return velocity / viscosity**0.88
