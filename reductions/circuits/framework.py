"""The Existential Quantifier and Clause gadgets (sections 4.2.1 and 4.2.4), which three constructions share.

The gadgets stand in a column, and the right to act passes down it like a token: each is enabled by a bird
that leaves the one above. The intended strategy is to look where the token is, and to move it on.

Why the token keeps order. A quantifier gadget passes it on at most once each time it is enabled, and only
after its variable is set. An existential gadget sets its variable once, since either choice closes the
other's way, and what stays open leads only to a closed gate. So variables are set in order, no choice can be
delayed, and no value changes while a clause is enabled. A Clause gadget passes the token only through a true
literal.

The arguments in `abpd`, `abps` and `abed` build on this, for E existential variables, U universal ones and C
clauses. They cover every size, and no program checks them.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from birdsim.errors import Deadline
from formal.circuits.logic import Circuit
from formal.circuits.netlist import Port
from formal.games.qbf import QuantifiedFormula
from reductions.circuits.wiring import PIG, Construction, IntendedStrategy, Wiring, closing, opening, traverse


class Rule(NamedTuple):
    """While all these gates are open, shoot here."""

    gates: Sequence[str]
    entrance: str | None
    literal: int = 0  # only if this is the value to choose


class Section(NamedTuple):
    """A gadget, as its neighbours and the intended strategy see it."""

    enable: Sequence[Port]  # the route of the bird that enables it
    exits: Sequence[Port] = ()  # where birds leave that enable the next
    rules: Sequence[Rule] = ()


KILL = Section([PIG])


def existential(wiring: Wiring, formula: QuantifiedFormula, variable: int) -> Section:
    """A1 or A2 chooses the value and shuts the other's way; then A3 or A4 enables the next gadget."""
    name = formula.matrix.name(variable)
    wiring.begin(f"E{variable}", f"∃{name}")
    a1, a2, s1, s2, a3, a4 = wiring.gates("A1 A2 S1 S2 A3 A4")
    true = wiring.entrance("true", f"{name} true", traverse(a1), traverse(s1), *closing(s2), *opening(a3))
    false = wiring.entrance("false", f"{name} false", traverse(a2), *closing(s1), traverse(s2), *opening(a4))
    wiring.sets((a3, "L2"), variable)
    wiring.sets((a4, "L2"), -variable)
    rules = [
        Rule((a1, a2, s1, s2), true, variable),
        Rule((a1, a2, s1, s2), false),
        Rule([a3], wiring.entrance("after-true", f"go on, {name} true", traverse(a3))),
        Rule([a4], wiring.entrance("after-false", f"go on, {name} false", traverse(a4))),
    ]
    return Section(opening(a1, a2, s1, s2), [traverse(a3), traverse(a4)], rules)


def one_shot(wiring: Wiring, label: str) -> Section:
    """An AUT gate A1 that holds the token until the player moves it on."""
    (a1,) = wiring.gates("A1")
    return Section(opening(a1), [traverse(a1)], [Rule([a1], wiring.entrance("on", label, traverse(a1)))])


def clauses(wiring: Wiring, formula: QuantifiedFormula) -> list[Section]:
    """For each literal, a selector that is open while the clause is enabled, over one for its value."""
    sections = []
    for number, clause in enumerate(formula.matrix.clauses, 1):
        wiring.begin(f"C{number}", f"clause {number}")
        literals = list(dict.fromkeys(clause))
        doors = wiring.gates(" ".join(f"S{place + 1}" for place in range(len(literals))))
        exits, rules = [], []
        for place, (door, literal) in enumerate(zip(doors, literals, strict=True), 1):
            name = formula.matrix.name(literal)
            gate = wiring.literal_gate(f"S{len(doors) + place}", literal, name)
            entrance = wiring.entrance(f"by-{place}", f"pass by {name}", traverse(door), traverse(gate))
            exits.append(traverse(gate))
            rules.append(Rule((door, gate), entrance))
        sections.append(Section(opening(*doors), exits, [*rules, Rule(doors, None)]))
    return sections


def enables(wiring: Wiring, exits: Sequence[Port], section: Section) -> None:
    for port in exits:
        wiring.route(port, *section.enable)


def column(wiring: Wiring, sections: Sequence[Section]) -> list[Rule]:
    """Joins the sections and enables the first. Clauses stay enabled, so the lowest rules come first."""
    if sections[0] is KILL:
        wiring.begin("start", "start")
        return [Rule((), wiring.entrance("on", "start", PIG))]
    wiring.route(*sections[0].enable)
    wiring.start_open(*(gate for gate, _ in sections[0].enable))
    for above, below in pairwise(sections):
        enables(wiring, above.exits, below)
    return [rule for section in reversed(sections) for rule in section.rules]


def construction(
    wiring: Wiring,
    formula: QuantifiedFormula,
    rules: Sequence[Rule],
    birds: int,
    needed: int,
    stochastic: bool,
) -> Construction:
    """The finished netlist, with the policy of following the first rule that applies."""
    netlist = wiring.finish()

    def plan(deadline: Deadline) -> IntendedStrategy:
        from formal.games.qbf_solver import QbfSolver  # `check` builds netlists too, and loads no solver

        circuit, solver = Circuit(netlist), QbfSolver(formula, deadline)
        masks = [circuit.state_of(rule.gates) for rule in rules]

        def chosen(state: int, variable: int) -> bool:
            outer = formula.order[: formula.order.index(variable)]
            return solver.choose([wiring.value(circuit, state, each) for each in outer], variable) > 0

        def policy(state: int) -> str | None:
            for mask, rule in zip(masks, rules, strict=True):
                if state & mask == mask and (not rule.literal or chosen(state, rule.literal)):
                    return None if circuit.won(state) else rule.entrance
            return None

        return IntendedStrategy(policy, max(1, needed))

    return Construction(netlist, max(1, birds), stochastic, plan)
