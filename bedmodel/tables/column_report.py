"""What was made of each column, and the warnings about them."""

import re

from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.case.text import toml_string
from bedmodel.case.volume_flow import reference_notice
from bedmodel.notices import Notice
from bedmodel.tables import codes, words
from bedmodel.tables.column import Column, having
from bedmodel.tables.headers import Basis
from bedmodel.tables.measurements import ColumnReading, Purpose
from bedmodel.tables.quantities import FLOWS, READINGS, suits, unit_of
from bedmodel.tables.rig import Rig
from bedmodel.tables.user_names import FILE, IGNORE, last_word

#: The key that each reading sets.
_SETS = {"mass_flux": "flow.mass_rate", "temperature": "flow.inlet_temperature"}
_SETS |= dict.fromkeys(("power", "voltage", "current"), "wall.heat_flux")
_SETS |= {f"wall_temperature{end}": "wall.temperature" for end in ("", "_in", "_out")}
_SETS |= {"expansion_ratio": "bed.restraint_height"}
#: What a column of which only the unit is known is offered as.
_USUAL = (*FLOWS, "pressure_drop", "outlet_temperature", "bed_height", "power")
_ADVICE = """# Paste this into the case, or its [columns], and mend it. A formula is like:
# "flow.volume_rate [L/min]" = "= 50 * sqrt({a header}) + {another}"
[columns]"""


def _replaced(column: Column, case: Case) -> tuple[str | None, float | str | None]:
    """The key of the case that a column takes the place of, and its value."""
    key = _SETS.get(column.meaning or "", column.meaning)
    if column.status != "used" or key is None or key in READINGS:
        return None, None
    for form in next((forms for forms in keys.FORMS if key in forms), (key,)):
        if isinstance(value := keys.lookup(case, form), int | float):
            return form, float(value)
        if value is not None:
            return form, value if isinstance(value, str) else "a table"
    return None, None


def reading_of(column: Column, rig: Rig | None) -> ColumnReading:
    """How a column was read."""
    header, offset = column.header, f" {column.header.offset:+g}" * bool(column.header.offset)
    if header.meanings == (FILE,):
        return ColumnReading(column.title, FILE, "", "used", note="each row's logger is averaged")
    notes = [
        f"times {header.scale:g}{offset}" if header.scale != 1 or offset else "",
        f"at {1000 * header.height:g} mm" if header.height is not None else "",
        column.entry if column.entry.startswith("=") else "",
        "passed over, as asked" if header.meanings == (IGNORE,) else column.note,
    ]
    if column.meaning == "pressure_drop" and column.status == "used" and not column.note:
        notes.append("of the bed alone")
    unit = column.unit if column.meaning or header.meanings else header.unit
    if column.meaning == "time":
        unit = unit * suits(unit, "time")
    elif column.status == "used" and not unit:
        unit = unit_of(column.meaning or "") or ""
    key, value = _replaced(column, rig.case) if rig else (None, None)
    if column.meaning == "fluid.viscosity" and column.status == "used" and key is None:
        notes.append("in place of the fluid's own")
    note = "; ".join(filter(None, notes))
    return ColumnReading(column.title, column.meaning, unit, column.status, key, value, note)


def column_notices(table: list[Column], rig: Rig | None, purpose: Purpose) -> list[Notice]:
    """The warnings about columns that are unused, have no unit, or are missing."""
    # The rig's constants are there for any table that needs them.
    silent = {s for c in table for s in c.sources} | {
        c for c in table if c.constant and c.header.of_rig
    }
    idle = [c for c in table if c.status == "unused" and c.note and c not in silent]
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
    if guesses := [c for c in table if c.guessed and c.status == "used"]:
        read = " and ".join(f"'{c.title}' as {c.meaning}" for c in guesses)
        cure = " ".join(c.option(c.entry) for c in guesses)
        notices.append(codes.READING_ASSUMED(f"we guess {read}; check it, and confirm with {cure}"))
    notices += [reference_notice(f"'{c.title}'", c.reference) for c in table if c.reference]
    if rig and purpose not in ("rheology", "history") and not having(table, *FLOWS):
        key = next(key for key in keys.FORMS[0] if keys.lookup(rig.case, key) is not None)
        if purpose != "sweep" or unknown:
            text = f"no column is the flow, so every row runs at the case's {key}"
            notices.append(codes.NO_FLOW_COLUMN(text, key))
    return notices


def read_in_two_ways(table: list[Column]) -> list[str]:
    """The faults of a header whose values suggest different meanings in different files."""
    first = {column.title: column for column in reversed(table) if column.guessed}
    return [
        f"column '{c.title}': it may be {first[c.title].entry} or {c.entry}; say which"
        for c in table
        if c.guessed and c.entry != first[c.title].entry
    ]


def note_entries(table: list[Column]) -> None:
    """Give each column that the user has not named our best guess of its entry."""
    for column in (column for column in table if not column.entry):
        header, unit = column.header, column.unit or last_word(column.title)[1]
        hints = (*words.meanings_of(words.known_part(header.name), unit), *_USUAL)
        likely = [*header.meanings, *(name for name in hints if unit and suits(unit, name))]
        if meaning := column.meaning or (likely[0] if likely and column.note else None):
            marked = unit and suits(unit, meaning) and not header.doubtful_scale
            column.entry = f"{meaning} [{unit}]" if marked else meaning


def _line_to_paste(column: Column, used: set[str | None]) -> tuple[str, str]:
    """An entry and its comment. One that has no use here, or only checks another, is ignored."""
    header, entry, cells = column.header, column.entry, column.cells
    first = map(cells.cell, cells.filled.nonzero()[0][:3].tolist())
    comment = ", ".join(f"{x:.6g}" if isinstance(x, float) else x[:30] for x in first)
    comment = "times of day" if cells.clock else comment
    if header.basis != Basis.USER:
        if (not column.in_use and column.note) or column.guessed:
            others = [m for m in (*header.meanings, *column.rivals) if m != entry.split(" ")[0]]
            doubt = "check this guess" if entry else "not known"
            comment += f"  <- {doubt}" + "".join(f", or {meaning}" for meaning in others)
        # Once named, a repeat would be averaged in, and a case key would change the rig.
        checks = column.meaning in used or column.meaning not in READINGS
        if column.status == "unused" or (column.status == "check" and checks):
            comment, entry = comment.replace("check this guess", f"may be {entry}"), IGNORE
    elif column.status == "refused":
        comment += "  <- mend this"
    line = f"{toml_string(column.key)} = {toml_string(entry or IGNORE)}"
    comment = f"{column.title} {comment}" if column.key[0] == "#" else comment
    return line, re.sub(r"[\0- \x7f]+", " ", comment).strip()


def block_to_paste(table: list[Column]) -> str:
    """A [columns] section with every header, its first values, and how we would read it."""
    used = {c.meaning for c in table if c.status == "used"} - {"time"}
    columns: dict[str, Column] = {}
    for column in (column for column in table if column.key):
        if not columns.setdefault(column.key, column).in_use and column.in_use:
            columns[column.key] = column
    lines = [_line_to_paste(column, used) for column in columns.values()]
    width = min(max(len(line) for line, _ in lines), 60)
    return "\n".join([_ADVICE, *(f"{line:<{width}}  # {comment}" for line, comment in lines)])
