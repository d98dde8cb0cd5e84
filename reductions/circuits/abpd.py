"""SAT to a deterministic level with polynomially many birds (section 6 of the paper).

One Existential Quantifier gadget for each variable, one Clause gadget for each clause, then the pig. The
paper gives a bird for each variable and clause, but a variable takes two: one to choose, one to go on.

Why it is right. The token reaches the pig exactly when the chosen values satisfy every clause. That takes 2E
+ C birds.
"""

from formal.games.qbf import QuantifiedFormula
from reductions.circuits.framework import KILL, clauses, column, construction, existential
from reductions.circuits.wiring import Construction, Wiring


def build(formula: QuantifiedFormula, as_published: bool = False) -> Construction:
    wiring = Wiring()
    quantifiers = [existential(wiring, formula, variable) for variable in formula.order]
    rules = column(wiring, [*quantifiers, *clauses(wiring, formula), KILL])
    published = len(formula.order) + len(formula.matrix.clauses)
    needed = published + len(formula.order)
    return construction(
        wiring, formula, rules, published if as_published else needed, needed, stochastic=False
    )
