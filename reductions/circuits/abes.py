"""G2 to a stochastic level with exponentially many birds (section 7 of the paper).

Chance moves for the opponent. The Ordering gadget makes the player draw that move and test the opponent's
formula between two moves of their own, and a test that succeeds closes the Result gadget for good. The paper
gives the Ordering gadget's gates, start states and properties, and the wiring here is one that has them all.
This construction needs no repair.

    entrance   the bird                        and goes on to
    move       closes S2, traverses A1         the Choice gadget
    claim      traverses S1                    the player's formula, the Result gadget and the pig
    draw       opens S2, closes S1             the tree of Random gates
    test       traverses S2, opens S1 and A1   the opponent's formula, and if it is true closes Result

Why it is right. Two moves need a draw and a test between them, and a claim after a draw needs a test. A
player who wins G2 can do so without repeating a position. With P variables of their own and N in all, that
takes at most 2^N moves of 2P + 4 birds, which the level has.

If the player cannot win G2, let chance answer the first draw after each move as a perfect opponent would, and
pass on every other draw. Rolling again then gains nothing, and no claim succeeds. Chance can always pass: the
bird may stay on the tip, or set a literal that is already true.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from birdsim.errors import Deadline
from formal.circuits.logic import Circuit
from formal.circuits.netlist import Port
from formal.games.g2 import G2, Term, is_true
from reductions.circuits.wiring import PIG, Construction, IntendedStrategy, Wiring, closing, opening, traverse

if TYPE_CHECKING:
    from formal.games.g2_solver import G2Solution


def build(game: G2) -> Construction:
    wiring = Wiring()
    wiring.begin("order", "ordering")
    s2, s1, a1 = wiring.gates("S2 S1 A1")  # open: the opponent has moved; that is tested; the player may move
    wiring.start_open(s1, a1)
    move = wiring.entrance("move", "move", *closing(s2), traverse(a1))
    claim = wiring.entrance("claim", "test the player's formula", traverse(s1))
    draw = wiring.entrance("draw", "draw the opponent's move", *opening(s2), *closing(s1))
    test = wiring.entrance("test", "test the opponent's formula", traverse(s2), *opening(s1, a1))
    choices = _choice(wiring, game, traverse(a1))
    _random(wiring, (s1, "R2"), _literals(range(game.owned + 1, len(game.names) + 1)))
    mine = _terms(wiring, game, "player", game.player_wins, traverse(s1))
    theirs = _terms(wiring, game, "opponent", game.opponent_wins, (a1, "L2"))
    wiring.begin("result", "result")
    (result,) = wiring.gates("S1")
    wiring.start_open(result)
    wiring.route(traverse(result), PIG)
    for ports, input in (mine, "T1"), (theirs, "R1"):
        for port in ports:
            wiring.route(port, (result, input))
    variables = range(1, len(game.names) + 1)
    for variable in variables:
        wiring.start_true(variable if is_true(variable, game.start) else -variable)
    netlist = wiring.finish()

    def plan(deadline: Deadline) -> IntendedStrategy:
        from formal.games.g2_solver import solve_g2  # `check` builds netlists too, and loads no solver

        circuit, solution = Circuit(netlist), solve_g2(game, deadline)

        def policy(state: int) -> str | None:
            position = sum(1 << (each - 1) for each in variables if wiring.value(circuit, state, each) > 0)
            if circuit.won(state):
                return None
            if not state & circuit.bits[s1]:
                return test
            if solution.after[position] == 1:
                return claim
            if not state & circuit.bits[a1]:
                return draw
            if not (literal := solution.move(position)):
                return None
            earlier = choices[: _place(literal)]
            return next((entrance for gate, entrance in earlier if not state & circuit.bits[gate]), move)

        return IntendedStrategy(policy, _needed(solution, deadline))

    return Construction(netlist, (2 * game.owned + 4) * 2 ** len(game.names), True, plan)


def _literals(variables: range) -> list[int]:
    return [sign * variable for variable in variables for sign in (-1, 1)]


def _place(literal: int) -> int:
    """How many gates of the Choice gadget stand above this literal's."""
    return 2 * (abs(literal) - 1) + (literal > 0)


def _choice(wiring: Wiring, game: G2, source: Port) -> list[tuple[str, str]]:
    """A chain of AUT gates, each with an entrance that opens it. The first closed one is the move."""
    wiring.begin("choice", "choice")
    choices = []
    for literal in _literals(range(1, game.owned + 1)):
        gate = wiring.node(f"A{_place(literal) + 1}", "aut", game.name(literal))
        entrance = wiring.entrance(
            f"skip-{_place(literal) + 1}", f"skip {game.name(literal)}", *opening(gate)
        )
        wiring.sets((gate, "T3"), literal)
        choices.append((gate, entrance))
    wiring.route(source, *(traverse(gate) for gate, _ in choices))
    return choices


def _random(wiring: Wiring, source: Port, literals: list[int]) -> None:
    """A balanced tree of Random gates, with one leaf for each of the opponent's literals."""
    wiring.begin("random", "random")
    leaves = [source] if literals else []
    for number in range(1, len(literals)):
        (gate,) = wiring.gates(f"R{number}")
        wiring.route(leaves.pop(0), traverse(gate))
        leaves += [(gate, "L2"), (gate, "R2")]
    for leaf, literal in zip(leaves, literals, strict=True):
        wiring.sets(leaf, literal)


def _terms(wiring: Wiring, game: G2, side: str, terms: Sequence[Term], source: Port) -> list[Port]:
    """The Clause gadgets of one formula, and where a bird leaves them if it is true."""
    failed = [source]
    satisfied: list[Port] = []
    for number, term in enumerate(terms, 1):
        wiring.begin(f"{side}{number}", f"{side}'s term {number}")
        gates = [
            wiring.literal_gate(f"S{place}", literal, game.name(literal))
            for place, literal in enumerate(dict.fromkeys(term), 1)
        ]
        if not gates:
            return satisfied + failed
        for port in failed:
            wiring.route(port, traverse(gates[0]))
        for above, below in pairwise(gates):
            wiring.route(traverse(above), traverse(below))
        satisfied.append(traverse(gates[-1]))
        failed = [(gate, "T3") for gate in gates]
    return satisfied


def _needed(solution: "G2Solution", deadline: Deadline) -> int:
    """The policy's birds on the worst outcome: skips and a move, then the claim, or a draw and a test."""
    game = solution.game
    replies = [0, *(1 << index for index in range(game.owned, len(game.names)))]
    spent, worst = {game.start: 0}, 0
    while spent and solution.won:
        onwards: dict[int, int] = {}
        for position, birds in spent.items():
            deadline.check()
            if literal := solution.move(position):
                position ^= 1 << (abs(literal) - 1)
                birds += _place(literal) + 1
            if solution.after[position] == 1:
                worst = max(worst, birds + 1)
            else:
                for reply in replies:
                    onwards[position ^ reply] = max(onwards.get(position ^ reply, 0), birds + 2)
        spent = onwards
    return worst
