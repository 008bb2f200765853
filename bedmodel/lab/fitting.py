"""Closures and fluids calibrated on a table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from bedmodel import closures
from bedmodel.basics import ZERO_CELSIUS
from bedmodel.case.schema import Case
from bedmodel.case.values import Quantity, fold, one_of
from bedmodel.closures import Closure
from bedmodel.closures.analogy import drag_ratio
from bedmodel.display import figures, percent, show
from bedmodel.errors import InputError, suggest
from bedmodel.lab import codes
from bedmodel.lab.comparison import predicted_voidage
from bedmodel.lab.hydraulics import expansion_points
from bedmodel.lab.points import Point, wall_points
from bedmodel.lab.reduction import reduce
from bedmodel.lab.regression import Fit, Parameter, regress
from bedmodel.lab.runs import one_bed, row_notes
from bedmodel.notices import Notice
from bedmodel.solver.equations.coefficients import WALL_KINDS
from bedmodel.studies.common import argument
from bedmodel.studies.linear_check import THERMOCOUPLE
from bedmodel.tables.reading import TableSource, as_table

SUBJECT = one_of(
    "factor",
    "nusselt",
    "analogy",
    "expansion",
    "rheology",
    aliases={"richardson-zaki": "expansion", "jacimovski": "analogy", "wall-factor": "factor"},
)
FIXABLE = {"nusselt": ("a", "b"), "analogy": ("j_mf", "j_1")}
#: An exponent needs its group to vary by this much, in its logarithm, and must come out this sure.
LEAST_SPREAD = 0.1
WIDEST_EXPONENT = 1.0
#: Rheometer rows further apart than this, in K, belong to different temperatures.
SAME_TEMPERATURE = 1.0
_FIX = "add rows in which its quantity varies on its own, or hold it with --fix {name}=VALUE"


def _fit(
    parameters: Sequence[Parameter],
    paste: Sequence[str],
    quantity: str,
    rows: Sequence[int],
    pairs: tuple[ArrayLike, ArrayLike],
    notes: Sequence[Notice],
) -> Fit:
    measured, predicted = (np.asarray(values, np.float64) for values in pairs)
    scatter = float(np.sqrt(np.mean((predicted / measured - 1) ** 2)))
    values = ", ".join(f"{p.name} = {figures(p.value)} {p.unit}".rstrip() for p in parameters)
    return Fit(
        answer=f"The {len(rows)} rows give {values}, with an rms error of {percent(scatter)}.",
        warnings=tuple(notes),
        parameters=tuple(parameters),
        paste="\n".join(paste) + "\n",
        quantity=quantity,
        rows=tuple(rows),
        measured=tuple(measured.tolist()),
        predicted=tuple(predicted.tolist()),
    )


def _of_kind(points: list[Point], kind: str, notes: list[Notice]) -> list[Point]:
    notes += row_notes({p.run.row: f"the zone is {p.zone}" for p in points if p.kind != kind})
    if not (own := [point for point in points if point.kind == kind]):
        raise InputError(
            f"no row is of the zone that models.{kind} covers; add some, or fit another closure"
        )
    return own


def _unblended(points: list[Point], notes: list[Notice]) -> list[Point]:
    """The rows whose coefficient is the fluidized zone's own."""
    reason = "the coefficient is a mean over several zones"
    notes += row_notes({point.run.row: reason for point in points if point.blended})
    if not (own := [point for point in points if not point.blended]):
        raise InputError(f"in every row {reason}; give the readings, with --method inverse")
    return _of_kind(own, "wall_coefficient", notes)


def _resets(points: list[Point], kept: str = "") -> list[str]:
    """Lines that undo the factors of an earlier fit."""
    models = points[0].run.case.models
    names = ("wall_factor", "fluidized_wall_factor")
    return [f"{name} = 1" for name in names if name != kept and getattr(models, name) != 1]


def _closure(points: list[Point], name: str | None) -> Closure:
    """The named closure, or else the case's own for the leading kind among the rows."""
    kinds = sorted(WALL_KINDS.values(), key=lambda kind: all(p.kind != kind for p in points))
    if name is None:
        own = points[0].run.problem.closure(kinds[0])
        if not own.arguments:
            raise InputError(f"models.{kinds[0]} is a constant; name a closure with --closure")
        return own
    known = [closure for kind in kinds for closure in closures.of_kind(kind)]
    if not (found := [closure for closure in known if closure.name == fold(name)]):
        raise InputError(f"--closure {name}: unknown; {suggest(name, [c.name for c in known])}")
    return found[0]


def _factor(points: list[Point], notes: list[Notice], name: str | None) -> Fit:
    closure = _closure(points, name)
    points = _of_kind(points, closure.kind, notes)
    predicted, warnings = zip(*(point.predict(closure) for point in points), strict=True)
    notes += [text for texts in warnings for text in texts][:1]
    measured = np.array([point.measured for point in points])
    # Where other zones kept their closures in the reduction, they must keep them in the case too.
    shared = any(p.at is None and not (p.alone or p.blended) for p in points)
    key = "fluidized_wall_factor" if shared and points[0].zone == "fluidized" else "wall_factor"
    factor = regress({key: 1.0}, np.log(measured / predicted))[0][key].exponential(key)
    paste = ["[models]", f'{closure.kind} = "{closure.name}"', f"{key} = {factor.value:.5g}"]
    paste += _resets(points, key)
    rows, fitted = [point.run.row for point in points], factor.value * np.array(predicted)
    return _fit([factor], paste, "wall coefficient, W/(m² K)", rows, (measured, fitted), notes)


def _nusselt(points: list[Point], notes: list[Notice], fixed: Mapping[str, float]) -> Fit:
    points = _unblended(points, notes)
    nusselt, reynolds, prandtl = (
        np.array([getattr(point.reduced, name) for point in points])
        for name in ("particle_nusselt", "particle_reynolds", "prandtl")
    )
    terms = {"C": 1.0, "a": np.log(reynolds), "b": np.log(prandtl)}
    found, fitted = regress(terms, np.log(nusselt), fixed, LEAST_SPREAD, _FIX)
    constant, a, b = found["C"].exponential("C"), found["a"], found["b"]
    for exponent in (b, a):
        if exponent.high - exponent.low > WIDEST_EXPONENT:
            name, span = exponent.name, f"{exponent.low:.2f} to {exponent.high:.2f}"
            raise InputError(f"the data cannot determine {name} ({span}); {_FIX.format(name=name)}")
    paste = [
        "[models]",
        'wall_coefficient = "nusselt"   # Nu = C Re^a Pr^b, on the particle diameter',
        f"nusselt_constant = {constant.value:.6g}",
        f"nusselt_reynolds_exponent = {a.value:.6g}",
        f"nusselt_prandtl_exponent = {b.value:.6g}",
        f"nusselt_reynolds_range = [{reynolds.min():.4g}, {reynolds.max():.4g}]",
        f"nusselt_prandtl_range = [{prandtl.min():.4g}, {prandtl.max():.4g}]",
        *_resets(points),
    ]
    rows = [point.run.row for point in points]
    return _fit([constant, a, b], paste, "Nu_p", rows, (nusselt, np.exp(fitted)), notes)


def _drag_ratio(point: Point) -> float:
    run, bulk = point.run, point.reduced.bulk_temperature
    state = run.conditions(bulk)
    voidage = point.reduced.voidage or predicted_voidage(
        run, run.problem.closures["expansion"], bulk
    )
    if not state.static_voidage <= voidage <= 1:
        raise InputError(
            f"data row {run.row}: the voidage {voidage:.3g} is not between the static one and 1; "
            "check it, or give bed.static_voidage"
        )
    velocities = state.minimum_fluidization_velocity, state.terminal_velocity
    return float(drag_ratio(voidage, *velocities, state.static_voidage))


def _analogy(points: list[Point], notes: list[Notice], fixed: Mapping[str, float]) -> Fit:
    points = _unblended(points, notes)
    if not one_bed(point.run for point in points):
        raise InputError(
            "the end points belong to one bed, and the rows are of several; split them"
        )
    ratio = np.array([_drag_ratio(point) for point in points])
    factors = np.array([point.reduced.j_h for point in points])
    found, fitted = regress({"j_mf": ratio, "j_1": 1 - ratio}, factors, fixed, 0.05, _FIX)
    for end in found.values():
        if end.low <= 0:
            span = f"{end.low:.3g} to {end.high:.3g}, which is not all positive"
            raise InputError(
                f"the data cannot determine {end.name} ({span}); {_FIX.format(name=end.name)}"
            )
    paste = ["[models]", 'wall_coefficient = "jacimovski"']
    paste += [f"{name} = {end.value:.5g}" for name, end in found.items()] + _resets(points)
    rows = [point.run.row for point in points]
    return _fit(list(found.values()), paste, "j_H", rows, (factors, fitted), notes)


def _expansion(case: Case, table: TableSource) -> Fit:
    reduction = reduce(case, table)
    points, reasons = expansion_points(reduction.runs)
    notes = [*reduction.warnings, *row_notes(reasons)]
    if not points:
        raise InputError(f"no row shows an expanded bed; {notes[-1]}")
    if not one_bed(run for run, _ in points):
        raise InputError("n and u_i belong to one bed, and the rows are of several; split them")
    velocity = np.array([float(run.problem.inlet.velocity) for run, _ in points])
    terms: dict[str, ArrayLike] = {"u_i": 1.0, "n": np.log([voidage for _, voidage in points])}
    found, fitted = regress(terms, np.log(velocity), None, 0.02, "add rows at other voidages")
    exponent, terminal = found["n"], found["u_i"].exponential("u_i", "m/s")
    if exponent.low <= 0 or not 1 < exponent.value <= 12:
        raise InputError(
            f"the data cannot determine n ({exponent.low:.3g} to {exponent.high:.3g}, where beds "
            "have 2 to 6); check the stock of solids and the units, or add rows"
        )
    inlets = [run.problem.drive().inlet for run, _ in points]
    warmth = show(float(np.mean(inlets)), "K")
    if np.ptp(inlets) > 2:
        notes.append(
            codes.TEMPERATURE_SPREAD(
                f"the rows span {np.ptp(inlets):.1f} K, but n and u_i hold at one temperature"
            )
        )
    paste = [
        "[bed]",
        f'terminal_velocity = "{terminal.value:.5g} m/s"   # u_i at {warmth}',
        "[models]",
        'expansion = "richardson-zaki"',
        f"expansion_exponent = {exponent.value:.5g}",
    ]
    rows = [run.row for run, _ in points]
    return _fit(
        [exponent, terminal], paste, "velocity, m/s", rows, (velocity, np.exp(fitted)), notes
    )


def _rheology(source: TableSource) -> Fit:
    table = as_table(source)
    by_stress = "shear_stress" in table.headers
    needed = ["shear_rate", "shear_stress" if by_stress else "apparent_viscosity"]
    if not set(needed) <= set(table.headers):
        raise InputError(
            f"{table.path}: give columns shear_rate, and shear_stress or apparent_viscosity"
        )
    if "temperature" in table.headers:
        needed.append("temperature")
    cells = {row.number: [row.values[name] for name in needed] for row in table.rows}
    good = {n: v for n, v in cells.items() if all(isinstance(x, float) and x > 0 for x in v)}
    reasons = dict.fromkeys(cells.keys() - good, "a value is blank or not positive")
    if not good:
        raise InputError(f"{table.path}: no row can be used; {row_notes(reasons)[0]}")
    rate, stress, *warmth = np.array(list(good.values()), np.float64).T
    stress, fitted = stress if by_stress else stress * rate, np.empty_like(rate)
    temperature = warmth[0] if warmth else np.zeros_like(rate)
    order = np.argsort(temperature)
    groups = np.split(order, np.flatnonzero(np.diff(temperature[order]) > SAME_TEMPERATURE) + 1)
    parameters: list[Parameter] = []
    labels = [f"{temperature[group].mean() - ZERO_CELSIUS:.4g} °C" for group in groups]
    for group, label in zip(groups, labels, strict=True):
        if np.ptp(temperature[group]) > 2 * SAME_TEMPERATURE:
            raise InputError("the temperature drifts between the rows; hold it for each flow curve")
        terms = {"k": 1.0, "n": np.log(rate[group])}
        cure = "add rows at other shear rates"
        found, fitted[group] = regress(terms, np.log(stress[group]), None, LEAST_SPREAD, cure)
        if not 0.1 < found["n"].value <= 1.5:
            raise InputError(f"n = {found['n'].value:.3g} is outside 0.1 to 1.5; check the columns")
        at = f" at {label}" if len(groups) > 1 else ""
        parameters += [
            found["k"].exponential(f"k{at}", "Pa s^n"),
            replace(found["n"], name=f"n{at}"),
        ]
    paste = ["[fluid]   # in place of any viscosity"]
    for key, own in (("consistency", parameters[::2]), ("flow_index", parameters[1::2])):
        pairs = ", ".join(f'["{t}", {p.value:.6g}]' for t, p in zip(labels, own, strict=True))
        paste.append(f"{key} = [{pairs}]" if own[1:] else f"{key} = {own[0].value:.6g}")
    notes = [*table.notes, *row_notes(reasons)]
    return _fit(parameters, paste, "shear stress, Pa", list(good), (stress, np.exp(fitted)), notes)


def fit(
    case: Case | None,
    table: TableSource,
    what: str = "factor",
    *,
    closure: str | None = None,
    fixed: Mapping[str, str | float] | None = None,
    method: str | None = None,
    at: str | float = THERMOCOUPLE,
) -> Fit:
    """Fit a "factor" on a wall `closure`, "nusselt", "analogy", "expansion" or "rheology".

    `fixed` holds some of a, b, j_mf and j_1. Only "rheology" needs no case.
    """
    what, held = argument("what", SUBJECT, what), {}
    for name, value in (fixed or {}).items():
        if name not in FIXABLE.get(what, ()):
            choices = " and ".join(FIXABLE.get(what, ["nothing"]))
            raise InputError(f"--fix {name}: a {what} fit can hold {choices}")
        held[name] = argument(f"--fix {name}", Quantity("", "0.33", low=-5, high=5), value)
    if closure and what != "factor":
        raise InputError("--closure goes with the fit of a factor; remove it")
    if what == "rheology":
        return _rheology(table)
    if case is None:
        raise InputError(f"a {what} fit needs the rig's case too; give it before the table")
    if what == "expansion":
        return _expansion(case, table)
    points, notes = wall_points(case, table, method, at)
    if what == "factor":
        return _factor(points, notes, closure)
    return (_nusselt if what == "nusselt" else _analogy)(points, notes, held)
