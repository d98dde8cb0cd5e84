"""`solve`, `extract` and `compete`: reduction levels and circuits have solvers, and the rest a planner.

`timeout`, `jobs`, `scheduler` and `progress` are as for `verify`. `budget` is a number of simulated shots.
"""

import dataclasses
import functools
from collections.abc import Iterable, Mapping, Sequence

from birdsim.agents.baselines import BASELINES, AgentMaker
from birdsim.agents.matches import Match, play_match
from birdsim.agents.tree import GameTree
from birdsim.ballistics.reach import MAX_SHAPES
from birdsim.errors import Deadline, InputError, OutOfTime
from birdsim.level import Level
from birdsim.physics.scene import Scene
from birdsim.survey.shelter import exposed
from formal.agents import BUILT_IN
from formal.planning import solution as planner
from formal.planning.probing import MOST_SHOTS, usual_budget
from formal.planning.solution import TIME_RAN_OUT, Solution
from gadgets.model.gadget import Gadget
from gadgets.netlist.landmarks import may_be_a_circuit
from reductions.account import examine
from reductions.options import Options
from reductions.probing.prober import Prober
from reductions.sat.feasibility import Extraction, feasibility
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
    gadgets: Iterable[Gadget] = (),
) -> Solution:
    """Find shots that kill every pig, with as few birds as can be found, or an argument that none do.

    Args:
        level: The level.
        budget: The most shots to simulate.
        seed: The seed of every random choice.
        timeout: Seconds after which to give up.
        jobs: The number of processes.
        scheduler: The address of a Dask cluster, to use in their place.
        progress: Called with a stage's name, the work done and the work in all.
        gadgets: Gadgets of your own, which are recognised besides the library's, and verified like them.

    Returns:
        The verdict `solved` with its `shots`, or `infeasible` or `unknown` with a `reason`.

    Raises:
        InputError: If the level or an option is beyond the limits.

    Examples:
        >>> import slingproof
        >>> _ = slingproof.write_examples()
        >>> level = slingproof.read_level("examples/tower.json")
        >>> solution = slingproof.solve(level, budget=10)
        >>> solution.verdict, slingproof.replay(level, solution.shots).verdict
        ('solved', 'won')
    """
    check_budget(budget)
    deadline, tried = Deadline.after(timeout), ""
    try:
        if may_be_a_circuit(level) or _may_be_a_reduction(level, deadline):
            with executor(jobs, progress, scheduler) as run:
                solution = solve_level(
                    examine(Prober(level, run, deadline), Options(seed=seed, gadgets=tuple(gadgets)))
                )
            if solution.verdict == "solved" or level.shape_count > MAX_SHAPES:
                return solution
            if solution.verdict == "infeasible":  # a sealed pig is a simpler argument than an account
                return _sealed(level, deadline) or solution
            if solution.basis == "sampled":  # its account stands, and no search of the planner's would end it
                return solution
            tried = f"{solution.reason} "
        elif level.shape_count > MAX_SHAPES:
            return Solution("unknown", "simulated", f"No shot was tried: {_too_large(level)}.")
        with executor(jobs, None, scheduler) as run_all:
            tree = GameTree(level, deadline, run_all)
            if known := planner.without_search(tree):
                return known
            report = progress and functools.partial(progress, "Planning")
            solution = planner.search(tree, budget, seed, report)
    except OutOfTime:
        return Solution("unknown", "simulated", TIME_RAN_OUT)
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
    gadgets: Iterable[Gadget] = (),
) -> Extraction:
    """Read off the CNF that a level encodes.

    Args:
        level: The level.
        budget: The most shots to simulate.
        seed: The seed of every random choice.
        timeout: Seconds after which to give up.
        jobs: The number of processes.
        scheduler: The address of a Dask cluster, to use in their place.
        progress: Called with a stage's name, the work done and the work in all.
        gadgets: Gadgets of your own, which are recognised besides the library's, and verified like them.

    Returns:
        The `formula`, and the `pigs` of its clauses. It has `doubts` unless the level has a complete account.

    Raises:
        InputError: If the level or an option is beyond the limits.
        TimeoutError: If the time runs out.

    Examples:
        >>> import slingproof
        >>> slingproof.extract(slingproof.reduce("x | ~y").level).formula.clauses
        ((1, -2),)
    """
    check_budget(budget)
    deadline = Deadline.after(timeout)
    if may_be_a_circuit(level):
        raise InputError(
            "the level is a circuit of gates, and no CNF; extract its netlist, as a .graphml file"
        )
    if _may_be_a_reduction(level, deadline):
        with executor(jobs, progress, scheduler) as run:
            examination = examine(Prober(level, run, deadline), Options(seed=seed, gadgets=tuple(gadgets)))
            if not examination.can_be_observed:
                reason = examination.account.reason
                raise InputError(
                    f"the level has no complete account, and is too large to be probed. {reason}"
                )
            observation = examination.observe()
        if observation.survey.at_rest and (observation.entrances or examination.account.fits):
            return feasibility(observation, examination.account)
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
    """Let each agent play a level with the same number of simulated shots.

    Args:
        level: The level.
        agents: Names, or a mapping from labels to names and to classes of your own.
        budget: The most shots that each agent may simulate.
        seed: The seed of every random choice.
        timeout: Seconds after which to give up.

    Returns:
        Each agent's match, by its name or label.

    Raises:
        InputError: For an unknown agent, or a level or budget beyond the limits.
        TimeoutError: If the time runs out.

    Examples:
        >>> import slingproof
        >>> _ = slingproof.write_examples()
        >>> level = slingproof.read_level("examples/tower.json")
        >>> slingproof.compete(level, ["naive"], budget=5)["naive"].won
        True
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
        maker = BUILT_IN[player] if isinstance(player, str) else player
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
        if name not in (known := (*BUILT_IN, SOLVER)):
            raise InputError(f"there is no agent {name!r:.40}; the agents are: {', '.join(known)}")


def _solvers_match(tree: GameTree, budget: int, seed: int) -> Match:
    """Its whole search counts as one game."""
    found = planner.without_search(tree) or planner.search(tree, budget, seed, steady=False)
    tree.deadline.check()
    won = found.shots is not None
    shots = found.shots or found.partial or ()
    return Match(won, shots, found.score or 0, 1, int(won), found.birds_used, tree.simulated)


def _may_be_a_reduction(level: Level, deadline: Deadline) -> bool:
    """Its birds are red, and terrain shuts its pigs off from them."""
    if not level.is_plain:
        return False
    return (
        level.shape_count > MAX_SHAPES
        or not level.pigs
        or not set(level.pigs) <= set(exposed(Scene(level), deadline))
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
