"""What a header means, from its words and its unit together."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

from bedmodel.case import units
from bedmodel.tables import quantities, words
from bedmodel.tables.multipliers import multiplier_in, with_carets
from bedmodel.tables.quantities import suits, unbracket

#: Densities at 20 °C of the liquids that manometers hold, by the ways in which they are named.
LIQUIDS = {
    r"mercury|hg": 13546.0,
    r"ccl4|ctc|carbon ?tetra ?chloride": 1594.0,
    r"chloroform|chcl3": 1489.0,
    r"water|h2o|wc|wg": 998.2,
    r"ethanol": 789.3,
}
_HEIGHT = re.compile(
    r"(?:\b[zx] ?[=_]? ?|@ ?)?(\d+(?:[.,]\d+)?) ?(mm|cm|m|in|inch|ft)(?![a-z])", re.I
)
_BUCKET = re.compile(
    r" (?:for|per|to (?:collect|fill)) (\d+(?:\.\d+)? ?(?:m?l|cc|cm3|lit(?:re|er)?s?|k?g))\b", re.I
)
#: A function of a symbol, its inverse, or a difference of two of a kind. `P1 - P2` is a reading.
_COMPUTED = re.compile(
    r"^(?:(?i:ln|lg|log(?:10)?|sqrt)(?![A-Za-z])|√|1 ?/)"
    r"|^([TQUuVv])\w{0,6} ?- ?\1\w{0,6}\b|^[Hh]\w{0,3} ?- ?[Hh]_?[0os]\b"
)
#: Symbols that stand for much else, and so mean these only with a unit that suits them.
_NEED_A_UNIT = {"voltage", "current", "position", "manometer", "packed_height", "bulk_temperature"}
_NEED_A_UNIT |= {"pressure_in", "pressure_out", "collected_volume", "collected_mass"}
#: Those of them whose full name needs none.
_SELF_EVIDENT = ("voltage", "current", "packed_height")
#: What a rig may read more than once, in columns that are numbered.
_REPEATED = {*quantities.FLOWS, "flow.inlet_temperature", "outlet_temperature", "wall_temperature"}
_REPEATED |= {"pressure_drop", "flow.pressure", "manometer", "bed_height", "packed_height"}
_REPEATED |= {"pressure_in", "pressure_out", "bulk_temperature"}


class Basis(IntEnum):
    """How a meaning was found, surest first."""

    USER = 0
    NAME = 1
    WORDS = 2
    NUMBERED = 3
    UNIT = 4


@dataclass(frozen=True)
class Header:
    """The meanings that a header may have. With none, it is not one of ours.

    `height` is that of a thermocouple, and `liquid` the density in a manometer. A cell times
    `scale`, plus `offset`, is in `unit`; a `doubtful_scale` may be meant the other way round.
    `collected` is what a bucket holds after the column's time. A meaning `of_rig` is named in
    the case, for all the rig's tables.
    """

    meanings: tuple[str, ...] = ()
    unit: str = ""
    basis: Basis = Basis.NAME
    name: str = ""
    height: float | None = None
    liquid: float | None = None
    scale: float = 1.0
    offset: float = 0.0
    doubtful_scale: float | None = None
    collected: str = ""
    of_rig: bool = False


def _splits(header: str) -> Iterator[tuple[str, str, bool]]:
    """Ways to read a header as a name and a unit, and whether that unit is plainly marked."""
    for mark in list(re.finditer(r"[\[($,/]| in ", header))[::-1]:
        if mark.start():
            start = mark.start() if mark[0] in "[($" else mark.end()
            yield header[: mark.start()], unbracket(header[start:]), mark[0] in "[("
    if not header.endswith(("]", ")")):
        yield header, "", True
    for inner in re.finditer(r"\[[^\]]+\]|\((?:[^()]|\([^()]*\))+\)", header):
        if header[inner.end() :].strip():
            yield header[: inner.start()] + header[inner.end() :], unbracket(inner[0]), False
    for mark in list(re.finditer(r"[ _]", header))[::-1]:
        name, rest = header[: mark.start()], header[mark.end() :].replace("_per_", "/")
        if re.search(r"[\[(] ?[x×]?[\d.]+$", name):  # the number belongs to the unit
            continue
        yield name, rest.replace("_", "/"), False
        yield name, rest.replace("_", "/", 1).replace("_", " "), False
        yield name, rest.replace("_", " "), False


def liquid_in(text: str) -> tuple[float | None, str]:
    """The density of the manometer liquid that a text names, and the text without it."""
    for names, density in LIQUIDS.items():
        pattern = rf"(?:\b(?:of|with) )?(?:(?<![a-z])|(?<=mm)|(?<=cm)|(?<=in))(?:{names})(?![a-z])"
        if found := re.search(pattern, text, re.IGNORECASE):
            return density, (text[: found.start()] + text[found.end() :]).strip(" ,_")
    return None, text


def height_in(name: str) -> tuple[float | None, str]:
    """The height that a name gives, as in `T at 40 mm`, and the name without it."""
    if not (found := _HEIGHT.search(name.replace("_", " "))):
        return None, name
    height = units.convert(float(found[1].replace(",", ".")), found[2].lower(), "m")
    return height, name[: found.start()] + name[found.end() :]


def _fitting(meanings: list[str], unit: str) -> tuple[str, ...]:
    if unit:
        return tuple(meaning for meaning in meanings if suits(unit, meaning))
    return tuple(meaning for meaning in meanings if meaning not in _NEED_A_UNIT)


def _as_manometer(name: str, unit: str) -> Header | None:
    """A reading of a named liquid. A pressure drop in mmHg or cm H2O is in a unit, and not one."""
    (in_unit, length), (in_name, rest) = liquid_in(unit), liquid_in(name)
    meanings = words.meanings_of(rest, length)
    if not (in_unit or in_name) or "manometer" not in meanings:
        return None
    if not (length and suits(length, "manometer")):
        return None
    if suits(unit, "pressure_drop") and not re.search("mano|u.?tube", name, re.IGNORECASE):
        return None
    # In `Water level` or `h water`, water is the fluid.
    if not in_unit and "bed_height" in meanings:
        return None
    return Header(("manometer",), length, Basis.WORDS, name, liquid=in_unit or in_name)


def _by_words(name: str, unit: str) -> Header | None:
    height, rest = height_in(name) if unit and suits(unit, "temperature") else (None, name)
    meanings = _fitting(words.meanings_of(rest, unit), unit)
    if not meanings and "manometer" in words.meanings_of(rest, unit):
        in_head = unit and suits(unit, "pressure_drop")  # such as `Δh (cm H2O)`
        meanings = ("pressure_drop",) if in_head else ()
    if height is not None and meanings == ("temperature",):
        meanings = ("bulk_temperature",)
    basis = Basis.WORDS
    if any(word.isdigit() for word in words.words_of(rest)):
        basis, meanings = Basis.NUMBERED, tuple(m for m in meanings if m in _REPEATED)
    if not unit and (basis == Basis.NUMBERED or len(quantities.squeeze(name)) < 3):
        meanings = tuple(meaning for meaning in meanings if meaning == "wall_temperature")
    return Header(meanings, unit, basis, name, height) if meanings else None


def _by_unit(header: str) -> Header:
    """A column in a flow's unit, whatever its name."""
    for name, unit, _ in [("", unbracket(header), True), *_splits(header)]:
        flows = _fitting(list(quantities.FLOWS), unit) if unit else ()
        if flows and not words.is_foreign(name):
            return Header(flows, unit, Basis.UNIT if name else Basis.NAME, name)
        if flows:
            break
    return Header(unit=quantities.bracketed_unit(header), name=quantities.without_unit(header))


@lru_cache(maxsize=4096)
def interpret(header: str) -> Header:
    """Read a header, with any factor in it."""
    header = with_carets(header).lstrip("#/ ")
    if not header or len(header) > 2 * units.LONGEST_TEXT:
        return Header()
    if _COMPUTED.search(header):
        return Header(unit=quantities.bracketed_unit(header), name=header)
    if bucket := _BUCKET.search(header):
        timed = _by_name(header[: bucket.start()] + header[bucket.end() :])
        if timed.meanings == ("time",):
            return replace(timed, collected=bucket[1])
    if factor := multiplier_in(header):
        read = _by_name(factor.rest)
        if not read.unit or all(suits(read.unit, meaning) for meaning in read.meanings):
            if factor.sure:
                return replace(read, scale=factor.size)
            return replace(read, doubtful_scale=factor.size)
    return _by_name(header)


def _by_name(header: str) -> Header:
    """A known name with a marked unit that suits no meaning keeps them all."""
    splits, fallback = list(_splits(header)), None
    for name, unit, marked in splits:
        symbol = quantities.squeeze(name)
        meanings = quantities.vocabulary().get(symbol, [])
        if unit and (fitting := _fitting(meanings, unit)):
            if fitting == ("temperature",) and re.search(r" in [\[(]", header):
                fitting = ("flow.inlet_temperature",)
            return Header(fitting, unit, Basis.NAME, name)
        # One letter with another kind of unit, such as m [g] or V [mL], is another quantity.
        other = len(symbol) == 1 and unit and "/" not in unit and symbol not in "uq"
        other = other or (symbol == "u" and unit and suits(unit, "wall_coefficient"))
        if symbol != "time" or not unit:
            usual = tuple(m for m in _fitting(meanings, "") if m != "time" or len(symbol) > 1)
            usual += tuple(
                m for m in meanings if m in _SELF_EVIDENT and quantities.squeeze(m) == symbol
            )
            if usual and marked and not other and (not unit or fallback is None):
                fallback = Header(usual, unit, Basis.NAME, name)
    if fallback and not fallback.unit:
        return fallback
    for name, unit, _ in splits:
        if unit and (found := _as_manometer(name, unit) or _by_words(name, unit)):
            return found
    if fallback:
        return fallback
    # By words alone. What is in brackets, as in `Air flow (%)`, is kept as the unit.
    unit = quantities.bracketed_unit(header)
    if words.words_of(unit) and (whole := _by_words(header, "")):
        return whole
    found = _by_words(quantities.without_unit(header) if unit else header, "")
    return replace(found, unit=unit) if found else _by_unit(header)
