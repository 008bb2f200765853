"""What the header of a measured table means."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache

from bedmodel.case import keys, units
from bedmodel.case.values import Reader
from bedmodel.errors import UnreadableError

#: What a rig reads, beside the keys of its case, with the SI unit of each.
READINGS = {
    "outlet_temperature": "K",
    "wall_temperature": "K",
    "wall_temperature_in": "K",
    "wall_temperature_out": "K",
    "wall_coefficient": "W/(m2 K)",
    "power": "W",
    "mass_flux": "kg/(m2 s)",
    "expansion_ratio": "",
    "bed_height": "m",
    "pressure_drop": "Pa",
    "tap_distance": "m",
    "voidage": "",
    "temperature": "K",
    "shear_rate": "1/s",
    "shear_stress": "Pa",
    "apparent_viscosity": "Pa s",
}
#: Other names of each, without case, spaces or punctuation. Where two share one, the unit decides.
ALIASES = {
    "flow.velocity": "u us u0 v velocity superficialvelocity liquidvelocity gasvelocity",
    "flow.volume_rate": (
        "q v vdot flow flowrate volumerate volumeflow volumeflowrate volumetricflowrate"
    ),
    "flow.mass_rate": "m mdot g flow flowrate massrate massflow massflowrate",
    "flow.inlet_temperature": "tin ti tinlet tbin inlet inlettemperature inlettemp temperaturein",
    "flow.pressure": "pressure outletpressure",
    "wall.heat_flux": "q qw qdot flux heatflux",
    "tube.diameter": "d dc dt bore tubediameter columndiameter",
    "tube.heated_length": "heatedlength",
    "particles.diameter": "d dp particlediameter particlesize",
    "particles.density": "rhop rhos particledensity",
    "particles.material": "material",
    "fluid.name": "fluid",
    "fluid.concentration": "concentration",
    "bed.static_height": "hs h0 staticheight staticbedheight",
    "bed.restraint_height": "restraintheight",
    "bed.mass": "bedmass solidsmass",
    "outlet_temperature": "tout to toutlet tbout outlet outlettemp temperatureout",
    "wall_temperature": "tw ts twall tsurface walltemp surfacetemperature",
    "wall_temperature_in": "twin twallin t01",
    "wall_temperature_out": "twout twallout t02",
    "wall_coefficient": "h alpha htc hw hexp alphaexp heattransfercoefficient meanwallcoefficient",
    "power": "q p qdot duty heatduty heaterpower",
    "mass_flux": "g massvelocity",
    "expansion_ratio": "r",
    "bed_height": "h hb hbed height expandedheight",
    "pressure_drop": "dp deltap",
    "voidage": "eps epsilon porosity voidfraction meanvoidage",
    "temperature": "t temp",
    "shear_rate": "gamma gammadot",
    "shear_stress": "tau stress",
    "apparent_viscosity": "mu eta mua viscosity",
}
_GREEK = {"α": "alpha", "ε": "eps", "δ": "delta", "∆": "delta", "ρ": "rho", "τ": "tau"}
_GREEK |= {"γ": "gamma", "η": "eta", "μ": "mu", "ṁ": "mdot"}
#: A header that is only a unit can mean nothing but these.
_BY_UNIT_ALONE = ["flow.volume_rate", "flow.mass_rate", "flow.velocity"]


def squeeze(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    letters = "".join(_GREEK.get(letter, letter) for letter in units.normalise(name).lower())
    return re.sub(r"\\(?:mathrm|text|rm)|\\var|[\W_]", "", letters)


@cache
def _vocabulary() -> dict[str, list[str]]:
    known = [key for key, member in keys.all_keys().items() if isinstance(member, Reader)]
    words: dict[str, list[str]] = {}
    for name in (*READINGS, *known):
        for word in (squeeze(name), *ALIASES.get(name, "").split()):
            words.setdefault(word, []).append(name)
    return words | {"walltemperature": ["wall_temperature"]}


def unit_of(name: str) -> str | None:
    """The SI unit of a reading or a case key, or None if it holds no number."""
    return READINGS[name] if name in READINGS else keys.reader_of(name).unit


def to_si(number: float, unit: str, name: str) -> float:
    """Convert a number of a column. Raises ValueError if the unit does not suit it."""
    target = unit_of(name)
    if target == "K" and not unit:
        raise UnreadableError("a temperature needs its unit")
    return (
        units.to_kelvin(number, unit)
        if target == "K"
        else units.convert(number, unit, target or "")
    )


def suits(unit: str, name: str) -> bool:
    """Whether a unit has the dimension of a reading or a case key."""
    with suppress(ValueError):
        return to_si(1.0, unit, name) is not None
    return False


def unbracket(unit: str) -> str:
    """A unit without the brackets or dollar signs around it."""
    unit = unit.strip().strip("$").strip()
    return unit[1:-1].strip(" $") if unit[:1] + unit[-1:] in ("()", "[]") else unit


def _splits(header: str) -> Iterator[tuple[str, str, bool]]:
    """Ways to read a header as a name and a unit, and whether that unit is plainly marked."""
    for mark in list(re.finditer(r"[\[($,/]| in ", header))[::-1]:
        if mark.start():
            start = mark.start() if mark[0] in "[($" else mark.end()
            yield header[: mark.start()], unbracket(header[start:]), mark[0] in "[("
    if not header.endswith(("]", ")")):
        yield header, "", True
    for mark in list(re.finditer(r"[ _]", header))[::-1]:
        rest = header[mark.end() :]
        yield header[: mark.start()], rest.replace("_per_", "/").replace("_", "/"), False


@lru_cache(maxsize=4096)
def interpret(header: str) -> tuple[tuple[str, ...], str]:
    """The names that a header may stand for, and its unit. No names: it is not one of ours.

    If a known name has a unit in brackets that suits none of its meanings, all are returned.
    """
    header = units.normalise(header).lstrip("#/ ")
    if not header or len(header) > 2 * units.LONGEST_TEXT:
        return (), ""
    fallback: tuple[tuple[str, ...], str] | None = None
    for name, unit, marked in _splits(header):
        meanings = _vocabulary().get(squeeze(name), [])
        if fitting := [meaning for meaning in meanings if unit and suits(unit, meaning)]:
            return tuple(fitting), unit
        # One letter with another kind of unit, such as t [s] or V [V], is another quantity.
        other = len(squeeze(name)) == 1 and unit and "/" not in unit and squeeze(name) not in "uq"
        if meanings and marked and not other and (not unit or fallback is None):
            fallback = tuple(meanings), unit
    alone = unbracket(header)
    by_unit = tuple(name for name in _BY_UNIT_ALONE if "/" in alone and suits(alone, name))
    return fallback or (by_unit, alone if by_unit else "")


def bracketed_unit(header: str) -> str:
    """The unit of a header whose name means nothing to us."""
    found = re.search(r"[\[($].*[\])$]\s*$", units.normalise(header))
    return unbracket(found[0]) if found else ""
