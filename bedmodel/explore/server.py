"""Serving the page to this machine's own browser, and to nobody else."""

import os
import socket
from collections.abc import Callable, Mapping
from concurrent.futures import Executor

import uvicorn
from shiny import App, Inputs, Outputs, Session
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bedmodel.case.examples import shipped
from bedmodel.display import printable
from bedmodel.errors import InputError
from bedmodel.explore import answers, layout
from bedmodel.explore.draft import Draft
from bedmodel.explore.session import OpenPage

LOOPBACK, FIRST_EXAMPLE = "127.0.0.1", "semifluidized"
#: The browser is to load nothing from elsewhere, and to show the page in no other site's frame.
_POLICY = b"default-src 'self' 'unsafe-inline' 'unsafe-eval' data:; frame-ancestors 'none'"


def is_our_own(headers: Mapping[str, str]) -> bool:
    """Whether a request comes from the page itself or the address bar, by a loopback name.

    A site can point a name of its own at the loopback address, so the host is checked too.
    """
    host = headers.get("host", "")
    sources = [headers[name] for name in ("origin", "referer") if name in headers]
    return (
        host.rsplit(":", 1)[0] in (LOOPBACK, "localhost")
        and all(f"{source}/".startswith(f"http://{host}/") for source in sources)
        and headers.get("sec-fetch-site", "none") in ("none", "same-origin")
    )


def guarded(app: ASGIApp) -> ASGIApp:
    """The app, for its own page alone. It takes no uploads."""

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], (b"content-security-policy", _POLICY)]
            await send(message)

        if scope.get("method", "GET") == "GET" and is_our_own(Headers(scope=scope)):
            await app(scope, receive, send_with_policy)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            text = "Type or paste the address that `bedmodel explore` printed."
            await PlainTextResponse(text, 403)(scope, receive, send)

    return guard


def listening(port: int) -> socket.socket:
    """A socket on the loopback address. Port 0 is any that is free."""
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno or 0).lower()
        raise InputError(f"--port {port}: {reason}; choose another, or leave it out") from None


def serve(own: Draft | None, port: int, workers: Executor, ready: Callable[[str], None]) -> None:
    """Serve until interrupted. `ready` is told the address."""
    os.environ["SHINY_OTEL_COLLECT"] = "none"
    drafts = {"your-case": own} if own else {}
    drafts |= {name: Draft.shipped(name) for name, x in shipped().items() if x.suffix == ".toml"}
    first = "your-case" if own else FIRST_EXAMPLE
    labels = {name: printable(x.name) if x is own else name for name, x in drafts.items()}

    def open_page(inputs: Inputs, outputs: Outputs, session: Session) -> None:
        OpenPage(drafts, workers, session)

    app = guarded(App(layout.page(labels, first), open_page))
    with listening(port) as listener:
        workers.submit(answers.fault, "")  # so that a worker has its imports done when it is needed
        ready(f"http://{LOOPBACK}:{listener.getsockname()[1]}/")
        config = uvicorn.Config(app, log_level="error", lifespan="off", timeout_graceful_shutdown=1)
        uvicorn.Server(config).run([listener])
