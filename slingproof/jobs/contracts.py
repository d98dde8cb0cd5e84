"""The jobs on gadgets. `timeout`, `jobs`, `scheduler` and `progress` are as in `verify`."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from msgspec.structs import replace

from birdsim.errors import Deadline, InputError
from birdsim.files.text import StrPath
from birdsim.physics.engines.world import DEFAULT_ENGINE
from gadgets.library import NAMES, catalogue_gadget
from gadgets.model.envelope import Span
from gadgets.model.gadget import Gadget
from gadgets.verify import margins, tuning
from gadgets.verify.conditions import Conditions
from gadgets.verify.sequence import InputSequence, SequenceReplay, play_sequence, read_sequence
from gadgets.verify.verify import SAMPLES, GadgetVerification, verify_contract
from slingproof.batch import Progress, executor

if TYPE_CHECKING:
    from gadgets.proof.prove import GadgetProof


def verify_gadget(
    gadget: Gadget,
    *,
    engine: str = DEFAULT_ENGINE,
    samples: int | None = None,
    seed: int = 0,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> GadgetVerification:
    """Try every input in every state that can be reached, and hold what happens against the contract."""
    count, deadline = SAMPLES if samples is None else samples, Deadline.after(timeout)
    with executor(jobs, progress, scheduler) as run:
        return verify_contract(gadget, Conditions(engine=engine), count, seed, run, deadline, bisecting=True)


def prove_gadget(
    gadget: Gadget,
    *,
    gravity: Span | None = None,
    friction: Span | None = None,
    engine: str = DEFAULT_ENGINE,
    timeout: float | None = None,
) -> "GadgetProof":
    """Prove that the contract holds at every point of the envelopes, in a model of rigid discs.

    `gravity` is a range in m/s², by default the gadget's own value. `friction` is a range of factors on the
    friction of every material: by default 1, and 0.8 to 1.2 for a gadget of the catalogue. The verdict is
    `verified` with a `certificate`, `refuted` with a `counterexample` that fails in the `engine`, or
    `unknown`. Raises `InputError` for a range that is out of bounds.

    >>> from gadgets.library import catalogue_gadget
    >>> proof = prove_gadget(catalogue_gadget("end"))
    >>> proof.verdict, proof.basis, proof.ranges.friction
    ('verified', 'proved', (0.8, 1.2))
    """
    from gadgets.proof.model import Ranges
    from gadgets.proof.prove import prove
    from gadgets.proof.stored import FRICTION

    ours = gadget.name in NAMES and gadget == catalogue_gadget(gadget.name)
    ranges = Ranges(
        gravity or (gadget.gravity, gadget.gravity), friction or (FRICTION if ours else (1.0, 1.0))
    )
    return prove(gadget, ranges, engine, Deadline.after(timeout))


def replay_gadget(
    sequence: InputSequence | StrPath, *, engine: str | None = None, timeout: float | None = None
) -> SequenceReplay:
    """Send a counterexample, or its file, again; by default under its own engine. Raises `TimeoutError`."""
    if not isinstance(sequence, InputSequence):
        sequence = read_sequence(sequence)
    if engine is not None:
        sequence = replace(sequence, conditions=replace(sequence.conditions, engine=engine))
    return play_sequence(sequence, Deadline.after(timeout))


def gadget_margins(
    gadget: Gadget,
    *,
    engine: str = DEFAULT_ENGINE,
    samples: int | None = None,
    seed: int = 0,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> margins.Margins:
    """The range of each physical constant over which the contract holds. Raises `TimeoutError`."""
    count, deadline = margins.SAMPLES if samples is None else samples, Deadline.after(timeout)
    with executor(jobs, progress, scheduler) as run:
        return margins.find_margins(
            margins.Subject(gadget, Conditions(engine=engine), count, seed, deadline), run
        )


def tune_gadget(
    build: Callable[..., Gadget],
    ranges: Mapping[str, Span],
    start: Mapping[str, float] | None = None,
    *,
    engine: str = DEFAULT_ENGINE,
    candidates: int | None = None,
    seed: int = 0,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> tuning.Tuning:
    """Search the ranges of `build`'s keywords for the gadget with the widest margin."""
    if start is not None and start.keys() != ranges.keys():
        raise InputError("the start must give one value for each range")
    count, deadline = tuning.CANDIDATES if candidates is None else candidates, Deadline.after(timeout)
    with executor(jobs, progress, scheduler) as run:
        return tuning.tune(build, ranges, start, Conditions(engine=engine), count, seed, run, deadline)
