"""Water on its saturation line, for condensing steam."""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import celsius
from bedmodel.errors import InputError
from bedmodel.materials.builtin import on_saturation_line, water_boiling_point

#: The range of the data, in K and in Pa.
STEAM_TEMPERATURES = (273.15, 533.15)
STEAM_PRESSURES = (611.22, 4.6922e6)


class Saturated(NamedTuple):
    """The saturated liquid's properties, and the heat of evaporation, in SI."""

    density: float
    specific_heat: float
    conductivity: float
    viscosity: float
    latent_heat: float


def saturated_water(temperature: float) -> Saturated:
    """Saturated water at a temperature in K."""
    low, high = STEAM_TEMPERATURES
    if not low - 1e-9 <= temperature <= high + 1e-9:
        raise InputError(
            f"saturated water is known from {celsius(low)} to {celsius(high)}, "
            f"not at {celsius(temperature)}"
        )
    return Saturated(*on_saturation_line(Saturated._fields, temperature))


def saturation_temperature(pressure: float) -> float:
    """The temperature in K at which steam condenses at an absolute pressure in Pa."""
    low, high = STEAM_PRESSURES
    if not low <= pressure <= high:
        raise InputError(
            f"steam is known from {low / 1e5:.3g} to {high / 1e5:.3g} bar, "
            f"not at {pressure / 1e5:.4g} bar"
        )
    return float(water_boiling_point(np.array(pressure)))
