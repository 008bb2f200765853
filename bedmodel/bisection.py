"""Finding where a condition stops holding. For the root of a smooth function, use scipy's."""

import math
from collections.abc import Callable
from typing import TypeVar, cast

Number = TypeVar("Number", bound=float)


def midpoint(a: Number, b: Number, precision: float = 0, geometric: bool = False) -> Number | None:
    """The middle of two numbers, or None if they lie within the precision of each other.

    Between two ints it is an int. A geometric middle needs positive ends, and its precision is a
    share of the lower one.
    """
    low, high = min(a, b), max(a, b)
    middle: float
    if isinstance(low, int) and isinstance(high, int):
        middle = max(round(math.sqrt(low * high)), low + 1) if geometric else (low + high) // 2
    else:
        middle = (low * high) ** 0.5 if geometric else (low + high) / 2
    apart = high - low > (precision * low if geometric else precision)
    return cast(Number, middle) if apart and low < middle < high else None


def bisect(
    holds: Callable[[Number], object],
    good: Number,
    bad: Number,
    precision: float = 0,
    *,
    geometric: bool = False,
) -> tuple[Number, Number]:
    """Close in on the edge between a number at which a condition holds and one at which it fails.

    Returns the last good and the last bad number. The ends may come in either order, and are not
    tried. Two ints keep the search to whole numbers; `midpoint` says how the precision is meant.
    """
    while (middle := midpoint(good, bad, precision, geometric)) is not None:
        good, bad = (middle, bad) if holds(middle) else (good, middle)
    return good, bad
