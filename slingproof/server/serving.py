"""Starts the server, on loopback only."""

import contextlib
import logging
import socket
from collections.abc import Callable, Iterable

from waitress.server import create_server

from birdsim.errors import NEVER, Deadline, InputError
from birdsim.level import Level
from birdsim.science_birds.conversion import in_game
from formal.cnf import Formula
from formal.conversion import FormulaLike, as_formula
from formal.games.qbf import QuantifiedFormula
from gadgets.model.gadget import Gadget
from reductions.interface import Reduction, is_reduction
from reductions.options import Options
from reductions.sat.layout import admit
from reductions.sat.level import reduce
from slingproof.jobs.circuits import reduce_variant
from slingproof.server.app import MAX_UPLOAD, Opened, application
from slingproof.server.examples import HUT, PAPER
from slingproof.server.loading import Subject, subject_in
from slingproof.server.session import Session

_LOOPBACK = "127.0.0.1"
_MAX_SOURCE = 5000  # characters of a formula that the page offers for editing


def play(
    subject: Level | FormulaLike | QuantifiedFormula | Reduction | None = None,
    *,
    title: str | None = None,
    port: int = 0,
    seed: int = 0,
    timeout: float | None = 60.0,
    ready: Callable[[str], None] | None = None,
    gadgets: Iterable[Gadget] = (),
    game: str | None = None,
) -> None:
    """Serve a page on which to shoot by hand, on loopback, until `KeyboardInterrupt`.

    Args:
        subject: A level, a `Reduction`, a `QuantifiedFormula`, which is built as the variant `abed`, or
            anything that `as_formula` takes; by default the paper's example.
        title: The page's title.
        port: The port; 0 is any that is free.
        seed: The seed of the solver that gives hints.
        timeout: Seconds for each request.
        ready: Called with the page's address.
        gadgets: Gadgets of your own, which the solver recognises besides the library's.
        game: `stock`, `phy-q` or `chatgpt4pcg`: the rules for this level, and for those opened in the page
            that name no game of their own. Without a subject, the page starts with a hut in that game.

    Raises:
        InputError: If the port is taken, the formula cannot be used, or a formula is given a game.
        TypeError: If `subject` is neither a level nor a formula.

    Examples:
        >>> import slingproof
        >>> import contextlib
        >>> def ready(address):
        ...     print(address)
        ...     raise KeyboardInterrupt  # in place of Ctrl-C
        >>> with contextlib.suppress(KeyboardInterrupt):
        ...     slingproof.play("x | y", ready=ready)
        http://127.0.0.1:.../
    """
    Deadline.after(timeout)
    if not 0 <= port < 2**16:
        raise InputError(f"the port must lie between 0 and 65535, not {port}")
    own = tuple(gadgets)
    if is_reduction(subject):
        own, subject = (*own, *subject.gadgets), subject.level(Options(seed=seed), NEVER)
    if not (subject is None or isinstance(subject, Level | QuantifiedFormula)):
        subject = as_formula(subject, admit=admit)
    if game is not None:
        if subject is None:
            subject, title = subject_in(HUT.content, HUT.title, game), title or HUT.title
        if not isinstance(subject, Level):
            raise InputError("a game is for levels; a formula's gadgets need the simulator's own rules")
        subject = in_game(subject, game)

    def open_table(subject: Subject, title: str | None, chance: bool = False) -> Opened:
        if isinstance(subject, Level):
            return Opened(Session(subject, title or "Level", seed, timeout, own))
        if isinstance(subject, Formula):
            level = reduce(subject).level
        else:
            level = reduce_variant("abps" if chance else "abed", subject, seed=seed).level
        source = str(subject)
        session = Session(level, title or "Formula", seed, timeout)
        return Opened(session, source if len(source) <= _MAX_SOURCE else "", chance)

    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise InputError(f"cannot listen on port {port}: {error.strerror}; choose another") from None
    with listener:
        port = listener.getsockname()[1]
        first = (
            open_table(as_formula(PAPER), title or "The paper’s example")
            if subject is None
            else open_table(subject, title)
        )
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a wait for the solver is no fault
        server = create_server(
            application(first, open_table, port, game),
            sockets=[listener],
            max_request_body_size=MAX_UPLOAD + 1,
        )
        with contextlib.closing(server):
            if ready:
                ready(f"http://{_LOOPBACK}:{port}/")
            server.run()
