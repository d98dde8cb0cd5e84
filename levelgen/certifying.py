"""What every generated level has to pass, cheapest test first. Budgets count shots, never seconds."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from birdsim.agents.tree import GameTree
from birdsim.contacts.finder import find_contacts
from birdsim.errors import NEVER, Deadline
from birdsim.level import Level, Shot
from birdsim.physics.replay import replay_in_full
from birdsim.physics.standing import let_stand
from formal.planning.effects import Knowledge
from formal.planning.probing import Prober, Spent
from formal.planning.search import plan
from formal.statics.certificate import Invalid, StabilityCertificate, checked
from formal.statics.methods import by_lp
from formal.statics.snapping import assemble
from levelgen.building import as_written

BUDGET = 120  # shots simulated in search of a win


class Rejected(Exception):
    """A candidate will not do. The message is a clause without figures that vary, so that like causes add
    up: "no room was left for the least number of pigs".
    """


@dataclass(frozen=True)
class Candidate:
    level: Level
    shots: tuple[Shot, ...] | None = None  # if the method knows winning ones; they are replayed, not trusted
    facts: Mapping[str, object] = field(default_factory=dict)  # plain JSON, for the manifest
    budget: int = BUDGET


@dataclass(frozen=True)
class Certified:
    xml: str
    level: Level  # as `xml` reads back
    certificate: StabilityCertificate
    shots: tuple[Shot, ...]


def certify(candidate: Candidate, seed: int = 0, deadline: Deadline = NEVER) -> Certified:
    """Raises `Rejected` and `OutOfTime`."""
    xml, level = as_written(candidate.level)
    if not level.pigs or not level.birds:
        raise Rejected(f"the level had no {'bird' if level.pigs else 'pig'}")
    certificate = standing_certificate(level, deadline)
    moved, at_rest, _ = let_stand(find_contacts(level), deadline)
    if moved or not at_rest or replay_in_full(level, (), deadline).pigs_left < len(level.pigs):
        raise Rejected("the level did not stand in simulation")
    shots = candidate.shots or winning_shots(level, candidate.budget, seed, deadline)
    if shots is None:
        raise Rejected("no winning shots were found for the level's birds")
    if len(shots) > len(level.birds) or replay_in_full(level, shots, deadline).verdict != "won":
        raise Rejected("the shots did not win when replayed from the start")
    return Certified(xml, level, certificate, shots)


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
