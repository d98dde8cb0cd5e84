"""Levels of the six kinds in Stephenson and Renz, "Deceptive Angry Birds: Towards Smarter Game-Playing
Agents" (2018). The paper's levels were drawn by hand; these are drawn at random, and kept if they deceive.
"""

from typing import Annotated, get_args

from msgspec import Meta

from birdsim.record import Record
from formal.planning.ensemble import robust_plan
from levelgen.building import draft
from levelgen.certifying import Candidate, Rejected, standing_tree, winning_shots
from levelgen.methods import Method, Order
from levelgen.methods.deceptive.checks import Kind, confirm, naive_games
from levelgen.methods.deceptive.scenery import staged
from levelgen.methods.deceptive.traps import PLANS
from levelgen.seating import finished


class Parameters(Record, frozen=True):
    kind: Annotated[
        tuple[Kind, ...],
        Meta(min_length=1, max_length=100, description="The kinds of deception, taken in turn."),
    ] = get_args(Kind)
    structures: Annotated[int, Meta(ge=0, le=6, description="The most structures that only distract.")] = 3
    budget: Annotated[
        int,
        Meta(ge=10, le=10_000, description="Shots that the planner may simulate, and again on the control."),
    ] = 100


def propose(order: Order[Parameters]) -> Candidate:
    parameters, rng, deadline = order.parameters, order.rng, order.deadline
    kind, seed = parameters.kind[order.index % len(parameters.kind)], rng.getrandbits(32)
    traps, birds = PLANS[kind](rng)
    level = finished(draft(staged(traps, parameters.structures, rng), birds), order.game)
    tree = standing_tree(level, deadline)
    games = naive_games(tree)
    if not (shots := winning_shots(level, parameters.budget, seed, deadline)):
        raise Rejected("the planner found no win")
    if not (plan := robust_plan(tree, 2 * parameters.budget, rng, [shots])):
        raise Rejected("no win was found that survives aiming errors")
    facts = {"kind": kind, "traps": [trap.name for trap in traps], "naive_games_lost": games}
    return Candidate(
        level, facts=facts | confirm(level, kind, plan.shots, parameters.budget, seed, deadline), plan=plan
    )


METHOD = Method(
    summary="Levels that the naive agent loses and the solver wins (Stephenson and Renz, 2018).",
    parameters=Parameters,
    propose=propose,
    attempts=40,
    advice="Raise budget, or ask for fewer structures.",
)
