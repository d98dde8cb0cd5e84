"""Ferreira and Toledo, "Tanager: A Generator of Feasible and Engaging Levels for Angry Birds" (2018)."""

from msgspec.structs import replace

from birdsim.errors import InputError
from levelgen.certifying import Candidate, Rejected
from levelgen.methods import Method, Order, Search
from levelgen.methods.tanager.fitness import Fitness
from levelgen.methods.tanager.genotype import Genome, Stacks, decoded
from levelgen.methods.tanager.parameters import Parameters
from levelgen.stacks import search

_ATTEMPTS = 6


def check_room(given: Search[Parameters]) -> None:
    """Runs that only count blocks take a moment, where runs that play would take minutes to fail."""
    p, misses = given.parameters, []

    def miss(genome: Genome) -> int:
        return abs(genome.blocks - p.blocks_wanted)

    for _ in range(_ATTEMPTS):
        order = Order(p, given.rng, deadline=given.deadline)
        best, value, _ = search.run(order, Stacks(p), miss, lambda _, value: value <= p.slack)
        if value <= p.slack:
            return
        misses.append(best)
    wanted = f"block_share={p.block_share:g} of max_blocks={p.max_blocks} is {p.blocks_wanted} blocks"
    room = (
        f"width={p.width:g}, height={p.height:g}, population={p.population} and generations={p.generations}"
    )
    nearest = min(misses, key=miss).blocks
    raise InputError(f"{wanted}, but with {room} the nearest that {_ATTEMPTS} runs found has {nearest}")


def propose(order: Order[Parameters]) -> Candidate:
    """One run. Nothing can displace a level of fitness 0, so the first ends it."""
    p, seed = order.parameters, order.rng.getrandbits(32)
    genome, fitness, generations = search.run(
        order,
        Stacks(p),
        lambda genome: Fitness(genome, p, seed, order.deadline, order.game),
        lambda _, fitness: fitness.is_won_within(p.slack),
    )
    if not fitness.is_won_within(p.slack):
        wanted = f"{p.blocks_wanted} blocks that the agent wins with {p.birds_wanted} of its birds"
        raise Rejected(f"the run did not come within slack={p.slack:g} of a stable level of {wanted}")
    level, facts = (
        replace(decoded(genome), birds=("red",) * p.max_birds),
        {"fitness": fitness.value(), "generations": generations},
    )
    return Candidate(level, fitness.shots, facts, least_birds=genome.birds)


METHOD = Method(
    summary="Stacks evolved until an agent wins with a chosen number of birds (Ferreira 2018).",
    parameters=Parameters,
    propose=propose,
    search=check_room,
    attempts=_ATTEMPTS,
    advice="Try a smaller block_share, another bird_share, more slack, or more generations.",
)
