"""The steady state: coefficients, zones and temperatures, iterated until they agree."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from bedmodel.basics import Array, largest
from bedmodel.closures.conditions import Conditions
from bedmodel.errors import SolveError
from bedmodel.solver.engines import Engine
from bedmodel.solver.equations import coefficients
from bedmodel.solver.equations.temperatures import Temperatures
from bedmodel.solver.setup.drive import Drive, Stroke
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.zones import Layout, Zoning, free_voidage
from bedmodel.solver.steady.balancing import balance
from bedmodel.solver.steady.relaxation import Anderson, LocalDamping
from bedmodel.solver.steady.solution import Solution, first_guess

#: The error left in any temperature, as a share of the fluid's rise; and in the bed's boundary,
#: as a share of the bed's height.
TOLERANCE = 1e-7
FAST_ITERATIONS = 40
DAMPED_ITERATIONS = 300
RESTARTS = 4
_FEEDBACK = (
    "Strong feedback between temperature, viscosity and voidage can leave a bed without one; move "
    "the velocity away from u_mf and u_t, or reduce the heating or cooling"
)


def _left(before: float, last: float) -> float:
    """The error after two changes: the next change while they fall fast, and else the last."""
    return last * max(last / before, 1e-2) if last < 0.05 * before else last


def _shift(earlier: Layout, later: Layout) -> float:
    """How far the bed's boundary has moved, over the bed's height. Over 1 if into another cell."""
    moved = largest(np.abs(later.faces - earlier.faces)) / float(later.faces[later.bed_top])
    return moved if later.packed_start == earlier.packed_start else moved + 1


class _UnsettledError(SolveError):
    """An iteration ran out of steps."""


class _Iteration:
    """Solves the linearised balances over and over, with coefficients from the last guess."""

    def __init__(
        self, problem: Problem, engine: Engine, drive: Drive, stroke: Stroke, cells: int
    ) -> None:
        self.problem, self.engine, self.drive = problem, engine, drive
        self.rig, self.downward = problem.rig_at(stroke), stroke.downward
        self.guess = self.reached = first_guess(problem, cells, drive, drive.inlet)

    def settle(self, layout: Layout, free: Array | None = None) -> Solution:
        """Converge on a layout that stays as it is; and on a voidage, if one is given."""
        with suppress(_UnsettledError, FloatingPointError):
            return self.run(layout, free, Anderson(), FAST_ITERATIONS)
        for _ in range(RESTARTS):
            with suppress(_UnsettledError):
                return self.run(layout, free, LocalDamping(), DAMPED_ITERATIONS)
            self.guess = self.reached
            with suppress(_UnsettledError, FloatingPointError):
                return self.run(layout, free, Anderson(), FAST_ITERATIONS)
        return self.run(layout, free, LocalDamping(), DAMPED_ITERATIONS)

    def run(
        self,
        layout: Layout,
        free: Array | None,
        relax: Callable[[Array, Array, float], Array],
        most: int,
        zoning: Zoning | None = None,
    ) -> Solution:
        """Iterate at most `most` times. With `zoning`, the bed's boundary moves as well."""
        problem, drive, guess = self.problem, self.drive, self.guess
        size = shift = last_shift = 0.0
        expanding = free is None and problem.start == "fluidized"
        for _ in range(most):
            conditions = Conditions(self.rig, guess.fluid, guess.wall)
            if expanding:
                free = free_voidage(
                    problem.closures["expansion"], conditions, layout.centres, problem.loop
                )
                if zoning:
                    earlier, layout = layout, zoning.fit(layout, free)
                    last_shift, shift = shift, _shift(earlier, layout)
            state = coefficients.bed_state(conditions, layout, free, problem.loop, self.downward)
            values = coefficients.evaluate(problem, layout, state, guess, drive, self.downward)
            solution = Solution(layout, free, state, values, balance(values, guess, self.engine))
            image = solution.temperatures
            residual = image.values - guess.values
            before, size = size, largest(np.abs(residual))
            spread = largest(np.abs(image.fluid - drive.inlet))
            settled = _left(before, size) <= TOLERANCE * spread + 1e-11
            if settled and _left(last_shift, shift) <= TOLERANCE:
                self.guess = image
                return solution
            if not math.isfinite(size):
                raise FloatingPointError("a temperature is not finite")
            guess = self.reached = Temperatures(relax(image.values, residual, size))
        where = float(layout.centres[np.abs(residual).max(axis=0).argmax()])
        raise _UnsettledError(
            f"no steady state was found: the temperatures near z = {where:.3g} m still change by "
            f"{size:.2g} K from one iteration to the next. {_FEEDBACK}"
        )


def _bracket_boundary(iteration: _Iteration, zoning: Zoning) -> Solution:
    """Find the bed's boundary by root-finding, where moving it with the iteration flaps."""
    from scipy.optimize import brentq

    stock = iteration.problem.stock or 0.0
    tried: dict[float, tuple[float, Solution]] = {}

    def surplus(filling: float) -> float:
        if filling == 0:
            return -1.0
        if filling not in tried:
            solution = iteration.settle(zoning.filled(filling))
            tried[filling] = solution.solids / stock - 1, solution
        excess = tried[filling][0]
        return excess if abs(excess) > TOLERANCE else 0.0

    if (excess := surplus(1.0)) <= 0:
        full = tried[1.0][1]
        return replace(full, layout=replace(full.layout, lost=-excess))
    root = float(brentq(surplus, 0.0, 1.0, xtol=1e-15, disp=False))
    if abs(surplus(root)) > 10 * TOLERANCE:
        raise SolveError(f"no steady state was found: no bed height holds the solids. {_FEEDBACK}")
    return tried[root][1]


def solve_steady(
    problem: Problem,
    cells: int,
    engine: Engine,
    time: float | None = None,
    bed: Solution | None = None,
) -> Solution:
    """Iterate to the steady state of the values at a time.

    By default those are the final ones, with the largest flow. With `bed`, the zones and the
    voidage of that solution are kept.
    """
    schedule = problem.schedule
    iteration = _Iteration(problem, engine, schedule.at(time), schedule.stroke(time), cells)
    if bed is not None:
        return iteration.settle(bed.layout, bed.free)
    zoning = Zoning(problem, cells)
    if not zoning.moving:
        return iteration.settle(zoning.first())
    with suppress(_UnsettledError, FloatingPointError):
        return iteration.run(zoning.first(), None, Anderson(), FAST_ITERATIONS, zoning)
    with suppress(_UnsettledError, FloatingPointError):
        return iteration.run(zoning.first(), None, LocalDamping(), DAMPED_ITERATIONS, zoning)
    return _bracket_boundary(iteration, zoning)
