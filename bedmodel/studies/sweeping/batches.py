"""Solving a sweep's cases in batches, here or on an executor."""

from collections.abc import Generator
from concurrent.futures import Executor
from functools import partial
from typing import Any

from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.errors import BedModelError
from bedmodel.solver.results.result import SCALARS
from bedmodel.solver.run import solve_summary
from bedmodel.studies.parallel import run_batches
from bedmodel.studies.sweeping.plan import Plan, Value

TEXTS = ("warning_codes", "regime", "warnings", "error")
#: A finished case: its index, its numbers in the order of SCALARS, and its TEXTS.
Record = list[Any]
Batch = list[tuple[int, dict[str, Value]]]
_LARGEST_BATCH = 25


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
    return run_batches(partial(solve_batch, case), batches, executor)
