"""A downward flow, turned upside down. The scheme knows only flows that run upward."""

from typing import TypeVar

import numpy as np

from bedmodel.basics import Array, Real
from bedmodel.closures.liquid_wall import WallParts
from bedmodel.solver.equations.coefficients import Carrier, Coefficients, Sinks

Values = TypeVar("Values", Array, Real, Real | None)


def flipped(values: Values) -> Values:
    """Values in the other order of the cells. One value for all cells stays as it is."""
    return values[..., ::-1] if isinstance(values, np.ndarray) else values


def _carrier(stream: Carrier) -> Carrier:
    return Carrier(stream.enthalpy[::-1], stream.capacity[::-1], stream.inlet, not stream.downward)


def mirrored(c: Coefficients) -> Coefficients:
    """The coefficients of the same tube with its top at the bottom. No loop runs downward."""
    return Coefficients(
        faces=c.faces[-1] - c.faces[::-1],
        widths=c.widths[::-1],
        fluid=_carrier(c.fluid),
        fluid_conductivity=c.fluid_conductivity[::-1],
        solids_conductivity=c.solids_conductivity[::-1],
        exchange=c.exchange[::-1],
        area=c.area[::-1],
        wall_parts=WallParts(*[flipped(part) for part in c.wall_parts]),
        resistance=flipped(c.resistance),
        outside=flipped(c.outside),
        jacket=_carrier(c.jacket) if c.jacket else None,
        sinks=Sinks(*[part[::-1] for part in c.sinks]) if c.sinks else None,
        insulated=c.insulated,
    )
