"""Conduction through a packing at rest, and within its particles. Arguments are in SI."""

import math

import numpy as np

from bedmodel.basics import Real

#: λ_p in W/(m K) of a packing whose own is not known: that of glass or rock.
ASSUMED_CONDUCTIVITY = 1.0
STEFAN_BOLTZMANN = 5.670374419e-8


def krupiczka(conductivity: Real, particle_conductivity: float, voidage: float) -> Real:
    """k_0/λ = κ^(0.280 − 0.757 log₁₀ε − 0.057 log₁₀κ), with κ = λ_p/λ."""
    decades = np.log10(particle_conductivity / conductivity)
    power = 0.280 - 0.757 * math.log10(voidage) - 0.057 * decades
    stagnant: Real = conductivity * np.exp(math.log(10) * decades * power)
    return stagnant


def radiation(temperature: Real, diameter: float, emissivity: float) -> Real:
    """4σT³d/(2/e − 1)†: what radiation between the particles adds to k_0 in a gas."""
    return 4 * STEFAN_BOLTZMANN * temperature**3 * diameter * emissivity / (2 - emissivity)


def through_particle(film: Real, diameter: float, particle_conductivity: float) -> Real:
    """1/h = 1/h_p + d/(10 λ_p): from the fluid to the mean temperature of a sphere."""
    return 1 / (1 / film + diameter / (10 * particle_conductivity))
