"""Two ways to choose the next guess of a fixed-point iteration."""

import numpy as np
from scipy.linalg.lapack import dposv

from bedmodel.basics import Array, largest


class Anderson:
    """The mix of the last few iterates whose changes cancel best. Fast where all is smooth."""

    DEPTH = 4

    def __init__(self) -> None:
        self._images: list[Array] = []
        self._residuals: list[Array] = []
        self._calls = 0

    def __call__(self, image: Array, residual: Array, size: float) -> Array:
        """The next guess, from the last iterate, its change, and the largest part of that."""
        self._calls += 1
        if self._calls == 1:  # the change from a flat first guess says nothing about the next
            return image
        self._images = [*self._images[-self.DEPTH :], image.ravel()]
        self._residuals = [*self._residuals[-self.DEPTH :], residual.ravel()]
        if len(self._images) < 2:
            return image
        steps = np.array(self._residuals[:-1]) - self._residuals[-1]
        _, weights, failed = dposv(steps @ steps.T, steps @ self._residuals[-1])
        if failed:
            return image
        jump: Array = weights @ (self._images[-1] - np.array(self._images[:-1]))
        # A jump far beyond the last change has left the range in which the mixing is valid.
        if (farthest := largest(np.abs(jump))) > 10 * size:
            jump *= 10 * size / farthest
        return image + jump.reshape(image.shape)


class LocalDamping:
    """Shorter steps for each value whose change flips sign. Slow, but it survives steep kinks."""

    def __init__(self) -> None:
        self._share: Array | float = 0.5
        self._residual: Array | float = 0.0

    def __call__(self, image: Array, residual: Array, size: float) -> Array:
        """The next guess, from the last iterate and its change."""
        growth = np.where(residual * self._residual < 0, 0.5, 1.2)
        self._share, self._residual = np.minimum(self._share * growth, 1.0), residual
        return image - (1 - self._share) * residual
