"""The rows of a table as runs of a rig: each overrides the case that describes the rig."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.case.values import Kelvin
from bedmodel.closures.conditions import Conditions
from bedmodel.errors import BedModelError, InputError
from bedmodel.lab import codes
from bedmodel.notices import Code, Notice
from bedmodel.solver.run import guarded
from bedmodel.solver.setup.problem import Problem, resolve
from bedmodel.studies.common import steady_case
from bedmodel.tables.columns import READINGS
from bedmodel.tables.reading import Measurements, Row

#: Readings that stand for an input of the run, so that a row cannot do without them.
_INPUTS = ("power", "mass_flux", "expansion_ratio")
_NO_WALL = dict.fromkeys(("wall.heat_flux", "wall.temperature", "wall.jacket"))


@dataclass(frozen=True)
class Run:
    """One row: its number, its case resolved, and what the rig read."""

    row: int
    problem: Problem
    readings: dict[str, float]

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
    def bed(self) -> tuple[object, ...]:
        """What is equal between runs of one bed."""
        case = self.case
        return case.tube, case.fluid, case.particles, self.problem.static_height

    def conditions(self, temperature: float | None = None) -> Conditions:
        """The state at a temperature, by default midway between inlet and outlet."""
        inlet = self.problem.drive().inlet
        middle = (inlet + self.readings.get("outlet_temperature", inlet)) / 2
        with guarded():
            return Conditions(self.problem.rig, temperature or middle)

    def changed(self, values: dict[str, object]) -> "Run":
        """The run with other values in its case."""
        with guarded():
            return replace(self, problem=resolve(self.case.with_values(values)))


def _case_values(row: Row) -> dict[str, object]:
    return keys.values_from_si({k: v for k, v in row.values.items() if k not in READINGS})


def _run(case: Case, table: Measurements, row: Row) -> Run:
    for name, value in row.values.items():
        if value is None and (name not in READINGS or name in _INPUTS or "temperature" in name):
            raise InputError(f"'{table.headers[name]}' is blank")
    readings = {n: v for n, v in row.values.items() if n in READINGS and isinstance(v, float)}
    values = _case_values(row)
    for forms in keys.FORMS:  # a table often holds one quantity in two forms
        for spare in [key for key in forms if key in values][1:]:
            del values[spare]
    if "temperature" in readings:
        values.setdefault("flow.inlet_temperature", Kelvin(readings["temperature"]))
    if "wall.heat_flux" in values:
        values = _NO_WALL | values
    with guarded():
        run = Run(row.number, resolve(case.with_values(values)), readings)
    derived: dict[str, object] = {}
    if "mass_flux" in readings:
        derived["flow.mass_rate"] = readings["mass_flux"] * run.problem.flow_area
    if "expansion_ratio" in readings and run.problem.static_height:
        derived["bed.restraint_height"] = readings["expansion_ratio"] * run.problem.static_height
    if "power" in readings and "wall.heat_flux" not in values:
        derived |= _NO_WALL | {"wall.heat_flux": readings["power"] / run.area}
    run = run.changed(derived) if derived else run
    held = run.case.wall.heat_flux is None or "wall_temperature" not in readings
    if held and (ends := run.wall_ends):
        return run.changed(_NO_WALL | {"wall.temperature": Kelvin(sum(ends) / 2)})
    return run


def make_runs(case: Case, table: Measurements) -> tuple[list[Run], dict[int, str]]:
    """The runs of a table, and for each other row the reason why it is none."""
    runs, refused, rig = [], {}, steady_case(case)
    for row in table.rows:
        try:
            runs.append(_run(rig, table, row))
        except BedModelError as error:
            refused[row.number] = str(error).replace("\n", " | ")
    if not runs:
        raise InputError(f"{table.path}: no row can be used; {row_notes(refused)[0]}")
    return runs, refused


def row_notes(
    reasons: dict[int, str], fate: str = "left out", code: Code = codes.ROWS_LEFT_OUT
) -> list[Notice]:
    """One note for each reason why rows were not used."""
    rows: dict[str, list[str]] = {}
    for number, reason in sorted(reasons.items()):
        rows.setdefault(reason, []).append(str(number))
    return [
        code(f"data {'rows' if len(n) > 1 else 'row'} {', '.join(n)} {fate}: {reason}")
        for reason, n in rows.items()
    ]


def one_bed(runs: Iterable[Run]) -> bool:
    """Whether all runs share their tube, fluid and solids."""
    return len({run.bed for run in runs}) <= 1


def case_rows(table: Measurements) -> list[dict[str, object]]:
    """The rows as values for a sweep. A blank cell keeps the case's value."""
    inputs = {"wall_temperature": "wall.temperature", "temperature": "flow.inlet_temperature"}
    for name, header in table.headers.items():
        if name in READINGS and name not in inputs:
            raise InputError(
                f"{table.path}, column '{header}': it is not a case key; rename it, or pass it "
                f"over with --column '{header}=ignore'"
            )
    renamed = (
        Row(row.number, {inputs.get(name, name): value for name, value in row.values.items()})
        for row in table.rows
    )
    return [_case_values(row) for row in renamed]
