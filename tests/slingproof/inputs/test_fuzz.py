"""Whatever a reader is given, it returns a value or raises `InputError`, and a value survives its writer.

Where an oracle knows the right answer, that is the answer.
"""

import os
import warnings

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

import slingproof
from birdsim.errors import InputError, InputWarning
from birdsim.files.json_text import parse_json
from formal.games.prefix import parse_quantified
from tests.slingproof.inputs.mutations import CHANGES, EDITS, PLACES, WORDS, changed, edited
from tests.slingproof.inputs.oracles import REFUSED, claim_is_true, json_value
from tests.slingproof.inputs.readers import CIRCUITS, JSON_READERS, READERS
from tests.slingproof.running import ROOT

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 30))  # set it for a longer hunt
CERTIFICATES = [name for name, reader in READERS.items() if reader.read is slingproof.read_certificate]
fuzzing = settings(max_examples=EXAMPLES, suppress_health_check=[HealthCheck.function_scoped_fixture])


def read_and_written(name, content, folder):
    reader = READERS[name]
    value = reader.on(content, folder)
    if reader.write and not isinstance(value, InputError):
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            reader.write(value, file := folder / f"written{reader.suffix}")
            again = reader.read(file)
        if name == "xml":  # the writer adds the sections that the game needs
            assert (again.bodies, again.birds, again.slingshot) == (
                value.bodies,
                value.birds,
                value.slingshot,
            )
        else:
            assert again == value
    return value


def verdict_on(name, certificate):
    """A circuit's certificate does not hold its problem, so that is given beside it."""
    problem = slingproof.parse_problem("abps", CIRCUITS[name].problem) if name in CIRCUITS else None
    return slingproof.check(certificate, formula=problem).verdict


@pytest.fixture(autouse=True)
def _no_waiting_for_the_disk(monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name in JSON_READERS)) for name in READERS]
)
@fuzzing
@given(edits=EDITS)
def test_an_edited_file_is_read_or_refused(name, tmp_path, edits):
    read_and_written(name, edited(READERS[name].sample(), edits), tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("name", READERS)
@fuzzing
@given(
    noise=st.binary(max_size=30) | st.lists(st.sampled_from(WORDS)).map(" ".join).map(str.encode), kept=PLACES
)
def test_noise_is_read_or_refused(name, tmp_path, noise, kept):
    sample = READERS[name].sample().encode()
    for content in noise, sample[: kept % len(sample)] + noise:
        read_and_written(name, content, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("name", JSON_READERS)
@settings(fuzzing, max_examples=3 * EXAMPLES)
@given(changes=CHANGES)
def test_any_value_anywhere_is_read_or_refused_and_only_a_true_certificate_is_valid(name, tmp_path, changes):
    value = read_and_written(name, changed(READERS[name].sample(), changes), tmp_path)
    if name in CERTIFICATES and not isinstance(value, InputError):
        if value == READERS[name].on(READERS[name].sample(), tmp_path):
            assert verdict_on(name, value) == "valid"
        elif (verdict := verdict_on(name, value)) != "invalid":
            assert verdict == "valid" and claim_is_true(name, value)


@pytest.mark.slow
@pytest.mark.parametrize("name", CERTIFICATES)
def test_the_oracle_and_the_checker_accept_each_sample_and_reject_its_opposite(name, tmp_path):
    true = READERS[name].on(READERS[name].sample(), tmp_path)
    if true.kind == "gadget":
        false = replace(true, gadget=slingproof.read_gadget(ROOT / "examples/ridge.json"))
    elif true.kind == "stability":
        false = replace(true, verdict="stable" if true.verdict == "unstable" else "unstable")
    else:
        false = replace(true, satisfiable=not true.satisfiable)
    assert claim_is_true(name, true) and verdict_on(name, true) == "valid"
    assert not claim_is_true(name, false) and verdict_on(name, false) == "invalid"


@settings(max_examples=10 * EXAMPLES)
@given(EDITS)
def test_edited_json_is_read_as_the_standard_library_reads_it(edits):
    text = edited(READERS["level"].sample(), edits)
    try:
        value = parse_json(text, "given")
    except InputError as error:
        assert str(error).startswith("given, line ")
        value = REFUSED
    assert value == json_value(text)


@settings(max_examples=3 * EXAMPLES)
@given(EDITS)
def test_a_quantified_expression_is_refused_or_survives_being_printed(edits):
    try:
        formula = parse_quantified(edited("exists x, w forall y z_{1,2}: (x | ~y) & (z_{1,2} <-> w)", edits))
    except InputError:
        return
    assert str(parse_quantified(str(formula))) == str(formula)
