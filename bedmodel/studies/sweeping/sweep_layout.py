"""A sweep as named arrays on labelled axes: the layout of its HDF5 file and of its Dataset."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bedmodel.case import keys
from bedmodel.display import printable
from bedmodel.solver.results.result import SCALARS
from bedmodel.studies.sweeping.plan import Plan, Value


class Variable(NamedTuple):
    """An array with the names of its axes. An axis is a variable that lies along itself."""

    axes: tuple[str, ...]
    values: NDArray[Any]
    labels: dict[str, str]


def _labels(unit: str, name: str) -> dict[str, str]:
    return {"units": unit or "1", "long_name": name}


def _texts(values: Iterable[object]) -> NDArray[Any]:
    return np.array(["" if value is None else printable(str(value)) for value in values], object)


def _given(values: tuple[Value, ...]) -> NDArray[Any]:
    if any(isinstance(value, str) for value in values):
        return _texts(values)
    return np.array(values, np.float64)


def variables_of(plan: Plan, columns: Mapping[str, NDArray[Any]]) -> dict[str, Variable]:
    """The varied keys and the results. A grid has an axis for each key, and a table has `row`."""
    axes = tuple(plan.values) if plan.grid else ("row",)
    variables = {}
    for key, values in plan.values.items():
        along = (key,) if plan.grid else axes
        variables[key] = Variable(along, _given(values), _labels(keys.unit_of(key), key))
    if not plan.grid:
        numbers = np.arange(1, len(plan) + 1)
        variables["row"] = Variable(axes, numbers, _labels("1", "row of the table"))
    for name, column in columns.items():
        if about := SCALARS.get(name):
            labels = _labels(about["units"], about["long_name"])
            variables[name] = Variable(axes, column.copy(), labels)
        else:
            variables[name] = Variable(
                axes, _texts(column.flat).reshape(plan.shape), _labels("1", name)
            )
    return variables
