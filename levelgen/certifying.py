"""What every generated level has to pass, cheapest test first. Budgets count shots, never seconds."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from random import Random

from msgspec.structs import replace

from birdsim.agents.tree import GameTree
from birdsim.contacts.finder import find_contacts
from birdsim.errors import NEVER, Deadline
from birdsim.games import GameName
from birdsim.level import Level, Shot, found_in
from birdsim.physics.engines.loading import installed_engines
from birdsim.physics.replay import replay_in_full
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from formal.planning.effects import Knowledge
from formal.planning.ensemble import Adviser, RobustPlan, robust_plan
from formal.planning.probing import Prober, Spent
from formal.planning.search import plan
from formal.statics.certificate import Invalid, StabilityCertificate, checked
from formal.statics.methods import by_lp
from formal.statics.snapping import assemble
from levelgen.building import as_written
from levelgen.seating import finished

BUDGET = 120  # shots simulated in search of a win
PIGS_A_BIRD = 3  # a level whose birds are chosen for it has at least one for so many pigs


class Rejected(Exception):
    """A candidate will not do. The message is a clause without figures that vary, so that like causes add
    up: "no room was left for the least number of pigs".
    """


@dataclass(frozen=True)
class Candidate:
    level: Level
    shots: tuple[Shot, ...] | None = None  # if the method knows winning ones; the planner tries them first
    facts: Mapping[str, object] = field(default_factory=dict)  # plain JSON, for the manifest
    budget: int = BUDGET
    adviser: Adviser | None = None  # offers the planner shots to try
    least_birds: int | None = None  # if given, the birds beyond these that the plan does not need are dropped
    plan: RobustPlan | None = None  # if the method has found one already; it is replayed, not trusted


@dataclass(frozen=True)
class Certified:
    xml: str
    level: Level  # as `xml` reads back
    certificate: StabilityCertificate
    plan: RobustPlan

    @property
    def shots(self) -> tuple[Shot, ...]:
        return found_in(self.level.game, self.plan.shots)


def certify(
    candidate: Candidate,
    seed: int = 0,
    deadline: Deadline = NEVER,
    game: GameName = "stock",
    spare_birds: int = 0,
) -> Certified:
    """Raises `Rejected` and `OutOfTime`."""
    level = finished(candidate.level, game)
    if not level.pigs or not level.birds:
        raise Rejected(f"the level had no {'bird' if level.pigs else 'pig'}")
    plan = candidate.plan
    if plan is None:
        tree, wins = standing_tree(level, deadline), [candidate.shots] if candidate.shots else []
        plan = robust_plan(
            tree, candidate.budget, Random(seed), wins, candidate.adviser, candidate.least_birds
        )
    if plan is None:
        raise Rejected("no shots were found that win with the level's birds despite aiming errors")
    if len(plan.shots) > len(level.birds):
        raise Rejected("there were more shots than birds")
    count = len(level.birds)
    if candidate.least_birds is not None:
        count = max(len(plan.shots), candidate.least_birds, math.ceil(len(level.pigs) / PIGS_A_BIRD))
    birds = itertools.islice(itertools.cycle(level.birds), count + spare_birds)
    xml, level = as_written(replace(level, birds=tuple(birds)))
    for engine in plan.engines:
        if replay_in_full(level, plan.shots, deadline, engine).verdict != "won":
            raise Rejected("the shots did not win when replayed from the start")
    return Certified(xml, level, standing_certificate(level, deadline), plan)


def standing_tree(level: Level, deadline: Deadline) -> GameTree:
    """If nothing in the level moves or breaks by itself, on any engine. Raises `Rejected`, `OutOfTime`."""
    standing_certificate(level, deadline)
    for engine in installed_engines():
        turn = settle(Scene(level, engine), deadline)
        if turn.moved or not turn.at_rest:
            raise Rejected("the level did not stand in simulation")
    return GameTree(level, deadline)


def standing_certificate(level: Level, deadline: Deadline = NEVER) -> StabilityCertificate:
    """The LP's proof that the level stands, checked. Raises `Rejected` and `OutOfTime`."""
    contacts = find_contacts(level)
    if contacts.overlaps():
        raise Rejected("bodies overlapped")
    result = by_lp(contacts, assemble(contacts, None).structures(), None, deadline)
    if result.verdict != "stable" or result.certificate is None:
        raise Rejected("the LP did not show that the level stands")
    try:
        checked(result.certificate, level)
    except Invalid:
        raise Rejected("the stability certificate failed its check") from None
    return result.certificate


def winning_shots(
    level: Level, budget: int = BUDGET, seed: int = 0, deadline: Deadline = NEVER
) -> tuple[Shot, ...] | None:
    """The planner's first win, which need not have the fewest birds. Raises `OutOfTime`."""

    def stop_at_a_win(_done: int, _most: int) -> None:
        if prober.wins:
            raise Spent

    tree = GameTree(level, deadline)
    prober = Prober(tree, budget, seed, stop_at_a_win)
    if tree.is_open(tree.root):
        plan(prober, Knowledge(tree))
    return prober.wins[0].shots if prober.wins else None
