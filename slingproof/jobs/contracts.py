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
    """Try every input in every state that can be reached, and hold what happens against the contract.

    Args:
        gadget: The gadget, with its contract.
        engine: The physics engine: `pymunk` or `box2d`.
        samples: The number of random trials.
        seed: The seed of every random choice.
        timeout: Seconds after which to give up.
        jobs: The number of processes.
        scheduler: The address of a Dask cluster, to use in their place.
        progress: Called with a stage's name, the work done and the work in all.

    Returns:
        The verdict: `verified`, which rests on samples, `refuted` with a `counterexample`, or `unknown`.

    Raises:
        InputError: If an option is out of range.

    Examples:
        >>> import slingproof
        >>> _ = slingproof.write_examples()
        >>> slingproof.verify_gadget(slingproof.read_gadget("examples/ridge.json")).verdict
        'refuted'

        A target, whose pig dies of the first ball and which has room for only one:

        >>> from slingproof import Body, Circle, Gadget, Polygon, Port, Transition
        >>> cup = Polygon([(-1, 2), (-1, -1), (1, -1), (1, 2), (0.9, 2), (0.9, 0), (-0.9, 0), (-0.9, 2)])
        >>> def target(offset=0.0):
        ...     pig = Body(id="pig", kind="pig", x=offset, y=0.2, shape=Circle(0.2))
        ...     return Gadget(
        ...         bodies=[Body(kind="terrain", shape=cup), pig],
        ...         inputs=[Port(name="ball", x=(-0.2, 0.2), y=2, speed=(0, 3))],
        ...         contract=[
        ...             Transition("alive", "ball", kills=["pig"], next="dead"),
        ...             Transition("dead", "ball", allowed=False),
        ...         ],
        ...     )
        >>> slingproof.verify_gadget(target(), samples=5).verdict
        'verified'
        >>> result = slingproof.verify_gadget(target(offset=0.5), samples=5)
        >>> result.reason
        'In state alive, input ball fires nothing, but the contract says it kills pig.'
        >>> slingproof.render_gadget(slingproof.replay_gadget(result.counterexample), "miss.svg")
    """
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
    """Prove that a contract holds at every point of the envelopes, in a model of rigid discs.

    Args:
        gadget: The gadget, with its contract.
        gravity: A range in m/s²; by default the gadget's own value.
        friction: A range of factors on the friction of every material: by default 1, and 0.8 to 1.2 for a
            gadget of the catalogue.
        engine: The physics engine in which a counterexample must fail.
        timeout: Seconds after which to give up.

    Returns:
        The verdict: `verified` with a `certificate`, `refuted` with a `counterexample`, or `unknown`.

    Raises:
        InputError: For a range that is out of bounds.

    Examples:
        >>> import slingproof
        >>> proof = slingproof.prove_gadget(slingproof.catalogue_gadget("end"))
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
    """Send a sequence of inputs through its gadget again.

    Args:
        sequence: A counterexample, or its file.
        engine: The physics engine; by default the sequence's own.
        timeout: Seconds after which to give up.

    Returns:
        What happened to each input, and a `verdict` on whether the contract was kept.

    Raises:
        InputError: With the file, the place and the cause, if it cannot be used.
        TimeoutError: If the time runs out.

    Examples:
        >>> import slingproof
        >>> _ = slingproof.write_examples()
        >>> failed = slingproof.verify_gadget(slingproof.read_gadget("examples/ridge.json"))
        >>> slingproof.replay_gadget(failed.counterexample).verdict
        'refuted'
    """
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
    """Find the range of each physical constant over which a gadget keeps its contract.

    Args:
        gadget: The gadget, with its contract.
        engine: The physics engine: `pymunk` or `box2d`.
        samples: The number of random trials at each value.
        seed: The seed of every random choice.
        timeout: Seconds after which to give up.
        jobs: The number of processes.
        scheduler: The address of a Dask cluster, to use in their place.
        progress: Called with a stage's name, the work done and the work in all.

    Returns:
        A `verdict` on whether the ranges are wide enough, and the `margins` themselves.

    Raises:
        InputError: If an option is out of range.
        TimeoutError: If the time runs out.

    Examples:
        >>> import slingproof
        >>> gadget = slingproof.catalogue_gadget("end")
        >>> slingproof.gadget_margins(gadget, samples=0).verdict
        'verified'
    """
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
    """Search the parameters of a gadget for those that give it the widest margin.

    Args:
        build: Makes the gadget, given a keyword for each range.
        ranges: The least and the greatest value of each keyword.
        start: A value for each keyword, to begin with.
        engine: The physics engine: `pymunk` or `box2d`.
        candidates: How many gadgets to try.
        seed: The seed of every random choice.
        timeout: Seconds after which to give up.
        jobs: The number of processes.
        scheduler: The address of a Dask cluster, to use in their place.
        progress: Called with a stage's name, the work done and the work in all.

    Returns:
        The best `values` that were found, with the `width` of their margin.

    Raises:
        InputError: If `start` does not match `ranges`, or an option is out of range.

    Examples:
        >>> import slingproof
        >>> from slingproof import Body, Box, Gadget, Port, Transition
        >>> def drop(height):
        ...     return Gadget(
        ...         bodies=[Body(kind="terrain", x=3, shape=Box(1, 1))],
        ...         inputs=[Port(name="in", x=0, y=height)],
        ...         outputs=[Port(name="out", x=(-1, 1), y=0, speed=(3.5, 5.5))],
        ...         contract=[Transition("open", "in", ["out"])],
        ...     )
        >>> slingproof.tune_gadget(drop, {"height": (0.5, 1.5)}, candidates=4).verdict
        'verified'
    """
    if start is not None and start.keys() != ranges.keys():
        raise InputError("the start must give one value for each range")
    count, deadline = tuning.CANDIDATES if candidates is None else candidates, Deadline.after(timeout)
    with executor(jobs, progress, scheduler) as run:
        return tuning.tune(build, ranges, start, Conditions(engine=engine), count, seed, run, deadline)
