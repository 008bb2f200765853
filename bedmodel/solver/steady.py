"""The steady state: coefficients, zones and temperatures, iterated until they agree."""

from dataclasses import dataclass

import numpy as np

from bedmodel.basics import Array
from bedmodel.closures.conditions import Conditions
from bedmodel.errors import SolveError
from bedmodel.solver import coefficients
from bedmodel.solver.coefficients import Coefficients
from bedmodel.solver.engines import Engine
from bedmodel.solver.problem import Drive, Problem
from bedmodel.solver.scheme import Linear, linearise
from bedmodel.solver.zones import Layout, Zoning, free_voidage

#: The last change of any temperature, as a share of their spread; and of the bed's boundary, as
#: a share of the tube's height.
TOLERANCE = 1e-7
MOST_ITERATIONS = 300


@dataclass(frozen=True, eq=False)
class Solution:
    """Temperatures that close the balances, with what they were solved from.

    `temperatures` has the scheme's unknowns as rows, and the wall's temperature as the last row.
    `free` is the voidage that a fluidized bed has, or would have, in each cell.
    """

    layout: Layout
    free: Array | None
    conditions: Conditions
    coefficients: Coefficients
    linear: Linear
    change: Array
    temperatures: Array
    heat_flux: Array

    @classmethod
    def after(
        cls,
        change: Array,
        guess: Array,
        linear: Linear,
        known: tuple[Layout, Array | None, Conditions, Coefficients],
    ) -> "Solution":
        """The solution that a change of a guess gives."""
        wall = linear.wall_values(change)
        temperatures = np.concatenate([guess[:-1] + change, wall[1:]])
        return cls(*known, linear, change, temperatures, wall[0])


class _Accelerator:
    """Anderson mixing of the last few iterates, which relaxes them more when progress stalls."""

    DEPTH = 4
    PATIENCE = 12

    def __init__(self) -> None:
        self._images: list[Array] = []
        self._residuals: list[Array] = []
        self._best, self._waited, self._relaxation = np.inf, 0, 1.0

    def next(self, image: Array, residual: Array, size: float) -> Array:
        """The next guess, from the last image of the iteration and its change."""
        self._waited += 1
        if size < 0.5 * self._best:
            self._best, self._waited = size, 0
        elif self._waited > self.PATIENCE:
            self._images, self._residuals = [], []
            self._best, self._waited = size, 0
            self._relaxation = self._relaxation / 2 if self._relaxation > 0.1 else 1.0
        if self._relaxation < 1:
            image = image - (1 - self._relaxation) * residual
        self._images = [*self._images[-self.DEPTH :], image.ravel()]
        self._residuals = [*self._residuals[-self.DEPTH :], residual.ravel()]
        if len(self._images) < 2:
            return image
        steps = np.array(self._residuals[:-1]) - self._residuals[-1]
        gram = steps @ steps.T
        gram.flat[:: len(gram) + 1] *= 1 + 1e-9
        if not gram.diagonal().all():
            return image
        weights = np.linalg.solve(gram, steps @ self._residuals[-1])
        jump: Array = weights @ (self._images[-1] - np.array(self._images[:-1]))
        # A jump far beyond the last change has left the range in which the mixing is valid.
        farthest = np.abs(jump).max()
        if farthest > 10 * size:
            jump *= 10 * size / farthest
        return image + jump.reshape(image.shape)


def first_guess(problem: Problem, cells: int, drive: Drive, level: float) -> Array:
    """Uniform temperatures, with the jacket and a held wall at their own."""
    guess = np.full((4 if problem.stream else 3, cells), level)
    if problem.resistance == 0 or problem.stream:
        guess[2] = drive.outside
    return guess


def solve_steady(
    problem: Problem, cells: int, engine: Engine, drive: Drive, bed: Solution | None = None
) -> Solution:
    """Iterate to the steady state. With `bed`, keep the zones and voidage of that solution."""
    zoning = Zoning(problem, cells)
    layout, free = (bed.layout, bed.free) if bed else (zoning.first(), None)
    guess = first_guess(problem, cells, drive, drive.inlet)
    accelerator = _Accelerator()
    size = shift = 0.0
    for iteration in range(MOST_ITERATIONS):
        conditions = Conditions(problem.rig, guess[0], guess[-1])
        if bed is None and problem.start == "fluidized":
            free = free_voidage(problem.closures["expansion"], conditions, layout.centres)
            earlier, layout = layout, zoning.fit(layout, free)
            if layout is not earlier:
                shift = float(np.abs(layout.faces - earlier.faces).max()) / zoning.height
        coefficients.fill(conditions, layout, free)
        values = coefficients.evaluate(problem, layout, conditions, guess[:-1], drive)
        linear = linearise(values, guess[:-1])
        solution = Solution.after(engine(linear), guess, linear, (layout, free, conditions, values))
        image = solution.temperatures
        residual = image - guess
        size = float(np.abs(residual).max())
        spread = float(np.abs(image[0] - drive.inlet).max())
        if size <= TOLERANCE * spread + 1e-11 and shift <= TOLERANCE:
            return solution
        if not np.isfinite(size):
            raise FloatingPointError("a temperature is not finite")
        guess = accelerator.next(image, residual, size) if iteration else image
    where = float(layout.centres[np.abs(residual).max(axis=0).argmax()])
    raise SolveError(
        f"no steady state was found in {MOST_ITERATIONS} iterations: the temperatures near "
        f"z = {where:.3g} m still change by {size:.2g} K. Strong feedback between temperature, "
        "viscosity and voidage can leave a bed without one; move the velocity away from u_mf "
        "and u_t, or reduce the heating or cooling"
    )
