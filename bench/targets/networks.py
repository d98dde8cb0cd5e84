"""Hard networks

Each time is that of the whole command `consistent`: start-up, the verdict, the conflict and the check of the
proof. The random networks follow Nebel's model A(n, d, s): n nodes, a mean degree of d, and s of Allen's 13
relations on an edge on average. About half of A(50, 9.5, 6.5) are consistent. Where `gqr` is on the PATH, it
runs too, with its ORD-Horn splitting; it gives a verdict with no conflict and no proof. Its file
`example-20x20.csp` is read from `GQR_DATA_DIR`, or else from `networks` among the public test files.
"""

import itertools
import os
import random
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from bench.measuring import CommandRun, Row, command, corpus

RELATIONS = "<", ">", "=", "m", "mi", "o", "oi", "s", "si", "d", "di", "f", "fi"
NODES, DEGREE, SIZE, SAMPLES = 50, 9.5, 6.5, 15
CYCLE = 200


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        cycle = [(node, (node + 1) % CYCLE, ["<"]) for node in range(CYCLE)]
        files = _written(Path(name), [_text(CYCLE, cycle)])
        (run,) = runs = _decided(files)
        whole = run.results[0]["minimal"] and len(run.results[0]["conflict"]) == CYCLE
        what = f"a cycle of {CYCLE}, with its minimal conflict"
        yield Row(what, f"{run.seconds:.2f} s", "2 s", whole and run.seconds <= 2)
        yield from _beside_gqr(files, runs)

        runs = _decided(files := _written(Path(name), [random_network(seed) for seed in range(SAMPLES)]))
        median = statistics.median(run.seconds for run in runs)
        yield Row(
            f"{SAMPLES} of A({NODES}, {DEGREE}, {SIZE}), median", f"{median:.2f} s", "10 s", median <= 10
        )
        yield Row("the slowest of them", f"{max(run.seconds for run in runs):.2f} s")
        yield _conflicts(runs)
        yield from _beside_gqr(files, runs)

        data = os.environ.get("GQR_DATA_DIR")
        example = (Path(data, "allen", "csp") if data else corpus("networks")) / "example-20x20.csp"
        texts = re.findall(r"(?s).*?\n\.\n", example.read_text(encoding="utf-8"))
        runs = _decided(files := _written(Path(name), texts))
        slowest = max(run.seconds for run in runs)
        yield Row(
            f"the slowest of the {len(runs)} in GQR's example-20x20", f"{slowest:.2f} s", "2 s", slowest <= 2
        )
        yield Row("all of them, in one command", f"{command('consistent', example).seconds:.2f} s")
        yield _conflicts(runs)
        yield from _beside_gqr(files, runs)


def random_network(seed: int) -> str:
    """Each edge has one relation, and each of the others with the chance that gives the mean size."""
    chance, edges = random.Random(seed), []
    for a, b in chance.sample(list(itertools.combinations(range(NODES), 2)), round(NODES * DEGREE / 2)):
        first, share = chance.choice(RELATIONS), (SIZE - 1) / (len(RELATIONS) - 1)
        edges.append((a, b, [each for each in RELATIONS if each == first or chance.random() < share]))
    return _text(NODES, edges)


def _text(nodes: int, edges: list[tuple[int, int, list[str]]]) -> str:
    return f"{nodes - 1} #\n" + "".join(f"{a} {b} ( {' '.join(held)} )\n" for a, b, held in edges) + ".\n"


def _written(folder: Path, texts: list[str]) -> list[Path]:
    files = [folder / f"{number}.csp" for number in range(len(texts))]
    for file, text in zip(files, texts, strict=True):
        file.write_text(text, encoding="utf-8")
    return files


def _decided(files: list[Path]) -> list[CommandRun]:
    runs = [command("consistent", file) for file in files]
    if undecided := [run.results for run in runs if run.results[0]["basis"] != "proved"]:
        raise RuntimeError(f"a network was not decided: {undecided[0]}")
    return runs


def _conflicts(runs: list[CommandRun]) -> Row:
    minimal = [run.results[0]["minimal"] for run in runs if run.results[0]["verdict"] == "inconsistent"]
    return Row("inconsistent ones, and those with a minimal conflict", f"{len(minimal)}, {sum(minimal)}")


def _beside_gqr(files: list[Path], runs: list[CommandRun]) -> Iterator[Row]:
    if not (gqr := shutil.which("gqr")):
        return
    seconds, agreed = [], 0
    for file, run in zip(files, runs, strict=True):
        start = time.perf_counter()
        printed = subprocess.check_output([gqr, "consistency", "-C", "allen", "-c", "horn", file], text=True)
        seconds.append(time.perf_counter() - start)
        theirs = re.findall(r"(?m)^#.*: ([01])$", printed)
        agreed += theirs == [str(int(run.results[0]["verdict"] == "consistent"))]
    yield Row(
        "GQR on the same, median and slowest", f"{statistics.median(seconds):.2f} s, {max(seconds):.2f} s"
    )
    yield Row("verdicts that agree with GQR's", f"{agreed} of {len(runs)}", "all", agreed == len(runs))
