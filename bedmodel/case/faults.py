"""A fault of a case, and what the checks that find them share.

The checks also run on a case in which some keys could not be read, so that a file's errors come
all at once. Such a key holds NaN: it counts as given, and every comparison with it is false.
"""

from collections.abc import Iterator
from typing import NamedTuple

from bedmodel.case.keys import lookup
from bedmodel.case.sections import Sections

ROUNDING = 1 + 1e-9


class Fault(NamedTuple):
    """What is wrong with a key, and the cure."""

    key: str
    text: str


def unread(section: object, *names: str) -> bool:
    """Whether any of some keys could not be read."""
    return any((value := getattr(section, name)) != value for name in names)


def exactly_one(case: Sections, section: str, *names: str) -> Iterator[Fault]:
    """The fault of a section that has none of some keys, or several."""
    given = [name for name in names if lookup(case, f"{section}.{name}") is not None]
    if not given:
        yield Fault(section, f"give one of {', '.join(names[:-1])} or {names[-1]}")
    elif len(given) > 1:
        yield Fault(f"{section}.{given[1]}", f"{' and '.join(given)} are both given; keep one")
