"""Verifies a variant: build, trace, compare, solve the game, and replay."""

import contextlib
from typing import NamedTuple

from birdsim.errors import Deadline, InputError, OutOfTime
from birdsim.executor import Executor
from birdsim.level import Level
from birdsim.physics.scene import Scene
from birdsim.verdicts import Counterexample, Finding, failed
from birdsim.wording import counted
from formal.checkers.strategy import InvalidEvidence, check_strategy
from formal.circuits.game import solve_game
from formal.circuits.logic import Circuit
from formal.circuits.netlist import TABLES, nodes_of
from formal.cnf import Formula
from formal.games.qbf import QuantifiedFormula
from gadgets.library.gates.cell import ROW
from gadgets.netlist.building import netlist_level
from gadgets.netlist.extraction import STRAY_SHOTS, Fault, extract_netlist
from reductions.circuits import Construction, Problem, build
from reductions.circuits.truth import truth
from reductions.oldcircuits.certificate import Refutation
from reductions.oldcircuits.playing import attempt, play_strategy, unfolded
from reductions.oldcircuits.result import CircuitVerification, answer_in_words

# The usual effort, which takes a few minutes at most. `thorough` multiplies each by `THOROUGH`.
MAX_GATES = 250  # of a level that is built and traced
MAX_FALL = 250_000  # rows that the birds of all replays may fall
MAX_POSITIONS = 100_000  # of the search, if the intended strategy can decide instead
GAMES = 64
THOROUGH = 10

MAX_PLANNED = 1_000_000  # birds of an intended strategy that is played at the gate level
MAX_EVIDENCE = 200_000  # states or bounds in a certificate

_ATTEMPT, _ATTEMPTS = 60, 8  # the birds and games of a strategy that cannot be sure to win


class Effort(NamedTuple):
    games: int | None  # with noise
    thorough: bool
    seed: int
    engine: str
    max_speed: float | None

    def times(self, usual: int) -> int:
        return usual * (THOROUGH if self.thorough else 1)


def verify_variant(
    variant: str,
    problem: Problem | Formula,
    level: Level | None,
    effort: Effort,
    executor: Executor,
    deadline: Deadline,
) -> CircuitVerification:
    construction = build(variant, problem)
    if isinstance(problem, Formula):
        problem = QuantifiedFormula.closing(problem, {})
    birds = construction.birds if level is None else len(level.birds)
    result = CircuitVerification(variant, problem, construction.netlist, birds, effort.engine)
    step = "extraction"
    try:
        result.level = level or _built(result, effort)
        if result.level:
            if result.level.noise and not construction.stochastic:
                raise Fault(f"The level has noise, and {variant} is deterministic.")
            result.findings.append(_trace(result, result.level, effort, executor, deadline))
        step = "game"
        result.findings.append(_solve(result, construction, effort, deadline))
        step = "replay"
        if result.level and result.verdict == "verified":
            result.findings += _replay(result, result.level, construction, effort, executor, deadline)
    except Fault as fault:
        result.findings.append(
            failed(step, "simulated", Counterexample("differs", fault.reason, shots=fault.shots))
        )
    except OutOfTime:
        result.findings.append(Finding(step, "simulated", None, "The time ran out."))
    return result


def _built(result: CircuitVerification, effort: Effort) -> Level | None:
    gates = len(nodes_of(result.netlist, *TABLES))
    if gates > (most := effort.times(MAX_GATES)):
        reason = f"it has {gates:,} gates, and a level is traced up to {most:,}"
    else:
        try:
            return netlist_level(result.netlist, result.birds, max_speed=effort.max_speed, seed=effort.seed)
        except InputError as error:
            if effort.max_speed is not None:
                raise
            reason = str(error)
    result.omissions.append(f"Checked at the gate level only, with no physics: {reason}.")
    return None


def _trace(
    result: CircuitVerification, level: Level, effort: Effort, executor: Executor, deadline: Deadline
) -> Finding:
    stray = effort.times(STRAY_SHOTS)
    found = extract_netlist(level, effort.engine, effort.seed, executor, deadline, stray).named_as(
        result.netlist
    )
    result.extraction, gates = found, counted(len(nodes_of(found.netlist, *TABLES)), "gate")
    detail = (
        f"{found.birds:,} birds found the intended netlist: {gates} that keep to their tables, and "
        f"{counted(found.netlist.number_of_edges(), 'tunnel')}. {stray:,} stray shots found no other way in."
    )
    return Finding("extraction", "sampled", True, detail)


def _solve(
    result: CircuitVerification, construction: Construction, effort: Effort, deadline: Deadline
) -> Finding:
    expected = truth(result.problem, deadline)
    limit = {"max_positions": effort.times(MAX_POSITIONS)} if expected else {}
    # Bounds on fewer birds than the reduction gives would say nothing about the problem.
    most = result.birds if expected else max(result.birds, construction.birds)
    value = solve_game(result.netlist, most, deadline, **limit)
    deadline.check()
    birds, always = counted(result.birds, "bird"), " on every outcome" * construction.stochastic
    answer = f"A solver that sees no gates finds that {answer_in_words(result.variant, expected)}."
    if value.won is None:
        return _plan(
            result, construction, f"{answer} The search gave up: {value.gave_up}.", expected, deadline
        )
    result.won, result.birds_needed = value.won, value.birds
    if value.won and len(value.strategy) <= MAX_EVIDENCE:
        result.strategy = value.strategy
    elif not value.won and value.bounds and len(value.bounds.birds) + len(value.bounds.wider) <= MAX_EVIDENCE:
        result.refutation = Refutation.of(value.bounds)
    else:
        result.omissions.append("The game's evidence was checked, but is too long for the certificate.")
    outcome = (
        f"{value.birds:,} of the {birds} win{always}, and no fewer"
        if value.won
        else (f"the {birds} cannot win{always}")
    )
    detail = f"Over all shot sequences ({counted(value.positions, 'position')}), {outcome}. {answer}"
    if value.won == expected:
        return Finding("game", "proved", True, detail)
    return failed("game", "proved", Counterexample("birds", detail))


def _plan(
    result: CircuitVerification, construction: Construction, so_far: str, expected: bool, deadline: Deadline
) -> Finding:
    """One strategy settles that a level can be won, but not that it cannot."""
    if not expected:
        return Finding("game", "proved", None, so_far)
    plan, circuit = construction.plan(deadline), Circuit(result.netlist)
    if plan.birds > MAX_PLANNED:
        return Finding("game", "proved", None, f"{so_far} The intended strategy takes {plan.birds:,} birds.")
    strategy = unfolded(circuit, plan.policy, MAX_PLANNED, deadline)
    with contextlib.suppress(InvalidEvidence):
        if (needed := check_strategy(circuit, strategy.get, deadline)) <= result.birds:
            result.won, result.strategy = True, strategy if len(strategy) <= MAX_EVIDENCE else None
            if result.strategy is None:
                result.omissions.append("The strategy was checked, but is too long for the certificate.")
            detail = f"The intended strategy always wins, with {needed:,} of the {result.birds:,} birds."
            return Finding("game", "proved", True, f"{so_far} {detail}")
    return Finding("game", "proved", None, f"{so_far} The intended strategy was not shown to win.")


def _replay(
    result: CircuitVerification,
    level: Level,
    construction: Construction,
    effort: Effort,
    executor: Executor,
    deadline: Deadline,
) -> list[Finding]:
    assert result.extraction
    circuit, strategy, games = Circuit(result.netlist), result.strategy, effort.games or effort.times(GAMES)
    if result.won:
        birds = result.birds_needed or construction.plan(deadline).birds
    else:
        birds, games = min(result.birds, _ATTEMPT), min(games, _ATTEMPTS)
        strategy = unfolded(
            circuit, attempt(circuit, construction.plan(deadline).policy), _ATTEMPT * _ATTEMPT, deadline
        )
    _, bottom, _, _ = Scene(level).extent
    affordable = int(effort.times(MAX_FALL) / max(1.0, birds * -bottom / ROW))
    if strategy is None or not affordable:
        result.omissions.append(
            f"The game was checked at the gate level only: a replay would take {birds:,} birds, "
            f"each with up to {-bottom:,.0f} m to fall."
        )
        return []
    played = play_strategy(
        level, effort.engine, result.extraction, strategy, birds, min(games, affordable), executor, deadline
    )
    result.games, fired = played.games, sum(len(game.entrances) for game in played.games)
    who = "The strategy" if result.won else "The intended strategy, and shots at random once it has none,"
    wins = sum(game.won for game in played.games)
    detail = (
        f"{who} won {wins} of {counted(len(played.games), 'game')}. "
        f"After each of the {counted(fired, 'bird')}, every gate lay as the tables say."
    )
    if level.noise and result.won:
        detail += f" Chance made {played.seen:,} of the strategy's {played.moves:,} moves."
    if result.won and wins < len(played.games):
        raise Fault(detail)
    return [Finding("replay", "sampled" if level.noise else "simulated", True, detail)]
