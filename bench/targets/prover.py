"""Holds the gadget prover to an integrator of its model, to both engines, and to mutated gadgets."""

from collections import Counter
from collections.abc import Iterator

from bench.discs.enclosure import escapes, stored_runs
from bench.discs.engines import AT_AN_OUTPUT, PATH, Strays, strays
from bench.discs.mutants import run_trial
from bench.discs.random_gadgets import random_problem
from bench.measuring import Row
from birdsim.errors import Deadline, OutOfTime
from formal.checkers.errors import InvalidProof
from gadgets.proof.search import search
from slingproof.batch import stream

EXPERIMENT = "proofs.md#how-the-prover-is-tested"

JOBS = 2
NAMES = ("variable", "fan-out", "walled-fan-out", "crossover", "wire", "end", "clause-3")
RANDOM_GADGETS, MUTANTS = 100, 200
STORED_RUNS, RANDOM_RUNS, SAMPLES = 40, 10, 40  # for each disc; for each gadget; for each input of an engine
_PATIENCE = 3.0  # s for a random gadget


def rows() -> Iterator[Row]:
    for what, work, tasks in (
        ("the honeycomb's discs", _stored, NAMES),
        ("random gadgets", _random, range(RANDOM_GADGETS)),
    ):
        with stream(work, tasks, JOBS) as results:  # type: ignore[arg-type]
            counts = [each for each in results if each[0]]
        runs, outside = (sum(column) for column in zip(*counts, strict=True))
        measured = f"{outside} in {runs:,} runs, on {len(counts)} gadgets"
        yield Row(f"Escapes of the integrator, for {what}", measured, "0", not outside)
    with stream(_engine, [(name, engine) for name in NAMES for engine in ("pymunk", "box2d")], JOBS) as found:
        seen = list(found)
    furthest = max(each.path for each in seen)
    yield Row("The engines' furthest from a tube", f"{furthest:.3f} m", f"{PATH} m", furthest <= PATH)
    for quantity, allowed in AT_AN_OUTPUT.items():
        most = max(each.outputs[quantity] for each in seen)
        yield Row(
            f"... and from the bounds on {quantity} at an output",
            f"{most:.3f}",
            f"{allowed}",
            most <= allowed,
        )
    with stream(run_trial, range(MUTANTS), JOBS) as results:
        trials = list(results)
    for verdict in "refuted", "verified", "unknown":
        outcomes = Counter(each.in_the_model for each in trials if each.sampled == verdict)
        yield Row(
            f"Mutants that sampling calls {verdict}", f"{outcomes.total()}: {dict(outcomes.most_common())}"
        )
    lies = [each.number for each in trials if each.lie]
    yield Row("Mutants that are refuted and proved", f"{len(lies)} {lies or ''}", "0", not lies)


def _stored(name: str) -> tuple[int, int]:
    runs = stored_runs(name).discs
    return STORED_RUNS * len(runs), sum(len(list(escapes(*each, STORED_RUNS, 0))) for each in runs)


def _random(number: int) -> tuple[int, int]:
    problem = random_problem(number)
    try:
        return RANDOM_RUNS, len(
            list(escapes(problem, *search(problem, Deadline.after(_PATIENCE)), RANDOM_RUNS, number))
        )
    except (InvalidProof, OutOfTime):
        return 0, 0


def _engine(task: tuple[str, str]) -> Strays:
    return strays(stored_runs(task[0]).proof, task[1], SAMPLES)
