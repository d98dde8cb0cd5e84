import gc
import importlib.util
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from gadgets.netlist import contracts
from slingproof.cli import arguments

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # with every library loaded, a full collection is dear

CHECKED_AGAIN = "stopper", "end", "clause"  # the gadgets whose stored proofs are short


class _SkipForBox2D:
    """Skips whichever test comes to load that engine. One that only asks whether it is there goes on."""

    def find_spec(self, name, _path, _target=None):
        if name == "birdsim.physics.engines.box2d":
            pytest.skip("Box2D is not installed; it has no wheel for Python 3.14 or for Linux on Arm")


if not importlib.util.find_spec("Box2D"):
    sys.meta_path.insert(0, _SkipForBox2D())


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _one_job_unless_asked():
    """The tests fill the cores already. Those of the workers give `--jobs`."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(arguments, "_MOST_JOBS_UNASKED", 1)
        yield


@pytest.fixture(scope="session", autouse=True)
def _only_short_stored_proofs_are_checked_again():
    """The long ones would cost each process half a minute. `test_prove` checks them all, once."""
    by_proof = contracts._by_proof

    def sparing(task, deadline):
        checking = task.sampling.checking and task.gadget.name.startswith(CHECKED_AGAIN)
        return by_proof(task._replace(sampling=task.sampling._replace(checking=checking)), deadline)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(contracts, "_by_proof", sparing)
        yield


@pytest.fixture
def corpus():
    """The folder of public test files beside the checkout."""
    folder = Path(__file__).parents[2] / "shared" / "corpus"
    if not folder.is_dir():
        pytest.skip("the public test files are not beside this checkout")
    return folder
