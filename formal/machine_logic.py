"""Which shots kill the pigs of a network of machines, as clauses over its inputs.

Inputs 0 and 1 are the two values of one variable, 2 and 3 of the next, and a game uses at most one of each
pair. Where no machine cares in which order its balls come, the network is *abelian*: what each machine sends
depends only on how many balls reach each input, and more never gives less. "At least k balls pass here" is
then a CNF, which is built machine by machine. Otherwise every game is played through, and the clauses exclude
the assignments that win in no order.
"""

import functools
import itertools
import operator
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from birdsim.errors import NEVER, InputError
from formal.cases import can_satisfy
from formal.cnf import Formula
from formal.machines import Machine, Rule, States, Terminal, Wiring

MAX_POSITIONS = 50_000  # of a game in which the order matters
MAX_CLAUSES = 2000  # of one condition

_MOST_COUNTS = 5000  # ways in which balls can have come to one machine

Condition = frozenset[frozenset[int]]  # every one of these sets has an input that was used
_ALWAYS, _NEVER = Condition(), Condition([frozenset()])
_Counts = tuple[int, ...]


class Logic(NamedTuple):
    """A pig dies just if each of its clauses has an input that is used. If the order matters, the clauses
    belong to no one pig, and say which assignments kill them all in some order.
    """

    clauses: tuple[tuple[str | None, tuple[int, ...]], ...]
    order_matters: bool


class TooComplex(InputError):
    pass


class _NotAbelian(Exception):
    """Or not known to be, within the limits."""


@functools.lru_cache(maxsize=8)
def logic_of(wiring: Wiring, pigs: tuple[str, ...]) -> Logic:
    """Raises `Forbidden` if some game breaks a machine's rules, or `TooComplex`."""
    try:
        counting = _Counting(wiring)
        conditions = [(pig, sorted(map(sorted, counting.killing(pig)))) for pig in pigs]
        return Logic(tuple((pig, tuple(each)) for pig, clauses in conditions for each in clauses), False)
    except (_NotAbelian, RecursionError):
        variables = len(wiring.inputs) // 2
        full = (game for game, dead in _games(wiring) if len(game) == variables and dead.issuperset(pigs))
        return Logic(tuple((None, each) for each in excluding(variables, set(map(frozenset, full)))), True)


def best_order(wiring: Wiring, pigs: tuple[str, ...], inputs: Sequence[int]) -> tuple[int, ...]:
    """These inputs, one of each pair, in an order that kills the most pigs."""
    if not logic_of(wiring, pigs).order_matters:
        return tuple(inputs)
    return max((each for each in _games(wiring) if {*each[0]} == {*inputs}), key=lambda each: len(each[1]))[0]


def can_kill(wiring: Wiring, pigs: tuple[str, ...], these: Collection[str], inputs: Collection[int]) -> bool:
    """Whether some game of some of these inputs kills all these pigs."""
    logic, usable = logic_of(wiring, pigs), frozenset(inputs)
    if logic.order_matters:
        return any(usable.issuperset(game) and dead.issuperset(these) for game, dead in _games(wiring))
    return _possible(usable.intersection(clause) for pig, clause in logic.clauses if pig in these)


@functools.lru_cache(maxsize=2)
def _games(wiring: Wiring) -> list[tuple[tuple[int, ...], frozenset[str]]]:
    """One game to each position, with the pigs that it kills."""
    start = wiring.start, frozenset[int](), frozenset[str]()
    games: dict[tuple[States, frozenset[int], frozenset[str]], tuple[int, ...]] = {start: ()}
    for position in (queue := [start]):  # grows as it goes
        states, used, dead = position
        for input in range(len(wiring.inputs)):
            if used.isdisjoint((input, input ^ 1)):
                step = wiring.step(states, input)
                if (after := (step.states, used | {input}, dead | step.kills)) not in games:
                    games[after] = (*games[position], input)
                    queue.append(after)
        if len(queue) > MAX_POSITIONS:
            raise TooComplex(f"the order of shots may matter, in a game of over {MAX_POSITIONS:,} positions")
    return [(game, dead) for (_, _, dead), game in games.items()]


def excluding(variables: int, won: set[frozenset[int]]) -> Iterator[tuple[int, ...]]:
    """Clauses that hold for just these assignments, each with no input that it can do without."""
    found: list[frozenset[int]] = []  # parts of assignments, none of which is won
    for lost in map(frozenset, itertools.product(*((2 * each, 2 * each + 1) for each in range(variables)))):
        if lost not in won and not any(part <= lost for part in found):
            for input in sorted(lost):
                lost = lost if any(lost - {input} <= each for each in won) else lost - {input}
            found.append(lost)
            yield tuple(sorted(input ^ 1 for input in lost))


class _Counting:
    """Raises `_NotAbelian`. A *port* is a group of inputs that a machine does not tell apart."""

    def __init__(self, wiring: Wiring) -> None:
        self._most: Counter[Terminal | int] = Counter(range(len(wiring.inputs)))  # balls from each source
        self._sources: dict[int, list[tuple[Terminal | int, ...]]] = {}  # of each machine's ports
        self._outcomes: dict[int, dict[_Counts, Counter[tuple[bool, str]]]] = {}
        self._killers: defaultdict[str, list[int]] = defaultdict(list)
        self._known: dict[object, Condition] = {}
        feeding = defaultdict[Terminal, list[Terminal | int]](list)
        for number, target in enumerate(wiring.inputs):
            feeding[target].append(number)
        for source, target in wiring.links:
            feeding[target].append(source)
        names = defaultdict[int, list[str]](list)
        for index, name in feeding:
            names[index].append(name)
        for index in wiring.order:
            ports = defaultdict[object, list[str]](list)
            for name in names[index]:
                rules = wiring.machines[index].rules
                ports[
                    frozenset((r.state, r.next, r.fires, r.kills) for r in rules if r.input == name)
                ].append(name)
            self._sources[index] = [
                tuple(source for name in port for source in feeding[index, name]) for port in ports.values()
            ]
            self._count(index, wiring.machines[index], [port[0] for port in ports.values()])

    def killing(self, pig: str) -> Condition:
        return _either(self._doing(index, (True, pig), 1) for index in self._killers[pig])

    def _count(self, index: int, machine: Machine, ports: Sequence[str]) -> None:
        """What the machine has done after each count of balls at its ports that can come about."""
        most = [sum(self._most[source] for source in sources) for sources in self._sources[index]]
        if functools.reduce(operator.mul, (count + 1 for count in most), 1) > _MOST_COUNTS:
            raise _NotAbelian
        outcomes = self._outcomes[index] = {(0,) * len(ports): Counter()}
        states = {(0,) * len(ports): {machine.start}}
        for counts in itertools.islice(itertools.product(*(range(count + 1) for count in most)), 1, None):
            earlier = [(port, _less(counts, at)) for at, port in enumerate(ports) if counts[at]]
            if not all(before in outcomes for _, before in earlier):
                continue
            steps = [
                (before, machine.table.get((state, port)))
                for port, before in earlier
                for state in states[before]
            ]
            done = [_after(outcomes[before], rule) for before, rule in steps if rule]
            if len(done) == len(steps) and all(each == done[0] for each in done):
                outcomes[counts], states[counts] = done[0], {rule.next for _, rule in steps if rule}
            elif _possible(self._arriving(index, counts)):
                raise _NotAbelian
        for (is_pig, name), count in functools.reduce(operator.or_, outcomes.values()).items():
            if is_pig:
                self._killers[name].append(index)
            else:
                self._most[index, name] = count

    def _doing(self, index: int, deed: tuple[bool, str], times: int) -> Condition:
        if (key := (index, deed, times)) not in self._known:
            enough = {counts for counts, done in self._outcomes[index].items() if done[deed] >= times}
            least = (each for each in enough if enough.isdisjoint(_less(each, at) for at in range(len(each))))
            self._known[key] = _either(self._arriving(index, counts) for counts in sorted(least))
        return self._known[key]

    def _arriving(self, index: int, counts: _Counts) -> Condition:
        return _both(map(self._sending, self._sources[index], counts))

    def _sending(self, sources: tuple[Terminal | int, ...], balls: int) -> Condition:
        """That these sources send at least so many together."""
        if balls <= 0 or balls > sum(self._most[source] for source in sources):
            return _ALWAYS if balls <= 0 else _NEVER
        if len(sources) == 1:
            (source,) = sources
            if isinstance(source, int):
                return Condition([frozenset([source])])
            return self._doing(source[0], (False, source[1]), balls)
        if (key := (sources, balls)) not in self._known:
            first, second = sources[: len(sources) // 2], sources[len(sources) // 2 :]
            # However the balls are shared out between the two, one has more than its share of one ball fewer.
            shares = ((share + 1, balls - share) for share in range(balls))
            self._known[key] = _both(
                _either([self._sending(first, a), self._sending(second, b)]) for a, b in shares
            )
        return self._known[key]


def _less(counts: _Counts, at: int) -> _Counts:
    return (*counts[:at], counts[at] - 1, *counts[at + 1 :])


def _after(done: Counter[tuple[bool, str]], rule: Rule) -> Counter[tuple[bool, str]]:
    return done + Counter((False, name) for name in rule.fires) | Counter(
        {(True, pig): 1 for pig in rule.kills}
    )


def _both(conditions: Iterable[Condition]) -> Condition:
    kept: list[frozenset[int]] = []
    for clause in sorted(Condition().union(*conditions), key=len):
        if not any(shorter <= clause for shorter in kept):
            kept.append(clause)
            if len(kept) > MAX_CLAUSES:
                raise _NotAbelian
    return Condition(kept)


def _either(conditions: Iterable[Condition]) -> Condition:
    found = _NEVER
    for condition in conditions:
        if len(found) * len(condition) > 10 * MAX_CLAUSES:
            raise _NotAbelian
        found = _both([Condition(a | b for a in found for b in condition)])
    return found


def as_cnf(variables: int, clauses: Iterable[Iterable[int]], names: Sequence[str] = ()) -> Formula:
    """Clauses over inputs, with the inputs as the literals that they stand for."""
    return Formula(variables, tuple(tuple(map(_literal, clause)) for clause in clauses), tuple(names))


def _literal(input: int) -> int:
    return (input // 2 + 1) * (-1 if input % 2 else 1)


def _possible(condition: Iterable[frozenset[int]]) -> bool:
    return can_satisfy((frozenset(map(_literal, clause)) for clause in condition), NEVER)
