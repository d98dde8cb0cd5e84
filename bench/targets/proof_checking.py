"""Checking proofs of unsatisfiability

CaDiCaL's DRAT proofs of two pigeonhole formulas and of a random 3-CNF, each read, trimmed and checked in a
fresh process. Numba's code is compiled beforehand. The peer is drat-trim, if it is on the PATH. Times are CPU
time, the lower of two runs.
"""

import itertools
import multiprocessing
import random
import resource
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from bench.measuring import Row, Skipped
from birdsim.errors import NEVER
from formal import sat
from formal.checkers.drat import check_refutation
from formal.cnf import Formula
from formal.dimacs_writer import dimacs_text
from formal.drat.proof import ProofFile

FACTOR = 3
RUNS = 2


def rows() -> Iterator[Row]:
    peer = shutil.which("drat-trim")
    formulas = {"hole8": pigeonhole(8), "hole9": pigeonhole(9), "250 variables": random_3cnf(250, 1065)}
    for name, formula in formulas.items():
        proof = sat.decide(formula).proof
        assert isinstance(proof, ProofFile)
        check_refutation(formula, proof)  # compiles, if the cache is empty
        with tempfile.TemporaryDirectory() as folder:
            (cnf := Path(folder, "formula.cnf")).write_text(dimacs_text(formula))
            with (drat := Path(folder, proof.file)).open("wb") as file:
                file.writelines(proof.pieces(NEVER))
            stored = proof.beside(cnf)
            ours = min(in_fresh_process(formula, stored) for _ in range(RUNS))
            loaded = seconds_to_check(formula, stored)
            what = f"{name}, {proof.size / 1e6:.1f} MB"
            yield Row(what, f"{ours:.2f} s; {loaded:.2f} s once Numba is loaded")
            if peer:
                theirs = min(peer_seconds(peer, cnf, drat) for _ in range(RUNS))
                measured = f"{ours / theirs:.1f}× its {theirs:.2f} s"
                yield Row("... against drat-trim", measured, f"{FACTOR}×", ours <= FACTOR * theirs)
    if not peer:
        raise Skipped("drat-trim is not on the PATH, so the checker is compared with nothing")


def pigeonhole(holes: int) -> Formula:
    """One pigeon more than holes, with the clauses in the order of SATLIB's files."""
    pigeons = [range(pigeon * holes + 1, (pigeon + 1) * holes + 1) for pigeon in range(holes + 1)]
    apart = [(-a, -b) for hole in zip(*pigeons, strict=True) for a, b in itertools.combinations(hole, 2)]
    return Formula(holes * (holes + 1), (*apart, *(tuple(reversed(pigeon)) for pigeon in pigeons)))


def random_3cnf(variables: int, clauses: int) -> Formula:
    """At the size that is measured, this seed gives a formula with no model."""
    chance, names = random.Random(0), range(1, variables + 1)
    drawn = (tuple(chance.choice((v, -v)) for v in chance.sample(names, 3)) for _ in range(clauses))
    return Formula(variables, tuple(drawn))


def seconds_to_check(formula: Formula, proof: ProofFile) -> float:
    start = time.process_time()
    check_refutation(formula, proof)
    return time.process_time() - start


def in_fresh_process(formula: Formula, proof: ProofFile) -> float:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(seconds_to_check, formula, proof).result()


def peer_seconds(peer: str, cnf: Path, drat: Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    if b"s VERIFIED" not in subprocess.run([peer, cnf, drat], capture_output=True).stdout:
        raise RuntimeError("drat-trim does not accept the proof")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
