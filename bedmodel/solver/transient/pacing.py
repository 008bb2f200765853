"""Error control: how long each step in time is."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bedmodel.basics import Array
from bedmodel.errors import SolveError
from bedmodel.solver.equations.coefficients import WALL_STORE
from bedmodel.solver.equations.temperatures import Temperatures
from bedmodel.solver.transient.stepping import Stage, Step, StepControl, Stepper

#: The error that may build up in one response time, as a share of the change that is under way.
TOLERANCE = 1.5e-3
#: A step may have this share of that error, however short it is.
LEAST_SHARE = 0.005
#: How far from its linearisation a stage may end, and how far beyond its bounds a step may, as
#: shares of the change that is under way.
LINEAR_RANGE = 0.05
SLACK = 1e-8


def _excess(stepper: Stepper, step: Step, allowed: float) -> tuple[float, float]:
    """A step's largest error, and its error in the tube's mean, over what is allowed."""
    heat, capacity = step.error * stepper.capacity, stepper.capacity
    local = float((np.abs(heat).sum(axis=0) / capacity.sum(axis=0)).max())
    mean = abs(float(heat.sum() / capacity.sum()))
    # What the wall takes too much, the bed takes too little, so the tube's mean would hide it.
    if (wall := stepper.stores.wall) is not None and wall.any():
        mean = max(mean, abs(float(heat[WALL_STORE].sum() / wall.sum())))
    return max(local, mean) / allowed, mean / allowed


def _growth(excess: float) -> float:
    return min(max(0.9 * math.pow(max(excess, 1e-9), -0.45), 0.2), 4.0)


def steps(stepper: Stepper, start: Stage, times: Array, scale: float) -> Iterator[Step]:
    """Steps from the start to the last output time, which land on every time of every schedule.

    `scale` is the size of the whole change, in K.
    """
    problem, duration = stepper.problem, float(times[-1])
    horizon = min(float(times[1]), 0.05 * stepper.turnover)
    state, length, rate, jump = start, 0.0, math.inf, 0.0
    slope: Temperatures | None = None
    rippling = False
    for begin, finish in pairwise(problem.schedule.knots):
        shortest, residence = stepper.time_scales(begin, finish)
        if slope is None or problem.schedule.jumps_at(begin):
            slope, rate, jump = None, math.inf, begin
            length = max(shortest, 0.02 * horizon)
            # What jumps has no interpolant in the first step, so that holds no output time.
            finish_first = float(times[times.searchsorted(begin, "right")])
            length = min(length, finish_first - begin)
        while state.time < finish:
            left = finish - state.time
            time = finish if left <= length * (1 + 1e-9) else state.time + min(length, left / 2)
            taken, age = time - state.time, time - jump
            # The tolerance follows the change that is under way, so that a small step after a
            # large one, and the tail of a response, are followed as well as the first.
            change = min(max(rate * stepper.turnover, 0.02 * scale), scale)
            # Errors add up over the time since the last jump, until the flow has flushed them
            # out. Those made well before the first output have faded by then.
            memory = min(age, stepper.turnover) * min(age / horizon, 1.0)
            allowed = TOLERANCE * change * min(max(taken / memory, LEAST_SHARE), 1.0)
            # The last step leaves no later one to make up for its linearisation.
            tolerance = LINEAR_RANGE * change * (1e-3 if time == duration else 1.0)
            control = StepControl(tolerance, monotone=age < residence or rippling)
            step = stepper.step(state, time, slope, control)
            step = step and stepper.bounded(step, SLACK * scale + 1e-11)
            # A step too short to carry a front makes it ripple, and so would a shorter one.
            rippling = (rippling or not step) and taken < shortest
            local, mean = _excess(stepper, step, allowed) if step else (4.0, 4.0)
            length = max(taken * _growth(local), min(shortest, taken * _growth(mean)))
            if step and (local <= 1 or (mean <= 1 and taken <= shortest * (1 + 1e-6))):
                yield step
                state, slope, rate = step.end, step.slope, float(np.abs(step.slope.phases).max())
            elif length < 1e-13 * max(state.time, horizon):
                raise SolveError(
                    f"the transient cannot pass t = {state.time:.6g} s, where its steps shrink to "
                    "nothing; make the schedule gentler there"
                )
