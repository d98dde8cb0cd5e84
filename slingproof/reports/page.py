"""The page of a verification: the verdict, what it rests on, and a replay of the game that shows it."""

import contextlib
import time
from collections.abc import Mapping

from msgspec.structs import replace

from birdsim.errors import NEVER, Deadline, OutOfTime
from birdsim.executor import Progress
from birdsim.level import Level, Shot
from birdsim.physics.engines.world import DEFAULT_ENGINE
from birdsim.physics.scene import Scene
from reductions.hostile.finding import DEEDS
from reductions.result import Verification
from slingproof.reports.comparison import comparison
from slingproof.reports.summary import BASES, summary
from slingproof.reports.tables import Tables, tables_of
from slingproof.viewer.circuits.sites import wires_of
from slingproof.viewer.logic import Logic, observed_logic
from slingproof.viewer.page import page
from slingproof.viewer.scenery import Json
from slingproof.viewer.show import Budget, Film, answer, film, show
from slingproof.viewer.turn_tree import ROOT, TurnTree

BUDGET = Budget(game=400_000, literals=150_000, assignments=150_000, to_the_end=False)
_CIRCUIT_BUDGET = BUDGET._replace(game=1_000_000, assignments=600_000)  # few bodies move, for long
_MAX_SHAPES = 100_000  # a larger level's game would be cut very early anyway, and gets its first shot
_SECONDS_PER_BODY, _SECONDS_PER_ROW = 2e-5, 3e-5  # to draw a level or a table, which cannot be stopped ...
_GRACE = 0.3  # ... and may go on for this many seconds after the deadline
_MAX_LETTERS = 20_000  # of the problem


def report_page(
    result: Verification,
    title: str,
    files: Mapping[str, str],
    deadline: Deadline = NEVER,
    progress: Progress | None = None,
) -> str:
    """`files` says what each of those that lie beside the page is.

    The game is filmed only until the deadline, and the page says if that cut it short.
    """
    shots, level, problem = _game(result), result.level, str(result.problem)
    seen = result.certificate.evidence.observation
    listed = not seen or _in_time((len(seen.entrances) + len(seen.survey.pigs)) * _SECONDS_PER_ROW, deadline)
    tables = tables_of(result, shots, deadline) if listed else Tables()
    drawing = len(level.bodies) * _SECONDS_PER_BODY if level else 0.0
    if not _in_time(drawing, deadline):
        data, cut_short, drawn = _unplayed(Scene(Level(bodies=())), None), True, False
    else:
        data, cut_short = _replay(result, shots, Deadline(deadline.at - drawing / 2), progress)
        drawn = level is not None
    return page(
        "report.html",
        data,
        title,
        live=False,
        result=result,
        summary=summary(result),
        problem=problem[:_MAX_LETTERS] + " …" * (len(problem) > _MAX_LETTERS),
        shots=len(shots),
        tables=tables,
        cut_short=cut_short,
        drawn=drawn,
        listed=listed,
        predicted=result.certificate.evidence.predicted is not None,
        replay_options="" if result.engine == DEFAULT_ENGINE else f" --engine {result.engine}",
        bases=BASES,
        deeds=DEEDS,
        files=files,
    )


def _in_time(seconds: float, deadline: Deadline) -> bool:
    return time.time() + seconds <= deadline.or_after(0.0).at + _GRACE


def _game(result: Verification) -> tuple[Shot, ...]:
    """The one that tells most: a counterexample, a win, or the best attempt."""
    example, best = result.counterexample, result.best
    return (example and example.shots) or result.shots or (best and best.shots) or ()


def _replay(
    result: Verification, shots: tuple[Shot, ...], deadline: Deadline, progress: Progress | None
) -> tuple[Json, bool]:
    """The viewer's data, and whether the deadline cut its film short.

    It is labelled with what was recognised or observed, never with the level's annotations.
    """
    evidence, nodes = result.certificate.evidence, result.netlist.nodes if result.netlist is not None else {}
    places = {name: (x, y) for name, x, y in evidence.places}
    notes = [
        {"x": places[name][0], "y": places[name][1], "label": node["label"], "group": node["group"]}
        for name, node in nodes.items()
        if name in places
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
    budget = _CIRCUIT_BUDGET if tree.sites else BUDGET
    if scene.level.shape_count > _MAX_SHAPES:
        budget = budget._replace(game=1)
    try:
        filmed, cut_short = film(tree, shots, budget, deadline, progress), False
    except OutOfTime:
        filmed, cut_short = Film(tree.filmed(shots)), True
    wires = () if result.netlist is None else wires_of(tree.sites, result.netlist, places)
    data = show(tree, filmed, shots, wires) | ({} if shots or result.physics else {"unplayed": True})
    return data | _findings(result, logic, shots, deadline), cut_short


def _findings(result: Verification, logic: Logic | None, shots: tuple[Shot, ...], deadline: Deadline) -> Json:
    """What the verification adds to the clauses: that no values work, or that they are not the user's."""
    found: Json = {"refuted": result.verdict == "refuted"}
    if logic is None or result.formula is None:
        return found
    if result.verdict == "refuted":
        return found | {"comparison": comparison(result.formula, logic, result.counterexample)}
    if result.satisfiable is False and logic.clauses:
        found["satisfiable"] = False
        with contextlib.suppress(OutOfTime):
            found |= answer(logic, shots, deadline)
    return found


def _unplayed(scene: Scene, logic: Logic | None) -> Json:
    return show(TurnTree(scene, logic, settled=False), Film(ROOT), ()) | {"unplayed": True}
