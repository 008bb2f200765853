"""The command that opens the local page."""

from contextlib import suppress
from importlib import import_module
from pathlib import Path
from threading import Thread
from typing import Annotated

from typer import Argument, Option

from bedmodel.cli.common import open_case
from bedmodel.cli.workers import worker_pool
from bedmodel.errors import InputError


def explore(
    case_file: Annotated[
        Path | None,
        Argument(metavar="[CASE]", help="A case or a result file. By default, the shipped cases."),
    ] = None,
    port: Annotated[
        int,
        Option(
            min=0, max=65535, metavar="N", help="By default, any free port.", show_default=False
        ),
    ] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """See the bed in your browser, and change the case with sliders. The file stays as it is."""
    try:
        import_module("shiny")
    except ImportError:
        cure = "pip install 'bedmodel[explore]', or in a clone pip install '.[explore]'"
        raise InputError(f"the page needs the extra `explore`; {cure}") from None
    import webbrowser

    from bedmodel.case.reading import LARGEST_FILE
    from bedmodel.case.text import decode, read_bytes
    from bedmodel.explore.draft import Draft
    from bedmodel.explore.server import serve
    from bedmodel.output.files.case_files import plain_case_text
    from bedmodel.output.files.hdf5 import is_hdf5

    own = None
    if case_file:
        case, name = open_case(case_file, None), str(case_file)
        stored = is_hdf5(case_file)
        text = (
            plain_case_text(case) if stored else decode(read_bytes(case_file, LARGEST_FILE), name)
        )
        own = Draft(name, text)

    def ready(address: str) -> None:
        print(f"The page is at {address}\nPress Ctrl+C to stop.", flush=True)
        if not no_browser:  # a browser in the terminal would hold up the server
            Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with suppress(KeyboardInterrupt), worker_pool(2) as workers:
        assert workers is not None
        serve(own, port, workers, ready)
