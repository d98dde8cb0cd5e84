"""Stephenson and Renz, "Agent-Based Adaptive Level Generation for Dynamic Difficulty Adjustment in Angry
Birds" (2019): the parameters of `iratus` evolve, and each set is rated by agents' games on one level of it.
"""

import contextlib
import functools
import math
from random import Random
from typing import Annotated, Literal, NamedTuple, get_args

from msgspec import Meta

from birdsim.agents.tree import GameTree
from birdsim.errors import Deadline, InputError
from birdsim.games import GameName
from birdsim.level import Level
from birdsim.record import Record
from levelgen.certifying import Candidate, Rejected
from levelgen.evolution import Breeding, evolve
from levelgen.methods import Method, Order, Search
from levelgen.methods.adaptive import genes
from levelgen.methods.adaptive.genes import Genome
from levelgen.methods.adaptive.playing import performance
from levelgen.methods.adaptive.results import Played, read_results
from levelgen.methods.iratus.design import design
from levelgen.methods.iratus.parameters import Player
from levelgen.metrics import Spread, spread
from levelgen.parameters import share

_DESIGNS = 3  # tried for an individual, before it counts as unfit
_SHOTS_A_BIRD = 20  # for the planner
_EVOLVED = ("pigs", "birds", "ground_structures", "platforms", "tnt", "bird_types", "materials", "blocks")


class Parameters(Record, frozen=True):
    agent: Annotated[
        Player | None,
        Meta(description="Whom to adapt to; with none, the one most like the player, or naive."),
    ] = None
    goal: Annotated[
        Literal["solve-rate", "score-rate", "weakness", "strength"],
        Meta(
            description="A rate near `target`; or a score far below the best rival's, or above the worst's."
        ),
    ] = "solve-rate"
    target: Annotated[float, share("The share of games to be won, or of the highest score.")] = 0.5
    rivals: Annotated[
        tuple[Player, ...], Meta(min_length=1, max_length=4, description="For weakness and strength.")
    ] = ("naive", "datalab", "solver")
    games: Annotated[int, Meta(ge=1, le=100, description="That an agent plays on each level.")] = 6
    population: Annotated[
        int, Meta(ge=2, le=1000, description="Sets of parameters in a generation; the paper has 50.")
    ] = 20
    generations: Annotated[
        int,
        Meta(ge=1, le=1000, description="With the random first one; the paper has 30."),
    ] = 10
    elitism: Annotated[float, share("The share of a generation that is kept as it is.")] = 0.08
    crossover: Annotated[float, share("The chance that two parents are crossed.")] = 0.25
    mutation: Annotated[float, share("The chance that a child's gene is drawn anew.")] = 0.15
    least_fitness: Annotated[float, share("A finished level that its games rate lower is dropped.")] = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.agent:
            self.check_rivals(self.agent)
        nearest = round(self.target * self.games) / self.games
        best = round(1 - abs(nearest - self.target), 6)
        if self.goal == "solve-rate" and self.least_fitness > best:
            raise InputError(
                f"with games={self.games}, the rate nearest to target={self.target:g} is {nearest:.3g}, "
                f"so no level can reach least_fitness={self.least_fitness:g}; the best is {best:g}"
            )

    def check_rivals(self, agent: Player) -> None:
        if self.is_relative and set(self.rivals) == {agent}:
            raise InputError(f"the goal {self.goal} needs a rival other than {agent}, the agent itself")

    @property
    def is_relative(self) -> bool:
        return self.goal in ("weakness", "strength")


class Adapted(NamedTuple):
    """The last generation, and how it came about."""

    agent: Player
    genomes: list[Genome]
    fitness: list[float]
    history: list[Spread | None]  # of the new sets of each generation; an elite would count its luck again
    errors: dict[Player, float]  # between each agent's solve rates and the player's, if there are results


def adapt(search: Search[Parameters]) -> Adapted:
    """Raises `InputError` and `OutOfTime`."""
    parameters, rng, history = search.parameters, search.rng, list[Spread | None]()
    errors = _errors(search) if search.brief else {}
    agent = min(errors, key=errors.__getitem__) if errors else parameters.agent or "naive"
    parameters.check_rivals(agent)

    def costs(genomes: list[Genome]) -> list[float]:
        tasks = [
            (genome, agent, parameters, rng.getrandbits(64), search.deadline, search.game)
            for genome in genomes
        ]
        fitness = search.batch(f"Generation {len(history) + 1}", _rate, tasks, float)
        history.append(spread(fitness))
        return [-each for each in fitness]

    breeding = Breeding[Genome, float](
        spawn=genes.spawn,
        cross=genes.cross,
        mutate=functools.partial(genes.mutate, parameters.mutation),
        select=genes.universal_sample,
        population=parameters.population,
        generations=parameters.generations,
        crossover=parameters.crossover,
        elites=round(parameters.elitism * parameters.population),
    )
    *_, last = evolve(breeding, costs, rng)
    return Adapted(agent, last.genomes, [-cost for cost in last.fitness], history, errors)


def propose(order: Order[Parameters]) -> Candidate:
    """A new level, from a set of the last generation that is drawn by its fitness."""
    found: Adapted = order.found
    (genome,) = order.rng.choices(found.genomes, found.fitness if any(found.fitness) else None)
    fitness, trial = _trial(genome, found.agent, order.parameters, order.rng, order.deadline, order.game)
    if fitness < order.parameters.least_fitness:
        raise Rejected("the level's fitness was below least_fitness")
    settings = genes.expressed(genome)
    facts = {
        "agent": found.agent,
        **trial.facts,
        "iratus": {name: getattr(settings, name) for name in _EVOLVED},
        "generations": [each and each._asdict() for each in found.history],
        **({"errors": found.errors} if found.errors else {}),
    }
    return Candidate(trial.level, trial.shots, facts, _SHOTS_A_BIRD * len(trial.level.birds))


def read(path: str | None, parameters: Parameters) -> tuple[Played, ...] | None:
    if path is not None and parameters.agent:
        raise InputError(
            f"{path}: a player's results choose the agent, so agent={parameters.agent} cannot be set too"
        )
    return None if path is None else read_results(path)


def _trial(
    genome: Genome, agent: Player, parameters: Parameters, rng: Random, deadline: Deadline, game: GameName
) -> tuple[float, Candidate]:
    """A level of these genes, and its fitness by the paper's equation 3 or 4. Raises `Rejected`."""
    level, _ = design(genes.expressed(genome), rng, game)
    tree = GameTree(level, deadline)
    if not tree.root.outcome.at_rest or tree.root.outcome.score:
        raise Rejected("the level did not stand in simulation")
    players = dict.fromkeys((agent, *(parameters.rivals if parameters.is_relative else ())))
    played = {player: performance(tree, player, parameters.games, rng) for player in players}
    own, scores = played[agent], {player: each.score_rate for player, each in played.items()}
    fitness = {
        "solve-rate": 1 - abs(own.solve_rate - parameters.target),
        "score-rate": 1 - abs(own.score_rate - parameters.target),
        "weakness": max(scores.values()) - own.score_rate,
        "strength": own.score_rate - min(scores.values()),
    }[parameters.goal]
    fitness = round(fitness, 6)
    shots = min((each.shots for each in played.values() if each.shots), key=len, default=None)
    return fitness, Candidate(
        level, shots, {"fitness": fitness, "solve_rate": own.solve_rate, "score_rates": scores}
    )


def _rate(task: tuple[Genome, Player, Parameters, int, Deadline, GameName]) -> float:
    genome, agent, parameters, seed, deadline, game = task
    rng = Random(seed)
    for _ in range(_DESIGNS):
        with contextlib.suppress(Rejected):
            return _trial(genome, agent, parameters, rng, deadline, game)[0]
    return 0.0


def _errors(search: Search[Parameters]) -> dict[Player, float]:
    """For each agent, the root-mean-square difference between its solve rates and the player's."""
    results: tuple[Played, ...] = search.brief
    errors = {}
    for player in get_args(Player):
        games, deadline = search.parameters.games, search.deadline
        tasks = [(each.level, player, games, search.rng.getrandbits(64), deadline) for each in results]
        rates = search.batch(f"Comparing {player} with the player", _solve_rate, tasks, float)
        distance = math.dist(rates, [each.won / each.games for each in results])
        errors[player] = round(distance / math.sqrt(len(results)), 3)
    return errors


def _solve_rate(task: tuple[Level, Player, int, int, Deadline]) -> float:
    level, player, games, seed, deadline = task
    return performance(GameTree(level, deadline), player, games, Random(seed)).solve_rate


METHOD = Method(
    summary="Evolves the parameters of iratus against an agent or a player (Stephenson and Renz, 2019).",
    parameters=Parameters,
    propose=propose,
    attempts=40,
    advice="Someone has to win each level: raise target, lower least_fitness, or run more generations.",
    input="a player's results, as CSV with the columns file, games and games_won",
    read=read,
    search=adapt,
)
