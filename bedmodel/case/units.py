"""Quantities with units, read into SI.

Text is split into names and small whole powers here, and Pint converts them. No expression is
ever evaluated, so no input can make the parser work for long.
"""

import re
import threading
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from bedmodel.basics import ATMOSPHERE, ZERO_CELSIUS
from bedmodel.case.numbers import NUMBER, read_number
from bedmodel.case.standard_volumes import StandardRate, split_reference
from bedmodel.errors import UnreadableError

LONGEST_TEXT = 80
#: Each temperature scale as (kelvin per degree, degrees at absolute zero).
_SCALES = {
    **dict.fromkeys(("k", "kelvin"), (1.0, 0.0)),
    **dict.fromkeys(("c", "celsius"), (1.0, -ZERO_CELSIUS)),
    **dict.fromkeys(("f", "fahrenheit"), (5 / 9, -459.67)),
    **dict.fromkeys(("r", "rankine"), (5 / 9, 0.0)),
}
#: A pressure's unit with a mark for gauge, absolute or differential.
_MARKED = re.compile(
    r"(m?bar|psi|[hkM]?Pa|atm|kgf?/cm\^?2|.+(?=\())[\s_,-]*"
    r"\(?(?:(g|gauge|gage)|a|abs|absolute|d|diff)\.?\)?",
    re.IGNORECASE,
)
_FRACTION = re.compile(r"(?:(\d+)[ -])?(\d+)/([1-9]\d*)\s*([A-Za-z\"].*)")
_HEAD = r"\b(mm|cm|m|in|ft)\.?[\s_-]*(?:of\s+)?"
_REWRITES = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in [
        (r"\\(?:mathrm|text|rm)|\\[,; ]|[${}]", " "),
        (r"\^?\s*\\circ\s*", "°"),
        (r"\\mu\s*|μ", "u"),
        (r"\\cdot", " "),
        (r"\\%", "%"),
        (
            r"^(?:wt|mass|weight)\.?[ -]?%$|^%\s*\(?(?:wt|w/w|by mass)?\)?$|^°?(?:bx|brix)$",
            "percent",
        ),
        (r"(?:°|\bdeg(?:rees?)?)[ _.]*(?=[CFKR])", " "),
        (r'^(?:"|″|′′)', "in "),
        (r"\binch(?:es)?(?=\W|H2O|Hg|wc|wg)", "in"),
        (r"\b(?:feet|foot)\b", "ft"),
        (r"\bmet(?:re|er)s?\b", "m"),
        (r"H[ _]*2\s*[O0]", "H2O"),
        (
            _HEAD + r"(?:H2O|water(?: column| gauge)?|w\.? ?[cg]\b\.?|ws|aq|c\.?[ae]\b\.?)(?!\w)",
            r"\1water",
        ),
        (_HEAD + r"(?:Hg|mercury)\b", r"\1Hg"),
        (r"\b(?:cu\.?|cubic) ?(m|cm|ft|in)\b", r"\g<1>3"),
        (r"\b(?:sq\.?|square) ?(m|cm|mm|ft|in)\b", r"\g<1>2"),
        (r"^(kg|lb)s?(?= ?/ ?(?:c?m|in|ft)\^?2$)", r"\1f"),
        (r"^(kg) ?/ ?\(?ms\)?$", r"\1/m s"),
        ("Ω", "ohm"),
        (r"\bper\b", "/"),
        (r"s\s*(?:\^|\*\*)?\s*(?:n|[01]\.\d+)(?=\W*$)", "s"),
    ]
]
#: Products that people run together. `mK` is never a millikelvin.
_JOINED = re.compile(r"(m|kg|g|lb|h|hr|ft|m?Pa|N)(K|C|F|s|m|ft)", re.IGNORECASE)
_FACTOR = re.compile(r"([A-Za-z]+)(?:\s*(?:\^|\*\*)\s*\(?([-+]?\d)\)?|(-?\d))?(?!\d)")
#: The sizes of the most common units. A case in these alone is spared the import of Pint, which
#: is a fifth of a short run.
COMMON = {
    ("mm", "m"): 1e-3,
    ("cm", "m"): 1e-2,
    ("μm", "m"): 1e-6,
    ("min", "s"): 60.0,
    ("%", ""): 1e-2,
    ("bar", "Pa"): 1e5,
    ("kg/h", "kg/s"): 1 / 3600,
    ("m3/h", "m3/s"): 1 / 3600,
    ("L/min", "m3/s"): 1e-3 / 60,
    ("kW", "W"): 1e3,
    ("kW/m2", "W/m2"): 1e3,
    ("kW/(m2 K)", "W/(m2 K)"): 1e3,
}
_LOCK = threading.Lock()


def normalise(text: str) -> str:
    """Fold look-alike characters: superscripts, wide forms, minus signs, degree signs."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°"))
    return " ".join(text.replace("−", "-").replace("–", "-").split())


def split_quantity(text: str) -> tuple[str, str]:
    """Split text into its number and its unit, which may be empty."""
    if len(text) > LONGEST_TEXT:
        raise ValueError(f"it is over {LONGEST_TEXT} characters long; write one number and a unit")
    spaced = re.sub(r"(?<=\d)(?=[¼½¾⅛⅜⅝⅞⅓⅔])", " ", text)
    if fraction := _FRACTION.fullmatch(normalise(spaced).replace("⁄", "/")):
        whole, above, below, unit = fraction.groups("0")
        if int(above) >= int(below):
            raise ValueError(f"'{text}' is ambiguous; write it like 1 1/2 in, or as a decimal")
        return f"{int(whole) + int(above) / int(below):.17e}", unit
    joined = re.sub(r"(?<=\d) (?=\d{3}(?!\d))", "", normalise(text))
    if not (match := re.fullmatch(rf"({NUMBER})\s*(.*)", joined)):
        raise UnreadableError(f"'{text}' does not start with a number")
    return match[1], match[2]


def _plain(unit: str) -> str:
    unit = normalise(unit)
    for pattern, replacement in _REWRITES:
        unit = pattern.sub(replacement, unit).strip()
    return unit


def to_kelvin(number: float, unit: str) -> float:
    """Convert a temperature, as opposed to a difference of temperatures."""
    scale = _SCALES.get(_plain(unit).lower().removeprefix("o"))
    if scale is None:
        raise ValueError(f"'{unit}' is not a unit of temperature; use °C, °F or K")
    return (number - scale[1]) * scale[0]


@cache
def _definitions() -> list[str]:
    lines = files(__package__).joinpath("units.txt").read_text().splitlines()
    return [line for line in lines if not line.startswith("#")]


@cache
def _names() -> list[str]:
    parts = [line.split(" = ") for line in _definitions()]
    return [name for words in parts for name in (words[0], *words[2:]) if name != "_"]


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(_definitions())


def _known(name: str, target: str) -> list[str]:
    """The units that a word stands for: itself, itself in another case, or two run together."""
    if name in _names():
        return [name]
    matches = [known for known in _names() if known.lower() == name.lower()]
    if len(matches) > 1 or name == "Mm":
        raise ValueError(f"'{name}' is ambiguous; write it in its proper letter case")
    if matches:
        return matches
    if joined := _JOINED.fullmatch(name):
        return [*_known(joined[1], target), *_known(joined[2], target)]
    if name.lower() == "mbtu":
        raise ValueError(f"'{name}' may be a thousand Btu or a million; write kBtu or MMBtu")
    if name.lower() in ("mesh", "bss", "tyler", "astm"):
        raise ValueError(
            "a mesh number is no size, since the sieve series differ; give the opening in µm or mm"
        )
    # A unit that is spelled nearly alike is seldom of the same size, so none is suggested.
    raise ValueError(
        f"the unit '{name}' is unknown; convert the value to {target or 'a plain number'}"
    )


def _powers(unit: str, target: str) -> list[tuple[str, int]]:
    """Names and powers. As engineers write it, all that follows a slash is in the denominator."""
    powers: list[tuple[str, int]] = []
    for index, part in enumerate(_plain(unit).split("/")):
        rest = _FACTOR.sub(" ", part)
        if re.search(r"[^\s*·⋅×.()\[\]-]", rest) and (index or part.strip() != "1"):
            raise ValueError(f"'{unit}' is not a unit; write one number and then a unit")
        if index and not _FACTOR.search(part):
            raise UnreadableError(f"'{unit}' lacks a unit after its slash")
        for word, raised, attached in _FACTOR.findall(part):
            *leading, last = _known(word, target)
            sign = -1 if index else 1
            powers += [(name, sign) for name in leading]
            powers.append((last, sign * int(raised or attached or 1)))
    if not powers:
        raise UnreadableError(f"'{unit}' is not a unit")
    return powers


@lru_cache(maxsize=512)
def _factor(unit: str, target: str) -> float:
    return COMMON.get((unit, target)) or by_pint(unit, target)


def by_pint(unit: str, target: str) -> float:
    """The size of a unit in a target unit."""
    given, wanted = _powers(unit, target), _powers(target, target) if target else []
    with _LOCK:
        registry = _registry()
        ratio = registry.Quantity(1.0)
        for name, power in given + [(name, -power) for name, power in wanted]:
            ratio = ratio * registry.Quantity(1.0, registry.UnitsContainer({name: 1})) ** power
        ratio = ratio.to_root_units()
    if not ratio.unitless or ("percent" in dict(given) and target):
        raise UnreadableError(f"the unit '{unit}' has the wrong dimension")
    return float(ratio.magnitude)


def is_gauge(unit: str) -> bool:
    """Whether a pressure's unit says that it is counted from the atmosphere."""
    marked = _MARKED.fullmatch(normalise(unit))
    return bool(marked and marked[2])


def convert(number: float, unit: str, target: str, difference: bool = False) -> float:
    """Convert to the unit `target`, which is '' for a pure number. No unit means `target`.

    A gauge pressure gains 1 atm, unless it is a `difference`. A normal or standard volume rate
    comes back as a StandardRate.
    """
    if unit in ("", target) or (unit == "-" and not target):
        return number
    if target == "Pa" and (marked := _MARKED.fullmatch(normalise(unit))):
        pressure = number * _factor(marked[1], target)
        return pressure + ATMOSPHERE if marked[2] and not difference else pressure
    if target == "m3/s":
        plain, reference = split_reference(_plain(unit))
        if reference:
            return StandardRate(number * _factor(plain, target), reference)
    return number * _factor(unit, target)


def read_quantity(text: str, target: str, difference: bool = False) -> float:
    """Read text such as '3 L/min' in the unit `target`."""
    number, unit = split_quantity(text)
    return convert(read_number(number), unit, target, difference)
