"""Choosing a stage's next guess, so that it settles even where the specific heat has a peak."""

import numpy as np

from bedmodel.solver.equations.temperatures import FLUID, JACKET, Temperatures
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.steady.relaxation import LocalDamping

#: Guesses are damped after this many solves.
PLAIN_SOLVES = 6
#: A temperature may miss the one that its heat stands for by this share of a stage's reach.
MISMATCH = 0.01


class Settling:
    """Newton's method in the temperature leaps to and fro across a peak of the specific heat.

    So a fluid with such a peak goes no further than the heat of its linearised step would take it.
    """

    def __init__(self, problem: Problem, reach: float) -> None:
        fluids = {FLUID: problem.rig.fluid}
        if problem.stream:
            fluids[JACKET] = problem.stream.fluid
        self._peaked = {row: fluid for row, fluid in fluids.items() if fluid.peaked}
        self._reach, self._solves, self._damping = reach, 0, LocalDamping()

    def next_guess(self, guess: Temperatures, solved: Temperatures) -> Temperatures | None:
        """The temperatures to linearise about next. None if those that were solved will do."""
        settled = np.abs(solved.values - guess.values).max() <= self._reach
        if not self._peaked:
            return None if settled else solved
        values = solved.values.copy()
        for row, fluid in self._peaked.items():
            start, end = guess.values[row], solved.values[row]
            by_heat = fluid.heated_like(start, end)
            if np.abs(by_heat - end).max() > MISMATCH * self._reach:
                settled = False
            values[row] = np.where(np.abs(by_heat - start) < np.abs(end - start), by_heat, end)
        if settled:
            return None
        self._solves += 1
        if self._solves > PLAIN_SOLVES:
            values = self._damping(values, values - guess.values, 0.0)
        return Temperatures(values)
