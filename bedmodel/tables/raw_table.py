"""What every kind of file becomes first: numbered rows of cells."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

from bedmodel.notices import Notice
from bedmodel.tables.cells import Cell

#: A header is sought in this many rows from the top.
HEADER_DEPTH = 200
#: The score of a header that the user has named, which outweighs any number of guessed ones.
NAMED = 1000

#: A row's number in its file, and its cells.
Line = tuple[int, list[Cell]]
#: Counts the cells of a row that could name a column.
HeaderScore = Callable[[Sequence[Cell]], int]
#: Is told the share of the work that is done.
Progress = Callable[[float], None]


@dataclass(frozen=True)
class RawTable:
    """The rows of a file, which can be gone through once. `name` is the file's."""

    name: str
    lines: Iterable[Line]
    sheet: str | None = None
    notes: list[Notice] = field(default_factory=list)


def best_header(lines: Iterable[Line], score: HeaderScore) -> tuple[int, int]:
    """The score and the width of the best header."""
    top = islice(lines, HEADER_DEPTH)
    return max(((score(cells), len(cells)) for _, cells in top), default=(0, 0))


def ranges(numbers: Iterable[int], most: int = 12) -> str:
    """Row numbers as a reader wants them: 1-4, 7, 9-10."""
    spans: list[list[int]] = []
    for number in sorted(numbers):
        if spans and number <= spans[-1][1] + 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    texts = [str(first) if first == last else f"{first}-{last}" for first, last in spans[:most]]
    return ", ".join(texts) + (" and more" if spans[most:] else "")


def rows_named(numbers: Sequence[int]) -> str:
    """'row 3' or 'rows 3-5'."""
    return f"{'rows' if len(numbers) > 1 else 'row'} {ranges(numbers)}"
