"""The file in which a sweep keeps its finished cases, so that it can resume."""

import errno
import json
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from bedmodel.errors import InputError
from bedmodel.paths import check_writable
from bedmodel.studies.sweeping.batches import Record

#: The journals that this process holds. The system's lock only keeps other processes out.
_HELD: set[str] = set()
_HELD_LOCK = threading.Lock()


class Journal:
    """One line for each batch, under a line that names the sweep. `open_journal` makes one."""

    def __init__(self, path: Path, file: BinaryIO) -> None:
        self.path, self._file = path, file

    def finished(self, identity: str) -> Iterator[list[Record]]:
        """The batches of an earlier attempt. A line that was cut short is dropped."""
        file, own_head = self._file, f"bedmodel sweep {identity}\n".encode()
        with _worded(self.path):
            file.seek(0)
            if (head := file.readline(len(own_head))) not in (b"", own_head):
                raise _foreign(self.path)
            end = len(head)
            with suppress(ValueError):
                for line in file:
                    if line.endswith(b"\n"):
                        yield json.loads(line)
                        end += len(line)
            file.truncate(end)
            if not head:
                file.write(own_head)

    def add(self, records: list[Record]) -> None:
        """Keep a batch."""
        with _worded(self.path):
            self._file.write(json.dumps(records).encode() + b"\n")
            self._file.flush()

    def delete(self) -> None:
        """Remove the file, once its cases are safe elsewhere."""
        if sys.platform == "win32":  # Windows deletes no file that is open.
            self._file.close()
        with suppress(OSError):
            self.path.unlink()


@contextmanager
def open_journal(path: Path) -> Iterator[Journal]:
    """Hold a journal for one sweep, and refuse it to any other until the block ends."""
    check_writable(path)
    if path.exists() and not path.is_file():
        raise _foreign(path)
    is_new, real_path = not path.exists(), os.path.realpath(path)
    with _HELD_LOCK:
        if real_path in _HELD:
            raise _in_use(path)
        with _worded(path):
            file = _open_locked(path)
        _HELD.add(real_path)
    journal = Journal(path, file)
    try:
        yield journal
    finally:
        with suppress(OSError):  # A failure to write has been raised by `add` already.
            if is_new and not file.closed and file.seek(0, os.SEEK_END) == 0:
                journal.delete()
        with suppress(OSError):
            file.close()
        _HELD.remove(real_path)


def _open_locked(path: Path) -> BinaryIO:
    file = path.open("a+b")
    # A sweep that has just ended may have deleted the file between our opening and locking it.
    if _lock(file) and path.exists() and os.path.samestat(os.fstat(file.fileno()), path.stat()):
        return file
    file.close()
    raise _in_use(path)


def _lock(file: BinaryIO) -> bool:
    """Take a lock that ends with the process. False if another process has it."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(0)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Any other error comes from a file system without locks, where a sweep must still run.
        return error.errno not in (errno.EACCES, errno.EAGAIN)
    return True


@contextmanager
def _worded(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; mend that and resume") from None


def _in_use(path: Path) -> InputError:
    return InputError(
        f"another sweep is running with {path}; wait until it ends, or choose another output name"
    )


def _foreign(path: Path) -> InputError:
    return InputError(
        f"{path} is not the journal of this sweep, so it is left alone; delete it to start "
        "afresh, or choose another output name"
    )
