"""The steady state: coefficients, zones and temperatures, iterated until they agree."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from bedmodel.basics import Array
from bedmodel.closures.conditions import Conditions
from bedmodel.display import show_plain
from bedmodel.errors import SolveError
from bedmodel.solver.engines import Engine
from bedmodel.solver.engines.solution import Solution, first_guess, solve_about
from bedmodel.solver.equations.temperatures import Temperatures
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.schedule import BoundaryValues
from bedmodel.solver.setup.zones import Layout, Zoning, voidage_by_law
from bedmodel.solver.steady.relaxation import Anderson, LocalDamping

#: The error left in any temperature, as a share of the fluid's rise; and in the bed's boundary,
#: as a share of the bed's height.
TOLERANCE = 1e-7
FAST_ITERATIONS = 40
DAMPED_ITERATIONS = 300
RESTARTS = 4
NEARBY_ITERATIONS = 8
_FEEDBACK = (
    "Strong feedback between temperature, viscosity and voidage can leave a bed without one; move "
    "the velocity away from u_mf and u_t, or reduce the heating or cooling"
)


def _error_left(before: float, last: float) -> float:
    """The error after two changes: the next change while they fall fast, and else the last."""
    return last * max(last / before, 1e-2) if last < 0.05 * before else last


def _shift(earlier: Layout, later: Layout) -> float:
    """How far the bed's boundary has moved, over the bed's height. Over 1 if into another cell."""
    moved = float(np.abs(later.faces - earlier.faces).max() / later.faces[later.bed_top])
    return moved if later.packed_start == earlier.packed_start else moved + 1


class _NotConvergedError(SolveError):
    """An iteration ran out of steps."""


class _Iteration:
    """Solves the linearised balances over and over, with coefficients from the last guess."""

    def __init__(
        self, problem: Problem, engine: Engine, boundary: BoundaryValues, cells: int
    ) -> None:
        self.problem, self.engine, self.boundary = problem, engine, boundary
        self.system = problem.system_at(boundary)
        #: Where the next attempt starts, and where the last one had got to.
        self.start = self.reached = first_guess(problem, cells, boundary, boundary.inlet)

    def converge(self, layout: Layout, free_voidage: Array | None = None) -> Solution:
        """Converge on a layout that stays as it is; and on a voidage, if one is given."""
        with suppress(_NotConvergedError, FloatingPointError):
            return self.run(layout, free_voidage, Anderson(), FAST_ITERATIONS)
        for _ in range(RESTARTS):
            with suppress(_NotConvergedError):
                return self.run(layout, free_voidage, LocalDamping(), DAMPED_ITERATIONS)
            self.start = self.reached
            with suppress(_NotConvergedError, FloatingPointError):
                return self.run(layout, free_voidage, Anderson(), FAST_ITERATIONS)
        return self.run(layout, free_voidage, LocalDamping(), DAMPED_ITERATIONS)

    def solve_once(
        self, guess: Temperatures, layout: Layout, free_voidage: Array | None, zoning: Zoning | None
    ) -> Solution:
        """Expand the bed at a guess unless its voidage is given, fit the zones, and solve."""
        problem, conditions = self.problem, Conditions(self.system, guess.fluid, guess.wall)
        if free_voidage is None and problem.inlet_regime == "fluidized":
            law = problem.closures["expansion"]
            free_voidage = voidage_by_law(law, conditions, layout.centres, problem.loop)
            layout = zoning.fit(layout, free_voidage) if zoning else layout
        return solve_about(
            problem, self.engine, self.boundary, layout, free_voidage, guess, conditions
        )

    def run(
        self,
        layout: Layout,
        free_voidage: Array | None,
        relax: Callable[[Array, Array], Array],
        most: int,
        zoning: Zoning | None = None,
    ) -> Solution:
        """Iterate at most `most` times. With `zoning`, the bed's boundary moves as well."""
        guess = self.start
        size = shift = last_shift = 0.0
        for _ in range(most):
            solution = self.solve_once(guess, layout, free_voidage, zoning)
            if zoning:
                last_shift, shift = shift, _shift(layout, solution.layout)
            layout = solution.layout
            solved = solution.temperatures
            change = solved.values - guess.values
            last_size, size = size, float(np.abs(change).max())
            rise = np.abs(solved.fluid - self.boundary.inlet).max()
            close = _error_left(last_size, size) <= TOLERANCE * rise + 1e-11
            if close and _error_left(last_shift, shift) <= TOLERANCE:
                self.start = solved
                return solution
            if not math.isfinite(size):
                raise FloatingPointError("a temperature is not finite")
            guess = self.reached = Temperatures(relax(solved.values, change))
        where = float(layout.centres[np.abs(change).max(axis=0).argmax()])
        raise _NotConvergedError(
            f"no steady state was found: the temperatures near z = {show_plain(where, 'm')} "
            f"still change by "
            f"{show_plain(size, 'delta K', 2)} from one iteration to the next. {_FEEDBACK}"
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
            solution = iteration.converge(zoning.filled(filling))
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
    surface: float | None = None,
) -> Solution:
    """Iterate to the steady state of the values at a time.

    By default those are the final ones, with the largest flow. With `bed`, the zones and the
    voidage of that solution are kept. With `surface`, a free bed is trimmed to that height.
    """
    iteration = _Iteration(problem, engine, problem.boundary_values(time), cells)
    if bed is not None:
        return iteration.converge(bed.layout, bed.free_voidage)
    zoning = Zoning(problem, cells, surface)
    if not zoning.moving:
        return iteration.converge(zoning.first())
    with suppress(_NotConvergedError, FloatingPointError):
        return iteration.run(zoning.first(), None, Anderson(), FAST_ITERATIONS, zoning)
    with suppress(_NotConvergedError, FloatingPointError):
        return iteration.run(zoning.first(), None, LocalDamping(), DAMPED_ITERATIONS, zoning)
    return _bracket_boundary(iteration, zoning)


def solve_near(
    problem: Problem, guess: Temperatures, tolerance: Array, engine: Engine, surface: float | None
) -> Solution:
    """The steady state from a guess that is close to it, mostly in one solve.

    `tolerance` is the mean change in K within which each row of temperatures has converged.
    """
    cells = len(guess.fluid)
    iteration = _Iteration(problem, engine, problem.boundary_values(), cells)
    zoning = Zoning(problem, cells, surface)
    layout = zoning.first()
    with suppress(FloatingPointError):
        for _ in range(NEARBY_ITERATIONS):
            solution = iteration.solve_once(guess, layout, None, zoning if zoning.moving else None)
            change = np.abs(solution.temperatures.values - guess.values).sum(axis=1) / cells
            if (change <= tolerance).all():
                return solution
            guess, layout = solution.temperatures, solution.layout
    return solve_steady(problem, cells, engine, surface=surface)
