"""The planner's verdict on a level, and the CNF behind it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from birdsim.agents.tree import GameTree, Position
from birdsim.errors import InputError, OutOfTime
from birdsim.level import Shot, found_in
from birdsim.verdicts import Basis
from birdsim.wording import counted
from formal.cnf import Formula
from formal.planning.arguments import sealed_pig
from formal.planning.effects import Knowledge
from formal.planning.encoding import Encoding
from formal.planning.ensemble import TRIALS as ENSEMBLE_TRIALS
from formal.planning.ensemble import RobustPlan, robust_plan
from formal.planning.probing import Prober, usual_budget
from formal.planning.robustness import TRIALS, steadiest, survivals
from formal.planning.search import plan

Progress = Callable[[int, int], None]  # the shots simulated, and the most that will be

TIME_RAN_OUT = "The time ran out."
_RESTLESS = "The level never comes to rest, so no bird can be fired."
_MOST_WINS = 4  # from which the search for a robust plan starts
_GRACE = 0.3  # s after a time-out in which a win may still be replayed


@dataclass(frozen=True)
class Solution:
    """`shots` is None unless the verdict is `solved`, which is given only after they have been replayed.

    The fields after `shots` are the planner's, and None where they do not apply.
    """

    verdict: Literal["solved", "infeasible", "unknown"]
    basis: Basis
    reason: str
    shots: tuple[Shot, ...] | None = None
    score: int | None = None
    robustness: float | None = None  # the share of trials with small aiming errors that killed every pig
    partial: tuple[Shot, ...] | None = None  # without a win, the shots that left the fewest pigs ...
    pigs_left: int | None = None  # ... and how many
    simulated: int | None = None  # shots, in the search

    @property
    def birds_used(self) -> int | None:
        return None if self.shots is None else len(self.shots)

    def __repr__(self) -> str:
        return f"<Solution: {self.verdict}>"


class Encoded(NamedTuple):
    formula: Formula
    pigs: tuple[str, ...]  # of its first clauses
    doubts: tuple[str, ...]
    legend: tuple[str, ...]


def without_search(tree: GameTree) -> Solution | None:
    """The verdict, if it takes no shot to find. Raises `OutOfTime`."""
    if not tree.root.outcome.at_rest:
        return Solution("unknown", "simulated", _RESTLESS)
    if not tree.root.pigs:
        return confirmed(tree, tree.root, "No pig is alive once the level has come to rest.")
    if not tree.level.birds:
        return Solution(
            "infeasible", "simulated", "The level comes to rest with pigs alive, and has no birds."
        )
    argument = sealed_pig(tree)
    return Solution("infeasible", "simulated", argument) if argument else None


def check_at_rest(tree: GameTree) -> None:
    if not tree.root.outcome.at_rest:
        raise InputError("the level never comes to rest, so no bird can be fired")


def search(
    tree: GameTree, budget: int | None, seed: int, progress: Progress | None = None, steady: bool = True
) -> Solution:
    """Plan for a level that `without_search` leaves open. Only if `steady` are aiming errors tried."""
    # After a time-out there is no time for a long replay, so with a deadline a win is replayed at once.
    prober, late = Prober(tree, budget, seed, progress, replaying=tree.deadline.at < math.inf), False
    try:
        plan(prober, Knowledge(tree))
    except OutOfTime:
        late = True
    simulated = tree.simulated
    if not prober.wins:
        best = tree.best()
        reason = f"{TIME_RAN_OUT} " * late + f"No plan won in {simulated:,} simulated shots; one may exist."
        return Solution(
            "unknown",
            "simulated",
            reason,
            None,
            tree.score(best),
            None,
            best.shots,
            len(best.pigs),
            simulated,
        )

    win, robustness = prober.wins[0], None
    reason = _died(win)
    if late:
        reason += " The time ran out before the search had ended."
    elif win.depth > 1:
        reason += f" No plan with fewer was found in {simulated:,} simulated shots."
    if steady and not late:
        try:
            if tree.level.game and (robust := _robust(prober, budget)):
                return _robust_solution(tree, robust, win.depth, simulated)
            win = steadiest(prober)
            passed = survivals(prober, win, TRIALS)
            reason += f" With small aiming errors it killed every pig in {passed} of {TRIALS} trials."
            robustness = passed / TRIALS
        except OutOfTime:
            reason += " The time ran out before aiming errors had been tried."
    return confirmed(tree, win, reason, robustness, simulated)


def _robust(prober: Prober, budget: int | None) -> RobustPlan | None:
    wins = [win.shots for win in prober.wins[:_MOST_WINS]]
    shots = budget or 2 * usual_budget(prober.tree.level)
    return robust_plan(prober.tree, shots, prober.rng, wins, aim=len(wins[0]))


def _robust_solution(tree: GameTree, plan: RobustPlan, fewest: int, simulated: int) -> Solution:
    win = tree.root
    for shot in plan.shots:
        (win,) = tree.fire(win, [shot])
    reason = (
        f"{_died(win)} With small aiming errors it killed every pig in all of {ENSEMBLE_TRIALS} trials, on "
        f"{' and '.join(plan.engines)}."
    )
    if fewest < win.depth:
        reason += f" A plan of {counted(fewest, 'shot')} also wins, but was not found to survive such errors."
    return confirmed(tree, win, reason, 1.0, simulated)


def confirmed(
    tree: GameTree, win: Position, reason: str, robustness: float | None = None, simulated: int = 0
) -> Solution:
    """Snapshots are not trusted: the shots are replayed from the level itself."""
    try:
        result = tree.replay(win, tree.deadline.or_after(_GRACE))
    except OutOfTime:
        return _last_replayed(tree, win, simulated)
    if result.verdict != "won":
        reason = "The plan that won from snapshots does not win when it is replayed from the start."
        return Solution(
            "unknown", "simulated", reason, None, result.score, None, win.shots, result.pigs_left, simulated
        )
    return Solution(
        "solved",
        "simulated",
        reason,
        found_in(tree.level.game, win.shots),
        result.score,
        robustness,
        None,
        0,
        simulated,
    )


def _last_replayed(tree: GameTree, win: Position, simulated: int) -> Solution:
    """In place of a win that there was no time to replay."""
    for earlier, result in reversed(tree.replays.items()):
        if result.verdict == "won":
            reason = f"{_died(earlier)} The time ran out before a better plan had been replayed."
            return Solution(
                "solved",
                "simulated",
                reason,
                found_in(tree.level.game, earlier.shots),
                result.score,
                None,
                None,
                0,
                simulated,
            )
    reason = f"{TIME_RAN_OUT} A plan won from snapshots, and has not been replayed from the start."
    return Solution("unknown", "simulated", reason, None, tree.score(win), None, win.shots, 0, simulated)


def _died(win: Position) -> str:
    return f"Every pig died in a replay of {win.depth} shot{'s' * (win.depth > 1)}."


def encode(tree: GameTree, budget: int | None, seed: int, progress: Progress | None = None) -> Encoded:
    """The CNF of all that a search has learnt, for as many birds as its best plan has. Raises `OutOfTime`."""
    check_at_rest(tree)
    prober, knowledge = Prober(tree, budget, seed, progress), Knowledge(tree)
    if tree.is_open(tree.root):
        plan(prober, knowledge)
    best = tree.best()
    birds = best.depth if best.won else max(position.depth for position in tree.positions)
    effects = list(dict.fromkeys([*knowledge.along(best), *knowledge.effects(birds)]))
    encoding = Encoding(knowledge, effects, birds, guarded=True)
    legend = [f"Birds: {birds}. One that no true variable fires is thrown away."]
    legend += (
        f"variable {variable}: bird {slot + 1} ({bird}) at angle {shot.angle}, speed {shot.speed}"
        + ("" if shot.tap is None else f", tap {shot.tap}")
        for variable, slot, (bird, shot) in encoding.legend()
    )
    legend.append("Further variables say which effects hold, and what has been fired before.")
    doubt = (
        f"The CNF covers only the {tree.simulated:,} shots that were simulated: a model is a plan to replay, "
        "and if there is none the level may still be won."
    )
    pigs = tuple(tree.scene.solids[pig].id for pig in encoding.pigs)
    return Encoded(encoding.formula, pigs, (doubt,), tuple(legend))
