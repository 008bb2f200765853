"""A run sheet: each row names a logger's file, and gives what the logger did not record."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from bedmodel.errors import InputError
from bedmodel.notices import Notice
from bedmodel.tables import codes
from bedmodel.tables.cells import is_blank
from bedmodel.tables.layout import Block, Field
from bedmodel.tables.user_names import FILE, Names

FILE_NAME = re.compile(r"[^\0]{1,250}\.(csv|tsv|txt|dat|log|xls[xm])", re.IGNORECASE)


def _beside(sheet: Block, name: object) -> Path:
    return Path(sheet.source).parent / str(name).replace("\\", "/")


def file_column(sheet: Block, names: Names, notes: list[Notice]) -> Field | None:
    """The column that is named `file`, or else one of the names of files that are there."""
    entries = {item: names.entry(item.header, item.place).lower() for item in sheet.fields}
    for item in sorted(sheet.fields, key=lambda item: entries[item] != FILE):
        if entries[item] == FILE:
            return item
        files = [] if entries[item] else item.cells.words
        if files and all(map(FILE_NAME.fullmatch, files)):
            if any(_beside(sheet, name).is_file() for name in files):
                return item
            text = f"the files in '{item.header}' are not beside {sheet.source}, and are not read"
            notes.append(codes.COLUMNS_UNUSED(f"{text}; put them there, or name the column ignore"))
    return None


def logged_runs(sheet: Block, files: Field, read: Callable[[Path], list[Block]]) -> list[Block]:
    """Each row's file, with the row's own cells in front of every sample."""
    runs, width = [], max(item.place for item in sheet.fields)
    for row, line in enumerate(sheet.lines.tolist()):
        try:
            if is_blank(name := files.cells.cell(row)):
                raise InputError("it names no file; name one, or start the row with #")
            logs = read(_beside(sheet, name))
        except InputError as error:
            raise InputError(f"{sheet.source}, row {line}: {error}") from None
        for log in logs:
            every = np.full(len(log.lines), row)
            noted = [replace(item, cells=item.cells.take(every)) for item in sheet.fields]
            logged = [replace(item, place=width + item.place) for item in log.fields]
            runs.append(Block(log.source, noted + logged, log.lines, sheet.branch, len(noted)))
    return runs
