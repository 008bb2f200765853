"""Arithmetic that carries slopes along, so that an equation is written once, for its value."""

import numpy as np
from numpy.typing import NDArray

from bedmodel.basics import Array, Real


class Linearised:
    """A quantity in each cell, with its slope by each of that cell's own temperatures.

    The first row of `terms` is the value. The slopes follow, in the order of `Temperatures`.
    """

    __array_ufunc__ = None  # so that an array on the left leaves the operation to this class

    def __init__(self, terms: Array) -> None:
        self.terms = terms

    @classmethod
    def variables(cls, values: Array) -> list["Linearised"]:
        """Each row of some values, with a slope of 1 by itself and of 0 by the others."""
        count, cells = values.shape
        terms = np.zeros((count, 1 + count, cells))
        for row in range(count):
            terms[row, 0], terms[row, 1 + row] = values[row], 1.0
        return [cls(one) for one in terms]

    @property
    def value(self) -> Array:
        """The value at the guess."""
        return self.terms[0, :]

    def slope(self, temperature: int) -> Array:
        """The slope by one of the temperatures."""
        return self.terms[temperature if temperature < 0 else 1 + temperature, :]

    def __add__(self, other: "Linearised | Real") -> "Linearised":
        if isinstance(other, Linearised):
            return Linearised(self.terms + other.terms)
        terms = self.terms.copy()
        terms[0] += other
        return Linearised(terms)

    def __sub__(self, other: "Linearised | Real") -> "Linearised":
        if isinstance(other, Linearised):
            return Linearised(self.terms - other.terms)
        return self + -other

    def __rsub__(self, other: Real) -> "Linearised":
        return -self + other

    def __neg__(self) -> "Linearised":
        return Linearised(-self.terms)

    def __rmul__(self, factor: Real) -> "Linearised":
        return Linearised(factor * self.terms)

    def function(self, value: Array, derivative: Array) -> "Linearised":
        """A function of this quantity, from its value and its derivative at the guess."""
        terms = derivative * self.terms
        terms[0] = value
        return Linearised(terms)

    def eliminate(self, temperature: int, using: "Linearised") -> "Linearised":
        """Solve the balance `using` = 0 for one temperature, and put that into this quantity."""
        ratio = self.slope(temperature) / using.slope(temperature)
        return Linearised(self.terms - ratio * using.terms)

    def after(self, change: Array) -> Array:
        """The value after a change of the first few temperatures."""
        value: Array = self.value + (self.terms[1 : 1 + len(change)] * change).sum(axis=0)
        return value


def where(cells: NDArray[np.bool_], there: Linearised, elsewhere: Linearised) -> Linearised:
    """One quantity in some cells, and another in the rest."""
    return Linearised(np.where(cells, there.terms, elsewhere.terms)) if cells.any() else elsewhere
