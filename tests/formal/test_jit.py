import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
KERNEL = """
import numpy as np
from birdsim.errors import NEVER, Deadline, OutOfTime
from formal import jit

def twice(number):
    return 2 * number

def total(numbers, budget):
    return twice(numbers[0] + numbers[1])

def run(deadline=NEVER):
    return jit.run(total, deadline, np.array([3, 4]))
"""


def python(code, folder, **environment):
    (folder / "kernel.py").write_text(KERNEL)
    paths = os.pathsep.join([str(ROOT), str(folder)])
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    line = [sys.executable, "-c", f"import sys\nfrom kernel import *\n{code}"]
    subprocess.run(line, check=True, env=inherited | environment | {"PYTHONPATH": paths})


def test_a_small_proof_loads_no_compiler(tmp_path):
    code = """
from formal import sat
from formal.checkers.drat import check_refutation
from formal.dimacs import parse_dimacs
formula = parse_dimacs("p cnf 2 4\\n1 2 0 1 -2 0 -1 2 0 -1 -2 0")
check_refutation(formula, sat.decide(formula).proof)
assert "numba" not in sys.modules
"""
    python(code, tmp_path)


COMPILED = "jit.expect(10**7); assert run() == 14 and jit._compiled[total].signatures"


def test_a_kernel_is_compiled_where_no_cache_can_be_written(tmp_path):
    (blocked := tmp_path / "__pycache__").write_text("a file")
    python(COMPILED, tmp_path, HOME=str(blocked), XDG_CACHE_HOME=str(blocked))
    assert not list(tmp_path.rglob("*.nbi"))


def test_a_damaged_cache_is_passed_over(tmp_path):
    python(COMPILED, tmp_path)
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(b"damaged")
    python(COMPILED, tmp_path)


@pytest.mark.parametrize("trouble", ["late", "missing"])
def test_compiling_ends_at_the_deadline_and_is_done_without_if_need_be(trouble, tmp_path):
    code = {
        "late": """
jit.expect(10**7)
try:
    jit._compile(total, (np.array([3, 4]), 1), True, Deadline(0))
except OutOfTime:
    assert run() == 14
else:
    sys.exit(1)
""",
        "missing": """
import warnings
sys.modules["numba"] = None
jit.expect(10**7)
with warnings.catch_warnings(record=True) as warned:
    assert run() == 14
assert "Numba cannot be loaded" in str(warned[0].message)
""",
    }
    python(code[trouble], tmp_path)
