"""Array types, physical constants and small helpers that every layer uses."""

import functools
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Real: TypeAlias = float | Array

GRAVITY = 9.80665
ATMOSPHERE = 101325.0
ZERO_CELSIUS = 273.15


if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        """The standard one, less the lock that costs a solve a twentieth under Python 3.11."""

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            value = instance.__dict__[self.attrname] = self.func(instance)
            return value


def largest(values: Array) -> float:
    """`values.max()`, in a quarter of its time on the short arrays of a solve. A NaN wins."""
    return values.item(values.argmax())


def smallest(values: Array) -> float:
    """`values.min()`, likewise."""
    return values.item(values.argmin())


def celsius(kelvin: float) -> str:
    """Word a temperature for a message."""
    return f"{kelvin - ZERO_CELSIUS:.1f} °C"
