"""Solves a level from the level alone. It is `infeasible` only by a complete account, as in `verify`."""

import dataclasses
from collections.abc import Sequence

from msgspec.structs import replace

from birdsim.level import Shot
from birdsim.physics.outcome import State
from birdsim.physics.trials import Trial
from birdsim.verdicts import weakest
from birdsim.wording import counted, some
from formal import sat
from formal.checkers.drat import check_refutation
from formal.circuits.game import solve_game
from formal.circuits.logic import Circuit
from formal.circuits.netlist import STATEFUL, nodes_of
from formal.planning.solution import Solution
from gadgets.netlist.gate_netlist import GateNetlist
from gadgets.parts import outer_bounds
from reductions.account import Examination
from reductions.circuits.playing import Mismatch, follow
from reductions.evidence import Account, Evidence, Observation
from reductions.hostile.finding import withstands
from reductions.hostile.search import hostile_play
from reductions.probing.games import play_game
from reductions.sat.audit import first_mismatch
from reductions.sat.choices import has_variables, killers, random_games
from reductions.sat.feasibility import feasibility, game_of
from reductions.sat.suspects import suspect_runs

MAX_SHOTS = 10_000  # of a circuit's win that is replayed


def solve_level(examination: Examination) -> Solution:
    """Raises `OutOfTime`."""
    prober = examination.prober
    if not prober.settled.at_rest:
        return _unknown("The level never comes to rest, so no bird can be fired.")
    if set(prober.scene.level.pigs) - prober.settled.killed and not prober.birds:
        return Solution(
            "infeasible", "simulated", "The level comes to rest with pigs alive, and has no birds."
        )
    if not examination.account.fits:
        return _search(examination)
    solution = solve_from(examination, prober.start)
    return _cross_checked(examination, solution) if solution.verdict == "infeasible" else solution


def solve_from(examination: Examination, state: State) -> Solution:
    """From any state of a game in a level with a complete account. Raises `OutOfTime`."""
    if examination.gates:
        return _solve_game(examination, examination.gates, state)
    prober = examination.prober
    if (left := _remainder(examination, state)) is None:
        return _unknown("The position does not show which shots were fired, and in which order.")
    decision = sat.decide(feasibility(left, examination.account).formula, prober.deadline)
    if decision.model is not None:
        if state is prober.start and has_variables(left):
            return _winning(examination, game_of(left, decision.model))
        shots = left.shots(game_of(left, decision.model))[: left.survey.birds]
        (result,) = prober.run("Replaying", [Trial(state, shots)])
        if alive := [pig for pig in prober.scene.level.pigs if prober.key(pig) in result.end.poses]:
            return _unknown(f"The shots that should win leave {some(alive)} alive.")
        if not result.at_rest:
            return _unknown("The level never comes to rest after the shots that should win.")
        return _solved(shots[: max((n for n, kills in enumerate(result.killed, 1) if kills), default=0)])

    if not has_variables(left):  # a bird that lies idle, or that rebounds, may yet be driven into a well
        spent = (len(examination.promised.entrances) - len(left.entrances)) // 2
        birds = len(left.entrances) if examination.account.rebounds else prober.birds - spent
        left = replace(left, survey=replace(left.survey, birds=birds))
        decision = sat.decide(feasibility(left, examination.account).formula, prober.deadline)
        if decision.model is not None:
            return _unknown(
                "Too few birds are left for one at each variable that is needed, unless one sets two."
            )
    check_refutation(feasibility(left, examination.account).formula, decision.proof or (), prober.deadline)
    return _infeasible(
        examination.account,
        "No values of the variables that are left kill every pig (proved by a checked DRAT proof).",
    )


def _winning(examination: Examination, game: Sequence[int]) -> Solution:
    """Of a game that is too long to replay, the shots that were played must go as promised."""
    promised, account = examination.promised, examination.account
    witness, predicted, excerpt = play_game(examination, game)
    if witness is None and (mismatch := first_mismatch(promised, [*filter(None, [excerpt])])):
        return _unknown(mismatch.detail)
    run = Evidence(observation=promised, witness=witness, predicted=predicted).game
    assert run is not None
    if alive := promised.survivors(run):
        return _unknown(f"The shots that should win leave {some(alive)} alive.")
    if not run.at_rest:
        return _unknown("The level never comes to rest after the shots that should win.")
    shots = promised.shots(
        run.entrances[: max((n for n, kills in enumerate(run.kills, 1) if kills), default=0)]
    )
    if excerpt is None:
        return _solved(shots)
    reason = (
        f"By the level's complete account, these {counted(len(shots), 'shot')} kill every pig. The game is "
        f"too long to replay whole; {len(excerpt.entrances):,} of its shots went as predicted."
    )
    return Solution("solved", weakest([account.basis, "simulated"]), reason, shots)


def _remainder(examination: Examination, state: State) -> Observation | None:
    """Without the dead pigs, and without the variables whose ball has left them."""
    assert examination.network is not None
    network, prober, whole = examination.network, examination.prober, examination.promised
    if whole.wiring:
        return whole if state is prober.start else _open_clauses(examination, state)
    pigs = tuple(pig for pig in whole.survey.pigs if prober.key(pig) in state.poses)
    alive, entrances = set(pigs), []
    for opening, entrance in zip(network.openings, whole.entrances, strict=True):
        node = network.nodes[opening.terminal[0]]
        floor = node.origin[1] + outer_bounds(node.gadget.bodies)[1]
        if all(state.poses[key].y > floor for key in node.keys.values() if key in state.poses):
            entrances.append(replace(entrance, kills=tuple(pig for pig in entrance.kills if pig in alive)))
    survey = replace(whole.survey, pigs=pigs, birds=prober.birds - state.birds_used)
    return replace(whole, survey=survey, entrances=tuple(entrances))


def _open_clauses(examination: Examination, state: State) -> Observation | None:
    """As if each clause that no shot has met were a pig. None if the position leaves that in doubt."""
    prober, whole = examination.prober, examination.promised
    struck = [prober.triggers[entrance.shot] for entrance in whole.entrances]
    used = {i for i, names in enumerate(struck) if any(prober.key(each) not in state.poses for each in names)}
    if whole.order_matters or not all(struck) or any(index ^ 1 in used for index in used):
        return None
    clauses = {str(number): each for number, each in enumerate(killers(whole)) if used.isdisjoint(each)}
    entrances = tuple(
        replace(entrance, kills=tuple(name for name, each in clauses.items() if index in each))
        for index, entrance in enumerate(whole.entrances)
        if used.isdisjoint((index, index ^ 1))
    )
    survey = replace(whole.survey, pigs=tuple(clauses), birds=prober.birds - state.birds_used)
    return replace(whole, survey=survey, entrances=entrances, wiring=None)


def _solve_game(examination: Examination, gates: GateNetlist, state: State) -> Solution:
    prober, netlist = examination.prober, gates.netlist.copy()
    netlist.remove_nodes_from([pig for pig in nodes_of(netlist, "pig") if not gates.is_set(pig, state)])
    for node in nodes_of(netlist, *STATEFUL):
        netlist.nodes[node]["open"] = gates.is_set(node, state)
    gates, birds = dataclasses.replace(gates, netlist=netlist), prober.birds - state.birds_used
    if not nodes_of(netlist, "pig"):
        return _solved(())
    value, traced = solve_game(netlist, birds, prober.deadline), "The level is a netlist of gates"
    prober.deadline.check()
    if value.won is None:
        return Solution("unknown", "sampled", f"{traced}, whose search gave up: {value.gave_up}.")
    if not value.won and nodes_of(netlist, "random"):
        return Solution(
            "unknown", "sampled", f"{traced}, in which no strategy wins on every outcome; luck may."
        )
    if not value.won:
        return _infeasible(
            examination.account,
            f"Its netlist cannot be won with {counted(birds, 'bird')} (proved by checked bounds).",
        )
    if (value.birds or 0) > MAX_SHOTS:
        return Solution(
            "unknown", "sampled", f"{traced}. A win takes {value.birds:,} birds, too many to replay."
        )
    try:
        moves = list(follow(prober.scene, state, gates, value.strategy.get, birds, prober.deadline))
    except Mismatch as mismatch:
        return _unknown(f"{traced}. {mismatch}")
    if not Circuit(netlist).won(moves[-1][1][1]):
        return _unknown(f"{traced}, but its strategy did not win the replay.")
    luck = " They answer the outcomes of this level's seed; other outcomes need other shots."
    reason = f"{traced}, and these shots won its replay.{luck if prober.scene.level.noise else ''}"
    return Solution("solved", "simulated", reason, tuple(gates.shots[entrance] for entrance, _ in moves))


def _cross_checked(examination: Examination, infeasible: Solution) -> Solution:
    """Evidence against the account is never ignored."""
    prober, options, observation = examination.prober, examination.options, examination.observe()
    count = 0 if examination.gates else options.random_games(sum(examination.travel) // 2)
    runs = [*observation.pairs, *prober.play(observation, random_games(observation, count, options.seed))]
    for run in runs:
        if observation.is_won(run) and len(run.entrances) <= prober.birds:
            return _solved(observation.shots(run.entrances))
    play = hostile_play(examination, observation)
    if play.win:
        return _solved(play.win)
    finding = first_mismatch(observation, runs) or withstands(
        play, len(observation.entrances), unwinnable=True
    )
    return infeasible if finding.holds else _unknown(finding.detail)


def _search(examination: Examination) -> Solution:
    if not examination.can_be_observed:
        reason = examination.account.reason
        return _unknown(f"The level has no complete account, and is too large to be searched. {reason}")
    observation = examination.observe()
    for run in suspect_runs(examination, observation):
        if observation.is_won(run):
            needed = max((number for number, kills in enumerate(run.kills, 1) if kills), default=0)
            return _solved(observation.shots(run.entrances[:needed]))
    # Hostile play aims at entrances; an ordinary level has none, and is the planner's.
    if observation.entrances and (win := hostile_play(examination, observation).win):
        return _solved(win)
    reason = examination.account.reason
    return _unknown(
        f"No shots at its wells were found to win, and the level has no complete account. {reason}"
    )


def _solved(shots: tuple[Shot, ...]) -> Solution:
    return Solution(
        "solved", "simulated", f"Every pig died in a replay of {counted(len(shots), 'shot')}.", shots
    )


def _infeasible(account: Account, proof: str) -> Solution:
    made = f"The level has a complete account: its gadgets keep their contracts ({account.basis})."
    return Solution("infeasible", account.basis, f"{made} {proof} Assumed: {' '.join(account.assumptions)}")


def _unknown(reason: str) -> Solution:
    return Solution("unknown", "simulated", reason)
