"""The data rows of a table, from the quantities of its parts."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import overload

from bedmodel.case.standard_volumes import StandardRate
from bedmodel.tables.combining import Combined
from bedmodel.tables.measurements import Row


class Rows(Sequence[Row]):
    """Rows that are made when they are asked for, so that a long table stays in its arrays."""

    def __init__(self, parts: list[Combined], count: int) -> None:
        self._parts, self._count = parts, count

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> Row: ...

    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...

    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        numbers = range(1, self._count + 1)
        if isinstance(index, slice):
            return [self._row(number) for number in numbers[index]]
        return self._row(numbers[index])

    def _row(self, number: int) -> Row:
        part = self._parts[bisect_right(self._parts, number, key=lambda p: p.first_row) - 1]
        place, row = number - part.first_row, Row(number, {})
        for name, values in part.values.items():
            value, source = float(values[place]), part.sources[name][0]
            if math.isnan(value):
                row.values[name] = source.names.get(place)
            else:
                row.values[name] = (
                    StandardRate(value, source.reference) if source.reference else value
                )
        return row
