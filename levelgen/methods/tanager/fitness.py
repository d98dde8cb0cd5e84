"""Equation 1, |birds wanted − birds used| + |blocks wanted − blocks| + pigs left + motion, worked out lazily.

The search only ever compares levels. So a fitness is a range, which is narrowed a stack or a shot at a time
until the comparison is settled. The run is the one that full evaluation gives, with fewer shots.
"""

from collections.abc import Iterator
from random import Random

from birdsim.agents.baselines import Tanager
from birdsim.agents.tree import GameTree
from birdsim.errors import Deadline
from birdsim.games import GameName
from birdsim.level import Shot
from levelgen.methods.tanager.genotype import Genome, decoded, parts_of
from levelgen.methods.tanager.parameters import Parameters
from levelgen.seating import finished
from levelgen.stacks.screening import unrest


class Fitness:
    def __init__(
        self, genome: Genome, parameters: Parameters, seed: int, deadline: Deadline, game: GameName = "stock"
    ) -> None:
        self.shots: tuple[Shot, ...] | None = None  # the agent's, once it has won
        self._ranges = self._narrowing(genome, parameters, seed, deadline, game)
        self._narrow()

    def __lt__(self, other: "Fitness") -> bool:
        while self is not other and self.low < other.high and other.low <= self.high:
            min((each for each in (self, other) if each.low < each.high), key=lambda each: each.low)._narrow()
        return self.high < other.low

    def is_won_within(self, slack: float) -> bool:
        while self.low <= slack and self._narrow():
            pass
        return self.shots is not None and self.high <= slack

    def value(self) -> float:
        while self._narrow():
            pass
        return self.low

    def _narrow(self) -> bool:
        """False if the game has been played out."""
        if narrower := next(self._ranges, None):
            self.low, self.high = narrower
        return bool(narrower)

    def _narrowing(
        self, genome: Genome, p: Parameters, seed: int, deadline: Deadline, game: GameName
    ) -> Iterator[tuple[float, float]]:
        def ranged(fired: int, pigs: int) -> tuple[float, float]:
            """While the game goes on. At worst it is lost, with every bird used and these pigs left."""
            misses = [abs(p.birds_wanted - used) for used in range(fired + 1, genome.birds + 1)]
            return known + min(misses), known + max(*misses, misses[-1] + pigs)

        blocks, pigs = genome.blocks, sum(len(stack.pigs) for stack in genome.stacks)
        known = float(abs(p.blocks_wanted - blocks) + (not pigs))  # the formula alone would not miss the pigs
        low, high = ranged(0, pigs)
        yield low, high + blocks + pigs
        motion = sum(sum(unrest(parts_of(stack), p.screen)) for stack in genome.stacks if stack.genes)

        used = genome.birds  # a level that is not played counts as lost
        if pigs and not motion and (p.play == "all" or known <= p.slack):
            yield low, high
            tree = GameTree(finished(decoded(genome), game), deadline)
            agent, position = Tanager(Random(f"{seed} {genome}")), tree.root
            while len(tree.root.pigs) >= pigs and tree.is_open(position):
                (position,) = tree.fire(position, [agent.shoot(tree.view(position)[0])])
                pigs = len(position.pigs) or int(not position.won)
                if position.won:
                    self.shots, used = position.shots, position.depth
                elif tree.is_open(position):
                    yield ranged(position.depth, pigs)
            del tree, position  # the generator outlives the game
        value = known + abs(p.birds_wanted - used) + pigs + motion
        yield value, value
