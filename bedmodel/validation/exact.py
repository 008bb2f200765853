"""Exact solutions for constant coefficients. x is z/L, and `ntu` is α A/(ṁ c_p)."""

import math

import numpy as np
from scipy.stats import ncx2

from bedmodel.basics import Array, Real


def flux_share(x: Real, peclet: float) -> Real:
    """The share of the rise reached under a uniform flux, with Danckwerts's ends."""
    share: Real = x - np.expm1(-peclet * (1 - x)) / peclet
    return share


def wall_share(x: Real, peclet: float, ntu: float) -> Real:
    """(T − T_in)/(T_w − T_in) beside a wall at one temperature, with Danckwerts's ends."""
    a = math.sqrt(1 + 4 * ntu / peclet)
    fast, slow = peclet * (1 + a) / 2, -2 * ntu / (1 + a)
    modes = (1 + a) * np.exp(slow * x) - (1 - a) * np.exp(slow + fast * (x - 1))
    share: Real = 1 - 2 * modes / ((1 + a) ** 2 - (1 - a) ** 2 * math.exp(-a * peclet))
    return share


def effectiveness(ntu: float, ratio: float, counter: bool) -> float:
    """The tube stream's (T_out − T_in)/(T_jacket,in − T_in), with ratio = C_tube/C_jacket."""
    if not counter:
        return -math.expm1(-ntu * (1 + ratio)) / (1 + ratio)
    gain = ntu if ratio == 1 else math.expm1(ntu * (1 - ratio)) / (1 - ratio)
    return gain / (1 + gain)


def schumann(length: Real, time: Real) -> tuple[Array, Array]:
    """The shares of an inlet step that fluid and particles have reached in a packed bed.

    length = h_p a z/(G c_p), time = h_p a (t − ε z/u)/((1 − ε) ρ_p c_p,p).
    """
    arrived, time = np.asarray(time) > 0, np.maximum(time, 1e-300)
    fluid, particles = ncx2.sf(2 * length, 2, 2 * time), ncx2.cdf(2 * time, 2, 2 * length)
    return np.where(arrived, fluid, 0.0), np.where(arrived, particles, 0.0)
