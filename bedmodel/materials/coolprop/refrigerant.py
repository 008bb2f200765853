"""A refrigerant on its saturation line, from CoolProp."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bedmodel.basics import GRAVITY, Array, Real, celsius
from bedmodel.errors import ImpossibleError, InputError
from bedmodel.materials.coolprop.library import FAILURES, library
from bedmodel.materials.coolprop.names import read_name

#: A table has so many rows, and ends at this share of the critical temperature.
ROWS, NEAR_CRITICAL = 600, 0.998
#: A blend whose dew point is at most this many kelvin above its bubble point boils like one fluid.
WIDEST_GLIDE = 1.0


@dataclass(frozen=True, eq=False)
class Refrigerant:
    """Saturated states in SI, by rising temperature. `molar_mass` is in kg/kmol."""

    name: str
    critical_temperature: float
    critical_pressure: float
    molar_mass: float
    temperatures: Array
    log_pressures: Array
    liquid_densities: Array
    latent_heats: Array
    glides: Array

    def pressure(self, temperature: float) -> float:
        """The pressure at which it boils. Its logarithm is all but linear in 1/T."""
        return float(
            np.exp(np.interp(-1 / temperature, -1 / self.temperatures, self.log_pressures))
        )

    def latent_heat(self, temperature: float) -> float:
        """The heat of evaporation."""
        return float(np.interp(temperature, self.temperatures, self.latent_heats))

    def pressure_below(self, surface: float, depth: Real) -> Real:
        """The pressure at some depth in a pool whose surface boils at a temperature."""
        density = float(np.interp(surface, self.temperatures, self.liquid_densities))
        return self.pressure(surface) + density * GRAVITY * depth

    def boiling_point(self, pressure: Real) -> Array:
        """The temperature at which it boils."""
        if np.log(np.max(pressure)) > self.log_pressures[-1] + 1e-12:
            raise ImpossibleError(
                f"the liquid's head takes {self.name} to its critical pressure at the foot of the "
                "shell, so it cannot boil; shorten the tubes, or lower wall.jacket.temperature"
            )
        inverse = np.interp(np.log(pressure), self.log_pressures, 1 / self.temperatures)
        return np.asarray(1 / inverse)

    def why_not_at(self, temperature: float) -> str | None:
        """Why it cannot boil at one temperature, with the cure."""
        if temperature > self.temperatures[-1]:
            return (
                f"{self.name} does not boil near or above its critical point, "
                f"{celsius(self.critical_temperature)}; lower it, or choose another refrigerant"
            )
        if temperature < self.temperatures[0]:
            return (
                f"{self.name} is known as a liquid only from {celsius(self.temperatures[0])}; "
                "raise it, or choose another refrigerant"
            )
        if (glide := np.interp(temperature, self.temperatures, self.glides)) > WIDEST_GLIDE:
            return (
                f"{self.name} boils over a range of {glide:.1f} K, and not at one temperature; "
                "choose a pure refrigerant, or give a coefficient in its place"
            )
        return None


@lru_cache(maxsize=16)
def refrigerant_named(name: str) -> Refrigerant:
    """The refrigerant of a CoolProp name, such as ammonia, R717 or R-134a."""
    substance = read_name(re.sub(r"(?i)^\s*(?:coolprop:)?\s*(?:(R)[- ](?=\d))?", r"\1", name))
    unfit = InputError(
        f'{substance.name} has no one boiling point; name a pure fluid, like "ammonia" or "R134a"'
    )
    if substance.blend or substance.backend == "INCOMP":
        raise unfit
    coolprop, state, rows = library(), substance.state(), []
    critical = state.T_critical()
    for temperature in np.linspace(state.Tmin(), NEAR_CRITICAL * critical, ROWS):
        try:
            state.update(coolprop.QT_INPUTS, 0, temperature)
            pressure, density, liquid = state.p(), state.rhomass(), state.hmass()
            state.update(coolprop.PQ_INPUTS, pressure, 1)
        except FAILURES:  # its solver fails at the very ends of some fluids' lines
            continue
        if pressure > 0:
            latent_heat, glide = state.hmass() - liquid, state.T() - temperature
            rows.append((temperature, np.log(pressure), density, latent_heat, glide))
    if len(rows) < ROWS / 2:
        raise unfit
    constants = critical, state.p_critical(), 1e3 * state.molar_mass()
    return Refrigerant(substance.name, *constants, *np.array(rows).T.copy())
