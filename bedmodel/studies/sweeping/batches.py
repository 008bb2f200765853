"""Solving a sweep's cases in batches, here or on an executor."""

from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import suppress
from itertools import islice
from typing import Any

from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.errors import BedModelError, SolveError
from bedmodel.solver.results.result import SCALARS
from bedmodel.solver.run import solve_summary
from bedmodel.studies.sweeping.plan import Plan, Value

TEXTS = ("warning_codes", "regime", "warnings", "error")
#: A finished case: its index, its numbers in the order of SCALARS, and its TEXTS.
Record = list[Any]
Batch = list[tuple[int, dict[str, Value]]]
_LARGEST_BATCH = 25
_MOST_PENDING = 512
#: An executor that shuts down may cancel its futures without waking those who wait for them.
_SECONDS_BETWEEN_LOOKS = 0.5


class WorkersError(SolveError):
    """The executor lost a worker or a batch, or takes no more work."""


def variant(case: Case, row: dict[str, Value]) -> Case:
    """The case of one row."""
    given = {key: value for key, value in row.items() if value is not None}
    return case.with_values(keys.values_from_si(given))


def solve_batch(case: Case, batch: Batch) -> list[Record]:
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


def solve_all(
    case: Case, plan: Plan, todo: list[int], executor: Executor | None
) -> Generator[list[Record], None, None]:
    """The cases with some indices, batch by batch as they finish."""
    size = 1 if case.transient else max(1, min(_LARGEST_BATCH, len(todo) // 64))
    batches = (
        [(index, plan.row(index)) for index in todo[start : start + size]]
        for start in range(0, len(todo), size)
    )
    if executor is None:
        yield from (solve_batch(case, batch) for batch in batches)
    else:
        yield from _solve_on(executor, case, batches)


def _solve_on(executor: Executor, case: Case, batches: Iterator[Batch]) -> Iterator[list[Record]]:
    """Each kind of executor fails with exceptions of its own, so any of them counts."""
    pending: set[Future[list[Record]]] = set()
    failure: Exception | None = None
    try:
        while failure is None:
            try:
                for batch in islice(batches, _MOST_PENDING - len(pending)):
                    pending.add(executor.submit(solve_batch, case, batch))
            except Exception as error:
                failure = error
            if not pending:
                break
            wait(pending, _SECONDS_BETWEEN_LOOKS, FIRST_COMPLETED)
            for future in [future for future in pending if future.done()]:
                pending.remove(future)
                try:
                    records = future.result()
                except Exception as error:
                    failure = failure or error
                else:
                    yield records
    finally:
        for future in pending:
            with suppress(Exception):
                future.cancel()
    if failure is not None:
        reason = f"{type(failure).__name__}: {failure}".splitlines()[0].removesuffix(": ")
        raise WorkersError(f"the sweep's workers died or were shut down ({reason})") from failure
