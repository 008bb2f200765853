"""Heat transfer along a tube that holds a packed, fluidized or semifluidized bed.

Names are imported when they are first used, so that `bedmodel --help` loads no numerics.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from bedmodel.errors import BedModelError, InputError, SolveError
from bedmodel.version import __version__

if TYPE_CHECKING:
    from bedmodel.case.examples import load_example
    from bedmodel.case.reading import load_case
    from bedmodel.case.schema import Case
    from bedmodel.lab.comparison import compare
    from bedmodel.lab.factorial import fit_factorial
    from bedmodel.lab.fitting import fit
    from bedmodel.lab.reduction import reduce
    from bedmodel.output.figures.plots import plot
    from bedmodel.output.files.case_files import save_design
    from bedmodel.output.files.hdf5 import load_result, save_result, solve_to_file
    from bedmodel.output.files.sweep_files import save_sweep
    from bedmodel.output.report.html import report
    from bedmodel.solver.results.result import Result
    from bedmodel.solver.run import solve
    from bedmodel.studies.confidence import with_band
    from bedmodel.studies.curves import curve
    from bedmodel.studies.design.study import design
    from bedmodel.studies.linear_check import linearity
    from bedmodel.studies.semifluidization import semifluid
    from bedmodel.studies.sizing import size
    from bedmodel.studies.sweeping.sweeps import sweep
    from bedmodel.tables.reading import read_table
    from bedmodel.validation.evidence import validate

_HOMES = {
    "Case": "case.schema",
    "Result": "solver.results.result",
    "compare": "lab.comparison",
    "curve": "studies.curves",
    "design": "studies.design.study",
    "fit": "lab.fitting",
    "fit_factorial": "lab.factorial",
    "linearity": "studies.linear_check",
    "load_case": "case.reading",
    "load_example": "case.examples",
    "load_result": "output.files.hdf5",
    "plot": "output.figures.plots",
    "read_table": "tables.reading",
    "reduce": "lab.reduction",
    "report": "output.report.html",
    "save_design": "output.files.case_files",
    "save_result": "output.files.hdf5",
    "save_sweep": "output.files.sweep_files",
    "semifluid": "studies.semifluidization",
    "size": "studies.sizing",
    "solve": "solver.run",
    "solve_to_file": "output.files.hdf5",
    "sweep": "studies.sweeping.sweeps",
    "validate": "validation.evidence",
    "with_band": "studies.confidence",
}

__all__ = [
    "BedModelError",
    "Case",
    "InputError",
    "Result",
    "SolveError",
    "__version__",
    "compare",
    "curve",
    "design",
    "fit",
    "fit_factorial",
    "linearity",
    "load_case",
    "load_example",
    "load_result",
    "plot",
    "read_table",
    "reduce",
    "report",
    "save_design",
    "save_result",
    "save_sweep",
    "semifluid",
    "size",
    "solve",
    "solve_to_file",
    "sweep",
    "validate",
    "with_band",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'bedmodel' has no attribute '{name}'")
    return getattr(import_module(f"bedmodel.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
