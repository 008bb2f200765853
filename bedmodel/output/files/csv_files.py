"""CSV files that a spreadsheet opens as data, and never as formulas."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from bedmodel.display import printable
from bedmodel.output.files.writing import PathLike, check_target, replacing


def _cell(value: object) -> object:
    if isinstance(value, str):
        text = printable(value)
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
    if isinstance(value, float):
        return repr(float(value)) if math.isfinite(value) else ""
    return value


def heading(name: str, unit: str | None) -> str:
    """A column's name with its unit."""
    return name if unit in (None, "", "1") else f"{name} [{unit}]"


def check_csv(path: PathLike, header: Sequence[str]) -> Path:
    """Refuse to write over anything but a table of ours whose last columns are the header's."""

    def is_ours(old: Path) -> bool:
        with old.open("rb") as file:
            return file.readline(100_000).rstrip().endswith(",".join(header[-3:]).encode())

    return check_target(path, "a table that this command wrote", is_ours)


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write rows under a header, in UTF-8."""
    with replacing(check_csv(path, header)) as file:
        text = io.TextIOWrapper(file, encoding="utf-8", newline="")
        writer = csv.writer(text)
        writer.writerow(map(_cell, header))
        writer.writerows(map(_cell, row) for row in rows)
        text.detach()
