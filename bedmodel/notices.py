"""Warnings as data: text for people, with a stable code and a subject for programs."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple


class Subject(NamedTuple):
    """What a warning is about: a closure with its key in [models], and some quantities."""

    kind: str | None = None
    closure: str | None = None
    quantities: tuple[str, ...] = ()


_NO_SUBJECT = Subject()


class Notice(str):
    """A warning. Its wording may change between releases, and its `code` does not."""

    code: str
    subject: Subject

    def __new__(cls, text: str, code: str = "uncoded", subject: Subject = _NO_SUBJECT) -> "Notice":
        notice = super().__new__(cls, text)
        notice.code, notice.subject = code, subject
        return notice

    @property
    def kind(self) -> str | None:
        """The key in [models] of the closure that it is about."""
        return self.subject.kind

    @property
    def closure(self) -> str | None:
        """The name of the closure that it is about."""
        return self.subject.closure

    @property
    def quantity(self) -> str | None:
        """The first of the quantities that it is about."""
        return next(iter(self.subject.quantities), None)

    def reworded(self, text: str) -> "Notice":
        """The same warning in other words."""
        return Notice(text, self.code, self.subject)


@dataclass(frozen=True)
class Code:
    """A kind of warning, with what the docs say of it. Each folder has its own in `codes.py`."""

    name: str
    meaning: str
    cure: str

    def __call__(
        self, text: str, *quantities: str, kind: str | None = None, closure: str | None = None
    ) -> Notice:
        """A warning of this kind."""
        return Notice(text, self.name, Subject(kind, closure, quantities))

    def marks(self, notice: Notice) -> bool:
        """Whether a warning is of this kind."""
        return notice.code == self.name


UNCODED = Code(
    "uncoded",
    "The warning comes from a file of format 1, which holds no codes.",
    "Read its text, or run the file again.",
)


def codes_of(notices: Iterable[Notice]) -> tuple[str, ...]:
    """The code of each warning."""
    return tuple(notice.code for notice in notices)
