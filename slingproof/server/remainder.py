"""What is left of a game that is under way, for the planner."""

from collections.abc import Sequence

from msgspec.structs import replace

from birdsim.agents.tree import GameTree, Outcome, Position
from birdsim.errors import Deadline
from birdsim.level import Level, Shot
from birdsim.physics.outcome import State
from birdsim.physics.replay import Replay, replay_in_full


class Remainder(GameTree):
    """Its root is the `state` that the shots `fired` have led to, and its birds are those that are left.

    Shots are simulated in the level itself, so damage, spent birds and a game's rules all stay as they are.
    """

    def __init__(self, level: Level, fired: Sequence[Shot], state: State, deadline: Deadline) -> None:
        super().__init__(level, deadline)
        self.level, self._fired = replace(self.level, birds=level.birds[len(fired) :]), tuple(fired)
        self.root = Position(Outcome(state, True, frozenset(), 0), self.root.pigs.intersection(state.poses))
        self.positions = [self.root]

    def replay(self, position: Position, deadline: Deadline) -> Replay:
        if position not in self.replays:
            shots = (*self._fired, *position.shots)
            self.replays[position] = replay_in_full(self.scene.level, shots, deadline, self.scene.engine)
        return self.replays[position]
