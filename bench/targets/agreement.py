"""Logic against physics. The logic here is a truth table, so no solver is on both sides."""

import csv
import itertools
import random
from collections.abc import Iterator

import slingproof
from bench.measuring import ROOT, Row, command, corpus
from formal.cnf import Assignment, Formula
from slingproof.batch import workers

EXPERIMENT = "verification.md#how-the-verifier-is-tested"

FORMULAS = 200
MOST_VARIABLES, MOST_CLAUSES = 50, 250


def rows() -> Iterator[Row]:
    paper = slingproof.read_formula(ROOT / "examples/paper.cnf")
    games = [order for values in _assignments(paper) for order in itertools.permutations(values)]
    agreed = sum(_agrees(paper, game) for game in games)
    what = "The paper's example: every assignment, in every order"
    yield Row(what, f"{agreed} of {len(games)} agree", "all", agreed == len(games))

    with workers(2, None, eager=True) as pool:
        answers, agreements = zip(*pool.map("", _try_formula, range(FORMULAS)), strict=True)
    what = f"Random formulas ({sum(answers)} satisfiable, {FORMULAS - sum(answers)} not)"
    yield Row(what, f"{sum(agreements)} of {FORMULAS} agree", "all", all(agreements))

    with (corpus("cnf") / "expected.csv").open() as file:
        expected = {
            corpus("cnf") / row["file"]: row["satisfiable"]
            for row in csv.DictReader(file)
            if int(row["variables"] or 0) <= MOST_VARIABLES and int(row["clauses"] or 0) <= MOST_CLAUSES
        }
    found = [
        str(result["satisfiable"]).lower() if result["verdict"] == "verified" else result["verdict"]
        for result in command("verify", *expected).results
    ]
    right = sum(answer == wanted for answer, wanted in zip(found, expected.values(), strict=True))
    what = f"Public files of up to {MOST_VARIABLES} variables and {MOST_CLAUSES} clauses"
    yield Row(what, f"{right} of {len(expected)} as expected", "all", right == len(expected))


def _assignments(formula: Formula) -> Iterator[Assignment]:
    return itertools.product(*((variable, -variable) for variable in range(1, formula.variables + 1)))


def _agrees(formula: Formula, literals: Assignment) -> bool:
    """Whether the pigs that survive these shots are just those of the false clauses."""
    reduction = slingproof.reduce(formula)
    game = slingproof.replay(reduction.level, reduction.shots(literals))
    pigs = reduction.level.pigs
    return game.at_rest and game.surviving_pigs == tuple(pigs[i] for i in formula.falsified(literals))


def _try_formula(seed: int) -> tuple[bool, bool]:
    """Whether a random formula is satisfiable, and whether `verify` and a random game agree with logic."""
    rng = random.Random(seed)
    variables = rng.randint(2, 7)
    literals = [*range(-variables, 0), *range(1, variables + 1)]
    sizes = rng.choices([1, 2, 3, 5], [1, 4, 8, 1], k=rng.randint(variables, 5 * variables))
    formula = Formula(variables, tuple(tuple(rng.choices(literals, k=size)) for size in sizes))
    satisfiable = any(not formula.falsified(values) for values in _assignments(formula))
    result = slingproof.verify(formula, samples=2, seed=seed)
    game = tuple(rng.choice((1, -1)) * v for v in rng.sample(range(1, variables + 1), variables))
    agrees = (result.verdict, result.satisfiable) == ("verified", satisfiable) and _agrees(formula, game)
    return satisfiable, agrees
