"""Doing a study's work in batches, here or on an executor."""

from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import TypeVar

from bedmodel.display import shown_in, shown_system
from bedmodel.errors import SolveError

Batch = TypeVar("Batch")
Done = TypeVar("Done")
_MOST_PENDING = 512
#: An executor that shuts down may cancel its futures without waking those who wait for them.
_SECONDS_BETWEEN_LOOKS = 0.5


class WorkersError(SolveError):
    """The executor lost a worker or a batch, or takes no more work."""


def _worded_in(units: str, work: Callable[[Batch], Done], batch: Batch) -> Done:
    with shown_in(units):
        return work(batch)


def run_batches(
    work: Callable[[Batch], Done], batches: Iterator[Batch], executor: Executor | None
) -> Generator[Done, None, None]:
    """The results of some batches, in the order in which they finish.

    Each kind of executor fails with exceptions of its own, so any of them counts.
    """
    if executor is None:
        yield from map(work, batches)
        return
    work = partial(_worded_in, shown_system(), work)  # a worker starts in SI
    pending: set[Future[Done]] = set()
    failure: Exception | None = None
    try:
        while failure is None:
            try:
                for batch in islice(batches, _MOST_PENDING - len(pending)):
                    pending.add(executor.submit(work, batch))
            except Exception as error:
                failure = error
            if not pending:
                break
            wait(pending, _SECONDS_BETWEEN_LOOKS, FIRST_COMPLETED)
            for future in [future for future in pending if future.done()]:
                pending.remove(future)
                try:
                    done = future.result()
                except Exception as error:
                    failure = failure or error
                else:
                    yield done
    finally:
        for future in pending:
            with suppress(Exception):
                future.cancel()
    if failure is not None:
        reason = f"{type(failure).__name__}: {failure}".splitlines()[0].removesuffix(": ")
        raise WorkersError(f"the workers died or were shut down ({reason})") from failure
