"""A report's first sentence: the verdict for a reader who knows neither solvers nor the papers."""

from formal.circuits.netlist import nodes_of
from formal.games.qbf import QuantifiedFormula
from reductions.result import Verification

BASES = {
    "proved": "proved, for a model of the physics",
    "simulated": "shown by a simulation that you can repeat",
    "sampled": "the logic is checked, and the physics was tested on samples",
}


def summary(result: Verification) -> str:
    if result.verdict == "refuted":
        if result.formula and not result.formula.auxiliary:
            return "this level does not behave like your formula."
        return f"{result.headline}."
    if result.satisfiable is None:
        return "the checks could not tell whether this level is right."
    if not result.same_clauses or (result.satisfiable and not result.physics):
        return f"{result.headline}."  # it has the reservations
    if result.formula or (isinstance(result.problem, QuantifiedFormula) and not result.problem.universal):
        logic = (
            "some values make the formula true" if result.satisfiable else "no values make the formula true"
        )
    elif isinstance(result.problem, QuantifiedFormula):
        logic = f"the quantified formula is {'true' if result.satisfiable else 'false'}"
    else:
        logic = f"the player {'can' if result.satisfiable else 'cannot'} force a win in this game"
    if result.netlist is not None and nodes_of(result.netlist, "random"):
        physics = (
            "the level is won whatever chance does" if result.satisfiable else "the level has no sure win"
        )
    else:
        physics = "the level can be won" if result.satisfiable else "no shots win the level"
    return f"{logic}, and {physics}."
