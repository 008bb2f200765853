"""What the words of a header say, in any order.

Each word stands for some ideas, or is filler. A meaning needs some ideas and allows some more. A
word that is not here leaves the header unknown, so `Jacket inlet temperature` is never the inlet's.
"""

import re
import unicodedata
from typing import NamedTuple

from bedmodel.tables import quantities

_SYNONYMS = {
    "temperature": "temperature temperatures temp t tc thermocouple rtd temperatur temperatura",
    "in": "in inlet entry entering entrance feed inflow supply upstream eintritt entrada entree",
    "out": "out outlet exit leaving outflow discharge downstream aus austritt salida saida sortie",
    "wall": "wall surface surf skin wand pared parede paroi",
    "temperature wall": "tw twall ts wandtemperatur",
    "temperature in": "tin ti eintrittstemperatur",
    "temperature out": "tout austrittstemperatur",
    "bulk": "bulk",
    "flow": "flow flowrate flowmeter rotameter volumenstrom durchfluss caudal vazao debit",
    "volume": "volume volumetric vol",
    "mass": "mass weight",
    "velocity": "velocity vel speed geschwindigkeit velocidad velocidade vitesse",
    "collected": "collected collection caught taken",
    "superficial": "superficial",
    "pressure": "pressure press pres p druck presion pressao pression",
    "drop": "drop loss difference differential diff delta caida queda",
    "pressure drop": "deltap druckverlust differenzdruck",
    "gauge": "gauge gage abs absolute transducer transmitter",
    "lower": "bottom lower below under base plenum windbox",
    "upper": "top upper above freeboard",
    "height": "height ht depth thickness hohe altura hauteur",
    "level": "level length",
    "bed": "bed lecho leito",
    "bed height": "betthohe schichthohe",
    "expanded": "expanded fluidized fluidised final",
    "static": "static initial settled rest slumped unexpanded",
    "packed": "packed",
    "section": "section zone layer part formation",
    "restraint": "restraint",
    "voidage": "voidage porosity void voids eps epsilon porosidad porosidade porositat porosite",
    "fraction": "fraction",
    "expansion": "expansion",
    "ratio": "ratio",
    "heat": "heat thermal",
    "heater": "heater heating electric electrical elec input supplied applied",
    "power": "power duty load wattage leistung heizleistung potencia puissance",
    "flux": "flux",
    "transfer": "transfer transferred",
    "coefficient": "coefficient coeff coef htc",
    "voltage": "voltage volt volts voltmeter spannung",
    "current": "current amp amps amperage ammeter strom",
    "manometer": "manometer manometric mano deflection utube piezometer",
    "leg": "left right leg limb arm lhs rhs",
    "head": "head",
    "tap": "tap taps tapping tappings",
    "distance": "distance spacing separation",
    "position": "position axial location",
    "distributor": "distributor grid plate",
    "empty": "empty blank",
    "particle": "particle particles bead beads solid solids grain sphere spheres sand",
    "tube": "tube column pipe inner internal inside",
    "diameter": "diameter dia diam size bore",
    "density": "density rho",
    "viscosity": "viscosity visc",
    "apparent": "apparent dynamic",
    "time": "time elapsed date zeit tiempo",
}
_IDEAS = {word: ideas.split() for ideas, words in _SYNONYMS.items() for word in words.split()}
_PHASES = {
    "gas": "air gas nitrogen argon helium luft aire",
    "liquid": "water liquid liq solution oil brine wasser agua eau",
}
_DIRECTIONS = {
    "rising": "increasing increase inc incr rising up upward upwards ascending forward "
    "fluidization fluidisation fluidizing fluidising steigend ↑",
    "falling": "decreasing decrease dec decr falling down downward downwards descending reverse "
    "backward defluidization defluidisation defluidizing defluidising fallend ↓",
}
#: In a title or a cell these name a branch too. In a header, as in `Valve opening`, they do not.
_MARKS = {
    "rising": f"{_DIRECTIONS['rising']} opening loading",
    "falling": f"{_DIRECTIONS['falling']} closing unloading reducing",
}
_FILLER = (
    "of the at on across over through between from for de del do du rate reading readings value "
    "measured meas observed obs experimental exp expt actual average avg av mean total net fluid "
    "sensor probe meter no trial run rep pv"
)
#: Words by which a column belongs to another stream, or is a property or a statistic.
_FOREIGN = (
    "jacket shell annulus coolant cooling steam condensate hot cold secondary bypass purge recycle "
    "ambient room terminal settling minimum min maximum max mf umf ut t interstitial slip bubble "
    "particle particles solid solids error err std sd stdev dev uncertainty sigma i onset "
    "critical incipient predicted theoretical model setpoint sp per each"
)
_SYMBOL_FILLER = {*_FILLER.split(), *" ".join([*_PHASES.values(), *_DIRECTIONS.values()]).split()}


class _Rule(NamedTuple):
    """Some meanings, the sets of ideas of which one is needed, and the ideas that may join it."""

    meanings: str
    needs: str
    allows: str = ""


_RULES = [
    _Rule("flow.volume_rate", "flow volume", "in tube"),
    _Rule("flow.mass_rate mass_flux", "flow mass", "in tube"),
    _Rule("mass_flux", "mass flux | mass velocity", "superficial"),
    _Rule("flow.velocity", "velocity", "superficial flow in tube bed"),
    _Rule("flow.volume_rate flow.mass_rate flow.velocity", "flow", "in tube"),
    _Rule("wall_temperature_in", "temperature wall in | temperature wall lower", "tube"),
    _Rule("wall_temperature_out", "temperature wall out | temperature wall upper", "tube"),
    _Rule("wall_temperature", "temperature wall", "tube heater"),
    _Rule("flow.inlet_temperature", "temperature in", "bulk bed tube"),
    _Rule("outlet_temperature", "temperature out", "bulk bed tube"),
    _Rule("bulk_temperature", "temperature bulk | temperature bed", "bulk bed"),
    _Rule("temperature", "temperature"),
    _Rule("pressure_drop manometer", "pressure drop", "bed tube tap gauge manometer"),
    _Rule(
        "distributor_pressure_drop",
        "pressure drop distributor | pressure drop empty",
        "bed tube distributor",
    ),
    _Rule("manometer pressure_drop", "manometer", "pressure drop height leg bed tube head"),
    _Rule("manometer", "head drop | height drop | leg", "bed height"),
    _Rule("pressure_in", "pressure in | pressure lower", "gauge bed tap tube"),
    _Rule("flow.pressure", "pressure out", "gauge bed tap tube"),
    _Rule("pressure_out", "pressure upper", "gauge bed tap tube"),
    _Rule("flow.pressure manometer", "pressure", "gauge bed tap tube"),
    _Rule("tap_distance", "tap distance", "pressure"),
    _Rule("bed.static_height", "height static", "bed packed"),
    _Rule("packed_height", "height packed", "bed section upper"),
    _Rule("bed.restraint_height", "height restraint", "upper"),
    _Rule("position", "position | distance distributor | height distributor", "temperature upper"),
    _Rule("bed_height", "height | bed level", "bed expanded"),
    _Rule("expansion_ratio", "expansion ratio", "bed"),
    _Rule("bed.static_voidage", "voidage static", "bed fraction"),
    _Rule("voidage", "voidage", "bed fraction expanded"),
    _Rule("wall_coefficient", "coefficient", "heat transfer wall bed"),
    _Rule("wall.heat_flux", "flux", "heat heater wall"),
    _Rule("power", "power | heat | heater", "heat heater in transfer"),
    _Rule("voltage", "voltage", "heater"),
    _Rule("current", "current", "heater"),
    _Rule("particles.diameter", "particle diameter"),
    _Rule("tube.diameter", "tube diameter | bed diameter"),
    _Rule("tube.diameter particles.diameter", "diameter"),
    _Rule("particles.density", "particle density"),
    _Rule("manometer_density", "manometer density"),
    _Rule("fluid.density particles.density", "density"),
    _Rule("bed.mass", "mass bed | mass particle", "bed particle"),
    _Rule("apparent_viscosity", "viscosity", "apparent"),
    _Rule("collected_volume", "volume", "collected"),
    _Rule("collected_mass", "mass collected"),
    _Rule("time", "time", "collected"),
]
#: A unit says these ideas by itself, as in `Water in (°C)`.
_SAID_BY_UNIT = {"temperature": "temperature", "pressure": "pressure_drop"}


def words_of(name: str) -> list[str]:
    """The words and whole numbers of a name, in lower case and without accents."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", quantities.latin(name))
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", spaced.lower()))
    return re.findall(r"[^\W\d_]+|\d+|[↑↓]", re.sub(r"\b(de|u)[- ](?=fluidi|tube)", r"\1", plain))


def _named(name: str, kinds: dict[str, str]) -> str | None:
    words = set(words_of(name))
    found = [kind for kind, names in kinds.items() if words.intersection(names.split())]
    return found[0] if len(found) == 1 else None


def phase_in(name: str) -> str | None:
    """'gas' or 'liquid', if a name speaks of one."""
    return _named(name, _PHASES)


def direction_in(name: str) -> str | None:
    """'rising' or 'falling', if a name speaks of one branch."""
    return _named(name, _DIRECTIONS)


def branch_marked(text: str) -> str | None:
    """'rising' or 'falling', if a title or a cell names one branch."""
    return _named(text, _MARKS)


def is_total(name: str) -> bool:
    """Whether a name says that a pressure drop is of more than the bed."""
    return "total" in words_of(name) and not says(name, "bed")


def says(name: str, idea: str) -> bool:
    """Whether some word of a name stands for an idea."""
    return any(idea in _IDEAS.get(word, ()) for word in words_of(name))


def is_foreign(name: str) -> bool:
    """Whether a name speaks of something other than the run of the tube's own stream."""
    return bool(set(words_of(name)).intersection(_FOREIGN.split()))


def _by_rule(ideas: set[str]) -> list[str]:
    for rule in _RULES:
        for needs in (set(choice.split()) for choice in rule.needs.split("|")):
            if needs <= ideas <= needs.union(rule.allows.split()):
                return rule.meanings.split()
    return []


def meanings_of(name: str, unit: str) -> list[str]:
    """What a name may mean by its words. Whole numbers in it are passed over."""
    words = [word for word in words_of(name) if word not in _SYMBOL_FILLER and not word.isdigit()]
    found = []
    if re.search(r"\bT_?c[_ ,]*(in|out)", name):  # an exchanger's cold stream
        return []
    if all(word in _IDEAS for word in words):
        ideas = {idea for word in words for idea in _IDEAS[word]}
        if unit and (words or phase_in(name)):
            ideas |= {idea for idea, like in _SAID_BY_UNIT.items() if quantities.suits(unit, like)}
        found = _by_rule(ideas)
    if "fluid.density" in found and (phase_in(name) or "fluid" in words_of(name)):
        return ["fluid.density"]
    if unit and any(quantities.suits(unit, meaning) for meaning in found):
        return found
    symbol = "".join(word for word in words if word not in ("bed", "heater"))
    return list(dict.fromkeys([*found, *quantities.vocabulary().get(symbol, [])]))


def known_part(name: str) -> str:
    """A name without the words that are not known, which is only good for a guess."""
    return " ".join(word for word in words_of(name) if word in _IDEAS)
