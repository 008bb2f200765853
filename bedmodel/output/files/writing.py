"""Writing files so that nothing is lost."""

import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from bedmodel.errors import InputError
from bedmodel.paths import check_writable

PathLike = str | os.PathLike[str]


def check_target(path: PathLike, what: str, replaceable: Callable[[Path], bool]) -> Path:
    """Refuse a path that cannot be written, or that holds something other than `what`."""
    target = Path(path)
    check_writable(target)
    try:
        if target.exists() and not (target.is_file() and replaceable(target)):
            raise InputError(
                f"{target} exists and is not {what}, so it is left alone; choose another name, "
                "or delete it yourself"
            )
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror}; choose another path") from None
    return target


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write beside a path, and rename onto it only once everything is on the disk."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("x+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        check_writable(path)  # It may have been protected while the work went on.
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"cannot write {path}: {error.strerror or error}; any earlier file is unchanged. Free "
            "some space, close the programs that hold it, or choose another path"
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_bytes(path: Path, data: bytes) -> None:
    """Replace a file in one step."""
    with replacing(path) as file:
        file.write(data)


class Shield:
    """A file for a C library that cannot survive an exception in the middle of its work.

    The first failure is kept, and nothing more is written. `check` raises it.
    """

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._error: Exception | None = None

    def __getattr__(self, name: str) -> Callable[..., object]:
        method = getattr(self._file, name)

        def call(*arguments: object) -> object:
            try:
                return 0 if self._error else method(*arguments)
            except (OSError, MemoryError) as error:
                self._error = error
                return 0

        return call

    def check(self) -> None:
        """Raise the failure, if there was one."""
        if self._error:
            raise self._error
