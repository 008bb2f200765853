"""The heated length that meets a target, in a few solves.

A design needs dozens of lengths, so it follows the transfer units, which grow almost in step with
the length, where `size` scans every value.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.display import show
from bedmodel.errors import ImpossibleError, SolveError
from bedmodel.solver.results.result import Result
from bedmodel.studies.design.request import BAFFLE_SPACING, DesignRequest
from bedmodel.studies.pinch import mixing_pinch

#: The bounds of a heated length in m, and of the whole way through a folded tube.
SHORTEST, LONGEST, LONGEST_WAY = 1e-3, 300.0, 900.0
_MOST_STEPS = 60
#: One step changes the length by at most this factor.
_STRIDE = 10.0
#: A length with no steady state may have a neighbour with one, so this many are tried.
_NUDGES = 3


class Length(NamedTuple):
    """A heated length, and the last run that was made on the way to it."""

    value: float
    near: Result


def progress(request: DesignRequest, result: Result) -> float:
    """The share of the way to the target that a run has come."""
    target = request.target
    return 1 + (target.measure(result) - target.value) / target.change


def _excess(request: DesignRequest, result: Result) -> float:
    """The logarithm of a run's transfer units over those that the target needs."""
    done = max(progress(request, result), 1e-12)
    if request.outside is None:
        return math.log(done)
    inlet = result.inlet_temperature
    reached = (result.outlet_temperature - inlet) / (request.outside - inlet)
    if not 0 < max(reached, reached / done) < 1 - 1e-12:
        return math.log(done)
    return math.log(math.log1p(-reached) / math.log1p(-reached / done))


def _out_of_range(result: Result, length: float, too_long: bool) -> SolveError:
    if not too_long:
        return SolveError(mixing_pinch(result) or f"{show(length, 'm')} of tube are not enough")
    if keys.lookup(result.case, BAFFLE_SPACING):
        return SolveError(f"less than one {BAFFLE_SPACING} of tube is enough; shorten that")
    return SolveError(f"less than {show(length, 'm')} of tube is enough")


def length_for(
    request: DesignRequest, variant: Callable[[float], Case], guess: float, tolerance: float = 2e-3
) -> Length:
    """The length at which a variant meets the target. The last step is within the tolerance."""
    shortest = max(SHORTEST, keys.lookup(request.case, BAFFLE_SPACING) or 0.0)
    longest = LONGEST_WAY if request.pass_length else LONGEST
    short, long = 0.0, math.inf
    failure: SolveError | None = None
    earlier: tuple[float, float] | None = None
    length, nudges = guess, _NUDGES
    for _ in range(_MOST_STEPS):
        length = min(max(length, shortest), longest)
        try:
            result = request.solve(variant(length))
        except SolveError as error:
            if nudges and not isinstance(error, ImpossibleError):
                length, nudges = 1.02 * length, nudges - 1
                continue
            # A fluid that boils or freezes has had too long a tube.
            if length == shortest or length < 1.001 * short:
                raise
            failure, long = error, length
            length = math.sqrt(short * long) if short else length / _STRIDE
            continue
        excess, slope = _excess(request, result), 1.0
        if earlier and earlier[0] != length:
            slope = max((excess - earlier[1]) / math.log(length / earlier[0]), 1e-3)
        step = min(max(-excess / slope, -math.log(_STRIDE)), math.log(_STRIDE))
        if abs(step) < tolerance and shortest <= length * math.exp(step):
            return Length(length * math.exp(step), result)
        if length == (shortest if excess > 0 else longest):
            raise _out_of_range(result, length, too_long=excess > 0)
        if excess > 0:
            long, failure = length, None
        else:
            short = length
        if failure and long < 1.001 * short:
            raise failure
        if long < (1 + tolerance) * short and not failure:
            return Length(long, result)
        earlier, length = (length, excess), length * math.exp(step)
        if not short < length < long:
            length = math.sqrt(short * long)
    raise failure or SolveError("the search for the length does not settle")
