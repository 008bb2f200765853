"""The columns of a block, as the user names them, with those that formulas and constants add."""

from contextlib import suppress

import numpy as np

from bedmodel.basics import Array
from bedmodel.errors import InputError, suggest
from bedmodel.notices import Notice
from bedmodel.tables import codes
from bedmodel.tables.cells import Cells, Collector, is_blank, read_cell
from bedmodel.tables.column import Column
from bedmodel.tables.headers import Basis, Header
from bedmodel.tables.layout import Block, Field
from bedmodel.tables.quantities import suits
from bedmodel.tables.raw_table import rows_named
from bedmodel.tables.user_names import Names, bare


def _handle(item: Field, titles: list[str]) -> str:
    """A line to paste must survive any terminal, and must name one column."""
    short = item.header if item.header.isascii() else item.header[: len(bare(item.header))]
    rivals = [title for title in titles if short.lower() in (title.lower(), bare(title))]
    plain = short and short.isascii() and short.isprintable() and len(rivals) == 1
    return short if plain else f"#{item.place}"


def _operands(wanted: str, table: dict[int, Column]) -> list[Column]:
    """The columns that a formula may mean by a header, in the closest spelling that has any."""
    exact = [c for place, c in table.items() if wanted in (c.title, f"#{place}")]
    return exact or [
        c for c in table.values() if wanted.lower() in (c.title.lower(), bare(c.title))
    ]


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
        for header, columns in zip(formula.columns, found, strict=True):
            if len(columns) != 1:
                titles = [column.title for column in own.values()]
                cure = "name one by its place, like {#2}" if columns else suggest(header, titles)
                text = f"{block.source} has {len(columns) or 'no'} columns '{header}'; {cure}"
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
        made.append(Column(key, key, names.meaning(key, key), cells, sources=sources))
        made[-1].entry = f"= {formula.text}"
    return made


def columns_of(block: Block, names: Names, notes: list[Notice]) -> list[Column]:
    """The columns with their headers read. Any doubts about a formula are added to `notes`."""
    own, titles = {}, [item.header for item in block.fields]
    for item in block.fields:
        if item.header or item.cells.filled.any():
            header = names.header(item.header, item.unit, item.place)
            if item.cells.clock and not header.meanings:
                header = Header(("time",))
            own[item.place] = Column(item.header, _handle(item, titles), header, item.cells)
            own[item.place].entry = names.entry(item.header, item.place)
    table, constants = [*own.values(), *_computed(block, own, names, notes)], names.constants
    for amount in {column.header.collected for column in table} - {""}:
        is_mass = suits(amount.lstrip("0123456789. "), "collected_mass")
        constants = {"collected_mass" if is_mass else "collected_volume": amount, **constants}
    for name, text in constants.items():
        collector = Collector([text], None)
        collector.add([text])
        cells = collector.finish().take(np.zeros(len(block.lines), np.intp))
        header = Header((name,), basis=Basis.USER)
        table.append(Column(f"{name}={text}", name, header, cells, entry=text))
    return table
