"""The ways in which a request fails, and help with wording them."""

from collections.abc import Iterable
from difflib import get_close_matches


class BedModelError(Exception):
    """Base of every error that bedmodel raises on purpose."""


class InputError(BedModelError, ValueError):
    """The input is wrong. The command exits with status 2."""


class SolveError(BedModelError, RuntimeError):
    """The input is valid but has no solution. The command exits with status 1."""


class ImpossibleError(SolveError):
    """The equations have a solution that cannot be, such as a liquid above its boiling point."""


class UnreadableError(ValueError):
    """Says why text is no value, and leaves the cure to the caller, who knows where it stood."""


def with_cure(error: ValueError, cure: str) -> str:
    """An error's text, followed by a cure unless it brings its own."""
    return f"{error}; {cure}" if isinstance(error, UnreadableError) else str(error)


def suggest(word: str, choices: Iterable[str]) -> str:
    """Word the cure for an unknown name: the nearest match, else every choice."""
    names = list(choices)
    near = get_close_matches(word.lower(), names, n=1, cutoff=0.6)
    return f"did you mean '{near[0]}'?" if near else f"use one of: {', '.join(names)}"
