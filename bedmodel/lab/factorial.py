"""The effects of a two-level factorial design, as Murthy et al. used one."""

import math
import os
import re
from collections.abc import Mapping, Sequence
from itertools import combinations
from pathlib import Path

import numpy as np

from bedmodel.basics import Array
from bedmodel.closures.gas_wall import MURTHY_CODING
from bedmodel.errors import InputError, suggest
from bedmodel.lab import codes
from bedmodel.lab.regression import Fit, regress
from bedmodel.tables.columns import squeeze
from bedmodel.tables.layout import (
    Sheet,
    decimal_mark,
    is_blank,
    is_index,
    is_number,
    read_cell,
    read_sheet,
)
from bedmodel.tables.sheets import Cell

#: The headers that stand for Murthy's X₁ to X₄, and for his response.
MURTHY_FACTORS = (
    {"x1", "fluxratio", "ggmsf", "gsfgmsf"},
    {"x2", "densityratio", "rhoprho", "rhoprhog"},
    {"x3", "heatratio", "cpcg", "cppcp"},
    {"x4", "expansionratio", "r"},
)
MURTHY_RESPONSES = {"nu", "nup", "nusselt", "particlenusselt", "y"}
MOST_FACTORS = 10
_SIGNS = {"+": 1.0, "-": -1.0, "−": -1.0}


def _name(header: str) -> str:
    return squeeze(re.sub(r"\s*[\[(].*", "", header) or header)


def _numbers(sheet: Sheet, index: int, path: Path) -> Array:
    cells = [cells[index] for _, cells in sheet.body]
    if set(cells) <= set(_SIGNS):
        return np.array([_SIGNS[str(cell)] for cell in cells])
    decimal = decimal_mark(cells) or decimal_mark([c for _, row in sheet.body for c in row])
    values, cell_units = [], set[str]()
    for (number, _), cell in zip(sheet.body, cells, strict=True):
        try:
            if is_blank(cell):
                raise ValueError("it is blank; fill it in, or remove the row")
            value, unit = read_cell(cell, decimal)
            if len(cell_units := cell_units | {unit}) > 1:
                raise ValueError("its unit differs from the rows above; use one unit")
        except ValueError as error:
            raise InputError(
                f"{path}, column '{sheet.header[index]}', row {number}: {error}"
            ) from None
        values.append(value)
    return np.array(values)


def _find(sheet: Sheet, name: str) -> int:
    names = [_name(header) for header in sheet.header]
    if _name(name) not in names:
        raise InputError(
            f"there is no column '{name}'; {suggest(name, filter(None, sheet.header))}"
        )
    return names.index(_name(name))


def _coded(values: Array) -> Array | None:
    """Two levels as −1 and +1, and centre points as 0. None if the values are anything else."""
    if not np.ptp(values):
        return None
    coded = (2 * values - values.min() - values.max()) / np.ptp(values)
    return coded.round() if np.abs(coded - coded.round()).max() < 0.05 else None


def _terms(factors: Mapping[str, Array], order: int, joint: str) -> dict[str, Array | float]:
    groups = (group for size in range(1, order + 1) for group in combinations(factors, size))
    return {"mean": 1.0} | {joint.join(g): math.prod(factors[name] for name in g) for g in groups}


def _paste(raw: Mapping[str, Array], response: str, values: Array, order: int) -> str:
    """The same polynomial in Murthy's own coding, if the columns are his."""
    places = [i for name in raw for i, known in enumerate(MURTHY_FACTORS) if _name(name) in known]
    if len(set(places)) < len(raw) or _name(response) not in MURTHY_RESPONSES:
        return (
            "# A case takes a factorial fit of Nu against flux_ratio, density_ratio, heat_ratio\n"
            "# and expansion_ratio (or X1 to X4), and this table has other columns.\n"
        )
    coded = {}
    for place, column in sorted(zip(places, raw.values(), strict=True), key=lambda pair: pair[0]):
        middle, half = MURTHY_CODING[place]
        coded[f"x{place + 1}"] = column if column.min() < 0 else (column - middle) / half
    found, _ = regress(_terms(coded, order, ""), values)
    terms = ", ".join(f"{name} = {round(p.value, 10):.6g}" for name, p in found.items())
    return f'[models]\nwall_coefficient = "murthy"\nmurthy_coefficients = {{ {terms} }}\n'


def fit_factorial(
    table: str | os.PathLike[str],
    response: str | None = None,
    *,
    factors: Sequence[str] = (),
    order: int = 2,
    sheet: str | None = None,
) -> Fit:
    """Fit the mean and the terms of up to `order` factors, each coded to ±1.

    A parameter is half of its effect. By default the response is the last column of numbers, and
    the factors are all columns with two levels. Higher interactions and repeats give the error.
    """

    def score(cells: list[Cell]) -> int:
        return sum(not (is_number(cell) or is_blank(cell) or cell in _SIGNS) for cell in cells)

    path = Path(table)
    data = read_sheet(path, score, sheet)
    usable = [
        index
        for index, header in enumerate(data.header)
        if not is_index(header)
        and any(is_number(c[index]) or c[index] == "+" for _, c in data.body)
    ]
    if not usable or order < 1:
        raise InputError(f"{path}: give named columns of numbers, and an --order of 1 or more")
    last = usable[-1] if response is None else _find(data, response)
    values, notes = _numbers(data, last, path), data.notes
    raw, coded = {}, {}
    for index in [_find(data, name) for name in factors] or [i for i in usable if i != last]:
        name, column = data.header[index], _numbers(data, index, path)
        if (levels := _coded(column)) is not None:
            raw[name], coded[name] = column, levels
        elif factors:
            raise InputError(f"{path}, column '{name}': it does not have two levels; leave it out")
        else:
            notes.append(
                codes.NOT_A_FACTOR(
                    f"column '{name}' does not have two levels, so it is not a factor"
                )
            )
    if not 0 < len(coded) <= MOST_FACTORS:
        raise InputError(f"{path}: give 1 to {MOST_FACTORS} columns that have two levels each")
    if order > 1 and len(values) <= len(_terms(coded, order, " × ")):
        raise InputError(
            f"{len(values)} runs cannot determine every term of up to {order} factors, with "
            "intervals; repeat the runs, or lower --order"
        )
    cure = "the design confounds it with other terms, so add runs or lower --order"
    found, fitted = regress(_terms(coded, order, " × "), values, cure=cure)
    floor = 1e-9 * float(np.abs(values).max())
    clear = [p.name for p in list(found.values())[1:] if p.low > floor or p.high < -floor]
    significant = ", ".join(clear) or "no term"
    return Fit(
        answer=f"At the 5 % level, '{data.header[last]}' depends on {significant}.",
        warnings=tuple(notes),
        parameters=tuple(found.values()),
        paste=_paste(raw, data.header[last], values, order),
        quantity=data.header[last],
        rows=tuple(range(1, len(values) + 1)),
        measured=tuple(values.tolist()),
        predicted=tuple(fitted.tolist()),
    )
