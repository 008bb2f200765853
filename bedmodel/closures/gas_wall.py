"""Heat transfer coefficients (W/(m² K)) of gas beds. Arguments are in SI."""

import math
from collections.abc import Sequence

import numpy as np

from bedmodel.basics import GRAVITY, Real
from bedmodel.closures.packed_wall import yagi_wakao
from bedmodel.closures.parameters import FittedTerms
from bedmodel.closures.registry import KnownError, closure

#: The middle and the half width of the levels of X₁ to X₄, and the terms of Nu_p.
MURTHY_CODING = ((0.575, 0.175), (2725.0, 275.0), (0.87, 0.207), (3.375, 0.625))
MURTHY_TERMS = {"mean": 0.985, "x1": -0.067, "x2": -0.052, "x3": 0.093, "x4": -0.043, "x1x4": 0.07}
IMMERSED = {"phases": ("gas",), "surfaces": ("immersed",)}
ON_HEATER = {"needs": ("wall.immersed",), "second_opinion": True, **IMMERSED}
AL_RUBEAI = {
    "ranges": {"diameter": (63e-6, 145e-6), "velocity": (0.006, 0.078)},
    "caveat": "the paper does not define Nu or Re. Read on the particle diameter they give about "
    "half of Vreedenberg's value, although the paper says that Vreedenberg underpredicts",
    **IMMERSED,
}


@closure(
    "wall_coefficient",
    "murthy",
    "a reconstruction of Murthy et al., eq. 6",
    reference="J. S. N. Murthy, A. Suryanarayana, G. K. Roy and K. J. R. Sarma, Heat transfer in "
    "semifluidized beds",
    parameters=(
        FittedTerms(
            "murthy_coefficients",
            "fitted terms, such as `{ mean = 0.985, x1 = -0.067, x1x4 = 0.07 }`",
            "your own fit, in the form of Murthy et al.",
        ),
    ),
    needs=("bed.restraint_height",),
    # The span of the paper's factorial design and of the check runs in its Table 3.
    ranges={
        "flux_ratio": (0.29, 0.82),
        "inlet_density_ratio": (1450, 3000),
        "inlet_heat_ratio": (0.65, 1.26),
        "expansion_ratio": (2, 4),
        "diameter": (328e-6, 1104e-6),
    },
    phases=("gas",),
    surfaces=("wall",),
    error=KnownError(0.18, 0.18, "its rms error on its authors' runs"),
    whole_column=True,
)
def murthy(
    flux_ratio: Real,
    inlet_density_ratio: Real,
    inlet_heat_ratio: Real,
    expansion_ratio: Real,
    inlet_conductivity: Real,
    diameter: float,
    murthy_coefficients: Sequence[tuple[str, float]] | None = None,
) -> Real:
    """Nu_p = 0.985 − 0.067 X₁ − 0.052 X₂ + 0.093 X₃ − 0.043 X₄ + 0.07 X₁X₄.

    The X are G/G_msf, ρ_p/ρ, c_p,p/c_p and R, coded to ±1 at the levels of the paper's Table 2.
    It is one mean value for a semifluidized column, with the gas properties of the inlet.
    `murthy_coefficients` replaces the terms by fitted ones.
    """
    ratios = (flux_ratio, inlet_density_ratio, inlet_heat_ratio, expansion_ratio)
    coded = [(x - mid) / half for x, (mid, half) in zip(ratios, MURTHY_CODING, strict=True)]
    nusselt: Real = 0.0
    for term, value in murthy_coefficients or MURTHY_TERMS.items():
        nusselt += value * math.prod(coded[int(digit) - 1] for digit in term if digit.isdigit())
    return nusselt * inlet_conductivity / diameter


@closure(
    "wall_coefficient",
    "molerus",
    "Molerus, Burschka and Dietz (1995)",
    reference="O. Molerus, A. Burschka and S. Dietz, Particle migration at solid surfaces and heat "
    "transfer in bubbling fluidized beds, II. Prediction of heat transfer in bubbling fluidized "
    "beds, Chem. Eng. Sci. 50 (1995) 879-885",
    ranges={"archimedes": (1e2, 1e5), "highest_temperature": (0, 773.15)},
    phases=("gas",),
    error=KnownError(0.20, 0.20, "its error on Grewal's data"),
    second_opinion=True,
    wall_caveat="it has been checked on tubes immersed in a bed, and not on the outer wall",
)
def molerus(
    velocity: Real,
    minimum_fluidization_velocity: Real,
    minimum_fluidization_reynolds: Real,
    static_voidage: float,
    density: Real,
    viscosity: Real,
    conductivity: Real,
    prandtl: Real,
    particle_scale: Real,
    particle_density: float,
    particle_specific_heat: float,
) -> Real:
    """α ℓ/λ = 0.125 (1 − ε_mf)/(A B) + 0.165 (Pr r)^⅓/(1 + 0.05 u_mf/w), without radiation.

    A = 1 + 33.3/((w/u_mf)^⅓ W), B = 1 + λ/(2 c_p,p μ) · (1 + 0.28 (1 − ε_mf)² √r W² u_mf/w),
    w = u − u_mf, W = w (ρ_p c_p,p/(λ g))^⅓, r = ρ/(ρ_p − ρ), ℓ = [μ/((ρ_p − ρ)√g)]^⅔.
    It vanishes at u_mf, so it is at least `yagi-wakao` at u_mf.
    """
    lifted, solids = minimum_fluidization_velocity, 1 - static_voidage
    excess = np.maximum(velocity / lifted - 1, 1e-12)
    buoyant = particle_density - density
    length = np.cbrt(viscosity / (buoyant * math.sqrt(GRAVITY))) ** 2
    heat = particle_density * particle_specific_heat
    speed = excess * lifted * np.cbrt(heat / (conductivity * GRAVITY))
    stirring = 1 + 33.3 / (np.cbrt(excess) * speed)
    damping = 1 + 0.28 * solids**2 * np.sqrt(density / buoyant) * speed**2 / excess
    contact = 1 + conductivity / (2 * particle_specific_heat * viscosity) * damping
    by_particles = 0.125 * solids / (stirring * contact)
    by_gas = 0.165 * np.cbrt(prandtl * density / buoyant) / (1 + 0.05 / excess)
    floor = yagi_wakao(minimum_fluidization_reynolds, prandtl, particle_scale)
    coefficient: Real = np.maximum((by_particles + by_gas) * conductivity / length, floor)
    return coefficient


@closure(
    "wall_coefficient",
    "vreedenberg",
    "Vreedenberg (1958), as in Al-Rubeai and Aliwi, eq. 12",
    reference="H. A. Vreedenberg, Chem. Eng. Sci. 9 (1958) 52-60",
    ranges={"solids_reynolds": (0, 2050)},
    **ON_HEATER,
)
def vreedenberg(
    velocity: Real,
    voidage: Real,
    viscosity: Real,
    conductivity: Real,
    prandtl: Real,
    particle_density: float,
    heater_diameter: float,
) -> Real:
    """α D_h/λ = 0.66 [G D_h ρ_p(1 − ε)/(ρ μ ε)]^0.44 Pr^0.3, for a horizontal tube."""
    group = velocity * heater_diameter * particle_density * (1 - voidage) / (viscosity * voidage)
    nusselt: Real = 0.66 * group**0.44 * prandtl**0.3
    return nusselt * conductivity / heater_diameter


@closure(
    "wall_coefficient",
    "andeen-glicksman",
    "Andeen and Glicksman (1976), as in Al-Rubeai and Aliwi, eq. 13",
    reference="B. R. Andeen and L. R. Glicksman, Heat transfer to horizontal tubes in shallow "
    "fluidized beds, ASME-AIChE Heat Transfer Conference, St. Louis (1976), paper 76-HT-67",
    **ON_HEATER,
)
def andeen_glicksman(
    velocity: Real,
    voidage: Real,
    viscosity: Real,
    conductivity: Real,
    prandtl: Real,
    diameter: float,
    particle_density: float,
    heater_diameter: float,
) -> Real:
    """α D_h/λ = 900(1 − ε)[(G D_h ρ_p/(ρμ)) μ²/(d³ρ_p² g)]^0.326 Pr^0.3, for a horizontal tube."""
    group = velocity * heater_diameter * viscosity / (diameter**3 * particle_density * GRAVITY)
    nusselt: Real = 900 * (1 - voidage) * group**0.326 * prandtl**0.3
    return nusselt * conductivity / heater_diameter


@closure(
    "wall_coefficient",
    "al-rubeai-wide",
    "Al-Rubeai and Aliwi, Table 5",
    reference="J. M. Al-Rubeai and N. M. Aliwi, A study of chaotic behavior of heat transfer in "
    "gas-solid fluidized bed",
    **AL_RUBEAI,
)
def al_rubeai_wide(particle_reynolds: Real, prandtl: Real, particle_scale: Real) -> Real:
    """Nu_p = 0.81 Re_p^0.94 Pr^0.35, for sand of a wide size range."""
    nusselt: Real = 0.81 * particle_reynolds**0.94 * prandtl**0.35
    return nusselt * particle_scale


@closure(
    "wall_coefficient",
    "al-rubeai-narrow",
    "Al-Rubeai and Aliwi, Table 6",
    reference="J. M. Al-Rubeai and N. M. Aliwi, A study of chaotic behavior of heat transfer in "
    "gas-solid fluidized bed",
    **AL_RUBEAI,
)
def al_rubeai_narrow(particle_reynolds: Real, prandtl: Real, particle_scale: Real) -> Real:
    """Nu_p = 0.45 Re_p^0.65 Pr^0.33, for a narrow cut of sand."""
    nusselt: Real = 0.45 * particle_reynolds**0.65 * prandtl**0.33
    return nusselt * particle_scale
