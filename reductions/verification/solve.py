"""Solves a reduction level from the level alone: extract its CNF, solve that, and replay the shots."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from birdsim.errors import Deadline, OutOfTime
from birdsim.executor import Executor
from birdsim.level import Level, Shot
from birdsim.verdicts import Basis
from birdsim.wording import counted, some
from formal import sat
from formal.checkers.drat import check_refutation
from reductions.verification import mechanism
from reductions.verification.audit import survivors
from reductions.verification.choices import has_variables
from reductions.verification.evidence import Observation
from reductions.verification.experiments.lab import Lab, random_games
from reductions.verification.feasibility import feasibility, game_of
from reductions.verification.hostile.finding import told
from reductions.verification.hostile.record import HostilePlay
from reductions.verification.hostile.search import hostile_play


@dataclass(frozen=True)
class Solution:
    """`shots` is None unless the verdict is `solved`, which is given only after they have been replayed."""

    verdict: Literal["solved", "infeasible", "unknown"]
    basis: Basis
    reason: str
    shots: tuple[Shot, ...] | None = None

    @property
    def birds_used(self) -> int | None:
        return None if self.shots is None else len(self.shots)

    def __repr__(self) -> str:
        return f"<Solution: {self.verdict}>"


def solve_level(level: Level, seed: int, runner: Executor, deadline: Deadline) -> Solution:
    try:
        return _solve(Lab(level, runner, deadline), seed, deadline)
    except OutOfTime:
        return _unknown("The time ran out.")


def _solve(lab: Lab, seed: int, deadline: Deadline) -> Solution:
    observation = lab.observe()
    if not observation.survey.at_rest:
        return _unknown("The level never comes to rest, so no bird can be fired.")
    if observation.survey.pigs and not observation.survey.birds:
        return Solution(
            "infeasible", "simulated", "The level comes to rest with pigs alive, and has no birds."
        )
    extraction = feasibility(observation)
    decision = sat.decide(extraction.formula, deadline)

    if decision.model is not None:
        (run,) = lab.play(observation, [game_of(observation, decision.model)])
        if left := survivors(observation, run):
            return _unknown(f"The shots that should win leave {some(left)} alive.")
        if not run.at_rest:
            return _unknown("The level never comes to rest after the shots that should win.")
        needed = max((number for number, kills in enumerate(run.kills, 1) if kills), default=0)
        shots = observation.shots(run.entrances[:needed])
        return Solution(
            "solved", "simulated", f"Every pig died in a replay of {counted(needed, 'shot')}.", shots
        )

    if extraction.doubts and not observation.entrances:
        return _unknown(f"No shots into wells win, and no others were tried. {extraction.doubts[0]}")
    play = hostile_play(lab, observation, False, seed, deadline)
    if play.win:  # found turn by turn, which is how a replay goes too
        reason = f"Every pig died in a game of {counted(len(play.win), 'shot')} that hostile play found."
        return Solution("solved", "simulated", reason, play.win)
    tried = counted(play.coverage.shots if play.coverage else 0, "hostile shot")
    if doubts := [*extraction.doubts, *_loopholes(observation, play)]:
        return _unknown(f"No shots into wells win, nor did {tried}. {doubts[0]}")
    check_refutation(extraction.formula, decision.proof or (), deadline)
    samples = lab.play(observation, random_games(observation, None, seed))
    independence = mechanism.independent(observation, samples)
    if not independence.holds:
        return _unknown(independence.detail)
    reason = (
        "Birds can touch no movable body but the one in each entrance (proved). "
        "What each entrance kills (simulated) makes a CNF that is unsatisfiable (proved by a checked DRAT "
        f"proof). Shots did not interact in {counted(len(samples), 'random game')}, "
        f"and {tried} found no cheat (sampled). "
        f"Assumed: {' '.join(mechanism.ASSUMPTIONS)}"
    )
    return Solution("infeasible", "sampled", reason)


def _loopholes(observation: Observation, play: HostilePlay) -> Iterator[str]:
    yield from map(told, (*play.cheats, *play.doubts))
    if not has_variables(observation) and any(trick.kind == "two-variables" for trick in play.tricks):
        yield "One shot can set off two entrances, so the birds may go further than was reckoned."


def _unknown(reason: str) -> Solution:
    return Solution("unknown", "simulated", reason)
