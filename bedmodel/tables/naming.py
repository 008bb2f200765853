"""What the user says of columns: the HEADER=NAME of --column."""

import re
from collections.abc import Mapping
from dataclasses import replace

from bedmodel.case import keys, units
from bedmodel.case.numbers import read_number
from bedmodel.errors import InputError, suggest
from bedmodel.tables import columns
from bedmodel.tables.headers import Basis, Header, height_in, interpret, liquid_in

IGNORE = "ignore"
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_FACTOR_FIRST = re.compile(rf"(?:^|(?<=\[))\s*({_NUMBER})\s*(?:[*×]\s*|x?\s+)(?=[^\d/])")
_FACTOR_LAST = re.compile(rf"(\s*[*×/]|\s+x)\s*({_NUMBER})\s*(?=$|[-+\[(])")
_OFFSET = re.compile(rf"(?<![\w^*])\s*([-+])\s*({_NUMBER})\s*$|\s+([-+])\s*({_NUMBER})\s*$")
_DENSITY = re.compile(rf"(?:of |with )?({_NUMBER} ?k?gm?/\w+)")


def bare(header: str) -> str:
    """A header without its unit, in lower case."""
    return re.sub(r"\s*[\[($].*", "", header).lower()


def _cut(text: str, found: re.Match[str]) -> str:
    return f"{text[: found.start()]} {text[found.end() :]}".strip()


def _calibration(text: str) -> tuple[str, float, float]:
    """A target without its factor and its offset, and those two."""
    scale, offset = 1.0, 0.0
    if found := _OFFSET.search(text):
        sign, number = (part for part in found.groups() if part)
        text, offset = _cut(text, found), read_number(sign + number)
    if found := _FACTOR_LAST.search(text):
        text, scale = _cut(text, found), read_number(found[2])
        if scale and found[1].strip() == "/":
            scale = 1 / scale
    elif found := _FACTOR_FIRST.search(text):
        text, scale = _cut(text, found), read_number(found[1])
    if not scale:
        raise ValueError("the factor is 0; give the size of one division")
    return text, scale, offset


def _target(text: str) -> Header:
    """Read NAME [UNIT] * FACTOR + OFFSET, where a name may have a height or a liquid."""
    liquid = height = None
    text, scale, offset = _calibration(units.normalise(text))
    if re.match(r"manometer(?![ _]density)", text, re.IGNORECASE):
        if found := _DENSITY.search(text):
            liquid, text = units.read_quantity(found[1], "kg/m3"), _cut(text, found)
        else:
            liquid, text = liquid_in(text)
    elif found := re.search(r"(?:\bat\b|@)[^\[(]*", text):
        height, text = height_in(found[0])[0], _cut(text, found)
        if height is None:
            raise ValueError("write the height with its unit, like bulk_temperature at 40 mm")
    name = re.sub(r"\s*[\[($].*", "", text)
    if name in columns.READINGS or (name in keys.all_keys() and "." in name):
        read = Header((name,), columns.bracketed_unit(text))
    else:
        read = interpret(text)
    if not read.meanings:
        known = [*columns.READINGS, *keys.all_keys(), IGNORE]
        raise ValueError(f"unknown; {suggest(name, known)}")
    if height is not None and read.meanings == ("temperature",):
        read = replace(read, meanings=("bulk_temperature",))
    height = read.height if height is None else height
    return Header(read.meanings, read.unit, Basis.USER, name, height, liquid, scale, offset)


class Names:
    """The names that the user gives to columns, by header or as #3 for the third."""

    def __init__(self, given: Mapping[str, str] | None) -> None:
        self._given = {head.strip().lower(): name.strip() for head, name in (given or {}).items()}

    def _key(self, header: str, place: int | None) -> str | None:
        spellings = (f"#{place}", header.lower(), bare(header))
        return next((key for key in spellings if key in self._given), None)

    def header(self, header: str, unit: str = "", place: int | None = None) -> Header:
        """What a column means, given any unit below its header and its place, from 1."""
        above = columns.bracketed_unit(header)
        if columns.is_unit(above) and (unit == above or not columns.is_unit(unit)):
            unit = ""
        own = interpret(f"{header} [{unit}]" if unit and header else header)
        if (key := self._key(header, place)) is None:
            return own
        if self._given[key].lower() == IGNORE:
            return Header((IGNORE,), basis=Basis.USER)
        try:
            said = _target(self._given[key])
        except ValueError as error:
            raise InputError(f"--column {header}={self._given[key]}: {error}") from None
        unit = said.unit or own.unit or unit or columns.bracketed_unit(header)
        if "manometer" in said.meanings and not columns.suits(unit, "manometer"):
            liquid, length = liquid_in(unit)
            said, unit = replace(said, liquid=said.liquid or liquid), length
        suited = tuple(name for name in said.meanings if unit and columns.suits(unit, name))
        return replace(
            said,
            meanings=suited or said.meanings,
            unit=unit,
            height=own.height if said.height is None else said.height,
            liquid=said.liquid or own.liquid,
        )

    def constants(self, headers: list[str], places: int, source: str) -> dict[str, str]:
        """Readings that are given one value, as in tap_distance=0.3 m. Other strays are refused."""
        found = {spell(text) for text in headers for spell in (str.lower, bare)}
        found |= {f"#{place}" for place in range(1, places + 1)}
        strays = {key: value for key, value in self._given.items() if key not in found}
        for key, value in strays.items():
            if key not in columns.READINGS or not re.match(_NUMBER, value):
                cure = suggest(key, filter(None, headers))
                raise InputError(f"--column {key}: {source} has no such column; {cure}")
        return strays
