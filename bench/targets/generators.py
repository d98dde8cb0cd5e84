"""What the generators take

Each command runs with its defaults, and with Box2D installed, so that levels are certified on both engines.
`adaptive` may use both cores; the others have one process.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.measuring import Row, command

_LEVELS = 20


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as root:
        run = command("generate", "iratus", "-o", Path(root, "i"), "--count", str(_LEVELS), "--jobs=1")
        each, made = run.seconds / _LEVELS, run.results[0]["verdict"] == "generated"
        yield Row(
            f"a certified `iratus` level, mean of {_LEVELS}", f"{each:.1f} s", "10 s", made and each <= 10
        )
        run = command("generate", "kaidan", "-o", Path(root, "k"), "--set=h=0.1", "--jobs=1")
        refused = run.results[0]["verdict"] == "error"
        yield Row("`kaidan` refuses H = 0.1", f"{run.seconds:.0f} s", "30 s", refused and run.seconds <= 30)
        run = command("generate", "adaptive", "-o", Path(root, "a"))
        made = run.results[0]["verdict"] == "generated"
        yield Row("`adaptive`, 10 levels", f"{run.seconds:.0f} s", "600 s", made and run.seconds <= 600)
