"""The temperatures of a tube, cell by cell."""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.solver.equations.linearised import Linearised

#: The place of each temperature. The wall's is the last, whether or not there is a jacket stream.
FLUID, PARTICLE, JACKET, WALL = 0, 1, 2, -1
#: The two unknowns of the bed itself.
PHASES = slice(FLUID, PARTICLE + 1)


class Temperatures(NamedTuple):
    """Temperatures, or their changes. They share one array, so that they can be mixed at once."""

    values: Array

    @classmethod
    def of(
        cls, fluid: Array, particle: Array, wall: Array, jacket: Array | None = None
    ) -> "Temperatures":
        """Join the parts."""
        streams = [] if jacket is None else [jacket]
        return cls(np.array([fluid, particle, *streams, wall]))

    @property
    def fluid(self) -> Array:
        """T."""
        return self.values[FLUID, :]

    @property
    def particle(self) -> Array:
        """θ. It follows T where there are no particles."""
        return self.values[PARTICLE, :]

    @property
    def jacket(self) -> Array | None:
        """The jacket stream's, if there is one."""
        return self.values[JACKET] if len(self.unknowns) > JACKET else None

    @property
    def wall(self) -> Array:
        """T_w. It has no link along the tube, so each cell's follows from that cell's unknowns."""
        return self.values[WALL, :]

    @property
    def phases(self) -> Array:
        """T and θ."""
        return self.values[PHASES]

    @property
    def unknowns(self) -> Array:
        """What the engines solve for: all but the wall's."""
        return self.values[:WALL]

    def linearised(self) -> tuple[Linearised, Linearised, Linearised | None, Linearised]:
        """T, θ, the jacket stream's and T_w, as the variables of the balances."""
        fluid, particle, *jacket, wall = Linearised.variables(self.values)
        return fluid, particle, jacket[0] if jacket else None, wall

    def after(self, change: Array, wall: Array) -> "Temperatures":
        """These with a change of the unknowns, and a new wall."""
        return Temperatures(np.concatenate([self.unknowns + change, wall[None]]))

    def advanced(self, slope: "Temperatures", time: float) -> "Temperatures":
        """These after some time at a rate of change."""
        return Temperatures(self.values + time * slope.values)

    def slope_to(self, later: "Temperatures", time: float) -> "Temperatures":
        """The rate of change that leads to later temperatures in some time."""
        return Temperatures((later.values - self.values) / time)
