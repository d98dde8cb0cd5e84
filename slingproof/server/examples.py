"""The menu of examples in `play`. Each is a formula's text, or one of the manual's files."""

import tempfile
from pathlib import Path
from typing import NamedTuple

from slingproof.jobs.samples import write_examples


class Example(NamedTuple):
    group: str
    title: str
    text: str = ""
    file: str = ""
    chance: bool = False  # whether chance draws its universal variables

    @property
    def content(self) -> bytes:
        if self.text:
            return self.text.encode()
        with tempfile.TemporaryDirectory() as folder:
            write_examples(folder)
            return Path(folder, self.file).read_bytes()


PAPER = "(x | ~z | y) & (x | ~x | ~y) & (~y | ~x | z) & (~z | y | z)"
HUT = Example("Structures", "A hut", file="hut.xml")
EXAMPLES = (
    Example("Formulas", "One clause", "x | y"),
    Example("Formulas", "The paper’s example", PAPER),
    Example("Formulas", "One way to win", "(x | y) & (~x | z) & (~y | z) & (~x | ~z)"),
    Example("Formulas", "No values work", "(x | y) & (x | ~y) & (~x | y) & (~x | ~y)"),
    Example("Formulas", "Twenty variables", file="random-20.cnf"),
    Example("Quantifiers", "Every value in turn", "forall x exists y: x <-> y"),
    Example("Quantifiers", "Chance as the opponent", "forall x exists y: x <-> y", chance=True),
    Example("Quantifiers", "The paper’s quantified formula", file="variants/tqbf.qdimacs"),
    Example("Structures", "A tower", file="tower.json"),
    Example("Structures", "A lean-to", file="lean-to.json"),
    Example("Structures", "An overhang that falls", file="overhang.json"),
    HUT,
    Example("Structures", "TNT", file="deceptive/tnt.json"),
    Example("Structures", "A tap at the right time", file="deceptive/tap-time.json"),
)
