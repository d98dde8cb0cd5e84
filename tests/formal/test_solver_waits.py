"""Nobody waits for a solver that overruns its time. Here each is made to stick until the test ends."""

import threading

import numpy as np
import pytest
from scipy import sparse

from birdsim.errors import Deadline, OutOfTime
from formal.or_tools import cp_sat, lp

PATIENCE = 300  # seconds


@pytest.fixture
def stuck():
    """A solver's `solve` that does not return, and a deadline that passes once it has been called."""
    begun, over, ended = threading.Event(), threading.Event(), threading.Event()

    def solve(*_):
        begun.set()
        over.wait(PATIENCE)
        ended.set()

    class Passing(Deadline):
        def check(self):
            if begun.is_set():
                raise OutOfTime

    yield solve, Passing()
    assert not ended.is_set()
    over.set()


def test_cp_sat_is_not_waited_for(stuck, monkeypatch):
    monkeypatch.setattr(cp_sat.cp_model.CpSolver, "solve", stuck[0])
    with pytest.raises(OutOfTime):
        cp_sat.satisfy(cp_sat.CpModel(), 1.0, stuck[1])


def test_a_large_lp_is_not_waited_for(stuck, monkeypatch):
    monkeypatch.setattr(lp.engine.ModelSolverHelper, "solve", stuck[0])
    with pytest.raises(OutOfTime):
        lp.minimise(np.ones(1000), sparse.csc_array(sparse.identity(1000)), np.ones(1000), stuck[1])
