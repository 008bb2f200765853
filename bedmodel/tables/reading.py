"""A measured table, as labs save them, read into SI."""

import re
from bisect import bisect_right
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
from bedmodel.tables.cells import Cell, is_number
from bedmodel.tables.column import Column, having
from bedmodel.tables.combining import Combined, combine, time_the_bucket
from bedmodel.tables.layout import Block, read_blocks
from bedmodel.tables.lazy_rows import LazyRows
from bedmodel.tables.meanings import assign_meanings
from bedmodel.tables.measurements import Measurements as Measurements
from bedmodel.tables.measurements import Origin, Purpose, Row, Stretch, TableError, Thermocouple
from bedmodel.tables.named_columns import columns_of
from bedmodel.tables.quantities import FLOWS, squeeze
from bedmodel.tables.raw_table import NAMED, Progress, RawTable, rows_named
from bedmodel.tables.rig import Rig
from bedmodel.tables.run_sheets import file_column, logged_runs
from bedmodel.tables.sources import Source, read_raw_table
from bedmodel.tables.usage import assign_uses
from bedmodel.tables.user_names import FILE, Names, bare

_MOST_ERRORS = 10
#: What loggers call their counter or their clock.
_COUNTER = re.compile(
    r"(sample|scan|record|frame|tick|sweep)s?(no|nr|number|index|count)?"
    r"|millis|micros|xvalue|uptime|epoch|unixtime|m?s|sec|secs|seconds"
)
#: The rows of a longer table are made one at a time.
LONGEST_TUPLE = 5000

TableSource = Measurements | Source | Sequence[Source]


@dataclass
class _Part:
    """One block as it is read. `rows` are the numbers of its data rows in the whole table."""

    block: Block
    table: list[Column]
    rows: range
    faults: list[str] = field(default_factory=list)
    stretches: list[Stretch] = field(default_factory=list)
    notes: list[Notice] = field(default_factory=list)

    def errors(self) -> list[str]:
        """The faults, and the columns that are refused."""
        refused = (column for column in self.table if column.status == "refused")
        return self.faults + [f"{self.block.source}, column '{c.title}': {c.note}" for c in refused]


def _average(part: _Part, dated: bool) -> None:
    """Make one row of each steady stretch, if the rows are a logger's samples."""
    stretches.add_dates(part.table)
    if dated and stretches.date_rows(part.table) and not part.block.noted:
        return
    live = [column for column in part.table if column.in_use]
    unknown = [c for c in part.table if not c.header.meanings and c.cells.own_unit == ""]
    counters = [column for column in unknown if _COUNTER.fullmatch(squeeze(bare(column.title)))]
    lines, source = part.block.lines, part.block.source
    found = stretches.find_stretches(live, len(lines), bool(counters), bool(part.block.noted))
    if part.block.noted and found is None:
        part.faults.append(f"{source}: no setting is held in it, so it is no run; leave it out")
    elif part.block.noted and found and found.steady[1:]:
        text = f"{source} holds {len(found.steady)} steady stretches, and each is taken as a run"
        part.notes.append(codes.LOG_AVERAGED(f"{text} with the run sheet's values"))
    if found is None:
        for column in [] if dated else having(part.table, "time"):
            column.leave("" if len(lines) < 200 else "no setting is held, so each row is a run")
        return
    if found.drifting:
        rows = ", ".join(f"{lines[span][0]}-{lines[span][-1]}" for span in found.drifting[:12])
        text = f"the readings were still drifting ({source}, file rows {rows} left out)"
        part.notes.append(codes.NEVER_STEADY(text))
    if not found.steady:
        cure = "log each setting for longer, or to take each row as a run, name the time ignore"
        part.faults.append(f"{source}: the readings never settle; {cure}")
    for column in live:
        stretches.average(column, found.steady)
    for column in having(part.table, "time") + counters:
        column.meaning, column.entry, column.status = "time", column.entry or "time", "used"
        column.note = "the rows are averaged over each steady stretch"
    part.rows = part.rows[: len(found.steady)]
    for row, span in zip(part.rows, found.steady, strict=True):
        first, last = lines[span][[0, -1]].tolist()
        part.stretches.append(Stretch(row, source, first, last, len(lines[span])))


def _read_part(part: _Part, rig: Rig | None, purpose: Purpose) -> Combined:
    """Give the columns their meanings and their values, and combine them unless one is faulty."""
    assign_meanings(part.table, rig, purpose)
    column_report.note_entries(part.table)
    assign_uses(part.table, rig, purpose)
    for column in part.table:
        if column.in_use and (faults := column.read(part.block.lines)):
            if column.meaning == "time" and purpose != "history":
                column.leave("")
            else:
                part.faults += [f"{part.block.source}, column '{column.title}'{f}" for f in faults]
    if purpose in ("readings", "dispersion") and not part.errors():
        noted = part.table[: part.block.noted]
        time_the_bucket(noted if having(noted, "time") and not having(part.table, *FLOWS) else [])
        time_the_bucket(part.table)
        _average(part, dated=bool(rig and rig.case.wall.jacket))
    made = combine([] if part.errors() else part.table, rig, part.rows.start)
    if purpose == "history" and not part.faults:
        stretches.add_dates(part.table)
        times = sorted(having(part.table, "time"), key=lambda c: (c.header.basis, c.cells.clock))
        for column in times[1:]:
            column.leave("" if column.cells.clock else f"'{times[0].title}' is the time")
        for column in times[:1]:
            made.offer("time", column.values, [column])
    return made


def _profiles(part: _Part, made: Combined) -> dict[int, tuple[Thermocouple, ...]]:
    """The bulk thermocouples of each row."""
    placed: dict[int, tuple[Thermocouple, ...]] = {}
    for column in having(part.table, "bulk_temperature"):
        heights = made.values.get("position", np.full(len(part.rows), np.nan))
        if column.header.height is not None:
            heights = np.full(len(part.rows), column.header.height)
        for place in np.flatnonzero(np.isfinite(heights + column.values)).tolist():
            reading = Thermocouple(float(heights[place]), float(column.values[place]))
            placed[part.rows[place]] = (*placed.get(part.rows[place], ()), reading)
    return placed


def _row(made: list[Combined], number: int) -> Row:
    return made[bisect_right(made, number, key=lambda own: own.first_row) - 1].row(number)


def _score(names: Names, cells: Sequence[Cell]) -> int:
    """How surely a row is the header. Beside numbers, a letter or two is a label such as H or M."""
    texts = {c: n for n, c in enumerate(cells, 1) if c and isinstance(c, str) and not is_number(c)}
    weights = {text: names.weight(text, place) for text, place in texts.items()}
    shortest = 3 if any(map(is_number, cells)) else 1
    return sum(x for text, x in weights.items() if x == NAMED or len(text) >= shortest)


def _read_file(
    source: Source, names: Names, sheet: str | None = None, progress: Progress | None = None
) -> tuple[list[Block], list[Notice], RawTable]:
    raw = read_raw_table(source, partial(_score, names), sheet, progress)
    return *read_blocks(raw, partial(_score, names)), raw


def _blocks_and_names(origin: Origin, notes: list[Notice]) -> tuple[list[Block], Names]:
    """A block for each branch, or of a run sheet for each row."""
    of_case = dict(origin.case.columns or {}) if origin.case else {}
    names, blocks = Names(origin.names, of_case), list[Block]()

    def read_log(path: Path) -> list[Block]:
        logs, remarks, _ = _read_file(path, names)
        notes.extend(remark.reworded(f"{path}: {remark}") for remark in remarks)
        return logs

    for block in (part for whole in origin.blocks for part in split_branches(whole, names)):
        if files := file_column(block, names, notes):
            of_case[files.header or f"#{files.place}"] = FILE
        blocks += logged_runs(block, files, read_log) if files else [block]
    names = Names(origin.names, of_case)
    headers = {(f.header, f.place): None for b in (*origin.blocks, *blocks) for f in b.fields}
    notes += names.match(list(headers), origin.blocks[0].source)
    return blocks, names


def _interpret(origin: Origin) -> Measurements:
    """The parts of a table as one. Raises what is wrong with all of them at once."""
    rig, notes = Rig(origin.case) if origin.case else None, list(origin.notes)
    (blocks, names), parts, made = _blocks_and_names(origin, notes), list[_Part](), []
    for block in blocks:
        first = parts[-1].rows.stop if parts else 1
        numbers = range(first, first + len(block.lines))
        parts.append(_Part(block, columns_of(block, names, notes), numbers))
        made.append(_read_part(parts[-1], rig, origin.purpose))
    every, source = [column for part in parts for column in part.table], origin.blocks[0].source
    readings = tuple(dict.fromkeys(column_report.reading_of(column, rig) for column in every))
    paste = column_report.block_to_paste(every)
    faults = [fault for part in parts for fault in part.errors()]
    if not any(c.header.meanings not in ((), (FILE,)) for c in every if not c.constant):
        faults.append(f"{source} has no header with a known column; say what each one is")
    if faults := list(dict.fromkeys(faults + column_report.read_in_two_ways(every))):
        faults += [note for note in origin.notes if codes.ENCODING_GUESSED.marks(note)]
        text = "\n".join([*shortened(faults, _MOST_ERRORS), "", paste])
        raise TableError(text, readings, origin.sheet, paste)
    profiles = dict[int, tuple[Thermocouple, ...]]()
    for part, own in zip(parts, made, strict=True):
        notes += column_report.column_notices(part.table, rig, origin.purpose)
        notes += own.notes + part.notes
        profiles |= _profiles(part, own)
    series = [part for part in parts if part.stretches and not part.block.noted]
    if steady := [stretch for part in series for stretch in part.stretches]:
        share = f"{sum(s.samples for s in steady)} of its {sum(len(p.block.lines) for p in series)}"
        text = f"the table is a time series: {share} rows are averaged into data"
        into = rows_named([stretch.row for stretch in steady])
        notes.append(codes.LOG_AVERAGED(f"{text} {into}, one for each steady stretch"))
    sources = {name: own.sources[name] for own in made for name in own.values}
    headers = {name: columns[0].title for name, columns in sources.items()}
    if "power" in sources and sources["power"][0].meaning == "voltage":
        headers["power"] = " x ".join(column.title for column in sources["power"])
    walls = [column.header.height for column in sources.get("wall_temperature", [])]
    heights = [height for height in walls if height is not None]
    rows = LazyRows(partial(_row, made), range(1, parts[-1].rows.stop))
    return Measurements(
        path=Path(source),
        rows=tuple(rows) if len(rows) <= LONGEST_TUPLE else rows,
        headers=headers,
        notes=tuple(dict.fromkeys(notes)),
        columns=readings,
        sheet=origin.sheet,
        checks=frozenset(name for name, columns in sources.items() if columns[0].status == "check"),
        branches={row: p.block.branch for p in parts if p.block.branch for row in p.rows},
        profiles=profiles,
        stretches=tuple(stretch for part in parts for stretch in part.stretches),
        wall_height=float(np.mean(heights)) if heights and heights == walls else None,
        paste=paste,
        clock=any(column.cells.clock for column in sources.get("time", [])),
        blocks={part.rows: part.block for part in parts},
        origin=replace(origin, rows=rows),
    )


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

    Parameters
    ----------
    path : path, pandas.DataFrame, or list of these
        The table. Each header gives its column's unit, as in "T_in [°C]". A column without one
        is read in SI, with a warning; a temperature always needs its unit.
    names : dict of str to str, optional
        The reading or case key of each unusual header, with a unit if the header has none:
        {"TC4": "outlet_temperature [°C]"}. "ignore" passes a column over. A meaning may have a
        formula: {"power [W]": "= {V} * {I}"}. These outrank the case's `[columns]`.
    sheet : str, optional
        The name of a workbook's sheet. By default, the visible one that holds a table.
    case : Case, optional
        The rig. Its `[columns]` name columns, and its values decide a header that has two meanings.
        `reduce`, `compare` and `fit` read the table again against their own case.
    purpose : {"readings", "dispersion", "history", "rheology", "sweep"}, default "readings"
        What the table is for. It decides which columns are of use.
    progress : callable, optional
        Is called with the share of the reading that is done, from 0 to 1.

    Returns
    -------
    Measurements
        Its `rows` have their `values` in SI and kelvin, with None for a blank cell. A logger's
        samples become one row for each steady stretch. `columns` says how each column was read,
        and `notes` holds the warnings.

    Raises
    ------
    InputError
        If a file cannot be read or has no known header, or if a column is ambiguous or has a
        wrong unit or cell. The message ends with a `[columns]` block to edit and paste.

    Examples
    --------
    >>> import pandas
    >>> runs = pandas.DataFrame({"u [cm/s]": [5, 10], "TC4": [45, 42.5]})
    >>> table = bedmodel.read_table(runs, {"TC4": "outlet_temperature [degC]"})
    >>> {name: round(value, 2) for name, value in table.rows[0].values.items()}
    {'flow.velocity': 0.05, 'outlet_temperature': 318.15}
    """
    given = Names(names, case.columns if case else None)
    sources = list(path) if isinstance(path, Sequence) and not isinstance(path, str) else [path]
    if not sources:
        raise InputError("the list of tables is empty; give at least one")
    blocks, notes, sheets = list[Block](), list[Notice](), []
    for index, source in enumerate(sources):

        def advance(share: float, done: int = index) -> None:
            if progress:
                progress((done + share) / len(sources))

        own, remarks, raw = _read_file(source, given, sheet, advance)
        if len(sources) > 1:
            way = words.direction_in(Path(raw.name).stem.replace("fluidi", ""))
            own = [replace(block, branch=block.branch or way) for block in own]
            remarks = [remark.reworded(f"{raw.name}: {remark}") for remark in remarks]
        blocks, notes = blocks + own, notes + remarks
        sheets += [raw.sheet] if raw.sheet else []
    if sheet is not None and not sheets:
        raise InputError(f"--sheet {sheet}: {blocks[0].source} is no workbook; leave it out")
    named = ", ".join(dict.fromkeys(sheets)) or None
    return _interpret(Origin(blocks, given.asked, notes, named, case, purpose))


def as_table(
    source: TableSource, case: Case | None = None, purpose: Purpose = "readings"
) -> Measurements:
    """A table as it reads against a case."""
    if not isinstance(source, Measurements):
        return read_table(source, case=case, purpose=purpose)
    origin = source.origin
    if origin is None or (origin.case, origin.purpose) == (case, purpose):
        return source
    if source.rows is not origin.rows and list(source.rows) != list(origin.rows):
        return source  # it has been edited
    return _interpret(replace(origin, case=case, purpose=purpose))
