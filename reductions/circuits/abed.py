"""TQBF to a deterministic level with exponentially many birds (section 4 of the paper).

The player goes down the column once for each assignment of the universal variables. In between, the Universal
Quantifier False gadgets count down in binary, and the counter's last carry kills the pig. Starting a cycle
before every clause has been passed closes the Finish gadget for good.

Two repairs. If the first variable is universal its gadget starts enabled, and its literal gates must start
true to match. Without universal variables nothing leads through Finish, so the pig takes its place.

Why it is right. The shot that starts a cycle disables the clauses, and ruins the level unless the token has
passed them all. So there is never a second token, and no gate A3 or A4 is open when a cycle starts. The new
token climbs the universal variables from the innermost. It can pass only one that is false, and passing locks
it. Where it stops, it makes the variable false and goes down again, making the inner universal variables
true.

By induction from the inside, the token climbs past a universal variable only after its scope has been won
with both values, under the same outer values. Stopping at a variable that is already false only repeats a
scope. The level has C + 2E + 3U birds for each of the 2^U assignments, which is enough.
"""

from itertools import pairwise

from formal.games.qbf import QuantifiedFormula
from reductions.circuits.framework import (
    KILL,
    Rule,
    Section,
    clauses,
    column,
    construction,
    enables,
    existential,
    one_shot,
)
from reductions.circuits.wiring import PIG, Construction, Wiring, closing, opening, traverse


def build(formula: QuantifiedFormula, as_published: bool = False) -> Construction:
    wiring = Wiring()
    sections = [
        (_universal_true if variable in formula.universal else existential)(wiring, formula, variable)
        for variable in formula.order
    ]
    checks = clauses(wiring, formula)
    sections += checks
    if formula.universal.intersection(formula.order[:1]) and not as_published:
        wiring.start_true(formula.order[0])
    if formula.universal:
        rules = _cycles(wiring, formula, sections, [gate for check in checks for gate, _ in check.enable])
    else:
        rules = column(wiring, [*sections, _finish(wiring)[0] if as_published else KILL])
    universals = len(formula.universal)
    birds = (len(checks) + 2 * (len(formula.order) - universals) + 3 * universals) * 2**universals
    return construction(wiring, formula, rules, birds, _needed(formula), stochastic=False)


def _cycles(
    wiring: Wiring, formula: QuantifiedFormula, sections: list[Section], doors: list[str]
) -> list[Rule]:
    """Adds the counter and the Finish gadget to the column."""
    finish, a1, s1 = _finish(wiring)
    sections = [*sections, finish]
    counter = [
        _universal_false(wiring, formula, variable, adjacent=sections[place + 1])
        for place, variable in reversed(list(enumerate(formula.order)))
        if variable in formula.universal
    ]
    for inner, outer in pairwise([*counter, Section([traverse(s1)])]):
        enables(wiring, inner.exits, outer)
    wiring.begin("finish", "finish")
    cycle = wiring.entrance("cycle", "next cycle", *counter[0].enable, *closing(*doors), traverse(a1))
    return [
        *(rule for section in counter for rule in section.rules),
        Rule([a1], cycle),
        *column(wiring, sections),
    ]


def _universal_true(wiring: Wiring, formula: QuantifiedFormula, variable: int) -> Section:
    wiring.begin(f"T{variable}", f"{formula.quantifier_text(variable)} true")
    section = one_shot(wiring, f"go on, {formula.matrix.name(variable)} true")
    wiring.sets(section.enable[0], variable)
    return section


def _universal_false(wiring: Wiring, formula: QuantifiedFormula, variable: int, adjacent: Section) -> Section:
    """One digit of the counter. A2 is open once the variable is false, and lets the carry through."""
    name = formula.matrix.name(variable)
    wiring.begin(f"F{variable}", f"∀{name} false")
    a1, s1, s2, a2, a3 = wiring.gates("A1 S1 S2 A2 A3")
    false = wiring.entrance(
        "false", f"{name} false", traverse(a1), *closing(s1), traverse(s2), *opening(a2, a3)
    )
    carry = wiring.entrance("carry", f"{name} is done", traverse(s1), *closing(s2), traverse(a2))
    onwards = wiring.entrance("on", f"go on, {name} false", traverse(a3))
    wiring.sets((a3, "L2"), -variable)
    enables(wiring, [traverse(a3)], adjacent)
    rules = [Rule((a1, s1, s2, a2), carry), Rule((a1, s1, s2), false), Rule([a3], onwards)]
    return Section(opening(a1, s1, s2), [traverse(a2)], rules)


def _finish(wiring: Wiring) -> tuple[Section, str, str]:
    wiring.begin("finish", "finish")
    a1, s1 = wiring.gates("A1 S1")
    wiring.start_open(s1)
    wiring.route((a1, "T3"), *closing(s1))
    wiring.route(traverse(s1), PIG)
    return Section(opening(a1)), a1, s1


def _needed(formula: QuantifiedFormula) -> int:
    """From the inside out: ∃ adds two birds; ∀ does its scope twice, and adds one, two and the carry."""
    birds = len(formula.matrix.clauses) + bool(formula.universal)
    for variable in reversed(formula.order):
        birds = 2 * birds + 4 if variable in formula.universal else birds + 2
    return birds
