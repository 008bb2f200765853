"""The fluids that ship with the package: water, air, seawater, and sucrose and CMC solutions."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from bedmodel.basics import ZERO_CELSIUS, Array, Real
from bedmodel.materials.fluid import Fluid, PropertyCurve

# Aghajani et al., Table 2: CMC by mass fraction (rows) and temperature in °C (columns).
CMC_FRACTIONS = np.array([0.002, 0.004, 0.006, 0.008, 0.010])
CMC_CELSIUS = np.array([25.0, 40.0, 50.0, 60.0, 70.0])
CMC_CONSISTENCY = np.array(
    [
        [0.0697, 0.0221, 0.0125, 0.0082, 0.0031],
        [0.2084, 0.066078, 0.03737, 0.02452, 0.00927],
        [0.3413, 0.108217, 0.06121, 0.04015, 0.01518],
        [0.5756, 0.182507, 0.10323, 0.06772, 0.0256],
        [2.538, 0.804732, 0.45516, 0.29859, 0.11288],
    ]
)
CMC_FLOW_INDEX = np.array(
    [
        [0.7468, 0.8281, 0.8879, 0.9233, 0.9512],
        [0.6953, 0.770993, 0.82667, 0.85963, 0.8856],
        [0.6883, 0.763231, 0.81835, 0.85097, 0.87669],
        [0.6729, 0.746155, 0.8012, 0.83193, 0.85707],
        [0.5519, 0.611982, 0.65618, 0.68234, 0.70296],
    ]
)
CMC_SPECIFIC_HEAT = np.array([4200.0, 4220.0, 4250.0, 4270.0, 4290.0])
CMC_CONDUCTIVITY = np.array([0.615, 0.625, 0.635, 0.640, 0.645])

# Density of sucrose solutions at mass fractions 0.2, 0.4 and 0.6.
SUCROSE_CELSIUS = np.array([20.0, 40.0, 60.0, 80.0])
SUCROSE_DENSITY = np.array(
    [
        [1081.0, 1073.5, 1063.6, 1051.6],
        [1176.5, 1167.5, 1156.7, 1144.3],
        [1286.6, 1276.3, 1264.7, 1252.0],
    ]
)

# Seawater's specific heat in kJ/(kg K), by powers of T in K (rows) and of salt in g/kg (columns).
SEAWATER_SPECIFIC_HEAT = np.array(
    [
        [5.328, -9.76e-2, 4.04e-4],
        [-6.913e-3, 7.351e-4, -3.15e-6],
        [9.6e-6, -1.927e-6, 8.23e-9],
        [2.5e-9, 1.666e-9, -7.125e-12],
    ]
)


@cache
def _tables() -> Any:
    return json.loads(files(__package__).joinpath("water_air.json").read_text())


def _to_unit(value: Real, limits: list[float]) -> Real:
    return 2 * (value - limits[0]) / (limits[1] - limits[0]) - 1


def _curves(name: str, temperature: Array, pressure: Real) -> dict[str, PropertyCurve]:
    table = _tables()[name]
    x, y = np.broadcast_arrays(
        _to_unit(temperature, table["temperature"]), _to_unit(pressure, table["pressure"])
    )
    keys = {"consistency": "viscosity"}
    return {"flow_index": PropertyCurve.of(1.0)} | {
        key: PropertyCurve(
            temperature, np.exp(chebyshev.chebval2d(x, y, table[keys.get(key, key)]))
        )
        for key in ("density", "specific_heat", "conductivity", "consistency")
    }


@cache
def _saturation() -> tuple[Array, Array]:
    """Water's temperatures, 0.25 K apart, and the logarithm of its vapour pressure."""
    table = _tables()["water"]
    low, high = table["temperature"]
    temperature = np.linspace(low, high, round(4 * (high - low)) + 1)
    unit = _to_unit(temperature, table["temperature"])
    return temperature, np.asarray(chebyshev.chebval(unit, table["saturation_pressure"]))


@cache
def _saturated_series(keys: tuple[str, ...]) -> Array:
    """The Chebyshev series in the temperature of some properties, with no pressure added."""
    stored = [np.array(_tables()["water"][key]) for key in keys]
    series = [chebyshev.chebval(-1.0, one.T) if one.ndim == 2 else one for one in stored]
    return np.array([np.pad(one, (0, max(map(len, series)) - len(one))) for one in series])


def on_saturation_line(keys: tuple[str, ...], temperature: float) -> list[float]:
    """Some of the stored properties of saturated water."""
    series = _saturated_series(keys)
    unit = min(max(float(_to_unit(temperature, _tables()["water"]["temperature"])), -1.0), 1.0)
    polynomials = np.cos(np.arange(series.shape[1]) * np.arccos(unit))
    return list(np.exp(series @ polynomials).tolist())


def water_boiling_point(pressure: Array) -> Array:
    """Saturation temperature, held at 260 °C above 47 bar, where the liquid's data end."""
    temperature, log_pressure = _saturation()
    return np.asarray(np.interp(np.log(pressure), log_pressure, temperature))


def water(pressure: float) -> Fluid:
    """Liquid water at a pressure in Pa."""
    temperature, log_pressure = _saturation()
    curves = _curves("water", temperature, pressure - np.exp(log_pressure))
    return Fluid("water", "liquid", curves, _tables()["source"], ZERO_CELSIUS, water_boiling_point)


def air(pressure: float) -> Fluid:
    """Dry air at a pressure in Pa."""
    low, high = _tables()["air"]["temperature"]
    temperature = np.linspace(low, high, round(high - low) + 1)
    curves = _curves("air", temperature, pressure)
    curves["density"] = PropertyCurve(temperature, curves["density"].values * pressure)
    return Fluid("air", "gas", curves, _tables()["source"])


def _solution(
    base: Fluid, name: str, source: str, temperature: Array, values: dict[str, Array]
) -> Fluid:
    """Water, with the properties that a solute changes given at some temperatures."""
    curves = {key: PropertyCurve(temperature, value) for key, value in values.items()}
    return replace(base, name=name, curves={**base.curves, **curves}, source=source)


def seawater(pressure: float, fraction: float) -> Fluid:
    """Seawater with a mass fraction of salt, 0-180 °C. It boils and freezes as water does."""
    w, salinity, t = fraction, 1000 * fraction, np.linspace(0.0, 180.0, 721)
    kelvin = t + ZERO_CELSIUS
    pure_density = polynomial.polyval(t, [999.9, 2.034e-2, -6.162e-3, 2.261e-5, -4.657e-8])
    by_salt = polynomial.polyval(t, [802.0, -2.001, 1.677e-2, -3.060e-5]) - 1.613e-5 * w * t**2
    pure_viscosity = 4.2844e-5 + 1 / (0.157 * (t + 64.993) ** 2 - 91.296)
    linear = polynomial.polyval(t, [1.541, 1.998e-2, -9.52e-5])
    square = polynomial.polyval(t, [7.974, -7.561e-2, 4.724e-4])
    heat_series = polynomial.polyval(salinity, SEAWATER_SPECIFIC_HEAT.T)
    below_critical = np.cbrt(1 - kelvin / (647 + 0.03 * salinity))
    decades = 0.434 * (2.3 - (343.5 + 0.037 * salinity) / kelvin) * below_critical
    values = {
        "density": pure_density + w * by_salt,
        "specific_heat": 1000 * polynomial.polyval(kelvin, heat_series),
        "conductivity": 1e-3 * (240 + 0.0002 * salinity) * 10**decades,
        "consistency": pure_viscosity * (1 + linear * w + square * w**2),
    }
    source = "Sharqawy, Lienhard and Zubair (2010)"
    return _solution(water(pressure), f"seawater {100 * w:g} %", source, kelvin, values)


def sucrose(pressure: float, fraction: float) -> Fluid:
    """Sucrose in water at a mass fraction, 0-100 °C. It boils and freezes as water does."""
    base = water(pressure)
    w, t = fraction, np.linspace(0.0, 100.0, 401)
    # The ratio to water's density hardly changes with temperature, so it carries the table to
    # 0 and 100 °C. A cubic through pure water and the three rows gives other fractions.
    pure = base.at(SUCROSE_CELSIUS + ZERO_CELSIUS).density
    ratios = np.vstack([np.ones(4), SUCROSE_DENSITY / pure])
    by_column = polynomial.polyval(w, polynomial.polyfit([0.0, 0.2, 0.4, 0.6], ratios, 3))
    ratio = polynomial.polyval(t, polynomial.polyfit(SUCROSE_CELSIUS, by_column, 3))
    moles = 100 * w / (1900 - 1800 * w)
    decades = 22.46 * moles - 0.114 + (1.1 + 43.1 * moles**1.25) * (30 - t) / (91 + t)
    pure_conductivity = 0.563 + 1.976e-3 * t - 7.847e-6 * t**2
    values = {
        "density": ratio * base.at(t + ZERO_CELSIUS).density,
        "specific_heat": 4184 - 2511 * w + 7.5 * w * t,
        "conductivity": pure_conductivity + w * (5.466e-6 * t**2 - 1.176e-3 * t - 0.3024),
        "consistency": 1e-3 * 10**decades,
    }
    source = "sugar-industry formulas; viscosity checked against Aghajani et al., Table 2"
    return _solution(base, f"sucrose {100 * w:g} %", source, t + ZERO_CELSIUS, values)


def cmc(pressure: float, fraction: float) -> Fluid:
    """Carboxymethylcellulose in water at a mass fraction: a power-law liquid, 25-70 °C."""
    base = water(pressure)

    def constant(column: Array) -> float:
        return float(np.interp(fraction, CMC_FRACTIONS, column))

    def across(table: Array) -> Array:
        return np.array([constant(column) for column in table.T])

    temperature = CMC_CELSIUS + ZERO_CELSIUS
    curves = {
        "density": base.curves["density"],
        "specific_heat": PropertyCurve.of(constant(CMC_SPECIFIC_HEAT)),
        "conductivity": PropertyCurve.of(constant(CMC_CONDUCTIVITY)),
        "consistency": PropertyCurve(temperature, np.exp(across(np.log(CMC_CONSISTENCY)))),
        "flow_index": PropertyCurve(temperature, across(CMC_FLOW_INDEX)),
    }
    name = f"cmc {100 * fraction:g} %"
    return replace(base, name=name, curves=curves, source="Aghajani et al., Table 2")


@dataclass(frozen=True)
class Entry:
    """A named fluid. A solution has a range of mass fractions, and `build` takes one."""

    build: Callable[..., Fluid]
    description: str
    highest_pressure: float
    fractions: tuple[float, float] | None = None
    usual_fraction: float | None = None


FLUIDS = {
    "water": Entry(water, "liquid, 0-260 °C, up to 200 bar", 2e7),
    "air": Entry(air, "dry, -73 to 1127 °C, up to 20 bar", 2e6),
    "seawater": Entry(
        seawater, "3.5 % salt by mass, or up to 15 %, 0-180 °C", 2e7, (0.0, 0.15), 0.035
    ),
    "sucrose": Entry(sucrose, "syrup, up to 60 % by mass, 0-100 °C", 2e7, (0.0, 0.6)),
    "cmc": Entry(cmc, "power-law liquid, 0.2-1 % by mass, 25-70 °C", 2e7, (0.002, 0.01)),
}
