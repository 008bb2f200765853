"""The page of `bedmodel explore` in a real browser, for its tests and its benchmark."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def find_browser():
    """The path of Chromium or Chrome: $BEDMODEL_BROWSER, or one on the PATH. None without one."""
    names = [os.environ.get("BEDMODEL_BROWSER"), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, (shutil.which(name) for name in names if name)), None)


@contextmanager
def browser():
    """A headless browser."""
    from playwright.sync_api import sync_playwright

    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=find_browser(), args=_QUIET) as launched,
    ):
        yield launched


@contextmanager
def served(*arguments, folder=None):
    """Run the command, and give its address. It must end quietly at Ctrl+C."""
    command = [sys.executable, "-m", "bedmodel", "explore", *map(str, arguments), "--no-browser"]
    with subprocess.Popen(
        command,
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A job in the background is started with Ctrl+C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as server:
        try:
            if address := re.search(r"http://\S+", server.stdout.readline()):
                yield address[0]
        finally:
            server.send_signal(signal.SIGINT)
            _, errors = server.communicate(timeout=30)
            print(errors, file=sys.stderr, end="")
    if server.returncode or "Traceback" in errors:
        raise RuntimeError(f"bedmodel explore ended with {server.returncode}:\n{errors}")
