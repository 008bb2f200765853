"""Slopes follow from the arithmetic."""

import numpy as np
import pytest

from bedmodel.solver.equations.linearised import Linearised


def test_closing_a_balance_puts_two_conductances_in_series():
    fluid, wall = Linearised.variables(np.array([[300.0], [310.0]]))
    to_fluid = 4000 * (wall - fluid)
    balance = np.array([1000.0]) * (350 - wall) - to_fluid
    flux = to_fluid.eliminate(1, balance)
    assert (flux.value, flux.slope(0)) == pytest.approx((800 * 50, -800))
    assert wall.eliminate(1, balance).after(np.array([[10.0]])) == pytest.approx(310 + 40 / 5)


def test_a_function_takes_its_slopes_by_the_chain_rule():
    x, y = Linearised.variables(np.array([[1.0], [2.0]]))
    gap = 3 * y - x
    square = gap.function(gap.value**2, 2 * gap.value)
    assert square.terms.ravel().tolist() == [25, -10, 30]
