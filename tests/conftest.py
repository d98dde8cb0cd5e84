import importlib.util
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


class _SkipForBox2D:
    """Skips whichever test comes to load that engine. One that only asks whether it is there goes on."""

    def find_spec(self, name, _path, _target=None):
        if name == "birdsim.physics.engines.box2d":
            pytest.skip("Box2D is not installed; it has no wheel for Python 3.14 or for Linux on Arm")


if not importlib.util.find_spec("Box2D"):
    sys.meta_path.append(_SkipForBox2D())


@pytest.fixture
def corpus():
    """The folder of public test files beside the checkout."""
    folder = Path(__file__).parents[2] / "shared" / "corpus"
    if not folder.is_dir():
        pytest.skip("the public test files are not beside this checkout")
    return folder
