"""The server's routes and guards. It serves pages made in memory, and no file by its name."""

import functools
import itertools
import secrets
import threading
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import flask
import msgspec
from werkzeug.exceptions import Conflict, Forbidden, HTTPException, NotFound, RequestEntityTooLarge

from birdsim.errors import InputError
from birdsim.files.levels import level_text
from birdsim.level import Level, Shot
from birdsim.record import Record
from slingproof.server.examples import EXAMPLES
from slingproof.server.loading import Subject, subject_in
from slingproof.server.session import Session
from slingproof.viewer.page import page
from slingproof.viewer.scenery import Json

MAX_UPLOAD = 16 * 2**20  # bytes of a level or a formula
_MAX_REQUEST = 2**12  # bytes of any other request
_MAX_TABLES = 4  # besides the first; older ones are forgotten
_MAX_TITLE = 200
_MAX_ANGLE, _MAX_TAP = 10**6, 10**6  # degrees and seconds
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}

_NOTICE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>Slingproof</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark"><link rel="icon" href="data:,">
<body style="max-width: 34rem; margin: 20vh auto; padding: 1rem; font: 1.2rem/1.5 system-ui, sans-serif">
<p>{{ message }}</p><p><a href="/">Go to the level that the server was started with.</a></p>"""


class Opened(NamedTuple):
    session: Session
    source: str = ""  # the formula that the level was built from, to be edited
    chance: bool = False  # whether chance draws its universal variables


Opener = Callable[[Subject, str | None, bool], Opened]
_Request = TypeVar("_Request")


class _Position(Record, frozen=True):
    after: int


class _Aim(Record, frozen=True):
    """A shot as it was typed, so that a wrong number gets a plain answer."""

    angle: float
    speed: float
    tap: float | None = None


class _Launch(_Position, frozen=True):
    shot: _Aim
    draws: dict[int, bool] | None = None


def application(first: Opened, open_table: Opener, port: int, game: str | None = None) -> flask.Flask:
    """`game` is for the levels that are uploaded, unless they name their own."""
    app = flask.Flask(__name__, static_folder=None, template_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MAX_UPLOAD
    # The numbers start anywhere, so that an address from before a restart leads to no other level.
    tables, numbers, lock = {1: first}, itertools.count(2 + secrets.randbelow(10**9)), threading.Lock()
    _guard(app, port)

    def table(number: int) -> Opened:
        if (found := tables.get(number)) is None:
            raise NotFound(
                "This level is no longer open. The server was restarted, or has opened many since."
            )
        if flask.request.args.get("game", found.session.token) != found.session.token:
            raise Conflict("The server was restarted, and no longer has this game.")
        return found

    def add(subject: Subject, title: str | None, chance: bool) -> Json:
        opened = open_table(subject, title, chance)
        with lock:
            tables[number := next(numbers)] = opened
            for old in list(tables)[1:-_MAX_TABLES]:
                del tables[old]
        return {"table": number}

    @app.get("/")
    @app.get("/tables/<int:number>")
    def front(number: int = 1) -> str:
        session, source, chance = table(number)
        data = session.opening | {"table": number, "game": session.token, "mostBytes": MAX_UPLOAD}
        return page(
            "live.html", data, session.title, live=True, examples=EXAMPLES, source=source, chance=chance
        )

    @app.post("/tables")
    def load() -> Json:
        name = flask.request.args.get("name", "")[:_MAX_TITLE]
        read = functools.partial(subject_in, flask.request.get_data(), name or "<text>")
        subject = read()
        if game and isinstance(subject, Level) and not subject.game:
            subject = read(game)
        return add(subject, name or None, "chance" in flask.request.args)

    @app.post("/examples/<int:number>")
    def example(number: int) -> Json:
        if number >= len(EXAMPLES):
            raise NotFound(f"There is no example {number}.")
        chosen = EXAMPLES[number]
        return add(subject_in(chosen.content, chosen.title), chosen.title, chosen.chance)

    @app.post("/tables/<int:number>/shots")
    def fire(number: int) -> Json:
        launch, session = _request(_Launch), table(number).session
        return session.fire(launch.after, _shot(launch.shot, session.level.slingshot.max_speed), launch.draws)

    @app.post("/tables/<int:number>/advice")
    def advice(number: int) -> Json:
        return table(number).session.advice(_request(_Position).after)

    @app.post("/tables/<int:number>/hint")
    def hint(number: int) -> Json:
        return table(number).session.hint(_request(_Position).after)

    @app.post("/tables/<int:number>/history")
    def history(number: int) -> Json:
        return table(number).session.history(_request(_Position).after)

    @app.post("/tables/<int:number>/cancel")
    def cancel(number: int) -> Json:
        table(number).session.cancel()
        return {}

    @app.post("/tables/<int:number>/level")
    def level(number: int) -> Json:
        return {"text": level_text(table(number).session.level)}

    return app


def _shot(aim: _Aim, fastest: float) -> Shot:
    if not 0 <= aim.speed <= fastest:
        raise InputError(f"The speed must lie between 0 and {fastest:g} m/s, and {aim.speed:g} does not.")
    if abs(aim.angle) > _MAX_ANGLE:
        raise InputError(
            f"The angle must lie between −{_MAX_ANGLE:,}° and {_MAX_ANGLE:,}°, and {aim.angle:g}° does not."
        )
    if aim.tap is not None and not 0 <= aim.tap <= _MAX_TAP:
        raise InputError(f"The tap must come 0 to {_MAX_TAP:,} s after the launch, and not {aim.tap:g} s.")
    return Shot(aim.angle, aim.speed, aim.tap)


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
    def refusal(error: HTTPException) -> tuple[Json | str, int]:
        if flask.request.method == "GET" and isinstance(error, NotFound | Conflict):  # a person is reading
            message = error.description if flask.request.url_rule else "There is no page at this address."
            return flask.render_template_string(_NOTICE, message=message), error.code
        too_large = isinstance(error, RequestEntityTooLarge)
        return {"error": "The request is too large." if too_large else error.description}, error.code or 500

    @app.errorhandler(InputError)
    def bad_input(error: InputError) -> tuple[Json, int]:
        return {"error": str(error)}, 400

    @app.errorhandler(TimeoutError)
    def out_of_time(_: TimeoutError) -> tuple[Json, int]:
        return {"error": "The time ran out; a longer --timeout allows more."}, 503
