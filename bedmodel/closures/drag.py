"""Drag, settling and friction."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bedmodel.basics import GRAVITY, Array, Real

#: The particle Reynolds numbers up to which Haider and Levenspiel fitted their drag.
SPHERE_REYNOLDS_LIMIT = 2.6e5
OTHER_REYNOLDS_LIMIT = 2.5e4
LAMINAR_LIMIT = 2300.0


def _constants(sphericity: float) -> tuple[float, float, float, float]:
    s = sphericity
    if s == 1:
        return 0.1806, 0.6459, 0.4251, 6880.95
    return (
        math.exp(2.3288 - 6.4581 * s + 2.4486 * s**2),
        0.0964 + 0.5565 * s,
        math.exp(4.905 - 13.8944 * s + 18.4222 * s**2 - 10.2599 * s**3),
        math.exp(1.4681 + 12.2584 * s - 20.7322 * s**2 + 15.8855 * s**3),
    )


def haider_levenspiel(reynolds: Real, sphericity: float) -> Real:
    """C_D = 24/Re (1 + A Re^B) + C/(1 + E/Re), with Re on the volume-equivalent diameter."""
    a, b, c, e = _constants(sphericity)
    return 24 / reynolds * (1 + a * reynolds**b) + c / (1 + e / reynolds)


@lru_cache(maxsize=64)
def _settling_table(sphericity: float) -> tuple[Array, Array]:
    """ln(C_D Re²) against ln Re, fine enough to interpolate Re to 2e-7."""
    log_reynolds = np.r_[-200.0, np.linspace(-30.0, 20.0, 20001), 200.0]
    drag = haider_levenspiel(np.exp(log_reynolds), sphericity)
    return np.log(drag) + 2 * log_reynolds, log_reynolds


class Settling(NamedTuple):
    """u_∞ in an unbounded fluid, and the viscosity that it is found with."""

    velocity: Array
    viscosity: Array


def settling(
    diameter: float,
    particle_density: float,
    sphericity: float,
    density: Array,
    consistency: Array,
    flow_index: Array | None = None,
) -> Settling:
    """How a particle settles. Arguments are in SI.

    Drag balances weight where C_D Re² = 4 Ar/3. A power-law liquid has μ = k (u_∞/d)^(n−1)
    (Aghajani eq. 2), which is solved together with u_∞. Without `flow_index`, μ = k.
    """
    table = _settling_table(sphericity)
    weight = np.log(4 / 3 * GRAVITY * diameter**3 * density * (particle_density - density))
    if flow_index is None:
        reynolds = np.exp(np.interp(weight - 2 * np.log(consistency), *table))
        return Settling(reynolds * consistency / (density * diameter), consistency)

    log_k, log_inertia = np.log(consistency), np.log(density * diameter**2)

    def mismatch(log_viscosity: Array) -> tuple[Array, Array]:
        log_shear = np.interp(weight - 2 * log_viscosity, *table) + log_viscosity - log_inertia
        return log_k + (flow_index - 1) * log_shear - log_viscosity, log_shear

    # The mismatch falls with ln μ at a slope between 1 and n, so secant steps held to that
    # range cannot run away.
    flattest, steepest = np.minimum(flow_index, 1), np.maximum(flow_index, 1)
    log_viscosity, slope = log_k, steepest
    error, log_shear = mismatch(log_viscosity)
    for _ in range(200):
        if np.max(np.abs(error)) < 1e-12:
            return Settling(diameter * np.exp(log_shear), np.exp(log_viscosity))
        step, before = error / slope, error
        log_viscosity = log_viscosity + step
        error, log_shear = mismatch(log_viscosity)
        slope = np.clip((before - error) / np.where(step == 0, 1, step), flattest, steepest)
    raise FloatingPointError("the terminal velocity did not converge")


def wall_effect(diameter: float, tube_diameter: float) -> float:
    """u_t/u_∞ = 10^(−d/D) (Richardson and Zaki)."""
    return math.pow(10, -diameter / tube_diameter)


def ergun(velocity: Real, density: Real, viscosity: Real, voidage: Real, size: float) -> Real:
    """Frictional pressure gradient (Pa/m) of a packed bed. `size` is ψd in m."""
    solids = 1 - voidage
    loss = 150 * viscosity * solids / size + 1.75 * density * velocity
    return loss * velocity * solids / (size * voidage**3)


def smooth_pipe_friction(reynolds: Real) -> Array:
    """Darcy's friction factor: 64/Re below Re = 2300, Colebrook's for a smooth pipe above."""
    turbulent = np.maximum(reynolds, LAMINAR_LIMIT)
    root = 1.8 * np.log10(turbulent / 6.9)
    for _ in range(5):
        root = 2 * np.log10(turbulent / (2.51 * root))
    return np.where(reynolds < LAMINAR_LIMIT, 64 / reynolds, 1 / (root * root))
