"""Heat transfer along a tube that holds a packed, fluidized or semifluidized bed.

Names are imported when they are first used, so that `bedmodel --help` loads no numerics.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from bedmodel.errors import BedModelError as BedModelError
from bedmodel.errors import InputError as InputError
from bedmodel.errors import SolveError as SolveError
from bedmodel.version import __version__ as __version__

if TYPE_CHECKING:
    from bedmodel.case.examples import load_example as load_example
    from bedmodel.case.reading import load_case as load_case
    from bedmodel.case.schema import Case as Case
    from bedmodel.display import shown_in as shown_in
    from bedmodel.lab.comparison import compare as compare
    from bedmodel.lab.factorial import fit_factorial as fit_factorial
    from bedmodel.lab.fitting import fit as fit
    from bedmodel.lab.reduction import reduce as reduce
    from bedmodel.output.figures.plots import plot as plot
    from bedmodel.output.files.case_files import save_design as save_design
    from bedmodel.output.files.hdf5 import load_result as load_result
    from bedmodel.output.files.hdf5 import save_result as save_result
    from bedmodel.output.files.hdf5 import solve_to_file as solve_to_file
    from bedmodel.output.files.sweep_files import save_sweep as save_sweep
    from bedmodel.output.report.html import report as report
    from bedmodel.solver.results.result import Result as Result
    from bedmodel.solver.run import solve as solve
    from bedmodel.studies.curves import curve as curve
    from bedmodel.studies.design.study import design as design
    from bedmodel.studies.linear_check import linearity as linearity
    from bedmodel.studies.semifluid.study import semifluid as semifluid
    from bedmodel.studies.sizing.study import size as size
    from bedmodel.studies.sweeping.sweeps import sweep as sweep
    from bedmodel.studies.uncertainty.bands import with_band as with_band
    from bedmodel.studies.uncertainty.study import uncertainty as uncertainty
    from bedmodel.tables.reading import read_table as read_table
    from bedmodel.validation.evidence import validate as validate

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
    "semifluid": "studies.semifluid.study",
    "shown_in": "display",
    "size": "studies.sizing.study",
    "solve": "solver.run",
    "solve_to_file": "output.files.hdf5",
    "sweep": "studies.sweeping.sweeps",
    "uncertainty": "studies.uncertainty.study",
    "validate": "validation.evidence",
    "with_band": "studies.uncertainty.bands",
}

if not TYPE_CHECKING:  # A type checker cannot read this list, and goes by the imports above.
    __all__ = ["BedModelError", "InputError", "SolveError", "__version__", *_HOMES]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'bedmodel' has no attribute '{name}'")
    return getattr(import_module(f"bedmodel.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(globals()["__all__"])
