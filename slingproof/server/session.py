"""One level in play. Turns are only ever added, so undo, reset and a second tab need nothing from here."""

import threading
from collections.abc import Sequence

import slingproof
from birdsim.errors import Deadline, InputError
from birdsim.files.document import to_plain
from birdsim.level import Level, Shot, check_shots
from birdsim.physics.scene import Scene
from formal import sat
from formal.cnf import Formula
from gadgets.netlist.extraction import Extraction, Fault, extract_netlist
from reductions.oldcircuits.solve import may_be_a_circuit, solve_circuit
from reductions.sat.choices import literal_at
from slingproof.server.remainder import remainder
from slingproof.viewer.logic import logic_of
from slingproof.viewer.scenery import Json
from slingproof.viewer.show import Budget, film, show
from slingproof.viewer.structure import structure
from slingproof.viewer.turn_tree import ROOT, TurnTree

_BUDGET = Budget(game=0, literals=150_000, assignments=0, to_the_end=False)  # the literals' paths
_DEAD_END = (
    "By the formula shown, no values for the variables that are left make the unlit clauses true. "
    "No shots were tried. Undo, and choose again."
)


class Session:
    def __init__(self, level: Level, title: str, seed: int, timeout: float | None) -> None:
        self.title, self._seed, self._timeout = title, seed, timeout
        deadline, scene = Deadline.after(timeout), Scene(level)
        self._tree = TurnTree(scene, logic_of(scene, deadline), deadline)
        film(self._tree, (), _BUDGET, deadline)
        layers = None if self._tree.logic else structure(scene, deadline)
        self.opening = show(self._tree, ROOT, shots=0, toggles=False, structure=layers)
        self._lock = threading.Lock()
        self._traced: Extraction | None = None
        self._wins: dict[int, list[int]] = {}  # for a turn, those that are known to win from it

    def fire(self, after: int, shot: Shot) -> Json:
        with self._lock:
            self._check(after)
            check_shots(self._tree.scene.level, [shot])
            return self._tree.packed(self._tree.after(after, shot, Deadline.after(self._timeout)))

    def advice(self, after: int) -> Json:
        """The solver's verdict from this turn on. Shots are offered only once they have won this game."""
        with self._lock:
            self._check(after)
            verdict, basis, reason = (
                ("solved", "simulated", "") if after in self._wins else self._solve(after)
            )
            turns = self._wins.get(after, [])
            return {
                "verdict": verdict,
                "basis": basis,
                "reason": reason,
                "shots": [to_plain(self._tree.recordings[index].shot) for index in turns],
                "turns": [self._tree.packed(index) for index in turns],
            }

    def _solve(self, after: int) -> tuple[str, str, str]:
        tree, level = self._tree, self._tree.scene.level
        if may_be_a_circuit(level):
            return self._solve_circuit(after)
        if after != ROOT and self._is_dead_end(after):
            return "unknown", "simulated", _DEAD_END
        if after != ROOT:
            arrivals = {
                key: solid for at in tree.branch(after) for key, solid in tree.recordings[at].arrivals.items()
            }
            level = remainder(tree.scene, tree.recordings[after].turn.state, arrivals)
        solution = slingproof.solve(level, seed=self._seed, timeout=self._timeout)
        if solution.shots is None:
            return solution.verdict, solution.basis, solution.reason
        if (line := self._win(after, solution.shots)) is None:
            return "unknown", "simulated", "Its shots win a copy of this position, but not the game itself."
        # A shot that kills nothing is a poor hint, unless a later one needs it.
        deadly = [
            shot for shot, at in zip(solution.shots, line[1:], strict=True) if tree.recordings[at].turn.killed
        ]
        line = self._win(after, deadly) or line
        self._wins.update((index, line[place + 1 :]) for place, index in enumerate(line))
        return solution.verdict, solution.basis, solution.reason

    def _solve_circuit(self, after: int) -> tuple[str, str, str]:
        """In the game itself: a copy of the position would meet other noise."""
        scene, deadline = self._tree.scene, Deadline.after(self._timeout)
        try:
            self._traced = self._traced or extract_netlist(scene.level, seed=self._seed, deadline=deadline)
            solution = solve_circuit(scene, self._tree.recordings[after].turn.state, self._traced, deadline)
        except Fault as fault:
            return "unknown", "simulated", fault.reason
        if solution.shots is not None and (line := self._win(after, solution.shots)):
            self._wins.update((index, line[place + 1 :]) for place, index in enumerate(line))
        return solution.verdict, solution.basis, solution.reason

    def _is_dead_end(self, after: int) -> bool:
        """Whether the formula beside the level has no model left for the clauses of the living pigs."""
        tree, turns = self._tree, self._tree.branch(after)
        if tree.logic is None:
            return False
        used = {well // 2 for well in map(tree.well, turns) if well is not None}
        dead = {pig for index in turns for pig in tree.recordings[index].turn.killed}
        clauses = tuple(
            tuple(literal_at(index) for index in literals if index // 2 not in used)
            for pig, literals in tree.logic.clauses.items()
            if pig not in dead
        )
        left = Formula((len(tree.logic.literals) + 1) // 2, clauses)
        return sat.decide(left, Deadline.after(self._timeout)).model is None

    def _win(self, after: int, shots: Sequence[Shot]) -> list[int] | None:
        """This turn and those of the shots, if they win."""
        tree, line, deadline = self._tree, [after], Deadline.after(self._timeout)
        for shot in shots:
            if not tree.can_follow(line[-1]):
                return None
            line.append(tree.after(line[-1], shot, deadline))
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
