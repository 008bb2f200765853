"""What the user says of columns: the HEADER=NAME of --column."""

import re
from collections.abc import Mapping
from dataclasses import replace

from bedmodel.case import keys, units
from bedmodel.case.numbers import read_number
from bedmodel.errors import InputError, suggest
from bedmodel.tables import quantities
from bedmodel.tables.headers import Basis, Header, height_in, interpret, liquid_in
from bedmodel.tables.multipliers import multiplier_in, with_carets

IGNORE = "ignore"
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_FACTOR_FIRST = re.compile(rf"(?:^|(?<=\[))\s*({_NUMBER})\s*(?:[*×]\s*|x?\s+)(?=[^\d/])")
_FACTOR_LAST = re.compile(
    rf"(\s*(?<!\*)[*×/]|\s+x)\s*({_NUMBER})(?:\^([-+]?\d\d?))?\s*(?=$|[-+\[(*×/])"
)
_OFFSET = re.compile(rf"(?<![\w^*])\s*([-+])\s*({_NUMBER})\s*$|\s+([-+])\s*({_NUMBER})\s*$")
_FORM = "write NAME [UNIT] * FACTOR + OFFSET"
_DENSITY = re.compile(rf"(?:of |with )?({_NUMBER} ?k?gm?/\w+)")


def bare(header: str) -> str:
    """A header without its unit, in lower case."""
    return quantities.without_unit(header).lower()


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
    if name in quantities.READINGS or (name in keys.all_keys() and "." in name):
        read = Header((name,), quantities.bracketed_unit(text))
    else:
        read = interpret(text)
    if not read.meanings:
        known = [*quantities.READINGS, *keys.all_keys(), IGNORE]
        raise ValueError(f"unknown; {suggest(name, known)}")
    if height is not None and read.meanings == ("temperature",):
        read = replace(read, meanings=("bulk_temperature",))
    height = read.height if height is None else height
    return Header(read.meanings, read.unit, Basis.USER, name, height, liquid, scale, offset)


def _with_own_factor(said: Header, own: Header) -> Header:
    """A factor in the header holds, unless the user gives another unit, or a unit and a factor."""
    calibrated = said.scale != 1
    if said.unit and (calibrated or said.unit != own.unit):
        return said
    return replace(
        said,
        scale=said.scale * own.scale,
        offset=said.offset * own.scale,
        doubtful_scale=None if calibrated or said.unit else own.doubtful_scale,
    )


class Names:
    """The names that the user gives to columns, by header or as #3 for the third."""

    def __init__(self, given: Mapping[str, str] | None) -> None:
        self._given = {head.strip().lower(): name.strip() for head, name in (given or {}).items()}

    def header(self, header: str, unit: str = "", place: int | None = None) -> Header:
        """What a column means, given any unit below its header and its place, from 1."""
        above = quantities.bracketed_unit(header)
        if quantities.is_unit(above) and (unit == above or not quantities.is_unit(unit)):
            unit = ""
        own = interpret(f"{header} [{unit}]" if unit and header else header)
        spellings = (f"#{place}", header.lower(), bare(header))
        if (given := next((self._given[s] for s in spellings if s in self._given), None)) is None:
            return own
        if given.lower() == IGNORE:
            return Header((IGNORE,), basis=Basis.USER)
        try:
            said = _target(given)
        except ValueError as error:
            raise InputError(f"--column {header}={given}: {error}") from None
        said = _with_own_factor(said, own)
        unit = said.unit or own.unit or unit or quantities.bracketed_unit(header)
        if "manometer" in said.meanings and not quantities.suits(unit, "manometer"):
            liquid, length = liquid_in(unit)
            said, unit = replace(said, liquid=said.liquid or liquid), length
        if said.meanings == ("wall.jacket.mass_rate",) and quantities.suits(
            unit, "flow.volume_rate"
        ):
            said = replace(said, meanings=("jacket_volume_rate",) if unit else said.meanings)
        suited = tuple(name for name in said.meanings if unit and quantities.suits(unit, name))
        return replace(
            said,
            meanings=suited or said.meanings,
            unit=unit,
            height=own.height if said.height is None else said.height,
            liquid=said.liquid or own.liquid,
            collected=own.collected,
        )

    def constants(self, headers: list[str], places: int, source: str) -> dict[str, str]:
        """Readings that are given one value, as in tap_distance=0.3 m. Other strays are refused."""
        found = {spell(text) for text in headers for spell in (str.lower, bare)}
        found |= {f"#{place}" for place in range(1, places + 1)}
        strays = {key: value for key, value in self._given.items() if key not in found}
        for key, value in strays.items():
            if key not in quantities.READINGS or not re.match(_NUMBER, value):
                cure = suggest(key, filter(None, headers))
                raise InputError(f"--column {key}: {source} has no such column; {cure}")
        return strays
