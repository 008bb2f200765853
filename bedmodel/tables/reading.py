"""A measured table, as labs save them, read into SI."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from bedmodel.case.schema import Case
from bedmodel.display import shortened
from bedmodel.errors import InputError
from bedmodel.notices import Notice
from bedmodel.tables import codes, column_report, stretches, words
from bedmodel.tables.branches import split_branches
from bedmodel.tables.cells import Cell, Collector, is_number
from bedmodel.tables.column import Column, having
from bedmodel.tables.combining import Combined, combine, time_the_bucket
from bedmodel.tables.headers import Basis, Header
from bedmodel.tables.layout import Block, read_blocks
from bedmodel.tables.meanings import assign_meanings
from bedmodel.tables.measurements import (
    ColumnReading,
    Origin,
    Purpose,
    Row,
    Stretch,
    TableError,
    Thermocouple,
)
from bedmodel.tables.measurements import Measurements as Measurements
from bedmodel.tables.quantities import counts_samples, suits
from bedmodel.tables.raw_table import Progress, rows_named
from bedmodel.tables.rig import Rig, rig_of
from bedmodel.tables.rows import Rows
from bedmodel.tables.sources import Source, read_raw_table
from bedmodel.tables.usage import assign_uses
from bedmodel.tables.user_names import Names, bare

_MOST_ERRORS = 10
#: The rows of a longer table are made one at a time.
LONGEST_TUPLE = 5000

TableSource = Measurements | Source | Sequence[Source]


@dataclass
class _Part:
    """One block as it is read. `count` is its number of data rows."""

    block: Block
    table: list[Column]
    count: int
    faults: list[str] = field(default_factory=list)
    spans: list[slice] = field(default_factory=list)
    notes: list[Notice] = field(default_factory=list)


def _columns(block: Block, names: Names, constants: Mapping[str, str]) -> list[Column]:
    table, titles = [], [item.header for item in block.fields]
    for item in block.fields:
        if not item.header and not item.cells.filled.any():
            continue
        # A line to paste must survive any terminal, and must name one column.
        short = item.header if item.header.isascii() else item.header[: len(bare(item.header))]
        rivals = [title for title in titles if short.lower() in (title.lower(), bare(title))]
        plain = short and short.isascii() and short.isprintable() and len(rivals) == 1
        header = names.header(item.header, item.unit, item.place)
        if item.cells.clock and not header.meanings:
            header = Header(("time",))
        table.append(Column(item.header, short if plain else f"#{item.place}", header, item.cells))
    for amount in {column.header.collected for column in table} - {""}:
        is_mass = suits(amount.lstrip("0123456789. "), "collected_mass")
        constants = {"collected_mass" if is_mass else "collected_volume": amount, **constants}
    for name, text in constants.items():
        collector = Collector([text], None)
        collector.add([text])
        cells = collector.finish().take(np.zeros(len(block.lines), np.intp))
        table.append(Column(f"{name}={text}", name, Header((name,), basis=Basis.USER), cells))
    return table


def _average(part: _Part) -> None:
    """Make one row of each steady stretch, if the rows are a logger's samples."""
    stretches.add_dates(part.table)
    live = [column for column in part.table if column.status in ("used", "check")]
    unknown = [c for c in part.table if not c.header.meanings and c.cells.own_unit == ""]
    counters = [column for column in unknown if counts_samples(column.title)]
    found, lines = stretches.find_stretches(live, part.count, bool(counters)), part.block.lines
    if found is None:
        for column in having(part.table, "time"):
            column.leave("" if part.count < 200 else "no setting is held, so each row is a run")
        return
    if found.drifting:
        rows = ", ".join(
            f"{lines[span.start]}-{lines[span.stop - 1]}" for span in found.drifting[:12]
        )
        text = f"the readings were still drifting ({part.block.source}, file rows {rows} left out)"
        part.notes.append(codes.NEVER_STEADY(text))
    if not found.steady:
        part.faults.append(
            f"{part.block.source}: the readings never settle; log each setting for longer, or to "
            "take each row as a run, pass the time over with --column"
        )
    for column in live:
        stretches.average(column, found.steady)
    for column in counters:
        column.meaning, column.status = "time", "used"
    for column in having(part.table, "time"):
        column.note = "the rows are averaged over each steady stretch"
    part.spans, part.count = found.steady, len(found.steady)


def _read_part(part: _Part, rig: Rig | None, purpose: Purpose) -> None:
    assign_meanings(part.table, rig, purpose)
    assign_uses(part.table, rig, purpose)
    for column in part.table:
        if column.status in ("used", "check") and (faults := column.read(part.block.lines)):
            if column.meaning == "time":
                column.leave("")
            else:
                part.faults += [f"{part.block.source}, column '{column.title}'{f}" for f in faults]
    refused = any(column.status == "refused" for column in part.table)
    if purpose in ("readings", "dispersion") and not (part.faults or refused):
        time_the_bucket(part.table)
        _average(part)


def _profiles(part: _Part, made: Combined) -> dict[int, tuple[Thermocouple, ...]]:
    """The bulk thermocouples of each row."""
    placed: dict[int, tuple[Thermocouple, ...]] = {}
    for column in having(part.table, "bulk_temperature"):
        heights = made.values.get("position", np.full(part.count, np.nan))
        if column.header.height is not None:
            heights = np.full(part.count, column.header.height)
        for row in np.flatnonzero(np.isfinite(heights + column.values)).tolist():
            reading = Thermocouple(float(heights[row]), float(column.values[row]))
            placed[made.first_row + row] = (*placed.get(made.first_row + row, ()), reading)
    return placed


def _log_notice(parts: list[_Part], found: list[Stretch]) -> list[Notice]:
    if not found:
        return []
    samples = sum(len(part.block.lines) for part in parts if part.spans)
    text = (
        f"the table is a time series: {sum(s.samples for s in found)} of its {samples} rows are "
        f"averaged into data {rows_named([s.row for s in found])}, one for each steady stretch"
    )
    return [codes.LOG_AVERAGED(text)]


def _title(sources: list[Column]) -> str:
    """The header of a quantity; of a power from meters, both of theirs."""
    if sources[0].meaning == "voltage":
        return " x ".join(column.title for column in sources)
    return sources[0].title


def _interpret(origin: Origin) -> Measurements:
    """Read every column that has a meaning, and gather what is wrong with all of them."""
    rig = rig_of(origin.case) if origin.case else None
    source = origin.blocks[0].source
    fields = [item for block in origin.blocks for item in block.fields]
    constants = origin.names.constants(
        [item.header for item in fields], max(item.place for item in fields), source
    )
    parts, made, count = [], [], 0
    for whole in origin.blocks:
        for block in split_branches(whole, origin.names):
            part = _Part(block, _columns(block, origin.names, constants), len(block.lines))
            _read_part(part, rig, origin.purpose)
            failed = part.faults or any(column.status == "refused" for column in part.table)
            made.append(Combined(0) if failed else combine(part.table, rig, count + 1))
            part.faults += [
                f"{block.source}, column '{column.title}': {column.note}"
                for column in part.table
                if column.status == "refused"
            ]
            parts.append(part)
            count += part.count
    every = [column for part in parts for column in part.table]
    readings = tuple(dict.fromkeys(column_report.reading_of(column, rig) for column in every))
    if faults := list(dict.fromkeys(fault for part in parts for fault in part.faults)):
        faults += [note for note in origin.notes if codes.ENCODING_GUESSED.marks(note)]
        raise TableError("\n".join(shortened(faults, _MOST_ERRORS)), readings, origin.sheet)

    return _gathered(origin, rig, list(zip(parts, made, strict=True)), readings)


def _gathered(
    origin: Origin,
    rig: Rig | None,
    pieces: list[tuple[_Part, Combined]],
    readings: tuple[ColumnReading, ...],
) -> Measurements:
    """The parts of a table as one."""
    parts, made = [part for part, _ in pieces], [own for _, own in pieces]
    notes, found, count = list(origin.notes), [], sum(part.count for part in parts)
    branches: dict[int, str] = {}
    profiles: dict[int, tuple[Thermocouple, ...]] = {}
    for part, own in pieces:
        notes += [
            *column_report.column_notices(part.table, rig, origin.purpose),
            *own.notes,
            *part.notes,
        ]
        profiles |= _profiles(part, own)
        if part.block.branch:
            numbers = range(own.first_row, own.first_row + part.count)
            branches |= dict.fromkeys(numbers, part.block.branch)
        for row, span in enumerate(part.spans, own.first_row):
            lines = part.block.lines[span]
            found.append(Stretch(row, part.block.source, int(lines[0]), int(lines[-1]), len(lines)))
    sources = {name: own.sources[name] for own in made for name in own.values}
    walls = [column.header.height for column in sources.get("wall_temperature", [])]
    heights = [height for height in walls if height is not None]
    rows = Rows(made, count)
    return Measurements(
        path=Path(origin.blocks[0].source),
        rows=tuple(rows) if count <= LONGEST_TUPLE else rows,
        headers={name: _title(columns) for name, columns in sources.items()},
        notes=tuple(dict.fromkeys([*notes, *_log_notice(parts, found)])),
        columns=readings,
        sheet=origin.sheet,
        checks=frozenset(name for name, columns in sources.items() if columns[0].status == "check"),
        branches=branches,
        profiles=profiles,
        stretches=tuple(found),
        wall_height=float(np.mean(heights)) if heights and heights == walls else None,
        origin=replace(origin, rows=rows),
    )


def _score(names: Names, cells: Sequence[Cell]) -> int:
    texts = {(n, c) for n, c in enumerate(cells, 1) if isinstance(c, str) and not is_number(c)}
    return len({text for n, text in texts if text and names.header(text, "", n).meanings})


def read_table(
    path: Source | Sequence[Source],
    names: Mapping[str, str] | None = None,
    *,
    sheet: str | None = None,
    case: Case | None = None,
    purpose: Purpose = "readings",
    progress: Progress | None = None,
) -> Measurements:
    """Read a CSV, TSV or xlsx file or a pandas DataFrame, or a list of them as one table.

    `names` maps an unusual header to a reading or a case key, with a unit if the header has none:
    {"TC4": "outlet_temperature [°C]"}. "ignore" passes a column over. A header with two meanings
    is settled against the `case`; `reduce`, `compare` and `fit` do that with their own.
    """
    given = Names(names)
    sources = list(path) if isinstance(path, Sequence) and not isinstance(path, str) else [path]
    if not sources:
        raise InputError("the list of tables is empty; give at least one")
    blocks, notes, sheets = list[Block](), list[Notice](), []
    for index, source in enumerate(sources):

        def advance(share: float, done: int = index) -> None:
            if progress:
                progress((done + share) / len(sources))

        raw = read_raw_table(source, partial(_score, given), sheet, advance)
        own, remarks = read_blocks(raw, partial(_score, given))
        if len(sources) > 1:
            way = words.direction_in(Path(raw.name).stem.replace("fluidi", ""))
            own = [replace(block, branch=block.branch or way) for block in own]
            remarks = [remark.reworded(f"{raw.name}: {remark}") for remark in remarks]
        blocks, notes = blocks + own, notes + remarks
        sheets += [raw.sheet] if raw.sheet else []
    if sheet is not None and not sheets:
        raise InputError(f"--sheet {sheet}: {blocks[0].source} is no workbook; leave it out")
    named = ", ".join(dict.fromkeys(sheets)) or None
    return _interpret(Origin(blocks, given, notes, named, case, purpose))


def _is_edited(table: Measurements, made: Sequence[Row]) -> bool:
    return table.rows is not made and list(table.rows) != list(made)


def as_table(
    source: TableSource, case: Case | None = None, purpose: Purpose = "readings"
) -> Measurements:
    """A table as it reads against a case."""
    if not isinstance(source, Measurements):
        return read_table(source, case=case, purpose=purpose)
    origin = source.origin
    if origin is None or (origin.case, origin.purpose) == (case, purpose):
        return source
    if _is_edited(source, origin.rows):
        return source
    return _interpret(replace(origin, case=case, purpose=purpose))
