"""Keeping the settings that a user made for other programs from the libraries that we call."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_LOCK = threading.RLock()


@contextmanager
def variables_hidden(prefix: str, **instead: str) -> Iterator[None]:
    """Take the environment variables with a prefix away during a block, and set some `instead`."""
    with _LOCK:
        hidden = {
            name: os.environ.pop(name) for name in list(os.environ) if name.startswith(prefix)
        }
        os.environ.update(instead)
        try:
            yield
        finally:
            for name in instead:
                del os.environ[name]
            os.environ.update(hidden)
