"""Draws the level that the first example of docs/netlists.md builds."""

import doctest
from pathlib import Path
from typing import Any

import slingproof

ROOT = Path(__file__).parents[1]


def main() -> None:
    names: dict[str, Any] = {}
    text = (ROOT / "docs/netlists.md").read_text(encoding="utf-8").replace('"examples/', f'"{ROOT}/examples/')
    for example in doctest.DocTestParser().get_examples(text):
        if "level" not in names:
            exec(example.source, names)
    slingproof.render(names["level"], ROOT / "docs/pictures/netlist.png")


if __name__ == "__main__":
    main()
