"""The page of a verification: the verdict, what it rests on, and a replay of the game that shows it."""

import contextlib
import time
from collections.abc import Iterator, Mapping
from contextvars import ContextVar

from msgspec.structs import replace

from birdsim.errors import NEVER, Deadline, OutOfTime
from birdsim.executor import Progress
from birdsim.level import Level, Shot
from birdsim.physics.engines.world import DEFAULT_ENGINE
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from formal.cnf import Formula
from reductions.evidence import Observation
from reductions.hostile.finding import DEEDS
from reductions.result import Verification
from reductions.sat.choices import killers, literal_at
from slingproof.viewer.logic import Logic, observed_logic
from slingproof.viewer.page import page
from slingproof.viewer.scenery import Json
from slingproof.viewer.show import Budget, film, show
from slingproof.viewer.turn_tree import ROOT, TurnTree

BUDGET = Budget(game=400_000, literals=150_000, assignments=150_000, to_the_end=False)
_MAX_SHAPES = 100_000  # a larger level's game would be cut very early anyway, and gets its first shot
_SECONDS_PER_BODY = 1e-4  # to draw a level, which cannot be stopped halfway ...
_GRACE = 0.3  # ... and may go on for this many seconds after the deadline

_filming: ContextVar[tuple[Deadline, Progress | None]] = ContextVar("filming", default=(NEVER, None))


@contextlib.contextmanager
def filming(deadline: Deadline, progress: Progress | None = None) -> Iterator[None]:
    """A page that is made in this block is filmed only until the deadline, and says if that cut it short."""
    token = _filming.set((deadline, progress))
    try:
        yield
    finally:
        _filming.reset(token)


def report_page(result: Verification, title: str, files: Mapping[str, str]) -> str:
    """`files` says what each of those that lie beside the page is."""
    shots, observation = _game(result), result.certificate.evidence.observation
    deadline, progress = _filming.get()
    tables = (
        _tables(result, result.formula, observation, shots, deadline)
        if result.formula and observation
        else {}
    )
    level = result.level
    if level and time.time() + len(level.bodies) * _SECONDS_PER_BODY > deadline.or_after(0.0).at + _GRACE:
        data, cut_short, drawn = _unplayed(Scene(Level(bodies=())), None), True, False
    else:
        (data, cut_short), drawn = _replay(result, shots, deadline, progress), level is not None
    return page(
        "report.html",
        data,
        title,
        live=False,
        result=result,
        **{"entrances": [], "pigs": {}, "fired": set(), "alive": set(), "played": bool(shots)} | tables,
        cut_short=cut_short,
        drawn=drawn,
        replay_options="" if result.engine == DEFAULT_ENGINE else f" --engine {result.engine}",
        deeds=DEEDS,
        files=files,
    )


def _game(result: Verification) -> tuple[Shot, ...]:
    """The one that tells most: a counterexample, a win, or the best attempt."""
    example, best = result.counterexample, result.best
    return (example and example.shots) or result.shots or (best and best.shots) or ()


def _tables(
    result: Verification,
    formula: Formula,
    observation: Observation,
    shots: tuple[Shot, ...],
    deadline: Deadline,
) -> dict[str, object]:
    entrances, witness = observation.entrances, result.certificate.evidence.game
    matched = len(entrances) == 2 * formula.variables
    names = [
        formula.name(literal_at(index)) if matched else f"#{index + 1}" for index in range(len(entrances))
    ]
    clauses = (" ∨ ".join(names[index] for index in indices) or "⊥" for indices in killers(observation))
    played, alive = bool(shots), set[str]()
    if witness and observation.shots(witness.entrances) == shots:
        alive = set(observation.survivors(witness))
    else:
        turns = (
            play(Scene(result.level, result.engine), shots, deadline=deadline)
            if shots and result.level
            else ()
        )
        try:
            alive = set(observation.survey.pigs).difference(*(turn.killed for turn in turns))
        except OutOfTime:
            played = False
    return {
        "entrances": list(zip(names, entrances, strict=True)),
        "pigs": dict(zip(observation.survey.pigs, clauses, strict=True)),
        "fired": {index for index, entrance in enumerate(entrances) if entrance.shot in shots},
        "alive": alive,
        "played": played,
    }


def _replay(
    result: Verification, shots: tuple[Shot, ...], deadline: Deadline, progress: Progress | None
) -> tuple[Json, bool]:
    """The viewer's data, and whether the deadline cut its film short.

    It is labelled with what was recognised or observed, never with the level's annotations.
    """
    evidence, nodes = result.certificate.evidence, result.netlist.nodes if result.netlist is not None else {}
    notes = [
        {"x": x, "y": y, "label": nodes[name]["label"], "group": nodes[name]["group"]}
        for name, x, y in evidence.places
    ]
    scene = Scene(replace(result.level or Level(bodies=()), annotations={"gates": notes}), result.engine)
    if evidence.observation is None:  # the time ran out, perhaps in the settling, which must not be run again
        return _unplayed(scene, None), False
    logic = (
        observed_logic(evidence.observation, result.formula, result.composition.fits)
        if result.formula
        else None
    )
    try:
        tree = TurnTree(scene, logic, deadline)
    except OutOfTime:
        return _unplayed(scene, logic), True
    budget = BUDGET if scene.level.shape_count <= _MAX_SHAPES else BUDGET._replace(game=1)
    try:
        (last, toggles), cut_short = film(tree, shots, budget, deadline, progress), False
    except OutOfTime:
        last, toggles, cut_short = tree.filmed(shots), False, True
    unplayed = {} if shots or result.physics else {"unplayed": True}
    return show(tree, last, len(shots), toggles, structure=None) | unplayed, cut_short


def _unplayed(scene: Scene, logic: Logic | None) -> Json:
    return show(TurnTree(scene, logic, settled=False), ROOT, 0, False, structure=None) | {"unplayed": True}
