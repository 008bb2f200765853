"""What each column is good for on this rig. No reading changes the kind of rig that a case is."""

from bedmodel.case import keys
from bedmodel.tables import words
from bedmodel.tables.column import Column, having
from bedmodel.tables.headers import Basis
from bedmodel.tables.meanings import A_MANOMETER, LIQUID_CURE
from bedmodel.tables.measurements import Purpose
from bedmodel.tables.quantities import FLOWS, INPUTS, READINGS, squeeze
from bedmodel.tables.rig import Rig

_RHEOLOGY = ("shear_rate", "shear_stress", "apparent_viscosity", "temperature")
_HEATER = ("power", "voltage", "current", "wall.heat_flux")
_WALL = ("wall_temperature", "wall_temperature_in", "wall_temperature_out")
_DROPS = ("pressure_drop", "manometer", "pressure_in")
#: The readings that stand for a key in a sweep.
_KEY_IN_SWEEP = {
    "wall_temperature": "wall.temperature",
    "temperature": "flow.inlet_temperature",
    "apparent_viscosity": "fluid.viscosity",
}


def _leave(found: list[Column], reason: str) -> None:
    for column in found:
        column.leave(reason)


def _is_key(column: Column) -> bool:
    """Whether the user has spelled out a case key, and so means to set it."""
    return column.header.basis == Basis.USER or column.header.name.strip().lower() == column.meaning


def _for_sweep(table: list[Column], rig: Rig | None) -> None:
    """What the case names may be for the rig's readings, and so stops no sweep."""
    not_held = rig and (rig.case.wall.heat_flux or rig.case.wall.jacket)
    for column in having(table, *READINGS):
        header, key = column.header, _KEY_IN_SWEEP.get(column.meaning or "")
        meant = not header.of_rig and (_is_key(column) or header.name.strip().lower() == key)
        if key == "wall.temperature" and not_held and not meant:
            column.leave("the case's wall is not held at a temperature")
        elif key and not having(table, key) and not (header.of_rig and column.constant):
            column.meaning = key
        elif not header.of_rig and (column.meaning in INPUTS or header.basis == Basis.USER):
            column.refuse(f"it is not a case key; rename it, or {column.drop}")
        else:
            column.leave("" if column.meaning == "time" else "it is a reading, and not a case key")


def _heater(table: list[Column], rig: Rig) -> None:
    for one, other in (("voltage", "current"), ("current", "voltage")):
        if not having(table, other):
            _leave(having(table, one), f"the power needs the {other} too, as a column or constant")
    wall = rig.case.wall
    if wall.heat_flux is not None:
        return
    fluxes = [column for column in having(table, "wall.heat_flux") if _is_key(column)]
    found = [column for column in having(table, *_HEATER) if column not in fluxes]
    if wall.temperature is None and wall.jacket is None:
        found += [] if fluxes else having(table, *_WALL)
        _leave(found, "the case's wall is insulated; to use it, give the case a wall.heat_flux")
        return
    for column in found:
        column.status = "check"
        column.note = "the heat that the fluid gains; the wall stays as the case has it"


def _temperatures(table: list[Column], rig: Rig, purpose: Purpose) -> None:
    if along := purpose in ("dispersion", "history"):
        placed = [c for c in having(table, "bulk_temperature") if c.header.height is not None]
        if not placed and not having(table, "position"):
            for column in having(table, "bed_height"):
                column.meaning = "position"
        for column in having(table, "temperature") if having(table, "position") else []:
            column.meaning = "bulk_temperature"
    else:
        _leave(having(table, "position"), "only fit --what dispersion uses it")
    for column in having(table, "bulk_temperature"):
        if column.header.height is not None or having(table, "position"):
            _leave([] if along else [column], "only fit --what dispersion uses it")
        elif rig.case.wall.immersed:
            column.note = "of the well-mixed bed around the heater"
        else:
            why = "it needs its height" + ", for fit --what dispersion" * (purpose != "history")
            column.leave(why, "bulk_temperature at 40 mm")
    if having(table, "flow.inlet_temperature"):
        _leave(having(table, "temperature"), "another column is the inlet temperature")
    for one, other in (("in", "out"), ("out", "in")):
        if not having(table, f"wall_temperature_{other}"):
            _leave(having(table, f"wall_temperature_{one}"), "the wall's other end is not given")


def _bed(table: list[Column], rig: Rig) -> None:
    held = rig.restrained or having(table, "bed.restraint_height")
    stock = rig.static_height or having(table, "bed.static_height", "bed.mass", "bed.total_mass")
    for column in having(table, "expansion_ratio"):
        if not stock:
            column.leave("the case has no bed.static_height or bed.mass")
        elif not rig.restrained and squeeze(column.header.name) == "r":
            column.leave("the case has no restraint, though it may be H/h_s", "expansion_ratio")
        elif not rig.restrained:
            column.note = "the bed's height over the static one, since the case has no restraint"
    for column in having(table, "packed_height") if not held else []:
        why = "the case has no bed.restraint_height; add it, unless this is the height at rest"
        column.leave(why, "bed.static_height")
    if not stock and not having(table, *_DROPS):
        _leave(having(table, "bed_height"), "the case has no bed.static_height or bed.mass")


def _pressures(table: list[Column]) -> None:
    legs = having(table, "manometer")
    if not legs:
        _leave(having(table, "manometer_density"), "no column is a manometer's reading")
    elif not (any(leg.header.liquid for leg in legs) or having(table, "manometer_density")):
        for leg in legs:
            reject = leg.refuse if leg.header.basis == Basis.USER else leg.leave
            reject(f"a manometer needs its liquid; say {leg.option(A_MANOMETER)} {LIQUID_CURE}")
    if not having(table, "pressure_in"):
        _leave(having(table, "pressure_out"), "the lower tap's pressure is not given")
    if not having(table, *_DROPS):
        _leave(having(table, "tap_distance"), "no column is a pressure drop")


def _distributor(table: list[Column]) -> None:
    """The distributor's drop comes off a total. A column of the bed alone is better than either."""
    drops = having(table, *_DROPS)
    totals = [column for column in drops if words.is_total(column.header.name)]
    if own := [column for column in drops if column not in totals]:
        _leave(totals, f"'{own[0].title}' is the bed's own pressure drop")
    for column in having(table, "distributor_pressure_drop"):
        if not drops:
            column.leave("no column is the pressure drop that it would come off")
        elif own and column.header.basis != Basis.USER:
            why = f"'{own[0].title}' is taken to be of the bed alone, so this does not come off it"
            column.leave(why, "distributor_pressure_drop")


def _fluid(table: list[Column], rig: Rig) -> None:
    _leave(having(table, "shear_rate", "shear_stress"), "only fit --what rheology uses it")
    for column in having(table, "apparent_viscosity"):
        if rig.newtonian:
            column.meaning = "fluid.viscosity"
        else:
            column.leave("the case's liquid follows a power law, and keeps it")


def _forms(table: list[Column]) -> None:
    """Of several forms of one quantity, the surest column is used and the others check it."""
    for forms in (FLOWS, ("wall.heat_flux", "power"), *keys.FORMS[1:]):
        found = having(table, *forms)
        found.sort(key=lambda column: (column.header.basis, forms.index(column.meaning or "")))
        for column in found:
            if column.meaning != found[0].meaning:
                column.status, column.note = "check", f"checks '{found[0].title}'"


def assign_uses(table: list[Column], rig: Rig | None, purpose: Purpose) -> None:
    """Mark the columns that are of no use here, and those that only check another."""
    if purpose == "rheology":
        others = [c for c in table if c.status == "used" and c.meaning not in _RHEOLOGY]
        if having(table, "shear_stress"):
            others += having(table, "apparent_viscosity")
        _leave(others, "this fit does not need it")
        return
    if purpose == "sweep":
        _for_sweep(table, rig)
        return
    if rig is not None:
        _pressures(table)
        _distributor(table)
        _heater(table, rig)
        _temperatures(table, rig, purpose)
        _bed(table, rig)
        _fluid(table, rig)
    _forms(table)
