"""A report's tables of entrances and pigs. They keep what was seen apart from what the account predicts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from birdsim.errors import Deadline, OutOfTime
from birdsim.level import Shot
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from reductions.evidence import Entrance, Observation
from reductions.result import Verification
from reductions.sat.choices import clause_pigs, killers, literal_at

ROWS = (
    500  # of a table; a longer one is folded into parts, which a browser lays out only when they are opened
)


class EntranceRow(NamedTuple):
    name: str
    entrance: Entrance
    use: str  # what the game does with it


class PigRow(NamedTuple):
    name: str
    clause: str
    survives: bool  # the whole game
    seen_to_die: bool  # in the shots that were replayed of a game that is predicted


@dataclass(frozen=True)
class Tables:
    entrances: Sequence[EntranceRow] = ()
    pigs: Sequence[PigRow] = ()
    played: bool = False  # whether the whole game was
    predicted: bool = False  # whether the account stands in for some of it
    rows: int = ROWS


def tables_of(result: Verification, shots: tuple[Shot, ...], deadline: Deadline) -> Tables:
    """For the game of these shots. A circuit has none."""
    formula, evidence = result.formula, result.certificate.evidence
    if formula is None or (observation := evidence.observation) is None:
        return Tables()
    entrances, game, excerpt = observation.entrances, evidence.game, evidence.excerpt
    matched = len(entrances) == 2 * formula.variables
    names = [
        formula.name(literal_at(index)) if matched else f"#{index + 1}" for index in range(len(entrances))
    ]
    if game and observation.shots(game.entrances) == shots:
        alive, predicted = set(observation.survivors(game)), evidence.witness is None
        played = bool(shots) and not predicted
    else:
        left, predicted = _survivors(result, observation, shots, deadline), False
        alive, played = left or set(), left is not None
    uses = dict.fromkeys(shots, "in the game, but not replayed" if predicted else "fired")
    uses |= dict.fromkeys(observation.shots(excerpt.entrances) if excerpt else (), "fired")
    dead = set[str]().union(*excerpt.kills) if excerpt else set()
    conditions = _conditions(observation, names)
    return Tables(
        [
            EntranceRow(name, each, uses.get(each.shot, ""))
            for name, each in zip(names, entrances, strict=True)
        ],
        [PigRow(pig, conditions[pig], pig in alive, pig in dead) for pig in observation.survey.pigs],
        played,
        predicted,
        ROWS,
    )


def _conditions(observation: Observation, names: Sequence[str]) -> dict[str, str]:
    """In words, which shots kill each pig."""
    if observation.order_matters:
        return dict.fromkeys(observation.survey.pigs, "it depends on the order of the shots")
    clauses: dict[str, list[str]] = {pig: [] for pig in observation.survey.pigs}
    for pig, indices in zip(clause_pigs(observation), killers(observation), strict=True):
        clauses[pig].append(" ∨ ".join(names[index] for index in indices) or "⊥")
    return {
        pig: " ∧ ".join(f"({each})" for each in own) if own[1:] else own[0] for pig, own in clauses.items()
    }


def _survivors(
    result: Verification, observation: Observation, shots: tuple[Shot, ...], deadline: Deadline
) -> set[str] | None:
    """Of a game that the evidence does not hold. None if it is not played."""
    if not shots or result.level is None:
        return None
    turns = play(Scene(result.level, result.engine), shots, deadline=deadline)
    try:
        return set(observation.survey.pigs).difference(*(turn.killed for turn in turns))
    except OutOfTime:
        return None
