"""Film coefficients (W/(m² K)) on the outside of the tubes. Arguments are in SI."""

import math

import numpy as np

from bedmodel.basics import GRAVITY, Real
from bedmodel.materials.steam import Saturated

CONDENSATION = "condensation: a falling film on a vertical tube († unchecked: the formula)"
KERN = "kern: Kern (1950), for a baffled shell († unchecked: the formula)"
COOPER = "cooper: Cooper (1984), pool boiling, as the library ht has it († unchecked: the paper)"
#: Cooper's film rises with this power of the flux.
COOPER_EXPONENT = 0.67
KERN_REYNOLDS = (2e3, 1e6)
#: Kern's chart of friction factors starts at the first Re. `ht`'s spline of it meets the formula
#: at the second, and has passed over to it at the third.
FRICTION_REYNOLDS = (10.0, 1500.0, 2000.0)
#: The film's Re at which waves start, and turbulence.
WAVY, TURBULENT = 30.0, 1800.0
#: The formulas differ by up to a few percent there, so each takes over across this share of Re.
HANDOVER = 0.02


def _passing(reynolds: float, start: float, before: float, after: float) -> float:
    share = min((reynolds / start - 1) / HANDOVER, 1.0)
    return before + share * (after - before)


def condensation(condensate: float, liquid: Saturated) -> float:
    """The mean film of steam on a vertical tube, from the condensate Γ per metre of perimeter.

    With Re = 4Γ/μ, α (ν²/g)^⅓/λ is 1.47 Re^−⅓ up to Re = 30, Re/(1.08 Re^1.22 − 5.2) up to 1800,
    and Re/(8750 + 58 Pr^−½ (Re^¾ − 253)) above. `liquid` is at the film's temperature.
    """
    reynolds = 4 * condensate / liquid.viscosity
    nusselt = 1.47 / math.cbrt(reynolds)
    if reynolds > WAVY:
        nusselt = _passing(reynolds, WAVY, nusselt, reynolds / (1.08 * reynolds**1.22 - 5.2))
    if reynolds > TURBULENT:
        prandtl = liquid.viscosity * liquid.specific_heat / liquid.conductivity
        turbulent = reynolds / (8750 + 58 / math.sqrt(prandtl) * (reynolds**0.75 - 253))
        nusselt = _passing(reynolds, TURBULENT, nusselt, turbulent)
    thickness = math.cbrt((liquid.viscosity / liquid.density) ** 2 / GRAVITY)
    return nusselt * liquid.conductivity / thickness


def cooper(flux: Real, reduced_pressure: Real, molar_mass: float) -> Real:
    """α = 55 p_r^0.12 (−log₁₀ p_r)^−0.55 M^−½ q^0.67, with M in kg/kmol and a roughness of 1 µm."""
    by_pressure: Real = reduced_pressure**0.12 * (-np.log10(reduced_pressure)) ** -0.55
    return 55 * by_pressure / math.sqrt(molar_mass) * flux**COOPER_EXPONENT


def critical_heat_flux(pressure: float, critical_pressure: float) -> float:
    """Mostinski's, in W/m², of one tube in a pool: 0.367 p_c p_r^0.35 (1 − p_r)^0.9."""
    reduced = pressure / critical_pressure
    return float(0.367 * critical_pressure * reduced**0.35 * (1 - reduced) ** 0.9)


def area_per_tube(pitch: float, layout: str) -> float:
    """The share of a bundle's cross-section that one tube takes."""
    return pitch**2 if layout == "square" else math.sqrt(3) / 2 * pitch**2


def equivalent_diameter(pitch: float, outer_diameter: float, layout: str) -> float:
    """D_e = 4 (the area of one tube's cell − πD_o²/4)/(πD_o)."""
    return 4 * area_per_tube(pitch, layout) / (math.pi * outer_diameter) - outer_diameter


def kern(
    reynolds: Real, prandtl: Real, viscosity_ratio: Real, conductivity: Real, diameter: float
) -> Real:
    """α D_e/λ = 0.36 Re^0.55 Pr^⅓ (μ/μ_w)^0.14, with Re on the equivalent `diameter` D_e."""
    nusselt: Real = 0.36 * reynolds**0.55 * np.cbrt(prandtl) * viscosity_ratio**0.14
    return nusselt * conductivity / diameter


def kern_friction(reynolds: float) -> float | None:
    """f = exp(0.576 − 0.19 ln Re) from Re = 2000, and Kern's chart below. None below the chart."""
    lowest, meeting, turbulent = FRICTION_REYNOLDS
    formula = math.exp(0.576 - 0.19 * math.log(reynolds))
    if reynolds >= turbulent:
        return formula
    if reynolds < lowest:
        return None
    # ht's dP_Kern takes a square layout's D_e for every layout, so only its chart is used.
    from ht.conv_tube_bank import Kern_f_Re

    chart = Kern_f_Re(reynolds)  # type: ignore[no-untyped-call,unused-ignore]
    return float(np.interp(reynolds, (meeting, turbulent), (chart, formula)))
