"""The server's routes and guards. It serves pages made in memory, and no file by its name."""

import itertools
import threading
from collections.abc import Callable
from typing import TypeVar

import flask
import msgspec
from werkzeug.exceptions import Forbidden, HTTPException, NotFound, RequestEntityTooLarge

from birdsim.errors import InputError
from birdsim.level import Level, Shot
from birdsim.record import Record
from formal.cnf import Formula
from slingproof.server.loading import subject_in
from slingproof.server.session import Session
from slingproof.viewer.page import page
from slingproof.viewer.scenery import Json

MAX_UPLOAD = 16 * 2**20  # bytes of a level or a formula
_MAX_REQUEST = 2**12  # bytes of any other request
_MAX_TABLES = 4  # besides the first; older ones are forgotten
_MAX_TITLE = 200
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}

Opener = Callable[[Level | Formula, str | None], Session]
_Request = TypeVar("_Request")


class _Position(Record, frozen=True):
    after: int


class _Launch(_Position, frozen=True):
    shot: Shot


def application(first: Session, open_table: Opener, port: int) -> flask.Flask:
    app = flask.Flask(__name__, static_folder=None, template_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MAX_UPLOAD
    sessions, numbers, lock = {1: first}, itertools.count(2), threading.Lock()
    _guard(app, port)

    def session(number: int) -> Session:
        if (found := sessions.get(number)) is None:
            raise NotFound("This level is no longer open; open it again.")
        return found

    @app.get("/")
    @app.get("/tables/<int:number>")
    def front(number: int = 1) -> str:
        shown = session(number)
        return page(
            "live.html", shown.opening | {"table": number, "mostBytes": MAX_UPLOAD}, shown.title, live=True
        )

    @app.post("/tables")
    def load() -> Json:
        name = flask.request.args.get("name", "")[:_MAX_TITLE]
        opened = open_table(subject_in(flask.request.get_data(), name or "<text>"), name or None)
        with lock:
            sessions[number := next(numbers)] = opened
            if number - _MAX_TABLES > 1:
                del sessions[number - _MAX_TABLES]
        return {"table": number}

    @app.post("/tables/<int:number>/shots")
    def fire(number: int) -> Json:
        launch = _request(_Launch)
        return session(number).fire(launch.after, launch.shot)

    @app.post("/tables/<int:number>/advice")
    def advice(number: int) -> Json:
        return session(number).advice(_request(_Position).after)

    return app


def _request(kind: type[_Request]) -> _Request:
    flask.request.max_content_length = _MAX_REQUEST
    try:
        return msgspec.json.decode(flask.request.get_data(), type=kind)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"the request: {error}") from None


def _guard(app: flask.Flask, port: int) -> None:
    """Another site can make a browser send requests here, also under its own name, by rebinding that."""
    hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    @app.before_request
    def only_our_own_page() -> None:
        request = flask.request
        host = request.headers.get("Host")
        if host not in hosts:
            raise Forbidden("This server answers only to 127.0.0.1 and localhost.")
        origin = request.headers.get("Origin")
        if origin != f"http://{host}" and (origin is not None or request.method not in ("GET", "HEAD")):
            raise Forbidden("This server answers only to its own page.")

    @app.after_request
    def with_headers(response: flask.Response) -> flask.Response:
        response.headers.update(_HEADERS)
        return response

    @app.errorhandler(HTTPException)
    def refusal(error: HTTPException) -> tuple[Json, int]:
        too_large = isinstance(error, RequestEntityTooLarge)
        return {"error": "The request is too large." if too_large else error.description}, error.code or 500

    @app.errorhandler(InputError)
    def bad_input(error: InputError) -> tuple[Json, int]:
        return {"error": str(error)}, 400

    @app.errorhandler(TimeoutError)
    def out_of_time(_: TimeoutError) -> tuple[Json, int]:
        return {"error": "The time ran out; a longer --timeout allows more."}, 503
