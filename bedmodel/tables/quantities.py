"""The quantities that a column may hold, their symbols, and their units."""

import re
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
    "distributor_pressure_drop": "Pa",
    "tap_distance": "m",
    "voidage": "",
    "temperature": "K",
    "shear_rate": "1/s",
    "shear_stress": "Pa",
    "apparent_viscosity": "Pa s",
    "packed_height": "m",
    "bulk_temperature": "K",
    "position": "m",
    "voltage": "V",
    "current": "A",
    "manometer": "m",
    "manometer_density": "kg/m3",
    "pressure_in": "Pa",
    "pressure_out": "Pa",
    "time": "s",
    "collected_volume": "m3",
    "collected_mass": "kg",
    "jacket_outlet_temperature": "K",
}
#: Readings that set an input of a run, so that neither a row nor a sweep can do without them.
INPUTS = ("power", "mass_flux", "expansion_ratio")
#: The forms of a flow. Where a table has several, the first is used and the others check it.
FLOWS = ("mass_flux", "flow.velocity", "flow.mass_rate", "flow.volume_rate")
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
    "wall.jacket.volume_rate": "jacketvolumerate",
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
    "power": "q p qdot qin duty heatduty heaterpower",
    "mass_flux": "g massvelocity",
    "expansion_ratio": "r hh0 hhs",
    "bed_height": "h hb hbed height expandedheight",
    "pressure_drop": "dp deltap",
    "distributor_pressure_drop": "dpdistributor dpdist dpgrid dpplate dpempty dpemptycolumn",
    "voidage": "eps epsilon porosity voidfraction meanvoidage",
    "temperature": "t temp",
    "shear_rate": "gamma gammadot",
    "shear_stress": "tau stress",
    "apparent_viscosity": "mu eta mua viscosity",
    "packed_height": "hpa hp",
    "bulk_temperature": "tb tbulk tbed",
    "position": "z",
    "voltage": "v u e volts",
    "current": "i amps",
    "manometer": "dp deltap h dh deltah",
    "pressure_in": "pin",
    "pressure_out": "pout",
    "collected_volume": "volume vol",
    "time": "t timestamp datetime clock",
}
_GREEK = {"α": "alpha", "ε": "eps", "δ": "delta", "∆": "delta", "ρ": "rho", "τ": "tau"}
_GREEK |= {"γ": "gamma", "η": "eta", "μ": "mu", "ṁ": "mdot"}
_INDEX = re.compile(
    r"(|unnamed\d*|index|runs?|(run|s|sl|sr|expt?|obs|trial|test)?no|nr|n|id|row|test|expt?|point|time|date|trial|sample|scan|record)"
)


def latin(name: str) -> str:
    """A name with its Greek letters spelled out, and without LaTeX's commands."""
    letters = "".join(_GREEK.get(letter.lower(), letter) for letter in units.normalise(name))
    return re.sub(r"\\(?:mathrm|text|rm)|\\var", "", letters)


def squeeze(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", latin(name).lower())


def is_index(header: str) -> bool:
    """Whether a header names a column that only counts or dates the rows."""
    return bool(_INDEX.fullmatch(squeeze(header)))


def without_unit(header: str) -> str:
    """A header up to its first bracket or dollar sign."""
    return re.sub(r"\s*[\[($].*", "", header)


@cache
def vocabulary() -> dict[str, list[str]]:
    """The meanings of each name and symbol."""
    known = [key for key, member in keys.all_keys().items() if isinstance(member, Reader)]
    words: dict[str, list[str]] = {}
    for name in (*known, *READINGS):
        for word in dict.fromkeys([squeeze(name), *ALIASES.get(name, "").split()]):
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
    if target == "K":
        return units.to_kelvin(number, unit)
    return units.convert(number, unit, target or "", difference=name.endswith("pressure_drop"))


@lru_cache(maxsize=4096)
def suits(unit: str, name: str) -> bool:
    """Whether a unit has the dimension of a reading or a case key."""
    with suppress(ValueError):
        return to_si(1.0, unit, name) is not None
    return False


def unbracket(unit: str) -> str:
    """A unit without the brackets or dollar signs around it."""
    unit = unit.strip().strip("$").strip()
    return unit[1:-1].strip(" $") if unit[:1] + unit[-1:] in ("()", "[]") else unit


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether a text is the unit of some column."""
    return bool(text) and any(suits(text, name) for name in ALIASES if unit_of(name))


def bracketed_unit(header: str) -> str:
    """The unit of a header whose name means nothing to us."""
    found = re.search(r"[\[($].*[\])$]\s*$", units.normalise(header))
    return unbracket(found[0]) if found else ""
