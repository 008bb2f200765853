"""Many variants of one case, on any executor, with a journal from which to resume."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.errors import BedModelError, InputError, SolveError
from bedmodel.solver.results.result import SCALARS
from bedmodel.solver.run import require_case, solve_summary
from bedmodel.studies import codes
from bedmodel.studies.common import Study
from bedmodel.studies.sweep_plan import Plan, Value, plan_grid, plan_rows
from bedmodel.version import __version__

TEXTS = ("warning_codes", "regime", "warnings", "error")
#: A finished case: its index, its numbers in the order of SCALARS, and its TEXTS.
Record = list[Any]
_LARGEST_BATCH = 25
_MOST_PENDING = 512


@dataclass(frozen=True, kw_only=True, eq=False)
class Sweep(Study):
    """`columns` has an array of the plan's shape for each number of `run`, and for TEXTS.

    A case that failed has NaN for its numbers, and its reason under "error".
    """

    cases: int
    failed: int
    resumed: int
    columns: dict[str, NDArray[Any]] = field(repr=False)
    plan: Plan = field(repr=False)
    case: Case = field(repr=False)

    def rows(self) -> Iterator[dict[str, Any]]:
        """Each case's varied values and results."""
        flat = {name: column.ravel() for name, column in self.columns.items()}
        for index in range(self.cases):
            yield self.plan.row(index) | {name: column[index] for name, column in flat.items()}


def variant(case: Case, row: dict[str, Value]) -> Case:
    """The case of one row."""
    given = {key: value for key, value in row.items() if value is not None}
    return case.with_values(keys.values_from_si(given))


def solve_batch(case: Case, batch: list[tuple[int, dict[str, Value]]]) -> list[Record]:
    """Solve some variants of a case. This is what a worker runs."""
    records = []
    for index, row in batch:
        try:
            run = solve_summary(variant(case, row))
        except BedModelError as error:
            numbers = [None for _ in SCALARS]
            texts = {"error": str(error).replace("\n", " | ")}
        else:
            numbers = [getattr(run, name) for name in SCALARS]
            texts = {
                "warning_codes": " | ".join(run.warning_codes),
                "regime": run.regime,
                "warnings": " | ".join(run.warnings),
            }
        records.append([index, *numbers, *(texts.get(name, "") for name in TEXTS)])
    return records


class _Journal:
    """A file of finished cases, one line for each batch, under a line that names the sweep."""

    def __init__(self, path: Path, file: BinaryIO, case: Case, plan: Plan) -> None:
        self._path, self._file = path, file
        identity = json.dumps([__version__, case.to_dict(), plan.values, plan.grid])
        self._head = f"bedmodel sweep {hashlib.sha256(identity.encode()).hexdigest()}\n".encode()

    def finished(self) -> Iterator[list[Record]]:
        """The batches of an earlier attempt. A line that was cut short is dropped."""
        file = self._file
        file.seek(0)
        if (head := file.readline(len(self._head))) not in (b"", self._head):
            raise InputError(
                f"{self._path} is not the journal of this sweep, so it is left alone; delete it to "
                "start afresh, or choose another output name"
            )
        end = len(head)
        with suppress(ValueError):
            for line in file:
                if line.endswith(b"\n"):
                    yield json.loads(line)
                    end += len(line)
        file.truncate(end)
        if not head:
            file.write(self._head)

    def add(self, records: list[Record]) -> None:
        """Keep a batch."""
        self._file.write(json.dumps(records).encode() + b"\n")
        self._file.flush()


def _solve_all(
    case: Case, plan: Plan, todo: list[int], executor: Executor | None
) -> Iterator[list[Record]]:
    size = 1 if case.transient else max(1, min(_LARGEST_BATCH, len(todo) // 64))
    batches = (
        [(index, plan.row(index)) for index in todo[start : start + size]]
        for start in range(0, len(todo), size)
    )
    if executor is None:
        yield from (solve_batch(case, batch) for batch in batches)
        return
    pending: set[Future[list[Record]]] = set()
    try:
        while True:
            for batch in batches:
                pending.add(executor.submit(solve_batch, case, batch))
                if len(pending) >= _MOST_PENDING:
                    break
            if not pending:
                return
            done, pending = wait(pending, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in done)
    except BrokenExecutor:
        raise SolveError("a worker of the sweep died; run it again to resume") from None
    finally:
        for future in pending:
            future.cancel()


def sweep(
    case: Case,
    grid: Mapping[str, str | Iterable[object]] | None = None,
    *,
    rows: Sequence[Mapping[str, object]] | None = None,
    executor: Executor | None = None,
    journal: str | os.PathLike[str] | None = None,
    progress: Callable[[float], None] | None = None,
) -> Sweep:
    """Solve every combination of a `grid`, such as {"flow.velocity": [0.1, 0.2]}, or some `rows`.

    The cases run on the `executor`, or else one by one in this process. Finished cases are kept
    in the file `journal`, and a later call with the same arguments goes on from there.
    """
    require_case(case)
    if (grid is None) == (rows is None):
        raise InputError("give a sweep either a grid (--vary) or rows (--table)")
    plan = plan_rows(rows or []) if grid is None else plan_grid(grid)
    numbers = np.full((len(plan), len(SCALARS)), np.nan)
    texts = np.full((len(plan), len(TEXTS)), "", dtype=object)
    waiting = np.ones(len(plan), bool)

    def take(records: list[Record]) -> int:
        for index, *values in records:
            numbers[index], texts[index] = values[: len(SCALARS)], values[len(SCALARS) :]
            waiting[index] = False
        return len(records)

    try:
        with ExitStack() as stack:
            log = None
            if journal is not None:
                log = _Journal(Path(journal), stack.enter_context(open(journal, "a+b")), case, plan)
            count = resumed = sum(map(take, log.finished())) if log else 0
            for records in _solve_all(case, plan, np.flatnonzero(waiting).tolist(), executor):
                count += take(records)
                if log:
                    log.add(records)
                if progress:
                    progress(count / len(plan))
    except OSError as error:
        raise InputError(
            f"cannot write {journal}: {error.strerror}; mend that and resume"
        ) from None
    columns: dict[str, NDArray[Any]] = {
        name: column.reshape(plan.shape)
        for name, column in zip((*SCALARS, *TEXTS), (*numbers.T, *texts.T), strict=True)
    }
    notes = []
    if warned := [text for text in columns["warnings"].flat if text]:
        notes.append(
            codes.POINTS_WARNED(f"{len(warned)} cases have warnings, such as: {warned[0]}")
        )
    if errors := [text for text in columns["error"].flat if text]:
        notes.append(codes.POINTS_FAILED(f"{len(errors)} cases failed, such as: {errors[0]}"))
    return Sweep(
        answer=f"{len(plan) - len(errors)} of {len(plan)} cases have a result.",
        warnings=tuple(notes),
        cases=len(plan),
        failed=len(errors),
        resumed=resumed,
        columns=columns,
        plan=plan,
        case=case,
    )
