"""From a rig's readings to wall coefficients and dimensionless groups."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from bedmodel.case.schema import Case
from bedmodel.case.values import one_of
from bedmodel.display import show, show_range
from bedmodel.errors import BedModelError, InputError
from bedmodel.lab import codes
from bedmodel.lab.doubts import shared_wording
from bedmodel.lab.exchanger_log import (
    ExchangerLog,
    FoulingTrend,
    exchanger_findings,
    fouling_trend,
    fouling_verdict,
)
from bedmodel.lab.methods import is_local
from bedmodel.lab.minimum_fluidization import Branch, MinimumFluidization, find_minimum_fluidization
from bedmodel.lab.pressure_drops import Drops, gap_to_model, plainly_at_rest
from bedmodel.lab.reduced_row import ReducedRow, reduce_run
from bedmodel.lab.runs import Run, TableStudy, causes, make_run, make_runs, row_notes
from bedmodel.notices import Notice
from bedmodel.studies.common import argument, steady_case
from bedmodel.studies.linear_check import POSITION, THERMOCOUPLE
from bedmodel.tables.codes import COLUMNS_UNUSED, NO_FLOW_COLUMN
from bedmodel.tables.lazy_rows import LazyRows
from bedmodel.tables.measurements import Measurements, Row, Stretch
from bedmodel.tables.raw_table import Progress
from bedmodel.tables.reading import TableSource, as_table

METHOD = one_of("local", "log-mean", "inverse", aliases={"logmean": "log-mean", "lmtd": "log-mean"})
THERMAL = {
    "outlet_temperature",
    "bulk_temperature",
    "wall_temperature",
    "wall_temperature_in",
    "wall_coefficient",
}
_HEAT = {"power", "wall.heat_flux"}
#: Of a longer table, this many rows at even steps give u_mf, and no run is kept in memory.
MOST_KEPT = 2000


@dataclass(frozen=True, kw_only=True, eq=False)
class Reduction(TableStudy):
    """Every row of the table. `runs` holds the usable ones, with any u_mf that was found.

    Where `branches` differ, `minimum_fluidization_velocity` is the falling one's. `stretches` says
    which rows of a logger's file each row is the mean of.
    """

    method: str | None
    position: float
    minimum_fluidization_velocity: float | None
    rows: tuple[ReducedRow, ...]
    runs: Sequence[Run] = field(repr=False)
    branches: tuple[Branch, ...] = ()
    stretches: tuple[Stretch, ...] = ()
    fouling_trend: FoulingTrend | None = None


class _Runs:
    """The runs of a table, with the u_mf that its pressure drops give."""

    def __init__(self, case: Case, table: Measurements) -> None:
        self._case, self._table = case, table
        step = -(-len(table.rows) // MOST_KEPT)
        self.sample, refused = make_runs(case, table, table.rows[:: max(step, 1)])
        if not self.sample:
            reason = causes(row_notes(refused), "it has no rows")
            raise InputError(f"{table.path}: {reason}; so no row can be used")
        self._made = {run.row: run for run in self.sample}
        self.onset: MinimumFluidization = find_minimum_fluidization(self.sample)
        self._names = {row: branch.name for branch in self.onset.branches for row in branch.rows}

    def of(self, row: Row) -> Run:
        """A row's run. The u_mf of its branch sorts it, unless the case has a measured one."""
        run = self._made.get(row.number) or make_run(self._case, self._table, row)
        run = replace(run, branch=self._names.get(row.number, run.branch))
        own = (b.minimum_fluidization_velocity for b in self.onset.apart if b.name == run.branch)
        u_mf = next(own, None) or self.onset.velocity
        if not u_mf or run.case.bed.minimum_fluidization_velocity:
            return run
        try:
            return run.changed({"bed.minimum_fluidization_velocity": u_mf})
        except InputError as error:
            raise InputError(
                f"the pressure drops give a u_mf that cannot be, so check the flow's unit: {error}"
            ) from None


def _default_method(table: Measurements, runs: Sequence[Run]) -> str | None:
    first = runs[0]
    at_flux = first.problem.wall_kind == "flux"
    if "wall_coefficient" in table.headers:
        return "given"
    if {"bulk_temperature", "wall_temperature"} <= set(table.headers):
        return "local"
    if not (THERMAL & set(table.headers) or (table.checks & _HEAT and not at_flux)):
        return None
    cold = at_flux and not any(run.problem.boundary_values().outside for run in runs)
    if cold and "wall_temperature" not in table.headers:
        return None
    if first.case.wall.immersed or first.case.bed.circulation:
        return "inverse"
    if at_flux:
        return "local"
    return "log-mean" if first.wall_ends else "inverse"


def _position(table: Measurements, case: Case, at: str | float) -> float:
    """The thermocouple's share of the heated span: as asked, or else as the headers say."""
    if at != THERMOCOUPLE or table.wall_height is None:
        return float(argument("at", POSITION, at))
    bottom, top = case.heated_span
    if not bottom <= table.wall_height <= top:
        raise InputError(
            f"the wall's thermocouples are {show(table.wall_height, 'm')} above the distributor, "
            f"and the heated span is {show_range((bottom, top), 'm')}; give their share with --at"
        )
    share = (table.wall_height - bottom) / (top - bottom)
    return 1 - share if case.flow.direction == "down" else share


def _position_notes(table: Measurements, at: str | float) -> list[Notice]:
    walls = [c for c in table.columns if c.meaning == "wall_temperature" and c.status == "used"]
    if at != THERMOCOUPLE or table.wall_height is not None or len({c.header for c in walls}) < 2:
        return []
    text = (
        f"the mean of the wall's thermocouples is taken to stand at {THERMOCOUPLE:.3f} of the "
        "heated span; if they are spread evenly along it, say --at 0.5"
    )
    return [codes.WALL_POSITION(text)]


def _reduce_rows(
    table: Measurements,
    runs: _Runs,
    method: str | None,
    at: float,
    progress: Progress | None,
    log: ExchangerLog | None,
) -> tuple[list[ReducedRow], Sequence[Run]]:
    rows, seen = [], dict[object, ReducedRow]()  # a long table repeats its rows
    for index, row in enumerate(table.rows):
        if progress:
            progress(index / len(table.rows))
        key = (*row.values.items(), table.branches.get(row.number))
        if key in seen:
            rows.append(replace(seen[key], row=row.number))
            continue
        try:
            run, basics = runs.of(row), partial(reduce_run, method=method, at=at)
            rows.append(log.reduce(row, run, basics) if log else basics(run))
        except BedModelError as error:
            rows.append(ReducedRow(row.number, error=str(error).replace("\n", " | ")))
        if len(table.rows) > MOST_KEPT and len(seen) < 10 * MOST_KEPT:
            seen[key] = rows[-1]
    rows = list(map(log.dated, rows)) if log else rows
    places = [index for index, row in enumerate(rows) if row.regime]
    usable = LazyRows(lambda index: runs.of(table.rows[index]), places)
    return rows, usable if len(rows) > MOST_KEPT else tuple(usable)


def _findings(rows: list[ReducedRow], method: str | None, onset: MinimumFluidization) -> list[str]:
    found = exchanger_findings(rows)
    if not found and (
        coefficients := [row.wall_coefficient for row in rows if row.wall_coefficient]
    ):
        how = "as given" if method == "given" else f"by the {method} method"
        if len(coefficients) == 1:
            found.append(f"a wall coefficient of {show(coefficients[0], 'W/(m2 K)')} {how}")
        else:
            found.append(f"wall coefficients of {show_range(coefficients, 'W/(m2 K)')} {how}")
    if voidages := [row.voidage for row in rows if row.voidage]:
        found.append(f"voidages of {min(voidages):.3f} to {max(voidages):.3f}")
    each = ", ".join(
        f"{show(branch.minimum_fluidization_velocity, 'm/s')} ({branch.name})"
        for branch in onset.branches
        if branch.minimum_fluidization_velocity
    )
    if onset.apart:
        found.append(f"u_mf = {each}")
    elif onset.velocity:
        found.append(f"u_mf = {show(onset.velocity, 'm/s')}" + (f", from {each}" if each else ""))
    return found


def _drops_beside_model(rows: list[ReducedRow]) -> list[str]:
    drops = [
        Drops(row.pressure_drop, row.model_pressure_drop)
        for row in rows
        if row.pressure_drop and row.model_pressure_drop and not row.error
    ]
    return [gap_to_model(drops)] if drops else []


def _counted(rows: list[ReducedRow]) -> str:
    """The subject of the answer: the rows that give it."""
    if not (good := sum(not row.error or bool(row.overall_coefficient) for row in rows)):
        return "Every row has an error, and its other readings give"
    if good < len(rows):
        return f"{good} of the {len(rows)} rows give"
    return "The row gives" if good == 1 else f"The {good} rows give"


def _why_nothing(
    table: Measurements, runs: _Runs, rows: list[ReducedRow], failures: list[Notice]
) -> str:
    """Why the rows that can be used give no result, or else why there are none."""
    failed = sum(bool(row.error) for row in rows)
    if failed == len(rows):
        return causes(failures, "no row can be used")
    if runs.onset.notes:
        no_flow = filter(NO_FLOW_COLUMN.marks, table.notes)
        found: list[str] = [*no_flow, *runs.onset.notes]
    elif any(row.pressure_drop is not None for row in rows):
        found = ["no row has a pressure drop and a distance between its taps that are above 0"]
    else:
        lack = "the table has no temperatures, no bed heights and no pressure drops in use"
        found = [lack, *filter(COLUMNS_UNUSED.marks, table.notes)]
    return "; ".join([*found, *(failures if 2 * failed >= len(rows) else [])])


def reduce(
    case: Case,
    table: TableSource,
    *,
    method: str | None = None,
    at: str | float = THERMOCOUPLE,
    progress: Progress | None = None,
) -> Reduction:
    """Reduce a table of readings on the rig that a case describes.

    Parameters
    ----------
    case : Case
        The rig. It is taken as steady, and each row of the table overrides its values.
    table : path, pandas.DataFrame, list of these, or Measurements
        The readings, one run in a row, or what `read_table` made of them.
    method : {"local", "log-mean", "inverse"}, optional
        By default a column of coefficients is taken as it is. Else a wall at a given flux is
        reduced locally and one at a known temperature by the log mean; a jacket or a circulating
        bed takes the inverse method. So does an immersed heater, unless the bed's temperature is
        measured.
    at : float or str, default 95/160
        Where the wall's thermocouple is, as a share of the heated span in the flow's direction:
        0.5 or "50 %". By default, any heights in the wall's headers give it.
    progress : callable, optional
        Is called with the share of the rows that is done, from 0 to 1.

    Returns
    -------
    Reduction
        Each of its `rows` has the `wall_coefficient` in W/(m² K), the dimensionless groups and the
        `voidage`, or the `error` that prevents them. Pressure drops give the
        `minimum_fluidization_velocity`, in m/s. A row with a `pressure_drop` has the
        `model_pressure_drop` between the same taps; both are friction alone, in Pa.
        With a jacket, a row also has its `heat_duty` and
        `jacket_heat_duty` in W, `overall_coefficient`, `date`, and `fouling` in m² K/W between
        `fouling_low` and `fouling_high`. `fouling_trend` has its `rate` in m² K/(W s).

    Raises
    ------
    InputError
        If the table cannot be read, the case cannot be, or no row gives a result.

    Examples
    --------
    The rig's 50 kW/m² pass across 10 K:

    >>> import pandas
    >>> rig = bedmodel.load_example("aghajani-water")
    >>> runs = pandas.DataFrame({"u [m/s]": [0.1], "T_out [degC]": [43.2], "T_wall [degC]": [51.6]})
    >>> round(bedmodel.reduce(rig, runs, at=0.5).rows[0].wall_coefficient)
    5000
    """
    case = steady_case(case)
    data = as_table(table, case)
    fraction, runs = _position(data, case, at), _Runs(case, data)
    chosen = argument("method", METHOD, method) if method else _default_method(data, runs.sample)
    is_exchanger = case.wall.jacket and "outlet_temperature" in data.headers
    log = ExchangerLog(case, data) if is_exchanger else None
    rows, usable = _reduce_rows(data, runs, chosen, fraction, progress, log)
    partly = {row.row: row.error for row in rows if row.error and row.wall_coefficient}
    wholly = {row.row: row.error for row in rows if row.error and not row.wall_coefficient}
    failures = row_notes(wholly, "without a coefficient" if chosen else "left out")
    failures += row_notes(partly, "without a voidage")
    found, opening = _findings(rows, chosen, runs.onset), ""
    no_knee = not found and bool(runs.onset.notes)
    if no_knee and not any(map(NO_FLOW_COLUMN.marks, data.notes)) and plainly_at_rest(runs.sample):
        opening, no_knee = "There is no u_mf, since the bed stays at rest. ", False
    found += _drops_beside_model(rows)
    if no_knee or not found or not usable:
        cause = _why_nothing(data, runs, rows, failures)
        raise InputError(f"{data.path}: {cause}; so nothing can be reduced")
    wording = shared_wording({row.row: row.notices for row in rows if row.notices})
    doubts = row_notes(wording, "in doubt", codes.ROWS_IN_DOUBT)
    if chosen not in (None, "given") and is_local(runs.sample[0], chosen):
        doubts += _position_notes(data, at)
    notes = [*data.notes, *([] if opening else runs.onset.notes), *failures, *doubts]
    notes += log.notes if log else []
    trend = fouling_trend(rows) if log else None
    return Reduction(
        answer=f"{opening}{_counted(rows)} {', and '.join(found)}.{fouling_verdict(rows, trend)}",
        warnings=tuple(sorted(notes, key=NO_FLOW_COLUMN.marks)),
        columns=data.columns,
        sheet=data.sheet,
        method=chosen,
        position=fraction,
        minimum_fluidization_velocity=runs.onset.velocity,
        rows=tuple(rows),
        runs=usable,
        branches=runs.onset.branches,
        stretches=data.stretches,
        fouling_trend=trend,
    )
