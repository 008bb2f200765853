"""A fluid at one pressure: its properties against temperature."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from bedmodel.basics import ZERO_CELSIUS, Array, Real

Phase = Literal["liquid", "gas"]

#: Beyond its data a property follows its last trend for this many kelvin and is then held.
#: The solver warns whenever a result rests on either.
EXTENSION = 25.0
PROPERTY_NAMES = ("density", "specific_heat", "conductivity", "consistency", "flow_index")
#: The transport properties, and the keys by which a case gives them for a Newtonian fluid.
TRANSPORT_KEYS = {"consistency": "viscosity", "conductivity": "conductivity"}


@dataclass(frozen=True, eq=False)
class PropertyCurve:
    """One property at rising temperatures. A single point is a constant."""

    temperatures: Array
    values: Array

    @classmethod
    def of(cls, data: float | Sequence[tuple[float, float]]) -> "PropertyCurve":
        """Make a curve from a constant or from (temperature, value) pairs."""
        pairs = np.array(data if isinstance(data, Sequence) else [(ZERO_CELSIUS, data)], float)
        return cls(pairs[:, 0], pairs[:, 1])

    @property
    def limits(self) -> tuple[float, float]:
        """The temperatures between which there are data."""
        if len(self.values) == 1:
            return 0.0, np.inf
        return float(self.temperatures[0]), float(self.temperatures[-1])

    def extended(self) -> "PropertyCurve":
        """Add a point at each end that continues the trend, by at most a factor of three."""
        t, v = self.temperatures, self.values
        if len(v) == 1:
            return self
        ends, inner = [0, -1], [1, -2]
        growth = np.log(v[ends] / v[inner]) * EXTENSION / np.abs(t[ends] - t[inner])
        low, high = v[ends] * np.exp(np.clip(growth, -np.log(3), np.log(3)))
        return PropertyCurve(np.r_[t[0] - EXTENSION, t, t[-1] + EXTENSION], np.r_[low, v, high])


class Properties(NamedTuple):
    """Properties in SI. A Newtonian fluid has flow index 1 and its viscosity as consistency."""

    density: Array
    specific_heat: Array
    conductivity: Array
    consistency: Array
    flow_index: Array
    enthalpy: Array


@dataclass(frozen=True)
class Doubts:
    """Where a fluid's data cannot be trusted, in K.

    A bulk temperature outside the `barriers` is refused. The rest are warned about: a temperature
    above `boiling_above` may boil unnoticed, one above `extrapolated_above` is beyond the range of
    the source's equation, and the `estimated` properties are rough at any temperature.
    """

    barriers: tuple[float, float] = (-math.inf, math.inf)
    boiling_above: float = math.inf
    extrapolated_above: float = math.inf
    estimated: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Fluid:
    """Piecewise linear properties (the consistency in its logarithm) and their exact integrals.

    `boiling_point` maps pressure to temperature. For a gas it is the dew point.
    """

    name: str
    phase: Phase
    curves: Mapping[str, PropertyCurve]
    source: str
    freezing_point: float | None = None
    boiling_point: Callable[[Array], Array] | None = None
    doubts: Doubts = Doubts()

    @cached_property
    def newtonian(self) -> bool:
        """Whether the flow index is 1 at every temperature."""
        return bool(np.all(self.curves["flow_index"].values == 1))

    @cached_property
    def peaked(self) -> bool:
        """Whether the specific heat rises steeply somewhere, as it does near a critical point."""
        values = self.curves["specific_heat"].values
        return bool(values.max() > 3 * values.min())

    @cached_property
    def limits(self) -> tuple[float, float]:
        """The temperatures between which every property has data."""
        lows, highs = zip(*(curve.limits for curve in self.curves.values()), strict=True)
        return max(lows), min(highs)

    @cached_property
    def _segments(self) -> Array:
        """By row: start temperature, 5 values, 5 slopes, enthalpy and heat content."""
        curves = [self.curves[name].extended() for name in PROPERTY_NAMES]
        inner = np.unique(np.concatenate([curve.temperatures for curve in curves]).round(9))
        nodes = np.r_[inner[0] - 1, inner, inner[-1] + 1]
        values = np.array(
            [
                np.interp(nodes, c.temperatures, np.log(c.values) if row == 3 else c.values)
                for row, c in enumerate(curves)
            ]
        )
        steps = np.diff(nodes)
        table = np.vstack([nodes[:-1], values[:, :-1], np.diff(values) / steps, 0 * steps, steps])
        table[11] = np.r_[0, np.cumsum(_enthalpy_gain(table, steps))[:-1]]
        table[12] = np.r_[0, np.cumsum(_content_gain(table, steps))[:-1]]
        return table

    def _locate(self, temperature: Real) -> tuple[Array, Array]:
        table = self._segments
        rows = table.take(table[0, 1:].searchsorted(temperature), axis=1)
        return rows, temperature - rows[0]

    def at(self, temperature: Real) -> Properties:
        """Evaluate the properties. Only differences of the enthalpy have a meaning."""
        rows, excess = self._locate(temperature)
        values = rows[1:6] + rows[6:11] * excess
        enthalpy = rows[11] + 0.5 * excess * (rows[2] + values[1])
        return Properties(values[0], values[1], values[2], np.exp(values[3]), values[4], enthalpy)

    def heat_content(self, temperature: Real) -> Array:
        """∫ρ dh in J/m³, the heat that a volume of the fluid stores, from an arbitrary zero."""
        rows, excess = self._locate(temperature)
        content: Array = rows[12] + _content_gain(rows, excess)
        return content

    def enthalpy(self, temperature: float) -> float:
        """The enthalpy alone, at one temperature."""
        rows, excess = self._locate(temperature)
        return float(rows[11] + _enthalpy_gain(rows, excess))

    def _invert(self, enthalpy: Real) -> Array:
        table = self._segments
        rows = table.take(table[11, 1:].searchsorted(enthalpy), axis=1)
        gain, heat, slope = enthalpy - rows[11], rows[2], rows[7]
        return np.asarray(rows[0] + 2 * gain / (heat + np.sqrt(heat * heat + 2 * slope * gain)))

    def temperature_at(self, enthalpy: float) -> float:
        """Invert the enthalpy."""
        return float(self._invert(enthalpy))

    def heated_like(self, start: Array, end: Array) -> Array:
        """Where the heat that the specific heat at `start` takes to reach `end` really leads."""
        there = self.at(start)
        return self._invert(there.enthalpy + there.specific_heat * (end - start))


def _enthalpy_gain(rows: Array, excess: Array) -> Array:
    gain: Array = excess * (rows[2] + 0.5 * rows[7] * excess)
    return gain


def _content_gain(rows: Array, excess: Array) -> Array:
    density, heat, density_slope, heat_slope = rows[1], rows[2], rows[6], rows[7]
    linear = 0.5 * (density * heat_slope + heat * density_slope)
    gain: Array = excess * (
        density * heat + excess * (linear + excess * density_slope * heat_slope / 3)
    )
    return gain
