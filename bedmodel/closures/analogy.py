"""The drag ratio of Grbavčić, its expansion law, and Jaćimovski's momentum-heat analogy."""

import math

import numpy as np

from bedmodel.basics import Real
from bedmodel.closures.packed_wall import yagi_wakao
from bedmodel.closures.parameters import Number
from bedmodel.closures.registry import closure


def drag_constants(
    minimum_fluidization_velocity: Real, terminal_velocity: Real, static_voidage: float
) -> tuple[Real, Real]:
    """C₁ = (1 + κ²)^−½ and √(1 − C₁²), with κ = u_mf²/(u_t² ε_mf³)."""
    kappa = (minimum_fluidization_velocity / terminal_velocity) ** 2 / static_voidage**3
    first = 1 / np.sqrt(1 + kappa * kappa)
    return first, kappa * first


def _drag_per_solids(x: Real, first: Real, second: Real) -> Real:
    """β*/(1 − x), rearranged so that neither κ = 1 nor x = 1 divides by zero."""
    shift = (second - first) * x
    root = np.sqrt(second * second - shift * (2 * first + shift))
    ratio: Real = (second + first + shift) / (root + first)
    return ratio


def drag_ratio(
    voidage: Real,
    minimum_fluidization_velocity: Real,
    terminal_velocity: Real,
    static_voidage: float,
) -> Real:
    """β* = 1 − C₂ + √(1 − (λ* x + C₁)²)/λ*, x = (ε − ε_mf)/(1 − ε_mf): 1 at u_mf, 0 at u_t."""
    x = (voidage - static_voidage) / (1 - static_voidage)
    constants = drag_constants(minimum_fluidization_velocity, terminal_velocity, static_voidage)
    return (1 - x) * _drag_per_solids(x, *constants)


@closure(
    "expansion",
    "grbavcic",
    "Grbavčić's drag ratio, Jaćimovski eq. 3",
    reference="D. Jaćimovski, R. Garić-Grulović, Ž. Grbavčić and N. Bošković Vragolović, Analogy "
    "between momentum and heat transfer in liquid-solid fluidized beds, Powder Technology",
    ranges={"terminal_reynolds": (100, math.inf)},
    phases=("liquid",),
)
def grbavcic(
    velocity: Real,
    minimum_fluidization_velocity: Real,
    terminal_velocity: Real,
    static_voidage: float,
) -> Real:
    """The ε at which u = u_mf √(ε³(1 − ε)/(ε_mf³(1 − ε_mf) β*))."""
    constants = drag_constants(minimum_fluidization_velocity, terminal_velocity, static_voidage)
    target = (velocity / minimum_fluidization_velocity) ** 2 * static_voidage**3
    x: Real = np.full_like(target, 0.5)
    step = 0.25
    for _ in range(46):
        voidage = static_voidage + (1 - static_voidage) * x
        x = x + np.copysign(step, target * _drag_per_solids(x, *constants) - voidage**3)
        step /= 2
    return static_voidage + (1 - static_voidage) * x


@closure(
    "wall_coefficient",
    "jacimovski",
    "Jaćimovski et al. (2015), eq. 3, 6 and 7",
    reference="D. Jaćimovski, R. Garić-Grulović, Ž. Grbavčić and N. Bošković Vragolović, Analogy "
    "between momentum and heat transfer in liquid-solid fluidized beds, Powder Technology",
    parameters=(
        Number("j_mf", "j_H at u_mf", "0.1", high=100),
        Number("j_1", "j_H at u_t", "0.004", high=100),
    ),
    ranges={
        "diameter_ratio": (0.031, 0.118),
        "particle_density": (2500, 2930),
        "voidage": (0.5, 0.96),
        "prandtl": (1.5, 13.5),
    },
    phases=("liquid",),
    surfaces=("wall",),
    second_opinion=True,
    stationary_only=True,
)
def jacimovski(
    voidage: Real,
    velocity: Real,
    minimum_fluidization_velocity: Real,
    terminal_velocity: Real,
    static_voidage: float,
    particle_reynolds: Real,
    prandtl: Real,
    particle_scale: Real,
    density: Real,
    specific_heat: Real,
    terminal_convection: Real,
    j_mf: float | None = None,
    j_1: float | None = None,
) -> Real:
    """j_H = α Pr^⅔/(G c_p) = j_1 + (j_mf − j_1) β*.

    An end point that is not given comes from `yagi-wakao` at u_mf or from α_c at u_t.
    """
    scale = density * specific_heat / prandtl ** (2 / 3)
    lifted = minimum_fluidization_velocity
    packed = yagi_wakao(particle_reynolds * lifted / velocity, prandtl, particle_scale)
    start = j_mf or packed / (scale * lifted)
    end = j_1 or terminal_convection / (scale * terminal_velocity)
    ratio = drag_ratio(voidage, lifted, terminal_velocity, static_voidage)
    coefficient: Real = (end + (start - end) * ratio) * scale * velocity
    return coefficient
