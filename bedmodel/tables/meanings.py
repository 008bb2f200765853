"""The one meaning of each column: from its header, or else from its values against the case."""

import re
from dataclasses import replace

import numpy as np

from bedmodel.basics import ATMOSPHERE, Array
from bedmodel.case import keys, units
from bedmodel.closures.fluidization import NARROWEST_TUBE
from bedmodel.display import show
from bedmodel.tables import words
from bedmodel.tables.column import Column, having
from bedmodel.tables.headers import Basis, interpret
from bedmodel.tables.measurements import Purpose
from bedmodel.tables.quantities import FLOWS, is_index, squeeze, suits, unit_of
from bedmodel.tables.rig import Rig
from bedmodel.tables.user_names import FILE, IGNORE, bare

_KEY = re.compile(r"(tube|fluid|particles|bed|flow|wall|models|solver|transient)(\.\w+)+")
_OF_A_STREAM = {*FLOWS, "flow.inlet_temperature", "outlet_temperature", "temperature"}
_INLETS = ("flow.inlet_temperature", "temperature")
A_MANOMETER = "manometer mercury"
LIQUID_CURE = "(or water, CCl4, chloroform or ethanol, or a density such as 1590 kg/m3)"


def _numbers(column: Column, meaning: str) -> Array:
    values = column.as_if(meaning)
    return values[np.isfinite(values)]


def _by_flow(column: Column, meaning: str, table: list[Column]) -> Array:
    """A column's values in the order of rising flow; none if the flow does not vary."""
    for flow in having(table, *FLOWS)[:1]:
        rates, values = flow.as_if(flow.meaning or ""), column.as_if(meaning)
        known = np.isfinite(rates) & np.isfinite(values)
        if len(np.unique(rates[known])) > 2:
            return np.asarray(values[known][np.argsort(rates[known], kind="stable")])
    return np.empty(0)


def _follows(values: Array) -> bool:
    """Whether values in the order of the flow rise with it, as a pressure drop does."""
    if len(values) < 3 or np.ptp(values) <= 1e-9 * np.abs(values).max():
        return False
    return bool(np.corrcoef(np.arange(len(values)), values)[0, 1] > 0.6)


def _ambiguous(column: Column, why: str, *targets: str) -> None:
    """Refuse a column, and offer its meanings. The first is our guess."""
    cures, column.entry = [column.option(target) for target in targets], targets[0].split()[0]
    if targets[0] == A_MANOMETER:
        cures[0] += f" {LIQUID_CURE}"
    column.refuse(f"{why}; say which with {' or '.join(cures)}")


def _size_or_manometer(column: Column, table: list[Column], rig: Rig) -> None:
    """`dp (mm)` is the particles' size, and `dP (mm)` a manometer's reading; people mix the two."""
    sizes, curve = _numbers(column, "manometer"), _by_flow(column, "manometer", table)
    near = bool((np.abs(sizes / (rig.particle_diameter or np.inf) - 1) < 0.25).any())
    bore = np.inf if having(table, "tube.diameter") else rig.case.tube.diameter
    fits = bool(np.median(sizes) * NARROWEST_TUBE <= bore)
    if "P" in column.header.name and not column.title.isupper():
        is_size = near and not _follows(curve)
    else:
        rises = _follows(curve)
        levels_off = rises and np.ptp(curve[-3:]) < 0.05 * curve[-1] and curve[0] < curve[1]
        is_size = not rises or (near and not levels_off)
    if (is_size and fits) or sizes.max() < 1e-3:
        column.meaning = "particles.diameter"
    else:
        own = show(rig.particle_diameter, "m")
        why = f"it is ambiguous: a manometer's reading, or the particle size ({own} in the case)"
        _ambiguous(column, why, A_MANOMETER, "particles.diameter")


def _height_or_manometer(column: Column, table: list[Column], rig: Rig) -> None:
    heights, static = _numbers(column, "bed_height"), rig.static_height
    if having(table, "bed.static_height", "bed.mass"):
        static = None
    low = static and (np.median(heights) < 0.9 * static or heights.max() < static * 0.95)
    curve = _by_flow(column, "bed_height", table)
    from_zero = static and len(curve) > 1 and curve[:2].mean() < 0.6 * static
    others = [] if column.header.basis == Basis.NUMBERED else having(table, "bed_height")
    if low or from_zero or _follows(-curve):
        at_rest = show(static, "m")
        why = f"it is ambiguous: a manometer's reading, or the height of a bed of {at_rest} at rest"
        _ambiguous(column, why, A_MANOMETER, "bed_height")
    elif any(other.header.basis <= Basis.NAME for other in others) or (
        others and not np.allclose(column.as_if("bed_height"), others[0].as_if("bed_height"), 0.02)
    ):
        why = "another column is the bed's height, so it may be a manometer's reading"
        _ambiguous(column, why, A_MANOMETER, IGNORE)
    else:
        column.meaning = "bed_height"


def _meaning_of_pressure(
    column: Column, table: list[Column], rig: Rig, purpose: Purpose
) -> str | None:
    """The outlet's pressure, the drop, or a tap's pressure: whichever the values leave."""
    absolute, own = _numbers(column, "flow.pressure"), rig.case.flow.pressure
    gauge, weight = units.is_gauge(column.unit), rig.weight or 0.0
    follows = _follows(_by_flow(column, "pressure_drop", table))
    no_vacuum = absolute.min() >= 0.5 * min(own, ATMOSPHERE)

    def like_the_bed(drop: float) -> bool:
        if not follows:
            return 0.8 * weight <= drop <= 1.25 * weight
        # A gas bed's gauge often includes the distributor. A liquid's would include its head.
        most = 1.25 if rig.phase == "liquid" else 3.0
        return 0 < drop <= weight * (30 if rig.held else most)

    if purpose == "sweep":
        chosen = no_vacuum or (not follows and absolute.min() > 0.1 * own)
        return "flow.pressure" if chosen else None
    if words.says(column.header.name, "out"):
        if no_vacuum:
            return "flow.pressure"
        return "pressure_out" if having(table, "pressure_in") else None
    if not having(table, "pressure_drop", "manometer"):
        if follows and not gauge and absolute.min() >= own and like_the_bed(absolute.max() - own):
            return "pressure_in"
        if like_the_bed(_numbers(column, "pressure_drop").max()):
            if gauge or not no_vacuum:
                return "pressure_drop"
            if follows:
                return None
    as_the_case = abs(np.median(absolute) / own - 1) < 0.1
    if no_vacuum and (as_the_case or column.header.basis == Basis.NAME):
        return "flow.pressure"
    return None


def _numbered(table: list[Column], *meanings: str) -> list[Column]:
    """The numbered columns whose headers leave just these meanings."""
    return [c for c in table if c.header.meanings == meanings and c.header.basis == Basis.NUMBERED]


def _two_taps(table: list[Column]) -> None:
    """Of two numbered pressures, the higher is the lower tap's."""
    taps = _numbered(table, "flow.pressure")
    if len(taps) == 2 and all(len(_numbers(tap, "pressure_in")) for tap in taps):
        taps.sort(key=lambda tap: float(_numbers(tap, "pressure_in").mean()))
        taps[0].meaning, taps[1].meaning = "pressure_out", "pressure_in"


def _by_values(
    column: Column, options: tuple[str, ...], table: list[Column], rig: Rig | None, purpose: Purpose
) -> None:
    """Settle a column's meaning by its values against the case, or else refuse it."""
    choice, why = set(options), f"it may be {' or '.join(options)}"
    if rig is None or not len(numbers := _numbers(column, options[0])):
        if len(choice - {"manometer"}) == 1 and column.header.basis <= Basis.WORDS:
            column.meaning = options[0]
    elif choice == {"particles.diameter", "manometer"}:
        _size_or_manometer(column, table, rig)
    elif choice == {"bed_height", "manometer"}:
        if purpose in ("dispersion", "history") or having(table, "packed_height"):
            column.meaning = "bed_height"
        else:
            _height_or_manometer(column, table, rig)
    elif choice == {"flow.pressure"}:
        column.meaning = _meaning_of_pressure(column, table, rig, purpose)
        if column.meaning in ("pressure_drop", "pressure_in"):
            column.note = f"by its values: the bed's weight is {show(rig.weight, 'Pa')}"
        why = "it is ambiguous: the pressure drop, a gauge under the bed, or the outlet's pressure"
        options = ("pressure_drop", "pressure_in", "flow.pressure")
    else:
        sizes = {
            "tube.diameter": rig.case.tube.diameter,
            "particles.diameter": rig.particle_diameter,
        }
        densities = {"fluid.density": rig.fluid_density, "particles.density": rig.particle_density}
        known, factor = (sizes, 2.5) if choice == set(sizes) else (densities, 1.3)
        near = [
            m for m, own in known.items() if own and 1 / factor < np.median(numbers) / own < factor
        ]
        if len(near) == 1 and choice == set(known):
            column.meaning, column.note = near[0], "by its values"
    if column.meaning is None and column.in_use:
        _ambiguous(column, why, *options)


def _by_header(column: Column) -> tuple[str, ...]:
    """Give a column its meaning if its header leaves one. Else return those that it leaves."""
    header, own = column.header, column.cells.own_unit
    options = tuple(m for m in header.meanings if own and suits(own, m)) or header.meanings
    marked = [f"{option} [UNIT]" for option in options]
    dimensional = unit_of(options[0]) not in ("", None, "K") and options != ("time",)
    spelled_out = header.basis == Basis.USER or squeeze(header.name) == "flowpressure"
    if header.unit and not suits(header.unit, options[0]):
        cure = column.option(f"{'NAME' if options[1:] else options[0]} [UNIT] * FACTOR")
        column.refuse(
            f"'{header.unit}' is no unit of {' or '.join(options)}; mend it or say {cure}"
        )
    elif size := header.doubtful_scale:
        target = f"{options[0]} [{header.unit}]" if header.unit else options[0]
        one, other = (column.option(f"{target} * {factor:g}") for factor in (1 / size, size))
        column.refuse(
            f"its header's factor is ambiguous; if the cells have been multiplied by {size:g}, "
            f"say {one}, and if they are to be, say {other}"
        )
    elif len(options) > 1 and not column.unit:
        _ambiguous(column, f"it may be {' or '.join(options)}, and has no unit", *marked)
    elif dimensional and not column.unit and header.basis > Basis.NAME:
        column.refuse(f"it has no unit; say it in the header, or with {column.option(marked[0])}")
    elif unit_of(options[0]) == "K" and own == "" and not header.unit:
        cure = column.option(f"{options[0]} [degC]")
        column.refuse(f"a temperature needs its unit; say it in the header, or with {cure}")
    elif len(options) > 1 or (options == ("flow.pressure",) and not spelled_out):
        return options
    else:
        column.meaning = options[0]
    return ()


def _lone_flow(table: list[Column]) -> None:
    """A column that only its unit makes a flow is the flow if nothing else can be."""
    flows = having(table, *FLOWS)
    by_unit = [column for column in flows if column.header.basis == Basis.UNIT]
    for column in by_unit:
        if len(flows) == 1:
            column.note, column.guessed = "the only column in a flow's unit", True
        elif by_unit == flows:
            _ambiguous(column, "several columns may be the flow", column.meaning or "", IGNORE)
        else:
            column.leave("another column is the flow", column.meaning or "")


def _leave_unneeded(table: list[Column]) -> None:
    """A column that only its words suggest stops nothing, unless it is a temperature or a flow."""
    for column in (c for c in table if c.status == "refused" and c.header.basis > Basis.NAME):
        own = set(column.header.meanings)
        vital = own <= set(FLOWS) or any(unit_of(meaning) == "K" for meaning in own)
        same = FLOWS if own <= set(FLOWS) else _INLETS if "temperature" in own else own
        if not vital or having(table, *same):
            column.status = "unused"


#: What a reading of the tube's stream would be of the jacket's.
_OF_THE_JACKET = {
    "flow.volume_rate": "wall.jacket.volume_rate",
    "flow.mass_rate": "wall.jacket.mass_rate",
    "flow.inlet_temperature": "wall.jacket.inlet_temperature",
    "outlet_temperature": "jacket_outlet_temperature",
    "temperature": "wall.jacket.inlet_temperature",
    "wall_temperature_in": "wall.jacket.inlet_temperature",
    "wall_temperature_out": "jacket_outlet_temperature",
}
#: Here c, s and w may be the coolant, the shell and the water.
_SUBSCRIPTED = re.compile(r"tc|t[csw](in|out)(let)?|(in|out)(let)?t[csw]")
_SIDE = re.compile(r"(?<![a-z])(hot|cold|tube|shell|jacket)(?:[ _-]?side)?(?![a-z])", re.I)


def _read_sides(table: list[Column], rig: Rig) -> dict[Column, str]:
    """Read headers without their side's word. Return the tube's meaning of each hot or cold one."""
    own = "tube", "hot" if rig.inlet > rig.jacket_inlet else "cold"
    by_heat: dict[Column, str] = {}
    for column in (c for c in table if not c.header.meanings and _SIDE.search(c.title)):
        before, side, after = _SIDE.split(column.title.strip(), maxsplit=1)
        rest, unit = f"{before} {after}".strip(" _,-"), column.header.unit
        read = interpret(rest if unit in rest else f"{rest} [{unit}]")
        meanings = ours = tuple(m for m in read.meanings if m in _OF_A_STREAM - {"temperature"})
        if side.lower() not in own:
            meanings = tuple(_OF_THE_JACKET[m] for m in ours if m in _OF_THE_JACKET)
        if meanings and read.basis <= Basis.WORDS and (meanings == ours or rig.jacket_phase):
            column.header = replace(read, meanings=meanings, name=column.title)
            by_heat |= {column: ours[0]} if side.lower() in ("hot", "cold") else {}
    return by_heat


def _inlet(table: list[Column], key: str, in_case: float) -> float:
    found = [x for column in having(table, key) for x in _numbers(column, key)[:1000]]
    return float(np.median(found or in_case))


def _may_be_the_jackets(column: Column, rig: Rig) -> bool:
    header, said = column.header, set(words.words_of(column.header.name))
    outer = rig.case.wall.jacket.fluid if rig.case.wall.jacket else None
    if header.basis == Basis.USER or said & {"tube", "inner", "bed", "hot", "cold"}:
        return False
    if header.basis == Basis.UNIT or outer is None:
        return header.basis == Basis.UNIT
    if header.basis == Basis.NUMBERED or _SUBSCRIPTED.fullmatch(squeeze(header.name)):
        return True
    inside, outside = (said & {*words.words_of(f.name or "")} for f in (rig.case.fluid, outer))
    return bool(outside) or (words.phase_in(header.name) == (rig.jacket_phase or "") and not inside)


def _ask_which_stream(table: list[Column], rig: Rig, by_heat: dict[Column, str]) -> None:
    """Refuse a column that may be either stream's. Beside the tube's own, it is only left."""
    if rig.case.wall.jacket is None:
        for column in having(table, "wall.jacket.volume_rate", "jacket_outlet_temperature"):
            column.refuse(f"the case has no wall.jacket; add it, or {column.drop}")
        return
    lead = _inlet(table, "flow.inlet_temperature", rig.inlet)
    lead -= _inlet(table, "wall.jacket.inlet_temperature", rig.jacket_inlet)
    doubtful = {} if lead * (rig.inlet - rig.jacket_inlet) > 0 else by_heat
    why = "the inlets of the case and the table do not settle which is hot; " * bool(doubtful)
    for column in table:
        meaning = column.meaning or next(iter(column.header.meanings), "")
        if meaning in (*_OF_THE_JACKET, *FLOWS) and (column.status == "used" or column.note):
            doubtful |= {column: meaning} if _may_be_the_jackets(column, rig) else {}
        elif not meaning and column.note and column.unit and rig.jacket_phase:
            doubtful.update((column, flow) for flow in FLOWS[2:] if suits(column.unit, flow))
    for column, meaning in doubtful.items():
        other = _OF_THE_JACKET.get(meaning, IGNORE) if rig.jacket_phase else IGNORE
        column.rivals = tuple(m for m in (meaning, other) if m not in column.header.meanings)
        same: tuple[str, ...] = FLOWS if meaning in FLOWS else (meaning,)
        same += ("flow.inlet_temperature",) if meaning == "temperature" else ()
        (column.leave if set(having(table, *same)) - set(doubtful) else column.refuse)(
            f"{why}is it the tube's or the jacket's? For the tube's say {column.option(meaning)}, "
            f"and for the jacket's {column.option(other)}"
        )


#: The ways to state one thing. Of all but the flows, the first would be used before the others.
_ALIKE = (FLOWS, ("pressure_drop", "manometer", "pressure_in"), ("power", "voltage"), _INLETS)


def _named_ones_win(table: list[Column]) -> None:
    """No other column stands in a named one's way. One in its formula may be no reading at all."""
    for named in (c for c in table if c.header.basis == Basis.USER and c.meaning):
        alike = next((ways for ways in _ALIKE if named.meaning in ways), (named.meaning,))
        for column in (c for c in table if c.header.basis != Basis.USER):
            same = {column.meaning, *column.header.meanings}.intersection(alike)
            preferred = alike != FLOWS and column.meaning == alike[0] != named.meaning
            if column in named.sources:
                column.guessed = column.in_use and not same
                if not column.guessed:
                    column.leave("in a formula")
            elif preferred or (same and column.status == "refused"):
                column.leave(f"'{named.title}' is named as {named.meaning}")


def assign_meanings(table: list[Column], rig: Rig | None, purpose: Purpose) -> None:
    """Give each column its meaning, or the reason why it is unused or refused."""
    undecided, by_heat = {}, _read_sides(table, rig) if rig and rig.case.wall.jacket else {}
    by_row = any(column.header.meanings == ("fluid.name",) for column in table)
    for column in table:
        header, phase = column.header, words.phase_in(column.header.name)
        stream = header.basis > Basis.NAME and _OF_A_STREAM.issuperset(header.meanings)
        wordy = header.basis > Basis.NAME and column.cells.own_unit is None
        no_numbers = wordy and not any(text.startswith("=") for text in column.cells.words)
        if not header.meanings and _KEY.fullmatch(key := bare(column.title)):
            column.refuse(f"unknown key; {keys.cure_for_unknown(key)}")
        elif not header.meanings and column.cells.own_unit is not None:
            cure = f"not understood; if it is a reading, name it with {column.option('NAME')}"
            column.leave("" if is_index(column.title) else cure)
        elif header.meanings in ((), (IGNORE,), (FILE,)) or no_numbers:
            column.leave("")
        elif stream and rig and phase and phase != rig.phase and not by_row:
            column.leave(f"it is of a {phase}, and the case's fluid is not", header.meanings[0])
        elif options := _by_header(column):
            undecided[column] = options
    _lone_flow(table)
    _two_taps(table)
    for column, options in undecided.items():
        if column.meaning is None:
            _by_values(column, options, table, rig, purpose)
        plain = words.says(column.header.name, "out") and column.meaning == "flow.pressure"
        column.guessed = bool(rig and column.meaning and not plain)
    legs = _numbered(table, "bed_height", "manometer")
    if any(leg.meaning is None for leg in legs):  # if one of h1 and h2 is no height, neither is
        for leg in legs:
            _ambiguous(leg, "it may be a manometer's leg", A_MANOMETER, "bed_height")
    _leave_unneeded(table)
    if rig:
        _ask_which_stream(table, rig, by_heat)
    _named_ones_win(table)
