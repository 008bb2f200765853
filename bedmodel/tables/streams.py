"""Columns that may be of the jacket's stream, and so are never taken for the tube's unasked."""

import re

from bedmodel.tables import columns, words
from bedmodel.tables.column import Column, having
from bedmodel.tables.headers import Basis
from bedmodel.tables.naming import IGNORE
from bedmodel.tables.rig import Rig

#: What a reading of the tube's stream would be of the jacket's.
_OF_THE_JACKET = {
    "flow.volume_rate": "jacket_volume_rate",
    "flow.mass_rate": "wall.jacket.mass_rate",
    "flow.velocity": IGNORE,
    "mass_flux": IGNORE,
    "flow.inlet_temperature": "wall.jacket.inlet_temperature",
    "temperature": "wall.jacket.inlet_temperature",
    "wall_temperature_in": "wall.jacket.inlet_temperature",
    "outlet_temperature": IGNORE,
    "wall_temperature_out": IGNORE,
}
#: Here c, s and w may be the coolant, the shell and the water.
_SUBSCRIPTED = re.compile(r"tc|t[csw](in|out)(let)?|(in|out)(let)?t[csw]")


def _may_be_the_jackets(column: Column, rig: Rig) -> bool:
    header, said = column.header, set(words.words_of(column.header.name))
    outer = rig.case.wall.jacket.fluid if rig.case.wall.jacket else None
    if header.basis == Basis.USER or said & {"tube", "inner", "bed"}:
        return False
    if header.basis == Basis.UNIT or outer is None:
        return header.basis == Basis.UNIT
    if header.basis == Basis.NUMBERED or _SUBSCRIPTED.fullmatch(columns.squeeze(header.name)):
        return True
    phase = words.phase_in(header.name)
    inside, outside = (
        said.intersection(words.words_of(fluid.name or "")) for fluid in (rig.case.fluid, outer)
    )
    return bool(outside) or (phase is not None and phase == rig.jacket_phase and not inside)


def ask_which_stream(table: list[Column], rig: Rig) -> None:
    """Refuse a column that may be either stream's. Beside the tube's own, it is only left."""
    if (jacket := rig.case.wall.jacket) is None:
        for column in having(table, "jacket_volume_rate"):
            column.refuse(f"the case has no wall.jacket; add it, or {column.drop}")
        return
    doubtful: dict[Column, str] = {}
    for column in table:
        meaning = column.meaning or next(iter(column.header.meanings), "")
        if meaning in _OF_THE_JACKET and (column.status == "used" or column.note):
            if _may_be_the_jackets(column, rig):
                doubtful[column] = meaning
        elif not meaning and column.note and jacket.fluid:
            for flow in ("flow.volume_rate", "flow.mass_rate"):
                if column.unit and columns.suits(column.unit, flow):
                    doubtful[column] = flow
    for column, meaning in doubtful.items():
        other = _OF_THE_JACKET[meaning] if jacket.fluid else IGNORE
        question = (
            f"is it the tube's or the jacket's? For the tube's say {column.option(meaning)}, and "
            f"for the jacket's {column.option(other)}"
        )
        same: tuple[str, ...] = columns.FLOWS if meaning in columns.FLOWS else (meaning,)
        same += ("flow.inlet_temperature",) if meaning == "temperature" else ()
        if set(having(table, *same)) - set(doubtful):
            column.leave(question)
        else:
            column.refuse(question)
