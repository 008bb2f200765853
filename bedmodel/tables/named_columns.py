"""The columns of a block, as the user names them, with those that formulas and constants add."""

import re
from collections import Counter
from contextlib import suppress

import numpy as np

from bedmodel.basics import Array
from bedmodel.errors import InputError, suggest
from bedmodel.notices import Notice
from bedmodel.tables import codes
from bedmodel.tables.cells import Cells, Collector, is_blank, read_cell
from bedmodel.tables.column import Column
from bedmodel.tables.headers import Basis, Header
from bedmodel.tables.layout import Block
from bedmodel.tables.quantities import bracketed_unit, without_unit
from bedmodel.tables.raw_table import rows_named
from bedmodel.tables.user_names import Names, bare, spellings


def _operands(wanted: str, table: dict[int, Column]) -> list[Column]:
    """The columns that a formula may mean by a header, in the closest spelling that has any."""
    ways = {column: spellings(column.title, place) for place, column in table.items()}
    exact = [c for c in ways if wanted in ways[c][:2]] or [c for c in ways if wanted in ways[c]]
    return exact or [c for c in ways if wanted.lower() in map(str.lower, ways[c])]


def _numbers(column: Column, block: Block) -> Array:
    """The numbers as they are written, which must all be in one unit."""
    cells, numbers = column.cells, column.cells.numbers.copy()
    units = {column.header.unit} if np.isfinite(numbers).any() else set()
    for code in np.unique(cells.codes[cells.codes > 0]).tolist():
        if not is_blank(cells.texts[code]):
            with suppress(ValueError):
                numbers[cells.codes == code], unit = read_cell(cells.texts[code], cells.decimal)
                if len(units := units | {unit}) == 1:
                    continue
            raise InputError(
                f"{block.source}, column '{column.title}', "
                f"{rows_named(block.lines[cells.codes == code].tolist())}: a formula needs plain "
                f"numbers in one unit, and not '{cells.texts[code]}'; mend the cell or empty it"
            )
    return numbers


def _computed(
    block: Block, own: dict[int, Column], names: Names, notes: list[Notice]
) -> list[Column]:
    """A column for each formula. One of the case's that finds none of its columns is skipped."""
    made = []
    for key, formula in names.formulas.items():
        found = [_operands(header, own) for header in formula.columns]
        if found and not any(found) and not names.is_asked(key):
            continue
        for name, columns in zip(formula.columns, found, strict=True):
            if len(columns) != 1:
                titles = [column.title for column in own.values()]
                cure = "name one by its place, like {#2}" if columns else suggest(name, titles)
                text = f"{block.source} has {len(columns) or 'no'} columns '{name}'; {cure}"
                raise InputError(f"{names.where(key)}: {text}")
        sources = tuple(columns[0] for columns in found)
        numbers = [_numbers(column, block) for column in sources]
        values = formula.of(numbers) + np.zeros(len(block.lines))
        if (lost := np.isnan(values) & np.isfinite(sum(numbers))).any():
            rows = rows_named(block.lines[lost].tolist())
            text = f"the formula of {key} has no value in {block.source}, {rows}, which are blank"
            notes.append(codes.READING_ASSUMED(f"{text}; check its roots, logarithms and divisors"))
        if formula.has_bare_log:
            notes.append(codes.READING_ASSUMED(f"log is taken as ln for {key}; say ln or log10"))
        cells = Cells(values, np.zeros(len(values), np.int32), [""], None, False)
        header, entry = names.meaning(key, key), f"= {formula.text}"
        made.append(Column(key, key, header, cells, key, entry, sources))
    return made


def _constant(name: str, text: str, header: Header, block: Block, key: str = "") -> Column:
    (collector := Collector([text], None)).add([text])
    cells = collector.finish().take(np.zeros(len(block.lines), np.intp))
    return Column(f"{name}={text}", name, header, cells, key, text, constant=True)


def columns_of(block: Block, names: Names, notes: list[Notice]) -> list[Column]:
    """The columns with their headers read. Any doubts about a formula are added to `notes`."""
    own: dict[int, Column] = {}
    titles = [*(item.header for item in block.fields), *names.formulas, *names.constants]
    counts = Counter(titles)
    rivals = Counter(way for title in titles for way in {*map(str.lower, spellings(title))})
    for item in (item for item in block.fields if item.header or item.cells.filled.any()):
        title, place = item.header, f"#{item.place}"
        header = names.header(title, item.unit, item.place)
        if item.cells.clock and not header.meanings:
            header = Header(("time",))
        # A handle is pasted into a command, and so must survive any terminal.
        short = title if title.isascii() else without_unit(title)
        plain = short and short.isascii() and short.isprintable() and rivals[short.lower()] == 1
        key = place if counts[title] > 1 or re.fullmatch(r"(#\d+)?", title) else title
        entry = names.entry(title, item.place)
        own[item.place] = Column(title, short if plain else place, header, item.cells, key, entry)
    table = [*own.values(), *_computed(block, own, names, notes)]
    for key, text in names.constants.items():
        of_rig = key not in names.asked
        header = Header((bare(key),), bracketed_unit(key), Basis.USER, of_rig=of_rig)
        table.append(_constant(key, text, header, block, key))
    for amount in {column.header.collected for column in table} - {""}:
        name = "collected_mass" if amount.lower().endswith("g") else "collected_volume"
        table.append(_constant(name, amount, Header((name,)), block))
    return table
