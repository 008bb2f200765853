"""A power of ten in a header, as in `u (10^-2 m/s)` or `Q x 10^5 (m3/s)`."""

import re
from typing import NamedTuple

from bedmodel.case import units

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SIGN = r"[×*·/]|\\times|(?<![A-Za-z]{3})x|(?<![A-Za-z])X|(?<![\w.,^-])"
_POWER = r"(?:10 ?(?:\^|\*\*) ?[({]?|1(?:\.0)?[eE]|10(?=-))(?P<exponent>[-+]?\d\d?)"
_CLOSED = r"(?:\}|\)(?=[^(]*\)))?"
_PLAIN = r"(?P<plain>10{1,6}|10[2-9]|0?[.,]0{0,5}1|(?<=[ ]x )\d+(?:\.\d+)?|(?<=[ ]x)\d+(?:\.\d+)?)"
_FACTOR = re.compile(rf"\$?(?P<sign>{_SIGN}) ?(?:{_POWER}{_CLOSED}|{_PLAIN})\$?(?![.,]?\d)")


class Multiplier(NamedTuple):
    """`rest` is the header without the factor.

    A factor is `sure` if it is part of the unit. Beside the name, some authors mean that the cells
    have been multiplied by it, and others that they should be.
    """

    size: float
    sure: bool
    rest: str


def with_carets(header: str) -> str:
    """A header in plain characters, in which 10³ has become 10^3 and not 103."""
    raised = re.sub(
        r"(?<=10)[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda found: "^" + found[0].translate(_SUPERSCRIPTS), header
    )
    return units.normalise(raised)


def _size(found: re.Match[str]) -> float:
    if found["exponent"]:
        return 10.0 ** int(found["exponent"])
    if re.fullmatch("10[2-9]", found["plain"]):  # a superscript that was lost in copying
        return 10.0 ** int(found["plain"][-1])
    return float(found["plain"].replace(",", "."))


def multiplier_in(header: str) -> Multiplier | None:
    """The factor in a header. A number that only counts or places a column is none."""
    for found in _FACTOR.finditer(header):
        before, after, sign = header[: found.start()], header[found.end() :], found["sign"]
        word_follows = bool(re.match(r" ?[*·]? ?[^\W\d]", after))
        in_unit = word_follows and before.rstrip().endswith(("(", "[", ","))
        if not re.search(r"\^|\*\*|[eE][-+\d]", found[0]):
            counts = not (sign or in_unit)
            places = word_follows and (not in_unit or re.search(r"[\[(]", after))
            if counts or places:
                continue
        if not (size := _size(found)):
            continue
        is_unit = sign == "/" or (in_unit and (not sign or size < 1))
        joint = "/" if sign == "/" and word_follows else "" if in_unit else " "
        rest = re.sub(r"[\[(] *[\])]", "", before + joint + after.lstrip("*·× "))
        return Multiplier(size, bool(found["exponent"]) and is_unit, " ".join(rest.split()))
    return None
