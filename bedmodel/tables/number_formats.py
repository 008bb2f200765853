"""What a number means in a spreadsheet's number format, which may scale it and give it a unit."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from bedmodel.tables import columns
from bedmodel.tables.cells import Cell, Unclear
from bedmodel.tables.factors import factor_in, with_carets

_SECTION = re.compile(r'(?:^|;)((?:"[^"]*"|[\\_*].|[^;])*)')
_CONDITION = re.compile(r"\[(<>|[<>]?=?) *([-+]?\d*\.?\d+(?:[eE][-+]?\d+)?)\]")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_TESTS |= {"=": operator.eq, "<>": operator.ne}
#: The last choices but one are colours, conditions and padding, which show nothing.
_TOKEN = re.compile(
    r"(?P<digits>(?i:general)|@|\.?[0#?](?:[0#?.,]|[eE][-+]|(?:\\? |/\d*)(?=[0#?])|/\d+)*)"
    r'|"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<symbol>[^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].'
    r"|(?P<bare>.)"
)
_THOUSANDS = {"k": 1, "K": 1, "M": 2, "G": 3}


class _Meaning(NamedTuple):
    """The stored number times `factor` is in `unit`, or without one in the header's."""

    factor: float
    unit: str


@lru_cache(maxsize=256)
def _meaning(section: str) -> _Meaning | None:
    """None if what a section shows may be another quantity than the cell holds."""
    texts, digits, is_percent = [""], "", False
    for token in _TOKEN.finditer(section):
        if token["digits"]:
            texts, digits = [*texts, ""], token["digits"]
        else:
            texts[-1] += token[token.lastgroup] if token.lastgroup else ""
            is_percent |= token["bare"] == "%"
    if len(texts) == 1:
        return _Meaning(1.0, "")
    before, after = (with_carets(text).strip() for text in (texts[0], texts[-1]))
    if len(texts) > 2 or re.search(r"(?<![\w^])\d|-$", before):
        return None
    thousands = sum(map(len, re.findall(r",+(?![0#?,])", digits)))
    factor, explained = (100.0 if is_percent else 1.0) / 1000**thousands, not thousands
    if thousands and _THOUSANDS.get(after.partition(" ")[0]) == thousands:
        factor, after, explained = factor * 1000**thousands, after[1:], True
    elif power := factor_in(after):
        if after.startswith("/"):
            return None
        factor, after, explained = factor * power.size, power.rest, True
    after, before = (columns.unbracket(text.strip(" :=")) for text in (after, before))
    for unit in (after, before):
        if unit == "%" or columns.is_unit(unit):
            return _Meaning(factor, unit)
        if re.search(r"\w", after):
            return None
    return _Meaning(factor, "") if explained and not is_percent else None


def _section(value: float, form: str) -> str:
    """The part of a format whose condition a number meets. Parts for each sign mean the same."""
    sections: list[str] = _SECTION.findall(form)
    for section in sections:
        found = _CONDITION.search(section)
        if not found or _TESTS.get(found[1], operator.eq)(value, float(found[2])):
            return section
    return "General"


def formatted(value: float, form: str) -> Cell:
    """A number with the unit that its format shows, as in 0.0%, 0.0 "mm" or 0.0, "kPa"."""
    if form == "General":
        return value
    if (meaning := _meaning(_section(value, form))) is None:
        return Unclear(f"{value:g} in the number format {form}")
    value *= meaning.factor
    return f"{value:.14e} {meaning.unit}" if meaning.unit else value
