"""The linearised balances as plain arrays: what an engine solves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.solver.equations.balances import Balance
from bedmodel.solver.equations.fluxes import BOTTOM, TOP


class LinearSystem(NamedTuple):
    """`flux[top] − flux[bottom] = source` for each unknown and cell, in W/m².

    flux: (unknown, face), upward, at the guess.
    source: (unknown, cell), at the guess.
    top, bottom, source_slopes: (unknown, by unknown, cell), the slope of the flux through a cell's
        top or bottom face, and of its source, by that cell's own unknowns.
    """

    widths: Array
    flux: Array
    source: Array
    top: Array
    bottom: Array
    source_slopes: Array

    @classmethod
    def of(cls, widths: Array, balances: Sequence[Balance]) -> "LinearSystem":
        """Stack some balances, one for each of the first few temperatures."""
        slopes = slice(1, 1 + len(balances))
        parts = np.array([balance.flux.terms for balance in balances])
        sources = np.array([balance.source.terms for balance in balances])
        flux = np.zeros((len(balances), len(widths) + 1))
        flux[:, 1:] = parts[:, TOP, 0]
        flux[:, :-1] += parts[:, BOTTOM, 0]
        top, bottom = parts[:, TOP, slopes], parts[:, BOTTOM, slopes]
        return cls(widths, flux, sources[:, 0], top, bottom, sources[:, slopes])

    def residual(self) -> Array:
        """The heat that each cell gains and the temperatures do not account for."""
        return self.source + self.flux[:, :-1] - self.flux[:, 1:]

    def outflow(self, change: Array, unknown: int, backward: bool = False) -> float:
        """The enthalpy that leaves at the top, or else at the bottom, after a change."""
        if backward:
            return -float(self.flux[unknown, 0] + self.bottom[unknown, :, 0] @ change[:, 0])
        return float(self.flux[unknown, -1] + self.top[unknown, :, -1] @ change[:, -1])
