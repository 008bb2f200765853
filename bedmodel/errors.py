"""The ways in which a request fails, and help with wording them."""

from collections.abc import Iterable
from difflib import get_close_matches


class BedModelError(Exception):
    """The base of every error that bedmodel raises on purpose. Its text gives the cure.

    Examples
    --------
    >>> try:
    ...     bedmodel.load_case("missing.toml")
    ... except bedmodel.BedModelError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(BedModelError, ValueError):
    """The input is wrong. It is a ValueError too, and the command exits with status 2.

    Examples
    --------
    >>> try:
    ...     bedmodel.load_example("aghajani-water", {"flow.inlet_temperature": 40})
    ... except bedmodel.InputError as error:
    ...     print(error)
    --set flow.inlet_temperature: a temperature needs its unit; write "40 °C" or "40 K"
    """


class SolveError(BedModelError, RuntimeError):
    """The input is valid but has no solution.

    It is a RuntimeError too, and the command exits with status 1.

    Examples
    --------
    >>> case = bedmodel.load_example("aghajani-water", {"wall.heat_flux": "1 MW/m2"})
    >>> try:
    ...     bedmodel.solve(case)
    ... except bedmodel.SolveError as error:
    ...     print("boil" in str(error))
    True
    """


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
