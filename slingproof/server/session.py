"""One level in play. Turns are only ever added, so undo, reset and a second tab need nothing from here."""

import contextlib
import threading
from collections.abc import Sequence

import slingproof
from birdsim.errors import Deadline, InputError
from birdsim.executor import in_turn
from birdsim.files.document import to_plain
from birdsim.level import Level, Shot, check_shots
from birdsim.physics.scene import Scene
from formal.planning.solution import Solution
from gadgets.model.gadget import Gadget
from gadgets.netlist.landmarks import Landmarks, candidates, may_be_a_circuit
from reductions.account import Examination, examine
from reductions.options import WHOLE_GAME, Options
from reductions.probing.prober import Prober
from reductions.solve import solve_from, solve_level
from slingproof.recording.budget import TooLong, may_go_on
from slingproof.server.remainder import remainder
from slingproof.viewer.logic import logic_of
from slingproof.viewer.scenery import Json
from slingproof.viewer.show import Budget, film, show
from slingproof.viewer.structure import structure
from slingproof.viewer.turn_tree import ROOT, TurnTree

_BUDGET = Budget(game=0, literals=150_000, assignments=0, to_the_end=False)  # the literals' paths
_TOO_LONG = "A game of this level is too long to try out here; “slingproof solve” decides it."


class Session:
    def __init__(
        self, level: Level, title: str, seed: int, timeout: float | None, gadgets: tuple[Gadget, ...] = ()
    ) -> None:
        self.title, self._seed, self._timeout, self._gadgets = title, seed, timeout, gadgets
        deadline, scene = Deadline.after(timeout), Scene(level)
        self._tree = TurnTree(scene, logic_of(scene, deadline), deadline)
        film(self._tree, (), _BUDGET, deadline)
        layers = None if self._tree.logic else structure(scene, deadline)
        self.opening = show(self._tree, ROOT, shots=0, toggles=False, structure=layers)
        self._lock = threading.Lock()
        self._examination: Examination | None = None
        self._wins: dict[int, list[int]] = {}  # for a turn, those that are known to win from it

    def fire(self, after: int, shot: Shot) -> Json:
        with self._lock:
            self._check(after)
            check_shots(self._tree.scene.level, [shot])
            return self._tree.packed(
                self._tree.after(after, shot, Deadline.after(self._timeout), bounded=False)
            )

    def advice(self, after: int) -> Json:
        """The solver's verdict from this turn on. Shots are offered only once they have won this game."""
        with self._lock:
            self._check(after)
            try:
                solution = Solution("solved", "simulated", "") if after in self._wins else self._solve(after)
            except TooLong:
                solution = Solution("unknown", "simulated", _TOO_LONG)
            turns = self._wins.get(after, [])
            return {
                "verdict": solution.verdict,
                "basis": solution.basis,
                "reason": solution.reason,
                "shots": [to_plain(self._tree.recordings[index].shot) for index in turns],
                "turns": [self._tree.packed(index) for index in turns],
            }

    def _solve(self, after: int) -> Solution:
        solution = self._search(after)
        if solution.shots is None:
            return solution
        if (line := self._win(after, solution.shots)) is None:
            return Solution(
                "unknown", "simulated", "Its shots win a copy of this position, but not the game itself."
            )
        if not may_be_a_circuit(self._tree.scene.level):
            # A shot that kills nothing is a poor hint, unless a later one needs it.
            turns = (self._tree.recordings[at].turn for at in line[1:])
            deadly = [shot for shot, turn in zip(solution.shots, turns, strict=True) if turn.killed]
            with contextlib.suppress(TooLong):
                line = self._win(after, deadly) or line
        self._wins.update((index, line[place + 1 :]) for place, index in enumerate(line))
        return solution

    def _search(self, after: int) -> Solution:
        """By the level's account if it has one, and otherwise in a copy of the position."""
        tree, level = self._tree, self._tree.scene.level
        state = tree.recordings[after].turn.state
        if (examination := self._examined()) and examination.account.fits:
            if sum(examination.travel) // 2 > WHOLE_GAME:  # a game takes one of each variable's entrances
                raise TooLong
            return solve_level(examination) if after == ROOT else solve_from(examination, state)
        if after != ROOT:
            arrivals = {
                key: solid for at in tree.branch(after) for key, solid in tree.recordings[at].arrivals.items()
            }
            level = remainder(tree.scene, state, arrivals)
        return slingproof.solve(level, seed=self._seed, timeout=self._timeout)

    def _examined(self) -> Examination | None:
        """The account is taken once. None for a level that shows no sign of a gadget."""
        level, deadline = self._tree.scene.level, Deadline.after(self._timeout)
        if self._examination:
            self._examination.prober.deadline = deadline
        elif candidates(Landmarks(level)):
            self._examination = examine(
                Prober(level, in_turn, deadline), Options(seed=self._seed, gadgets=self._gadgets)
            )
        return self._examination

    def _win(self, after: int, shots: Sequence[Shot]) -> list[int] | None:
        """This turn and those of the shots, if they win. Raises `TooLong` if they are beyond the budget."""
        tree, line, deadline = self._tree, [after], Deadline.after(self._timeout)
        steps = 0
        for played, shot in enumerate(shots):
            if not tree.can_follow(line[-1]):
                return None
            if not may_go_on(steps, played, len(shots)):
                raise TooLong
            line.append(tree.after(line[-1], shot, deadline))
            steps += tree.recordings[line[-1]].turn.steps
        dead = {pig for index in tree.branch(line[-1]) for pig in tree.recordings[index].turn.killed}
        return (
            line
            if tree.recordings[line[-1]].turn.at_rest and dead.issuperset(tree.scene.level.pigs)
            else None
        )

    def _check(self, after: int) -> None:
        if not 0 <= after < len(self._tree.recordings):
            raise InputError(f"there is no turn {after} in this game")
        if not self._tree.can_follow(after):
            raise InputError("no shot can follow: the birds are used up, or the level is not at rest")
