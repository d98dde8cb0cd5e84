"""A checker can be read whole in one sitting, together with all that it imports."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PACKAGES = "birdsim", "era", "formal", "gadgets", "levelgen", "reductions", "slingproof"
CHECKERS = sorted(path.stem for path in ROOT.glob("formal/checkers/[!_]*.py"))
ONE_SITTING = 1_000  # lines

ENGINES = "Box2D", "pymunk", "birdsim.physics.engines", "birdsim.physics.scene", "birdsim.physics.turn"
SOLVERS = (
    "numba",
    "ortools",
    "pysat",
    "scipy",
    "sympy",
    "formal.or_tools",
    "formal.sat",
    "formal.statics.solving",
)

# Listing what may be loaded keeps out readers, simulators and searches that are not yet written, too.
TRUSTED = {
    "drat": {"formal.cnf"},
    "equilibrium": {"formal.statics.assembly"},
    "lrat": {"formal.cnf", "formal.jit"},
    "network": {
        "era.algebra.algebras",
        "era.algebra.definitions",
        "era.algebra.intervals",
        "era.algebra.notation",
        "era.networks.network",
        "era.networks.triangles",
    },
    "strategy": {"formal.circuits.logic", "formal.circuits.netlist"},
}
ERRORS = {"birdsim.errors", "birdsim.exports", "birdsim.graphs", "formal.checkers.errors"}


def loaded_by(module):
    """The file of each module that a fresh process holds after importing this one."""
    code = f"""
import json, sys, {module}
print(json.dumps({{name: getattr(each, "__file__", None) for name, each in list(sys.modules.items())}}))
"""
    return json.loads(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT))


def within(modules, packages):
    return {name for name in modules if any(f"{name}.".startswith(f"{each}.") for each in packages)}


@pytest.mark.parametrize("checker", CHECKERS)
def test_a_checker_loads_no_reader_simulator_or_solver(checker):
    loaded = loaded_by(module := f"formal.checkers.{checker}")
    ours = {name: Path(loaded[name]) for name in within(loaded, PACKAGES)}
    modules = {name for name, file in ours.items() if file.name != "__init__.py"}
    assert module in modules
    assert modules - {module} - ERRORS - TRUSTED.get(checker, set()) == set()
    assert within(loaded, ENGINES + SOLVERS) == set()
    assert sum(len(file.read_bytes().splitlines()) for file in ours.values()) <= ONE_SITTING


def test_the_stability_certificate_loads_no_engine_solver_or_level_reader():
    loaded = loaded_by("formal.statics.certificate")
    assert "formal.checkers.equilibrium" in loaded
    assert within(loaded, (*ENGINES, *SOLVERS, "birdsim.files.levels", "birdsim.science_birds")) == set()


def test_the_checker_of_boxes_loads_no_search_simulator_or_solver():
    loaded = loaded_by("formal.checkers.reachability.closure")
    ours = {name for name in within(loaded, PACKAGES) if Path(loaded[name]).name != "__init__.py"}
    assert ours - within(ours, ["formal.checkers.reachability"]) <= ERRORS
    loaded = loaded_by("gadgets.proof.certificate")
    assert (
        within(loaded, ["gadgets.proof.search", "gadgets.proof.prove", "scipy.optimize", "ortools"]) == set()
    )
