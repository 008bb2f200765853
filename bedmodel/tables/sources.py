"""A CSV or TSV file, a workbook or a DataFrame as rows of cells."""

import csv
import io
import math
import os
import re
from collections.abc import Iterator
from numbers import Real
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from bedmodel.case.text import encoding_of, read_bytes
from bedmodel.errors import InputError
from bedmodel.tables import codes
from bedmodel.tables.cells import Cell
from bedmodel.tables.raw_table import HeaderScore, Line, Progress, RawTable, best_header

LARGEST_TABLE = 500_000_000
#: Stands for columns that are lined up with two or more spaces.
_SPACES = "\x1f"


@runtime_checkable
class Frame(Protocol):
    """What is used of a pandas DataFrame."""

    columns: Any
    index: Any

    def itertuples(self) -> Any: ...


Source = str | os.PathLike[str] | Frame


def _cleaned(line: str, delimiter: str) -> str:
    line = line.strip("\ufeff\x1a").replace("\xa0", " ")
    # A lone quote in a comment must not swallow the rows below it.
    if '"' in line and line.lstrip().startswith(("#", "//")) and line.count('"') % 2:
        line = line.replace('"', "")
    return re.sub(r"\s{2,}", _SPACES, line.strip()) if delimiter == _SPACES else line


def _split(
    data: bytes, encoding: str, delimiter: str, progress: Progress | None = None
) -> Iterator[Line]:
    text = io.TextIOWrapper(io.BytesIO(data), encoding)
    lines = (_cleaned(line, delimiter) for line in text)
    reader, start = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
    for count, cells in enumerate(reader):
        if progress and count % 5000 == 0:
            progress(text.buffer.tell() / len(data))
        yield start, [cell.strip() for cell in cells]
        start = reader.line_num + 1


def _read_text(data: bytes, path: Path, score: HeaderScore, progress: Progress | None) -> RawTable:
    encoding = encoding_of(data, str(path))

    def quality(delimiter: str) -> tuple[int, int]:
        try:
            return best_header(_split(data, encoding, delimiter), score)
        except csv.Error:
            return 0, 0

    def lines() -> Iterator[Line]:
        delimiter = max("\t;,|", key=quality)
        if quality(delimiter)[0] < 2 <= quality(_SPACES)[0]:
            delimiter = _SPACES
        quoted = b'"' in data
        try:
            for number, cells in _split(data, encoding, delimiter, progress):
                for text in map(str, cells if quoted else ()):
                    if "\n" in text and text.count(delimiter) > 1:
                        raise csv.Error(
                            f"a quote that opens in row {number} runs on over other rows"
                        )
                yield number, cells
        except csv.Error as error:
            raise InputError(
                f"{path} is not a table ({error}); mend it, or save it again"
            ) from None

    raw = RawTable(str(path), lines())
    # Western European text is taken in silence, unless it layouts like another script or UTF-8.
    foreign = encoding != "cp1252" or re.search(rb"[\x80-\xff]{3}|\xc2\xb0", data[:100_000])
    if foreign and not encoding.startswith("utf"):
        text = f"{path} is not UTF-8, and is read as {encoding}; if that garbles it, save it again"
        raw.notes.append(codes.ENCODING_GUESSED(f"{text} as UTF-8"))
    return raw


def _frame_cell(value: object) -> Cell:
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if math.isfinite(number):
            return number
    text = str(value).strip()
    return "" if text in ("None", "nan", "NaT", "<NA>") else text


def _frame_name(label: object) -> str:
    """A column's levels as one header, less what pandas makes up for a blank or a repeat."""
    levels = map(str, label if isinstance(label, tuple) else [label])
    name = " ".join(level for level in levels if not level.startswith("Unnamed:"))
    return re.sub(r"(?<=[\])])\.\d+$", "", name).strip()


def _frame_lines(frame: Frame) -> Iterator[Line]:
    """The header, and the rows from 1. The index is a column, unless it only counts the rows."""
    names, levels = list(frame.index.names), tuple(filter(None, frame.columns.names))
    if names[0] is None and levels and frame.columns.nlevels > 1:
        names[0] = levels  # where read_csv puts the header of an index, if that takes two rows
    for level, name in enumerate(names):
        kind = frame.index.get_level_values(level).dtype.kind
        if name is None and kind in "mM":
            names[level] = "time"
        elif name is None and (kind == "f" or level):
            names[level] = f"unnamed index {level + 1}"
    yield 0, [_frame_name(name) if name is not None else "" for name in (*names, *frame.columns)]
    for number, (label, *values) in enumerate(frame.itertuples(), 1):
        labels = label if len(names) > 1 else [label]
        yield number, [_frame_cell(value) for value in (*labels, *values)]


def read_raw_table(
    source: Source, score: HeaderScore, sheet: str | None = None, progress: Progress | None = None
) -> RawTable:
    """The cells of a table, by the delimiter or from the sheet that has the best header."""
    if isinstance(source, Frame):
        return RawTable("DataFrame", _frame_lines(source))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a {type(source).__name__} is no table; give a path or a DataFrame")
    path = Path(source)
    data = read_bytes(path, LARGEST_TABLE)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is in the old xls format; save it as xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        from bedmodel.tables.workbooks import read_workbook  # openpyxl is slow to load

        return read_workbook(data, path, score, sheet, progress)
    return _read_text(data, path, score, progress)
