"""Where the headers and the data of a sheet are."""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest

import numpy as np

from bedmodel.errors import InputError
from bedmodel.notices import Notice
from bedmodel.tables import codes, quantities, row_kinds, words
from bedmodel.tables.cells import Cell, Cells, Collector, Indices, is_blank, is_number
from bedmodel.tables.multipliers import with_carets
from bedmodel.tables.raw_table import HEADER_DEPTH, NAMED, HeaderScore, Line, RawTable, ranges

_BATCH = 2000
#: What may be said of some of a file's rows.
_Remarks = dict[Notice, list[int]]
_SKIPPED = codes.ROWS_SKIPPED("taken as titles, comments or totals, and not used")
_ODD = codes.ROWS_LABELLED("taken as runs, though they have no number")
_ANNOTATED = codes.COLUMNS_UNUSED("the cells beside the table are not used")


@dataclass(frozen=True, eq=False)
class Field:
    """A column: its header, any unit below it and banner above it, and its place from 1."""

    header: str
    unit: str
    banner: str
    place: int
    cells: Cells


@dataclass(frozen=True, eq=False)
class Block:
    """The data below one header, with each row's number in the file, and the rows' branch.

    In a logger's file that a run sheet names, the first `noted` fields are the sheet's.
    """

    source: str
    fields: list[Field]
    lines: Indices
    branch: str | None = None
    noted: int = 0


@dataclass(frozen=True)
class _Heading:
    names: list[str]
    units: list[str] = field(default_factory=list)
    banners: list[str] = field(default_factory=list)


def _unit_row(cells: Sequence[Cell]) -> list[str]:
    """The units in a row that holds no numbers and some units; for any other row, none."""
    texts = [quantities.unbracket(str(cell)) for cell in cells]
    if any(is_number(text) and not re.match(r"1/|10\^", with_carets(text)) for text in texts):
        return []
    return texts if any(map(quantities.is_unit, texts)) else []


def _spread(cells: Sequence[Cell], width: int) -> list[str]:
    """A banner row with each text carried over the blanks to its right."""
    texts: list[str] = []
    for cell in [*cells, *[""] * width][:width]:
        texts.append(str(cell) or (texts[-1] if texts else ""))
    return texts


def _under(banners: Sequence[Cell], names: Sequence[Cell], score: HeaderScore) -> list[str]:
    """Each name with its banner, where the two together say more than the name."""
    width, joined = max(len(banners), len(names)), []
    several = len({cell for cell in banners if cell != ""}) > 1
    for index, banner in enumerate(_spread(banners, width)):
        name = str(names[index]) if index < len(names) else ""
        both = f"{banner} {name}".strip()
        if not name:
            own = index < len(banners) and banners[index] != ""
            joined.append(banner if own and score([banner]) else "")
        elif score([both]) < NAMED <= score([name]):
            joined.append(name)
        elif name == banner or (quantities.bracketed_unit(name) and score([name])):
            joined.append(both if several and name != banner and words.is_foreign(banner) else name)
        else:
            joined.append(both if score([both]) or (several and words.is_foreign(banner)) else name)
    return joined


def _heading(lines: list[Line], top: int, score: HeaderScore) -> tuple[_Heading, int]:
    """The header in a row, with the rows above and below that belong to it, and its last row."""
    names, banners = [str(cell) for cell in lines[top][1]], list[Cell]()
    below = lines[top + 1][1] if lines[top + 1 :] else []
    wordy = bool(below) and not any(map(is_number, below)) and not row_kinds.is_title(below)
    if wordy and not _unit_row(below) and score(_under(names, below, score)) > score(names):
        names, banners, top = _under(names, below, score), list(names), top + 1
    elif top and not row_kinds.is_comment(above := lines[top - 1][1]):
        banners = above
        if not any(map(is_number, above)) and not (row_kinds.is_title(above) and above[0] != ""):
            names = _under(above, names, score)
    units = _unit_row(lines[top + 1][1]) if lines[top + 1 :] else []
    pairs = zip(units, [*names, *units], strict=False)
    units = [unit if unit != name else "" for unit, name in pairs]
    return _Heading(names, units, _spread(banners, len(names))), top + 1 if units else top


class _BlockBuilder:
    """The data rows below one header."""

    def __init__(self, heading: _Heading, branch: str | None) -> None:
        self.heading, self.branch = heading, branch
        self.rows: list[list[Cell]] = []
        self._lines = array("q")
        self._collectors: list[Collector] = []

    def add(self, number: int, cells: list[Cell]) -> None:
        if len(self.rows) == _BATCH:
            self._store()
        self.rows.append(cells)
        self._lines.append(number)

    def _store(self) -> None:
        by_column = list(zip(*self.rows, strict=True))
        if not self._collectors:
            self._collectors = Collector.for_table(by_column)
        for collector, cells in zip(self._collectors, by_column, strict=True):
            collector.add(cells)
        self.rows = []

    def finish(self, source: str) -> list[Block]:
        if not self.rows:
            return []
        self._store()
        heading = self.heading
        parts = zip_longest(heading.names, heading.units, heading.banners, fillvalue="")
        columns = enumerate(zip(parts, self._collectors, strict=False), 1)
        fields = [Field(*texts, place, cells.finish()) for place, (texts, cells) in columns]
        return [Block(source, fields, np.asarray(self._lines, np.intp), self.branch)]


def _branch_title(cells: Sequence[Cell]) -> str | None:
    """The branch that a title row opens, as `Decreasing flow` does."""
    if not row_kinds.is_title(cells):
        return None
    text = str(next(cell for cell in cells if cell != ""))
    found = words.words_of(text)
    # A bed's `fluidization` names the experiment as often as the branch.
    if len(found) > 4 or (len(found) > 1 and any(w.startswith("fluidi") for w in found)):
        return None
    return words.branch_marked(text)


def _has_figures(cell: Cell) -> bool:
    """A quick test, which spares most rows of a long table the others."""
    return isinstance(cell, float) or (cell[:1].isdigit() and cell[-1].isdigit())


def _is_aside(raw: RawTable, beside: Sequence[Cell]) -> bool:
    """Whether cells beyond the header are notes, and not numbers that decimal commas have split."""
    if not any(cell != "" for cell in beside):
        return False
    return bool(raw.sheet) or (beside[0] == "" and not is_number(next(filter(None, beside), 0.0)))


def _blocks(
    raw: RawTable, lines: Iterator[Line], first: _BlockBuilder, score: HeaderScore, said: _Remarks
) -> Iterator[Block]:
    """Sort the rows below a header into data and the rest. A new header or branch starts anew."""
    current, width, known = first, len(first.heading.names), score(first.heading.names)
    skipped, statistics = said[_SKIPPED], False
    for number, cells in lines:
        if len(cells) == width and _has_figures(cells[0]) and _has_figures(cells[-1]):
            current.add(number, cells)
            statistics = False
            continue
        has_aside = _is_aside(raw, cells[width:])
        if has_aside and any(map(is_number, cells[:width])):
            said[_ANNOTATED].append(number)
            cells, has_aside = cells[:width], False
        heading, fitted = current.heading, (cells + [""] * width)[:width]
        is_quartile = statistics and cells[0] in ("25%", "50%", "75%")
        statistics = is_quartile or row_kinds.is_summary(fitted, current.rows)
        wordy = not any(map(is_number, cells))
        if branch := _branch_title(cells):
            yield from current.finish(raw.name)
            current = _BlockBuilder(heading, branch)
        elif fitted == heading.names or (
            wordy and heading.units and _unit_row(cells) == heading.units
        ):
            skipped.append(number)
        elif wordy and known > 1 and score(cells) == known and not row_kinds.is_comment(cells):
            yield from current.finish(raw.name)
            current = _BlockBuilder(_Heading([str(cell) for cell in cells]), current.branch)
            width = len(cells)
        elif wordy and heading is not first.heading and not current.rows and _unit_row(cells):
            current = _BlockBuilder(_Heading(heading.names, _unit_row(cells)), current.branch)
        elif (
            (width > 1 and row_kinds.is_title(cells))
            or all(map(is_blank, cells))
            or row_kinds.is_comment(cells)
            or statistics
            or row_kinds.is_footer(cells, current.rows)
            or has_aside
        ):
            skipped.append(number)
        elif any(cell != "" for cell in cells[width:]):
            raise InputError(
                f"{raw.name}, row {number}: it has more cells than the header has names; if it "
                "has decimal commas, save the table with semicolons between the columns"
            )
        else:
            if row_kinds.is_odd(fitted, current.rows):
                said[_ODD].append(number)
            current.add(number, fitted)
    yield from current.finish(raw.name)


def read_blocks(raw: RawTable, score: HeaderScore) -> tuple[list[Block], list[Notice]]:
    """Find the header of a table, and the data below it."""
    lines = (line for line in raw.lines if line[1].count("") < len(line[1]))
    head = list(islice(lines, HEADER_DEPTH))
    ranks = [
        (score(cells), not row_kinds.is_comment(cells), not any(map(is_number, cells)))
        for _, cells in head
    ]
    top = ranks.index(max(ranks)) if ranks else 0
    if not ranks or not ranks[top][0]:  # the words above the first numbers are offered for naming
        wordy = [n for n, rank in enumerate(ranks) if rank[2] and not (n and _unit_row(head[n][1]))]
        tops = [n for n in wordy if n + 1 not in wordy and not row_kinds.is_comment(head[n][1])]
        if not tops or tops[0] + 1 == len(head):
            raise InputError(
                f"{raw.name} has no header above its numbers; add a row that names each column, "
                "such as 'u [m/s]' or 'T_in [°C]'" + "".join(f"\n{note}" for note in raw.notes)
            )
        top = max(tops, key=lambda n: len(head[n][1]) - head[n][1].count(""))
    row, (heading, last) = head[top][0], _heading(head, top, score)
    above = [number for number, cells in head[:top] if any(map(is_number, cells[1:]))]
    said = {_SKIPPED: above, _ODD: [], _ANNOTATED: []}
    first = _BlockBuilder(heading, _branch_title(head[top - 1][1]) if top else None)
    blocks = list(_blocks(raw, chain(head[last + 1 :], lines), first, score, said))
    if not blocks:
        raise InputError(f"{raw.name} has no rows of data below its header in row {row}; add some")
    notes = [n.reworded(f"{n}: file rows {ranges(rows)}") for n, rows in said.items() if rows]
    return blocks, raw.notes + notes
