"""A fault of a case, and what the checks that find them share.

The checks also run on a case in which some keys could not be read, so that a file's errors come
all at once. Such a key holds NaN: it counts as given, and every comparison with it is false.
"""

from typing import NamedTuple

ROUNDING = 1 + 1e-9


class Fault(NamedTuple):
    """What is wrong with a key, and the cure."""

    key: str
    text: str


def unread(section: object, *names: str) -> bool:
    """Whether any of some keys could not be read."""
    return any((value := getattr(section, name)) != value for name in names)
