"""Heat transfer along a tube that holds a packed, fluidized or semifluidized bed.

Names are imported when they are first used, so that `bedmodel --help` loads no numerics.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from bedmodel.errors import BedModelError, InputError, SolveError
from bedmodel.version import __version__

if TYPE_CHECKING:
    from bedmodel.case.reading import load_case
    from bedmodel.case.schema import Case
    from bedmodel.output.hdf5 import load_result, save_result
    from bedmodel.output.plots import plot
    from bedmodel.solver.result import Result
    from bedmodel.solver.run import solve

_HOMES = {
    "Case": "case.schema",
    "Result": "solver.result",
    "load_case": "case.reading",
    "load_result": "output.hdf5",
    "plot": "output.plots",
    "save_result": "output.hdf5",
    "solve": "solver.run",
}

__all__ = [
    "BedModelError",
    "Case",
    "InputError",
    "Result",
    "SolveError",
    "__version__",
    "load_case",
    "load_result",
    "plot",
    "save_result",
    "solve",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'bedmodel' has no attribute '{name}'")
    return getattr(import_module(f"bedmodel.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
