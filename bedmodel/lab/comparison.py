"""Closures ranked against measurements, by the statistics of Aghajani's Table 4."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bedmodel.case.schema import Case
from bedmodel.case.values import one_of
from bedmodel.closures import Closure
from bedmodel.closures.conditions import Conditions
from bedmodel.display import percent
from bedmodel.errors import BedModelError, InputError
from bedmodel.lab.hydraulics import expansion_points
from bedmodel.lab.inverse import simulate
from bedmodel.lab.reduction import THERMAL, reduce
from bedmodel.lab.runs import Run, TableStudy, causes, row_notes
from bedmodel.lab.wall_points import WallPoint, wall_points
from bedmodel.notices import Notice
from bedmodel.solver.audit.codes import OUT_OF_RANGE
from bedmodel.solver.equations.wall_coefficient import WALL_KINDS
from bedmodel.solver.run import guarded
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
    aliases={"wall-coefficient": "wall", "voidage": "expansion"}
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
    """The scores, best first within each kind of closure."""

    quantity: str
    ranking: tuple[Score, ...]


def _score(closure: Closure, rows: Sequence[tuple[int, float, float]], outside: int = 0) -> Score:
    numbers, measured, predicted = zip(*rows, strict=True)
    errors = np.array(predicted) / np.array(measured) - 1
    statistics = float(np.abs(errors).mean()), float(np.abs(errors).std()), float(errors.mean())
    return Score(closure.kind, closure.name, *statistics, outside, numbers, measured, predicted)


def _wall_scores(points: list[WallPoint], notes: list[Notice]) -> list[Score]:
    scores = []
    for kind in WALL_KINDS.values():
        own = [point for point in points if point.kind == kind]
        rivals = own[0].run.problem.applicable(kind) if own else []
        if not rivals:
            notes += row_notes({point.run.row: f"no {kind} closure applies" for point in own})
        for closure in rivals:
            rows, reasons, outside = [], {}, 0
            for point in own:
                try:
                    predicted, warnings = point.predict(closure)
                except BedModelError as error:
                    reasons[point.run.row] = str(error)
                else:
                    rows.append((point.run.row, point.measured, predicted))
                    if any(map(OUT_OF_RANGE.marks, warnings)):
                        outside += 1
            notes += row_notes(reasons, f"left out for '{closure.name}'")
            notes += caveats(closure)
            scores += [_score(closure, rows, outside)] if rows else []
    return scores


def predicted_voidage(run: Run, law: Closure, temperature: float | None = None) -> float:
    """The mean voidage of a run's bed by a law, at one temperature."""
    top = run.readings.get("bed_height") or run.problem.static_height or run.case.height
    heights = top * (np.arange(50) + 0.5) / 50
    inlet = run.problem.boundary_values().inlet
    with guarded():
        state = Conditions(run.problem.system, np.full(50, temperature or inlet))
        return float(voidage_by_law(law, state, heights).mean())


def _expansion_scores(case: Case, table: Measurements, notes: list[Notice]) -> list[Score]:
    reduction = reduce(case, table)
    points, reasons = expansion_points(reduction.runs)
    notes += [*reduction.warnings, *row_notes(reasons)]
    bulk = {row.row: row.bulk_temperature for row in reduction.rows}
    return [
        _score(law, [(r.row, e, predicted_voidage(r, law, bulk[r.row])) for r, e in points])
        for law in (points[0][0].problem.applicable("expansion") if points else [])
    ]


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
        rows, reasons = [], {}
        for run in runs:
            try:
                result = simulate(run, selection.choosing(law), factors=True)
            except BedModelError as error:
                reasons[run.row] = str(error)
            else:
                packed = result.packed_height if result.regime == "semifluidized" else 0.0
                rows.append((run.row, run.readings["packed_height"], packed))
        notes += row_notes(reasons, f"left out for '{law.name}'")
        scores += [_score(law, rows)] if rows else []
    return scores


def only_packed_heights(table: Measurements) -> bool:
    """Whether a table has a semifluidized bed's heights, and nothing on its wall."""
    return "packed_height" in table.headers and not THERMAL & set(table.headers)


def compare(
    case: Case,
    table: TableSource,
    what: str = "wall",
    *,
    method: str | None = None,
    at: str | float = THERMOCOUPLE,
) -> Comparison:
    """Rank the "wall" closures, or the expansion laws by "expansion" or by "packed-height".

    Each meets the rows of its own regime. A table of packed heights alone is ranked by those.
    """
    what, data = argument("what", SUBJECT, what), as_table(table, steady_case(case))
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
        raise InputError(f"{causes(notes, 'no closure applies')}; so no row can be compared")
    kinds = list(dict.fromkeys(score.kind for score in scores))
    scores.sort(key=lambda s: (kinds.index(s.kind), -len(s.rows), s.mean_relative_error))
    best = [next(score for score in scores if score.kind == kind) for kind in kinds]
    verdicts = [
        f"best {s.kind} is '{s.name}', with a mean error of {percent(s.mean_relative_error)} and a "
        f"bias of {percent(s.bias, signed=True)} over {len(s.rows)} rows"
        for s in best
    ]
    answer = f"The {'; the '.join(verdicts)}."
    return Comparison(
        answer=answer,
        warnings=tuple(notes),
        quantity=quantity,
        ranking=tuple(scores),
        columns=data.columns,
        sheet=data.sheet,
    )
