"""A table that is fine wherever the properties bend, as they do sharply near a critical point.

The enthalpy is the integral of a piecewise linear specific heat. An interval is halved until the
specific heat in its middle, and its integral, agree with CoolProp's specific heat and enthalpy. So
a small difference of enthalpy is as good as a large one.
"""

import math
from itertools import pairwise

import numpy as np

from bedmodel.basics import Array
from bedmodel.materials.coolprop.library import FAILURES
from bedmodel.materials.coolprop.region import Region, Sample
from bedmodel.materials.fluid import PropertyCurve

#: The error allowed before an interval's middle is added, which then leaves about a quarter of it.
TOLERANCE = 4e-4
#: The first intervals are this share of their temperature.
FIRST_WIDTH = 0.02
#: The narrowest intervals in K: for density and enthalpy, and for the transport properties.
NARROWEST, NARROWEST_TRANSPORT = 1e-7, 1e-2
#: The widest hole in a transport property that is bridged, in K.
WIDEST_HOLE = 5.0
MOST_POINTS = 20_000


def _exists(point: Sample) -> bool:
    return math.isfinite(point.enthalpy + point.density + point.specific_heat)


def _bends(first: float, middle: float, last: float) -> bool:
    return abs((first + last) / 2 - middle) > TOLERANCE * middle


def _integrates(first: Sample, last: Sample) -> bool:
    """Whether the trapezoid of the specific heat is the gain of enthalpy, within its rounding."""
    gain = (first.specific_heat + last.specific_heat) / 2 * (last.temperature - first.temperature)
    return abs(gain - (last.enthalpy - first.enthalpy)) <= TOLERANCE * gain + 1e-3


def _too_wide(first: Sample, middle: Sample, last: Sample) -> bool:
    width, points = last.temperature - first.temperature, (first, middle, last)
    if width < NARROWEST or not any(map(_exists, points)):
        return False
    if not (_integrates(first, middle) and _integrates(middle, last)):
        return True
    if _bends(*(p.specific_heat for p in points)) or _bends(*(p.density for p in points)):
        return True
    for values in ([p.conductivity for p in points], [p.viscosity for p in points]):
        patchy = 0 < sum(map(math.isnan, values)) < 3
        if (patchy and width > 1.0) or (_bends(*values) and width > NARROWEST_TRANSPORT):
            return True
    return False


def sample(region: Region, anchor: float) -> list[Sample]:
    """The points of the unbroken stretch around a temperature that meets the tolerance."""

    def at(temperature: float) -> Sample:
        try:
            return region.point(temperature)
        except FAILURES:
            return Sample(temperature)

    def walk(start: Sample, end: float) -> list[Sample]:
        """The points from one towards a temperature, as far as they can be trusted."""
        count = math.ceil(abs(math.log(end / start.temperature)) / FIRST_WIDTH)
        done = [start]
        for target in np.geomspace(start.temperature, end, count + 1)[1:].tolist():
            ahead = [at(target)]
            while ahead:
                middle = at((done[-1].temperature + ahead[-1].temperature) / 2)
                trio = sorted([done[-1], middle, ahead[-1]])
                if _too_wide(*trio):
                    ahead.append(middle)
                elif all(_integrates(*pair) for pair in pairwise(trio)) and len(done) < MOST_POINTS:
                    done += [middle, ahead.pop()]
                else:
                    return done
        return done

    if not _exists(start := at(anchor)):
        return []
    return walk(start, region.low)[:0:-1] + walk(start, region.high)


def transport_curve(temperatures: Array, values: Array, anchor: float) -> PropertyCurve | None:
    """A transport property, up to the wide holes on either side of a temperature."""
    known = np.isfinite(values)
    nodes, found = np.asarray(temperatures)[known], np.asarray(values)[known]
    skipped = np.diff(np.flatnonzero(known)) > 1
    breaks = np.flatnonzero(skipped & (np.diff(nodes) > WIDEST_HOLE)) + 1
    for stretch, part in zip(np.split(nodes, breaks), np.split(found, breaks), strict=True):
        if len(stretch) > 1 and stretch[0] - WIDEST_HOLE <= anchor <= stretch[-1] + WIDEST_HOLE:
            return PropertyCurve(stretch, part)
    return None
