"""The pictures on the pages about support and qualitative stability."""

from pathlib import Path

import slingproof
from slingproof.pictures.formats.svg import svg
from slingproof.pictures.support import support_drawing

ROOT = Path(__file__).parents[1]


def pictures() -> dict[Path, str]:
    drawings = {
        file.stem: support_drawing(slingproof.support(slingproof.read_level(file)))
        for file in (ROOT / "examples/three-blocks.json", *sorted((ROOT / "examples/wrong").glob("*.json")))
    }
    drawings["three-blocks-support"] = drawings.pop("three-blocks")
    return {ROOT / f"docs/pictures/{name}.svg": svg(drawing) for name, drawing in drawings.items()}
