"""One step in time: a two-stage, second-order, L-stable implicit Runge-Kutta method.

Each stage is one backward Euler solve of the scheme, with the heat that the cells store added.
The stored heat itself is what is integrated, so energy is conserved with any properties.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.closures.conditions import Conditions
from bedmodel.solver.engines import Engine
from bedmodel.solver.equations import coefficients
from bedmodel.solver.equations.scheme import add_storage, linearise, storage_lag
from bedmodel.solver.equations.temperatures import FLUID, PHASES, Temperatures
from bedmodel.solver.setup.drive import Drive
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.steady.solution import Solution

GAMMA = 1 - math.sqrt(0.5)
MOST_SOLVES = 40


@dataclass(frozen=True, eq=False)
class Stage:
    """The state at a time. `heat` is what fluid and solids hold in each cell, in J/m²."""

    time: float
    solution: Solution
    heat: Array

    @property
    def net_flux(self) -> float:
        """The heat that enters by the wall and the inlet, less what leaves, in W/m²."""
        solution = self.solution
        return solution.wall_heat + solution.coefficients.fluid.inlet - solution.outflow


class Step(NamedTuple):
    """A step. `middle` lies at the share GAMMA of it.

    `slope` is the temperatures' rate of change at its end, `error` the estimate for T and θ, and
    `bounds` the range that the physics allows them.
    """

    start: Stage
    middle: Stage
    end: Stage
    slope: Temperatures
    error: Array
    bounds: tuple[float, float]


class Care(NamedTuple):
    """How to solve a stage.

    It is solved again if it ends more than `reach` kelvin from where it was linearised. `sharp`
    says that a jump is still passing through the fluid.
    """

    reach: float
    sharp: bool = False


def between(stages: Array, shares: Array) -> Array:
    """The method's own second-order interpolant of values at a step's start, middle and end."""
    start = stages[0]
    bulge = shares * (1 - shares) / (2 * (1 - GAMMA) * GAMMA**2)
    weights = np.array([bulge, shares - GAMMA * bulge]).T
    changes = weights @ (stages[1:] - start).reshape(2, -1)
    values: Array = start + changes.reshape(-1, *start.shape)
    return values


def _flush_time(lag: Array, capacity: Array, flow: Array) -> Array:
    """The shortest stage over which each cell's storage cannot make the next cell undershoot."""
    time: Array = (lag * capacity).sum(axis=0) / flow
    return time


class Stepper:
    """Advances the temperatures on the zones and the voidage of a steady solution."""

    def __init__(self, problem: Problem, bed: Solution, engine: Engine) -> None:
        self.problem, self.bed, self.engine = problem, bed, engine
        widths, voidage = bed.layout.widths, bed.state.voidage
        self._fluid_volume = voidage * widths
        self._solids_capacity = coefficients.solids_capacity(problem, voidage) * widths
        self.capacity = self._capacity(bed.conditions)
        flow = bed.coefficients.fluid.capacity
        #: The times in which the fluid passes the tube, and could carry off all its heat.
        self.residence = float((self.capacity[FLUID] / flow).sum())
        self.turnover = float((self.capacity / flow).sum())
        lag = storage_lag(bed.linear, widths)
        #: A step shorter than this resolves a moving front no better, and may make it ripple.
        self.shortest = float(_flush_time(lag, self.capacity, flow).max()) / GAMMA

    def _capacity(self, conditions: Conditions) -> Array:
        fluid = self._fluid_volume * conditions.density * conditions.specific_heat
        return np.array([fluid, self._solids_capacity])

    def heat(self, temperatures: Temperatures) -> Array:
        """What fluid and solids hold in each cell."""
        fluid = self._fluid_volume * self.problem.rig.fluid.heat_content(temperatures.fluid)
        return np.array([fluid, self._solids_capacity * temperatures.particle])

    def stage(
        self, time: float, drive: Drive, guess: Temperatures, known: Array, span: float, care: Care
    ) -> Stage | None:
        """Solve heat = known + span · (the rate of gain at the end). None if that is too far."""
        problem, layout, free = self.problem, self.bed.layout, self.bed.free
        for _ in range(MOST_SOLVES):
            conditions = Conditions(problem.rig, guess.fluid, guess.wall)
            state = coefficients.bed_state(conditions, layout, free)
            values = coefficients.evaluate(problem, layout, state, guess, drive)
            linear = linearise(values, guess)
            heat, capacity = self.heat(guess), self._capacity(conditions)
            lag = storage_lag(linear, layout.widths)
            if care.sharp:  # a stage too short for both gives up the second order for monotony
                lag *= span / np.maximum(_flush_time(lag, capacity, values.fluid.capacity), span)
            add_storage(linear, (heat - known) / span, capacity / span, lag)
            change = self.engine(linear)
            solution = Solution.after(change, guess, linear, (layout, free, state, values))
            if np.abs(solution.temperatures.values - guess.values).max() <= care.reach:
                return Stage(time, solution, heat + capacity * change[PHASES])
            guess = solution.temperatures
        return None

    def step(
        self, start: Stage, time: float, slope: Temperatures | None, care: Care
    ) -> Step | None:
        """Step to a time. `slope` is the last step's, and None after a jump."""
        length, origin = time - start.time, start.solution.temperatures
        span = GAMMA * length
        early, late = self.problem.drive(start.time + span), self.problem.drive(time)
        guess = origin if slope is None else origin.advanced(slope, span)
        if not (middle := self.stage(start.time + span, early, guess, start.heat, span, care)):
            return None
        first = origin.slope_to(middle.solution.temperatures, span)
        if slope is None:  # the wall and the jacket may just have jumped
            first = Temperatures(np.zeros_like(first.values)).with_phases(first.phases)
        guess = middle.solution.temperatures.advanced(first, length - span)
        known = start.heat + (1 - GAMMA) / GAMMA * (middle.heat - start.heat)
        if not (end := self.stage(time, late, guess, known, span, care)):
            return None
        last = Temperatures(first.values + guess.slope_to(end.solution.temperatures, span).values)
        if slope is None:
            error = span * (last.phases - first.phases)
        else:
            bend = first.phases - (1 - GAMMA) * slope.phases - GAMMA * last.phases
            error = 2 / 3 * length * bend
        bounds = self._bounds(origin, (self.problem.drive(start.time, before=False), late))
        return Step(start, middle, end, last, error, bounds)

    def _bounds(self, origin: Temperatures, drives: tuple[Drive, Drive]) -> tuple[float, float]:
        """The range of the starting and driving temperatures. A flux opens one side of it."""
        drivers = [float(origin.phases.min()), float(origin.phases.max())]
        for inlet, outside in drives:
            if self.problem.resistance is None:
                outside = math.copysign(math.inf, outside) if outside else inlet
            drivers += [inlet, outside]
        return min(drivers), max(drivers)

    def bounded(self, step: Step, slack: float) -> Step | None:
        """Move the heat that lies beyond the step's bounds into the front that it came from.

        No linear method of second order is free of overshoot at a jump. This keeps the energy,
        and changes less than the error that it removes. None if no front can take the heat.
        """
        solution = step.end.solution
        free, (low, high) = solution.temperatures.phases, step.bounds
        if low - slack <= free.min() and free.max() <= high + slack:
            return step
        held, capacity = free.clip(low, high), self._capacity(solution.conditions)
        low, high = held.min(), held.max()
        front = (held - low) * (high - held)
        surplus, room = np.vdot(capacity, free - held), np.vdot(capacity, front)
        if abs(surplus) * (high - low) >= 0.2 * room:
            return None
        held += surplus / room * front
        temperatures = solution.temperatures.with_phases(held)
        heat = step.end.heat + capacity * (held - free)
        return step._replace(
            end=Stage(step.end.time, replace(solution, temperatures=temperatures), heat)
        )
