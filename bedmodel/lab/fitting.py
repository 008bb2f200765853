"""Closures and fluids calibrated on a table."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from bedmodel import closures
from bedmodel.case.schema import Case
from bedmodel.case.values import Quantity, fold, one_of
from bedmodel.closures import Closure
from bedmodel.closures.analogy import drag_ratio
from bedmodel.errors import InputError, suggest
from bedmodel.lab.comparison import PACKED_HEIGHT, only_packed_heights, predicted_voidage
from bedmodel.lab.dispersion import fit_dispersion
from bedmodel.lab.expansion import fit_expansion
from bedmodel.lab.inverse import WALL_FACTORS
from bedmodel.lab.narrowing import narrowing
from bedmodel.lab.packing_voidage import fit_voidage, only_pressure_drops
from bedmodel.lab.regression import LEAST_SPREAD, Fit, fit_of, regress
from bedmodel.lab.rheology import fit_rheology
from bedmodel.lab.runs import one_bed, row_notes
from bedmodel.lab.wall_points import WallPoint, wall_points
from bedmodel.notices import Notice
from bedmodel.solver.equations.wall_coefficient import WALL_KINDS
from bedmodel.studies.common import argument, steady_case
from bedmodel.studies.linear_check import THERMOCOUPLE
from bedmodel.tables.measurements import Measurements, Purpose
from bedmodel.tables.reading import TableSource, as_table

SUBJECT = one_of(
    "factor",
    "nusselt",
    "analogy",
    "expansion",
    "voidage",
    "dispersion",
    "rheology",
    aliases={"jacimovski": "analogy", "wall-factor": "factor", "mixing": "dispersion"}
    | dict.fromkeys(("static-voidage", "porosity"), "voidage")
    | dict.fromkeys(("richardson-zaki", *PACKED_HEIGHT), "expansion"),
)
FIXABLE = {"nusselt": ("a", "b"), "analogy": ("j_mf", "j_1")}
#: An exponent's interval must be narrower than this.
WIDEST_EXPONENT = 1.0
_FIX = "add rows in which its quantity varies on its own, or hold it with --fix {name}=VALUE"


def _of_kind(points: list[WallPoint], kind: str, notes: list[Notice]) -> list[WallPoint]:
    notes += row_notes({p.run.row: f"the zone is {p.zone}" for p in points if p.kind != kind})
    if not (own := [point for point in points if point.kind == kind]):
        raise InputError(
            f"no row is of the zone that models.{kind} covers; add some, or fit another closure"
        )
    return own


def _unblended(points: list[WallPoint], notes: list[Notice]) -> list[WallPoint]:
    """The rows whose coefficient is the fluidized zone's own."""
    reason = "the coefficient is a mean over several zones"
    notes += row_notes({point.run.row: reason for point in points if point.blended})
    if not (own := [point for point in points if not point.blended]):
        raise InputError(f"in every row {reason}; give the readings, with --method inverse")
    return _of_kind(own, "wall_coefficient", notes)


def _resets(points: list[WallPoint], kept: str = "") -> list[str]:
    """Lines that undo the wall factors of an earlier fit. The settling counted in the rows."""
    models = points[0].run.case.models
    return [f"{name} = 1" for name in WALL_FACTORS if name != kept and getattr(models, name) != 1]


def _narrowing(points: list[WallPoint], misses: ArrayLike, parameters: int) -> list[str]:
    """Lines that narrow the error of the rows' zone, and name each σ that the fit outdates."""
    key, given = f"models.{points[0].zone}_wall_factor", points[0].run.case.uncertainty or {}
    others = [f"models.{zone}_wall_factor" for zone in WALL_KINDS if zone != points[0].zone]
    return narrowing(key, misses, parameters) + [
        f'# Remove "{other}" if an earlier fit gave it: its factor no longer holds.'
        for other in others
        if given.get(other)
    ]


def _closure(points: list[WallPoint], name: str | None) -> Closure:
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


def _factor(points: list[WallPoint], notes: list[Notice], name: str | None) -> Fit:
    closure = _closure(points, name)
    points = _of_kind(points, closure.kind, notes)
    predicted, warnings = zip(*(point.predict(closure) for point in points), strict=True)
    notes += [text for texts in warnings for text in texts][:1]
    measured = np.array([point.measured for point in points])
    # Where other zones kept their closures in the reduction, they must keep them in the case too.
    shared = any(p.at is None and not (p.alone or p.blended) for p in points)
    key = f"{points[0].zone}_wall_factor" if shared else "wall_factor"
    factor = regress({key: 1.0}, np.log(measured / predicted))[0][key].exponential(key)
    paste = ["[models]", f'{closure.kind} = "{closure.name}"', f"{key} = {factor.value:.5g}"]
    rows, fitted = [point.run.row for point in points], factor.value * np.array(predicted)
    paste += _resets(points, key) + _narrowing(points, np.log(measured / fitted), 1)
    return fit_of(
        [factor], paste, "wall coefficient", rows, (measured, fitted), notes, unit="W/(m2 K)"
    )


def _undetermined(name: str, interval: str) -> InputError:
    return InputError(f"the data cannot determine {name} ({interval}); {_FIX.format(name=name)}")


def _nusselt(points: list[WallPoint], notes: list[Notice], fixed: Mapping[str, float]) -> Fit:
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
            raise _undetermined(exponent.name, f"{exponent.low:.2f} to {exponent.high:.2f}")
    paste = [
        "[models]",
        'wall_coefficient = "nusselt"   # Nu = C Re^a Pr^b, on the particle diameter',
        f"nusselt_constant = {constant.value:.6g}",
        f"nusselt_reynolds_exponent = {a.value:.6g}",
        f"nusselt_prandtl_exponent = {b.value:.6g}",
        f"nusselt_reynolds_range = [{reynolds.min():.4g}, {reynolds.max():.4g}]",
        f"nusselt_prandtl_range = [{prandtl.min():.4g}, {prandtl.max():.4g}]",
        *_resets(points),
        *_narrowing(points, np.log(nusselt) - fitted, len(terms) - len(fixed)),
    ]
    rows = [point.run.row for point in points]
    return fit_of([constant, a, b], paste, "Nu_p", rows, (nusselt, np.exp(fitted)), notes)


def _drag_ratio(point: WallPoint) -> float:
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


def _analogy(points: list[WallPoint], notes: list[Notice], fixed: Mapping[str, float]) -> Fit:
    points = _unblended(points, notes)
    if not one_bed([point.run for point in points]):
        raise InputError(
            "the end points belong to one bed, and the rows are of several; split them"
        )
    ratio = np.array([_drag_ratio(point) for point in points])
    factors = np.array([point.reduced.j_h for point in points])
    found, fitted = regress({"j_mf": ratio, "j_1": 1 - ratio}, factors, fixed, 0.05, _FIX)
    for end in found.values():
        if end.low <= 0:
            span = f"{end.low:.3g} to {end.high:.3g}, which is not all positive"
            raise _undetermined(end.name, span)
    paste = ["[models]", 'wall_coefficient = "jacimovski"']
    paste += [f"{name} = {end.value:.5g}" for name, end in found.items()] + _resets(points)
    paste += _narrowing(points, np.log(factors / fitted), len(found) - len(fixed))
    rows = [point.run.row for point in points]
    return fit_of(list(found.values()), paste, "j_H", rows, (factors, fitted), notes)


def subject_of(what: str, table: Measurements) -> str:
    """What to fit. With no heat, a factor gives way to what packed heights or drops can give."""
    subject: str = argument("what", SUBJECT, what)
    if subject == "factor" and only_pressure_drops(table):
        return "voidage"
    return "expansion" if subject == "factor" and only_packed_heights(table) else subject


def purpose_of(what: str) -> Purpose:
    """What a fit reads its table for."""
    subject = argument("what", SUBJECT, what)
    if subject == "rheology":
        return "rheology"
    return "dispersion" if subject == "dispersion" else "readings"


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
    """Calibrate a closure or a fluid on measurements, by least squares.

    Parameters
    ----------
    case : Case or None
        The rig, whose values each row overrides. Only "rheology" needs none.
    table : path, pandas.DataFrame, list of these, or Measurements
        The readings, one run in a row, or what `read_table` made of them.
    what : str, default "factor"
        "factor" on a wall closure; "nusselt", for C, a and b of Nu_p = C Re_p^a Pr^b; "analogy",
        for j_mf and j_1; "expansion", for Richardson and Zaki's n and u_i; "dispersion", for a
        factor on the axial mixing; or "rheology", for a power-law liquid's k and n.
        "voidage" is a packing's, from its pressure drops; a table of only those gets it by default.
    closure : str, optional
        The name of the wall closure that a "factor" scales. By default, the case's own.
    fixed : dict of str to float, optional
        Values to hold, without units: a or b for "nusselt", and j_mf or j_1 for "analogy".
    method : {"local", "log-mean", "inverse"}, optional
        How temperatures are reduced to a wall coefficient. By default a column of coefficients is
        taken as it is, and readings take the inverse method.
    at : float or str, default 95/160
        Where the wall's thermocouple is, as a share of the heated span in the flow's direction:
        0.5 or "50 %". By default, any heights in the wall's headers give it.

    Returns
    -------
    Fit
        Each of its `parameters` has a `value` in SI, and the `low` and `high` ends of its 95 %
        interval. `paste` holds the lines for a case file, with the σ for its [uncertainty].

    Raises
    ------
    InputError
        If the table cannot be read, the case cannot be, or the data cannot determine a parameter.

    Examples
    --------
    A liquid whose stress is twice the root of its shear rate:

    >>> import pandas
    >>> curve = pandas.DataFrame({"shear_rate [1/s]": [1, 25, 100], "tau [Pa]": [2, 10, 20]})
    >>> {p.name: round(p.value, 3) for p in bedmodel.fit(None, curve, "rheology").parameters}
    {'k': 2.0, 'n': 0.5}
    """
    purpose = purpose_of(what)
    if case is None and purpose != "rheology":
        raise InputError(f"a {what} fit needs the rig's case too; give it before the table")
    case = None if case is None or purpose == "rheology" else steady_case(case)
    data = as_table(table, case, purpose)
    what, held = subject_of(what, data), {}
    for name, value in (fixed or {}).items():
        if name not in FIXABLE.get(what, ()):
            choices = " and ".join(FIXABLE.get(what, ["nothing"]))
            raise InputError(f"--fix {name}: a {what} fit can hold {choices}")
        held[name] = argument(f"--fix {name}", Quantity("", "0.33", low=-5, high=5), value)
    if closure and what != "factor":
        raise InputError("--closure goes with the fit of a factor; remove it")
    if case is None:
        done = fit_rheology(data)
    elif what == "expansion":
        done = fit_expansion(case, data)
    elif what == "voidage":
        done = fit_voidage(case, data)
    elif what == "dispersion":
        done = fit_dispersion(case, data, at)
    elif what == "factor":
        done = _factor(*wall_points(case, data, method, at), closure)
    elif what == "nusselt":
        done = _nusselt(*wall_points(case, data, method, at), held)
    else:
        done = _analogy(*wall_points(case, data, method, at), held)
    return replace(done, columns=data.columns, sheet=data.sheet)
