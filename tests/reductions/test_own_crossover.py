"""A crossover of the user's in the stock reduction."""

import json
import re

import pytest
from msgspec.structs import replace

from birdsim.errors import InputError
from birdsim.level import Material
from birdsim.shapes import Polygon
from slingproof import catalogue_gadget, check, extract, reduce, solve, verify, write_gadget
from tests.slingproof.running import run

STOCK = catalogue_gadget("crossover")
FORMULA = "(x | y) & (~x | y) & (x | ~y)"


def reshaped(move, **changes):
    (hexagon,) = STOCK.bodies
    body = replace(hexagon, shape=Polygon([move(*point) for point in hexagon.shape.points]))
    return replace(STOCK, **{"name": "mine", "bodies": [body], **changes})


ROUGH = replace(
    STOCK,
    name="selector",  # the name of one of the library's gates, for which it must not be taken
    bodies=[
        replace(
            STOCK.bodies[0], material="granite", shape=Polygon([*STOCK.bodies[0].shape.points, (-0.7, -2.15)])
        )
    ],
    materials={"granite": Material(density=2.5, friction=0.7)},
)


@pytest.mark.slow
def test_a_crossover_of_another_material_is_verified_among_its_neighbours_and_travels_in_the_certificate():
    result = verify(FORMULA, crossover=ROUGH)
    assert (result.verdict, result.assignment, result.composition.basis) == ("verified", (1, 2), "sampled")
    assert "granite" in {body.material for body in result.level.bodies}
    assert check(result.certificate, result.level).verdict == "valid"
    assert check(result.certificate.having(gadgets=()), result.level).verdict == "invalid"
    assert check(result.certificate.having(gadgets=()), result.level, gadgets=[ROUGH]).verdict == "valid"
    assert check(result.certificate.having(gadgets=({"name": 1},)), result.level).verdict == "invalid"
    assert not extract(result.level, gadgets=[ROUGH]).doubts
    lost = reduce(f"{FORMULA} & (~x | ~y)", crossover=ROUGH).level
    assert solve(lost, gadgets=[ROUGH], budget=1).verdict == "infeasible"


@pytest.mark.slow
def test_a_crossover_that_leaks_gives_no_account():
    leaking = reshaped(lambda x, y: (x + 0.6 * (y == 0), y))
    result = verify(FORMULA, crossover=leaking, samples=1)
    assert result.verdict != "verified"
    assert re.search(r"“mine”.*contract", result.composition.reason)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"inputs": [replace(STOCK.inputs[0], speed=(3, 4)), STOCK.inputs[1]]},
            "input row .* only speed 3 to 4 m/s",
        ),
        (
            {"outputs": [STOCK.outputs[0], replace(STOCK.outputs[1], spin=(0, 900))]},
            "output column .* spin 0 to 900",
        ),
        ({"contract": [replace(row, fires=("row",)) for row in STOCK.contract]}, "column to column"),
        ({"materials": {"rock": Material(friction=0.1)}}, "material rock"),
    ],
)
def test_a_crossover_that_cannot_fit_is_refused_with_the_port_and_the_quantity(change, message):
    with pytest.raises(InputError, match=message):
        reduce(FORMULA, crossover=replace(STOCK, **change))


def test_a_gadget_for_another_ball_is_never_taken_at_its_word():
    small = replace(ROUGH, ball=replace(STOCK.ball, radius=0.1))
    assert "another ball" in verify(FORMULA, crossover=small, samples=1).composition.reason


def test_the_options_name_their_faults(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    write_gadget(ROUGH, "rough.json")
    run("reduce -e x --crossover rough.json -o level.json", 0)
    for line, message in [
        ("verify -e x --gadgets empty", "empty: .*folder"),
        ("solve level.json --gadgets level.json", "level.json: .*format"),
        ("extract level.json --gadgets rough.json -o rough.json", "rough.json: .*input"),
        ("verify -e x --variant abpd --gadgets rough.json", "--gadgets.* np"),
        ("reduce -e x --as-published -o level.json", "--as-published.*variants"),
    ]:
        assert re.search(message, json.loads(run(f"{line} --json", 2).stdout)["error"])
