"""Rows that are made when they are asked for, so that a long table stays in its arrays."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

T = TypeVar("T")


class LazyRows(Sequence[T]):
    """What `make` gives for each of some row numbers."""

    def __init__(self, make: Callable[[int], T], numbers: Sequence[int]) -> None:
        self._make, self._numbers = make, numbers

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return [self._make(number) for number in self._numbers[index]]
        return self._make(self._numbers[index])
