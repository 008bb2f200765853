"""Two ways to choose the next guess of a fixed-point iteration."""

import numpy as np
from scipy.linalg.lapack import dposv

from bedmodel.basics import Array


class Anderson:
    """The mix of the last few iterates whose changes cancel best. Fast where all is smooth."""

    DEPTH = 4

    def __init__(self) -> None:
        self._solved: list[Array] = []
        self._changes: list[Array] = []
        self._calls = 0

    def __call__(self, solved: Array, change: Array) -> Array:
        """The next guess, from the last iterate and its change."""
        self._calls += 1
        if self._calls == 1:  # the change from a flat first guess says nothing about the next
            return solved
        self._solved = [*self._solved[-self.DEPTH :], solved.ravel()]
        self._changes = [*self._changes[-self.DEPTH :], change.ravel()]
        if len(self._solved) < 2:
            return solved
        steps = np.array(self._changes[:-1]) - self._changes[-1]
        _, weights, failed = dposv(steps @ steps.T, steps @ self._changes[-1])
        if failed:
            return solved
        jump: Array = weights @ (self._solved[-1] - np.array(self._solved[:-1]))
        # A jump far beyond the last change has left the range in which the mixing is valid.
        if (farthest := np.abs(jump).max()) > (limit := 10 * np.abs(change).max()):
            jump *= limit / farthest
        return solved + jump.reshape(solved.shape)


class LocalDamping:
    """Shorter steps for each value whose change flips sign. Slow, but it survives steep kinks."""

    def __init__(self) -> None:
        self._share: Array | float = 0.5
        self._change: Array | float = 0.0

    def __call__(self, solved: Array, change: Array) -> Array:
        """The next guess, from the last iterate and its change."""
        growth = np.where(change * self._change < 0, 0.5, 1.2)
        self._share, self._change = np.minimum(self._share * growth, 1.0), change
        return solved - (1 - self._share) * change
