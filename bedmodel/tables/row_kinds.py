"""Rows that are no runs: comments, titles, and summaries of the rows above."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np

from bedmodel.case.numbers import NUMBER, read_number
from bedmodel.tables.cells import Cell, is_blank, is_number
from bedmodel.tables.words import words_of

_STATISTICS = (
    "mean means average averages avg ave av total totals subtotal sum median mode std stdev stddev "
    "stdv sd dev deviation variance var sem se stderr rsd cv min minimum max maximum range count "
    "uncertainty rms summary overall ci slope intercept σ mittelwert mittel summe gesamt "
    "durchschnitt standardabweichung promedio media moyenne somme suma soma desviacion desvio "
    "ecart 平均 平均值 合计 среднее accuracy resolution precision tolerance theory theoretical "
    "predicted literature quartile percentile"
)
_COMPANIONS = (
    "of the all runs run rows data value values reading readings trials tests grand standard st s "
    "error err relative arithmetic weighted n p x to and estandar padrao type confidence interval "
    "least instrument sensor lower upper first third"
)
#: Where every run has a number, a row under one of these is none.
_ASIDES = re.compile(
    r"\b(r\^?2|r²|design|nominal|target|expected|calculated|model|correlation|fit|error|u_?mf)\b"
    r"|minimum fluidi",
    re.IGNORECASE,
)
_WORDS, _OTHERS = set(_STATISTICS.split()), set(_COMPANIONS.split())


def is_comment(cells: Sequence[Cell]) -> bool:
    """Whether a row starts with a comment's mark, and not with a spreadsheet's error or a #1."""
    first = str(cells[0])
    return first.startswith(("#", "//")) and not re.fullmatch(r"#\s*\d+|#N/A|#[A-Z/0]+[!?]", first)


def is_title(cells: Sequence[Cell]) -> bool:
    """Whether a row holds one text, which a merged cell may repeat."""
    filled = {cell for cell in cells if cell != ""}
    if len(filled) != 1:
        return False
    (text,) = filled
    return isinstance(text, str) and not re.fullmatch(NUMBER, text)


@lru_cache(maxsize=1024)
def _names_a_statistic(text: str) -> bool:
    words = {word for word in words_of(text) if not word.isdigit()}
    if text.startswith(("±", "+/-")):
        return words <= _OTHERS
    return words <= _WORDS | _OTHERS and bool(words & _WORDS or {"standard", "error"} <= words)


def _number(cell: Cell) -> float:
    with suppress(ValueError):
        return cell if isinstance(cell, float) else read_number(cell, "," if "," in cell else None)
    return np.nan


def _sums_up(cells: Sequence[Cell], above: Sequence[Sequence[Cell]]) -> bool:
    """Whether a row's numbers are all the mean, the sum or the scatter of the rows above."""
    row = np.array([_number(cell) for cell in cells])
    table = np.array([[_number(cell) for cell in earlier] for earlier in above])
    shared = np.isfinite(row) & np.isfinite(table).all(axis=0)
    row, table = row[shared], table[:, shared]
    varied = np.ptp(table, axis=0) > 0
    if varied.sum() < 2:
        return False
    room = 0.01 * np.ptp(table, axis=0)
    figures = table.mean(axis=0), table.sum(axis=0), table.std(axis=0), table.std(axis=0, ddof=1)
    return any((np.abs(row - figure) <= room)[varied].all() for figure in figures)


def is_odd(cells: Sequence[Cell], above: Sequence[Sequence[Cell]]) -> bool:
    """Whether a row has a label where the first rows have numbers."""
    if is_number(cells[0]) or is_blank(cells[0]) or len(above) < 3:
        return False
    return all(is_number(row[0]) for row in above[:3])


def is_summary(cells: Sequence[Cell], above: Sequence[Sequence[Cell]]) -> bool:
    """Whether a row sums others up: by its label, or by its numbers under any label."""
    first = next((cell for cell in cells if cell != ""), None)
    if first is None:
        return False
    if isinstance(first, str) and not is_number(first) and _names_a_statistic(first):
        return True
    if is_odd(cells, above) and _ASIDES.search(str(cells[0])):
        return True
    if not 3 <= len(above) <= 200:
        return False
    labelled = any(isinstance(c, str) and c and not is_number(c) for c in cells)
    unnumbered = not is_number(cells[0]) and all(is_number(row[0]) for row in above)
    noted = labelled and any(isinstance(c, str) and _names_a_statistic(c) for c in cells)
    return (unnumbered or noted) and _sums_up(cells, above)


def is_footer(cells: Sequence[Cell], above: Sequence[Sequence[Cell]]) -> bool:
    """Whether a row is a name and a value, such as `Bed mass (g), 500`, below rows of numbers."""
    first = str(cells[0])
    if not above or is_number(first) or is_blank(first) or not is_number(above[-1][0]):
        return False
    numbers = sum(map(is_number, cells))
    named = len(re.findall(r"[^\W\d_]", first)) >= 3 and not first.startswith(("#", "="))
    return named and numbers <= 1 and numbers < sum(map(is_number, above[-1])) - 1
