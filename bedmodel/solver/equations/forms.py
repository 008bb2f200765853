"""Quantities that are linear in their own cell's unknowns.

A *form* is an array whose row VALUE holds a value in each cell, and whose rows SLOPES hold its
derivatives by that cell's unknowns.
"""

import numpy as np

from bedmodel.basics import Array
from bedmodel.solver.equations.temperatures import FLUID, JACKET, PARTICLE

VALUE = 0
SLOPES = slice(1, None)
BY_FLUID, BY_PARTICLE, BY_JACKET = 1 + FLUID, 1 + PARTICLE, 1 + JACKET


def value_after(form: Array, change: Array) -> Array:
    """A form's value after a change of the unknowns."""
    values: Array = form[VALUE] + np.add.reduce(form[SLOPES] * change)
    return values
