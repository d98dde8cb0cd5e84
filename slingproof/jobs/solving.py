"""`solve`, `extract` and `compete`: reduction levels and circuits have solvers, and the rest a planner.

`timeout`, `jobs`, `scheduler` and `progress` are as for `verify`. `budget` is a number of simulated shots.
"""

import dataclasses
import functools
from collections.abc import Mapping, Sequence

from birdsim.agents.baselines import BASELINES, AgentMaker
from birdsim.agents.matches import Match, play_match
from birdsim.agents.tree import GameTree
from birdsim.ballistics.reach import MAX_SHAPES
from birdsim.errors import ClusterError, Deadline, InputError, OutOfTime
from birdsim.level import Level
from birdsim.physics.scene import Scene
from birdsim.physics.turn import settle
from birdsim.survey.shelter import exposed
from formal.planning import solution as planner
from formal.planning.probing import MOST_SHOTS, usual_budget
from formal.planning.solution import TIME_RAN_OUT, Solution
from gadgets.netlist.extraction import Fault, extract_netlist
from reductions.oldcircuits.solve import may_be_a_circuit, solve_circuit
from reductions.sat.feasibility import Extraction, extract_level
from reductions.solve import solve_level
from slingproof.batch import Progress, executor

SOLVER = "solver"
AGENTS = (*BASELINES, SOLVER)


def solve(
    level: Level,
    *,
    budget: int | None = None,
    seed: int = 0,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Find shots that kill every pig, with as few birds as can be found, or an argument that none do."""
    check_budget(budget)
    deadline, tried = Deadline.after(timeout), ""
    if may_be_a_circuit(level):
        try:
            with executor(jobs, progress, scheduler) as run_all:
                traced = extract_netlist(level, seed=seed, executor=run_all, deadline=deadline)
            scene = Scene(level)
            return solve_circuit(scene, settle(scene, deadline).state, traced, deadline)
        except OutOfTime:
            return Solution("unknown", "simulated", TIME_RAN_OUT)
        except Fault as fault:
            tried = f"It is no circuit of gates. {fault.reason} "
            if level.shape_count > MAX_SHAPES:
                return Solution("unknown", "simulated", f"{tried}Besides, {_too_large(level)}.")
    elif _may_be_a_reduction(level):
        with executor(jobs, progress, scheduler) as run:
            found = solve_level(level, seed, run, deadline)
        solution = Solution(found.verdict, found.basis, found.reason, found.shots)
        # A sealed pig is a better argument than a sampled one.
        if found.verdict == "solved" or level.shape_count > MAX_SHAPES:
            return solution
        if found.verdict == "infeasible":
            return _sealed(level, deadline) or solution
        tried = f"{found.reason} "
    elif level.shape_count > MAX_SHAPES:
        return Solution("unknown", "simulated", f"No shot was tried: {_too_large(level)}.")
    with executor(jobs, None, scheduler) as run_all:
        try:
            tree = GameTree(level, deadline, run_all)
            if known := planner.without_search(tree):
                return known
        except OutOfTime:
            return Solution("unknown", "simulated", TIME_RAN_OUT)
        solution = planner.search(tree, budget, seed, progress and functools.partial(progress, "Planning"))
    return solution if solution.shots else dataclasses.replace(solution, reason=tried + solution.reason)


def extract(
    level: Level,
    *,
    budget: int | None = None,
    seed: int = 0,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Extraction:
    """The CNF that physics says a level encodes. Raises `TimeoutError` if the time runs out."""
    check_budget(budget)
    deadline = Deadline.after(timeout)
    if may_be_a_circuit(level):
        raise InputError(
            "the level is a circuit of gates, and no CNF; extract its netlist, as a .graphml file"
        )
    if _may_be_a_reduction(level):
        try:
            with executor(jobs, progress, scheduler) as run:
                return extract_level(level, run, deadline)
        except ClusterError:
            raise
        except InputError:  # it has no entrances after all; any other fault will come up again
            if level.shape_count > MAX_SHAPES:
                raise
    _check_size(level)
    with executor(jobs, None, scheduler) as run_all:
        tree = GameTree(level, deadline, run_all)
        return Extraction(
            *planner.encode(tree, budget, seed, progress and functools.partial(progress, "Planning"))
        )


def compete(
    level: Level,
    agents: Sequence[str] | Mapping[str, AgentMaker | str] = AGENTS,
    *,
    budget: int | None = None,
    seed: int = 0,
    timeout: float | None = None,
) -> dict[str, Match]:
    """Let each agent play the level with the same number of simulated shots.

    `agents` are names, or a mapping from labels to names and to classes of your own. Raises `TimeoutError`.
    """
    players = agents if isinstance(agents, Mapping) else {name: name for name in agents}
    check_agents([player for player in players.values() if isinstance(player, str)])
    check_budget(budget)
    _check_size(level)
    deadline, shots = Deadline.after(timeout), budget or usual_budget(level)
    matches = {}
    for label, player in players.items():
        planner.check_at_rest(tree := GameTree(level, deadline))
        if player == SOLVER:
            matches[label] = _solvers_match(tree, shots, seed)
            continue
        maker = BASELINES[player] if isinstance(player, str) else player
        try:
            matches[label] = play_match(tree, maker, shots, seed)
        except InputError as error:
            raise InputError(f"agent {label}: {error}") from error.__cause__
    return matches


def check_budget(budget: int | None) -> None:
    if budget is not None and not (isinstance(budget, int) and 1 <= budget <= MOST_SHOTS):
        raise InputError(f"the budget must be a number of shots from 1 to {MOST_SHOTS:,}, not {budget}")


def check_agents(names: Sequence[str]) -> None:
    for name in names:
        if name not in AGENTS:
            raise InputError(f"there is no agent {name!r:.40}; the agents are: {', '.join(AGENTS)}")


def _solvers_match(tree: GameTree, budget: int, seed: int) -> Match:
    """Its whole search counts as one game."""
    found = planner.without_search(tree) or planner.search(tree, budget, seed, steady=False)
    tree.deadline.check()
    won = found.shots is not None
    shots = found.shots or found.partial or ()
    return Match(won, shots, found.score or 0, 1, int(won), found.birds_used, tree.simulated)


def _may_be_a_reduction(level: Level) -> bool:
    """Its birds are red, and terrain shuts its pigs off from them."""
    if not level.is_plain:
        return False
    return (
        level.shape_count > MAX_SHAPES or not level.pigs or not set(level.pigs) <= set(exposed(Scene(level)))
    )


def _sealed(level: Level, deadline: Deadline) -> Solution | None:
    try:
        return planner.without_search(GameTree(level, deadline))
    except OutOfTime:
        return None


def _check_size(level: Level) -> None:
    if level.shape_count > MAX_SHAPES:
        raise InputError(_too_large(level))


def _too_large(level: Level) -> str:
    return f"the level has {level.shape_count:,} shapes, and the planner and the agents take {MAX_SHAPES:,}"
