"""Matplotlib without the user's settings. Import this before Matplotlib itself."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from bedmodel.environment import variables_hidden
from bedmodel.errors import InputError

_LOCK = threading.RLock()


def _load() -> None:
    """Import Matplotlib, which would refuse to start with a backend that is not installed."""
    try:
        with variables_hidden("MPLBACKEND"):
            import matplotlib
    except UnicodeDecodeError:
        raise InputError(
            "Matplotlib cannot read your matplotlibrc file; save it as UTF-8, or remove it"
        ) from None
    if backend := os.environ.get("MPLBACKEND"):
        with suppress(ValueError):  # Our figures need no backend, but the caller's own may.
            matplotlib.rcParams["backend"] = backend


if "matplotlib" not in sys.modules:
    _load()


@contextmanager
def default_style() -> Iterator[None]:
    """Matplotlib's own defaults during a block, whatever a matplotlibrc or the caller has set."""
    import matplotlib

    defaults: Any = matplotlib.rcParamsDefault
    style = {key: defaults[key] for key in defaults if key != "backend"}
    with _LOCK, matplotlib.rc_context(style):
        yield
