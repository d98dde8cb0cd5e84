"""The four theorems: each netlist, over all shot sequences, against its problem's solver."""

import random
import warnings
from collections.abc import Iterable, Iterator

from bench.instances import agrees, drawn, every
from bench.measuring import Row, corpus
from birdsim.errors import InputWarning
from formal.games.qbf import QuantifiedFormula
from reductions.circuits.problems import VARIANTS, Problem, read_problem
from reductions.circuits.truth import truth

EXPERIMENT = "variants.md#why-the-constructions-are-right"

SMALL = {"abpd": (4, 3), "abed": (3, 3), "abps": (3, 3), "abes": (2, 4)}  # variables, and clauses or terms
RANDOM = 500
CORPUS_VARIABLES = 9


def rows() -> Iterator[Row]:
    for variant in VARIANTS:
        variables, clauses = SMALL[variant]
        yield _sweep(
            variant, f"all up to {variables} variables, {clauses} clauses", every(variant, *SMALL[variant])
        )
        yield _sweep(variant, "random", _random(variant))
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        formulas = [read_problem("abed", file) for file in sorted(corpus("qbf").glob("*.qdimacs"))]
    small = [
        each
        for each in formulas
        if isinstance(each, QuantifiedFormula) and len(each.order) <= CORPUS_VARIABLES
    ]
    for variant in "abed", "abps":
        yield _sweep(variant, f"public files up to {CORPUS_VARIABLES} variables", small)


def _sweep(variant: str, what: str, problems: Iterable[Problem]) -> Row:
    results = [(agrees(variant, problem), truth(problem)) for problem in problems]
    agreed, true = map(sum, zip(*results, strict=True))
    return Row(
        f"{variant}: {what}", f"{agreed} of {len(results)} agree; {true} true", "all", agreed == len(results)
    )


def _random(variant: str) -> Iterator[Problem]:
    rng = random.Random(0)
    for _ in range(RANDOM):
        variables = rng.randint(3, 4 if variant == "abes" else 6)
        yield drawn(variant, rng, variables, rng.randint(2, (6 if variant == "abpd" else 2) * variables))
