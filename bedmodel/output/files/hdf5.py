"""The result file.

h5py loses a Ctrl-C that arrives while it works, so every use of it holds interrupts back.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from bedmodel.basics import Array
from bedmodel.case.schema import Case
from bedmodel.display import printable
from bedmodel.errors import InputError, SolveError
from bedmodel.interrupts import interrupts_held
from bedmodel.notices import UNCODED, Notice, Subject
from bedmodel.output.files.writing import PathLike, Shield, check_target, replacing
from bedmodel.solver.results.result import (
    DATASETS,
    Band,
    Fields,
    Interval,
    Result,
    Summary,
    arrays_of,
    axes_of,
    summary_values,
)
from bedmodel.solver.run import stream
from bedmodel.solver.transient.integration import Progress
from bedmodel.solver.transient.recording import output_times
from bedmodel.version import __version__

FORMAT_VERSION = 3
#: As many times of a transient as a figure can show.
PLOTTED_TIMES = 601
SIGNATURE = b"\x89HDF\r\n\x1a\n"


def is_hdf5(path: PathLike) -> bool:
    """Whether a path is a regular file that starts as an HDF5 file does."""
    try:
        if not Path(path).is_file():
            return False
        with Path(path).open("rb") as file:
            return file.read(len(SIGNATURE)) == SIGNATURE
    except OSError:
        return False


@contextmanager
def _opened(path: PathLike) -> Iterator[Any]:
    """Open through Python, so that another program's lock on the file is no obstacle."""
    with interrupts_held(), Path(path).open("rb") as raw, h5py.File(raw, "r") as file:
        yield file


def attribute(file: Any, name: str) -> str:
    """An attribute as text. netCDF, and so xarray, saves text as bytes and numbers as arrays."""
    value = file.attrs[name]
    if isinstance(value, h5py.Empty):
        return ""
    if isinstance(value, np.ndarray):
        value = value.item()
    return value.decode() if isinstance(value, bytes) else str(value)


def decoded(file: Any, name: str) -> Any:
    """An attribute that holds JSON."""
    return json.loads(attribute(file, name))


def _is_stamped(file: Any) -> bool:
    return "bedmodel_version" in file.attrs and "format_version" in file.attrs


def _is_saved_again(file: Any) -> bool:
    """Whether netCDF wrote the file. It may then hold less than we wrote, or the user's work."""
    return "_NCProperties" in file.attrs


def content_of(path: PathLike) -> str | None:
    """'result' or 'sweep' for a file that bedmodel wrote, and None for any other."""
    try:
        with _opened(path) as file:
            return attribute(file, "content") if _is_stamped(file) else None
    except (OSError, KeyError, ValueError, RuntimeError, OverflowError):
        return None


def check_output(path: PathLike, content: str = "result") -> Path:
    """Refuse to write over anything but an earlier file of the same content."""

    def is_ours(old: Path) -> bool:
        if content_of(old) != content:
            return False
        with _opened(old) as file:
            return not _is_saved_again(file)

    return check_target(path, f"a {content} that bedmodel wrote", is_ours)


@contextmanager
def creating(path: Path) -> Iterator[tuple[Any, Shield]]:
    """A new HDF5 file that takes the place of a path once it is whole, and its shield."""
    with replacing(path) as raw, ExitStack() as stack:
        shield = Shield(raw)
        stack.callback(shield.check)
        with interrupts_held():
            file = h5py.File(shield, "w", track_order=True)
            stack.callback(interrupts_held()(file.close))
        yield file, shield


def stamp(file: Any, content: str, case: Case) -> None:
    """Record what made a file."""
    file.attrs.update(
        format_version=FORMAT_VERSION,
        bedmodel_version=__version__,
        content=content,
        title=printable(case.title),
        case=json.dumps(case.to_dict()),
    )


def label(dataset: Any, metadata: Mapping[str, str], *scales: Any) -> None:
    """Give a dataset its unit, its name and its dimension scales."""
    dataset.attrs.update(units=metadata["units"], long_name=metadata["long_name"])
    for dimension, scale in zip(dataset.dims, scales, strict=False):
        dimension.attach_scale(scale)


@interrupts_held()
def _write(file: Any, case: Case, summary: Summary, arrays: Mapping[str, Array]) -> None:
    """Write a result, and label its arrays along with those that are in the file already."""
    stamp(file, "result", case)
    file.attrs.update(
        summary=json.dumps(summary.to_dict()),
        closures=json.dumps(summary.closures),
        warnings=json.dumps(summary.warnings),
        warning_codes=json.dumps(summary.warning_codes),
        warning_subjects=json.dumps([notice.subject._asdict() for notice in summary.warnings]),
    )
    for name, values in arrays.items():
        file[name] = values
        if DATASETS[name]["axis"] == "scale":
            file[name].make_scale(name)
    for name in file:
        scales = [file[axis] for axis in axes_of(name, "time" in file) if axis != name]
        label(file[name], DATASETS[name], *scales)


def save_result(result: Result, path: PathLike) -> None:
    """Write a result, with its case, to an HDF5 file.

    Parameters
    ----------
    result : Result
        What `solve` or `with_band` returned.
    path : str or path
        The file. An earlier result there is replaced in one step, and any other file is left alone.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If this is no result, or the path cannot be written or holds something else.

    Examples
    --------
    >>> result = bedmodel.solve(bedmodel.load_example("aghajani-water"))
    >>> bedmodel.save_result(result, "result.h5")
    >>> bedmodel.load_result("result.h5").heat_duty == result.heat_duty
    True
    """
    if not isinstance(result, Result):
        raise InputError("this takes a Result; for a sizing give its .result, or use save_sweep")
    with creating(check_output(path)) as (file, _):
        _write(file, result.case, Summary(**summary_values(result)), arrays_of(result))


def solve_to_file(case: Case, path: PathLike, *, progress: Progress | None = None) -> Summary:
    """Solve a case into a result file. A transient's fields go to the disk as they are made.

    Parameters
    ----------
    case : Case
        What to solve.
    path : str or path
        The HDF5 file. An earlier result there is replaced once the new one is whole.
    progress : callable, optional
        Is called with the share of a transient that is done, from 0 to 1.

    Returns
    -------
    Summary
        A result's single values, in SI and kelvin. `load_result` reads the fields.

    Raises
    ------
    InputError
        If the case cannot be built, or the path cannot be written or holds something else.
    SolveError
        If the case has no solution, or one in which a fluid would boil or freeze.

    Examples
    --------
    >>> summary = bedmodel.solve_to_file(bedmodel.load_example("aghajani-water"), "result.h5")
    >>> round(summary.heat_duty, 1)
    603.2
    """
    written = 0

    @interrupts_held()
    def append(batch: Fields) -> None:
        nonlocal written
        for name, rows in arrays_of(batch).items():
            if case.transient is None:
                file[name] = rows
                continue
            if not written:
                file.create_dataset(name, (len(output_times(case.transient)), rows.shape[1]), "f8")
            file[name][written : written + len(rows)] = rows
        written += len(batch.fluid_temperature)
        shield.check()

    with creating(check_output(path)) as (file, shield):
        summary, grid, history = stream(case, append, progress)
        _write(file, case, summary, arrays_of(grid) | arrays_of(history))
    return summary


@contextmanager
def reading(path: PathLike, content: str = "result") -> Iterator[Any]:
    """Open one of our files, and word whatever is wrong with it."""
    if not is_hdf5(path):
        found = "is not an HDF5 file" if Path(path).exists() else "does not exist"
        raise InputError(f"{path} {found}; give a file that `bedmodel run -o` wrote")
    saved_again = False
    try:
        with _opened(path) as file:
            if not _is_stamped(file):
                raise InputError(
                    f"{path} is not a bedmodel {content}; give one that bedmodel wrote"
                )
            if (version := int(attribute(file, "format_version"))) > FORMAT_VERSION:
                raise InputError(
                    f"{path} has format version {version}, which is newer than the version "
                    f"{FORMAT_VERSION} that this release reads; upgrade bedmodel"
                )
            if (found := attribute(file, "content")) != content:
                raise InputError(f"{path} holds a {found}; give a {content}")
            saved_again = _is_saved_again(file)
            yield file
    except InputError:
        raise
    except MemoryError:
        raise SolveError(
            f"{path} does not fit into memory; read fewer times with load_result's most_times, or "
            "open it with xarray"
        ) from None
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, OverflowError):
        if saved_again:
            raise InputError(
                f"{path} was changed by another program, such as xarray, and is not a whole "
                f"bedmodel {content}; give the file that bedmodel wrote"
            ) from None
        raise InputError(
            f"{path} is truncated or damaged; copy it again, or run its case again"
        ) from None


def _warnings(file: Any, texts: list[str]) -> tuple[Notice, ...]:
    if attribute(file, "format_version") == "1":
        return tuple(map(UNCODED, texts))
    codes, subjects = decoded(file, "warning_codes"), decoded(file, "warning_subjects")
    return tuple(
        Notice(text, code, Subject(about["kind"], about["closure"], tuple(about["quantities"])))
        for text, code, about in zip(texts, codes, subjects, strict=True)
    )


def _summary_values(file: Any) -> dict[str, Any]:
    stored = decoded(file, "summary")
    values = {item.name: stored[item.name] for item in fields(Summary) if item.name in stored}
    band = values.get("band")
    return values | {
        "warnings": _warnings(file, values["warnings"]),
        "band": band and Band(**band),
        "bands": {key: Interval(**ends) for key, ends in values.get("bands", {}).items()},
    }


def load_summary(path: PathLike) -> tuple[str, Summary]:
    """The title and the summary of a result file."""
    with reading(path) as file:
        return attribute(file, "title"), Summary(**_summary_values(file))


def stored_case(path: PathLike) -> dict[str, Any]:
    """The case of a result or sweep file, as raw data."""
    with reading(path, content_of(path) or "result") as file:
        return dict(decoded(file, "case"))


def _check_datasets(file: Any, case: Case) -> None:
    """Raise ValueError if another program has cut, turned, packed or converted a dataset."""
    cells = len(file["z_faces"]) - 1
    times = (len(output_times(case.transient)),) if case.transient else ()
    shapes = {"z": (cells,), "z_faces": (cells + 1,), "time": times}
    for name in (name for name in DATASETS if name in file):
        dataset, about = file[name], DATASETS[name]
        shape = shapes.get(name, times if about["axis"] == "time" else (*times, cells))
        packed = "scale_factor" in dataset.attrs or "add_offset" in dataset.attrs
        filled = not np.isnan(dataset.attrs.get("_FillValue", np.nan)).all()
        converted = attribute(dataset, "units") != about["units"]
        if dataset.shape != shape or packed or filled or converted:
            raise ValueError(name)


def load_result(path: PathLike, most_times: int | None = None) -> Result:
    """Read a result file of this release or an earlier one.

    Parameters
    ----------
    path : str or path
        The HDF5 file.
    most_times : int, optional
        Thin a transient to this many times, evenly spread. By default all are read.

    Returns
    -------
    Result
        The summary, the fields and the case, in SI and kelvin.

    Raises
    ------
    InputError
        If the file is missing, damaged, of a newer format, or no result of bedmodel's.
    SolveError
        If it does not fit into memory.

    Examples
    --------
    >>> _ = bedmodel.solve_to_file(bedmodel.load_example("aghajani-water"), "result.h5")
    >>> stored = bedmodel.load_result("result.h5")
    >>> stored.regime, stored.case.tube.diameter
    ('fluidized', 0.024)
    """
    with reading(path) as file:
        case = Case(**decoded(file, "case"))
        if _is_saved_again(file):
            _check_datasets(file, case)
        rows: Any = ()
        if most_times and "time" in file and len(file["time"]) > most_times:
            rows = np.linspace(0, len(file["time"]) - 1, most_times).round().astype(int)
        arrays = {
            name: file[name][() if name in ("z", "z_faces") else rows]
            for name in DATASETS
            if name in file
        }
        return Result(case=case, **_summary_values(file), **arrays)
