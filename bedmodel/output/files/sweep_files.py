"""A sweep as HDF5 with labelled axes, or as CSV."""

import json
from pathlib import Path
from typing import Any

import h5py

from bedmodel.case import keys
from bedmodel.interrupts import interrupts_held
from bedmodel.notices import UNCODED
from bedmodel.output.files import hdf5
from bedmodel.output.files.csv_files import heading, write_csv
from bedmodel.output.files.writing import PathLike
from bedmodel.solver.results.result import SCALARS
from bedmodel.studies.sweeping.batches import TEXTS
from bedmodel.studies.sweeping.sweeps import Sweep


@interrupts_held()
def _fill(file: Any, sweep: Sweep) -> None:
    hdf5.stamp(file, "sweep", sweep.case)
    file.attrs["summary"] = json.dumps(sweep.to_dict())
    variables = sweep.variables()
    for name, (axes, values, _) in variables.items():
        file[name] = values.astype(h5py.string_dtype()) if values.dtype == object else values
        if axes == (name,):
            file[name].make_scale(name)
    for name, (axes, _, labels) in variables.items():
        hdf5.label(file[name], labels, *(file[axis] for axis in axes if axis != name))


def write_sweep_csv(sweep: Sweep, path: PathLike) -> None:
    """Write one row for each case, in SI and kelvin."""
    header = [heading(key, keys.reader_of(key).unit) for key in sweep.plan.values]
    header += [*(heading(name, about["file_units"]) for name, about in SCALARS.items()), *TEXTS]
    write_csv(path, header, (row.values() for row in sweep.rows()))


def save_sweep(sweep: Sweep, path: PathLike) -> None:
    """Write a sweep, in SI and kelvin.

    Parameters
    ----------
    sweep : Sweep
        What `sweep` returned.
    path : str or path
        A name that ends in .csv gives a row for each case, and any other gives HDF5 with labelled
        axes, which xarray opens. Only an earlier sweep is replaced.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If the path cannot be written, or holds something else.

    Examples
    --------
    >>> case = bedmodel.load_example("aghajani-water")
    >>> bedmodel.save_sweep(bedmodel.sweep(case, {"flow.velocity": [0.1, 0.2]}), "sweep.csv")
    >>> with open("sweep.csv", encoding="utf-8") as file:
    ...     [line.partition(",")[0] for line in file]
    ['flow.velocity [m/s]', '0.1', '0.2']
    """
    if Path(path).suffix.lower() == ".csv":
        return write_sweep_csv(sweep, path)
    with hdf5.creating(hdf5.check_output(path, "sweep")) as (file, _):
        _fill(file, sweep)


def load_sweep_summary(path: PathLike) -> dict[str, Any]:
    """The counts, the answer and the warnings of a stored sweep."""
    with hdf5.reading(path, "sweep") as file:
        stored = dict(hdf5.decoded(file, "summary"))
        stored.setdefault("warning_codes", [UNCODED.name for _ in stored["warnings"]])
        return stored
