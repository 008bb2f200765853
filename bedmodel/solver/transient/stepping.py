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
from bedmodel.solver.equations.coefficients import Coefficients, Sinks
from bedmodel.solver.equations.linear import Linear
from bedmodel.solver.equations.mirror import mirrored
from bedmodel.solver.equations.scheme import add_storage, linearise, storage_lag
from bedmodel.solver.equations.temperatures import FLUID, PHASES, Temperatures
from bedmodel.solver.results.outlets import heat_loss
from bedmodel.solver.setup.drive import Drive
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.steady.balancing import balance
from bedmodel.solver.steady.solution import Solution
from bedmodel.solver.transient.settling import Settling
from bedmodel.solver.transient.stores import WALL, Stores

GAMMA = 1 - math.sqrt(0.5)
MOST_SOLVES = 40


@dataclass(frozen=True, eq=False)
class Stage:
    """The state at a time, per unit of cross-section.

    `heat` is what each store holds in each cell. `net_flux` is the heat that is supplied and
    carried in, less what is carried out and lost.
    """

    time: float
    solution: Solution
    heat: Array
    net_flux: float = 0.0


class Step(NamedTuple):
    """A step. `middle` lies at the share GAMMA of it.

    `slope` is the temperatures' rate of change at its end, `error` the estimate for each store, and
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


class _Storage(NamedTuple):
    """The heat that goes into the fluid and the solids over a stage: its `rate` at the guess."""

    rate: Array
    capacity: Array
    span: float
    sharp: bool
    downward: bool

    def add_to(self, linear: Linear, c: Coefficients) -> None:
        """Add it to balances that are in the flow's order."""
        rate, capacity, span = self.rate, self.capacity, self.span
        if self.downward:
            rate, capacity = rate[:, ::-1], capacity[:, ::-1]
        lag = storage_lag(linear, c.widths)
        if self.sharp:  # a stage too short for both gives up the second order for monotony
            lag *= span / np.maximum(_flush_time(lag, capacity, c.fluid.capacity), span)
        add_storage(linear, rate, capacity / span, lag)


def _with_storing_wall(c: Coefficients, conductance: Array, heat: Array) -> Coefficients:
    """Over a stage, storage draws on the wall as the room does. Both are per cross-section here."""
    assert c.sinks is not None
    area, to_room, from_room = c.sinks
    sinks = Sinks(area, to_room + conductance / area, from_room + heat / area)
    return replace(c, sinks=sinks)


class Stepper:
    """Advances the temperatures on the zones and the voidage of a steady solution."""

    def __init__(self, problem: Problem, bed: Solution, engine: Engine) -> None:
        self.problem, self.bed, self.engine = problem, bed, engine
        self.stores = Stores(problem, bed)
        self.capacity = self.stores.capacity(bed.conditions)
        c, capacity, temperatures = bed.coefficients, self.capacity, bed.temperatures
        #: The times in which the largest flow passes the tube, and could carry off all its heat.
        self._residence = float((capacity[FLUID] / c.fluid.capacity).sum())
        self.turnover = float((capacity / c.fluid.capacity).sum())
        if bed.downward:
            c, capacity = mirrored(c), capacity[:, ::-1]
            temperatures = Temperatures(temperatures.values[:, ::-1])
        lag = storage_lag(linearise(c, temperatures), c.widths)
        self._shortest = float(_flush_time(lag, capacity[PHASES], c.fluid.capacity).max()) / GAMMA

    def paces(self, begin: float, finish: float) -> tuple[float, float]:
        """Between two knots: the shortest useful step, and the time that the fluid takes to pass.

        A shorter step resolves a moving front no better, and may make it ripple.
        """
        schedule, c = self.problem.schedule, self.bed.coefficients
        share = max(schedule.stroke(begin, before=False).share, schedule.stroke(finish).share)
        if share == 1:
            return self._shortest, self._residence
        # A flow so slow that conduction outruns it across every cell carries no front.
        carried = c.fluid.capacity * share * c.widths > self.bed.conditions.conductivity
        return self._shortest / share if carried.any() else 0.0, self._residence / share

    def stage(
        self,
        time: float,
        guess: Temperatures,
        known: Array,
        span: float,
        care: Care,
        before: bool = True,
    ) -> Stage | None:
        """Solve heat = known + span · (the rate of gain at the end). None if that is too far.

        At a step of the schedule, `before` picks the side.
        """
        problem, layout, free, stores = self.problem, self.bed.layout, self.bed.free, self.stores
        drive, stroke = problem.schedule.at(time, before), problem.schedule.stroke(time, before)
        rig = problem.rig_at(stroke)
        settling = Settling(problem, care.reach)
        for _ in range(MOST_SOLVES):
            conditions = Conditions(rig, guess.fluid, guess.wall)
            state = coefficients.bed_state(conditions, layout, free, None, stroke.downward)
            values = coefficients.evaluate(problem, layout, state, guess, drive, stroke.downward)
            if stores.wall is not None:
                values = _with_storing_wall(values, stores.wall / span, known[WALL] / span)
            heat, capacity = stores.heat(guess), stores.capacity(conditions)
            rate = (heat - known)[PHASES] / span
            storage = _Storage(rate, capacity[PHASES], span, care.sharp, stroke.downward)
            balanced = balance(values, guess, self.engine, storage.add_to)
            solution, reached = (
                Solution(layout, free, state, values, balanced),
                balanced.temperatures,
            )
            change = Temperatures(reached.values - guess.values)
            if (following := settling.next_guess(guess, reached)) is None:
                carried = values.fluid.inlet - balanced.outflow
                net_flux = balanced.supplied + carried - heat_loss(problem, solution)
                return Stage(time, solution, heat + capacity * stores.of(change), net_flux)
            guess = following
        return None

    def step(
        self, start: Stage, time: float, slope: Temperatures | None, care: Care
    ) -> Step | None:
        """Step to a time. `slope` is the last step's, and None after a jump."""
        length, origin, stored = time - start.time, start.solution.temperatures, self.stores.of
        span = GAMMA * length
        guess = origin if slope is None else origin.advanced(slope, span)
        if not (middle := self.stage(start.time + span, guess, start.heat, span, care)):
            return None
        first = origin.slope_to(middle.solution.temperatures, span)
        if slope is None:  # what stores no heat may just have jumped
            first = self.stores.put(Temperatures(np.zeros_like(first.values)), stored(first))
        guess = middle.solution.temperatures.advanced(first, length - span)
        known = start.heat + (1 - GAMMA) / GAMMA * (middle.heat - start.heat)
        if not (end := self.stage(time, guess, known, span, care)):
            return None
        last = Temperatures(first.values + guess.slope_to(end.solution.temperatures, span).values)
        if slope is None:
            error = span * (stored(last) - stored(first))
        else:
            bend = stored(first) - (1 - GAMMA) * stored(slope) - GAMMA * stored(last)
            error = 2 / 3 * length * bend
        drives = self.problem.drive(start.time, before=False), self.problem.drive(time)
        return Step(start, middle, end, last, error, self._bounds(origin, drives))

    def _bounds(self, origin: Temperatures, drives: tuple[Drive, Drive]) -> tuple[float, float]:
        """The range of the starting and driving temperatures. A flux opens one side of it."""
        stored = self.stores.of(origin)
        drivers = [float(stored.min()), float(stored.max())]
        for inlet, outside in drives:
            if self.problem.resistance is None:
                outside = math.copysign(math.inf, outside) if outside else inlet
            drivers += [inlet, outside]
        if ambient := self.problem.case.wall.ambient:
            drivers.append(ambient.temperature)
        return min(drivers), max(drivers)

    def bounded(self, step: Step, slack: float) -> Step | None:
        """Move the heat that lies beyond the step's bounds into the front that it came from.

        No linear method of second order is free of overshoot at a jump. This keeps the energy,
        and changes less than the error that it removes. None if no front can take the heat.
        """
        solution = step.end.solution
        free, (low, high) = self.stores.of(solution.temperatures), step.bounds
        if low - slack <= free.min() and free.max() <= high + slack:
            return step
        held, capacity = free.clip(low, high), self.stores.capacity(solution.conditions)
        low, high = held.min(), held.max()
        front = (held - low) * (high - held)
        surplus, room = np.vdot(capacity, free - held), np.vdot(capacity, front)
        if abs(surplus) * (high - low) >= 0.2 * room:
            return None
        held += surplus / room * front
        moved = solution.with_temperatures(self.stores.put(solution.temperatures, held))
        heat = step.end.heat + capacity * (held - free)
        return step._replace(end=replace(step.end, solution=moved, heat=heat))
