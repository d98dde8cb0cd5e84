import dataclasses

import pytest

from formal.cnf import Formula
from reductions.hostile import search


@pytest.fixture(scope="session")
def paper():
    return Formula(3, [[1, -3, 2], [1, -1, -2], [-2, -1, 3], [-3, 2, 3]], names=("x", "y", "z"))


@pytest.fixture(autouse=True)
def hostile_effort(monkeypatch):
    """A search of a few shots, for the tests that are about something else. `test_hostile` overrides this."""
    monkeypatch.setattr(search, "QUICK", dataclasses.replace(search.QUICK, most_shots=5))
