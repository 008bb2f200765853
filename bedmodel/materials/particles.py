"""Particles: their description, the named materials, and mean sizes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

Shape = Literal["sphere", "cylinder"]

AGHAJANI = "Aghajani et al., Table 1"
MURTHY = "Murthy et al., Table 1"
KCAL = 4186.8
#: That of rock, ceramics and oxidized steel.
USUAL_EMISSIVITY = 0.8


@dataclass(frozen=True)
class Particle:
    """One particle in SI. `diameter` is that of the sphere of equal volume."""

    diameter: float
    density: float
    specific_heat: float
    conductivity: float | None = None
    shape: Shape = "sphere"
    sphericity: float = 1.0
    emissivity: float = USUAL_EMISSIVITY


@dataclass(frozen=True)
class Material:
    """A named solid. One that stands for a paper's batch of particles has their size too."""

    density: float
    specific_heat: float
    conductivity: float | None
    source: str
    diameter: float | None = None
    shape: Shape = "sphere"
    sphericity: float = 1.0


_SOLIDS = {
    "aluminium": Material(2600, 896, 204, AGHAJANI),
    "brass": Material(8500, 385, 111, AGHAJANI),
    "carbon-steel": Material(7800, 473, 43, AGHAJANI),
    "glass": Material(2700, 840, 0.87, AGHAJANI),
    "lead": Material(11350, 130, 35, AGHAJANI),
    "stainless-steel": Material(7900, 460, 17, AGHAJANI),
    "tantalum": Material(17600, 151, 54.4, AGHAJANI),
    "glass-beads": Material(2600, 0.160 * KCAL, None, MURTHY),
    "porcelain": Material(2400, 0.260 * KCAL, None, MURTHY),
    "sugar": Material(1600, 0.301 * KCAL, None, MURTHY),
    "coal": Material(1500, 0.215 * KCAL, None, MURTHY),
    "ceramic": Material(3900, 780, 30, "alumina († unchecked: typical values)"),
    "sand": Material(2331, 860, 1.87, "Al-Rubeai and Aliwi, Table 2a (the 112 µm cut)"),
}


def _cylinder(solid: str, diameter: float, sphericity: float) -> Material:
    return replace(_SOLIDS[solid], diameter=diameter, shape="cylinder", sphericity=sphericity)


MATERIALS = _SOLIDS | {
    "aluminium-2x3mm": _cylinder("aluminium", 2.62e-3, 0.86),
    "aluminium-3x3mm": _cylinder("aluminium", 3.43e-3, 0.87),
    "brass-3x3mm": _cylinder("brass", 3.43e-3, 0.87),
    "stainless-steel-2x2mm": _cylinder("stainless-steel", 2.29e-3, 0.87),
    "stainless-steel-3x3mm": _cylinder("stainless-steel", 3.43e-3, 0.87),
    "tantalum-4x4mm": _cylinder("tantalum", 4.58e-3, 0.87),
    "glass-2mm": replace(_SOLIDS["glass"], diameter=2e-3),
    "glass-3mm": replace(_SOLIDS["glass"], diameter=3e-3),
    "glass-4mm": replace(_SOLIDS["glass"], diameter=4e-3),
    "lead-2.9mm": replace(_SOLIDS["lead"], diameter=2.9e-3),
    "lead-4mm": replace(_SOLIDS["lead"], diameter=4e-3),
    "carbon-steel-3mm": replace(_SOLIDS["carbon-steel"], diameter=3e-3),
    "carbon-steel-4mm": replace(_SOLIDS["carbon-steel"], diameter=4e-3),
    "stainless-steel-3.7mm": Material(8100, 460, 13, AGHAJANI, 3.7e-3),
}
ALIASES = {"aluminum": "aluminium", "alumina": "ceramic"}


def cylinder_equivalent(diameter: float, length: float) -> tuple[float, float]:
    """The volume-equivalent diameter and the sphericity of a cylinder."""
    equivalent = math.cbrt(1.5 * diameter**2 * length)
    return equivalent, equivalent**2 / (diameter * length + diameter**2 / 2)


def sieve_mean(cuts: Sequence[tuple[float, float, float]], mean: str) -> float:
    """The mean size of (opening, opening, mass fraction) cuts.

    `harmonic` is 1/Σ(x_i/d_i), with d_i midway between the openings. `geometric` is √(d₁d₂)
    for one cut, and the mass-weighted geometric mean of those for several.
    """
    total = sum(share for _, _, share in cuts)
    if mean == "harmonic":
        return total / sum(2 * share / (a + b) for a, b, share in cuts)
    return math.exp(sum(share * math.log(a * b) / 2 for a, b, share in cuts) / total)
