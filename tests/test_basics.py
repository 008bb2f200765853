import math

import numpy as np

from bedmodel.basics import largest, smallest


def test_extremes_are_those_of_numpy_for_any_shape_and_order():
    values = np.random.default_rng(0).normal(size=(3, 7))
    for view in (values, values.T, values[:, ::-2], values[1], np.asarray(2.5)):
        assert (smallest(view), largest(view)) == (view.min(), view.max())


def test_a_nan_is_not_passed_over():
    values = np.array([1.0, math.nan, 3.0])
    assert math.isnan(largest(values))
    assert math.isnan(smallest(values))
