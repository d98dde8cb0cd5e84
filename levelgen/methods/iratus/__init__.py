"""Iratus Aves: Stephenson and Renz, "Generating Varied, Stable and Solvable Levels for Angry Birds Style
Physics Games" (2017), with the structures and the placement of their two papers of 2016.
"""

import bisect
import itertools
import warnings
from collections.abc import Sequence
from random import Random

from msgspec.structs import asdict, replace

from birdsim.agents.baselines import BASELINES
from birdsim.errors import InputError, InputWarning
from birdsim.files.text import display_name
from levelgen.certifying import Candidate
from levelgen.methods import Method, Order
from levelgen.methods.iratus.competition import Group, read_groups
from levelgen.methods.iratus.design import design
from levelgen.methods.iratus.parameters import MOST_PIGS, Parameters
from levelgen.methods.iratus.training import train

_SHOTS_A_BIRD = 13  # that the planner may simulate; with fewer, most searches end just short of a plan


def propose(order: Order[Parameters]) -> Candidate:
    parameters = replace(order.parameters, blocks=order.found or order.parameters.blocks)
    if order.brief:
        ends = list(itertools.accumulate(group.levels for group in order.brief))
        parameters = _within(order.brief[bisect.bisect(ends, order.index % ends[-1])], parameters)
    level, facts = design(parameters, order.rng, order.game)
    agents = [
        BASELINES[name](Random(order.rng.getrandbits(64))) for name in parameters.agents if name in BASELINES
    ]
    return Candidate(
        level,
        facts=facts if parameters.birds else facts | {"agent": "solver"},
        budget=_SHOTS_A_BIRD * len(level.birds),
        adviser=lambda now: [agent.shoot(now) for agent in agents],
        least_birds=None if parameters.birds else 1,
    )


def seconds(groups: Sequence[Group], count: int) -> float:
    """The time limits of the groups that so many levels come from."""
    rounds, rest = divmod(count, sum(group.levels for group in groups))
    firsts = itertools.accumulate((group.levels for group in groups), initial=0)
    return 60 * sum(
        group.minutes * (rounds + (first < rest)) for group, first in zip(groups, firsts, strict=False)
    )


def read(path: str | None, parameters: Parameters) -> tuple[Group, ...] | None:
    if path is None:
        return None
    groups = read_groups(path)
    for group in groups:
        try:
            _within(group, parameters)
        except InputError as error:
            raise InputError(f"{display_name(path)}, the group at line {group.line}: {error}") from None
    if parameters.pigs != Parameters().pigs and any(group.pigs != parameters.pigs for group in groups):
        least, most = parameters.pigs
        message = f"{display_name(path)}: its ranges of pigs are used, and pigs={least},{most} is not"
        warnings.warn(message, InputWarning, stacklevel=2)
    return groups


def _within(group: Group, parameters: Parameters) -> Parameters:
    least, most = group.pigs
    if least > MOST_PIGS:
        raise InputError(f"it asks for at least {least:,} pigs, and a level has room for {MOST_PIGS} at most")
    forbidden = (*parameters.forbidden, *map(" ".join, sorted(group.forbidden)))
    changed = replace(parameters, pigs=(least, min(most, MOST_PIGS)), forbidden=forbidden)
    return Parameters(**asdict(changed))  # checked; not every version of msgspec does that in `replace`


METHOD = Method(
    summary="Structures of rows on hills and platforms: Iratus Aves (Stephenson and Renz, 2017).",
    parameters=Parameters,
    propose=propose,
    attempts=50,  # most candidates fail, and a long run must not end on bad luck
    advice="Ask for fewer pigs, or allow more birds, structures or blocks.",
    input="the competition's parameters file",
    read=read,
    identity=lambda groups: [group._replace(line=0, minutes=0) for group in groups],
    count=lambda groups: groups and sum(group.levels for group in groups),
    seconds=seconds,
    search=lambda search: train(search) if search.parameters.training else None,
)
