"""One level in play. Turns are only ever added, so undo, reset and a second tab need nothing from here."""

import contextlib
import secrets
import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import slingproof
from birdsim.ballistics.reach import MAX_SHAPES
from birdsim.errors import Deadline, InputError, OutOfTime
from birdsim.executor import in_turn
from birdsim.files.document import to_plain
from birdsim.level import Level, Shot, check_shots
from birdsim.physics.scene import Scene
from formal.planning.solution import TIME_RAN_OUT, Solution, search, without_search
from gadgets.model.gadget import Gadget
from gadgets.netlist.landmarks import Landmarks, candidates, may_be_a_circuit
from reductions.account import Examination, examine
from reductions.options import WHOLE_GAME, Options
from reductions.probing.prober import Prober
from reductions.solve import solve_from, solve_level
from slingproof.recording.budget import TooLong, may_go_on
from slingproof.server.outlook import Outlook, outlook
from slingproof.server.remainder import Remainder
from slingproof.viewer.circuits.draws import drawn
from slingproof.viewer.logic import firsts, logic_of
from slingproof.viewer.scenery import Json
from slingproof.viewer.show import Budget, explained, film
from slingproof.viewer.turn_tree import ROOT, TurnTree

_BUDGET = Budget(game=0, literals=150_000, assignments=0, to_the_end=False)  # the literals' paths
_TOO_LONG = "A game of this level is too long to try out here; “slingproof solve” decides it."
_CAUSES = ((_TOO_LONG, "length"), (TIME_RAN_OUT, "time"))  # by how a reason starts


@dataclass(frozen=True)
class _Cancellable(Deadline):
    cancelled: threading.Event = field(default_factory=threading.Event)

    def check(self) -> None:
        if self.cancelled.is_set():
            raise OutOfTime
        super().check()


class Session:
    def __init__(
        self, level: Level, title: str, seed: int, timeout: float | None, gadgets: tuple[Gadget, ...] = ()
    ) -> None:
        self.level, self.title = level, title
        self._seed, self._timeout, self._gadgets = seed, timeout, gadgets
        self.token = secrets.token_hex(4)  # tells this game from one that a restarted server has in its place
        deadline, scene = Deadline.after(timeout), Scene(level)
        self._tree = TurnTree(scene, logic_of(scene, deadline), deadline)
        self.opening = explained(self._tree, film(self._tree, (), _BUDGET, deadline), (), deadline)
        self._lock = threading.Lock()
        self._cancelled = threading.Event()
        self._examination: Examination | None = None
        self._wins: dict[int, list[int]] = {}  # for a turn, those that are known to win from it

    def fire(self, after: int, shot: Shot, draws: Mapping[int, bool] | None = None) -> Json:
        """`draws` says of some Random gates whether the bird is to leave them to the left."""
        with self._working(after):
            check_shots(self.level, [shot])
            return self._tree.packed(drawn(self._tree, after, shot, draws or {}, self._deadline()))

    def history(self, last: int) -> Json:
        """The turns up to this one, for a page that was reloaded."""
        self._check_turn(last)
        return {"turns": [self._tree.packed(index) for index in self._tree.branch(last)]}

    def cancel(self) -> None:
        """Ends the shot or the search that is under way, as if its time had run out."""
        self._cancelled.set()

    def hint(self, after: int) -> Json:
        """As `advice`, but a formula's clauses are asked first. If they allow no win, `cause` says why."""
        if self.opening.get("satisfiable") is False:
            return {"cause": "formula"}
        with self._working(after, follows=False), contextlib.suppress(TooLong):
            cause, clauses, entrances = self._outlook(after)
            if cause:
                return {"cause": cause, "clauses": clauses}
            if entrances and (logic := self._tree.logic):
                self._remember(self._win(after, [logic.literals[index].shot for index in entrances]) or [])
        return self.advice(after)

    def advice(self, after: int) -> Json:
        """The solver's verdict from this turn on. Shots are offered only once they have won this game."""
        with self._working(after):
            try:
                solution = Solution("solved", "simulated", "") if after in self._wins else self._solve(after)
            except TooLong:
                solution = Solution("unknown", "simulated", _TOO_LONG)
            turns = self._wins.get(after, [])
            return {
                "verdict": solution.verdict,
                "basis": solution.basis,
                "reason": solution.reason,
                "cause": next((cause for start, cause in _CAUSES if solution.reason.startswith(start)), None),
                "shots": [to_plain(self._tree.recordings[index].shot) for index in turns],
                "turns": [self._tree.packed(index) for index in turns],
            }

    @contextlib.contextmanager
    def _working(self, after: int, follows: bool = True) -> Iterator[None]:
        with self._lock:
            self._check_turn(after)
            if follows and not self._tree.can_follow(after):
                raise InputError("no shot can follow: the birds are used up, or the level is not at rest")
            self._cancelled.clear()
            yield

    def _deadline(self) -> Deadline:
        return _Cancellable(Deadline.after(self._timeout).at, self._cancelled)

    def _outlook(self, after: int) -> Outlook:
        tree = self._tree
        if tree.logic is None or after in self._wins:
            return Outlook()
        chosen = set(firsts(map(tree.well, tree.branch(after))))
        birds = len(self.level.birds) - tree.recordings[after].turn.state.birds_used
        return outlook(tree.logic, chosen, self._dead(after), birds, self._deadline())

    def _dead(self, last: int) -> set[str]:
        return {pig for index in self._tree.branch(last) for pig in self._tree.recordings[index].turn.killed}

    def _remember(self, line: list[int]) -> None:
        self._wins.update((index, line[place + 1 :]) for place, index in enumerate(line))

    def _solve(self, after: int) -> Solution:
        solution = self._search(after)
        if solution.shots is None:
            return solution
        if (line := self._win(after, solution.shots)) is None:
            return Solution("unknown", "simulated", "The shots that were found do not win this game.")
        if not may_be_a_circuit(self._tree.scene.level):
            # A shot that kills nothing is a poor hint, unless a later one needs it.
            turns = (self._tree.recordings[at].turn for at in line[1:])
            deadly = [shot for shot, turn in zip(solution.shots, turns, strict=True) if turn.killed]
            with contextlib.suppress(TooLong):
                line = self._win(after, deadly) or line
        self._remember(line)
        return solution

    def _search(self, after: int) -> Solution:
        """By the level's account if it has one, and otherwise by the planner."""
        tree, level = self._tree, self._tree.scene.level
        state = tree.recordings[after].turn.state
        if (examination := self._examined()) and examination.account.fits:
            if sum(examination.travel) // 2 > WHOLE_GAME:  # a game takes one of each variable's entrances
                raise TooLong
            return solve_level(examination) if after == ROOT else solve_from(examination, state)
        deadline = self._deadline()
        if after == ROOT:
            return slingproof.solve(
                level, seed=self._seed, timeout=self._timeout, progress=lambda *_: deadline.check()
            )
        if level.shape_count > MAX_SHAPES:
            raise TooLong
        fired = [shot for at in tree.branch(after) if (shot := tree.recordings[at].shot)]
        left = Remainder(level, fired, state, deadline)
        return without_search(left) or search(left, None, self._seed, steady=False)

    def _examined(self) -> Examination | None:
        """The account is taken once. None for a level that shows no sign of a gadget."""
        level, deadline = self.level, self._deadline()
        if self._examination:
            self._examination.prober.deadline = deadline
        elif candidates(Landmarks(level)):
            self._examination = examine(
                Prober(level, in_turn, deadline), Options(seed=self._seed, gadgets=self._gadgets)
            )
        return self._examination

    def _win(self, after: int, shots: Sequence[Shot]) -> list[int] | None:
        """This turn and those of the shots, if they win. Raises `TooLong` if they are beyond the budget."""
        tree, line, deadline = self._tree, [after], self._deadline()
        steps = 0
        for played, shot in enumerate(shots):
            if not tree.can_follow(line[-1]):
                return None
            if not may_go_on(steps, played, len(shots)):
                raise TooLong
            line.append(tree.after(line[-1], shot, deadline))
            steps += tree.recordings[line[-1]].turn.steps
        won = tree.recordings[line[-1]].turn.at_rest and self._dead(line[-1]).issuperset(self.level.pigs)
        return line if won else None

    def _check_turn(self, index: int) -> None:
        if not 0 <= index < len(self._tree.recordings):
            raise InputError(f"there is no turn {index} in this game")
