"""An agent that simulates a few shots for each bird, and fires the one that killed most pigs.

It is in the manner of IHSEV and Angry-HEX, as Stephenson and Renz (2017) describe them. Like every agent it
sees where the bodies lie and not their damage, so its simulation errs once something has been hit.
"""

import random

from birdsim.agents.baselines import Naive, Simulating
from birdsim.agents.tree import GameTree, Position
from birdsim.level import Level, Shot
from formal.planning.candidates import Candidates

TRIALS = 5  # for each bird


class SimulationAgent(Simulating):
    def __init__(self, rng: random.Random) -> None:
        self._rng = rng

    def shoot(self, level: Level) -> Shot:
        tree = GameTree(level, self.deadline)
        if not tree.root.pigs:  # they died as its own copy settled, so that copy tells nothing
            return Naive(self._rng).shoot(level)
        shots = Candidates(tree, tree.root, self._rng).draw(TRIALS, dict.fromkeys(tree.root.pigs, 1.0))
        tried: list[Position] = []
        for shot in shots:
            if self.simulated >= self.allowance or any(each.won for each in tried):
                break
            tried += tree.fire(tree.root, [shot])
            self.simulated += 1
        return max(tried, key=_merit).shots[0] if tried else shots[0]


def _merit(position: Position) -> tuple[bool, int, int, int]:
    outcome = position.outcome
    return outcome.at_rest, -len(position.pigs), outcome.score, len(outcome.touched)
