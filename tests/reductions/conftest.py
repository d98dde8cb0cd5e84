import pytest

from formal.cnf import Formula
from reductions import options


@pytest.fixture(scope="session")
def paper():
    return Formula(3, [[1, -3, 2], [1, -1, -2], [-2, -1, 3], [-3, 2, 3]], names=("x", "y", "z"))


@pytest.fixture(autouse=True)
def hostile_effort(monkeypatch):
    """A search of a few shots, for the tests that are about something else. `test_hostile` overrides this."""
    for name in "PROVED", "SAMPLED", "UNACCOUNTED":
        monkeypatch.setattr(options, name, options.SAMPLED._replace(most_shots=5))
