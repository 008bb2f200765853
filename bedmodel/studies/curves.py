"""The wall coefficient against velocity, from the packed bed to the empty tube."""

from dataclasses import dataclass, field

import numpy as np

from bedmodel.case.schema import Case
from bedmodel.closures.liquid_wall import WallParts
from bedmodel.display import figures, show
from bedmodel.errors import BedModelError
from bedmodel.solver import solve
from bedmodel.solver.audit.codes import BED_OVERFLOWS
from bedmodel.solver.results.result import wall_coefficient_of
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies import codes
from bedmodel.studies.common import (
    HAIR,
    POINTS,
    Search,
    Study,
    argument,
    bed_velocities,
    caveats,
    heated_areas,
    steady_case,
    without_bed,
)
from bedmodel.studies.confidence import but, range_doubts
from bedmodel.studies.second_opinions import by_rival

PARTS = WallParts._fields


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


def _point(case: Case, empty: Case, velocity: float) -> CurvePoint:
    try:
        result = solve(case.with_values({"flow.velocity": velocity}))
    except BedModelError as error:
        return CurvePoint(velocity, error=str(error))
    areas = heated_areas(result)
    parts = [float(getattr(result, f"wall_coefficient_{part}") @ areas) for part in PARTS]
    return CurvePoint(
        velocity,
        result.regime,
        result.mean_wall_coefficient,
        parts[0],
        parts[1],
        parts[2],
        result.mean_voidage,
        result.pressure_drop,
        result.outlet_temperature,
        _coefficient(empty, velocity, "empty_wall_coefficient"),
    )


def curve(case: Case, *, points: int = 40, all_closures: bool = False) -> Curve:
    """Solve a case from 0.3 u_mf to 1.3 u_t. `all_closures` adds every closure that applies."""
    case = steady_case(case)
    lifted, terminal = bed_velocities(case)
    problem = resolve(case)
    spread = np.geomspace(0.3 * lifted, 1.3 * terminal, argument("points", POINTS, points))
    velocities = sorted(
        {*spread.tolist(), lifted * (1 - HAIR), lifted, terminal * (1 - HAIR), terminal}
    )
    empty = without_bed(case)
    rows = tuple(_point(case, empty, velocity) for velocity in velocities)
    search = Search(
        lambda velocity: case.with_values({"flow.velocity": velocity}),
        wall_coefficient_of,
    )
    fluidized = {r.velocity: r.wall_coefficient for r in rows if lifted <= r.velocity < terminal}
    search.values |= {u: value for u, value in fluidized.items() if value is not None}
    search.scan(fluidized)
    velocity = search.sharpen(1.0)
    best = solve(search.variant(velocity))
    bare = _coefficient(empty, velocity, "empty_wall_coefficient")
    gain = bare and wall_coefficient_of(best) / bare

    warnings = [warning.reworded(f"at the best velocity, {warning}") for warning in best.warnings]
    if not 1.001 * min(search.values) < velocity < 0.999 * max(search.values):
        warnings.insert(
            0,
            codes.NO_PEAK("the coefficient has no peak: the best velocity is the end of the range"),
        )
    if problem.static_height is None:
        warnings.append(
            codes.TUBE_REFILLED(
                "the case gives no stock of solids, so the tube is refilled at every velocity; "
                "give bed.static_height or bed.mass to follow one charge",
                "solids_mass",
            )
        )
    if failed := [row for row in rows if row.error]:
        warnings.append(
            codes.POINTS_FAILED(
                f"{len(failed)} of {len(rows)} velocities have no result; at "
                f"{show(failed[0].velocity, 'm/s')}, {failed[0].error}"
            )
        )
    overlays = {}
    for kind in ("wall_coefficient", "packed_wall_coefficient") if all_closures else ():
        for closure in problem.applicable(kind):
            own = problem.closures.get(kind)
            rival = case if own and own.name == closure.name else by_rival(case, closure)
            values = tuple(_coefficient(rival, u, kind) for u in velocities)
            if any(values):
                overlays[closure.name] = values
                warnings += caveats(closure)
    answer = (
        f"Between u_mf and u_t the wall coefficient is highest at {figures(velocity, 3)} m/s "
        f"(voidage {best.mean_voidage:.2f}), where it is "
        + show(wall_coefficient_of(best), "W/(m2 K)")
        + (f", {figures(gain, 2)} times that of the empty tube at that velocity" if gain else "")
    )
    doubts = list(range_doubts(best))
    if any(BED_OVERFLOWS.marks(warning) for warning in best.warnings):
        doubts.append("the bed overflows the tube there")
    return Curve(
        answer=f"{answer}{but(doubts)}.",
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
