"""The wall coefficient against velocity, from the packed bed to the empty tube."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from bedmodel.bisection import bisect
from bedmodel.case.schema import Case
from bedmodel.closures.liquid_wall import WallParts
from bedmodel.display import in_column, show
from bedmodel.errors import BedModelError, InputError
from bedmodel.notices import Notice
from bedmodel.solver import solve
from bedmodel.solver.audit.codes import BED_OVERFLOWS
from bedmodel.solver.results.result import Result, wall_coefficient_of
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies import codes
from bedmodel.studies.common import (
    JUST_BELOW,
    POINTS,
    Search,
    Study,
    argument,
    bed_velocities,
    caveats,
    steady_case,
    without_bed,
)
from bedmodel.studies.second_opinions import with_wall_closure

PARTS = WallParts._fields
#: A circulating bed is followed from this many times below its own velocity to as many above.
CIRCULATING_SPAN = 3.0


@dataclass(frozen=True)
class CurvePoint:
    """One velocity. Coefficients are means over the heated span, unless there is an `error`."""

    velocity: float
    regime: str | None = None
    wall_coefficient: float | None = None
    convection: float | None = None
    renewal: float | None = None
    particle: float | None = None
    voidage: float | None = None
    pressure_drop: float | None = None
    outlet_temperature: float | None = None
    empty_wall_coefficient: float | None = None
    solids_rate: float | None = None
    error: str | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Curve(Study):
    """The curve and its best point. `gain` is over the empty tube at the same velocity.

    `overlays` gives each other closure's coefficient at the points where it applies. Only the
    case's own has its fitted factors.
    """

    minimum_fluidization_velocity: float
    terminal_velocity: float
    best_velocity: float
    best_wall_coefficient: float
    best_voidage: float
    gain: float | None
    curve: tuple[CurvePoint, ...]
    overlays: dict[str, tuple[float | None, ...]]
    case: Case = field(repr=False)


def _coefficient(case: Case, velocity: float, kind: str) -> float | None:
    """The mean coefficient at a velocity, if the run has one and uses a closure of a kind."""
    try:
        result = solve(case.with_values({"flow.velocity": velocity}))
    except BedModelError:
        return None
    return result.mean_wall_coefficient if kind in result.closures else None


def _empty_coefficient(bed: Result, empty: Case, velocity: float) -> float | None:
    """That of the tube without particles. A circulating bed's carries the returned liquid too."""
    return bed.plain_tube_coefficient or _coefficient(empty, velocity, "empty_wall_coefficient")


def _point(case: Case, empty: Case, velocity: float) -> CurvePoint:
    try:
        result = solve(case.with_values({"flow.velocity": velocity}))
    except BedModelError as error:
        return CurvePoint(velocity, error=str(error))
    widths = np.where(result.wall_coefficient > 0, np.diff(result.z_faces), 0.0)
    areas = widths / widths.sum()
    return CurvePoint(
        velocity,
        result.regime,
        result.mean_wall_coefficient,
        float(result.wall_coefficient_convection @ areas),
        float(result.wall_coefficient_renewal @ areas),
        float(result.wall_coefficient_particle @ areas),
        result.mean_voidage,
        result.pressure_drop,
        result.outlet_temperature,
        _empty_coefficient(result, empty, velocity),
        result.solids_rate,
    )


def _circulating_velocities(case: Case, count: int) -> list[float]:
    """Velocities around the case's own, from no lower than its circulation allows."""

    def circulates(velocity: float) -> bool:
        try:
            resolve(case.with_values({"flow.velocity": velocity}))
        except InputError:
            return False
        return True

    own = resolve(case).velocity
    low = own / CIRCULATING_SPAN
    if not circulates(low):
        low, _ = bisect(circulates, own, low, 3e-4 * (own - low))
    return sorted({*np.geomspace(low, own * CIRCULATING_SPAN, count).tolist(), own})


def _overlays(
    case: Case, velocities: list[float], warnings: list[Notice]
) -> dict[str, tuple[float | None, ...]]:
    """The coefficients of every closure that applies. Their caveats are added to the warnings."""
    overlays, problem = {}, resolve(case)
    for kind in ("wall_coefficient", "packed_wall_coefficient"):
        own = problem.closures.get(kind)
        for closure in problem.applicable(kind):
            rival = case if own and own.name == closure.name else with_wall_closure(case, closure)
            values = tuple(_coefficient(rival, u, kind) for u in velocities)
            if any(values):
                overlays[closure.name] = values
                warnings += caveats(closure)
    return overlays


def _warnings(best: Result, rows: tuple[CurvePoint, ...], has_peak: bool) -> Iterator[Notice]:
    bed = best.case.bed
    if not has_peak:
        yield codes.NO_PEAK(
            "the coefficient has no peak: the best velocity is the end of the range, so choose "
            "the velocity by other needs"
        )
    for warning in best.warnings:
        yield warning.reworded(f"at the best velocity, {warning}")
    if not (bed.has_stock or bed.circulation):
        yield codes.TUBE_REFILLED(
            "the case gives no stock of solids, so the tube is refilled at every velocity; give "
            "bed.static_height or bed.mass to follow one charge"
        )
    if failed := [row for row in rows if row.error]:
        yield codes.POINTS_FAILED(
            f"{len(failed)} of {len(rows)} velocities have no result; at "
            f"{show(failed[0].velocity, 'm/s')}, {failed[0].error}"
        )


def _answer(best: Result, gain: float | None, velocities: list[float]) -> str:
    where = "Between u_mf and u_t"
    if best.case.bed.circulation:
        low, high = in_column(velocities[0], "m/s", 3), show(velocities[-1], "m/s", 3)
        where = f"From {low} to {high}, with the circulation as it is set,"
    answer = (
        f"{where} the wall coefficient is highest at {show(best.velocity, 'm/s', 3)} (voidage "
        f"{best.mean_voidage:.2f}), where it is {show(wall_coefficient_of(best), 'W/(m2 K)')}"
    )
    if gain:
        answer += f", {gain:.1f} times that of the empty tube at that velocity"
    if any(BED_OVERFLOWS.marks(warning) for warning in best.warnings):
        answer += ", but the bed overflows the tube there"
    return f"{answer}."


def curve(case: Case, *, points: int = 40, all_closures: bool = False) -> Curve:
    """Follow the wall coefficient from 0.3 u_mf to 1.3 u_t, and find the velocity of its peak.

    A circulating bed keeps its setting, from a third of its velocity to three times it.

    Parameters
    ----------
    case : Case
        A tube with particles. A transient one is taken at its final values.
    points : int, default 40
        The number of velocities, from 3 to 2000. Those on either side of u_mf and u_t are added,
        or for a circulating bed its own.
    all_closures : bool, default False
        Whether to add the coefficient by every wall closure that applies, as `overlays`.

    Returns
    -------
    Curve
        The points as `curve`, with `best_velocity` in m/s and `best_wall_coefficient` in W/(m² K).

    Raises
    ------
    InputError
        If the case has no particles, or its bed is fixed.
    SolveError
        If no velocity at which the bed moves has a solution.

    Examples
    --------
    >>> peak = bedmodel.curve(bedmodel.load_example("aghajani-water"), points=8)
    >>> round(peak.best_velocity, 2), round(peak.best_voidage, 2)
    (0.13, 0.75)
    """
    case = steady_case(case)
    if case.bed.fixed:
        raise InputError(
            "bed.fixed: such a bed stays packed, and has no best velocity; use `sweep --vary "
            "flow.velocity=...`, or remove bed.fixed"
        )
    lifted, terminal = bed_velocities(case)
    count = argument("points", POINTS, points)
    if case.bed.circulation:
        velocities = moving = _circulating_velocities(case, count)
    else:
        edges = lifted * JUST_BELOW, lifted, terminal * JUST_BELOW, terminal
        velocities = sorted({*np.geomspace(0.3 * lifted, 1.3 * terminal, count).tolist(), *edges})
        moving = [velocity for velocity in velocities if lifted <= velocity < terminal]
    empty = without_bed(case)
    rows = tuple(_point(case, empty, velocity) for velocity in velocities)
    search = Search(lambda u: case.with_values({"flow.velocity": u}), wall_coefficient_of)
    for row in rows:
        if row.velocity in moving and row.wall_coefficient is not None:
            search.values[row.velocity] = row.wall_coefficient
    search.scan(moving)
    velocity = search.sharpen(1.0)
    best = solve(search.variant(velocity))
    bare = _empty_coefficient(best, empty, velocity)
    gain = bare and wall_coefficient_of(best) / bare
    has_peak = 1.001 * min(search.values) < velocity < 0.999 * max(search.values)
    warnings = list(_warnings(best, rows, has_peak))
    overlays = _overlays(case, velocities, warnings) if all_closures else {}
    return Curve(
        answer=_answer(best, gain, velocities),
        warnings=tuple(warnings),
        minimum_fluidization_velocity=lifted,
        terminal_velocity=terminal,
        best_velocity=velocity,
        best_wall_coefficient=wall_coefficient_of(best),
        best_voidage=best.mean_voidage,
        gain=gain,
        curve=rows,
        overlays=overlays,
        case=case,
    )
