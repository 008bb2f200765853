"""Whether a path may be written."""

import os
import stat
from pathlib import Path

from bedmodel.errors import InputError


def check_writable(path: Path) -> None:
    """Refuse a path that leads nowhere, or to a file that is write-protected.

    The protection is honoured even where the system would not enforce it: for an administrator,
    and for a file that is replaced by renaming another onto it.
    """
    try:
        mode = _mode_of(path)
        folder = Path(os.path.realpath(path)).parent
        has_folder = folder.is_dir()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another path") from None
    except ValueError:
        raise InputError(f"cannot write {str(path)!r}: no file can have this name") from None
    if not has_folder:
        raise InputError(f"cannot write {path}: its folder does not exist; create it first")
    if mode is not None and not (mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        raise InputError(
            f"{path} is write-protected, so it is left alone; choose another name, or lift the "
            "protection"
        )
    if not os.access(folder, os.W_OK):
        raise InputError(f"cannot write {path}: its folder is write-protected; choose another")


def _mode_of(path: Path) -> int | None:
    """The type and permissions of what a path leads to, or None if nothing is there."""
    try:
        return path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        return None
