"""Branches of a curve that share one header row: side by side, or marked in a column."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np

from bedmodel.tables import words
from bedmodel.tables.cells import Indices
from bedmodel.tables.layout import Block, Field
from bedmodel.tables.quantities import FLOWS
from bedmodel.tables.run_sheets import FILE_NAME
from bedmodel.tables.user_names import IGNORE, Names

#: A column's meanings and its unit.
_Kind = tuple[tuple[str, ...], str]


def _part(block: Block, fields: list[Field], rows: Indices, branch: str | None) -> list[Block]:
    taken = [replace(field, cells=field.cells.take(rows)) for field in fields]
    return [Block(block.source, taken, block.lines[rows], branch)] if len(rows) else []


def _filled(fields: list[Field]) -> Indices:
    return np.flatnonzero(np.any([field.cells.filled for field in fields], axis=0))


def _direction(field: Field) -> str | None:
    return words.direction_in(field.header) or words.direction_in(field.banner)


def _repeated_tables(block: Block, kinds: dict[Field, _Kind]) -> list[Block]:
    """Whole tables side by side, each with its own flow. Columns before the first are shared."""
    counts = Counter(kinds.values())
    flows = [kind for kind in counts if set(kind[0]) <= set(FLOWS) and counts[kind] > 1]
    if not flows:
        return []
    leading = next(kind for kind in counts if counts[kind] == counts[flows[0]])
    starts = [index for index, field in enumerate(block.fields) if kinds.get(field) == leading]
    groups = [block.fields[start:end] for start, end in pairwise([*starts, len(block.fields)])]
    if any(len({kinds[field] for field in group if field in kinds}) < 2 for group in groups):
        return []
    labels = [next(filter(None, map(_direction, group)), group[0].banner) for group in groups]
    if len(set(labels)) < len(labels) or not all(labels):
        labels = [f"{label or 'table'} {count}" for count, label in enumerate(labels, 1)]
    parts = []
    for group, label in zip(groups, labels, strict=True):
        rows = _filled([field for field in group if field in kinds])
        parts += _part(block, block.fields[: starts[0]] + group, rows, label)
    return parts


def _paired_columns(block: Block, kinds: dict[Field, _Kind]) -> list[Block]:
    """Readings in both directions beside one flow, such as `dP up` and `dP down`."""
    ways = {(kind, _direction(field)) for field, kind in kinds.items()}
    paired = [f for f, kind in kinds.items() if {(kind, "rising"), (kind, "falling")} <= ways]
    parts = []
    for way in ("rising", "falling") if paired else ():
        own = [field for field in paired if _direction(field) == way]
        fields = [field for field in block.fields if field in own or field not in paired]
        parts += _part(block, fields, _filled(own), way)
    return parts


def _marks(texts: list[str]) -> dict[str, str | None]:
    """The branch of each text in a column of directions, or in remarks that name the flow's."""
    if len(texts) > 50 or any(map(FILE_NAME.fullmatch, texts)):
        return {}
    ways = {text: words.branch_marked(text) for text in texts}
    short = all(len(words.words_of(text)) <= 2 for text in texts)
    if short and set(ways.values()) == {"rising", "falling"}:
        return ways
    of_flow: dict[str, str | None] = {
        text: way
        for text, way in ways.items()
        if way and len(words.words_of(text)) <= 3
        if words.says(text, "flow") or words.says(text, "velocity") or "defluidi" in text.lower()
    }
    return of_flow if "falling" in of_flow.values() else {}


def _marked_rows(block: Block, kinds: dict[Field, _Kind]) -> list[Block]:
    """Rows with their direction in a column. A blank there repeats the row above."""
    for field in block.fields:
        texts = field.cells.words if field not in kinds and field.cells.own_unit is None else []
        if ways := _marks(texts):
            marks = np.array([ways.get(text) or "" for text in field.cells.texts])
            marks = marks[field.cells.codes]
            changes = [0]
            for row in np.flatnonzero(marks != "").tolist():
                if marks[row] != marks[changes[-1]]:
                    changes.append(row)
            others = [other for other in block.fields if other is not field]
            return [
                part
                for start, end in pairwise([*changes, len(marks)])
                for part in _part(block, others, np.arange(start, end), str(marks[start]) or None)
            ]
    return []


def split_branches(block: Block, names: Names) -> list[Block]:
    """A block as one for each of its branches."""
    kinds: dict[Field, _Kind] = {}
    for field in block.fields:
        header = names.header(field.header, field.unit, field.place)
        if header.meanings not in ((), (IGNORE,)):
            kinds[field] = header.meanings, header.unit
    for split in (_repeated_tables, _paired_columns, _marked_rows):
        if parts := split(block, kinds):
            return parts
    return [block]
