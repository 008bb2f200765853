"""Engines: each assembles the linearised balances in its own way and solves them."""

from collections.abc import Callable

from bedmodel.basics import Array
from bedmodel.solver.engines.system import LinearSystem

#: Returns the change of each unknown in each cell that closes the balances.
Engine = Callable[[LinearSystem], Array]


def load_engine(name: str) -> Engine:
    """Import an engine when it is first used."""
    if name == "fipy":
        from bedmodel.solver.engines.fipy import solve
    else:
        from bedmodel.solver.engines.banded import solve
    return solve
