"""What the user says of columns: the case's [columns], and the HEADER=NAME of --column."""

import re
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from itertools import product

from bedmodel.case import keys, units
from bedmodel.case.formulas import Formula, is_formula, read_formula
from bedmodel.case.numbers import read_number
from bedmodel.errors import InputError, suggest
from bedmodel.notices import Notice
from bedmodel.tables import codes, quantities
from bedmodel.tables.headers import Basis, Header, height_in, interpret, liquid_in
from bedmodel.tables.multipliers import multiplier_in, with_carets
from bedmodel.tables.quantities import bracketed_unit
from bedmodel.tables.raw_table import NAMED

IGNORE, FILE = "ignore", "file"
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_FACTOR_FIRST = re.compile(rf"(?:^|(?<=\[))\s*({_NUMBER})\s*(?:[*×]\s*|x?\s+)(?=[^\d/])")
_FACTOR_LAST = re.compile(
    rf"(\s*(?<!\*)[*×/]|\s+x)\s*({_NUMBER})(?:\^([-+]?\d\d?))?\s*(?=$|[-+\[(*×/])"
)
_OFFSET = re.compile(rf"(?<![\w^*])\s*([-+])\s*({_NUMBER})\s*$|\s+([-+])\s*({_NUMBER})\s*$")
_VOLUME = "wall.jacket.volume_rate"
_MEANINGS = (*quantities.READINGS, *(key for key in keys.all_keys() if "." in key))
_MOST_DOUBTED = 50
_FORM = "write NAME [UNIT] * FACTOR + OFFSET"
_DENSITY = re.compile(rf"(?:of |with )?({_NUMBER} ?k?gm?/\w+)")


def bare(header: str) -> str:
    """A header without its unit, in lower case."""
    return quantities.without_unit(header).lower()


def last_word(header: str) -> tuple[str, str]:
    """A header's name and its unit, if it ends in one as `PT-12 psig` does. A letter is unsure."""
    found = re.fullmatch(r"(.*[^ ,_])[ ,_]+(?!in$)([^ ,_]{2,})", header[:200])
    return (found[1], found[2]) if found and quantities.is_unit(found[2]) else (header, "")


def spellings(header: str, place: int | None = None) -> tuple[str, ...]:
    """The ways to name a column, closest first. Each holds in either case of letters too."""
    plain = units.normalise(header)
    return f"#{place}", header, plain, quantities.without_unit(header), last_word(header)[0]


def _adds_a_column(key: str, entry: str) -> bool:
    """Whether an entry is a formula, or a meaning with a constant such as `120 V`."""
    number = re.match(_NUMBER, entry) and not any(name in entry for name in _MEANINGS)
    return is_formula(entry) or bool(number and bare(key) in _MEANINGS)


def _cut(text: str, found: re.Match[str]) -> str:
    return f"{text[: found.start()]} {text[found.end() :]}".strip()


def _power(number: str, power: int) -> float:
    if not 1e-30 < abs(base := read_number(number)) < 1e30 or abs(power) > 10:
        raise ValueError("the factor is 0 or out of range; give the size of one division")
    return base**power


def _calibration(text: str) -> tuple[str, float, float]:
    """A target without its factor and its offset, and those two."""
    scale, offset = 1.0, 0.0
    while found := _FACTOR_LAST.search(text):
        if re.search(r"[\s\])][-+]\s*[\d.,]+$", text[: found.start()]):
            raise ValueError(f"a factor follows the offset; {_FORM}")
        power = int(found[3] or 1)
        text = _cut(text, found)
        scale *= _power(found[2], -power if found[1].strip() == "/" else power)
    if found := _FACTOR_FIRST.search(text):
        text, scale = _cut(text, found), scale * _power(found[1], 1)
    if found := _OFFSET.search(text):
        sign, number = (part for part in found.groups() if part)
        text, offset = _cut(text, found), read_number(sign + number)
    if re.search(r"[\])][^\[\]()]*[-+*×/^][^\[\]()]*$", text) and "manometer" not in text:
        raise ValueError(f"what follows the unit cannot be read; {_FORM}")
    return text, scale, offset


def _target(text: str) -> Header:
    """Read NAME [UNIT] * FACTOR + OFFSET, where a name may have a height or a liquid."""
    liquid = height = None
    text, scale, offset = _calibration(with_carets(text))
    if re.match(r"manometer(?![ _]density)", text, re.IGNORECASE):
        if found := _DENSITY.search(text):
            liquid, text = units.read_quantity(found[1], "kg/m3"), _cut(text, found)
        else:
            liquid, text = liquid_in(text)
    elif found := re.search(r"(?:\bat\b|@)[^\[(]*", text):
        height, text = height_in(found[0])[0], _cut(text, found)
        if height is None:
            raise ValueError("write the height with its unit, like bulk_temperature at 40 mm")
    if (factor := multiplier_in(text)) and factor.sure:
        text, scale, offset = factor.rest, scale * factor.size, offset * factor.size
    name = quantities.without_unit(text)
    read = Header((name,), bracketed_unit(text)) if name in _MEANINGS else interpret(text)
    if not read.meanings:
        raise ValueError(f"unknown; {suggest(name, [*_MEANINGS, IGNORE, FILE])}")
    if height is not None and read.meanings == ("temperature",):
        read = replace(read, meanings=("bulk_temperature",))
    height = read.height if height is None else height
    return Header(read.meanings, read.unit, Basis.USER, name, height, liquid, scale, offset)


class Names:
    """The user's entries, by header or as #3 for the third. A --column outranks the case."""

    def __init__(
        self, asked: Mapping[str, str] | None, of_case: Mapping[str, str] | None = None
    ) -> None:
        self.asked = {head.strip(): name.strip() for head, name in (asked or {}).items()}
        self._of_case = {head.strip(): name.strip() for head, name in (of_case or {}).items()}
        restated = {bare(key) for key, entry in self.asked.items() if _adds_a_column(key, entry)}
        self._entries: dict[str, str] = {}
        self.formulas, self.constants = dict[str, Formula](), dict[str, str]()
        for key, entry in (self._of_case | self.asked).items():
            if not _adds_a_column(key, entry):
                self._entries[key] = entry
            elif key not in self.asked and bare(key) in restated:
                continue
            elif is_formula(entry):
                try:
                    self.formulas[key] = read_formula(entry)
                    _target(key)
                except ValueError as error:
                    raise InputError(f"{self.where(key)}: {error}") from None
            else:
                self.constants[key] = entry
        self._spelled = [
            {key.lower(): key for key in sorted(group)} | {key: key for key in group}
            for group in filter(None, (self.asked.keys() & self._entries, self._entries))
        ]
        self._operands = {name.lower() for f in self.formulas.values() for name in f.columns}

    def is_asked(self, key: str) -> bool:
        """Whether an entry is meant for this very table. A case's may be meant for another."""
        return key in self.asked and key not in self._of_case

    def where(self, key: str) -> str:
        """An entry's name, for a message."""
        return f"--column {key}" if key in self.asked else f'[columns] "{key}"'

    def meaning(self, key: str, text: str) -> Header:
        """What the text of an entry says."""
        if text.lower() in (IGNORE, FILE):
            return Header((text.lower(),), basis=Basis.USER)
        try:
            return replace(_target(text), of_rig=key not in self.asked)
        except ValueError as error:
            raise InputError(f"{self.where(key)}={text}: {error}") from None

    def _key(self, header: str, place: int | None) -> str | None:
        ways = (way for s in spellings(header, place) for way in (s, s.lower()))
        return next((own[way] for own, way in product(self._spelled, ways) if way in own), None)

    def entry(self, header: str, place: int | None) -> str:
        """What the user says of a column, if anything."""
        return self._entries.get(self._key(header, place) or "", "")

    def weight(self, header: str, place: int) -> int:
        """How surely a text is a header. A place says little, since every row has it."""
        if self._key(header, None) or self._operands & {*map(str.lower, spellings(header))}:
            return NAMED
        return bool(self.header(header, "", place).meanings)

    def header(self, header: str, unit: str = "", place: int | None = None) -> Header:
        """What a column means, given any unit below its header and its place, from 1."""
        above = bracketed_unit(header)
        if quantities.is_unit(above) and (unit == above or not quantities.is_unit(unit)):
            unit = ""
        own = interpret(f"{header} [{unit}]" if unit and header else header)
        if (key := self._key(header, place)) is None:
            return own
        if (said := self.meaning(key, self._entries[key])).meanings[0] in (IGNORE, FILE):
            return said
        # A factor in the header holds, unless the user gives another unit, or a unit and a factor.
        if not said.unit or (said.scale == 1 and said.unit == own.unit):
            doubt = own.doubtful_scale if said.scale == 1 and not said.unit else None
            scale, offset = said.scale * own.scale, said.offset * own.scale
            said = replace(said, scale=scale, offset=offset, doubtful_scale=doubt)
        unit = said.unit or own.unit or unit or above
        if not unit and quantities.suits(last := last_word(header)[1], said.meanings[0]):
            unit = last
        if "manometer" in said.meanings and not quantities.suits(unit, "manometer"):
            liquid, length = liquid_in(unit)
            said, unit = replace(said, liquid=said.liquid or liquid), length
        if said.meanings == ("wall.jacket.mass_rate",) and unit and quantities.suits(unit, _VOLUME):
            said = replace(said, meanings=(_VOLUME,))
        suited = tuple(name for name in said.meanings if unit and quantities.suits(unit, name))
        return replace(
            said,
            meanings=suited or said.meanings,
            unit=unit,
            height=own.height if said.height is None else said.height,
            liquid=said.liquid or own.liquid,
            collected=own.collected,
        )

    def match(self, headers: list[tuple[str, int]], source: str) -> list[Notice]:
        """Refuse a --column that names none of some headers, each of which has its place.

        An entry of the case may be for another table, so it is only doubted if it looks misspelt.
        """
        known = {way.lower() for header in headers for way in spellings(*header)}
        strays = [key for key in self._entries if key.lower() not in known]
        for key in filter(self.is_asked, strays):
            cure = suggest(key, [header for header, _ in headers if header])
            raise InputError(f"--column {key}: {source} has no such column; {cure}")
        unnamed = {bare(h): h for h, place in headers if self.weight(h, place) < NAMED}
        text = "the case's [columns] name '{}', and {} has '{}'; if that is meant, mend the entry"
        return [
            codes.COLUMNS_UNUSED(text.format(key, source, unnamed[near]))
            for key in [*sorted(self._operands - known), *strays][:_MOST_DOUBTED]
            for near in get_close_matches(bare(key), unnamed, 1, 0.7)
        ]
