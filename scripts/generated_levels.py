"""Draws the manual's pictures of generated levels. Each is the first of its seed, and none is picked.

`python -m scripts.generated_levels DIR` keeps the levels there, so that it can be resumed.
"""

import sys
import tempfile
from pathlib import Path

from birdsim.files.atomic import write_file
from birdsim.files.levels import read_level
from slingproof.jobs.generating import generate
from slingproof.pictures.sheet import contact_sheet

ROOT = Path(__file__).parents[1]

# By label, whose first word is the method: the seed and the parameters.
SHOWN: dict[str, tuple[int, dict[str, object]]] = {
    "columns": (0, {"blocks": 30, "pigs": 3}),
    "tanager": (0, {"play": "fitting"}),
    "tanager (50 blocks)": (0, {"play": "fitting", "block_share": 0.5, "bird_share": 0.5}),
    "kaidan": (0, {}),
    "iratus": (0, {}),
    "iratus (seed 1)": (1, {}),
    "sketch": (0, {}),
    "adaptive": (0, {"population": 2, "generations": 2, "games": 1}),
    "deceptive": (0, {}),
}
_INPUTS = {"sketch": ROOT / "examples/sketches/castle.jpg"}


def draw(root: Path) -> None:
    levels = {}
    for label, (seed, parameters) in SHOWN.items():
        method = label.split()[0]
        made = generate(
            method, root / label, count=1, seed=seed, parameters=parameters, input=_INPUTS.get(method)
        )
        levels[label] = read_level(made.folder / made.levels[0].level)
    write_file(ROOT / "docs/pictures/generated.png", contact_sheet(levels))
    for method in "iratus", "deceptive":
        made = generate(method, root / method, count=6)
        six = {
            str(entry.facts.get("kind", entry.level)): read_level(made.folder / entry.level)
            for entry in made.levels
        }
        write_file(ROOT / f"docs/pictures/{method}.png", contact_sheet(six))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        draw(Path(sys.argv[1] if sys.argv[1:] else scratch))
