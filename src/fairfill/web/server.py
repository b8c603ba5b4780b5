"""HTTP for the page: loopback only, bounded in size, time and number, and keeping nothing."""

import asyncio
import json
import re
import socket
import threading
import webbrowser
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import aclosing, suppress
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response, StreamingResponse
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fairfill.base import InputError
from fairfill.base.clock import Watcher, watching
from fairfill.files import documents
from fairfill.present import page
from fairfill.web import actions, questions
from fairfill.web.controls import in_page_words
from fairfill.web.refusal import Json, Refusal

PORT = 8642  # the same each time, because the browser keeps the table under the page's address
MOST_BYTES = 20 * 2**20
MOST_SEARCHES = 2
_LOCAL = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d+)?")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def _reply(status: int, body: Json) -> Response:
    return Response(json.dumps(body), status, media_type="application/json")


class _LocalOnly:
    """Other sites can make a browser call a local port, or point their own name at it."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self.app
        if scope["type"] == "http":
            headers = Headers(scope=scope)
            host = headers.get("host", "")
            if not _LOCAL.fullmatch(host) or headers.get("origin", f"http://{host}") != f"http://{host}":
                app = _reply(403, {"error": "This server answers only its own page, at the address that it printed."})
        await app(scope, receive, send_guarded)


async def _body(request: Request) -> bytes | None:
    """None if it is too large."""
    data = bytearray()
    async for chunk in request.stream():
        data += chunk
        if len(data) > MOST_BYTES:
            return None
    return bytes(data)


def _perform(action: Callable[[Json], Json], data: bytes) -> tuple[int, Json]:
    try:
        body = documents.parse(data.decode(errors="replace"))
        if not isinstance(body, dict):
            raise InputError("The request must be a JSON object.")
        return 200, action(body)
    except InputError as error:
        return 400, {"error": in_page_words(str(error))} | (error.more if isinstance(error, Refusal) else {})
    except Exception as error:
        return 500, {"error": f"A fault in fairfill ({error!r}). Your table is unchanged."}


def _endpoint(action: Callable[[Json], Json], most: int) -> Callable[[Request], Awaitable[Response]]:
    slots = threading.BoundedSemaphore(most)

    async def endpoint(request: Request) -> Response:
        if request.headers.get("content-type", "").partition(";")[0].strip() != "application/json":
            return _reply(415, {"error": "Send JSON, with the content type application/json."})
        try:
            data = await _body(request)
        except ClientDisconnect:
            return Response(status_code=400)
        if data is None:
            return _reply(
                413, {"error": f"The page takes up to {MOST_BYTES >> 20} MB. For more, use the fairfill command."}
            )
        if not slots.acquire(blocking=False):
            return _reply(429, {"error": "Other searches are running. Wait for one, or cancel it, and try again."})
        stages, outcome = ["starting"], list[tuple[int, Json]]()
        watcher = Watcher(stages.append)

        def work() -> None:
            try:
                with watching(watcher):
                    answer = _perform(action, data)
            finally:
                slots.release()
            outcome.append(answer)

        async def lines() -> AsyncIterator[str]:
            """Progress until the work is done. Hanging up cancels it."""
            try:
                for tick in range(1, 2**31):
                    await asyncio.sleep(0.02)
                    if outcome:
                        break
                    if not tick % 12:
                        yield json.dumps({"stage": stages[-1]}) + "\n"
                yield json.dumps(outcome[0][1]) + "\n"
            finally:
                watcher.cancelled = True

        threading.Thread(target=work, daemon=True).start()
        if "application/x-ndjson" in request.headers.get("accept", ""):
            return StreamingResponse(lines(), media_type="application/x-ndjson")
        async with aclosing(lines()) as progress:  # type: ignore[type-var]
            async for line in progress:
                if outcome:
                    return Response(line, outcome[0][0], media_type="application/json")
                if await request.is_disconnected():
                    break
        return Response(status_code=400)

    return endpoint


def create_app() -> Starlette:
    static, styles = Path(__file__).with_name("static"), Path(page.__file__).with_name("templates") / "report.css"
    routes = [
        Route("/api/read", _endpoint(actions.read, 4), methods=["POST"]),
        Route("/api/solve", _endpoint(actions.solve, MOST_SEARCHES), methods=["POST"]),
        Route("/api/check", _endpoint(actions.check, 4), methods=["POST"]),
        Route("/api/export", _endpoint(actions.export, 4), methods=["POST"]),
        Route("/api/show", _endpoint(actions.show, 4), methods=["POST"]),
        Route("/api/ask", _endpoint(actions.ask, 4), methods=["POST"]),
        Route("/api/collect", _endpoint(actions.collect, 4), methods=["POST"]),
        Route("/api/look", _endpoint(actions.look, 4), methods=["POST"]),
        Route("/api/order", _endpoint(actions.order, 4), methods=["POST"]),
        Route("/api/why", _endpoint(questions.why, MOST_SEARCHES), methods=["POST"]),
        Route("/api/reasons", _endpoint(questions.reasons, MOST_SEARCHES), methods=["POST"]),
        Route("/api/proof", _endpoint(questions.proof, MOST_SEARCHES), methods=["POST"]),
        Route("/api/pick", _endpoint(questions.pick, 4), methods=["POST"]),
        Route("/api/choices", _endpoint(actions.choices, 20), methods=["POST"]),
        Route("/report.css", lambda request: FileResponse(styles)),
        Mount("/", StaticFiles(directory=static, html=True)),
    ]
    return Starlette(routes=routes, middleware=[Middleware(_LocalOnly)])


def listen(port: int | None) -> socket.socket:
    for candidate in (PORT, 0) if port is None else (port,):
        with suppress(OSError):
            return socket.create_server(("127.0.0.1", candidate))
    raise InputError(f"Port {port} is not free. Choose another with --port, or leave the flag out.")


def run(port: int | None, browser: bool, say: Callable[[str], None]) -> None:
    import mimetypes

    mimetypes.add_type("text/javascript", ".js")  # some systems map it to text/plain, which browsers refuse
    with listen(port) as listener, suppress(KeyboardInterrupt):
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        say(f"fairfill is at {address} (on this machine only). Ctrl-C stops it.")
        if browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        config = uvicorn.Config(create_app(), log_level="critical", timeout_graceful_shutdown=1, lifespan="off")
        uvicorn.Server(config).run([listener])
