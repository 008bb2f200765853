"""From a rig's readings to wall coefficients and dimensionless groups."""

from dataclasses import dataclass, field
from typing import Any

from bedmodel.case.schema import Case
from bedmodel.case.values import one_of
from bedmodel.display import percent, show, show_range
from bedmodel.errors import BedModelError, InputError
from bedmodel.lab import codes, hydraulics
from bedmodel.lab.inverse import invert
from bedmodel.lab.runs import Run, make_runs, row_notes
from bedmodel.notices import Notice, codes_of
from bedmodel.solver.audit.codes import BEYOND_PROPERTY_DATA
from bedmodel.studies.common import Study, argument
from bedmodel.studies.linear_check import POSITION, THERMOCOUPLE, log_mean
from bedmodel.tables.reading import TableSource, as_table

METHOD = one_of("local", "log-mean", "inverse", aliases={"logmean": "log-mean", "lmtd": "log-mean"})
#: The heat that the fluid gains may differ from the heater's by this share without a warning.
BALANCE = 0.10
_THERMAL = {"outlet_temperature", "wall_temperature", "wall_temperature_in", "wall_coefficient"}


def _number(unit: str = "") -> Any:
    return field(default=None, metadata={"units": unit})


@dataclass(frozen=True)
class ReducedRow:
    """One row in SI. `nusselt` and `reynolds` are on the bore, and `particle_` ones on d."""

    row: int
    regime: str | None = None
    velocity: float | None = _number("m/s")
    bulk_temperature: float | None = _number("K")
    wall_coefficient: float | None = _number("W/(m2 K)")
    nusselt: float | None = None
    reynolds: float | None = None
    particle_nusselt: float | None = None
    particle_reynolds: float | None = None
    prandtl: float | None = None
    j_h: float | None = None
    voidage: float | None = None
    voidage_from_height: float | None = None
    voidage_from_pressure_drop: float | None = None
    pressure_drop: float | None = _number("Pa")
    warnings: str = ""
    error: str = ""
    notices: tuple[Notice, ...] = field(default=(), repr=False)

    @property
    def warning_codes(self) -> tuple[str, ...]:
        """The code of each of the warnings that `warnings` joins."""
        return codes_of(self.notices)


@dataclass(frozen=True, kw_only=True, eq=False)
class Reduction(Study):
    """Every row of the table. `runs` holds the usable ones, with any u_mf that was found."""

    method: str | None
    position: float
    minimum_fluidization_velocity: float | None
    rows: tuple[ReducedRow, ...]
    runs: tuple[Run, ...] = field(repr=False)


def _reading(run: Run, name: str) -> float:
    if name not in run.readings:
        raise InputError(f"there is no {name}; add that column, or map one to it with --column")
    return run.readings[name]


def _gained(run: Run) -> float:
    """The heat that the fluid took up, in W."""
    problem, fluid = run.problem, run.problem.rig.fluid
    ends = problem.drive().inlet, _reading(run, "outlet_temperature")
    gain = fluid.enthalpy(ends[1]) - fluid.enthalpy(ends[0])
    return gain * problem.mass_rate


def _bulk(run: Run, at: float) -> float:
    """The straight-line bulk temperature. Without an outlet reading, the flux gives the outlet."""
    problem, fluid = run.problem, run.problem.rig.fluid
    inlet, flux = problem.drive()
    outlet = run.readings.get("outlet_temperature")
    if outlet is None and problem.resistance is None:
        gain = flux * run.area / problem.mass_rate
        outlet = fluid.temperature_at(fluid.enthalpy(inlet) + gain)
    return inlet + at * ((outlet or inlet) - inlet)


def _local(run: Run, at: float) -> float:
    """Aghajani eq. 3 and 4."""
    heated = run.problem.resistance is None
    flux = run.problem.drive().outside if heated else _gained(run) / run.area
    difference = _reading(run, "wall_temperature") - _bulk(run, at)
    if flux * difference <= 0:
        raise InputError("the heat flows against the difference between wall and bulk")
    return flux / difference


def _log_mean(run: Run) -> float:
    """Murthy eq. 4; Jaćimovski eq. 4 and 5."""
    ends = run.wall_ends or (_reading(run, "wall_temperature"),) * 2
    first = ends[0] - run.problem.drive().inlet
    second, gained = ends[1] - _reading(run, "outlet_temperature"), _gained(run)
    if first * second <= 0 or gained * first <= 0:
        raise InputError(
            "the wall is not on the side of the fluid that the heat came from, at both ends"
        )
    return gained / (run.area * log_mean(first, second))


def _inverse(run: Run, at: float) -> tuple[float, float]:
    if run.problem.resistance is None:
        return invert(run, at, _reading(run, "wall_temperature"), _local(run, at))
    guess = _log_mean(run) if run.wall_ends else 1000.0
    return invert(run, None, _reading(run, "outlet_temperature"), guess)


def is_local(run: Run, method: str | None) -> bool:
    """Whether a run's coefficient is the one at the thermocouple, and not a mean."""
    return method == "local" or (method != "log-mean" and run.problem.resistance is None)


def _warnings(run: Run, bulk: float, voidage: float | None) -> tuple[Notice, ...]:
    found, (low, high) = [], run.problem.rig.fluid.limits
    if run.problem.resistance is None and "outlet_temperature" in run.readings:
        supplied = run.problem.drive().outside * run.area
        if abs(_gained(run) - supplied) > BALANCE * abs(supplied):
            found.append(
                codes.HEAT_BALANCE(
                    f"the fluid's heat differs from the heater's by over {percent(BALANCE)}"
                )
            )
    if not low <= bulk <= high:
        found.append(
            BEYOND_PROPERTY_DATA(f"the fluid's data cover only {show_range((low, high), 'K')}")
        )
    if voidage is not None and not 0.1 < voidage <= 1:
        found.append(codes.IMPOSSIBLE_VOIDAGE("the voidage is impossible; check the units"))
    return tuple(found)


def _reduce_run(run: Run, method: str | None, at: float) -> ReducedRow:
    coefficient, error = None, ""
    bulk = _bulk(run, at if is_local(run, method) else 0.5)
    try:
        if method == "inverse":
            coefficient, bulk = _inverse(run, at)
        elif method in ("local", "log-mean"):
            coefficient = _local(run, at) if method == "local" else _log_mean(run)
        elif method and run.readings.get("wall_coefficient", 0) > 0:
            coefficient = run.readings["wall_coefficient"]
        elif method:
            error = "the wall_coefficient is blank or not positive"
    except BedModelError as reason:
        error = str(reason)
    state, bed = run.conditions(bulk), run.problem.rig.particle
    groups = {"reynolds": state.reynolds, "prandtl": state.prandtl}
    groups |= {"particle_reynolds": state.particle_reynolds} if bed else {}
    if coefficient:
        groups["nusselt"] = coefficient * state.tube_diameter / state.conductivity
        groups["j_h"] = groups["nusselt"] / (state.reynolds * state.prandtl ** (1 / 3))
        groups |= {"particle_nusselt": coefficient / state.particle_scale} if bed else {}
    voidage = hydraulics.measured_voidage(run)
    notices = _warnings(run, bulk, voidage)
    return ReducedRow(
        row=run.row,
        regime=hydraulics.regime(run),
        velocity=float(run.problem.inlet.velocity),
        bulk_temperature=bulk,
        wall_coefficient=coefficient,
        voidage=voidage,
        voidage_from_height=hydraulics.voidage_from_height(run),
        voidage_from_pressure_drop=hydraulics.voidage_from_pressure_drop(run),
        pressure_drop=run.readings.get("pressure_drop"),
        warnings="; ".join(notices),
        notices=notices,
        error=error,
        **{name: float(value) for name, value in groups.items()},
    )


def _with_lift(runs: list[Run], lifted: float | None, refused: dict[int, str]) -> list[Run]:
    """The runs with a u_mf from the table, unless the case has a measured one."""
    kept = []
    for run in runs:
        own = run.case.bed.minimum_fluidization_velocity
        try:
            kept.append(run.changed({"bed.minimum_fluidization_velocity": own or lifted}))
        except BedModelError as error:
            refused[run.row] = str(error)
    return kept


def reduce(
    case: Case, table: TableSource, *, method: str | None = None, at: str | float = THERMOCOUPLE
) -> Reduction:
    """Reduce a table of readings on the rig that a case describes.

    `method` is "local", "log-mean" or "inverse". By default a column of coefficients is taken as
    it is. Else a wall at a given flux is reduced locally and one at a known temperature by the log
    mean; a jacket, or an immersed heater in its well-mixed bed, takes the inverse method.
    """
    data, fraction = as_table(table), argument("at", POSITION, at)
    runs, refused = make_runs(case, data)
    lifted, notes = hydraulics.lift_velocity(runs)
    runs = _with_lift(runs, lifted, refused) if lifted else runs
    if method is not None:
        method = argument("method", METHOD, method)
    elif "wall_coefficient" in data.headers:
        method = "given"
    elif _THERMAL & set(data.headers) and runs:
        heated = runs[0].problem.resistance is None
        method = "local" if heated else "log-mean" if runs[0].wall_ends else "inverse"
        method = "inverse" if case.wall.immersed else method
    rows = [_reduce_run(run, method, fraction) for run in runs]
    rows += [ReducedRow(number, error=reason) for number, reason in refused.items()]
    failures = row_notes({row.row: row.error for row in rows if row.error}, "without a coefficient")
    coefficients = [row.wall_coefficient for row in rows if row.wall_coefficient]
    voidages = [row.voidage for row in rows if row.voidage]
    if not (coefficients or voidages or lifted):
        cure = "add temperatures, or bed heights and the case's stock of solids"
        raise InputError(f"{data.path}: nothing can be reduced; {[*failures, *notes, cure][0]}")
    how = "as given" if method == "given" else f"by the {method} method"
    found = (
        [f"wall coefficients of {show_range(coefficients, 'W/(m2 K)')} {how}"]
        if coefficients
        else []
    )
    found += [f"voidages of {min(voidages):.3f} to {max(voidages):.3f}"] if voidages else []
    found += [f"u_mf = {show(lifted, 'm/s')}"] if lifted else []
    doubts = row_notes(
        {row.row: row.warnings for row in rows if row.warnings}, "in doubt", codes.ROWS_IN_DOUBT
    )
    good = sum(not row.error for row in rows)
    counted = f"The {good} rows" if good == len(rows) else f"{good} of the {len(rows)} rows"
    return Reduction(
        answer=f"{counted} give {', and '.join(found)}.",
        warnings=(*data.notes, *notes, *failures, *doubts),
        method=method,
        position=fraction,
        minimum_fluidization_velocity=lifted,
        rows=tuple(sorted(rows, key=lambda row: row.row)),
        runs=tuple(runs),
    )
