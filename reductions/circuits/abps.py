"""TQBF to a stochastic level with polynomially many birds (section 5 of the paper).

As `abpd`, with chance as the opponent. A universal variable starts false. The one bird that enables its
gadget falls on through a Random gate, and makes it true if it leaves to the left.

Two repairs. An existential variable takes two birds, as in `abpd`. And the paper's first gadget starts
enabled, so that if it is universal no bird ever reaches its Random gate: a start gate goes above it.

Why it is right. Each gadget is enabled at most once, so no Random gate is rolled twice. A bird that leaves to
the right, or stays on the gate's tip, leaves the variable false and has already enabled the gadget. So play
is the formula's own game. It takes 2E + U + C birds on every outcome, and one more with a start gate.
"""

from formal.games.qbf import QuantifiedFormula
from reductions.circuits.framework import KILL, Section, clauses, column, construction, existential, one_shot
from reductions.circuits.wiring import Construction, Wiring, traverse


def build(formula: QuantifiedFormula, as_published: bool = False) -> Construction:
    wiring = Wiring()
    sections = []
    if formula.universal.intersection(formula.order[:1]) and not as_published:
        wiring.begin("start", "start")
        sections.append(one_shot(wiring, "start"))
    for variable in formula.order:
        gadget = _universal_random if variable in formula.universal else existential
        sections.append(gadget(wiring, formula, variable))
    sections += clauses(wiring, formula)
    for variable in formula.universal:
        wiring.start_true(-variable)
    rules = column(wiring, [*sections, KILL])
    needed = len(sections) + len(formula.order) - len(formula.universal)
    return construction(
        wiring, formula, rules, len(sections) if as_published else needed, needed, stochastic=True
    )


def _universal_random(wiring: Wiring, formula: QuantifiedFormula, variable: int) -> Section:
    wiring.begin(f"R{variable}", formula.quantifier_text(variable))
    section = one_shot(wiring, f"go on, {formula.matrix.name(variable)} drawn")
    (r1,) = wiring.gates("R1")
    wiring.route(*section.enable, traverse(r1))
    wiring.sets((r1, "L2"), variable)
    return section
