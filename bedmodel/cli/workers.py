"""The processes on which a command solves many cases."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from bedmodel.cli.common import note
from bedmodel.errors import InputError

#: Python cannot wait for more processes than this on Windows.
MOST_ON_WINDOWS = 61
#: The open files that each worker costs, and those that are kept free for everything else.
_FILES_PER_WORKER, _SPARE_FILES = 2, 32


def _serve_parent() -> None:
    """Leave Ctrl-C to the parent, and end with it however it ends."""
    from multiprocessing import parent_process

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def worker_count(wanted: int | None) -> int:
    """How many workers to start: those wanted, or else one for each core that can have one."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = wanted or cores or 1
    if sys.platform == "win32":
        if wanted and wanted > MOST_ON_WINDOWS:
            note(f"using {MOST_ON_WINDOWS} workers, which is the most that Windows allows")
        return min(count, MOST_ON_WINDOWS)
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    if limit == resource.RLIM_INFINITY:
        return count
    most = max(1, (limit - _SPARE_FILES) // _FILES_PER_WORKER)
    if wanted and wanted > most:
        raise InputError(
            f"--workers {wanted}: the limit of {limit} open files allows {most} workers; ask for "
            "no more, or raise the limit with `ulimit -n`"
        )
    return min(count, most)


@contextmanager
def worker_pool(wanted: int | None) -> Iterator[Executor | None]:
    """A pool that has started, or None if this process is to do the work."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import active_children

    if (count := worker_count(wanted)) == 1:
        yield None
        return
    others = set(active_children())

    def stop_workers() -> None:
        for worker in set(active_children()) - others:
            worker.kill()
            worker.join()

    try:
        pool = ProcessPoolExecutor(count, initializer=_serve_parent)
        pool.submit(int).result()
    except (OSError, RuntimeError) as error:
        stop_workers()  # A pool that is half started would wait for them for ever.
        raise InputError(
            f"--workers {count}: the system cannot start that many workers ({error}); ask for "
            "fewer, or for 1"
        ) from None
    except KeyboardInterrupt:
        stop_workers()
        raise
    try:
        yield pool
    except BaseException:
        for worker in set(active_children()) - others:
            worker.kill()  # Nobody will read what it is solving, which may take minutes.
        raise
    finally:
        pool.shutdown(cancel_futures=True)
