"""Of 20 levels by each method, all stand and are won, also on another engine and with aiming errors.

The levels are made with Box2D hidden, so that it has no part in certifying them, and are rechecked from the
written files.

`python -m bench.targets.generated METHOD DIR [OPTION...]` does one method, passes the options on to
`generate`, and keeps the folder, so that it can be resumed.
"""

import json
import random
import statistics
import sys
import tempfile
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import slingproof
from bench.measuring import ROOT, Row, command, show
from birdsim.files.levels import fingerprint
from levelgen.folder import MANIFEST
from levelgen.methods import names

EXPERIMENT = "generators-evidence.md"

COUNT = 20
ENOUGH = 0.9
_REPLAYS = 20  # of each level with aiming errors
_ANGLE_ERROR, _SPEED_ERROR = 0.25, 0.005
OPTIONS: dict[str, tuple[str | Path, ...]] = {
    "sketch": ("--input", ROOT / "examples/sketches/castle.jpg"),
}

Entries = list[dict[str, Any]]


def rows() -> Iterator[Row]:
    for method in names():
        with tempfile.TemporaryDirectory() as folder:
            yield from rows_of(method, Path(folder), *OPTIONS.get(method, ()))


def rows_of(
    method: str, folder: Path, *options: str | Path, without: str | None = "Box2D"
) -> Generator[Row, None, float]:
    """Returns the CPU seconds that `generate` took."""
    run = command(
        "generate", method, "-o", folder, "--count", str(COUNT), "--jobs=1", *options, without=without
    )
    (result,), seconds = run.results, run.cpu_seconds
    if result["verdict"] == "error":
        yield Row(method, result["error"], f"{COUNT} levels", False)
        return seconds
    count = result["count"]
    files = [folder / entry["level"] for entry in result["levels"]]
    checks = [rechecked(file) for file in files]
    for place, what in enumerate(("certificates valid", "stand in simulation", "won by their shots")):
        passed = sum(each[place] for each in checks)
        yield Row(f"{method}: {what}", f"{passed} of {count}", "all", passed == count)
    won = sum(slingproof.replay(*_played(file), engine="box2d").verdict == "won" for file in files)
    yield Row(f"{method}: won on Box2D", f"{won} of {count}", f"{ENOUGH:.0%}", won >= ENOUGH * count)
    shares = sorted(map(_share_won, files))
    steady = sum(share >= ENOUGH for share in shares)
    measured = (
        f"{statistics.fmean(shares):.1%}; {steady} levels at {ENOUGH:.0%} or more, the worst {shares[0]:.0%}"
    )
    yield Row(
        f"{method}: replays with errors won", measured, f"{ENOUGH:.0%}", statistics.fmean(shares) >= ENOUGH
    )
    birds = [entry["birds"] for entry in result["levels"]]
    most = max(entry["pigs"] / entry["birds"] for entry in result["levels"])
    yield Row(f"{method}: birds, and the most pigs for a bird", f"{min(birds)} to {max(birds)}, {most:.1f}")
    yield Row(f"{method}: different levels", str(len({fingerprint(slingproof.read_level(f)) for f in files})))
    if made := len(files) - result["resumed"]:
        attempts = sum(entry["attempts"] for entry in result["levels"]) / len(files)
        yield Row(f"{method}: CPU time and attempts for a level", f"{seconds / made:.1f} s, {attempts:.2f}")
    return seconds


def _played(file: Path) -> tuple[slingproof.Level, tuple[slingproof.Shot, ...]]:
    return slingproof.read_level(file), slingproof.read_shots(file.with_suffix(".shots"))


def _share_won(file: Path) -> float:
    """With errors of its own drawing, in whole replays."""
    (level, shots), rng = _played(file), random.Random(file.name)

    def missed(shot: slingproof.Shot) -> slingproof.Shot:
        speed = min(shot.speed * (1 + rng.uniform(-_SPEED_ERROR, _SPEED_ERROR)), level.slingshot.max_speed)
        return slingproof.Shot(shot.angle + rng.uniform(-_ANGLE_ERROR, _ANGLE_ERROR), speed, shot.tap)

    games = (slingproof.replay(level, list(map(missed, shots))) for _ in range(_REPLAYS))
    return sum(game.verdict == "won" for game in games) / _REPLAYS


def written(folder: Path, count: int = COUNT) -> tuple[Entries, list[slingproof.Level]]:
    """The manifest's first entries, and their levels."""
    entries = [json.loads(line) for line in (folder / MANIFEST).read_bytes().splitlines()[1 : count + 1]]
    return entries, [slingproof.read_level(folder / entry["level"]) for entry in entries]


def rechecked(file: Path) -> tuple[bool, bool, bool]:
    """Whether the certificate holds, the level stands, and the shots win. Nothing of `levelgen` is used."""
    level = slingproof.read_level(file)
    certificate = slingproof.read_certificate(file.with_suffix(".certificate"))
    return (
        certificate.verdict == "stable" and slingproof.check(certificate, level).verdict == "valid",
        slingproof.stability(level, method="simulation").verdict == "stable"
        and slingproof.replay(level).pigs_left == len(level.pigs) > 0,
        slingproof.replay(level, slingproof.read_shots(file.with_suffix(".shots"))).verdict == "won",
    )


if __name__ == "__main__":
    show(rows_of(sys.argv[1], Path(sys.argv[2]), *sys.argv[3:]))
