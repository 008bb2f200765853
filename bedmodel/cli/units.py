"""The option --units: what is printed and drawn follows it, and files and JSON stay in SI."""

import inspect
from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar
from functools import wraps
from typing import Annotated, Any, TypeVar

from typer import Option

from bedmodel.display import shown_in, shown_system

Found = TypeVar("Found")
Units = Annotated[
    str, Option(metavar="si|us", help="The units to print and draw in. Files and JSON stay in SI.")
]
_asked = ContextVar("asked units", default="si")


def with_units(command: Callable[..., None]) -> Callable[..., None]:
    """A command that also takes --units. With --json its texts are worded in SI all the same."""

    @wraps(command)
    def run(*, units: str, **options: Any) -> None:
        token = _asked.set(units)
        try:
            with shown_in(units), shown_in("si" if options.get("as_json") else units):
                command(**options)
        finally:
            _asked.reset(token)

    own = inspect.signature(command)
    added = inspect.Parameter(
        "units", inspect.Parameter.KEYWORD_ONLY, default="si", annotation=Units
    )
    vars(run)["__signature__"] = own.replace(parameters=[*own.parameters.values(), added])
    run.__annotations__ = command.__annotations__ | {"units": Units}
    return run


def asked_units() -> AbstractContextManager[None]:
    """The units of --units, for a figure or a page: these follow it even beside --json."""
    return shown_in(_asked.get())


def in_si(found: Found, find: Callable[[], Found]) -> Found:
    """What was found, for a file. Its texts are worded as it is found, so US ones need a rerun."""
    if shown_system() == "si":
        return found
    with shown_in("si"):
        return find()
