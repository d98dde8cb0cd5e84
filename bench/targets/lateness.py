"""Time-outs and Ctrl-C

Each command is kept busy. One run has `--timeout 3`, and another gets SIGINT after 3 s. Each is late by the
time until it and its workers have ended, and must have the right exit status and leave no draft of a file.
The pile is a wall of 3,025 bricks, and the large pile has 30,050.
"""

import contextlib
import itertools
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

import slingproof
from bench.hamlets import hamlet
from bench.measuring import ROOT, Row, show
from bench.structures import wall
from birdsim.level import Body, Level, Shot
from birdsim.shapes import Circle
from formal.cnf import Formula
from formal.dimacs_writer import dimacs_text
from levelgen.hyper.features import FEATURES
from levelgen.hyper.records import HYPER_AGENT, Played, Training

SECONDS, AIM = 3.0, 1.0
_HANGS = 30.0  # s late, at which a command is killed
_UNDECIDED, _INTERRUPTED = 3, 130
_ALLEN = ("b", "bi", "m", "mi", "o", "oi", "s", "si", "d", "di", "f", "fi", "eq")
_SLEEPER = """import time
class Agent:
    def __init__(self, rng): ...
    def shoot(self, level): time.sleep(60)
"""


class Case(NamedTuple):
    what: str
    line: str  # OUT stands for a new name
    has_timeout: bool = True
    may_decide: bool = False  # whether a time-out may leave a verdict, and cut only what would refine it


CASES = (
    Case("`replay`, the pile", "replay pile.json"),
    Case("`replay`, the large pile", "replay large.json"),
    Case("`replay --engine box2d`, the pile", "replay pile.json --engine box2d"),
    Case("`solve`, the pile", "solve pile.json"),
    Case("`solve`, a hamlet of 12 huts, on 2 workers", "solve hamlet.json --jobs 2", may_decide=True),
    Case("`extract`, the pile", "extract pile.json -o OUT.cnf"),
    Case("`compete`, an agent that sleeps", "compete hamlet.json --agent sleeper.py:Agent"),
    Case("`stability`, the large pile", "stability large.json"),
    Case("`stability --margins`, a wall of 105 bricks", "stability wall.json --margins", may_decide=True),
    Case("`stability --method simulation`, the pile", "stability pile.json --method simulation"),
    Case("`view`, the pile", "view pile.json -o OUT.html"),
    Case("`render`, a game as a GIF", "render hamlet.json shots.json -o OUT.gif"),
    Case("`verify --out`, 11 pigeons in 10 holes", "verify pigeons.cnf --out OUT"),
    Case("`verify --thorough`, on 2 workers", "verify random-20.cnf --thorough --jobs 2"),
    Case("`check`, the forces in the large pile", "check forces.json --level large.json"),
    Case("`verify --variant abes`", "verify abes.g2 --variant abes --thorough"),
    Case("`consistent`, a random network of 80 intervals", "consistent random.net"),
    Case("`gadget verify`", "gadget verify crossover --samples 5000"),
    Case("`gadget prove`", "gadget prove crossover"),
    Case("`gadget margins`", "gadget margins crossover"),
    Case("`gadget tune`", "gadget tune broken-crossover.json -o OUT.json"),
    Case("`generate iratus`", "generate iratus -o OUT --count 100"),
    Case("`expressivity --budget`, the pile", "expressivity pile.json --budget 100"),
    Case("`hyper train`", "hyper train hamlets -o OUT.json --games 100"),
    Case("`hyper evaluate`", "hyper evaluate model.json"),
    Case("`hyper play`, the pile", "hyper play model.json pile.json"),
    Case("`reduce`, 21,000 clauses", "reduce large.cnf -o OUT.json", has_timeout=False),
    Case("`support`, the large pile", "support large.json --weak-points -o OUT.png", has_timeout=False),
    Case(
        "`difficulty`, 12 hamlets 500 times, on 2 workers",
        "difficulty --jobs 2" + " hamlets" * 500,
        has_timeout=False,
    ),
    Case("`play`, the pile", "play pile.json --no-browser", has_timeout=False),
)


class Ending(NamedTuple):
    late: float  # s; below 0 if the command was done by then
    status: int


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        write_inputs(folder := Path(name))
        for case in CASES:
            yield measure(case, folder, SECONDS)


def measure(case: Case, folder: Path, seconds: float) -> Row:
    runs = {"SIGINT": (True, {_INTERRUPTED})}
    if case.has_timeout:
        runs = {"time-out": (False, {_UNDECIDED, 0} if case.may_decide else {_UNDECIDED}), **runs}
    with ThreadPoolExecutor() as threads:
        endings = list(threads.map(lambda run: _ending(case, folder, seconds, run[0]), runs.values()))
    figures, verdicts = [], []
    for (kind, (_, statuses)), ending in zip(runs.items(), endings, strict=True):
        if ending.late < 0:
            figures.append(f"{kind}: done before it, with exit status {ending.status}")
            continue
        wrong = f" (exit status {ending.status})" * (ending.status not in statuses)
        figures.append(f"{kind} {ending.late:.2f} s late{wrong}")
        verdicts.append(ending.late <= AIM and not wrong and not any(folder.rglob("*.part")))
    return Row(case.what, "; ".join(figures), f"{AIM:g} s", all(verdicts) if verdicts else None)


def _ending(case: Case, folder: Path, seconds: float, interrupted: bool) -> Ending:
    words = case.line.replace("OUT", str(Path(tempfile.mkdtemp(dir=folder), "out"))).split()
    due = time.perf_counter() + seconds
    # Workers inherit the pipe of standard error, so it ends only when the last of them has.
    with subprocess.Popen(
        [sys.executable, "-m", "slingproof", *words, *([] if interrupted else ["--timeout", str(seconds)])],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    ) as process:
        for patience, next_signal in (seconds, signal.SIGINT * interrupted), (_HANGS, signal.SIGKILL):
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.communicate(timeout=patience)
                break
            if next_signal:
                os.killpg(process.pid, next_signal)
        return Ending(time.perf_counter() - due, process.wait())


def write_inputs(folder: Path) -> None:
    rng = random.Random(0)
    levels = {"pile": _pile(60, 50), "large": _pile(300, 100), "wall": wall(10, 10), "hamlet": hamlet(0, 12)}
    levels |= {f"hamlets/{seed}": hamlet(seed, 4) for seed in range(12)}
    for name, level in levels.items():
        slingproof.write_level(level, folder / f"{name}.json")
    forces = slingproof.stability(levels["large"]).certificate
    assert forces is not None
    slingproof.write_certificate(forces, folder / "forces.json")
    speed = levels["hamlet"].slingshot.max_speed
    slingproof.write_shots([Shot(10.0 + 5 * index, speed) for index in range(12)], folder / "shots.json")
    clauses = ([rng.choice((v, -v)) for v in rng.sample(range(1, 5001), 3)] for _ in range(21_000))
    pairs = itertools.combinations(range(80), 2)
    texts = {
        "pigeons.cnf": dimacs_text(_pigeonhole(10)),
        "large.cnf": dimacs_text(Formula(5000, tuple(map(tuple, clauses)))),
        "random.net": "".join(
            f"n{a} {'|'.join(rng.sample(_ALLEN, 7))} n{b}\n" for a, b in pairs if rng.random() < 0.15
        ),
        "model.json": HYPER_AGENT.text(_training(rng)),
        "sleeper.py": _SLEEPER,
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
    for name in "random-20.cnf", "broken-crossover.json", "variants/abes.g2":
        shutil.copy(ROOT / "examples" / name, folder)


def _pile(columns: int, layers: int) -> Level:
    level = wall(columns, layers)
    return replace(level, bodies=(*level.bodies, Body(kind="pig", x=-1, y=0.3, shape=Circle(0.3))))


def _pigeonhole(holes: int) -> Formula:
    pigeons = [tuple(range(holes * pigeon + 1, holes * (pigeon + 1) + 1)) for pigeon in range(holes + 1)]
    apart = [(-a, -b) for hole in zip(*pigeons, strict=True) for a, b in itertools.combinations(hole, 2)]
    return Formula(holes * (holes + 1), (*pigeons, *apart))


def _training(rng: random.Random) -> Training:
    """Random scores on levels that do not exist: only the time to fit them matters."""
    played = (
        Played(
            str(index), tuple(rng.random() for _ in FEATURES), ((rng.randrange(999),), (rng.randrange(999),))
        )
        for index in range(500)
    )
    return Training(("naive", "tanager"), ("linear", "linear"), 0, tuple(played))


if __name__ == "__main__":
    show(rows())
