"""A sweep as HDF5 with labelled axes, or as CSV."""

import json
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from bedmodel.case import keys
from bedmodel.notices import UNCODED
from bedmodel.output import hdf5
from bedmodel.output.csv_files import heading, write_csv
from bedmodel.output.files import PathLike
from bedmodel.solver.results.result import SCALARS
from bedmodel.studies.sweep_plan import Value
from bedmodel.studies.sweeps import TEXTS, Sweep


def _array(values: tuple[Value, ...]) -> Any:
    if any(isinstance(value, str) for value in values):
        return np.array(["" if v is None else str(v) for v in values], h5py.string_dtype())
    return np.array(values, np.float64)


def _write_hdf5(sweep: Sweep, path: PathLike) -> None:
    plan = sweep.plan
    with hdf5.creating(hdf5.check_output(path, "sweep")) as (file, _):
        hdf5.stamp(file, "sweep", sweep.case)
        file.attrs["summary"] = json.dumps(sweep.to_dict())
        for key, values in plan.values.items():
            file[key] = _array(values)
        if not plan.grid:
            file["row"] = np.arange(1, sweep.cases + 1)
            hdf5.label(file["row"], {"units": "1", "long_name": "row of the table"})
        names = list(plan.values) if plan.grid else ["row"]
        for name in names:
            file[name].make_scale(name)
        scales = [file[name] for name in names]
        for key in plan.values:
            metadata = {"units": keys.unit_of(key) or "1", "long_name": key}
            hdf5.label(file[key], metadata, *([] if plan.grid else scales))
        for name, column in sweep.columns.items():
            file[name] = column if name in SCALARS else column.astype(h5py.string_dtype())
            hdf5.label(file[name], SCALARS.get(name, {"units": "1", "long_name": name}), *scales)


def write_sweep_csv(sweep: Sweep, path: PathLike) -> None:
    """Write one row for each case, in SI and kelvin."""
    header = [heading(key, keys.reader_of(key).unit) for key in sweep.plan.values]
    header += [*(heading(name, about["units"]) for name, about in SCALARS.items()), *TEXTS]
    write_csv(path, header, (row.values() for row in sweep.rows()))


def save_sweep(sweep: Sweep, path: PathLike) -> None:
    """Write a sweep: as CSV if the name ends in .csv, and otherwise as HDF5."""
    (write_sweep_csv if Path(path).suffix.lower() == ".csv" else _write_hdf5)(sweep, path)


def load_sweep_summary(path: PathLike) -> dict[str, Any]:
    """The counts, the answer and the warnings of a stored sweep."""
    with hdf5.reading(path, "sweep") as file:
        stored = dict(json.loads(file.attrs["summary"]))
        stored.setdefault("warning_codes", [UNCODED.name for _ in stored["warnings"]])
        return stored
