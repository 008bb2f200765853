"""Array types, physical constants and small helpers that every layer uses."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from bedmodel.display import column_unit

Array: TypeAlias = NDArray[np.float64]
Real: TypeAlias = float | Array

GRAVITY = 9.80665
ATMOSPHERE = 101325.0
ZERO_CELSIUS = 273.15


def celsius(kelvin: float) -> str:
    """Word a temperature for a message, in °C, or in °F where US units are shown."""
    name, scale, zero = column_unit("K")
    return f"{(kelvin - zero) / scale:.1f} {name}"
