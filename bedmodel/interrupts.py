"""Making sure that Ctrl-C stops the work.

Python raises KeyboardInterrupt in whatever code is running. If that is an object's finalizer,
the exception is dropped; if it is a function that a C library has called, the library may break.
"""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_SECONDS_TO_REPEAT = 0.02


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Keep Ctrl-C back during a short block, and deliver it at the block's end."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield  # No Python handler can run in this thread.
        return
    received: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _frame: received.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if received:
            handler(signal.SIGINT, None)


@contextmanager
def dropped_interrupts_repeated() -> Iterator[None]:
    """Press Ctrl-C again whenever Python drops it in a finalizer."""
    earlier_hook = sys.unraisablehook

    def hook(dropped: "sys.UnraisableHookArgs") -> None:
        if not issubclass(dropped.exc_type, KeyboardInterrupt):
            earlier_hook(dropped)
            return
        timer = threading.Timer(_SECONDS_TO_REPEAT, _thread.interrupt_main)
        timer.daemon = True
        timer.start()

    sys.unraisablehook = hook
    try:
        yield
    finally:
        sys.unraisablehook = earlier_hook
