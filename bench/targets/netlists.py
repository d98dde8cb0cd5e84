"""Netlists of your own gadgets

A [netlist](netlists.md) of 30 housed copies of `examples/threshold.json`, with 10 variables and 10 pigs, is
routed and verified with `jobs=2`.
"""

import itertools
import random
import time
from collections.abc import Iterator

import slingproof
from bench.measuring import ROOT, Row

VARIABLES, PIGS, TERMS = 10, 10, 3
SECONDS = 30


def rows() -> Iterator[Row]:
    start = time.perf_counter()
    net, formula = _sums_of_products()
    level = net.level()
    routed = time.perf_counter() - start
    result = slingproof.verify(formula, level, gadgets=net.gadgets, jobs=2)
    seconds = time.perf_counter() - start
    yield Row(
        f"{PIGS * TERMS} gadgets, routed and verified",
        f"{seconds:.1f} s, of which {routed:.1f} s to route; {result.verdict}",
        f"{SECONDS} s",
        result.verdict == "verified" and seconds <= SECONDS,
    )


def _sums_of_products() -> tuple[slingproof.GadgetNetlist, slingproof.Formula]:
    rng, net, clauses = random.Random(0), slingproof.GadgetNetlist(), list[tuple[int, ...]]()
    both = slingproof.read_gadget(ROOT / "examples/threshold.json")
    for number in range(1, VARIABLES + 1):
        net.add(f"x{number}", "variable")
    for pig in range(1, PIGS + 1):
        net.add(f"pig{pig}", "pig")
        terms = [[rng.choice((v, -v)) for v in rng.sample(range(1, VARIABLES + 1), 2)] for _ in range(TERMS)]
        for number, term in enumerate(terms, 1):
            net.add(name := f"and{pig}-{number}", both)
            for literal, input in zip(term, "ab", strict=True):
                net.connect(f"x{abs(literal)}.{'true' if literal > 0 else 'false'}", f"{name}.{input}")
            net.connect(f"{name}.out", f"pig{pig}.in")
        clauses += itertools.product(*terms)
    return net, slingproof.Formula(VARIABLES, tuple(clauses))
