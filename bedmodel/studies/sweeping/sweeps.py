"""Many variants of one case, on any executor, with a journal from which to resume."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.display import printable
from bedmodel.errors import InputError, SolveError
from bedmodel.notebook import MOST_ROWS, html_table, new_dataset
from bedmodel.notices import Notice
from bedmodel.solver.results.result import SCALARS
from bedmodel.solver.run import require_case
from bedmodel.studies import codes
from bedmodel.studies.common import Study
from bedmodel.studies.parallel import WorkersError
from bedmodel.studies.sweeping.batches import TEXTS, Record, solve_all
from bedmodel.studies.sweeping.journal import Journal, open_journal
from bedmodel.studies.sweeping.plan import Plan, plan_grid, plan_rows, refill_warnings
from bedmodel.version import __version__

if TYPE_CHECKING:
    import xarray

    from bedmodel.tables.measurements import Measurements
    from bedmodel.tables.sources import Source


class Variable(NamedTuple):
    """An array with the names of its axes. An axis is a variable that lies along itself."""

    axes: tuple[str, ...]
    values: NDArray[Any]
    labels: dict[str, str]


def _texts(values: Iterable[object]) -> NDArray[Any]:
    return np.array(["" if value is None else printable(str(value)) for value in values], object)


def _variable(axes: tuple[str, ...], values: NDArray[Any], unit: str, name: str) -> Variable:
    return Variable(axes, values, {"units": unit or "1", "long_name": name})


@dataclass(frozen=True, kw_only=True, eq=False)
class Sweep(Study):
    """`columns` has an array of the plan's shape for each number of `run`, and for TEXTS.

    A case that failed has NaN for its numbers, and its reason under "error".
    """

    cases: int
    failed: int
    resumed: int
    columns: dict[str, NDArray[Any]] = field(repr=False)
    plan: Plan = field(repr=False)
    case: Case = field(repr=False)

    def rows(self) -> Iterator[dict[str, Any]]:
        """Each case's varied values and results."""
        flat = {name: column.ravel() for name, column in self.columns.items()}
        for index in range(self.cases):
            yield self.plan.row(index) | {name: column[index] for name, column in flat.items()}

    def variables(self) -> dict[str, Variable]:
        """The varied keys and the results. A grid has an axis for each key, and a table `row`."""
        plan, variables = self.plan, {}
        axes = tuple(plan.values) if plan.grid else ("row",)
        for key, values in plan.values.items():
            named = any(isinstance(value, str) for value in values)
            array = _texts(values) if named else np.array(values, np.float64)
            variables[key] = _variable((key,) if plan.grid else axes, array, keys.unit_of(key), key)
        if not plan.grid:
            variables["row"] = _variable(axes, np.arange(1, len(plan) + 1), "", "row of the table")
        for name, column in self.columns.items():
            if about := SCALARS.get(name):
                variables[name] = _variable(
                    axes, column.copy(), about["file_units"], about["long_name"]
                )
            else:
                variables[name] = _variable(axes, _texts(column.flat).reshape(plan.shape), "", name)
        return variables

    def to_xarray(self) -> "xarray.Dataset":
        """The sweep as xarray would open its HDF5 file: in SI, on labelled axes."""
        attributes = {
            "bedmodel_version": __version__,
            "content": "sweep",
            "title": printable(self.case.title),
            "case": json.dumps(self.case.to_dict()),
            "summary": json.dumps(self.to_dict()),
        }
        return new_dataset(self.variables(), attributes)

    def _repr_html_(self) -> str:
        names = [*self.plan.values, "regime", "outlet_temperature", "heat_duty", "pressure_drop"]
        names += ["mean_wall_coefficient", "warning_codes", "error"]
        rows = ([row[name] for name in names] for row in islice(self.rows(), MOST_ROWS))
        return super()._repr_html_() + html_table(names, rows, self.cases)


class SweepStoppedError(SolveError):
    """The workers failed. `sweep` holds the cases that had finished, and the rest as failed."""

    def __init__(self, text: str, sweep: Sweep | None = None) -> None:
        super().__init__(text)
        self.sweep = sweep


class _Results:
    """The results of a sweep so far."""

    def __init__(self, case: Case, plan: Plan) -> None:
        self._case, self._plan = case, plan
        self._numbers = np.full((len(plan), len(SCALARS)), np.nan)
        self._texts = np.full((len(plan), len(TEXTS)), "", dtype=object)
        self._texts[:, TEXTS.index("error")] = "the sweep stopped before this case"
        self._waiting = np.ones(len(plan), bool)
        self.finished = 0

    def take(self, records: list[Record]) -> None:
        for index, *values in records:
            self._numbers[index] = values[: len(SCALARS)]
            self._texts[index] = values[len(SCALARS) :]
            self._waiting[index] = False
        self.finished += len(records)

    def todo(self) -> list[int]:
        return [int(index) for index in np.flatnonzero(self._waiting)]

    def as_sweep(self, resumed: int) -> Sweep:
        plan, arrays = self._plan, (*self._numbers.T, *self._texts.T)
        columns: dict[str, NDArray[Any]] = {
            name: column.reshape(plan.shape)
            for name, column in zip((*SCALARS, *TEXTS), arrays, strict=True)
        }
        notes = refill_warnings(self._case, plan, list(columns["regime"].flat))
        if warned := [text for text in columns["warnings"].flat if text]:
            notes.append(
                codes.POINTS_WARNED(f"{len(warned)} cases have warnings, such as: {warned[0]}")
            )
        if errors := [text for text in columns["error"].flat if text]:
            notes.append(codes.POINTS_FAILED(f"{len(errors)} cases failed, such as: {errors[0]}"))
        return Sweep(
            answer=f"{len(plan) - len(errors)} of {len(plan)} cases have a result.",
            warnings=tuple(notes),
            cases=len(plan),
            failed=len(errors),
            resumed=resumed,
            columns=columns,
            plan=plan,
            case=self._case,
        )


def _identity(case: Case, plan: Plan) -> str:
    """A name that only the same sweep on the same release has."""
    described = json.dumps([__version__, case.to_dict(), plan.values, plan.grid])
    return hashlib.sha256(described.encode()).hexdigest()


def _plan_of_rows(case: Case, rows: Any) -> tuple[Plan, tuple[Notice, ...]]:
    """The plan of some rows or of a table, and the warnings from reading that."""
    if isinstance(rows, Sequence) and not isinstance(rows, str):
        return plan_rows(rows), ()
    from bedmodel.tables.case_rows import case_rows
    from bedmodel.tables.reading import as_table

    rig = case.steady()
    table = as_table(rows, rig, "sweep")
    return plan_rows(case_rows(table, rig)), table.notes


def sweep(
    case: Case,
    grid: Mapping[str, str | Iterable[object]] | None = None,
    *,
    rows: "Sequence[Mapping[str, object]] | Measurements | Source | None" = None,
    executor: Executor | None = None,
    journal: str | os.PathLike[str] | Journal | None = None,
    progress: Callable[[float], None] | None = None,
) -> Sweep:
    """Solve many variants of a case: every combination of a grid, or some rows.

    A variant that fails does not stop the others: it gets NaN, and its reason under "error".

    Parameters
    ----------
    case : Case
        What is varied.
    grid : mapping, optional
        Each case key's values: a list, or a text such as "2, 3, 4 mm" or "START:STOP:COUNT", to
        which ":log" may be added. A bare number is in SI, but a temperature needs its unit.
    rows : sequence of mappings, or table, optional
        In place of `grid`, each variant's values by case key. A table is a path, a pandas
        DataFrame, or what `read_table` gives.
    executor : concurrent.futures.Executor, optional
        Where the variants run. By default, one by one in this process.
    journal : str or path, optional
        A file that keeps the finished variants. A later call with the same arguments goes on
        from there.
    progress : callable, optional
        Is called with the share of the variants that is done, from 0 to 1.

    Returns
    -------
    Sweep
        Its `columns` has an array for each result, in SI and kelvin, with an axis for each key of
        a grid. `rows()` and `to_xarray()` give the same in other forms.

    Raises
    ------
    InputError
        If there is not just one of `grid` and `rows`, a key or a value cannot be read, or the
        journal cannot be written, is in use or is another sweep's.
    SolveError
        If the workers fail. It has the finished variants as its `sweep`.

    Examples
    --------
    >>> case = bedmodel.load_example("aghajani-water")
    >>> done = bedmodel.sweep(case, {"flow.velocity": [0.01, 0.1]})
    >>> done.columns["regime"].tolist()
    ['packed', 'fluidized']
    """
    require_case(case)
    if (grid is None) == (rows is None):
        raise InputError("give a sweep either a grid (--vary) or rows (--table)")
    plan, notes = (plan_grid(grid), ()) if grid is not None else _plan_of_rows(case, rows)
    results = _Results(case, plan)
    with ExitStack() as stack:
        if journal is not None and not isinstance(journal, Journal):
            journal = stack.enter_context(open_journal(Path(journal)))
        if journal:
            for records in journal.finished(_identity(case, plan)):
                results.take(records)
        resumed = results.finished
        batches = stack.enter_context(closing(solve_all(case, plan, results.todo(), executor)))
        try:
            for records in batches:
                results.take(records)
                if journal:
                    journal.add(records)
                if progress:
                    progress(results.finished / len(plan))
        except WorkersError as error:
            text = f"{error}; {results.finished} of {len(plan)} cases had finished"
            if journal:
                text += f" and are kept in {journal.path}, so run it again to resume"
            else:
                text += ". Run it again; with a journal (-o or --csv) it could resume"
            raise SweepStoppedError(text, results.as_sweep(resumed)) from error.__cause__
    done = results.as_sweep(resumed)
    return replace(done, warnings=(*notes, *done.warnings))
