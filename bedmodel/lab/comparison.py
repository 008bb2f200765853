"""Closures ranked against measurements, by the statistics of Aghajani's Table 4."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from bedmodel.case.schema import Case
from bedmodel.case.values import one_of
from bedmodel.closures import Closure
from bedmodel.closures.conditions import Conditions
from bedmodel.display import percent
from bedmodel.errors import InputError
from bedmodel.lab.history import Series, compare_history
from bedmodel.lab.history_table import read_history
from bedmodel.lab.hydraulics import expansion_points
from bedmodel.lab.inverse import simulate
from bedmodel.lab.reduction import THERMAL, reduce
from bedmodel.lab.runs import Run, TableStudy, causes, each_row, row_notes
from bedmodel.lab.wall_points import WallPoint, wall_points
from bedmodel.notices import Notice
from bedmodel.solver.audit.codes import OUT_OF_RANGE
from bedmodel.solver.equations.wall_coefficient import WALL_KINDS
from bedmodel.solver.run import guarded, require_case
from bedmodel.solver.setup import selection
from bedmodel.solver.setup.zones import voidage_by_law
from bedmodel.studies.common import argument, caveats, steady_case
from bedmodel.studies.linear_check import THERMOCOUPLE
from bedmodel.tables.measurements import Measurements
from bedmodel.tables.reading import TableSource, as_table

PACKED_HEIGHT = ("packed-height", "packed-heights", "semifluid", "semifluidization")
SUBJECT = one_of(
    "wall",
    "expansion",
    "packed-height",
    "history",
    aliases={"transient": "history", "wall-coefficient": "wall", "voidage": "expansion"}
    | dict.fromkeys(PACKED_HEIGHT, "packed-height"),
)


@dataclass(frozen=True)
class Score:
    """One closure's relative errors, (predicted − measured)/measured, over some rows.

    The mean and the standard deviation are those of their size, and the bias is their mean.
    `outside_range` counts the rows for which the closure warns.
    """

    kind: str
    name: str
    mean_relative_error: float
    standard_deviation: float
    bias: float
    outside_range: int
    rows: tuple[int, ...]
    measured: tuple[float, ...]
    predicted: tuple[float, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison(TableStudy):
    """The scores, best first within each kind of closure.

    Temperatures in time have no ranking, but their errors in K, over all and in each `series`.
    """

    quantity: str
    ranking: tuple[Score, ...]
    rms_error: float | None = None
    mean_error: float | None = None
    largest_error: float | None = None
    series: tuple[Series, ...] = ()


#: A row's number, its measured and its predicted value, and whether the closure is out of range.
_Prediction = tuple[int, float, float, bool]


def _score(closure: Closure, rows: Sequence[_Prediction]) -> Score:
    numbers, measured, predicted, outside = zip(*rows, strict=True)
    errors = np.array(predicted) / np.array(measured) - 1
    figures = float(np.abs(errors).mean()), float(np.abs(errors).std()), float(errors.mean())
    return Score(closure.kind, closure.name, *figures, sum(outside), numbers, measured, predicted)


def _wall_prediction(closure: Closure, point: WallPoint) -> _Prediction:
    predicted, warnings = point.predict(closure)
    return point.run.row, point.measured, predicted, any(map(OUT_OF_RANGE.marks, warnings))


def _wall_scores(points: list[WallPoint], notes: list[Notice]) -> list[Score]:
    scores = []
    for kind in WALL_KINDS.values():
        own = {point.run.row: point for point in points if point.kind == kind}
        rivals = next(iter(own.values())).run.problem.applicable(kind) if own else []
        if not rivals:
            notes += row_notes(dict.fromkeys(own, f"no {kind} closure applies"))
        for closure in rivals:
            rows, reasons = each_row(partial(_wall_prediction, closure), own)
            notes += [*row_notes(reasons, f"left out for '{closure.name}'"), *caveats(closure)]
            scores += [_score(closure, rows)] if rows else []
    return scores


def predicted_voidage(run: Run, law: Closure, temperature: float | None = None) -> float:
    """The mean voidage of a run's bed by a law, at one temperature."""
    top = run.readings.get("bed_height") or run.problem.static_height or run.case.height
    heights = top * (np.arange(50) + 0.5) / 50
    with guarded():
        state = Conditions(run.problem.system, np.full(50, temperature or run.inlet))
        return float(voidage_by_law(law, state, heights).mean())


def _expansion_scores(case: Case, table: Measurements, notes: list[Notice]) -> list[Score]:
    reduction = reduce(case, table)
    points, reasons = expansion_points(reduction.runs)
    notes += [*reduction.warnings, *row_notes(reasons)]
    bulk = {row.row: row.bulk_temperature for row in reduction.rows}
    return [
        _score(law, [(r.row, e, predicted_voidage(r, law, bulk[r.row]), False) for r, e in points])
        for law in (points[0][0].problem.applicable("expansion") if points else [])
    ]


def _packed_prediction(law: Closure, run: Run) -> _Prediction:
    result = simulate(run, selection.choosing(law), factors=True)
    packed = result.packed_height if result.regime == "semifluidized" else 0.0
    return run.row, run.readings["packed_height"], packed, False


def _packed_scores(case: Case, table: Measurements, notes: list[Notice]) -> list[Score]:
    """Each expansion law's packed heights, by the full model, against the measured ones."""
    if "packed_height" not in table.headers:
        raise InputError(
            f"{table.path} has no packed heights; name them with --column 'HEADER=packed_height', "
            "and give the case a bed.restraint_height"
        )
    reduction, scores = reduce(case, table), []
    sound = {row.row for row in reduction.rows if row.voidage_from_height or row.voidage}
    runs = [r for r in reduction.runs if r.readings.get("packed_height") and r.row in sound]
    idle = [run.row for run in reduction.runs if not run.readings.get("packed_height")]
    notes += [*reduction.warnings, *row_notes(dict.fromkeys(idle, "nothing is packed"))]
    for law in runs[0].problem.applicable("expansion") if runs else []:
        rows, reasons = each_row(partial(_packed_prediction, law), {run.row: run for run in runs})
        notes += row_notes(reasons, f"left out for '{law.name}'")
        scores += [_score(law, rows)] if rows else []
    return scores


def only_packed_heights(table: Measurements) -> bool:
    """Whether a table has a semifluidized bed's heights, and nothing on its wall."""
    return "packed_height" in table.headers and not THERMAL & set(table.headers)


def in_time(case: Case, table: Measurements) -> Comparison:
    """A transient run against a table that `read_history` gave."""
    found = compare_history(case, table)
    return Comparison(
        answer=found.answer,
        warnings=tuple(found.warnings),
        quantity="temperature",
        ranking=(),
        rms_error=found.errors.rms,
        mean_error=found.errors.mean,
        largest_error=found.errors.largest,
        series=found.series,
        columns=table.columns,
        sheet=table.sheet,
    )


def subject_of(what: str | None, method: str | None, at: str | float) -> str | None:
    """What is to be compared, or None if the table decides. A method or a place means the wall."""
    if what is None:
        return None if method is None and at == THERMOCOUPLE else "wall"
    return str(argument("what", SUBJECT, what))


def compare(
    case: Case,
    table: TableSource,
    what: str | None = None,
    *,
    method: str | None = None,
    at: str | float = THERMOCOUPLE,
) -> Comparison:
    """Rank closures against steady runs, or check a transient against temperatures in time.

    Each closure meets the rows of its own regime, without any fitted wall factor.

    Parameters
    ----------
    case : Case
        The rig. For steady runs it is taken as steady, and each row overrides its values.
    table : path, pandas.DataFrame, list of these, or Measurements
        The readings, one run or one time in a row, or what `read_table` made of them.
    what : {"wall", "expansion", "packed-height", "history"}, optional
        Rank the wall closures, or the expansion laws by the voidage or by a semifluidized bed's
        packed height. A "history" is the fluid's temperatures in time, at the outlet or at
        heights. By default it is the wall, but for a table of packed heights alone, and for a
        transient case with a table of times and temperatures, no wall readings and no varied flow.
    method : {"local", "log-mean", "inverse"}, optional
        How temperatures are reduced to a wall coefficient. By default a column of coefficients is
        taken as it is, and readings take the inverse method.
    at : float or str, default 95/160
        Where the wall's thermocouple is, as a share of the heated span in the flow's direction:
        0.5 or "50 %". By default, any heights in the wall's headers give it.

    Returns
    -------
    Comparison
        Its `ranking` has a score for each closure, best first within each kind. A score's
        `mean_relative_error`, `standard_deviation` and `bias` are shares of the measured value.
        A history has no ranking, but `rms_error`, `mean_error` and `largest_error` in K, of the
        model less the measured. Its `series` have those and the points for each thermocouple.

    Raises
    ------
    InputError
        If the table cannot be read, the case cannot be, or no row can be compared.

    Examples
    --------
    >>> import pandas
    >>> rig = bedmodel.load_example("aghajani-water")
    >>> runs = pandas.DataFrame({"u [m/s]": [0.06, 0.1, 0.15], "h [W/m2K]": [5000, 6000, 6200]})
    >>> best = bedmodel.compare(rig, runs).ranking[0]
    >>> best.kind, best.rows
    ('wall_coefficient', (1, 2, 3))
    """
    require_case(case)
    if (what := subject_of(what, method, at)) in (None, "history"):
        history = read_history(case, lambda rig: as_table(table, rig, "history"), bool(what))
        if history:
            return in_time(case, history)
    what, data = what or "wall", as_table(table, steady_case(case))
    notes: list[Notice] = []
    free = {"bed_height", "voidage"} & set(data.headers)
    if what == "packed-height" or (only_packed_heights(data) and (what == "wall" or not free)):
        quantity, scores = "packed_height", _packed_scores(case, data, notes)
    elif what == "wall":
        points, notes = wall_points(case, data, method, at)
        quantity, scores = "wall_coefficient", _wall_scores(points, notes)
    else:
        quantity, scores = "voidage", _expansion_scores(case, data, notes)
    if not scores:
        hint = ". For temperatures in time, say --what history" if case.transient else ""
        raise InputError(f"{causes(notes, 'no closure applies')}; so no row can be compared{hint}")
    kinds = list(dict.fromkeys(score.kind for score in scores))
    scores.sort(key=lambda s: (kinds.index(s.kind), -len(s.rows), s.mean_relative_error))
    best = [next(score for score in scores if score.kind == kind) for kind in kinds]
    verdicts = [
        f"best {s.kind} is '{s.name}', with a mean error of {percent(s.mean_relative_error)} and a "
        f"bias of {percent(s.bias, signed=True)} over {len(s.rows)} rows"
        for s in best
    ]
    return Comparison(
        answer=f"The {'; the '.join(verdicts)}.",
        warnings=tuple(notes),
        quantity=quantity,
        ranking=tuple(scores),
        columns=data.columns,
        sheet=data.sheet,
    )
