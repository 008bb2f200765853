"""From the value that meets a target nominally to the one that meets it with a given chance."""

import math
from functools import cache

import numpy as np

from bedmodel.bisection import bisect
from bedmodel.display import chance
from bedmodel.errors import BedModelError, SolveError
from bedmodel.solver import solve
from bedmodel.studies.sizing.search import SizingRequest
from bedmodel.studies.targets import COUNT, VARIABLES, values_around
from bedmodel.studies.uncertainty.bands import with_opinions
from bedmodel.studies.uncertainty.sampling import Ensemble, quantile
from bedmodel.studies.uncertainty.sources import sources_of

#: The search gives up at this many times the nominal value, or at one over it.
FARTHEST = 30.0


def confident_value(request: SizingRequest, nominal: float, confidence: float) -> float:
    """The value near a nominal one with which the target is met as often as asked.

    The search runs in the logarithm of the value over the nominal one.
    """
    from scipy.optimize import brentq

    target, chances = request.target, dict[float, float]()
    losses: dict[float, float] = {}

    def value_at(stretch: float) -> float:
        shares = np.array([math.exp(stretch)])
        return float(values_around(request.case, request.key, nominal * (1 - 1e-12), shares)[0])

    @cache
    def surplus(value: float) -> float:
        """How far past the target the sample at the confidence lies, as a share of the way."""
        try:
            result = with_opinions(solve(request.design(value)))
            ensemble = Ensemble(result.case, sources_of(result.case, result), None, confidence)
        except SolveError:
            return -1.0
        progress = ensemble.progress(target)
        chances[value] = float(np.mean(progress >= 1 - 1e-9))
        losses[value] = float(np.mean(progress == 0))
        return quantile(progress, 1 - confidence) - 1

    if abs(first := surplus(value_at(0.0))) < 1e-8:
        return nominal
    step = _first_step(request, nominal, value_at(0.01), first)
    near, far = 0.0, step
    while (surplus(value_at(far)) < 0) == (first < 0):
        if abs(far) >= math.log(FARTHEST):
            best = max(chances, key=lambda value: chances[value])
            text = f"the most is {chance(chances[best])}, at {request.show(best)}"
            if losses[best]:
                text += f", where {chance(losses[best])} of the samples lose solids or fail"
            raise SolveError(
                f"no {VARIABLES[request.key]} gives {target} with {chance(confidence)} confidence: "
                f"{text}; `bedmodel uncertainty` says why"
            )
        near, far = far, math.copysign(min(2 * abs(far), math.log(FARTHEST)), far)
    good, bad = (far, near) if first < 0 else (near, far)
    if request.key == COUNT:
        ends = round(value_at(good)), round(value_at(bad))
        return bisect(lambda count: surplus(float(count)) >= 0, *ends)[0]
    return value_at(float(brentq(lambda x: surplus(value_at(x)), good, bad, xtol=1e-5)))


def _first_step(request: SizingRequest, nominal: float, beside: float, surplus: float) -> float:
    """A step that makes up a surplus with some to spare, by the slope of the nominal run."""
    try:
        ends = [request.target.progress(solve(request.design(x))) for x in (nominal, beside)]
    except BedModelError:
        return math.copysign(0.1, surplus)
    slope = (ends[1] - ends[0]) / 0.01 or 1.0
    step = -1.3 * surplus / slope
    return math.copysign(min(max(abs(step), 0.02), 0.7), step)
