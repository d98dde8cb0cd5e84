"""The table of limits in docs/formats.md against the constants in the code."""

import pkgutil
import re

import pytest
from msgspec import inspect

from birdsim.level import Level
from gadgets.model.gadget import Gadget
from gadgets.verify.sequence import InputSequence
from tests.slingproof.running import ROOT


def of(module, names):
    return [pkgutil.resolve_name(f"{module}:{name}") for name in names.split()]


def field(record, name):
    return next(each.type for each in inspect.type_info(record).fields if each.name == name)


def mebibytes(sizes):
    return [size / 2**20 for size in sizes]


def limits():
    """For each row, its numbers in order."""
    return {
        "an input file, unpacked": mebibytes(of("birdsim.files.text", "MAX_BYTES"))
        + of("birdsim.files.unpacking", "MAX_STREAMS"),
        "an upload to `play`": mebibytes(of("slingproof.server.app", "MAX_UPLOAD")),
        "JSON": of("birdsim.files.json_text", "MAX_DEPTH MAX_BRACKETS MAX_COMMAS"),
        "XML": of("birdsim.science_birds.markup", "MAX_DEPTH MAX_TAGS MAX_TAG_LENGTH MAX_ATTRIBUTES")
        + of("birdsim.science_birds.reader", "MAX_COUNT"),
        "DIMACS": of("formal.dimacs", "MAX_TOKENS MAX_NUMBER"),
        "an expression": of("formal.notation", "MAX_CHARACTERS")
        + of("formal.syntax", "MAX_DEPTH")
        + of("formal.distribution", "MAX_CLAUSES"),
        "a sympy expression": of("formal.conversion", "MAX_SYMPY_DEPTH"),
        "`formal.solve_sat`": of("formal.deciding", "MAX_VARIABLES"),
        "a formula's level": of("reductions.sat.layout", "MAX_LITERALS MAX_VARIABLES"),
        "the slingshot's height under `--max-speed`": of("gadgets.launch", "MAX_HEIGHT"),
        "a variant's formula or game": of(
            "reductions.circuits.problems", "MAX_VARIABLES MAX_CLAUSES MAX_LITERALS"
        ),
        "a game of abes": of("formal.games.g2", "MAX_VARIABLES MAX_CHARACTERS"),
        "a variant's level": of("gadgets.netlist.building", "MAX_BODIES")
        + of("gadgets.netlist.routing", "MAX_CELLS"),
        "a variant in `verify`": of("reductions.options", "MAX_GAMES"),
        "a circuit in `solve`": of("formal.circuits.game", "MAX_POSITIONS")
        + of("reductions.solve", "MAX_SHOTS"),
        "any level": of("birdsim.level", "MAX_SHAPES MAX_HEAP MAX_BIRDS"),
        "gravity": [
            field(Level, "gravity").ge,
            *of("birdsim.level", "MIN_GRAVITY"),
            field(Level, "gravity").le,
        ],
        "coordinates": of("birdsim.record", "MAX_COORDINATE"),
        "a shape": of("birdsim.shapes", "MIN_LENGTH MAX_CORNERS"),
        "a bird's speed": of("birdsim.level", "MAX_SPEED"),
        "`verify` and batches": of("reductions.options", "MAX_SAMPLES") + of("slingproof.batch", "MAX_JOBS"),
        "the planner, `compete` and `reach`": of("birdsim.ballistics.reach", "MAX_SHAPES")
        + of("formal.planning.probing", "MOST_SHOTS"),
        "contacts": of("birdsim.contacts.finder", "MAX_NEIGHBOURS MAX_TOLERANCE")
        + of("formal.statics.certificate", "MAX_FRICTION"),
        "`--tilt` and `--margins`": of("formal.statics.margins", "MAX_BODIES"),
        "`relations`": of("era.relations", "MAX_BODIES"),
        "a network": of("era.networks.network", "MAX_NODES MAX_CONSTRAINTS")
        + of("era.networks.text", "MAX_LINE"),
        "`difficulty`": of("era.difficulty.measure", "MAX_BODIES MAX_BIRDS"),
        "a gadget": [
            *of("gadgets.model.gadget", "MAX_TRANSITIONS"),
            *of("gadgets.model.files", "MAX_PARAMETERS"),
            field(Gadget, "name").max_length,
            *of("gadgets.model.arithmetic", "_MAX_LENGTH"),
            *of("gadgets.model.gadget", "MIN_GRAVITY MAX_GRAVITY"),
        ],
        "a proof beside a certificate": [round(2 * of("formal.drat.reading", "_MAX_ENTRIES")[0] / 2**30)],
        "`repair`": of("slingproof.jobs.repairing", "MAX_BODIES MAX_SHAPES"),
        "a gadget's proof": of("gadgets.proof.model", "MAX_CORNERS MAX_BREAKABLE")
        + of("gadgets.proof.search", "MAX_BOXES"),
        "a gadget's trials": [
            *of("gadgets.verify.verify", "MAX_SAMPLES"),
            *of("gadgets.verify.tuning", "MAX_CANDIDATES"),
            *of("gadgets.verify.exploration", "MAX_CONFIGURATIONS"),
            field(InputSequence, "arrivals").max_length,
        ],
        "`generate`": of("slingproof.jobs.generating", "MAX_COUNT"),
        "a competition's parameters file": of("levelgen.methods.iratus.competition", "MOST_LINES")
        + of("levelgen.methods.iratus.parameters", "MOST_PIGS"),
        "a player's results": of("levelgen.methods.adaptive.results", "MOST_ROWS"),
        "a sketch": of(
            "levelgen.methods.sketch.decoding", "MAX_PIXELS MAX_JPEG_PIXELS MAX_WEBP_PIXELS MAX_SIDE"
        )
        + of("levelgen.methods.sketch.tracing", "MAX_LINES MAX_RECTANGLES"),
        "`expressivity`": of("levelgen.metrics", "MAX_MOVABLE"),
        "a hyper-agent": of("levelgen.hyper.records", "LEAST_LEVELS MOST_LEVELS MAX_GAMES"),
    }


@pytest.fixture(scope="module")
def table():
    section = (ROOT / "docs/formats.md").read_text(encoding="utf-8").partition("| what | limit |\n")[2]
    return {
        what: [float(number.replace(",", "")) for number in re.findall(r"\d(?:[\d,.]*\d)?", limit)]
        for what, limit in re.findall(r"^\| (.*) \| (.*) \|$", section, re.MULTILINE)
    }


def test_each_number_in_the_table_of_limits_is_that_of_the_code(table):
    assert table == limits()
