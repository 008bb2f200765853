"""The rows of a table as runs of a rig: each overrides the case that describes the rig."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from bedmodel.case.schema import Case
from bedmodel.case.standard_volumes import StandardRate
from bedmodel.case.values import Kelvin
from bedmodel.case.volume_flow import reference_density
from bedmodel.closures.conditions import Conditions
from bedmodel.errors import BedModelError, InputError
from bedmodel.lab import codes
from bedmodel.lab.doubts import beside, sized
from bedmodel.notices import Code, Notice
from bedmodel.solver.run import guarded, runnable
from bedmodel.solver.setup.problem import Problem
from bedmodel.studies.common import Study
from bedmodel.tables.case_rows import case_values
from bedmodel.tables.measurements import ColumnReading, Measurements, Row
from bedmodel.tables.quantities import FLOWS, INPUTS, READINGS
from bedmodel.tables.raw_table import rows_named

#: Two forms of one input may differ by this share, which allows for rounding and for densities.
AGREEMENT = 0.05
#: Rows are of one bed while the viscosity and the density in their columns vary by less than this.
SAME_FLUID = 0.15
_Item = TypeVar("_Item")
_Outcome = TypeVar("_Outcome")
_MEASURED = ("viscosity", "density")
_MOST_REASONS = 20
_NO_WALL = dict.fromkeys(("wall.heat_flux", "wall.temperature", "wall.jacket"))


@dataclass(frozen=True, kw_only=True, eq=False)
class TableStudy(Study):
    """`columns` says how each column was read, and `sheet` names a workbook's sheet."""

    columns: tuple[ColumnReading, ...] = ()
    sheet: str | None = None


@dataclass(frozen=True)
class Run:
    """One row: its number, its case resolved, and what the rig read."""

    row: int
    problem: Problem
    readings: dict[str, float]
    branch: str | None = None
    doubts: tuple[Notice, ...] = ()

    @property
    def case(self) -> Case:
        """The rig's case with the row's values."""
        return self.problem.case

    @property
    def area(self) -> float:
        """The heated area of all tubes."""
        bottom, top = self.case.heated_span
        return self.problem.surface * (top - bottom) * self.problem.flow_area

    @property
    def wall_ends(self) -> tuple[float, float] | None:
        """The wall's temperature where the heating starts and ends, if it is known."""
        held = self.case.wall.temperature
        middle = self.readings.get("wall_temperature", held if isinstance(held, float) else None)
        first, second = (self.readings.get(f"wall_temperature_{end}") for end in ("in", "out"))
        if first is not None and second is not None:
            return first, second
        return None if middle is None else (middle, middle)

    @property
    def inlet(self) -> float:
        """The inlet temperature."""
        return self.problem.boundary_values().inlet

    def conditions(self, temperature: float | None = None) -> Conditions:
        """The state at a temperature, by default midway between inlet and outlet."""
        middle = (self.inlet + self.readings.get("outlet_temperature", self.inlet)) / 2
        with guarded():
            return Conditions(self.problem.system, temperature or middle)

    def changed(self, values: dict[str, object]) -> "Run":
        """The run with other values in its case."""
        with guarded():
            return replace(self, problem=runnable(self.case.with_values(values)))


def _own_value(run: Run, name: str, stated: float) -> float | None:
    """What a run has for a quantity that another column states."""
    problem, case = run.problem, run.case
    density = float(problem.inlet.density)
    if isinstance(stated, StandardRate):
        density = reference_density(case, stated.reference)
    particle, flux = problem.system.particle, case.wall.heat_flux
    values = {
        "mass_flux": problem.feed_flux,
        "flow.velocity": problem.velocity,
        "flow.mass_rate": problem.mass_rate,
        "flow.volume_rate": problem.mass_rate / density,
        "bed.static_height": problem.static_height,
    }
    if particle and problem.stock:
        mass = problem.stock * particle.density * problem.flow_area
        values |= {"bed.total_mass": mass, "bed.mass": mass / case.tube.count}
    if isinstance(flux, float):
        values |= {"wall.heat_flux": flux, "power": flux * run.area}
    return values.get(name)


def _doubts(run: Run, table: Measurements, stated: Mapping[str, float]) -> tuple[Notice, ...]:
    found = []
    for name, value in stated.items():
        own = _own_value(run, name, value)
        if own and abs(value / own - 1) > AGREEMENT:
            text = (
                f"'{table.headers[name]}' is {beside(value, own)} what the column in use and the "
                "case give"
            )
            found.append(sized(codes.ROW_DISAGREES(text, name), abs(value / own - 1)))
    return tuple(found)


def _with_inputs(run: Run, used: Mapping[str, object]) -> Run:
    """The run with the readings that stand for its inputs."""
    readings, static = run.readings, run.problem.static_height
    derived: dict[str, object] = {}
    if "mass_flux" in used:
        derived["flow.mass_rate"] = readings["mass_flux"] * run.problem.flow_area
    if "expansion_ratio" in readings and static and run.case.bed.restraint_height:
        derived["bed.restraint_height"] = readings["expansion_ratio"] * static
    elif "expansion_ratio" in readings and static:
        readings.setdefault("bed_height", readings["expansion_ratio"] * static)
    if "power" in used and run.case.wall.heat_flux is not None:
        derived["wall.heat_flux"] = readings["power"] / run.area
    return run.changed(derived) if derived else run


def _with_held_wall(run: Run, ends: tuple[float, float]) -> Run:
    """The run with the wall's measured temperature as its boundary."""
    wall, ambient = sum(ends) / 2, run.case.wall.ambient
    if ambient and run.problem.wall_kind == "flux" and "power" in run.readings:
        run.readings["power"] -= ambient.coefficient * (wall - ambient.temperature) * run.area
    return run.changed(_NO_WALL | {"wall.temperature": Kelvin(wall)})


def make_run(case: Case, table: Measurements, row: Row) -> Run:
    """The run of one row on a steady case. Raises the reason if it is none."""
    used = {name: value for name, value in row.values.items() if name not in table.checks}
    numbers = {name: value for name, value in row.values.items() if isinstance(value, float)}
    stated = {name: value for name, value in numbers.items() if name in table.checks}
    for name, value in used.items():
        needed = "temperature" in name and name != "jacket_outlet_temperature"
        if value is None and (name not in READINGS or name in INPUTS or needed):
            raise InputError(f"'{table.headers[name]}' is blank")
        if name in FLOWS and value == 0:
            raise InputError("there is no flow")
    readings = {name: value for name, value in numbers.items() if name in READINGS}
    for name, value in readings.items():
        if READINGS[name] == "K" and value <= 0:
            raise InputError(f"'{table.headers[name]}' is below absolute zero")
    values = case_values(used)
    if "temperature" in readings:
        values.setdefault("flow.inlet_temperature", Kelvin(readings["temperature"]))
    if "wall.heat_flux" in values:
        values = _NO_WALL | values
    with guarded():
        problem = runnable(case.with_values(values))
    run = _with_inputs(Run(row.number, problem, readings, table.branches.get(row.number)), used)
    if stated:
        run = replace(run, doubts=_doubts(run, table, stated))
    if "wall.heat_flux" in stated:
        readings.setdefault("power", stated["wall.heat_flux"] * run.area)
    held = run.problem.wall_kind != "flux" or "wall_temperature" not in readings
    if held and (ends := run.wall_ends):
        return _with_held_wall(run, ends)
    return run


def each_row(
    work: Callable[[_Item], _Outcome], items: Mapping[int, _Item]
) -> tuple[list[_Outcome], dict[int, str]]:
    """Do some work on each row's item. Return what it gives, and by row why else it failed."""
    done, reasons = [], {}
    for row, item in items.items():
        try:
            done.append(work(item))
        except BedModelError as error:
            reasons[row] = str(error)
    return done, reasons


def make_runs(
    case: Case, table: Measurements, rows: Iterable[Row]
) -> tuple[list[Run], dict[int, str]]:
    """The runs of some rows, and for each other row the reason why it is none."""
    runs, refused = each_row(partial(make_run, case, table), {row.number: row for row in rows})
    return runs, {row: reason.replace("\n", " | ") for row, reason in refused.items()}


def row_notes(
    reasons: Mapping[int, str], fate: str = "left out", code: Code = codes.ROWS_LEFT_OUT
) -> list[Notice]:
    """One note for each reason why rows were not used, and one for the rest if there are many."""
    rows: dict[str, list[int]] = {}
    for number, reason in sorted(reasons.items()):
        if reason not in rows and len(rows) >= _MOST_REASONS:
            reason = "there are more faults like these"
        rows.setdefault(reason, []).append(number)
    return [code(f"{reason} (data {rows_named(n)} {fate})") for reason, n in rows.items()]


def causes(notes: Iterable[Notice], otherwise: str) -> str:
    """For a failure that leaves no row: why the rows were left out, the last to go first."""
    reasons: list[str] = [note for note in notes if codes.ROWS_LEFT_OUT.marks(note)]
    return "; ".join(reversed(reasons)) or otherwise


def _bed(run: Run) -> tuple[object, ...]:
    """What is equal between runs of one bed: all but the fluid's measured properties."""
    case = run.case
    measured = [name for name in _MEASURED if isinstance(getattr(case.fluid, name), float)]
    fluid = case.fluid.model_copy(update=dict.fromkeys(measured))
    return case.tube, fluid, case.particles, run.problem.static_height


def one_bed(runs: Sequence[Run]) -> bool:
    """Whether all runs share their tube, fluid and solids."""
    for name in _MEASURED:
        given = [x for run in runs if isinstance(x := getattr(run.case.fluid, name), float)]
        if given and max(given) > (1 + SAME_FLUID) * min(given):
            return False
    return len(set(map(_bed, runs))) <= 1
