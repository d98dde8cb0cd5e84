import functools
import re
import shlex

import pytest

import slingproof
from bench.bad_files import BAD_FILES
from birdsim.errors import InputError
from levelgen.hyper.features import features
from tests.slingproof.inputs.readers import READERS
from tests.slingproof.running import objects

LARGE = {"bzip2", "xz", "packed twice", "clause", "corners", "values", "arrays", "XML tags", "network"}


@pytest.mark.parametrize(
    "bad",
    [pytest.param(bad, marks=[pytest.mark.slow] * (bad.what in LARGE)) for bad in BAD_FILES],
    ids=lambda bad: f"{bad.kind}: {bad.what}",
)
def test_a_bad_file_is_refused_with_its_name_and_cause(bad, tmp_path):
    (result,) = objects(shlex.join(bad.written(tmp_path)), 2)
    named, _, cause = result["error"].partition(str(tmp_path / "bad"))
    assert not named and re.search(bad.cause, cause) and len(cause) < 400, result


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("qdimacs", "a 1000000000 0\n1 0\n", "1,000,000,000 variables"),
        ("upload", "p cnf 1000000000 1\n1 0\n", "1,000,000,000 variables"),
        ("upload", "(" * 10**6, "characters"),
        ("upload", "(" * 1000, "nest"),
        ("upload", "#QCIR-G14\noutput(1)\n", "QCIR"),
        ("g2", "player wins: " + "~" * 10**6, "characters"),
        ("network", "a " + "(" * 10**6 + " b", "characters"),
    ],
    ids=lambda value: value[:20],
)
def test_the_other_readers_name_the_cause_too(name, content, cause, tmp_path):
    assert cause in str(READERS[name].on(content, tmp_path)).removeprefix(str(tmp_path))


@pytest.mark.parametrize("read", [slingproof.read_level, functools.partial(slingproof.read_problem, "abes")])
def test_a_name_that_no_file_can_have_is_refused(read):
    for name, cause in ("", "name of the file is empty"), ("a\0b", "null"), ("a" * 5000, "too long"):
        with pytest.raises(InputError, match=cause):
            read(name)


def test_a_count_of_birds_is_not_counted_out_for_a_levels_features():
    pig = slingproof.Body(kind="pig", y=1, shape=slingproof.Circle(1))
    assert features(slingproof.Level(birds=slingproof.Flock(10**15), bodies=(pig,)))["red_birds"] == 10**15
