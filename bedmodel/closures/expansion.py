"""Voidage of a fluidized bed. Arguments are in SI. Past u_t a law may return more than 1."""

import math

import numpy as np

from bedmodel.basics import GRAVITY, Real
from bedmodel.closures.parameters import Number
from bedmodel.closures.registry import closure


@closure("expansion", "anchored", "ours, after Kramer et al. (2019)", phases=("liquid",))
def anchored(
    velocity: Real,
    minimum_fluidization_velocity: Real,
    terminal_velocity: Real,
    static_voidage: float,
) -> Real:
    """ε = max((u/u_t)^(1/n), ε_SB), n = ln(u_mf/u_t)/ln ε_SB.

    It is Richardson and Zaki's law through ε_SB at u_mf and 1 at u_t, with no fitted constant.
    """
    # Measured velocities that lie close together may cross at another temperature.
    span = np.log(np.minimum(minimum_fluidization_velocity / terminal_velocity, 0.99))
    voidage: Real = np.exp(np.log(velocity / terminal_velocity) * (math.log(static_voidage) / span))
    return np.maximum(voidage, static_voidage)


@closure(
    "expansion",
    "aghajani",
    "Aghajani et al., eq. 5 and 8",
    reference="M. Aghajani, H. Müller-Steinhagen and M. Jamialahmadi, Heat transfer of "
    "liquid/solid fluidized beds for Newtonian and non-Newtonian fluids",
    phases=("liquid",),
)
def aghajani(
    velocity: Real, terminal_velocity: Real, terminal_reynolds: Real, static_voidage: float
) -> Real:
    """ε = (u/u_t)^z (1 − ε_SB) + ε_SB, z = 0.65(2 + 0.5 Re_∞^0.65)/(1 + 0.5 Re_∞^0.65).

    The wall model was fitted with this law. It jumps at u_mf and is the weaker one for heights.
    """
    index = 0.65 + 0.65 / (1 + 0.5 * terminal_reynolds**0.65)
    voidage: Real = (velocity / terminal_velocity) ** index * (1 - static_voidage) + static_voidage
    return voidage


@closure(
    "expansion",
    "richardson-zaki",
    "Richardson and Zaki (1954), with Rowe's exponent",
    reference="J. F. Richardson and W. N. Zaki, Sedimentation and fluidisation: Part I, Trans. "
    "Instn Chem. Engrs 32 (1954) 35-53",
    parameters=(Number("expansion_exponent", "a measured n", "2.4", low=1, high=12),),
)
def richardson_zaki(
    velocity: Real,
    terminal_velocity: Real,
    terminal_reynolds: Real,
    static_voidage: float,
    expansion_exponent: float | None = None,
) -> Real:
    """ε = max((u/u_t)^(1/n), ε_SB), n = 2.35(2 + 0.175 Re_∞^0.75)/(1 + 0.175 Re_∞^0.75).

    `expansion_exponent` is a measured n.
    """
    exponent = expansion_exponent or 2.35 + 2.35 / (1 + 0.175 * terminal_reynolds**0.75)
    voidage: Real = np.maximum((velocity / terminal_velocity) ** (1 / exponent), static_voidage)
    return voidage


@closure(
    "expansion",
    "two-phase",
    "two-phase theory, with Darton's bubble size",
    reference="R. C. Darton, R. D. LaNauze, J. F. Davidson and D. Harrison, Bubble growth due to "
    "coalescence in fluidized beds, Trans. Instn Chem. Engrs 55 (1977) 274-280",
    phases=("gas",),
    unchecked="the formula",
)
def two_phase(
    velocity: Real,
    minimum_fluidization_velocity: Real,
    static_voidage: float,
    height: Real,
    tube_diameter: float,
) -> Real:
    """ε = δ + (1 − δ)ε_mf, δ = (u − u_mf)/(u − u_mf + u_b), u_b = 0.711 √(g d_b).

    d_b = 0.54 (u − u_mf)^0.4 z^0.8 g^−0.2 at the height z, and u_b is at most a slug's 0.35 √(gD).
    """
    excess = np.maximum(velocity - minimum_fluidization_velocity, 1e-30)
    bubble = 0.54 * excess**0.4 * height**0.8 * GRAVITY**-0.2
    rise = np.minimum(0.711 * np.sqrt(GRAVITY * bubble), 0.35 * np.sqrt(GRAVITY * tube_diameter))
    voidage: Real = static_voidage + (1 - static_voidage) * excess / (excess + rise)
    return voidage
