"""The effects of a two-level factorial design, as Murthy et al. used one."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from bedmodel.basics import Array
from bedmodel.closures.gas_wall import MURTHY_CODING
from bedmodel.errors import InputError, suggest
from bedmodel.lab import codes
from bedmodel.lab.regression import Fit, fit_of, regress
from bedmodel.tables.cells import Cell, is_blank, is_number, read_cell
from bedmodel.tables.layout import Block, Field, read_blocks
from bedmodel.tables.measurements import ColumnReading, TableError
from bedmodel.tables.quantities import bracketed_unit, is_index, squeeze
from bedmodel.tables.sources import Source, read_raw_table
from bedmodel.tables.user_names import IGNORE, bare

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


def _numbers(block: Block, column: Field) -> Array:
    cells = [column.cells.cell(row) for row in range(len(column.cells))]
    if set(cells) <= set(_SIGNS):
        return np.array([_SIGNS[str(cell)] for cell in cells])
    values, cell_units = [], set[str]()
    for number, cell in zip(block.lines, cells, strict=True):
        try:
            if is_blank(cell):
                raise ValueError("it is blank; fill it in, or remove the row")
            value, unit = read_cell(cell, column.cells.decimal)
            if len(cell_units := cell_units | {unit}) > 1:
                raise ValueError("its unit differs from the rows above; use one unit")
        except ValueError as error:
            where = f"{block.source}, column '{column.header}', row {number}"
            raise InputError(f"{where}: {error}") from None
        values.append(value)
    return np.array(values)


def _find(fields: Sequence[Field], name: str) -> Field:
    for column in fields:
        if _name(column.header) == _name(name):
            return column
    headers = (column.header for column in fields if column.header)
    raise InputError(f"there is no column '{name}'; {suggest(name, headers)}")


def _renamed(block: Block, names: Mapping[str, str]) -> list[Field]:
    """The columns under the names that the user gives them, less those to pass over."""
    fields = list(block.fields)
    for header, name in names.items():
        place = block.fields.index(_find(block.fields, header))
        if not re.fullmatch(r"[^*×+]+", name) or not bare(name):
            raise InputError(f"--column {header}={name}: a factorial fit takes a new name only")
        fields[place] = replace(fields[place], header=name.strip())
    return [column for column in fields if column.header.lower() != IGNORE]


def _readings(block: Block, roles: Mapping[int, str]) -> tuple[ColumnReading, ...]:
    """How each column was read, from its role by its place."""
    readings = []
    for column in (column for column in block.fields if column.header):
        role, unit = roles.get(column.place), column.unit or bracketed_unit(column.header)
        readings.append(ColumnReading(column.header, role, unit, "used" if role else "unused"))
    return tuple(readings)


def _coded(values: Array) -> Array | None:
    """Two levels as −1 and +1, and centre points as 0. None if the values are anything else."""
    if not np.ptp(values):
        return None
    coded = (2 * values - values.min() - values.max()) / np.ptp(values)
    return coded.round() if np.abs(coded - coded.round()).max() < 0.05 else None


def _terms(factors: Mapping[str, Array], order: int, joint: str) -> dict[str, Array | float]:
    groups = (group for size in range(1, order + 1) for group in combinations(factors, size))
    return {"mean": 1.0} | {joint.join(g): math.prod(factors[name] for name in g) for g in groups}


def _paste(raw: Mapping[str, Array], response: str, values: Array, order: int) -> list[str]:
    """The same polynomial in Murthy's own coding, if the columns are his."""
    places = [i for name in raw for i, known in enumerate(MURTHY_FACTORS) if _name(name) in known]
    if len(set(places)) < len(raw) or _name(response) not in MURTHY_RESPONSES:
        return [
            "# A case takes a factorial fit of Nu against flux_ratio, density_ratio, heat_ratio",
            "# and expansion_ratio (or X1 to X4), and this table has other columns.",
        ]
    coded = {}
    for place, column in sorted(zip(places, raw.values(), strict=True), key=lambda pair: pair[0]):
        middle, half = MURTHY_CODING[place]
        coded[f"x{place + 1}"] = column if column.min() < 0 else (column - middle) / half
    found, _ = regress(_terms(coded, order, ""), values)
    terms = ", ".join(f"{name} = {round(p.value, 10):.6g}" for name, p in found.items())
    return ["[models]", 'wall_coefficient = "murthy"', f"murthy_coefficients = {{ {terms} }}"]


def _score(cells: Sequence[Cell]) -> int:
    return sum(not (is_number(cell) or is_blank(cell) or cell in _SIGNS) for cell in cells)


def fit_factorial(
    table: Source,
    response: str | None = None,
    *,
    factors: Sequence[str] = (),
    order: int = 2,
    sheet: str | None = None,
    names: Mapping[str, str] | None = None,
) -> Fit:
    """Fit the mean and the terms of up to `order` factors, each coded to ±1.

    Higher interactions and repeated runs give the error.

    Parameters
    ----------
    table : path or pandas.DataFrame
        A two-level design, one run in a row. Its numbers keep the units that they are written in.
    response : str, optional
        The header of the response. By default, the last column of numbers.
    factors : list of str, optional
        The headers of the factors. By default, all columns that have two levels.
    order : int, default 2
        The most factors in one term.
    sheet : str, optional
        The name of a workbook's sheet.
    names : dict of str to str, optional
        Other names for some headers. "ignore" passes a column over.

    Returns
    -------
    Fit
        Each of its `parameters` is half of an effect, in the response's unit, with the `low` and
        `high` ends of its 95 % interval. If the columns are Murthy's, `paste` holds the lines for
        a case file.

    Raises
    ------
    InputError
        If the table cannot be read, a named factor does not have two levels, or the runs cannot
        determine every term.

    Examples
    --------
    >>> import pandas
    >>> runs = pandas.DataFrame({"A": [1, 2, 1, 2], "B": [5, 5, 9, 9], "Nu": [7, 11, 9, 13]})
    >>> {p.name: round(p.value, 3) for p in bedmodel.fit_factorial(runs, order=1).parameters}
    {'mean': 10.0, 'A': 2.0, 'B': 1.0}
    """
    raw = read_raw_table(table, _score, sheet)
    (block, *others), notes = read_blocks(raw, _score)
    if others:
        raise InputError(f"{raw.name} holds several tables; keep one design in a file")
    roles: dict[int, str] = {}
    try:
        done = _fit(block, _renamed(block, names or {}), response, factors, order, roles)
    except InputError as error:
        raise TableError(str(error), _readings(block, roles), raw.sheet) from None
    warnings = (*notes, *done.warnings)
    return replace(done, warnings=warnings, columns=_readings(block, roles), sheet=raw.sheet)


def _fit(
    block: Block,
    fields: list[Field],
    response: str | None,
    factors: Sequence[str],
    order: int,
    roles: dict[int, str],
) -> Fit:
    """The fit itself. `roles` is told each column's part in it as soon as that is known."""
    path, notes = block.source, []
    numeric = (c for c in fields if c.cells.own_unit is not None or "+" in c.cells.words)
    usable = [column for column in numeric if not is_index(column.header)]
    if not usable or order < 1:
        raise InputError(f"{path}: give named columns of numbers, and an --order of 1 or more")
    last = usable[-1] if response is None else _find(fields, response)
    roles[last.place] = "response"
    values, raw, coded = _numbers(block, last), {}, {}
    for column in [_find(fields, name) for name in factors] or [c for c in usable if c is not last]:
        name, numbers = column.header, _numbers(block, column)
        if (levels := _coded(numbers)) is not None:
            raw[name], coded[name], roles[column.place] = numbers, levels, "factor"
        elif factors:
            raise InputError(f"{path}, column '{name}': it does not have two levels; leave it out")
        else:
            text = f"column '{name}' does not have two levels, so it is not a factor"
            notes.append(codes.NOT_A_FACTOR(text))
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
    answer = f"At the 5 % level, '{last.header}' depends on {significant}."
    paste, rows = _paste(raw, last.header, values, order), range(1, len(values) + 1)
    return fit_of(list(found.values()), paste, last.header, rows, (values, fitted), notes, answer)
