"""Forced convection in a tube. Re and Nu are on the bore."""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import Real


class Entrance(NamedTuple):
    """(D/X)^⅓ and (D/X)^⅔, where X is the distance from the start of the heating.

    Each is a value at a point, or its mean over a stretch.
    """

    laminar: Real
    turbulent: Real


#: Above this voidage a bed's convection passes over to that of the empty tube.
DILUTE_VOIDAGE = 0.95


def turbulent_nusselt(reynolds: Real, prandtl: Real, entrance: Real, offset: float = 0) -> Real:
    """Nu = (f/8)(Re − offset) Pr/(1 + 12.7 √(f/8)(Pr^⅔ − 1)) · [1 + (D/X)^⅔/3].

    `entrance` is (D/X)^⅔. Filonenko's f has a pole at Re = 8, so it is taken at max(Re, 100).
    """
    root = 8**-0.5 / (1.82 * np.log10(np.maximum(reynolds, 100.0)) - 1.64)
    developed = root * root * (reynolds - offset) * prandtl
    nusselt: Real = developed / (1 + 12.7 * root * (prandtl ** (2 / 3) - 1)) * (1 + entrance / 3)
    return nusselt


def laminar_nusselt(graetz_root: Real, uniform_flux: bool) -> Real:
    """Local Nu in laminar flow, from Gz^⅓ = (Re Pr D/X)^⅓."""
    if uniform_flux:
        base, growth = 4.364**3 + 1, 1.302 * graetz_root - 1
    else:
        base, growth = 3.66**3 + 0.7**3, 1.077 * graetz_root - 0.7
    return np.cbrt(base + growth * growth * growth)


def forced_convection(
    reynolds: Real,
    prandtl: Real,
    wall_prandtl: Real,
    conductivity: Real,
    tube_diameter: float,
    entrance: Entrance,
    uniform_flux: bool,
    offset: float = 0,
) -> Real:
    """α_c = max(Nu_turb, Nu_lam)(Pr/Pr_w)^0.11 λ/D."""
    nusselt = np.maximum(
        turbulent_nusselt(reynolds, prandtl, entrance.turbulent, offset),
        laminar_nusselt(np.cbrt(reynolds * prandtl) * entrance.laminar, uniform_flux),
    )
    coefficient: Real = nusselt * (prandtl / wall_prandtl) ** 0.11 * conductivity / tube_diameter
    return coefficient
