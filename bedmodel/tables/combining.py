"""One value of each quantity from the columns that state it: means, products and differences."""

import math
from dataclasses import dataclass, field

import numpy as np

from bedmodel.basics import ATMOSPHERE, GRAVITY, ZERO_CELSIUS, Array
from bedmodel.case import units
from bedmodel.case.standard_volumes import StandardRate
from bedmodel.display import percent, show, show_plain
from bedmodel.notices import Notice
from bedmodel.tables import codes, words
from bedmodel.tables.column import Column, having
from bedmodel.tables.headers import Basis
from bedmodel.tables.measurements import Row
from bedmodel.tables.quantities import FLOWS, unit_of
from bedmodel.tables.raw_table import rows_named
from bedmodel.tables.rig import Rig

#: Two columns agree within this share of their size, or for temperatures within this many kelvin.
AGREEMENT, KELVIN = 0.03, 0.5
#: Repeats of one reading may differ by this many times as much.
REPEATS = 5
#: A working thermocouple is not this many kelvin from the others on the wall.
DEAD = 100.0
#: These are not one value in a row: they are put together in their own way.
_APART = ("bulk_temperature", "manometer", "time")
#: The flow that each amount in a bucket gives.
_CAUGHT = {"collected_volume": "flow.volume_rate", "collected_mass": "flow.mass_rate"}


@dataclass
class Combined:
    """The values of each name, the columns that they come from, and the first row's number."""

    first_row: int
    values: dict[str, Array] = field(default_factory=dict)
    sources: dict[str, list[Column]] = field(default_factory=dict)
    notes: list[Notice] = field(default_factory=list)

    def rows(self, which: Array) -> str:
        """Some rows, for a message."""
        return f"data {rows_named((np.flatnonzero(which) + self.first_row).tolist())}"

    def row(self, number: int) -> Row:
        """One of the rows, by its number in the whole table."""
        place, row = number - self.first_row, Row(number, {})
        for name, values in self.values.items():
            value, source = float(values[place]), self.sources[name][0]
            if source.reference:
                value = StandardRate(value, source.reference)
            row.values[name] = source.names.get(place) if math.isnan(value) else value
        return row

    def offer(self, name: str, values: Array, sources: list[Column]) -> None:
        """Take the values of a name; or if it has some, check them against these."""
        if name not in self.values:
            self.values[name], self.sources[name] = values, sources
            return
        first = self.sources[name][0].title
        for column in sources:
            column.status, column.note = "check", f"checks '{first}'"
        if (apart := _differ(name, self.values[name], values)).any():
            others = " and ".join(f"'{column.title}'" for column in sources)
            gap = _gap(name, self.values[name], np.where(apart, values, np.nan))
            text = f"'{first}' is used, and differs from {others}{gap} ({self.rows(apart)})"
            self.notes.append(codes.COLUMNS_DISAGREE(text, name))


def _differ(name: str, one: Array, other: Array, leeway: float = 1.0) -> Array:
    rounding = 0.005 * np.abs(one[np.isfinite(one)]).max(initial=0)  # coarser for small values
    room = KELVIN if unit_of(name) == "K" else AGREEMENT * np.abs(one) + rounding
    return np.asarray(np.abs(one - other) > leeway * room)


def _gap(name: str, one: Array, other: Array) -> str:
    """The largest gap between two columns, for a message; nothing if they hold no numbers."""
    if not (known := np.isfinite(one - other)).any():
        return ""
    one, other = one[known], other[known]
    gaps, sizes = np.abs(one - other), np.minimum(np.abs(one), np.abs(other))
    if unit_of(name) == "K" or not sizes[gaps > 0].all():
        return f" by up to {gaps.max():.3g} {unit_of(name)}".rstrip()
    share = float((gaps[gaps > 0] / sizes[gaps > 0]).max(initial=0))
    return f" by up to {percent(share) if share < 1 else f'a factor of {1 + share:.3g}'}"


def _mean(found: list[Column]) -> Array:
    """The mean of the cells that each row has."""
    stack = np.array([column.values for column in found])
    count = np.isfinite(stack).sum(axis=0)
    return np.asarray(np.nansum(stack, axis=0) / np.where(count > 0, count, np.nan))


def _drop_dead(found: list[Column], made: Combined) -> None:
    """A thermocouple is dead if it stays at exactly 0 °C, or is off the scale of two others."""
    stuck = [column for column in found if (np.abs(column.values - ZERO_CELSIUS) < 1e-9).all()]
    others = [column for column in found if column not in stuck]
    if others and (np.abs(_mean(others) - ZERO_CELSIUS) > 5).any():
        for column in stuck:
            column.values = np.full(len(column.values), np.nan)
            text = f"'{column.title}' stays at 0 °C, and is taken as blank"
            made.notes.append(codes.READING_ASSUMED(text))
    stack = np.array([column.values for column in found])
    whole = np.isfinite(stack).all(axis=0)
    middle = np.median(np.where(whole, stack, 0.0), axis=0)
    inlet = made.values.get("flow.inlet_temperature", middle)
    for column in found if len(found) > 2 else []:
        dead = whole & (np.abs(column.values - middle) > np.fmax(2 * np.abs(middle - inlet), DEAD))
        if dead.any():
            column.values = np.where(dead, np.nan, column.values)
            text = f"'{column.title}' is off the scale, and is taken as blank ({made.rows(dead)})"
            made.notes.append(codes.READING_ASSUMED(text))


def _wall_doubts(found: list[Column], made: Combined) -> None:
    """A thermocouple that is blank, or far from the others, moves their mean."""
    _drop_dead(found, made)
    stack, mean = np.array([column.values for column in found]), _mean(found)
    if (gaps := np.isnan(stack).any(axis=0) & np.isfinite(mean)).any():
        text = f"a wall thermocouple is blank, so the wall is the others' mean ({made.rows(gaps)})"
        made.notes.append(codes.READING_ASSUMED(text))
    inlet = made.values.get("flow.inlet_temperature")
    room = 15.0 if inlet is None else np.maximum(0.5 * np.abs(mean - inlet), 2.0)
    for column in found:
        away = np.abs(column.values - np.median(stack, axis=0))
        if (far := away > room).any():
            text = (
                f"'{column.title}' is far from the wall's other readings, by up to "
                f"{show_plain(away[far].max(), 'delta K')} ({made.rows(far)}); if it is faulty, "
                f"{column.drop}"
            )
            made.notes.append(codes.COLUMNS_DISAGREE(text))


def _agree(name: str, group: list[Column], repeats: bool, made: Combined) -> bool:
    """Whether equally sure columns of one meaning agree. If not, they are refused or left."""
    first, leeway = group[0], REPEATS if repeats else 1
    odd = [
        column
        for column in group[1:]
        if _differ(name, first.values, column.values, leeway).any() or column.names != first.names
    ]
    numbered = first.header.basis == Basis.NUMBERED and name not in FLOWS
    if odd and (numbered or name in made.values):
        for column in group:
            column.leave("the columns of its kind differ", name)
    else:
        for column in odd:
            gap = _gap(name, first.values, column.values)
            column.refuse(f"'{first.title}' is {name} too, and they differ{gap}; {column.drop}")
    return not odd


def _same_name(name: str, found: list[Column], made: Combined) -> None:
    """Columns with one meaning, surest first: repeats are averaged, and others must agree."""
    for basis in sorted({column.header.basis for column in found}):
        group = [column for column in found if column.header.basis == basis]
        repeats = basis in (Basis.NUMBERED, Basis.USER) and name not in FLOWS
        if name == "wall_temperature" and len(group) > 1:
            repeats = True
            _wall_doubts(group, made)
        elif not _agree(name, group, repeats, made):
            continue
        if repeats and len(group) > 1:
            for column in group:
                column.note = f"the mean of {len(group)} columns"
            made.offer(name, _mean(group), group)
        else:
            for column in group:
                made.offer(name, column.values, [column])


def _manometer(legs: list[Column], made: Combined, rig: Rig | None) -> None:
    """Δp = |ρ_m − ρ| g h. A tube that holds the rig's own liquid has air above it."""
    liquid = next(filter(None, (leg.header.liquid for leg in legs)), None)
    density = made.values.pop("manometer_density", None) if liquid is None else np.array(liquid)
    if rig is None or density is None:
        return
    sides = [leg for leg in legs if words.says(leg.title, "leg")]
    if len(sides) == 2 and len(legs) > 2:
        for leg in sides:
            leg.leave("another column is the difference of the legs")
        legs, sides = [leg for leg in legs if leg not in sides], []
    reading = _mean(legs)
    # Repeats of one reading differ by little beside its range, and two legs by about that range.
    stack = np.array([leg.values for leg in legs])
    stack = stack[:, np.isfinite(stack).all(axis=0)]
    if stack.size and np.ptp(stack, axis=0).mean() > 0.2 * np.ptp(stack, axis=1).max():
        if legs[2:]:
            legs[2].refuse(f"a manometer has two legs at most; {legs[2].drop}")
            return
        reading, how = np.abs(legs[0].values - legs[1].values), "the difference of two legs"
    elif len(sides) == 2:  # legs that rise together are each counted from the level at rest
        reading, how = np.abs(legs[0].values + legs[1].values), "the sum of two legs' deflections"
    else:
        how = "the difference of its levels"
    own = np.abs(density / rig.fluid_density - 1) < 0.03
    effective = np.where(own, rig.fluid_density, np.abs(density - rig.fluid_density))
    for leg in legs:
        leg.note = f"{how}: pressure_drop = {np.nanmax(effective):.0f} kg/m3 x g x reading"
    made.offer("pressure_drop", effective * GRAVITY * reading, legs)


def _above_outlet(tap: Column, values: Array, outlet: float) -> Array:
    """A tap's pressure over the outlet's. A small one with no mark is a gauge's."""
    absolute = units.is_gauge(tap.unit) or np.nanmin(values) > 0.5 * ATMOSPHERE
    return values - outlet if absolute else values + ATMOSPHERE - outlet


def _head(drop: Array, made: Combined, rig: Rig) -> tuple[Array | float, str] | None:
    """The part of two gauges' difference that is the liquid's own head, and how it is known."""
    flow = next((made.values[name] for name in FLOWS if name in made.values), None)
    if flow is not None and (at_rest := (flow == 0) & np.isfinite(drop)).any():
        return float(drop[at_rest].mean()), "less the reading at no flow"
    if rig.phase == "gas":
        return 0.0, ""
    if "tap_distance" in made.values:
        head = rig.fluid_density * GRAVITY * made.values["tap_distance"]
        if not (drop < 0.95 * head).any():
            return head, "less the liquid's head over tap_distance"
    elif np.nanmax(drop) > 1.25 * (rig.weight or 0.0):
        return None
    return 0.0, "too small to hold the liquid's head, so taken as net of it"


def _taps(made: Combined, rig: Rig) -> None:
    lower, taps = made.values.pop("pressure_in"), list(made.sources["pressure_in"])
    upper = next((name for name in ("pressure_out", "flow.pressure") if name in made.values), None)
    if not np.isfinite(lower).any():
        return
    if upper is None:
        drop, how = _above_outlet(taps[0], lower, rig.case.flow.pressure), "over the outlet's"
        most = 3 * (rig.weight or 0.0) + rig.fluid_density * GRAVITY * rig.case.height
        if not rig.held and not 0 < np.nanmax(drop) < most:
            taps[0].leave("it is no pressure drop, but may be the rig's pressure", "flow.pressure")
            return
    else:
        top, other = made.values[upper], made.sources[upper][0]
        drop, how = lower - top, f"less '{other.title}'"
        if units.is_gauge(taps[0].unit) != units.is_gauge(other.unit):
            drop = _above_outlet(taps[0], lower, 0.0) - _above_outlet(other, top, 0.0)
        if upper == "pressure_out":
            del made.values[upper]
            other.note = "the upper tap"
    if (found := _head(drop, made, rig)) is None:
        taps[0].leave(
            f"the difference reaches {show(np.nanmax(drop), 'Pa')}, which is more than the bed's "
            "weight, so it may hold the liquid's own head; give the height between the taps, as "
            "in --column 'tap_distance=0.5 m', or add a row at no flow"
        )
        if upper == "pressure_out":
            made.sources[upper][0].leave("the lower tap is not used")
        return
    taps[0].note = ", ".join(filter(None, [f"the pressure_drop is this {how}", found[1]]))
    made.offer("pressure_drop", drop - found[0], taps)


def _drop_of_the_bed(made: Combined, rig: Rig) -> None:
    """Leave the bed's own pressure drop, and say if a total or a U-tube may be taken for it."""
    sources = made.sources.get("pressure_drop", [])
    for column in having(sources, "pressure_drop") if rig.phase == "liquid" else []:
        if "hg" in column.unit.lower() or "mercury" in column.unit.lower():
            text = (
                f"'{column.title}' is read as a unit of pressure; a U-tube under the liquid "
                f"shows {percent(rig.fluid_density / 13546)} less, so for one say "
            )
            made.notes.append(codes.READING_ASSUMED(text + column.option("manometer mercury")))
    if (empty := made.values.pop("distributor_pressure_drop", None)) is not None and sources:
        made.values["pressure_drop"] = made.values["pressure_drop"] - empty
        less = f"less '{made.sources['distributor_pressure_drop'][0].title}'"
        for column in sources:
            column.note = ", ".join(filter(None, [column.note, less]))
    elif sources and words.is_total(sources[0].header.name):
        text = (
            f"'{sources[0].title}' is taken to be of the bed alone; if it holds the distributor's "
            "drop, add a column distributor_pressure_drop"
        )
        made.notes.append(codes.READING_ASSUMED(text))


def time_the_bucket(table: list[Column]) -> None:
    """An amount that was caught in a measured time is the flow, if no other column is."""
    times = [c for c in having(table, "time") if c.unit and not c.cells.clock]
    for column in having(table, *_CAUGHT):
        if len(times) != 1 or having(table, *FLOWS):
            column.leave("it gives the flow only with one time, and where no other column does")
            continue
        amount, time = column.values, times[0].values
        if len(time) > 2 and (np.diff(amount) > 0).all() and (np.diff(time) > 0).all():
            column.leave("it grows with the time, so it may be a running total; give the flow")
            continue
        column.meaning = _CAUGHT[column.meaning or ""]
        column.values = amount / np.where(time > 0, time, np.nan)
        column.note, times[0].note = f"over '{times[0].title}'", "gives the flow"
        times[0].status = "check"


def combine(table: list[Column], rig: Rig | None, first_row: int) -> Combined:
    """The quantities of some rows, from their columns in SI."""
    made = Combined(first_row)
    live = [column for column in table if column.in_use]
    names = dict.fromkeys(column.meaning or "" for column in live if column.meaning not in _APART)
    for name in names:
        _same_name(name, [column for column in live if column.meaning == name], made)
    if rig and rig.case.wall.immersed and not having(table, "position"):
        bed = [c for c in having(table, "bulk_temperature") if c.header.height is None]
        _same_name("bulk_temperature", bed, made)
    if {"voltage", "current"} <= made.values.keys():
        meters = made.sources["voltage"] + made.sources["current"]
        for column in meters:
            column.note = "; ".join(filter(None, ["the power is voltage x current", column.note]))
        made.offer("power", made.values.pop("voltage") * made.values.pop("current"), meters)
    if legs := having(table, "manometer"):
        _manometer(legs, made, rig)
    if rig and "pressure_in" in made.values:
        _taps(made, rig)
    if rig:
        _drop_of_the_bed(made, rig)
    return made
