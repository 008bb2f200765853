"""What was made of each column, and the warnings about them."""

from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.case.volume_flow import reference_notice
from bedmodel.notices import Notice
from bedmodel.tables import codes
from bedmodel.tables.column import Column, having
from bedmodel.tables.measurements import ColumnReading, Purpose
from bedmodel.tables.quantities import FLOWS, READINGS, unit_of
from bedmodel.tables.rig import Rig
from bedmodel.tables.user_names import IGNORE

#: The key that each reading sets.
_SETS = dict.fromkeys(("power", "voltage", "current"), "wall.heat_flux") | {
    "mass_flux": "flow.mass_rate",
    "jacket_volume_rate": "wall.jacket.mass_rate",
    "temperature": "flow.inlet_temperature",
    "expansion_ratio": "bed.restraint_height",
    **dict.fromkeys(
        ("wall_temperature", "wall_temperature_in", "wall_temperature_out"), "wall.temperature"
    ),
}


def _replaced(column: Column, case: Case) -> tuple[str | None, float | str | None]:
    """The key of the case that a column takes the place of, and its value."""
    key = _SETS.get(column.meaning or "", column.meaning)
    if column.status != "used" or key is None or key in READINGS:
        return None, None
    for form in next((forms for forms in keys.FORMS if key in forms), (key,)):
        value = keys.lookup(case, form)
        if isinstance(value, int | float):
            return form, float(value)
        if value is not None:
            return form, value if isinstance(value, str) else "a table"
    return None, None


def reading_of(column: Column, rig: Rig | None) -> ColumnReading:
    """How a column was read."""
    header, notes = column.header, [column.note]
    if header.meanings == (IGNORE,):
        notes = ["passed over, as asked"]
    if header.height is not None:
        notes.insert(0, f"at {1000 * header.height:g} mm")
    if header.scale != 1 or header.offset:
        offset = f" {header.offset:+g}" if header.offset else ""
        notes.insert(0, f"times {header.scale:g}{offset}")
    if column.meaning == "pressure_drop" and column.status == "used" and not column.note:
        notes.append("of the bed alone")
    unit = column.unit if column.meaning or header.meanings else header.unit
    if column.status == "used" and not unit and not column.cells.clock:
        unit = unit_of(column.meaning or "") or ""
    key, value = _replaced(column, rig.case) if rig else (None, None)
    if column.meaning == "fluid.viscosity" and column.status == "used" and key is None:
        notes.append("in place of the fluid's own")
    note = "; ".join(filter(None, notes))
    return ColumnReading(column.title, column.meaning, unit, column.status, key, value, note)


def column_notices(table: list[Column], rig: Rig | None, purpose: Purpose) -> list[Notice]:
    """The warnings about columns that are unused, have no unit, or are missing."""
    idle = [column for column in table if column.status == "unused" and column.note]
    known = (column for column in idle if column.header.meanings)
    notices = [codes.COLUMNS_UNUSED(f"'{c.title}' is not used: {c.note}") for c in known]
    if unknown := [f"'{column.title}'" for column in idle if not column.header.meanings]:
        text = f"unknown columns are not used: {', '.join(unknown)}; map them with --column"
        notices.append(codes.COLUMNS_UNUSED(text))
    bare = [
        f"'{column.title}' in {unit}"
        for column in table
        if column.status == "used" and column.meaning not in (None, "time")
        if (unit := unit_of(column.meaning or ""))
        if column.cells.own_unit == "" and not column.header.unit
    ]
    if bare:
        text = f"columns without a unit are read in SI: {', '.join(bare)}"
        notices.append(codes.UNITS_ASSUMED(text))
    notices += [reference_notice(f"'{c.title}'", c.reference) for c in table if c.reference]
    if rig and purpose != "rheology" and not having(table, *FLOWS):
        key = next(key for key in keys.FORMS[0] if keys.lookup(rig.case, key) is not None)
        if purpose != "sweep" or unknown:
            text = f"no column is the flow, so every row runs at the case's {key}"
            notices.append(codes.NO_FLOW_COLUMN(text, key))
    return notices
