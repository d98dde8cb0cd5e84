import pytest

from gadgets.model.files import read_gadget, read_template


@pytest.fixture
def fuse(request):
    return read_gadget(request.config.rootpath / "examples/fuse.json")


@pytest.fixture
def ramp_crossover(request):
    """The paper's crossover, as a function of `gap` and `drop`. With neither given, it is broken."""
    return read_template(request.config.rootpath / "examples/broken-crossover.json")
