"""A table of temperatures in time: telling it from steady runs, and taking its points."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bedmodel.basics import Array
from bedmodel.case.materials import build_fluid
from bedmodel.case.schema import Case
from bedmodel.case.standard_volumes import StandardRate
from bedmodel.case.values import Table
from bedmodel.case.volume_flow import inlet_temperature, reference_density
from bedmodel.display import percent, show_plain
from bedmodel.errors import InputError
from bedmodel.lab import codes
from bedmodel.notices import Notice
from bedmodel.solver.run import guarded, runnable
from bedmodel.solver.setup.schedule import largest_rate
from bedmodel.tables.cells import DAY
from bedmodel.tables.codes import COLUMNS_UNUSED, UNITS_ASSUMED
from bedmodel.tables.measurements import ColumnReading, Measurements, Row, TableError
from bedmodel.tables.quantities import FLOWS, INPUTS, READINGS

#: Only steady runs have a use for these.
_OF_RUNS = {
    "wall_temperature",
    "wall_temperature_in",
    "wall_coefficient",
    "packed_height",
    "collected_volume",
    "collected_mass",
}
_POINTS = ("time", "position", "outlet_temperature", "bulk_temperature")
_INLETS = ("flow.inlet_temperature", "temperature")
#: A setting is varied if it spans this share of its size.
VARIED = 0.1
#: The rms gap from the case that a logged inlet may have in K, and a flow as a share of the case's.
INLET_GAP, FLOW_GAP = 1.0, 0.05
#: The rows that those checks look at, at most.
_CHECKED = 2000


class Points(NamedTuple):
    """Measured temperatures with their data rows, times and heights. The outlet's height is NaN."""

    rows: Array
    times: Array
    heights: Array
    temperatures: Array

    def where(self, chosen: NDArray[np.bool_ | np.intp]) -> "Points":
        """Some of the points."""
        return Points(*(values[chosen] for values in self))


def _values(rows: list[Row], name: str) -> Array:
    values = (row.values.get(name) for row in rows)
    return np.array([value if isinstance(value, float | int) else np.nan for value in values])


def _sample(table: Measurements) -> list[Row]:
    count = len(table.rows)
    return [table.rows[index] for index in range(0, count, count // _CHECKED + 1)]


def _times(table: Measurements, rows: list[Row]) -> Array:
    """The rows' times in the run. Times of day count from the first, and go on past midnight."""
    times = _values(rows, "time")
    if table.clock and (known := np.isfinite(times)).any():
        times[known] += DAY * np.cumsum(np.diff(times[known], prepend=0.0) < -DAY / 2)
        times -= times[known][0]
    return times


def _rms_gap(measured: Array, sides: Array) -> float:
    """The rms gap from a schedule's values. At a step, the nearer of its two sides counts."""
    gaps = np.abs(sides - measured).min(axis=0)
    return float(np.sqrt(np.mean(gaps[known] ** 2))) if (known := np.isfinite(gaps)).any() else 0.0


def _schedule_gaps(case: Case, table: Measurements) -> tuple[float, float]:
    """How far the logged inlet (in K) and flow (as a share of the largest) are from the case's."""
    inlet, flow = (
        next((name for name in names if name in table.headers and name not in table.checks), "")
        for names in (_INLETS, FLOWS)
    )
    rows = _sample(table)
    times = _times(table, rows)
    with guarded():
        problem = runnable(case)
    during = np.flatnonzero(np.nan_to_num(times, nan=-1) >= 0)
    during = during[times[during] <= problem.schedule.end]
    if not (len(during) and (inlet or flow)):
        return 0.0, 0.0
    rows = [rows[index] for index in during]
    sides = [[problem.boundary_values(t, side) for t in times[during]] for side in (True, False)]
    inlets = np.array([[values.inlet for values in side] for side in sides])
    shares = np.array([[values.flow_share for values in side] for side in sides])
    flux = np.abs(_values(rows, flow))
    if flow in ("flow.mass_rate", "flow.volume_rate"):
        flux /= problem.flow_area
    if standard := [x for row in rows if isinstance(x := row.values.get(flow), StandardRate)]:
        flux *= reference_density(case, standard[0].reference)
    elif flow in ("flow.velocity", "flow.volume_rate"):
        fluid = build_fluid(case.fluid, case.flow.pressure, inlet_temperature(case))
        flux *= fluid.at(inlets[0]).density
    return _rms_gap(_values(rows, inlet), inlets), _rms_gap(flux / problem.system.mass_flux, shares)


def _has_points(table: Measurements) -> bool:
    return "time" in table.headers and bool("outlet_temperature" in table.headers or table.profiles)


def _varies_a_setting(case: Case, table: Measurements) -> bool:
    """Whether the rows differ in a setting, other than the inlet or a flow that is the case's."""
    rows = _sample(table)
    for name in table.headers:
        if name in _INLETS or (name in READINGS and name not in INPUTS):
            continue
        values = _values(rows, name)
        if not len(values := values[np.isfinite(values)]):
            continue
        low, high = np.quantile(values, [0.05, 0.95])
        if high - low > (INLET_GAP if name.endswith("temperature") else VARIED * abs(high)):
            scheduled = name in FLOWS and isinstance(case.flow.mass_rate, Table)
            if not scheduled or _schedule_gaps(case, table)[1] > FLOW_GAP:
                return True
    return False


def _as_used(column: ColumnReading) -> ColumnReading:
    """No column of a history replaces a value of the case."""
    if column.status == "unused" or column.meaning in _POINTS:
        return column
    column = replace(column, replaces=None, case_value=None)
    if column.meaning in (*_INLETS, *FLOWS):
        return replace(column, status="check", note="checks the case's")
    return replace(column, status="unused", note="only temperatures of the fluid are compared")


def read_history(
    case: Case, read: Callable[[Case], Measurements], forced: bool
) -> Measurements | None:
    """A table as temperatures in time, or None if it holds steady runs and is not `forced`.

    `read` reads it for the purpose "history" against a steady case.
    """
    if case.transient is None:
        if forced:
            raise InputError("transient: missing; to compare temperatures in time, add [transient]")
        return None
    wall = case.wall
    insulated = wall.heat_flux is None and wall.temperature is None and wall.jacket is None

    def leaves_no_choice(columns: tuple[ColumnReading, ...]) -> bool:
        meanings = [column.meaning or "" for column in columns if column.status != "unused"]
        heated = any(name in _OF_RUNS or name.startswith("wall.") for name in meanings)
        return forced or (insulated and not heated)

    scheduled = isinstance(case.flow.mass_rate, Table)  # it may end at rest, which is not steady
    flowing = case.with_values({"flow.mass_rate": largest_rate(case)}) if scheduled else case
    try:
        table = read(flowing.steady())
    except TableError as error:
        if leaves_no_choice(error.columns):
            raise
        return None
    if not leaves_no_choice(table.columns) and (
        not _has_points(table) or _OF_RUNS & set(table.headers) or _varies_a_setting(case, table)
    ):
        return None
    if not _has_points(table):
        lacking = (
            "no temperature at the outlet or at a height; name one 'outlet_temperature' or "
            "'bulk_temperature at 40 cm'"
            if "time" in table.headers
            else "no times, which a transient is compared in; name their column 'time [s]'"
        )
        raise InputError(f"{table.path} has {lacking}\n\n{table.paste}")
    return replace(table, columns=tuple(map(_as_used, table.columns)))


def reading_notices(case: Case, table: Measurements) -> list[Notice]:
    """What is assumed of the times, what is not used, and where the log departs from the case."""
    notes, header = list(table.notes), table.headers["time"]
    if table.clock:
        text = (
            f"'{header}' holds times of day, as hours:minutes, so its first row is taken as the "
            "start of the run; if it is not, give the time since the start"
        )
        notes.append(codes.TIMES_OF_DAY(text))
    elif not any(column.unit for column in table.columns if column.header == header):
        notes.append(UNITS_ASSUMED(f"'{header}' has no unit, and is read in s; give it one"))
    used = (*_POINTS[:-1], *_INLETS, *FLOWS)
    if idle := [f"'{title}'" for name, title in table.headers.items() if name not in used]:
        text = f"only the fluid's temperatures are compared in time, and not {', '.join(idle)}"
        notes.append(COLUMNS_UNUSED(f"{text}; put any setting into the case, and pass these over"))
    inlet, flow = _schedule_gaps(case, table)
    for key, gap, far in (
        ("inlet temperature", show_plain(inlet, "delta K"), inlet > INLET_GAP),
        ("flow", percent(flow), flow > FLOW_GAP),
    ):
        if far:
            text = (
                f"the table's {key} differs from the case's by {gap} rms, and the model runs on "
                "the case's; put the measured one into the case's [flow]"
            )
            notes.append(codes.SCHEDULE_DIFFERS(text))
    return notes


def points_of(table: Measurements) -> Points:
    """Every temperature of the outlet or at a height."""
    rows = list(table.rows)
    found = []
    outlets = _values(rows, "outlet_temperature").tolist()
    for row, time, outlet in zip(rows, _times(table, rows).tolist(), outlets, strict=True):
        found.append((row.number, time, np.nan, outlet))
        found += [(row.number, time, *reading) for reading in table.profiles.get(row.number, ())]
    points = Points(*np.array(found).reshape(-1, 4).T)
    return points.where(np.isfinite(points.temperatures))
