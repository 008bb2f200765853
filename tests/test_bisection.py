"""The one bisection of the package."""

import math

import pytest

from bedmodel.bisection import bisect


def test_the_ends_may_come_in_either_order():
    good, bad = bisect(lambda x: x * x < 2, 0.0, 2.0, 1e-9)
    assert good < math.sqrt(2) < bad <= good + 1e-9
    assert bisect(lambda x: x * x > 2, 2.0, 0.0, 1e-9) == (bad, good)


def test_a_geometric_precision_is_a_share():
    good, bad = bisect(lambda x: x < 3e-7, 1e-12, 1e6, 1e-3, geometric=True)
    assert good < 3e-7 <= bad <= 1.001 * good


@pytest.mark.parametrize("geometric", [False, True])
@pytest.mark.parametrize("last", [1, 2, 37, 999])
def test_whole_numbers_end_as_neighbours(last, geometric):
    assert bisect(lambda n: n <= last, 1, 1000, geometric=geometric) == (last, last + 1)


def test_without_a_precision_it_ends_at_neighbouring_floats():
    assert bisect(lambda x: x < 0.3, 0.0, 1.0) == (math.nextafter(0.3, 0), 0.3)
