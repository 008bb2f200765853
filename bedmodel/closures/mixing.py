"""Fluid-to-particle coefficients (W/(m² K)) and axial dispersion coefficients (m²/s)."""

import numpy as np

from bedmodel.basics import Real
from bedmodel.closures.registry import closure


@closure(
    "interphase",
    "gunn",
    "Gunn (1978)",
    reference="D. J. Gunn, Transfer of heat or mass to particles in fixed and fluidised beds, Int. "
    "J. Heat Mass Transfer 21 (1978) 467-476",
    ranges={"particle_reynolds": (0, 1e5), "voidage": (0.35, 1)},
)
def gunn(particle_reynolds: Real, prandtl: Real, voidage: Real, particle_scale: Real) -> Real:
    """Nu_p = (7 − 10ε + 5ε²)(1 + 0.7 Re_p^0.2 Pr^⅓) + (1.33 − 2.4ε + 1.2ε²) Re_p^0.7 Pr^⅓."""
    root, crowding = np.cbrt(prandtl), (1 - voidage) ** 2
    slow = (2 + 5 * crowding) * (1 + 0.7 * particle_reynolds**0.2 * root)
    nusselt: Real = slow + (0.13 + 1.2 * crowding) * particle_reynolds**0.7 * root
    return nusselt * particle_scale


@closure(
    "interphase",
    "wakao-kaguei",
    "Wakao and Kaguei (1982)",
    reference="N. Wakao and S. Kaguei, Heat and Mass Transfer in Packed Beds, Gordon and Breach "
    "(1982)",
    ranges={"particle_reynolds": (3, 3000)},
)
def wakao_kaguei(particle_reynolds: Real, prandtl: Real, particle_scale: Real) -> Real:
    """Nu_p = 2 + 1.1 Re_p^0.6 Pr^⅓."""
    nusselt: Real = 2 + 1.1 * particle_reynolds**0.6 * np.cbrt(prandtl)
    return nusselt * particle_scale


@closure(
    "fluid_dispersion",
    "chung-wen",
    "Chung and Wen (1968), scatter 46 %",
    reference="S. F. Chung and C. Y. Wen, Longitudinal dispersion of liquid flowing through fixed "
    "and fluidized beds, AIChE J. 14 (1968) 857-866",
    ranges={"voidage": (0.4, 0.8), "particle_reynolds": (0, 1000), "particle_density": (0, 7690)},
    # Neither ε nor ρ_p enters the formula for a packing, so any ordinary packing will do.
    # Common steels are within 5 % of the densest particles that were measured.
    tolerated={"voidage": (0.35, 0.8), "particle_density": (0, 8100)},
    fluidized_only=("particle_density",),
    phases=("liquid",),
    unchecked="the factor for a fluidized bed",
)
def chung_wen(
    velocity: Real, diameter: float, particle_reynolds: Real, fluidization_number: Real
) -> Real:
    """E_f = u d/(0.20 + 0.011 Re_p^0.48) · max(u/u_mf, 1), or without that factor if packed."""
    packed = velocity * diameter / (0.2 + 0.011 * particle_reynolds**0.48)
    dispersion: Real = packed * np.maximum(fluidization_number, 1.0)
    return dispersion


@closure(
    "fluid_dispersion",
    "peclet-2",
    "a particle Péclet number of 2",
    phases=("gas",),
    unchecked="the formula",
)
def peclet_two(velocity: Real, diameter: float, voidage: Real) -> Real:
    """E_f = 0.5 u d/ε."""
    return 0.5 * diameter * velocity / voidage


@closure(
    "solids_dispersion", "dorgelo", "Dorgelo et al.", phases=("liquid",), unchecked="the formula"
)
def dorgelo(velocity: Real) -> Real:
    """E_s = 0.1 u², with u in m/s."""
    return 0.1 * velocity * velocity


@closure(
    "solids_dispersion",
    "bubbling",
    "a rule of thumb for bubbling beds",
    phases=("gas",),
    unchecked="the formula",
)
def bubbling(velocity: Real) -> Real:
    """E_s = 0.06 + 0.1 u, with u in m/s."""
    return 0.06 + 0.1 * velocity
